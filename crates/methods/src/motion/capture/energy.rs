//! Estimates the body's kinetic energy from each segment's angular speed and moment of inertia.

use glam::Vec2;

use super::sampling::TAKE_FRAME_RATE;
use crate::motion::skeleton::*;

/// The line between two joints.
struct BodySegment {
    from: usize,
    to: usize,
    /// The moment of inertia of all that swings with it, in kg m². These are round figures for a
    /// person of 70 kg.
    inertia: f32,
}

const fn segment(from: usize, to: usize, inertia: f32) -> BodySegment {
    BodySegment { from, to, inertia }
}

const UPPER_BODY: [BodySegment; 7] = [
    segment(PELVIS, NECK, 4.0),
    segment(NECK, HEAD, 0.15),
    segment(SHOULDER[0], SHOULDER[1], 0.9),
    segment(SHOULDER[0], ELBOW[0], 0.45),
    segment(SHOULDER[1], ELBOW[1], 0.45),
    segment(ELBOW[0], WRIST[0], 0.08),
    segment(ELBOW[1], WRIST[1], 0.08),
];
const LOWER_BODY: [BodySegment; 7] = [
    segment(HIP[0], HIP[1], 0.3),
    segment(HIP[0], KNEE[0], 2.4),
    segment(HIP[1], KNEE[1], 2.4),
    segment(KNEE[0], ANKLE[0], 0.4),
    segment(KNEE[1], ANKLE[1], 0.4),
    segment(ANKLE[0], TOE[0], 0.02),
    segment(ANKLE[1], TOE[1], 0.02),
];

/// For each frame, the joules of the upper and of the lower body. Speeds are measured across four
/// frames, to reduce noise.
pub(super) fn kinetic_energy(poses: &[Pose]) -> Vec<Vec2> {
    let energy = |frame: usize| {
        let (first, last) = (frame.saturating_sub(2), (frame + 2).min(poses.len() - 1));
        let of_segment = |segment: &BodySegment| {
            let [before, after] = [first, last].map(|frame| {
                (poses[frame][segment.to] - poses[frame][segment.from]).normalize_or_zero()
            });
            let angular_speed =
                before.distance(after) * TAKE_FRAME_RATE / (last - first).max(1) as f32;
            0.5 * segment.inertia * angular_speed.powi(2)
        };
        Vec2::new(UPPER_BODY.iter().map(of_segment).sum(), LOWER_BODY.iter().map(of_segment).sum())
    };
    (0..poses.len()).map(energy).collect()
}

/// The position of some frames in energy space (Gu and Deng 2011, equation 1).
pub(super) fn energy_feature(energy: &[Vec2]) -> Vec2 {
    (energy.iter().sum::<Vec2>() / energy.len() as f32 + 1.0).ln()
}

/// The whole body's energy, smoothed by a triangular filter that spans `reach` frames to each side.
pub(super) fn smoothed_total(energy: &[Vec2], reach: usize) -> Vec<f32> {
    let at = |frame: usize| {
        let window = frame.saturating_sub(reach)..(frame + reach + 1).min(energy.len());
        let weight = |other: usize| (reach + 1 - other.abs_diff(frame)) as f32;
        window.clone().map(|other| weight(other) * energy[other].element_sum()).sum::<f32>()
            / window.map(weight).sum::<f32>()
    };
    (0..energy.len()).map(at).collect()
}
