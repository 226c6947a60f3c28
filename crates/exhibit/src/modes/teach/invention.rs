//! Records the motion that a visitor gives a crowd with their hands, to make it a gesture's meaning.

use glam::Vec2;
use throng_methods::gesture::CrowdMotion;
use throng_methods::touch::Touch;
use throng_world::World;

use crate::modes::shape::FingerSteering;
use crate::viewport::Viewport;

/// Positions are recorded when someone has moved this many metres since the last time.
const MIN_STEP: f32 = 0.25;
/// A recording that reaches this many moments loses every other one.
const MAX_MOMENTS: usize = 512;
/// There is a motion once it has this many moments.
const MIN_MOMENTS: usize = 5;

#[derive(Default)]
pub(super) struct MotionRecorder {
    steering: FingerSteering,
    /// Everyone's position at each moment.
    moments: Vec<Vec<Vec2>>,
}

impl MotionRecorder {
    pub(super) fn touch(&mut self, touch: &Touch, viewport: &Viewport, world: &mut World) {
        self.steering.touch(touch, viewport, world);
    }

    pub(super) fn tick(&mut self, viewport: &Viewport, world: &mut World) {
        self.steering.tick(viewport, world);
        let people = &world.agents.position;
        let has_moved =
            |last: &Vec<Vec2>| last.iter().zip(people).any(|(a, b)| a.distance(*b) > MIN_STEP);
        if self.moments.last().is_none_or(has_moved) {
            if self.moments.len() == MAX_MOMENTS {
                self.moments = self.moments.drain(..).step_by(2).collect();
            }
            self.moments.push(people.clone());
        }
    }

    pub(super) fn has_motion(&self) -> bool {
        self.moments.len() >= MIN_MOMENTS
    }

    /// The motion so far. If the people are still on their way, it ends where they are going.
    pub(super) fn motion(&self, world: &World) -> Option<CrowdMotion> {
        let goals = (0..world.agents.count()).map(|agent| world.goal_of(agent)).collect();
        CrowdMotion::from_positions(&[&self.moments[..], &[goals]].concat()).ok()
    }
}
