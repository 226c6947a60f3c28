//! Morphable crowds (Ju et al. 2010): styles of crowd that are learnt from trajectories, blended,
//! and synthesised for any number of people and any length of time.
//!
//! ```text
//! recording -> learn -> style -> blend -> model (density grids, segment graph) -> synthesis
//! ```
//!
//! Offsets and velocities are in a walker's own frame, with x ahead, so a style can turn a corner.

mod blend;
mod clusters;
mod formation;
mod graph;
mod ground;
mod groups;
mod lattice;
mod learn;
mod recording;
pub mod starter;
mod statistics;
mod style;
mod synthesis;

pub use blend::blend;
pub use ground::{Ground, Path};
pub use learn::learn;
pub use recording::{Recording, STEP, Track, Tracker};
pub use statistics::{SCALES, Statistics};
pub use style::{Model, Style};
pub use synthesis::{Sketch, Synthesis};

/// The value at a share of the way through a sorted list, which must not be empty.
fn at_share<T: Copy>(sorted: &[T], share: f32) -> T {
    sorted[((share * sorted.len() as f32) as usize).min(sorted.len() - 1)]
}

fn sorted(values: impl Iterator<Item = f32>) -> Vec<f32> {
    let mut values: Vec<f32> = values.collect();
    values.sort_by(f32::total_cmp);
    values
}

/// A vector as someone with this unit heading sees it.
fn seen_from(heading: glam::Vec2, vector: glam::Vec2) -> glam::Vec2 {
    glam::Vec2::new(heading.dot(vector), heading.perp_dot(vector))
}
