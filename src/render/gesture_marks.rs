//! A gesture in the making: what the fingers have drawn, and ghosts of what the crowd would do.

use glam::Vec2;

use super::marks::{Mark, NEUTRAL, PAPER};
use super::{Shot, frame, palette};
use throng_exhibit::Step;
use throng_methods::geometry::smoothstep;
use throng_world::scene::Hue;

pub(super) fn previews(shot: &Shot<'_>, below: &mut Vec<Mark>, above: &mut Vec<Mark>) {
    let unit = shot.snapshot.stage.unit();
    let drift = (frame::clock(shot) * 2.0).fract();
    for (hue, preview) in &shot.snapshot.previews {
        let ink = hue.map_or(NEUTRAL, palette::ink);
        for (width, colour) in [(0.75, PAPER), (0.4, ink)] {
            // Each stroke starts at the finger, and thins towards where it began.
            for (stroke, step) in preview
                .strokes
                .iter()
                .flat_map(|stroke| (1..stroke.len()).map(move |step| (stroke, step)))
            {
                let taper = 1.0 - 0.6 * step as f32 / stroke.len() as f32;
                above.push(
                    Mark::line([stroke[step - 1], stroke[step]], width * taper * unit, colour, 1.0)
                        .aloft(),
                );
            }
        }
        for &tip in &preview.tips {
            above.extend(
                [Mark::dot(tip, 1.5 * unit, PAPER, 0.95), Mark::dot(tip, 1.15 * unit, ink, 1.0)]
                    .map(Mark::aloft),
            );
        }
        for ghost in &preview.ghosts {
            let (mut along, mut next) = (0.0, drift * 1.5 * unit);
            for step in ghost.windows(2) {
                let length = step[0].distance(step[1]);
                while next < along + length {
                    let alpha = 0.7 * smoothstep(0.0, 3.0 * unit, next);
                    below.push(Mark::dot(
                        step[0].lerp(step[1], (next - along) / length),
                        0.24 * unit,
                        ink,
                        alpha,
                    ));
                    next += 1.5 * unit;
                }
                along += length;
            }
            if let Some(&end) = ghost.last() {
                figure(shot, end, ink, smoothstep(1.0 * unit, 5.0 * unit, along), above);
            }
        }
    }
}

/// The ring in which a lesson's gesture is made. It lights up when it is the visitor's turn.
pub(super) fn pad(shot: &Shot<'_>, marks: &mut Vec<Mark>) {
    let Some(lesson) =
        shot.snapshot.guide.lesson.as_ref().filter(|lesson| lesson.step == Step::Ask)
    else {
        return;
    };
    let (unit, (centre, radius)) = (shot.snapshot.stage.unit(), lesson.pad);
    let (ink, lit) = (palette::ink(Hue::Red), smoothstep(0.0, 0.4, lesson.age));
    let breath = if shot.layers.is_calm { 0.0 } else { 0.5 - 0.5 * (2.0 * lesson.age).cos() };
    marks.extend([
        Mark::dot(centre, radius, PAPER, (0.16 + 0.12 * breath) * lit),
        Mark::ring(centre, radius, 1.0 * unit, PAPER, 0.95 * lit),
        Mark::ring(centre, radius, 0.45 * unit, ink, lit),
    ]);
}

/// A pale person, standing where a real one would.
fn figure(shot: &Shot<'_>, feet: Vec2, ink: glam::Vec3, alpha: f32, marks: &mut Vec<Mark>) {
    let up = |height: f32| feet - Vec2::Y * frame::lean(&shot.snapshot.stage) * height;
    for (rim, colour, strength) in [(0.045, ink, 0.6), (0.0, PAPER, 0.8)] {
        marks.push(
            Mark::line([up(0.2), up(1.1)], 0.36 + 2.0 * rim, colour, strength * alpha).aloft(),
        );
        marks.push(Mark::dot(up(1.62), 0.14 + rim, colour, strength * alpha).aloft());
    }
}
