//! Marks: the lines, dots and rings that are drawn on the ground and over the people.
//!
//! [`mark`] is the one primitive and [`pass`] draws it. Each of the other modules turns one part
//! of the snapshot into marks. Sizes are mostly multiples of `unit`, a hundredth of the screen's
//! shorter side, so that they look the same in every scene.

mod birds;
mod collisions;
mod conveyors;
mod crowds;
mod effects;
mod gestures;
mod mark;
mod news;
mod palms;
mod pass;
mod touch_rings;

pub use pass::MarkPass;
