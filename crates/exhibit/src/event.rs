//! What happened in a tick, as plain data.
//!
//! The exhibit does not know who listens. The kiosk keeps its daily counts from these events, and
//! opens the operator's panel on them.

use std::sync::Arc;

use glam::{Affine2, Vec2};
use throng_methods::touch::Touch;
use throng_world::WorldEvent;

/// Places are metres on the ground.
#[derive(Clone, Debug, PartialEq)]
pub enum Event {
    /// A finger landed on the ground and lifted again, briefly and without moving.
    Tap {
        at: Vec2,
    },
    /// Something happened among the people: a tear, a merge or a splash.
    World(WorldEvent),
    StarCollected {
        at: Vec2,
    },
    /// Every star of a game's layout was collected in time.
    GameWon {
        layout: Arc<str>,
        seconds: f32,
    },
    /// A donated gesture has reached the disk, and its donor has been given their code.
    Donated,
    /// The same for a participant's results. They had this one of the study's orders.
    StudyFinished {
        order: u32,
    },
    /// Nobody has touched the screen for so long that the visit is over.
    VisitEnded {
        seconds: f32,
    },
    /// Someone made the operator's knock. `correction` maps where touches seem to be to where they
    /// are, which differs if the panel is turned or mirrored.
    OperatorKnock {
        correction: Affine2,
    },
    /// A touch that came while the operator had the screen.
    OperatorTouch(Touch),
}
