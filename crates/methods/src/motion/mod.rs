//! Animates people's limbs.
//!
//! ```text
//! beforehand: motion capture or `starter` -> capture -> clips -> pruning -> bank
//!  each tick: animation (which clip, and how far through it) <- style_selection (which style)
//! each frame: pose_solver (blends the clips and plants the feet)
//! ```
//!
//! Distant people skip the pose solver, and are drawn from baked poses.
//!
//! A clip's *phase* runs from 0 to 1 and lines up the key times of different clips, so that they
//! can be blended. It is the "generic time" of *Event-driven crowd simulation with time-varying
//! bounds*, which the modules here cite as "the event-driven paper".

mod animation;
mod bank;
pub mod capture;
mod cardinal_basis;
mod clip;
mod kind;
mod line_up;
mod locomotion;
mod pose_solver;
mod pose_vector;
mod pruning;
pub mod skeleton;
pub mod starter;
mod style_selection;

pub use animation::{AnimationInput, AnimationState};
pub use bank::MotionBank;
pub use clip::{Clip, ClipFrame};
pub use kind::{Action, MotionKind};
pub use line_up::{Dealing, deal_walks};
pub use pose_solver::{PersonPlacement, PoseSolver};
pub use pruning::{DroppedClip, PrunedClips, prune};
pub use skeleton::{JOINTS, Pose};
pub use style_selection::{DiversityPreset, StylePriority, StyleQuery, StyleSelector};

#[cfg(test)]
mod tests;
