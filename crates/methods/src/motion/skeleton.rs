//! The figure's joints. A pose is in metres for a person 1.75 m tall: x ahead, y to the right, z up.

use glam::{Vec2, Vec3, Vec3Swizzles};

/// Pelvis, neck and head, then seven for each side. `shaders/body.wgsl` counts on this order.
pub const JOINTS: usize = 17;
pub const PELVIS: usize = 0;
pub const NECK: usize = 1;
pub const HEAD: usize = 2;
/// Each has the left one, then the right.
pub const SHOULDER: [usize; 2] = [3, 10];
pub const ELBOW: [usize; 2] = [4, 11];
pub const WRIST: [usize; 2] = [5, 12];
pub const HIP: [usize; 2] = [6, 13];
pub const KNEE: [usize; 2] = [7, 14];
pub const ANKLE: [usize; 2] = [8, 15];
pub const TOE: [usize; 2] = [9, 16];
/// The sign of y on each side.
pub const SIDES: [f32; 2] = [-1.0, 1.0];

pub type Pose = [Vec3; JOINTS];

pub const THIGH: f32 = 0.43;
pub const SHIN: f32 = 0.42;
pub const LEG: f32 = THIGH + SHIN;
pub const FOOT: f32 = 0.16;
pub const UPPER_ARM: f32 = 0.29;
pub const FOREARM: f32 = 0.28;
pub const SPINE: f32 = 0.5;
pub const SKULL: f32 = 0.2;
/// The right hip from the pelvis, and the right shoulder from the neck.
pub const HIP_OFFSET: Vec3 = Vec3::new(0.0, 0.09, 0.0);
pub const SHOULDER_OFFSET: Vec3 = Vec3::new(0.0, 0.19, -0.06);
/// The heights of the ankle and the toe of a foot that is flat on the ground, and the radians by
/// which the one then slopes to the other.
pub const ANKLE_HEIGHT: f32 = 0.06;
pub const TOE_HEIGHT: f32 = 0.04;
pub const FLAT: f32 = 0.125;

pub fn mirrored(offset: Vec3, side: usize) -> Vec3 {
    offset * Vec3::new(1.0, SIDES[side], 1.0)
}

/// The height of the lowest part of a foot.
pub fn sole(pose: &Pose, side: usize) -> f32 {
    (pose[ANKLE[side]].z - ANKLE_HEIGHT).min(pose[TOE[side]].z - TOE_HEIGHT)
}

pub fn lowest_sole(pose: &Pose) -> f32 {
    sole(pose, 0).min(sole(pose, 1))
}

/// The unit direction on the ground that the hips and shoulders face.
pub fn facing(pose: &Pose) -> Vec2 {
    let across = pose[HIP[1]] - pose[HIP[0]] + 0.4 * (pose[SHOULDER[1]] - pose[SHOULDER[0]]);
    -across.xy().perp().normalize_or(Vec2::NEG_X)
}

/// Turned about the vertical by a unit vector.
pub fn turned(point: Vec3, by: Vec2) -> Vec3 {
    by.rotate(point.xy()).extend(point.z)
}

pub fn between(from: &Pose, to: &Pose, share: f32) -> Pose {
    std::array::from_fn(|joint| from[joint].lerp(to[joint], share))
}

/// Two bones from `root` as near to `target` as they get, bending towards `pole`.
/// Returns the joint between them, and their end.
pub fn reach(root: Vec3, target: Vec3, (upper, lower): (f32, f32), pole: Vec3) -> (Vec3, Vec3) {
    let (direction, distance) = (target - root).normalize_and_length();
    let distance = distance.clamp((upper - lower).abs() + 0.04, upper + lower - 1e-4);
    let along = (distance * distance + upper * upper - lower * lower) / (2.0 * distance);
    let out = pole.reject_from_normalized(direction).normalize_or_zero()
        * (upper * upper - along * along).max(0.0).sqrt();
    (root + direction * along + out, root + direction * distance)
}
