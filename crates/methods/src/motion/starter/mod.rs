//! Generated takes, for the starter bank. No person performed them. They are written out as BVH
//! and come back through the same pipeline as anyone's motion capture.

mod actions;
mod fights;
mod gaits;
mod idles;
mod stance;
mod stride;

use super::Pose;
use super::capture::RATE;

/// Each has a name, and a pose for each sixtieth of a second.
pub fn takes() -> Vec<(String, Vec<Pose>)> {
    [gaits::takes(), idles::takes(), fights::takes(), actions::takes()].concat()
}

fn film(seconds: f32, pose: impl Fn(f32) -> Pose) -> Vec<Pose> {
    (0..=(seconds * RATE).round() as u32).map(|frame| pose(frame as f32 / RATE)).collect()
}
