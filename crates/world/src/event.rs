//! What the world reports of each tick, as plain data. It does not know who listens.

use glam::Vec2;

use crate::agents::CrowdId;

/// Places are metres on the ground.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum WorldEvent {
    /// A crowd has torn or split in two. `kept` is its old id, and `at` lies between the pieces.
    Torn { kept: CrowdId, torn: CrowdId, at: Vec2 },
    /// The crowd `joined` has become part of `host`.
    Merged { host: CrowdId, joined: CrowdId, at: Vec2 },
    /// Someone has gone into water.
    Splash { agent: usize, at: Vec2 },
    /// A finger or a palm has landed, and startled whoever is near. A finger's `radius` is 0.
    Landed { at: Vec2, radius: f32 },
    /// A footfall of someone in a dash. Only a sample of them is reported.
    Footfall { at: Vec2, velocity: Vec2 },
    /// A crowd has completed a figure or been reunited, and cheers. It lies within about `radius`
    /// of `at`.
    Cheered { crowd: CrowdId, at: Vec2, radius: f32 },
    /// Someone has not understood a gesture. `rightwards` is the direction of its maker's right.
    Puzzled { at: Vec2, rightwards: Vec2 },
}
