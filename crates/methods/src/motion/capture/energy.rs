//! Kinetic energy, from each segment's angular speed and moment of inertia. Fingers have no part.

use glam::Vec2;

use super::RATE;
use crate::motion::skeleton::*;

/// A line between two joints, and the kg m² of all that swings with it. Round figures for 70 kg.
type Segment = (usize, usize, f32);

const UPPER: [Segment; 7] = [
    (PELVIS, NECK, 4.0),
    (NECK, HEAD, 0.15),
    (SHOULDER[0], SHOULDER[1], 0.9),
    (SHOULDER[0], ELBOW[0], 0.45),
    (SHOULDER[1], ELBOW[1], 0.45),
    (ELBOW[0], WRIST[0], 0.08),
    (ELBOW[1], WRIST[1], 0.08),
];
const LOWER: [Segment; 7] = [
    (HIP[0], HIP[1], 0.3),
    (HIP[0], KNEE[0], 2.4),
    (HIP[1], KNEE[1], 2.4),
    (KNEE[0], ANKLE[0], 0.4),
    (KNEE[1], ANKLE[1], 0.4),
    (ANKLE[0], TOE[0], 0.02),
    (ANKLE[1], TOE[1], 0.02),
];

/// Joules in each frame, of the upper and the lower body. Differences over four frames ride over noise.
pub fn of(poses: &[Pose]) -> Vec<Vec2> {
    let energy = |frame: usize| {
        let (from, to) = (frame.saturating_sub(2), (frame + 2).min(poses.len() - 1));
        let part = |&(a, b, inertia): &Segment| {
            let [before, after] =
                [from, to].map(|frame| (poses[frame][b] - poses[frame][a]).normalize_or_zero());
            0.5 * inertia * (before.distance(after) * RATE / (to - from).max(1) as f32).powi(2)
        };
        Vec2::new(UPPER.iter().map(part).sum(), LOWER.iter().map(part).sum())
    };
    (0..poses.len()).map(energy).collect()
}

/// The paper's equation 1.
pub fn feature(energy: &[Vec2]) -> Vec2 {
    (energy.iter().sum::<Vec2>() / energy.len() as f32 + 1.0).ln()
}

/// The whole body's, through a triangular low-pass filter that reaches so many frames.
pub fn smoothed(energy: &[Vec2], reach: usize) -> Vec<f32> {
    let at = |frame: usize| {
        let about = frame.saturating_sub(reach)..(frame + reach + 1).min(energy.len());
        let weight = |other: usize| (reach + 1 - other.abs_diff(frame)) as f32;
        about.clone().map(|other| weight(other) * energy[other].element_sum()).sum::<f32>()
            / about.map(weight).sum::<f32>()
    };
    (0..energy.len()).map(at).collect()
}
