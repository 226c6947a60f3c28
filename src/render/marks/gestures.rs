//! Marks for a gesture in progress: what the fingers have drawn, and where the crowd would go.

use glam::{Vec2, Vec3};
use throng_exhibit::modes::teach::{LessonStep, Pad};
use throng_methods::geometry::smoothstep;
use throng_world::scene::Hue;

use super::mark::Mark;
use crate::render::frame_inputs::FrameInputs;
use crate::render::palette::{self, NEUTRAL, OFF_WHITE};
use crate::render::projection::project;

/// Adds each gesture's strokes and fingertips, and the paths that it would send people along.
pub fn add_previews(inputs: &FrameInputs<'_>, below: &mut Vec<Mark>, above: &mut Vec<Mark>) {
    let unit = inputs.snapshot.viewport.unit();
    for preview in &inputs.snapshot.hud.overlay.gestures {
        let colour = preview.hue.map_or(NEUTRAL, palette::crowd_colour);
        // The wider, pale strokes go underneath as an outline.
        for (width, stroke_colour) in [(0.75, OFF_WHITE), (0.4, colour)] {
            for stroke in &preview.strokes {
                add_stroke(stroke, width, unit, stroke_colour, above);
            }
        }
        for &tip in &preview.tips {
            above.push(Mark::dot(tip, 1.5 * unit, OFF_WHITE, 0.95).on_top());
            above.push(Mark::dot(tip, 1.15 * unit, colour, 1.0).on_top());
        }
        for path in &preview.ghost_paths {
            let length = add_dotted_path(inputs, path, colour, below);
            if let Some(&end) = path.last() {
                add_pale_person(inputs, end, colour, smoothstep(unit, 5.0 * unit, length), above);
            }
        }
    }
}

/// Adds the ring in which a lesson's gesture is made. It lights up when it is the visitor's turn.
pub fn add_lesson_pad(inputs: &FrameInputs<'_>, marks: &mut Vec<Mark>) {
    let Some(lesson) = &inputs.snapshot.hud.overlay.lesson else { return };
    if lesson.step != LessonStep::Ask {
        return;
    }
    let unit = inputs.snapshot.viewport.unit();
    let Pad { centre, radius } = lesson.pad;
    let fade_in = smoothstep(0.0, 0.4, lesson.seconds);
    let glow =
        if inputs.layers.reduced_motion { 0.0 } else { 0.5 - 0.5 * (2.0 * lesson.seconds).cos() };
    marks.extend([
        Mark::dot(centre, radius, OFF_WHITE, (0.16 + 0.12 * glow) * fade_in),
        Mark::ring(centre, radius, unit, OFF_WHITE, 0.95 * fade_in),
        Mark::ring(centre, radius, 0.45 * unit, palette::crowd_colour(Hue::Red), fade_in),
    ]);
}

/// A stroke's first point is at the finger. It is `width` units wide there, and then tapers.
fn add_stroke(stroke: &[Vec2], width: f32, unit: f32, colour: Vec3, marks: &mut Vec<Mark>) {
    for step in 1..stroke.len() {
        let taper = 1.0 - 0.6 * step as f32 / stroke.len() as f32;
        let ends = [stroke[step - 1], stroke[step]];
        marks.push(Mark::line(ends, width * taper * unit, colour, 1.0).on_top());
    }
}

/// Adds evenly spaced dots that drift along a path. Returns the path's length.
fn add_dotted_path(
    inputs: &FrameInputs<'_>,
    path: &[Vec2],
    colour: Vec3,
    marks: &mut Vec<Mark>,
) -> f32 {
    let unit = inputs.snapshot.viewport.unit();
    let drift = (inputs.animation_seconds() * 2.0).fract();
    let mut travelled = 0.0;
    let mut next_dot = drift * 1.5 * unit;
    for segment in path.windows(2) {
        let length = segment[0].distance(segment[1]);
        while next_dot < travelled + length {
            let position = segment[0].lerp(segment[1], (next_dot - travelled) / length);
            let alpha = 0.7 * smoothstep(0.0, 3.0 * unit, next_dot);
            marks.push(Mark::dot(position, 0.24 * unit, colour, alpha));
            next_dot += 1.5 * unit;
        }
        travelled += length;
    }
    travelled
}

/// Adds a pale person with a coloured outline, standing where a real one would end up.
fn add_pale_person(
    inputs: &FrameInputs<'_>,
    feet: Vec2,
    colour: Vec3,
    alpha: f32,
    marks: &mut Vec<Mark>,
) {
    let at_height = |height: f32| project(&inputs.snapshot.viewport, feet.extend(height));
    let mut add_silhouette = |margin: f32, colour: Vec3, alpha: f32| {
        let trunk = [at_height(0.2), at_height(1.1)];
        marks.push(Mark::line(trunk, 0.36 + 2.0 * margin, colour, alpha).on_top());
        marks.push(Mark::dot(at_height(1.62), 0.14 + margin, colour, alpha).on_top());
    };
    add_silhouette(0.045, colour, 0.6 * alpha);
    add_silhouette(0.0, OFF_WHITE, 0.8 * alpha);
}
