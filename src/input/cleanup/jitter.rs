//! Removes jitter. A resting finger stays put until it leaves a dead zone. A moving one is followed
//! more closely the faster it goes, so smoothing adds no lag to a quick stroke.

use glam::Vec2;
use throng_methods::touch::Touch;

use super::thresholds::CleanupThresholds;

/// A finger that stays in the dead zone for this long is at rest.
const SETTLING_SECONDS: f64 = 0.15;
/// The output covers at least this fraction of the way to each position of a moving finger.
const MIN_GAIN: f32 = 0.2;

/// Smooths the positions of one contact.
pub struct JitterFilter {
    output: Vec2,
    is_moving: bool,
    dead_zone_centre: Vec2,
    /// When the finger last left the dead zone, which was then centred on it again.
    left_dead_zone_at: f64,
}

impl JitterFilter {
    pub fn new(touch: Touch) -> Self {
        Self {
            output: touch.position,
            is_moving: false,
            dead_zone_centre: touch.position,
            left_dead_zone_at: touch.time,
        }
    }

    /// The latest smoothed position.
    pub fn output(&self) -> Vec2 {
        self.output
    }

    /// Takes a reported position. Returns true if the output has followed it.
    pub fn update(&mut self, touch: Touch, thresholds: &CleanupThresholds) -> bool {
        let Touch { time, position, .. } = touch;
        if thresholds.distance_mm(position, self.dead_zone_centre) > thresholds.jitter_mm {
            self.dead_zone_centre = position;
            self.left_dead_zone_at = time;
            self.is_moving = true;
        } else if self.is_moving && time - self.left_dead_zone_at > SETTLING_SECONDS {
            self.dead_zone_centre = self.output;
            self.is_moving = false;
        }
        if !self.lags_behind(position) {
            return false;
        }
        let lag_mm = thresholds.distance_mm(position, self.output);
        let gain = (lag_mm / (2.0 * thresholds.jitter_mm)).clamp(MIN_GAIN, 1.0);
        self.output = if gain < 1.0 { self.output.lerp(position, gain) } else { position };
        true
    }

    /// Takes the output of a moving finger all the way to `position`, so that a stroke ends where
    /// the finger did. Returns true if the output has moved.
    pub fn catch_up(&mut self, position: Vec2) -> bool {
        let is_behind = self.lags_behind(position);
        if is_behind {
            self.output = position;
        }
        is_behind
    }

    fn lags_behind(&self, position: Vec2) -> bool {
        self.is_moving && position != self.output
    }
}
