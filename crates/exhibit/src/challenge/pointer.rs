//! The study's other controller, as in a strategy game: drag a box to select people, and click to
//! send them. The thesis selects with the right button; a contact has no buttons.

use glam::Vec2;

use crate::Stage;
use throng_methods::geometry::Rect;
use throng_methods::touch::{Phase, Touch, TouchId};
use throng_world::World;

/// Millimetres that a click may slip.
const SLIP: f32 = 8.0;

#[derive(Default)]
pub struct Pointer {
    /// In order.
    pub selected: Vec<u32>,
    /// The one contact that counts, where it began, and where it is.
    drag: Option<(TouchId, Vec2, Vec2)>,
}

impl Pointer {
    pub fn touch(&mut self, touch: &Touch, stage: &Stage, world: &mut World) {
        let at = stage.world_from_screen(touch.position);
        let (id, from, to) = match (&mut self.drag, touch.phase) {
            (drag @ None, Phase::Down) => drag.insert((touch.id, at, at)),
            (Some(drag), _) if drag.0 == touch.id => drag,
            _ => return,
        };
        let (id, from) = (*id, *from);
        *to = at;
        if touch.phase == Phase::Up && from.distance(at) > stage.metres(SLIP) {
            // A box round someone's body on a wall is above their feet.
            let frame = Rect::around([from, at]);
            let frame = Rect { max: frame.max + Vec2::Y * f32::from(!stage.is_table), ..frame };
            self.selected = (0..)
                .zip(&world.agents.position)
                .filter(|person| frame.contains(*person.1))
                .map(|person| person.0)
                .collect();
        } else if touch.phase == Phase::Up {
            self.send(id, world.terrain.rect.clamp(at), world);
        }
        self.drag.take_if(|_| touch.phase.is_end());
    }

    pub fn frame(&self) -> Option<Rect> {
        self.drag.map(|(_, from, to)| Rect::around([from, to]))
    }

    /// Those who are selected leave their crowds, and go by the quickest way.
    fn send(&self, click: TouchId, to: Vec2, world: &mut World) {
        for index in 0..world.crowds.len() {
            let crowd = &world.crowds[index];
            let is_selected =
                |member: &usize| self.selected.binary_search(&crowd.members[*member]).is_ok();
            let (going, staying): (Vec<usize>, Vec<usize>) =
                (0..crowd.members.len()).partition(is_selected);
            if going.is_empty() {
                continue;
            } else if !staying.is_empty() && world.can_split(crowd) {
                world.split(index, [&going, &staying]);
            }
            let crowd = &mut world.crowds[index];
            crowd.call(&world.agents, &world.terrain, click, to);
            crowd.formation.grips.lift(click);
        }
    }
}
