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
}
