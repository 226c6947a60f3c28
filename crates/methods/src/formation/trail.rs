//! Measures the part of a finger's trail that is not yet walked, and takes a scribble out of it.
//!
//! A scribble is pulled taut like a string, by curve shortening. That removes loops and reversals
//! first, and leaves a straight stroke and both of its ends as they are.

use std::collections::VecDeque;

use glam::Vec2;

use crate::geometry::Rect;

/// A trail that the crowd can dash along in this many ticks is never shortened.
const TOLERATED_TICKS: f32 = 30.0;
/// A trail that was drawn faster than the crowd can dash may be this many times as long as the
/// diagonal of its bounding box.
const MAX_HASTY_WINDING: f32 = 1.3;
/// The same for a trail that was drawn with care. A whole circle winds 2.2 times.
const MAX_CAREFUL_WINDING: f32 = 3.0;

/// The metres from `start` through every point of the trail.
pub(super) fn length(start: Vec2, trail: &VecDeque<Vec2>) -> f32 {
    let starts = std::iter::once(&start).chain(trail);
    starts.zip(trail).map(|(from, to)| from.distance(*to)).sum()
}

/// Whether a trail is too long and winding to be worth walking. `hand_speed` and `dash` are in
/// metres per tick.
pub(super) fn is_scribble(start: Vec2, trail: &VecDeque<Vec2>, hand_speed: f32, dash: f32) -> bool {
    let diagonal = Rect::bounding(trail.iter().copied().chain([start])).size().length();
    let winding = if hand_speed > dash { MAX_HASTY_WINDING } else { MAX_CAREFUL_WINDING };
    length(start, trail) > (winding * diagonal).max(TOLERATED_TICKS * dash)
}

/// Moves every point but the last to the middle of its two neighbours, once.
pub(super) fn tighten(start: Vec2, trail: &mut VecDeque<Vec2>) {
    let mut before = start;
    for index in 1..trail.len() {
        before = before.midpoint(trail[index]);
        trail[index - 1] = before;
    }
}
