//! Marks that show the event-based collision detection at work.

use throng_exhibit::{BoundView, CollisionFlash};
use throng_methods::collision::BoundEventKind;

use super::mark::Mark;
use crate::render::frame_inputs::FrameInputs;
use crate::render::palette::{self, EVENT_COLOURS, NEUTRAL};
use crate::render::projection::project;

/// The width of the thinnest lines, in hundredths of the screen's shorter side.
const LINE_WIDTH: f32 = 0.12;

/// Adds a ring for each time-varying bound. It grows until the bound is reset.
pub fn add_bounds(inputs: &FrameInputs<'_>, marks: &mut Vec<Mark>) {
    let viewport = &inputs.snapshot.viewport;
    let width = LINE_WIDTH * viewport.unit();
    marks.extend(inputs.snapshot.bounds.iter().map(|&BoundView { centre, radius }| {
        Mark::ring(project(viewport, centre), radius, width, NEUTRAL, 0.55).on_top()
    }));
}

/// Adds a fading mark for each recent event, with a shape and a colour for its kind.
pub fn add_events(inputs: &FrameInputs<'_>, marks: &mut Vec<Mark>) {
    let viewport = &inputs.snapshot.viewport;
    let width = LINE_WIDTH * viewport.unit();
    marks.extend(inputs.snapshot.flashes.iter().map(|flash| {
        let colour = palette::rgb(EVENT_COLOURS[flash.kind as usize]);
        let alpha = 1.0 - flash.age / CollisionFlash::LIFETIME;
        let ends = flash.ends.map(|end| project(viewport, end));
        let mark = match flash.kind {
            BoundEventKind::Entering => Mark::dot(ends[0], 4.0 * width, colour, alpha),
            BoundEventKind::Leaving => Mark::ring(ends[0], 7.0 * width, 2.0 * width, colour, alpha),
            BoundEventKind::Resetting => {
                Mark::ring(ends[0], flash.radius, 2.0 * width, colour, alpha)
            }
            BoundEventKind::Colliding => Mark::line(ends, width, colour, 0.7 * alpha),
            BoundEventKind::Contacting | BoundEventKind::Separating => {
                Mark::line(ends, 3.0 * width, colour, alpha)
            }
        };
        mark.on_top()
    }));
}
