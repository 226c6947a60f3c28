//! Tells a flick, which is short and fast and ends in a lift, from any other stroke.

use glam::Vec2;

/// After this many ticks without a move, the next move starts a new stroke.
const PAUSE_TICKS: u64 = 9;
/// A flick lasts at most this many ticks. A longer stroke aims at a place, and ends there.
const MAX_FLICK_TICKS: u64 = 18;
/// A flick is faster than this multiple of the crowd's dash.
const MIN_FLICK_SPEED: f32 = 1.7;
/// A stroke counts as lasting at least this many ticks, so that one small jump is no flick.
const MIN_STROKE_TICKS: u64 = 4;
/// A flick sends the crowd on as far as the finger would have gone in this many ticks.
const COASTING_TICKS: f32 = 16.0;
/// It sends it no further than a dash of this many ticks.
const MAX_THROW_TICKS: f32 = 70.0;

/// A finger's movement since it last paused.
#[derive(Clone, Copy, Default)]
pub(super) struct LatestStroke {
    pub(super) travel: Vec2,
    started: u64,
    last_moved: Option<u64>,
}

impl LatestStroke {
    pub(super) fn add(&mut self, step: Vec2, now: u64) {
        if self.last_moved.is_none_or(|moved| now - moved > PAUSE_TICKS) {
            *self = Self { started: now, ..Self::default() };
        }
        self.travel += step;
        self.last_moved = Some(now);
    }

    /// How much further the crowd should go if the finger lifts now. It is zero unless the stroke
    /// is a flick. `dash` is in metres per tick.
    pub(super) fn throw(&self, now: u64, dash: f32) -> Vec2 {
        let Some(last_moved) = self.last_moved else { return Vec2::ZERO };
        let ticks = (last_moved - self.started + 1).max(MIN_STROKE_TICKS);
        let velocity = self.travel / ticks as f32;
        let is_flick = now - last_moved <= PAUSE_TICKS
            && ticks <= MAX_FLICK_TICKS
            && velocity.length() > MIN_FLICK_SPEED * dash;
        (velocity * COASTING_TICKS * f32::from(is_flick)).clamp_length_max(MAX_THROW_TICKS * dash)
    }
}
