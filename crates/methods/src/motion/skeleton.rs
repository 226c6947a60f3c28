//! The skeleton that every person shares, and geometry on its poses.
//!
//! Lengths are in metres, for a person 1.75 m tall. The axes are x ahead, y to the right and z up.
//! A `side` is 0 for the left and 1 for the right, and indexes the joints that come in pairs.

use glam::{Vec2, Vec3, Vec3Swizzles};

/// The pelvis, neck and head, and then seven joints on each side. `shaders/body.wgsl` relies on
/// their order.
pub const JOINTS: usize = 17;
pub const PELVIS: usize = 0;
pub const NECK: usize = 1;
pub const HEAD: usize = 2;
pub const SHOULDER: [usize; 2] = [3, 10];
pub const ELBOW: [usize; 2] = [4, 11];
pub const WRIST: [usize; 2] = [5, 12];
pub const HIP: [usize; 2] = [6, 13];
pub const KNEE: [usize; 2] = [7, 14];
pub const ANKLE: [usize; 2] = [8, 15];
pub const TOE: [usize; 2] = [9, 16];
/// The sign of y on each side.
pub(crate) const SIDE_SIGNS: [f32; 2] = [-1.0, 1.0];

/// The position of every joint.
pub type Pose = [Vec3; JOINTS];

pub const THIGH_LENGTH: f32 = 0.43;
pub const SHIN_LENGTH: f32 = 0.42;
/// From the hip to the ankle, when the leg is straight.
pub(crate) const LEG_LENGTH: f32 = THIGH_LENGTH + SHIN_LENGTH;
/// From the ankle to the toe.
pub const FOOT_LENGTH: f32 = 0.16;
pub const UPPER_ARM_LENGTH: f32 = 0.29;
pub const FOREARM_LENGTH: f32 = 0.28;
/// From the pelvis to the neck.
pub const SPINE_LENGTH: f32 = 0.5;
/// From the neck to the head joint.
pub const HEAD_LENGTH: f32 = 0.2;
/// From the pelvis to the right hip.
pub const HIP_OFFSET: Vec3 = Vec3::new(0.0, 0.09, 0.0);
/// From the neck to the right shoulder.
pub const SHOULDER_OFFSET: Vec3 = Vec3::new(0.0, 0.19, -0.06);
/// The height of the ankle when the foot is flat on the ground.
pub(crate) const ANKLE_HEIGHT: f32 = 0.06;
/// The height of the toe when the foot is flat on the ground.
pub const TOE_HEIGHT: f32 = 0.04;
/// Where the wrist is in a handshake between equals: how far ahead, and how high.
pub const CLASP: Vec2 = Vec2::new(0.44, 1.1);
/// The radians by which a flat foot slopes down from its ankle to its toe.
pub(crate) const FLAT_FOOT_SLOPE: f32 = 0.125;

/// Converts an offset on the right side of the body into the same offset on `side`.
pub fn mirrored(offset: Vec3, side: usize) -> Vec3 {
    offset * Vec3::new(1.0, SIDE_SIGNS[side], 1.0)
}

/// The height of the lowest part of one foot.
pub(crate) fn sole_height(pose: &Pose, side: usize) -> f32 {
    (pose[ANKLE[side]].z - ANKLE_HEIGHT).min(pose[TOE[side]].z - TOE_HEIGHT)
}

/// The height of the lowest part of either foot.
pub(crate) fn lowest_sole(pose: &Pose) -> f32 {
    sole_height(pose, 0).min(sole_height(pose, 1))
}

/// The unit direction on the ground that the hips and shoulders face.
pub(crate) fn facing(pose: &Pose) -> Vec2 {
    let across = pose[HIP[1]] - pose[HIP[0]] + 0.4 * (pose[SHOULDER[1]] - pose[SHOULDER[0]]);
    -across.xy().perp().normalize_or(Vec2::NEG_X)
}

/// Rotates a point about the vertical axis, by the angle of the unit vector `by`.
pub fn turned(point: Vec3, by: Vec2) -> Vec3 {
    by.rotate(point.xy()).extend(point.z)
}

/// Interpolates each joint's position.
pub(super) fn lerp_pose(from: &Pose, to: &Pose, share: f32) -> Pose {
    std::array::from_fn(|joint| from[joint].lerp(to[joint], share))
}

/// Inverse kinematics for two bones, of lengths `upper` and `lower`. They reach from `root` as near
/// to `target` as they can, and bend towards `pole`. Returns the middle joint and the end.
pub(super) fn solve_two_bones(
    root: Vec3,
    target: Vec3,
    upper: f32,
    lower: f32,
    pole: Vec3,
) -> (Vec3, Vec3) {
    let (direction, distance) = (target - root).normalize_and_length();
    let distance = distance.clamp((upper - lower).abs() + 0.04, upper + lower - 1e-4);
    let along = (distance * distance + upper * upper - lower * lower) / (2.0 * distance);
    let out = pole.reject_from_normalized(direction).normalize_or_zero()
        * (upper * upper - along * along).max(0.0).sqrt();
    (root + direction * along + out, root + direction * distance)
}
