//! The frame rate of takes, and helpers for working with their frames.

use std::ops::{Range, RangeInclusive};

/// Frames a second.
pub const TAKE_FRAME_RATE: f32 = 60.0;

/// The whole number of frames that is nearest to a duration.
pub(super) fn frames_in(seconds: f32) -> usize {
    (seconds * TAKE_FRAME_RATE).round() as usize
}

/// A stretch of a take, from its first frame to its last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct FrameSpan {
    pub(crate) from: usize,
    pub(crate) to: usize,
}

impl FrameSpan {
    /// The number of steps from the first frame to the last.
    pub(crate) fn steps(self) -> usize {
        self.to - self.from
    }

    pub(crate) fn seconds(self) -> f32 {
        self.steps() as f32 / TAKE_FRAME_RATE
    }

    pub(crate) fn frames(self) -> RangeInclusive<usize> {
        self.from..=self.to
    }

    /// Every frame but the last, which in a loop repeats the first.
    pub(crate) fn loop_frames(self) -> Range<usize> {
        self.from..self.to
    }
}

/// The value below which `share` of the values lie. It is 0 if there are none.
pub(super) fn quantile(values: impl Iterator<Item = f32>, share: f32) -> f32 {
    let mut values: Vec<f32> = values.collect();
    let rank = (share * values.len() as f32) as usize;
    if rank >= values.len() {
        return 0.0;
    }
    let (_, value, _) = values.select_nth_unstable_by(rank, f32::total_cmp);
    *value
}
