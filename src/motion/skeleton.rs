//! The figure's joints. A pose is in metres for a person 1.75 m tall: x ahead, y to the right, z up.

use glam::{Quat, Vec3};

/// Pelvis, neck and head; then for the left side and the right: shoulder, elbow, wrist, hip,
/// knee, ankle and toe. `shaders/figure.wgsl` counts on this order.
pub const JOINTS: usize = 17;

pub type Pose = [Vec3; JOINTS];

const THIGH: f32 = 0.43;
const SHIN: f32 = 0.42;
const FOOT: f32 = 0.17;
const UPPER_ARM: f32 = 0.28;
const FOREARM: f32 = 0.28;
const SPINE: f32 = 0.5;
pub const LEG: f32 = THIGH + SHIN;
/// The height of the ankle of a foot that is flat on the ground.
pub const ANKLE: f32 = 0.06;

/// Where the ends of a body are. The knees and elbows follow from it.
pub struct Stance {
    pub pelvis: Vec3,
    /// Radians forwards from upright.
    pub lean: f32,
    pub nod: f32,
    /// Radians by which the shoulders turn one way and the hips the other.
    pub twist: f32,
    /// Left, then right.
    pub ankles: [Vec3; 2],
    /// Radians by which each toe points down.
    pub points: [f32; 2],
    pub wrists: [Wrist; 2],
}

#[derive(Clone, Copy)]
pub enum Wrist {
    At(Vec3),
    /// The upper arm is `swing` radians ahead of hanging, with the elbow bent by `bend`.
    Swinging {
        swing: f32,
        bend: f32,
    },
}

impl Stance {
    pub fn pose(&self) -> Pose {
        let tilted = |angle: f32| Quat::from_rotation_y(angle) * Vec3::Z;
        let neck = self.pelvis + tilted(self.lean) * SPINE;
        let mut pose = [self.pelvis; JOINTS];
        pose[1] = neck;
        pose[2] = neck + tilted(self.nod) * 0.2;
        for (side, sign) in [-1.0, 1.0].into_iter().enumerate() {
            let across =
                |twist: f32| Quat::from_axis_angle(tilted(self.lean), twist) * Vec3::Y * sign;
            let shoulder = neck - tilted(self.lean) * 0.06 + across(self.twist) * 0.19;
            let hip = self.pelvis + across(-0.6 * self.twist) * 0.09;
            let (elbow, wrist) = match self.wrists[side] {
                Wrist::At(wrist) => {
                    reach(shoulder, wrist, UPPER_ARM, FOREARM, Vec3::new(-1.0, 0.8 * sign, -0.1))
                }
                Wrist::Swinging { swing, bend } => {
                    let elbow = shoulder - tilted(-swing) * UPPER_ARM + Vec3::Y * sign * 0.04;
                    (elbow, elbow - tilted(-swing - bend) * FOREARM - Vec3::Y * sign * 0.04 * bend)
                }
            };
            let (knee, ankle) = reach(
                hip,
                self.ankles[side],
                THIGH,
                SHIN,
                Quat::from_rotation_y(self.lean) * Vec3::X,
            );
            let toe = ankle
                + Quat::from_rotation_y(self.points[side]) * Vec3::new(FOOT, 0.02 * sign, -0.02);
            pose[3 + 7 * side..][..7]
                .copy_from_slice(&[shoulder, elbow, wrist, hip, knee, ankle, toe]);
        }
        pose
    }
}

/// Two bones from `root` as near to `target` as they get, bending towards `pole`.
fn reach(root: Vec3, target: Vec3, upper: f32, lower: f32, pole: Vec3) -> (Vec3, Vec3) {
    let (direction, distance) = (target - root).normalize_and_length();
    let distance = distance.clamp(0.05, upper + lower - 1e-3);
    let along = (distance * distance + upper * upper - lower * lower) / (2.0 * distance);
    let out = pole.reject_from_normalized(direction).normalize_or_zero()
        * (upper * upper - along * along).max(0.0).sqrt();
    (root + direction * along + out, root + direction * distance)
}
