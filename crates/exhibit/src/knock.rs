//! The operator's knock: a tap in each corner, clockwise from the top left, then a hold in the first.
//!
//! It is heard from any corner and either way round, so that it works on a panel whose axes are
//! swapped or mirrored. Where it seemed to go then shows how to put them right.

use glam::{Affine2, Mat2, Vec2};

use throng_methods::touch::{Phase, Touch, TouchId};
use throng_world::TICK;

/// A corner's share of each side.
const CORNER: f32 = 0.12;
/// Seconds: of a tap, between two, and of the hold.
const TAP: f32 = 0.8;
const BETWEEN: f32 = 4.0;
const HOLD: f32 = 2.0;

#[derive(Default)]
pub struct Knock {
    corners: Vec<Vec2>,
    finger: Option<TouchId>,
    /// Since the last landing.
    seconds: f32,
}

impl Knock {
    /// Any other landing spoils it, so a table in use never hears one.
    pub fn touch(&mut self, touch: &Touch) {
        let corner = Some(touch.position.round())
            .filter(|corner| (corner - touch.position).abs().max_element() < CORNER);
        let is_own = self.finger == Some(touch.id);
        match (touch.phase, corner) {
            (Phase::Down, Some(corner)) => {
                let is_next = self.corners.last().is_some_and(|last| last.distance(corner) == 1.0)
                    && self.corners.contains(&corner) == (self.corners.len() == 4)
                    && (self.corners.len() < 4 || self.corners[0] == corner);
                if !is_next || self.finger.is_some() || self.seconds > BETWEEN {
                    self.corners.clear();
                }
                self.corners.push(corner);
                (self.finger, self.seconds) = (Some(touch.id), 0.0);
            }
            (Phase::Down, None) => *self = Self::default(),
            (Phase::Move, Some(_)) => {}
            (Phase::Up, Some(_)) if is_own && self.seconds < TAP && self.corners.len() < 5 => {
                self.finger = None
            }
            _ if is_own => *self = Self::default(),
            _ => {}
        }
    }

    /// Once it is complete: the map from where touches seem to be to where they are.
    pub fn tick(&mut self) -> Option<Affine2> {
        self.seconds += TICK;
        let &[first, second, _, last, _] = &self.corners[..] else { return None };
        (self.seconds > HOLD).then(|| {
            *self = Self::default();
            Affine2::from_mat2_translation(Mat2::from_cols(second - first, last - first), first)
                .inverse()
        })
    }
}
