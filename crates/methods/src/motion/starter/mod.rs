//! Generated takes, from which the starter bank is built. No person performed them. They are
//! written out as BVH files, and are then read by the same pipeline as any other motion capture.

mod actions;
mod fights;
mod gaits;
mod idles;
mod key_pose;
mod reactions;
mod sampling;
mod stride;

pub use sampling::GeneratedTake;

/// Every generated take.
pub fn takes() -> Vec<GeneratedTake> {
    [gaits::takes(), idles::takes(), fights::takes(), actions::takes(), reactions::takes()].concat()
}
