//! The operator's knock, which brings up the PIN pad: a tap in each corner, clockwise from the top
//! left, and then a hold in the first.
//!
//! It is recognised from any corner and either way round, so that it works on a panel whose axes
//! are swapped or mirrored. The corners that it seemed to visit then show how to put the axes right.

use glam::{Affine2, Mat2, Vec2};
use throng_methods::touch::{Phase, Touch, TouchId};
use throng_world::TICK;

/// A corner covers this share of each side of the screen.
const CORNER_SHARE: f32 = 0.12;
const MAX_TAP_SECONDS: f32 = 0.8;
/// The most seconds from one landing to the next.
const MAX_INTERVAL: f32 = 4.0;
const HOLD_SECONDS: f32 = 2.0;

#[derive(Default)]
pub(crate) struct OperatorKnock {
    /// The corners that have been touched so far. Each coordinate is 0 or 1.
    corners: Vec<Vec2>,
    /// The finger that is in the last of them, if it is still down.
    finger: Option<TouchId>,
    /// Seconds since the last landing.
    seconds: f32,
}

impl OperatorKnock {
    /// A landing anywhere else cancels the knock, so visitors at play never make one by chance.
    pub(crate) fn touch(&mut self, touch: &Touch) {
        let corner = touch.position.round();
        let is_in_corner = (corner - touch.position).abs().max_element() < CORNER_SHARE;
        let is_own = self.finger == Some(touch.id);
        let ends_tap = is_own && self.seconds < MAX_TAP_SECONDS && self.corners.len() < 5;
        match (touch.phase, is_in_corner) {
            (Phase::Down, true) => {
                if !self.is_next(corner) || self.finger.is_some() || self.seconds > MAX_INTERVAL {
                    self.corners.clear();
                }
                self.corners.push(corner);
                self.finger = Some(touch.id);
                self.seconds = 0.0;
            }
            (Phase::Down, false) => *self = Self::default(),
            (Phase::Move, true) => {}
            (Phase::Up, true) if ends_tap => self.finger = None,
            _ if is_own => *self = Self::default(),
            _ => {}
        }
    }

    /// Whether `corner` goes on round the screen: a new neighbour, or the first again after all four.
    fn is_next(&self, corner: Vec2) -> bool {
        let is_neighbour = self.corners.last().is_some_and(|last| last.distance(corner) == 1.0);
        is_neighbour
            && match self.corners.len() {
                ..4 => !self.corners.contains(&corner),
                4 => self.corners[0] == corner,
                _ => false,
            }
    }

    /// In the tick that completes the knock, returns the map from where touches seem to be to
    /// where they are.
    pub(crate) fn tick(&mut self) -> Option<Affine2> {
        self.seconds += TICK;
        let &[first, second, _, fourth, _] = &self.corners[..] else { return None };
        if self.seconds <= HOLD_SECONDS {
            return None;
        }
        *self = Self::default();
        let axes = Mat2::from_cols(second - first, fourth - first);
        Some(Affine2::from_mat2_translation(axes, first).inverse())
    }
}
