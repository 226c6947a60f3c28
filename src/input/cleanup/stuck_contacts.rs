//! Detects a contact of a finger's size that stays in one place for too long, such as dirt on the
//! panel. It is cancelled, and comes back as a new contact if it moves.

use glam::Vec2;
use throng_methods::touch::Touch;

use super::thresholds::CleanupThresholds;

/// How far a contact must move to show that it is not stuck.
const MIN_MOVEMENT_MM: f32 = 10.0;

/// Remembers where and when one contact last moved.
pub struct StuckDetector {
    position: Vec2,
    still_since: f64,
}

impl StuckDetector {
    pub fn new(touch: Touch) -> Self {
        Self { position: touch.position, still_since: touch.time }
    }

    /// Takes a reported position. Returns true if the contact has moved far enough to count.
    pub fn update(&mut self, touch: Touch, thresholds: &CleanupThresholds) -> bool {
        let has_moved = thresholds.distance_mm(touch.position, self.position) > MIN_MOVEMENT_MM;
        if has_moved {
            *self = Self::new(touch);
        }
        has_moved
    }

    /// Returns the time at which the contact became stuck, if that is before `now`.
    pub fn stuck_at(&self, now: f64, thresholds: &CleanupThresholds) -> Option<f64> {
        let is_stuck = now - self.still_since > thresholds.stuck_seconds;
        is_stuck.then_some(self.still_since + thresholds.stuck_seconds)
    }
}
