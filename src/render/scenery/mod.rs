//! The ground and the props, modelled in three dimensions.
//!
//! [`models`] builds their triangles. [`baking`] draws whatever never moves into textures the size
//! of the screen, and [`moving_props`] draws the rest in every frame.

mod baking;
mod layer;
mod mesh;
mod models;
mod moving_props;
mod outline;
mod paint;
mod pass;

pub use pass::Scenery;
