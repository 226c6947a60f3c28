//! The ring under each finger.

use throng_exhibit::Snapshot;
use throng_methods::geometry::smoothstep;
use throng_methods::touch::TouchId;
use throng_world::scene::Hue;

use super::mark::Mark;
use crate::render::frame_inputs::FrameInputs;
use crate::render::palette::{self, NEUTRAL, OFF_WHITE};

/// A ring must be large enough to show round a fingertip.
const RING_RADIUS_MM: f32 = 13.0;
/// The time between the ripples that spread from a ring.
const RIPPLE_PERIOD_SECONDS: f32 = 1.5;

/// Adds a glow, a ripple, a ring and a dot for each finger, in the colour of the crowd it controls.
pub fn add_rings(inputs: &FrameInputs<'_>, marks: &mut Vec<Mark>) {
    let viewport = &inputs.snapshot.viewport;
    let unit = viewport.unit();
    let radius = viewport.metres_from_mm(RING_RADIUS_MM).clamp(2.0 * unit, 6.0 * unit);
    let ripple_phase = (inputs.animation_seconds() / RIPPLE_PERIOD_SECONDS).fract();
    let ripple_radius = radius * (1.0 + 1.3 * ripple_phase);
    let ripple_alpha = 0.55 * (1.0 - ripple_phase) * smoothstep(0.0, 0.1, ripple_phase);
    for finger in inputs.fingers {
        let hue = finger.id.and_then(|id| controlled_hue(inputs.snapshot, id));
        let colour = hue.map_or(NEUTRAL, palette::crowd_colour);
        let centre = viewport.world_from_screen(finger.position);
        let parts = [
            Mark::dot(centre, 1.6 * radius, colour, 0.26).softened(0.9 * radius),
            Mark::ring(centre, ripple_radius, 0.1 * radius, colour, ripple_alpha),
            Mark::ring(centre, radius, 0.36 * radius, OFF_WHITE, 0.9),
            Mark::ring(centre, radius, 0.19 * radius, colour, 1.0),
            Mark::dot(centre, 0.26 * radius, colour, 1.0),
        ];
        marks.extend(parts.map(Mark::on_top));
    }
}

/// Returns the hue of the crowd that a finger holds, or else of the one that it gestures to.
fn controlled_hue(snapshot: &Snapshot, finger: TouchId) -> Option<Hue> {
    if let Some(crowd) = snapshot.crowds.iter().find(|crowd| crowd.fingers.contains(&finger)) {
        return Some(crowd.hue);
    }
    snapshot.hud.overlay.gestures.iter().find(|preview| preview.fingers.contains(&finger))?.hue
}
