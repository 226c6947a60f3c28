//! Poses that are given by the positions of the pelvis, hands and feet, and the
//! interpolation between them.

use glam::{Quat, Vec3};

use crate::geometry::smoothstep;
use crate::motion::skeleton::*;

/// A pose from which inverse kinematics finds the elbows and knees. Pairs are left and then right.
///
/// A rotation is three angles in radians, about x, y and z. They tilt to the left, lean forwards
/// and turn to the right.
#[derive(Clone, Copy)]
pub(super) struct KeyPose {
    /// The position of the pelvis.
    pub(crate) pelvis: Vec3,
    /// The rotation of the hips.
    pub(crate) hips: Vec3,
    /// The rotation of the chest.
    pub(crate) chest: Vec3,
    /// The rotation of the head.
    pub(crate) head: Vec3,
    /// The position of each ankle.
    pub(crate) ankles: [Vec3; 2],
    /// The rotation of each foot, from lying flat and pointing ahead.
    pub(crate) feet: [Vec3; 2],
    pub(crate) arms: [ArmPose; 2],
}

/// The pose of either arm. Its vectors are in the chest's frame, with y pointing outwards.
#[derive(Clone, Copy)]
pub(super) struct ArmPose {
    /// The offset from the shoulder to the wrist.
    pub(crate) wrist: Vec3,
    /// The direction in which the elbow points.
    pub(crate) elbow: Vec3,
}

pub(super) const fn arm(wrist: Vec3, elbow: Vec3) -> ArmPose {
    ArmPose { wrist, elbow }
}

/// A short name for `Vec3::new`, which keeps tables of poses readable.
pub(super) const fn v(x: f32, y: f32, z: f32) -> Vec3 {
    Vec3::new(x, y, z)
}

/// The quaternion for three angles, as [`KeyPose`] describes them.
pub(super) fn rotation(angles: Vec3) -> Quat {
    Quat::from_rotation_z(angles.z)
        * Quat::from_rotation_y(angles.y)
        * Quat::from_rotation_x(angles.x)
}

/// The offset from the ankle to the toe of a foot with this rotation.
pub(super) fn toe_offset(angles: Vec3) -> Vec3 {
    rotation(angles + Vec3::Y * FLAT_FOOT_SLOPE) * Vec3::X * FOOT_LENGTH
}

pub(super) const HANGING: ArmPose = arm(v(0.05, 0.045, -0.55), v(-1.0, 0.3, 0.0));
pub(super) const IN_POCKET: ArmPose = arm(v(0.07, -0.02, -0.48), v(-0.8, 0.7, 0.0));
pub(super) const BEHIND: ArmPose = arm(v(-0.17, -0.15, -0.45), v(-0.5, 1.0, 0.0));
pub(super) const FOLDED: ArmPose = arm(v(0.17, -0.26, -0.21), v(0.5, 0.6, -0.6));
pub(super) const ON_HIP: ArmPose = arm(v(0.03, -0.01, -0.37), v(-0.35, 1.0, 0.0));
/// Holds a phone in front of the chest.
pub(super) const READING: ArmPose = arm(v(0.28, -0.13, -0.15), v(-0.2, 0.3, -1.0));
pub(super) const AT_EAR: ArmPose = arm(v(0.08, -0.07, 0.16), v(0.8, 0.4, -0.8));
/// Holds the strap of a shoulder bag.
pub(super) const ON_STRAP: ArmPose = arm(v(0.14, -0.04, -0.09), v(-0.1, 0.3, -1.0));

impl KeyPose {
    pub(crate) const STANDING: Self = Self {
        pelvis: v(0.0, 0.0, ANKLE_HEIGHT + LEG_LENGTH - 0.006),
        hips: Vec3::ZERO,
        chest: Vec3::ZERO,
        head: v(0.0, 0.1, 0.0),
        ankles: [v(-0.04, -0.11, ANKLE_HEIGHT), v(-0.05, 0.11, ANKLE_HEIGHT)],
        feet: [v(0.0, 0.0, -0.2), v(0.0, 0.0, 0.2)],
        arms: [HANGING; 2],
    };

    pub(crate) fn with_arm(mut self, side: usize, arm: ArmPose) -> Self {
        self.arms[side] = arm;
        self
    }

    pub(crate) fn with_both_arms(self, arm: ArmPose) -> Self {
        self.with_arm(0, arm).with_arm(1, arm)
    }

    pub(crate) fn with_foot(mut self, side: usize, ankle: Vec3, angles: Vec3) -> Self {
        self.ankles[side] = ankle;
        self.feet[side] = angles;
        self
    }

    /// Turns a foot about its toe, which stays where it is.
    pub(crate) fn pivoted(self, side: usize, angles: Vec3) -> Self {
        self.with_foot(
            side,
            self.ankles[side] + toe_offset(self.feet[side]) - toe_offset(angles),
            angles,
        )
    }

    /// The position of every joint.
    pub(crate) fn pose(&self) -> Pose {
        let (hips, chest) = (rotation(self.hips), rotation(self.chest));
        let mut pose = [self.pelvis; JOINTS];
        pose[NECK] = self.pelvis + chest * Vec3::Z * SPINE_LENGTH;
        pose[HEAD] = pose[NECK] + rotation(self.head) * Vec3::Z * HEAD_LENGTH;
        for side in 0..2 {
            let on_chest = |vector: Vec3| chest * mirrored(vector, side);
            let shoulder = pose[NECK] + on_chest(SHOULDER_OFFSET);
            let hip = self.pelvis + hips * mirrored(HIP_OFFSET, side);
            let (elbow, wrist) = solve_two_bones(
                shoulder,
                shoulder + on_chest(self.arms[side].wrist),
                UPPER_ARM_LENGTH,
                FOREARM_LENGTH,
                on_chest(self.arms[side].elbow),
            );
            // A knee bends the way that its foot points, and forwards of the line of the leg.
            let across = Quat::from_rotation_z(self.feet[side].z.midpoint(self.hips.z)) * Vec3::Y;
            let (knee, ankle) = solve_two_bones(
                hip,
                self.ankles[side],
                THIGH_LENGTH,
                SHIN_LENGTH,
                across.cross(hip - self.ankles[side]),
            );
            let toe = ankle + toe_offset(self.feet[side]);
            pose[SHOULDER[side]..][..7]
                .copy_from_slice(&[shoulder, elbow, wrist, hip, knee, ankle, toe]);
        }
        pose
    }

    /// Interpolates key poses, each of which comes with its time in seconds, in order.
    ///
    /// The parts of a real body do not all start moving at once. Here the hips and legs lead, and
    /// the chest, head and arms follow by various multiples of `lag` seconds.
    pub(crate) fn interpolate(keys: &[(f32, Self)], seconds: f32, lag: f32) -> Self {
        let at = |lags: f32, part: &dyn Fn(&Self) -> Vec3| {
            let time = seconds - lags * lag;
            let next =
                keys.partition_point(|&(key_time, _)| key_time < time).clamp(1, keys.len() - 1);
            let (from_time, from) = &keys[next - 1];
            let (to_time, to) = &keys[next];
            part(from).lerp(part(to), smoothstep(*from_time, *to_time, time))
        };
        // The right arm lags a little more than the left.
        let arm_at = |side: usize| {
            let lags = 1.0 + 0.3 * side as f32;
            ArmPose {
                wrist: at(lags, &|key_pose| key_pose.arms[side].wrist),
                elbow: at(0.7 * lags, &|key_pose| key_pose.arms[side].elbow),
            }
        };
        Self {
            pelvis: at(0.0, &|key_pose| key_pose.pelvis),
            hips: at(0.0, &|key_pose| key_pose.hips),
            chest: at(0.5, &|key_pose| key_pose.chest),
            head: at(0.8, &|key_pose| key_pose.head),
            ankles: [0, 1].map(|side| at(0.0, &|key_pose| key_pose.ankles[side])),
            feet: [0, 1].map(|side| at(0.0, &|key_pose| key_pose.feet[side])),
            arms: [0, 1].map(arm_at),
        }
    }
}

/// An arm that is swung forwards from hanging by `swing`, bent at the elbow by `bend`, and held
/// away from the body by about `out`. All three are in radians.
pub(super) fn swinging_arm(swing: f32, bend: f32, out: f32) -> ArmPose {
    let ahead = |angle: f32| v(angle.sin(), 0.0, -angle.cos());
    let elbow = (ahead(swing) + Vec3::Y * out).normalize() * UPPER_ARM_LENGTH;
    // A bent arm comes in across the body as it comes forwards.
    let inwards = 0.28 * bend.sin().max(0.0) * (1.0 + swing) - 0.5 * out;
    let wrist = elbow + (ahead(swing + bend) - Vec3::Y * inwards).normalize() * FOREARM_LENGTH;
    ArmPose { wrist, elbow: elbow - wrist / 2.0 }
}
