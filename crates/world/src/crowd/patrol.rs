//! The motion of a formation that goes round a loop by itself, wheeling at the corners.

use glam::{Affine2, Vec2};

/// The metres along the loop from one transform to the next.
const STEP_LENGTH: f32 = 0.4;
/// The most steps in one lap.
const MAX_STEPS: usize = 4000;
/// Corners are rounded by averaging over this many steps to either side.
const SMOOTHING_STEPS: usize = 14;

/// The transforms of one lap, from the first point by way of the others and back. Each is relative
/// to the start.
pub(crate) fn lap_transforms(points: &[Vec2]) -> Vec<Affine2> {
    let legs = || points.iter().zip(points.iter().cycle().skip(1));
    let length: f32 = legs().map(|(a, b)| a.distance(*b)).sum();
    let count = ((length / STEP_LENGTH) as usize).clamp(4 * SMOOTHING_STEPS, MAX_STEPS);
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
        let about = (0..=2 * SMOOTHING_STEPS)
            .map(|offset| sharp[(step + count + offset - SMOOTHING_STEPS) % count]);
        about.sum::<Vec2>() / (2 * SMOOTHING_STEPS + 1) as f32
    };
    let frame = |step: usize| {
        let heading = smooth(step + 2) - smooth(step + count - 2);
        Affine2::from_angle_translation(heading.to_angle(), smooth(step))
    };
    let back = frame(0).inverse();
    (0..=count).map(|step| frame(step) * back).collect()
}
