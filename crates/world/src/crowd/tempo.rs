//! How much faster than usual a crowd moves, to keep up with a hand.
//!
//! The tempo speeds up the crowd's own time: speeds grow in proportion to it, and accelerations
//! with its square. So a dash has the same shape as a walk, and at a tempo of 1 nothing changes.

use throng_methods::formation::Pace;

use crate::agents::longest_safe_step;
use crate::time::TICK;

/// A dash covers this share of the scene's diagonal in a second. That is 290 mm a second on a
/// 55-inch panel, whatever the scene's size.
const DASH_DIAGONALS: f32 = 0.21;
/// A straggler on open ground may go at this multiple of the crowd's speed.
pub(crate) const HURRY_FACTOR: f32 = 1.55;
/// In a dash, a straggler may go at this multiple of it.
const DASH_HURRY_FACTOR: f32 = 1.2;
/// The seconds that it takes to get from standing to a dash, and to calm down after one.
const RISE_SECONDS: f32 = 0.15;
const FALL_SECONDS: f32 = 1.5;

/// Speeds are in metres per second.
#[derive(Clone, Copy)]
pub struct Tempo {
    /// It is 1 or more.
    pub factor: f32,
    cruise: f32,
    dash: f32,
    /// Nobody ever goes faster than this.
    max_speed: f32,
}

impl Tempo {
    /// For a crowd that cruises at `cruise`, with bodies of `radius`, in a scene whose diagonal is
    /// `diagonal` metres.
    pub(crate) fn new(cruise: f32, radius: f32, diagonal: f32) -> Self {
        let safe_speed = longest_safe_step(radius) / TICK;
        let dash = (DASH_DIAGONALS * diagonal).min(safe_speed / 1.1).max(cruise);
        Self { factor: 1.0, cruise, dash, max_speed: (DASH_HURRY_FACTOR * dash).min(safe_speed) }
    }

    pub fn dash_speed(&self) -> f32 {
        self.dash
    }

    /// This tempo at the height of a dash.
    pub(crate) fn dashing(self) -> Self {
        Self { factor: self.dash / self.cruise, ..self }
    }

    pub(crate) fn is_raised(&self) -> bool {
        self.factor > 1.0
    }

    /// The speed of a straggler while the tempo is raised, and otherwise 0.
    pub fn sprint_speed(&self) -> f32 {
        if self.is_raised() {
            (HURRY_FACTOR * self.cruise * self.factor).min(self.max_speed)
        } else {
            0.0
        }
    }

    /// Moves the tempo one tick towards that of the `wanted` speed. It falls only if `may_fall`.
    pub(super) fn follow(&mut self, wanted: f32, may_fall: bool) {
        let top = self.dash / self.cruise;
        let fall = if may_fall { top * TICK / FALL_SECONDS } else { 0.0 };
        let change = (wanted / self.cruise - self.factor).clamp(-fall, top * TICK / RISE_SECONDS);
        self.factor = (self.factor + change).clamp(1.0, top);
    }

    pub(crate) fn pace(&self, feedback: f32) -> Pace {
        let cruise = self.cruise * TICK;
        Pace { cruise, limit: cruise * self.factor, dash: self.dash * TICK, feedback }
    }
}
