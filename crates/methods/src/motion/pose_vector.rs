//! Represents poses as vectors, so that they can be blended by a weighted sum. Each bone's rotation
//! is stored as its logarithm about a reference quaternion (the event-driven paper, section 4.2.3).

use bytemuck::{cast_slice, cast_slice_mut};
use glam::{Mat3, Mat4, Quat, Vec3, Vec4};

use super::clip::{Clip, ClipFrame};
use super::skeleton::*;

/// The pelvis, chest and head, and then on each side the upper arm, forearm, thigh, shin and foot.
const BONES: usize = 13;

/// Each bone's rotation in its parent's frame.
type BoneRotations = [Quat; BONES];

// The layout of a pose vector.
const ROOT: usize = 0;
const FIRST_ROTATION: usize = 1;
const FIRST_TOE: usize = FIRST_ROTATION + BONES;
const CONTACTS: usize = FIRST_TOE + 2;

// The direction of each limb's bones when they are not rotated. The shortest rotation to the
// opposite direction is undefined, so each is chosen opposite a direction that the bone cannot
// take.
const ARM_REST: Vec3 = Vec3::new(0.64, 0.48, -0.6);
const LEG_REST: Vec3 = Vec3::new(0.6, 0.0, -0.8);
const FOOT_REST: Vec3 = Vec3::new(0.8, 0.0, 0.6);

/// Converts joint positions into rotations. Limbs are drawn as capsules, which show no twist, so
/// they are given none.
pub(super) fn bone_rotations(pose: &Pose) -> BoneRotations {
    let direction = |from: usize, to: usize| (pose[to] - pose[from]).normalize_or(Vec3::Z);
    let frame = |y: Vec3, z: Vec3| Quat::from_mat3(&Mat3::from_cols(y.cross(z), y, z)).normalize();
    let perpendicular = |keep: Vec3, other: Vec3| {
        other.reject_from_normalized(keep).normalize_or(keep.any_orthonormal_vector())
    };
    let (spine, hips) = (direction(PELVIS, NECK), direction(HIP[0], HIP[1]));
    let pelvis = frame(hips, perpendicular(hips, spine));
    let chest = frame(perpendicular(spine, direction(SHOULDER[0], SHOULDER[1])), spine);
    let swing = |parent: Quat, rest: Vec3, to: Vec3| {
        Quat::from_rotation_arc(rest, (parent.inverse() * to).normalize())
    };

    let mut rotations = [pelvis; BONES];
    rotations[1] = pelvis.inverse() * chest;
    rotations[2] = swing(chest, Vec3::Z, direction(NECK, HEAD));
    for side in 0..2 {
        let arm = mirrored(ARM_REST, side);
        let upper = swing(chest, arm, direction(SHOULDER[side], ELBOW[side]));
        let forearm = swing(chest * upper, arm, direction(ELBOW[side], WRIST[side]));
        let thigh = swing(pelvis, LEG_REST, direction(HIP[side], KNEE[side]));
        let shin = swing(pelvis * thigh, LEG_REST, direction(KNEE[side], ANKLE[side]));
        let foot = swing(pelvis * thigh * shin, FOOT_REST, direction(ANKLE[side], TOE[side]));
        rotations[3 + 5 * side..][..5].copy_from_slice(&[upper, forearm, thigh, shin, foot]);
    }
    rotations
}

/// Converts rotations back into joint positions, with the pelvis at `root`.
fn forward_kinematics(root: Vec3, rotations: &BoneRotations) -> Pose {
    let (pelvis, chest) = (rotations[0], rotations[0] * rotations[1]);
    let mut pose = [root; JOINTS];
    pose[NECK] = root + chest * Vec3::Z * SPINE_LENGTH;
    pose[HEAD] = pose[NECK] + chest * rotations[2] * Vec3::Z * HEAD_LENGTH;
    for side in 0..2 {
        let own = &rotations[3 + 5 * side..];
        let upper = chest * own[0];
        let thigh = pelvis * own[2];
        let arm = mirrored(ARM_REST, side);
        pose[SHOULDER[side]] = pose[NECK] + chest * mirrored(SHOULDER_OFFSET, side);
        pose[ELBOW[side]] = pose[SHOULDER[side]] + upper * arm * UPPER_ARM_LENGTH;
        pose[WRIST[side]] = pose[ELBOW[side]] + upper * own[1] * arm * FOREARM_LENGTH;
        pose[HIP[side]] = root + pelvis * mirrored(HIP_OFFSET, side);
        pose[KNEE[side]] = pose[HIP[side]] + thigh * LEG_REST * THIGH_LENGTH;
        pose[ANKLE[side]] = pose[KNEE[side]] + thigh * own[3] * LEG_REST * SHIN_LENGTH;
        pose[TOE[side]] = pose[ANKLE[side]] + thigh * own[3] * own[4] * FOOT_REST * FOOT_LENGTH;
    }
    pose
}

/// A pose in a form that can be scaled and added. It holds the position of the pelvis, the
/// logarithm of each bone's rotation, the position of each toe, and the contacts of the feet.
#[derive(Clone, Copy, Default)]
pub(super) struct PoseVector {
    values: [Vec3; CONTACTS + 1],
}

impl PoseVector {
    /// Adds `weight` times another pose.
    pub(crate) fn add(&mut self, other: &Self, weight: f32) {
        for (sum, value) in self.values.iter_mut().zip(&other.values) {
            *sum += value * weight;
        }
    }

    /// Adds `weight` times a clip's pose at a phase from 0 to 1. The last frame is at phase 1.
    pub(crate) fn add_sample(&mut self, frames: &[Self], phase: f32, weight: f32) {
        let position = phase * (frames.len() - 1) as f32;
        let before = (position as usize).min(frames.len() - 2);
        let share = position - before as f32;
        let weights = [weight * (1.0 - share), weight * share];
        // Treating the vectors as flat slices of numbers lets the compiler vectorise the sum.
        let [from, to] =
            [before, before + 1].map(|index| cast_slice::<_, f32>(&frames[index].values));
        for ((sum, from), to) in
            cast_slice_mut::<_, f32>(&mut self.values).iter_mut().zip(from).zip(to)
        {
            *sum += from * weights[0] + to * weights[1];
        }
    }

    /// Where one toe should be. It is blended separately from the rotations.
    pub(crate) fn toe_mut(&mut self, side: usize) -> &mut Vec3 {
        &mut self.values[FIRST_TOE + side]
    }

    /// The position of the pelvis.
    pub(crate) fn root_mut(&mut self) -> &mut Vec3 {
        &mut self.values[ROOT]
    }

    /// One foot's [`ClipFrame::contact`].
    pub(crate) fn contact_mut(&mut self, side: usize) -> &mut f32 {
        &mut self.values[CONTACTS][side]
    }

    /// The sum of the squared differences between the two poses' rotations.
    pub(crate) fn distance_squared(&self, other: &Self) -> f32 {
        (FIRST_ROTATION..FIRST_TOE)
            .map(|index| self.values[index].distance_squared(other.values[index]))
            .sum()
    }
}

/// For each bone, the mean rotation of some example poses. Logarithms are taken about it.
pub(super) struct ReferenceRotations {
    rotations: BoneRotations,
}

impl ReferenceRotations {
    /// Each mean is the leading eigenvector of the sum of q qᵀ, so the sign of each q does not
    /// matter.
    pub(crate) fn of(examples: impl Iterator<Item = BoneRotations>) -> Self {
        let mut sums = [Mat4::ZERO; BONES];
        for rotations in examples {
            for (sum, q) in sums.iter_mut().zip(rotations.map(Vec4::from)) {
                *sum += Mat4::from_cols(q * q.x, q * q.y, q * q.z, q * q.w);
            }
        }
        let rotations = sums.map(|sum| {
            let eigen =
                nalgebra::Matrix4::from_column_slice(&sum.to_cols_array()).symmetric_eigen();
            Quat::from_slice(eigen.eigenvectors.column(eigen.eigenvalues.imax()).as_slice())
                .normalize()
        });
        Self { rotations }
    }

    pub(crate) fn encode_clip(&self, clip: &Clip) -> Vec<PoseVector> {
        clip.frames.iter().map(|frame| self.encode(frame)).collect()
    }

    fn encode(&self, frame: &ClipFrame) -> PoseVector {
        let mut vector = PoseVector::default();
        vector.values[ROOT] = frame.pose[PELVIS];
        for (bone, rotation) in bone_rotations(&frame.pose).into_iter().enumerate() {
            let offset = self.rotations[bone].inverse() * rotation;
            let (axis, sine) = (offset.xyz() * offset.w.signum()).normalize_and_length();
            vector.values[FIRST_ROTATION + bone] = axis * 2.0 * sine.atan2(offset.w.abs());
        }
        for (side, toe) in TOE.into_iter().enumerate() {
            *vector.toe_mut(side) = frame.pose[toe];
        }
        vector.values[CONTACTS] = frame.contact.extend(0.0);
        vector
    }

    /// The pose that the vector's root and rotations describe. Its toes and contacts are ignored.
    pub(crate) fn decode(&self, vector: &PoseVector) -> Pose {
        let rotation = |bone: usize| {
            self.rotations[bone] * Quat::from_scaled_axis(vector.values[FIRST_ROTATION + bone])
        };
        forward_kinematics(vector.values[ROOT], &std::array::from_fn(rotation))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_reference_lies_between_the_examples_whatever_their_signs() {
        let about = |angle: f32| Quat::from_axis_angle(Vec3::new(0.6, 0.0, 0.8), angle);
        let examples = [about(2.6), -about(3.0), about(3.4), -about(3.8)];
        let reference =
            ReferenceRotations::of(examples.into_iter().map(|rotation| [rotation; BONES]));
        assert!(reference.rotations[0].angle_between(about(3.2)) < 2e-3);
    }

    #[test]
    fn every_generated_pose_comes_back_from_its_logarithms() {
        let takes = crate::motion::starter::takes();
        let poses = || takes.iter().flat_map(|take| take.poses.iter().step_by(7));
        let reference = ReferenceRotations::of(poses().map(bone_rotations));
        for pose in poses() {
            let back = reference
                .decode(&reference.encode(&ClipFrame { pose: *pose, contact: glam::Vec2::ZERO }));
            assert!(
                back.iter().zip(pose).all(|(a, b)| a.distance(*b) < 3e-3),
                "{pose:?}\n{back:?}"
            );
        }
    }
}
