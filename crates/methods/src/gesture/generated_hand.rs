//! A model of a hand, which makes the strokes of the starter examples. No person made these
//! gestures.

use std::f32::consts::TAU;

use glam::Vec2;
use rand::{Rng, RngExt};

use super::built_in_class::BuiltInClass;
use super::parametric_motion::ParametricMotion;
use super::stroke::{Stroke, StrokePoint};
use crate::geometry::smoothstep;

const POINTS_PER_STROKE: u32 = 20;
/// The gesture is made about this position, on both axes of the panel.
const ORIGIN_MM: f32 = 600.0;

struct Fingertip {
    /// In the motion's own frame and unit of length.
    position: Vec2,
    /// -1 or 1 for the two hands of a split or a join, and otherwise 0.
    side: f32,
}

/// The strokes of one or two hands that make a motion imperfectly: the fingers stray, they land and
/// lift at different times, and the wrist sways.
pub fn generate_strokes(motion: &ParametricMotion, random: &mut impl Rng) -> Vec<Stroke> {
    let mut between = |low: f32, high: f32| random.random_range(low..high);
    let radius_mm = between(35.0, 75.0);
    let seconds = between(0.6, 2.2);
    let fingertips = if motion.has_two_parts() {
        two_rows_of_fingers(&mut between)
    } else {
        ring_of_fingers(motion.class, &mut between)
    };
    let sway = between(-0.2, 0.2);
    let swell = between(-0.12, 0.12);
    let drift = Vec2::from_angle(between(0.0, TAU)) * between(0.0, 0.3);
    let panel_from_motion = Vec2::from_angle(between(0.0, TAU)) * radius_mm;
    let mirror = Vec2::new(between(-1.0, 1.0).signum(), 1.0);
    let stroke = |tip: &Fingertip| {
        let landing = between(0.0, 0.06);
        let lift = between(0.96, 1.0);
        let stray = Vec2::from_angle(between(0.0, TAU)) * between(0.0, 0.07);
        let point = |step: u32| {
            let time = landing + (lift - landing) * step as f32 / (POINTS_PER_STROKE - 1) as f32;
            let share = smoothstep(0.0, 1.0, time);
            let swayed =
                Vec2::from_angle(sway * share).rotate(tip.position) * (1.0 + swell * share);
            let moved = motion.position_at(swayed, tip.side, share) + (drift + stray) * share;
            let position = panel_from_motion.rotate(moved * mirror) + ORIGIN_MM;
            StrokePoint {
                seconds: (time * seconds * 1000.0).round() / 1000.0,
                position: (position * 10.0).round() / 10.0,
            }
        };
        (0..POINTS_PER_STROKE).map(point).collect()
    };
    fingertips.iter().map(stroke).collect()
}

/// Two hands of one to five fingers, side by side. `between` draws a random number in a range.
fn two_rows_of_fingers(between: &mut impl FnMut(f32, f32) -> f32) -> Vec<Fingertip> {
    let mut fingertips = Vec::new();
    for side in [-1.0, 1.0] {
        let count = between(1.0, 6.0) as u32;
        let gap = between(0.5, 1.0);
        let tilt = between(-0.7, 0.7);
        for finger in 0..count {
            let in_row = Vec2::new(
                0.12 * (finger % 2) as f32,
                0.36 * (finger as f32 - (count - 1) as f32 / 2.0),
            );
            let position = Vec2::from_angle(tilt).rotate(in_row) + Vec2::X * side * gap;
            fingertips.push(Fingertip { position, side });
        }
    }
    fingertips
}

/// Up to ten fingers round an ellipse. `between` draws a random number in a range.
fn ring_of_fingers(
    class: BuiltInClass,
    between: &mut impl FnMut(f32, f32) -> f32,
) -> Vec<Fingertip> {
    // With two fingers, expanding and contracting cannot be told from splitting and joining.
    let min_count = match class {
        BuiltInClass::Translate => 1.0,
        BuiltInClass::Expand | BuiltInClass::Contract => 3.0,
        _ => 2.0,
    };
    let count = (min_count + (11.0 - min_count) * between(0.0, 1.0).powi(2)) as u32;
    let tilt = between(0.0, TAU);
    let squash = between(0.45, 1.0);
    let fingertip = |finger: u32| {
        let on_ellipse =
            Vec2::from_angle(TAU * (finger as f32 + between(-0.2, 0.2)) / count as f32)
                * Vec2::new(1.0, squash);
        Fingertip { position: Vec2::from_angle(tilt).rotate(on_ellipse), side: 0.0 }
    };
    (0..count).map(fingertip).collect()
}
