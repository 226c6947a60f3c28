//! Lets a crowd set off while a fast swipe is still being made.
//!
//! A gesture is read only when it is over, which is late for a swipe. So a crowd starts along a
//! stroke that is long, fast and straight. Whatever the gesture turns out to mean, the distance is
//! taken off again, and the crowd ends where it would have without the head start.

use glam::{Affine2, Vec2};
use throng_methods::formation::FormationMotion;
use throng_methods::gesture::{LiveGesture, Stroke};
use throng_methods::touch::TouchId;
use throng_world::{CrowdId, World};

use crate::viewport::Viewport;

/// Every finger must have come this far, at this speed, before the crowd sets off.
const MIN_TRAVEL_MM: f32 = 130.0;
const MIN_SPEED_MM: f32 = 450.0;
/// No finger may have strayed from the common line by more than this share of the way.
const MAX_DEVIATION: f32 = 0.12;

pub(crate) struct HeadStart {
    pub(super) gesture: TouchId,
    pub(super) crowd: CrowdId,
    /// Where the crowd's formation was before it.
    origin: Vec2,
}

impl HeadStart {
    /// Sets the gesture's crowd going, if the gesture is a swipe so far.
    pub(super) fn begin(
        gesture: &LiveGesture<Option<CrowdId>>,
        viewport: &Viewport,
        world: &mut World,
    ) -> Option<Self> {
        let travel_mm = swipe_so_far(&gesture.strokes)?;
        let crowd = world.crowds.iter_mut().find(|crowd| Some(crowd.id) == gesture.owner)?;
        let travel = viewport.world_from_glass(travel_mm) - viewport.world_from_glass(Vec2::ZERO);
        crowd.play_motion(&world.agents, shift(travel), crowd.dash_pace(), None);
        crowd.hurry();
        Some(Self { gesture: gesture.id, crowd: crowd.id, origin: crowd.formation.centre() })
    }

    /// How far the crowd's formation has come.
    pub(super) fn gain(&self, world: &World) -> Vec2 {
        let crowd = world.crowds.iter().find(|crowd| crowd.id == self.crowd);
        crowd.map_or(Vec2::ZERO, |crowd| crowd.formation.centre() - self.origin)
    }

    /// Sends the crowd back, because the gesture has meant nothing.
    pub(super) fn undo(&self, world: &mut World) {
        let back = shift(-self.gain(world));
        if let Some(crowd) = world.crowds.iter_mut().find(|crowd| crowd.id == self.crowd) {
            crowd.play_motion(&world.agents, back, 1.0, None);
        }
    }
}

fn shift(travel: Vec2) -> FormationMotion {
    vec![Affine2::IDENTITY, Affine2::from_translation(travel)].into()
}

/// The millimetres that the fingers have moved, if they all make the same fast, straight stroke.
fn swipe_so_far(strokes: &[Stroke]) -> Option<Vec2> {
    let (first, last) = strokes.first().and_then(|stroke| stroke.first().zip(stroke.last()))?;
    let travel = last.position - first.position;
    let (heading, length) = travel.normalize_and_length();
    let keeps_to_line = |stroke: &Stroke| {
        let Some((start, end)) = stroke.first().zip(stroke.last()) else { return false };
        let mut strays =
            stroke.iter().map(|point| heading.perp_dot(point.position - start.position).abs());
        (end.position - start.position).dot(heading) > 0.7 * length
            && strays.all(|stray| stray < MAX_DEVIATION * length)
    };
    let is_fast = length > MIN_SPEED_MM * (last.seconds - first.seconds);
    (length > MIN_TRAVEL_MM && is_fast && strokes.iter().all(keeps_to_line)).then_some(travel)
}
