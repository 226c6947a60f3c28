//! A formation that goes round and round a loop by itself, wheeling at the corners.

use glam::{Affine2, Vec2};

/// Metres between two maps, and the most maps of one round.
const PITCH: f32 = 0.4;
const MOST: usize = 4000;
/// Corners are rounded over this many maps to either side.
const ROUNDING: usize = 14;

/// The maps of one round, from the first point by way of the others.
pub fn round(points: &[Vec2]) -> Vec<Affine2> {
    let legs = || points.iter().zip(points.iter().cycle().skip(1));
    let length: f32 = legs().map(|(a, b)| a.distance(*b)).sum();
    let count = ((length / PITCH) as usize).clamp(4 * ROUNDING, MOST);
    let at = |step: usize| {
        let mut left = length * (step % count) as f32 / count as f32;
        let within = legs().find_map(|(a, b)| {
            left -= a.distance(*b);
            (left < 0.0).then(|| b.lerp(*a, -left / a.distance(*b)))
        });
        within.unwrap_or(points[0])
    };
    let sharp: Vec<Vec2> = (0..count).map(at).collect();
    let smooth = |step: usize| {
        let about =
            (0..=2 * ROUNDING).map(|offset| sharp[(step + count + offset - ROUNDING) % count]);
        about.sum::<Vec2>() / (2 * ROUNDING + 1) as f32
    };
    let frame = |step: usize| {
        let heading = smooth(step + 2) - smooth(step + count - 2);
        Affine2::from_angle_translation(heading.to_angle(), smooth(step))
    };
    let back = frame(0).inverse();
    (0..=count).map(|step| frame(step) * back).collect()
}
