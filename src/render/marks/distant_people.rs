//! The lowest level of detail: in a very large crowd, a person who is only a few pixels high is one
//! stroke with a shadow. That takes a fourteenth of the vertices of a body, and no poses.

use glam::Vec2;
use rayon::prelude::*;
use throng_exhibit::PersonView;
use throng_methods::motion::MotionKind;

use super::mark::Mark;
use crate::render::frame_inputs::FrameInputs;
use crate::render::palette::{self, SHADOW_COLOUR};
use crate::render::projection::{SHADOW_OFFSET, project};
use crate::render::quality::Quality;

const BODY_WIDTH: f32 = 0.5;
/// The heights in metres between which the stroke runs, for an adult.
const STROKE_HEIGHTS: [f32; 2] = [0.3, 1.5];
/// How many metres a hop or a cheer lifts the stroke. It is more than life, so that it can be seen.
const HOP_HEIGHT: f32 = 0.9;

/// Adds everyone's shadow, and then everyone.
pub fn add_people(inputs: &FrameInputs<'_>, marks: &mut Vec<Mark>) {
    let people = || inputs.snapshot.people.par_iter().with_min_len(4096);
    let feet =
        |person: &PersonView| person.previous_position.lerp(person.position, inputs.tick_fraction);
    if inputs.layers.quality != Quality::Lowest {
        marks.par_extend(people().map(|person| {
            let ends = STROKE_HEIGHTS
                .map(|height| feet(person) + SHADOW_OFFSET * height * person.appearance.height);
            Mark::line(ends, 0.8 * BODY_WIDTH, SHADOW_COLOUR, 0.16)
        }));
    }
    marks.par_extend(people().map(|person| {
        let (playing, size) = (person.animation.current, person.appearance.height);
        let bounce = 4.0 * playing.phase * (1.0 - playing.phase);
        let is_jumping = matches!(
            playing.kind,
            MotionKind::Hop | MotionKind::Cheer | MotionKind::Startle | MotionKind::Jump
        );
        let base = person.animation.elevation + if is_jumping { HOP_HEIGHT * bounce } else { 0.0 };
        // A slight sway shows that those who stand are alive.
        let sway = Vec2::X * 0.12 * (bounce - 0.5);
        let [low, high] = STROKE_HEIGHTS.map(|height| {
            project(&inputs.snapshot.viewport, feet(person).extend(base + height * size))
        });
        let colour = if inputs.layers.styles {
            palette::style_colour(playing.style)
        } else {
            palette::clothes_colour(person.appearance)
        };
        Mark::line([low, high + sway], BODY_WIDTH * size, colour, 1.0).at_height(base + size)
    }));
}
