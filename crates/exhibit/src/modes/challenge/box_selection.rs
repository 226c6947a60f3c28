//! The study's mouse controller, which works as in a strategy game: drag a box to select people,
//! and click to send them. They go by continuum crowds, with no formation.
//!
//! Henry (2016) selects with the right button. A contact has no buttons, so here a drag selects.

use glam::Vec2;
use throng_methods::geometry::Rect;
use throng_methods::touch::{Phase, Touch, TouchId};
use throng_world::World;

use crate::viewport::Viewport;

/// A contact that moves no further than this is a click.
const CLICK_SLIP_MM: f32 = 8.0;

/// The one contact that counts. Places are metres on the ground.
#[derive(Clone, Copy)]
struct MouseDrag {
    id: TouchId,
    from: Vec2,
    to: Vec2,
}

pub(crate) struct BoxSelection {
    /// The indices of the selected people, in ascending order.
    pub(crate) selected: Vec<u32>,
    drag: Option<MouseDrag>,
}

impl BoxSelection {
    /// Takes the world's people out of their formations.
    pub(crate) fn start(world: &mut World) -> Self {
        world.start_continuum_flow();
        Self { selected: Vec::new(), drag: None }
    }

    pub(crate) fn touch(&mut self, touch: &Touch, viewport: &Viewport, world: &mut World) {
        let at = viewport.world_from_screen(touch.position);
        let drag = match self.drag {
            None if touch.phase == Phase::Down => MouseDrag { id: touch.id, from: at, to: at },
            Some(drag) if drag.id == touch.id => MouseDrag { to: at, ..drag },
            _ => return,
        };
        self.drag = (!touch.phase.is_end()).then_some(drag);
        if touch.phase != Phase::Up {
            return;
        }
        if drag.from.distance(at) > viewport.metres_from_mm(CLICK_SLIP_MM) {
            self.select(Rect::bounding([drag.from, at]), viewport, world);
        } else {
            world.send_people(&self.selected, world.terrain.rect.clamp(at));
        }
    }

    pub(crate) fn dragged_box(&self) -> Option<Rect> {
        self.drag.map(|drag| Rect::bounding([drag.from, drag.to]))
    }

    fn select(&mut self, mut area: Rect, viewport: &Viewport, world: &World) {
        if !viewport.is_table {
            // On a wall, a box round someone's body lies above their feet.
            area.max.y += 1.0;
        }
        let people = (0..).zip(&world.agents.position);
        self.selected =
            people.filter(|&(_, &at)| area.contains(at)).map(|(index, _)| index).collect();
    }
}
