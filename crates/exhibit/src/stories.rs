//! Stories mode: a finger announces the story's news, or drags an obstacle that can be moved.

use std::sync::Arc;

use glam::Vec2;

use super::Stage;
use throng_methods::touch::{Phase, Touch, TouchId};
use throng_world::{Prop, World};

/// Millimetres beyond its edge at which an obstacle can be taken.
const FINGERTIP: f32 = 12.0;
/// Metres that a finger moves before it announces again.
const STEP: f32 = 0.75;
/// The radius of a dropped obstacle, in hundredths of the screen's shorter side.
const DROPPED: f32 = 4.4;

enum Hold {
    /// Where it last announced.
    Ground(Vec2),
    /// The obstacle, and the offset from the finger to its centre.
    Obstacle(Arc<Prop>, Vec2),
}

#[derive(Default)]
pub struct StoriesMode {
    fingers: Vec<(TouchId, Hold)>,
}

impl StoriesMode {
    pub fn touch(&mut self, touch: &Touch, stage: &Stage, world: &mut World) {
        let at = stage.world_from_screen(touch.position);
        if touch.phase == Phase::Down {
            let reach = stage.metres(FINGERTIP);
            let mut movable = world.terrain.movers.iter().rev().filter(|mover| mover.is_movable());
            let taken = movable
                .find(|mover| mover.away(at, reach).is_some_and(|(distance, _)| distance < reach));
            let hold = taken
                .map(|mover| Hold::Obstacle(Arc::clone(&mover.prop), mover.pose.position - at));
            self.fingers.push((touch.id, hold.unwrap_or(Hold::Ground(Vec2::INFINITY))));
        }
        match self.fingers.iter_mut().find(|finger| finger.0 == touch.id) {
            Some((_, Hold::Ground(last))) if last.distance(at) > STEP => {
                *last = at;
                world.announce_touch(at);
            }
            Some((_, Hold::Obstacle(prop, offset))) => {
                let target = world.terrain.rect.clamp(at + *offset);
                let held =
                    world.terrain.movers.iter_mut().filter(|mover| Arc::ptr_eq(&mover.prop, prop));
                held.for_each(|mover| mover.target = Some(target));
            }
            _ => {}
        }
        self.fingers.retain(|finger| finger.0 != touch.id || !touch.phase.is_end());
    }

    pub fn drop_obstacle(stage: &Stage, world: &mut World) {
        world.drop_obstacle(world.terrain.rect.centre(), DROPPED * stage.unit());
    }
}
