//! Predicts where a contact is, so that dropouts and swapped identities can be recognised.

use glam::Vec2;
use throng_methods::geometry::nearest_on_segment;
use throng_methods::touch::Touch;

use super::thresholds::CleanupThresholds;

/// A measured velocity is extrapolated for no longer than this.
const MAX_EXTRAPOLATION_SECONDS: f32 = 0.1;
/// Reports that come closer together count as this far apart, which bounds the measured speed.
const MIN_REPORT_INTERVAL_SECONDS: f32 = 0.002;
/// The time over which the velocity is smoothed.
const VELOCITY_SMOOTHING_SECONDS: f32 = 0.02;

/// A contact's latest reported position, and its velocity.
#[derive(Clone, Copy)]
pub struct ContactPredictor {
    pub latest: Touch,
    /// In panel widths and heights a second.
    velocity: Vec2,
}

impl ContactPredictor {
    pub fn new(touch: Touch) -> Self {
        Self { latest: touch, velocity: Vec2::ZERO }
    }

    pub fn update(&mut self, touch: Touch) {
        let elapsed = self.seconds_until(touch.time);
        if elapsed > 0.0 && !touch.phase.is_end() {
            let measured =
                (touch.position - self.latest.position) / elapsed.max(MIN_REPORT_INTERVAL_SECONDS);
            self.velocity =
                self.velocity.lerp(measured, (elapsed / VELOCITY_SMOOTHING_SECONDS).min(1.0));
        }
        // A lift that only repeats the position is no new measurement of it.
        if !touch.phase.is_end() || touch.position != self.latest.position {
            self.latest = touch;
        }
    }

    /// Returns the time from the latest report to `time`.
    pub fn seconds_until(&self, time: f64) -> f32 {
        (time - self.latest.time) as f32
    }

    /// Measures how far `touch` is from where the contact should be. The finger may have stopped
    /// or kept going, so this is the distance to the nearest point between those two outcomes.
    pub fn error_mm(&self, touch: Touch, thresholds: &CleanupThresholds) -> f32 {
        let ahead = self.velocity * self.seconds_until(touch.time).min(MAX_EXTRAPOLATION_SECONDS);
        let from = self.latest.position;
        let nearest = nearest_on_segment(from, from + ahead, touch.position);
        thresholds.distance_mm(nearest, touch.position)
    }
}
