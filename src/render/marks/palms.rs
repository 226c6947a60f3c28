//! The shade and the bright rim round a palm or an object, which show that the table has seen it.

use throng_methods::geometry::smoothstep;

use super::mark::Mark;
use crate::render::frame_inputs::FrameInputs;
use crate::render::palette::{OFF_WHITE, SHADOW_COLOUR};

pub fn add_palms(inputs: &FrameInputs<'_>, marks: &mut Vec<Mark>) {
    let unit = inputs.snapshot.viewport.unit();
    for palm in &inputs.snapshot.palms {
        let shown = smoothstep(if palm.is_lifted { 0.6 } else { 0.0 }, 1.0, palm.presence);
        let (ends, width) = (palm.outline.ends, 2.0 * palm.outline.radius);
        marks.extend([
            Mark::line(ends, width + 2.0 * unit, OFF_WHITE, 0.55 * shown).softened(1.6 * unit),
            Mark::line(ends, width - unit, SHADOW_COLOUR, 0.38 * shown).softened(0.8 * unit),
            Mark::line(ends, width, OFF_WHITE, 0.95 * shown).outlined(0.45 * unit),
        ]);
    }
}
