//! Makes a loose crowd set off and arrive one after another.
//!
//! Each person follows their slot as if on a leash, and stands until it is taut. Leashes are longer
//! at the back of the crowd than at the front, so the crowd stretches and nobody runs into anyone.

use glam::Vec2;
use throng_methods::geometry::{Rect, hash_fraction};

use crate::time::TICK;

/// The last rank trails by the distance covered in this many seconds, up to this many metres.
const REAR_SECONDS: f32 = 0.6;
const REAR_METRES: f32 = 0.8;
/// It trails by the distance covered in this many more seconds, so that a dash stretches the crowd.
const STRETCH_SECONDS: f32 = 0.15;
/// On top of that, each person has a delay of their own, up to the same two limits.
const OWN_SECONDS: f32 = 0.4;
const OWN_METRES: f32 = 0.4;
/// A leash that is too long shortens by this share of its length in a second, and by at least this
/// many metres.
const CATCH_UP_RATE: f32 = 4.0;
const MIN_CATCH_UP_SPEED: f32 = 1.1;

/// Where a crowd's slots are as a whole, from which each person's rank follows.
#[derive(Clone, Copy)]
pub(crate) struct Ranks {
    centre: Vec2,
    depth: f32,
}

impl Ranks {
    pub(crate) fn of(places: &[Vec2]) -> Self {
        let bounds = Rect::bounding(places.iter().copied());
        Self { centre: bounds.centre(), depth: bounds.size().max_element().max(4.0) }
    }

    /// How far someone trails after a tick in which their slot, at `place`, has moved by `step`.
    pub(crate) fn trail(&self, trailing: Vec2, place: Vec2, step: Vec2, seed: u32) -> Vec2 {
        let (heading, length) = step.normalize_and_length();
        let speed = length / TICK;
        let rank = (0.5 + (self.centre - place).dot(heading) / self.depth).clamp(0.0, 1.0);
        let leash = ((speed * REAR_SECONDS).min(REAR_METRES) + speed * STRETCH_SECONDS) * rank
            + (speed * OWN_SECONDS).min(OWN_METRES) * hash_fraction(seed ^ 11);
        let catching_up = (CATCH_UP_RATE * trailing.length()).max(MIN_CATCH_UP_SPEED) * TICK;
        let longest = leash.max(trailing.length() - catching_up);
        if longest > 1e-3 { (trailing - step).clamp_length_max(longest) } else { Vec2::ZERO }
    }
}
