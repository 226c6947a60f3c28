//! The palms, forearms and objects on the glass. They reach the world as obstacles, and nothing
//! else sees them: they press no button, grip no crowd, and are no sign of a visitor.

use throng_methods::geometry::Capsule;
use throng_methods::touch::{Touch, TouchId};

use crate::viewport::Viewport;

/// No palm is wider than this share of the screen's shorter side, whatever its device says.
const MAX_WIDTH_SHARE: f32 = 0.7;

/// They are kept in the screen's coordinates, so that they outlast a change of scene.
#[derive(Default)]
pub(crate) struct RestingPalms {
    /// The latest touch of each.
    touches: Vec<Touch>,
    outlines: Vec<(TouchId, Capsule)>,
}

impl RestingPalms {
    pub(crate) fn touch(&mut self, touch: Touch) {
        self.touches.retain(|earlier| earlier.id != touch.id);
        if !touch.phase.is_end() {
            self.touches.push(touch);
        }
    }

    /// The outline of each on the ground, in metres.
    pub(crate) fn on_ground(&mut self, viewport: &Viewport) -> &[(TouchId, Capsule)] {
        let max_width = MAX_WIDTH_SHARE * viewport.ground.size().min_element();
        let outline = |touch: &Touch| {
            let shape = touch.palm?;
            let half_axis = shape.half_axis.clamp_length_max(0.5);
            let ends =
                [-half_axis, half_axis].map(|end| viewport.world_from_screen(touch.position + end));
            let radius = viewport.metres_from_mm(shape.width_mm).min(max_width) / 2.0;
            Some((touch.id, Capsule { ends, radius }))
        };
        self.outlines.clear();
        self.outlines.extend(self.touches.iter().filter_map(outline));
        &self.outlines
    }
}
