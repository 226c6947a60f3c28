//! Poses as vectors that can be added up. Each segment's orientation is its logarithm about a
//! reference quaternion (event-driven crowds, section 4.2.3).

use bytemuck::{cast_slice, cast_slice_mut};
use glam::{Mat3, Mat4, Quat, Vec3, Vec4};

use super::Frame;
use super::skeleton::*;

/// Pelvis, chest and head, then for each side: upper arm, forearm, thigh, shin and foot.
pub const SEGMENTS: usize = 13;
const TOES: usize = 1 + SEGMENTS;
const CONTACT: usize = TOES + 2;

/// Where the limbs point when they are not turned. Each is opposite a way that it cannot point,
/// where the shortest turn would be undefined.
const ARM: Vec3 = Vec3::new(0.64, 0.48, -0.6);
const LEG_LINE: Vec3 = Vec3::new(0.6, 0.0, -0.8);
const FOOT_LINE: Vec3 = Vec3::new(0.8, 0.0, 0.6);

/// Each segment's orientation in its parent's frame. Capsules show no twist, so limbs have none.
pub fn turns_of(pose: &Pose) -> [Quat; SEGMENTS] {
    let line = |from: usize, to: usize| (pose[to] - pose[from]).normalize_or(Vec3::Z);
    let frame = |y: Vec3, z: Vec3| Quat::from_mat3(&Mat3::from_cols(y.cross(z), y, z)).normalize();
    let upright = |keep: Vec3, other: Vec3| {
        other.reject_from_normalized(keep).normalize_or(keep.any_orthonormal_vector())
    };
    let (spine, hips) = (line(PELVIS, NECK), line(HIP[0], HIP[1]));
    let pelvis = frame(hips, upright(hips, spine));
    let chest = frame(upright(spine, line(SHOULDER[0], SHOULDER[1])), spine);
    let swing = |parent: Quat, rest: Vec3, to: Vec3| {
        Quat::from_rotation_arc(rest, (parent.inverse() * to).normalize())
    };

    let mut turns = [pelvis; SEGMENTS];
    (turns[1], turns[2]) = (pelvis.inverse() * chest, swing(chest, Vec3::Z, line(NECK, HEAD)));
    for side in 0..2 {
        let arm = mirrored(ARM, side);
        let upper = swing(chest, arm, line(SHOULDER[side], ELBOW[side]));
        let fore = swing(chest * upper, arm, line(ELBOW[side], WRIST[side]));
        let thigh = swing(pelvis, LEG_LINE, line(HIP[side], KNEE[side]));
        let shin = swing(pelvis * thigh, LEG_LINE, line(KNEE[side], ANKLE[side]));
        let foot = swing(pelvis * thigh * shin, FOOT_LINE, line(ANKLE[side], TOE[side]));
        turns[3 + 5 * side..][..5].copy_from_slice(&[upper, fore, thigh, shin, foot]);
    }
    turns
}

pub fn pose_of(root: Vec3, turns: &[Quat; SEGMENTS]) -> Pose {
    let (pelvis, chest) = (turns[0], turns[0] * turns[1]);
    let mut pose = [root; JOINTS];
    pose[NECK] = root + chest * Vec3::Z * SPINE;
    pose[HEAD] = pose[NECK] + chest * turns[2] * Vec3::Z * SKULL;
    for side in 0..2 {
        let own = &turns[3 + 5 * side..];
        let (upper, thigh, arm) = (chest * own[0], pelvis * own[2], mirrored(ARM, side));
        pose[SHOULDER[side]] = pose[NECK] + chest * mirrored(SHOULDER_OFFSET, side);
        pose[ELBOW[side]] = pose[SHOULDER[side]] + upper * arm * UPPER_ARM;
        pose[WRIST[side]] = pose[ELBOW[side]] + upper * own[1] * arm * FOREARM;
        pose[HIP[side]] = root + pelvis * mirrored(HIP_OFFSET, side);
        pose[KNEE[side]] = pose[HIP[side]] + thigh * LEG_LINE * THIGH;
        pose[ANKLE[side]] = pose[KNEE[side]] + thigh * own[3] * LEG_LINE * SHIN;
        pose[TOE[side]] = pose[ANKLE[side]] + thigh * own[3] * own[4] * FOOT_LINE * FOOT;
    }
    pose
}

/// The root, the segments' logarithms, where the toes should be, and the feet's contact.
#[derive(Clone, Copy, Default)]
pub struct Posture([Vec3; CONTACT + 1]);

impl Posture {
    pub fn add(&mut self, other: &Self, weight: f32) {
        self.0.iter_mut().zip(&other.0).for_each(|(sum, value)| *sum += value * weight);
    }

    /// Adds a clip at a phase from 0 to 1. Its last frame is that of phase 1.
    pub fn add_from(&mut self, frames: &[Self], phase: f32, weight: f32) {
        let place = phase * (frames.len() - 1) as f32;
        let before = (place as usize).min(frames.len() - 2);
        let share = place - before as f32;
        let weights = [weight * (1.0 - share), weight * share];
        // As plain numbers, the sum is vectorised.
        let [one, next] = [before, before + 1].map(|at| cast_slice::<_, f32>(&frames[at].0));
        for ((sum, one), next) in
            cast_slice_mut::<_, f32>(&mut self.0).iter_mut().zip(one).zip(next)
        {
            *sum += one * weights[0] + next * weights[1];
        }
    }

    pub fn toe(&mut self, side: usize) -> &mut Vec3 {
        &mut self.0[TOES + side]
    }

    pub fn root(&mut self) -> &mut Vec3 {
        &mut self.0[0]
    }

    pub fn contact(&mut self, side: usize) -> &mut f32 {
        &mut self.0[CONTACT][side]
    }

    /// How unlike the two are in their orientations.
    pub fn distance_squared(&self, other: &Self) -> f32 {
        (1..TOES).map(|segment| self.0[segment].distance_squared(other.0[segment])).sum()
    }
}

/// For each segment, the orientation that is nearest to all of the examples'.
pub struct Reference([Quat; SEGMENTS]);

impl Reference {
    /// The leading eigenvector of the sum of q qᵀ, which is blind to the sign of each q.
    pub fn of(examples: impl Iterator<Item = [Quat; SEGMENTS]>) -> Self {
        let mut sums = [Mat4::ZERO; SEGMENTS];
        for turns in examples {
            for (sum, turn) in sums.iter_mut().zip(turns.map(Vec4::from)) {
                *sum += Mat4::from_cols(turn * turn.x, turn * turn.y, turn * turn.z, turn * turn.w);
            }
        }
        Self(sums.map(|sum| {
            let eigen =
                nalgebra::Matrix4::from_column_slice(&sum.to_cols_array()).symmetric_eigen();
            Quat::from_slice(eigen.eigenvectors.column(eigen.eigenvalues.imax()).as_slice())
                .normalize()
        }))
    }

    pub fn encode(&self, frame: &Frame) -> Posture {
        let mut posture = Posture::default();
        posture.0[0] = frame.pose[PELVIS];
        for (segment, turn) in turns_of(&frame.pose).into_iter().enumerate() {
            let offset = self.0[segment].inverse() * turn;
            let (axis, sine) = (offset.xyz() * offset.w.signum()).normalize_and_length();
            posture.0[1 + segment] = axis * 2.0 * sine.atan2(offset.w.abs());
        }
        (0..2).for_each(|side| *posture.toe(side) = frame.pose[TOE[side]]);
        posture.0[CONTACT] = frame.contact.extend(0.0);
        posture
    }

    pub fn decode(&self, posture: &Posture) -> Pose {
        let turn =
            |segment: usize| self.0[segment] * Quat::from_scaled_axis(posture.0[1 + segment]);
        pose_of(posture.0[0], &std::array::from_fn(turn))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_reference_lies_between_the_examples_whatever_their_signs() {
        let about = |angle: f32| Quat::from_axis_angle(Vec3::new(0.6, 0.0, 0.8), angle);
        let examples = [about(2.6), -about(3.0), about(3.4), -about(3.8)];
        let reference = Reference::of(examples.into_iter().map(|turn| [turn; SEGMENTS]));
        assert!(reference.0[0].angle_between(about(3.2)) < 2e-3);
    }

    #[test]
    fn every_generated_pose_comes_back_from_its_logarithms() {
        let takes = crate::motion::starter::takes();
        let poses = || takes.iter().flat_map(|take| take.1.iter().step_by(7));
        let reference = Reference::of(poses().map(turns_of));
        for pose in poses() {
            let back = reference
                .decode(&reference.encode(&Frame { pose: *pose, contact: glam::Vec2::ZERO }));
            assert!(
                back.iter().zip(pose).all(|(a, b)| a.distance(*b) < 3e-3),
                "{pose:?}\n{back:?}"
            );
        }
    }
}
