//! A pose given by where the ends of the body are, and the way from one such pose to the next.

use glam::{Quat, Vec3};

use crate::geometry::smoothstep;
use crate::motion::skeleton::*;

/// Pairs are left, then right. Angles are radians.
#[derive(Clone, Copy)]
pub struct Stance {
    pub pelvis: Vec3,
    /// About x, y and z: tilting to the left, leaning forwards, and turning to the right.
    pub hips: Vec3,
    pub chest: Vec3,
    pub head: Vec3,
    pub ankles: [Vec3; 2],
    /// The same three angles from a flat foot that points ahead.
    pub feet: [Vec3; 2],
    /// From each shoulder, in the chest's frame, with y outwards.
    pub wrists: [Vec3; 2],
    /// The way that each elbow points, in the same frame.
    pub elbows: [Vec3; 2],
}

pub const fn v(x: f32, y: f32, z: f32) -> Vec3 {
    Vec3::new(x, y, z)
}

pub fn turn(angles: Vec3) -> Quat {
    Quat::from_rotation_z(angles.z)
        * Quat::from_rotation_y(angles.y)
        * Quat::from_rotation_x(angles.x)
}

/// From the ankle to the toe.
pub fn foot(angles: Vec3) -> Vec3 {
    turn(angles + Vec3::Y * FLAT) * Vec3::X * FOOT
}

/// What an arm is doing: its wrist and its elbow.
pub type Hold = (Vec3, Vec3);
pub const HANGING: Hold = (v(0.05, 0.045, -0.55), v(-1.0, 0.3, 0.0));
pub const IN_POCKET: Hold = (v(0.07, -0.02, -0.48), v(-0.8, 0.7, 0.0));
pub const BEHIND: Hold = (v(-0.17, -0.15, -0.45), v(-0.5, 1.0, 0.0));
pub const FOLDED: Hold = (v(0.17, -0.26, -0.21), v(0.5, 0.6, -0.6));
pub const ON_HIP: Hold = (v(0.03, -0.01, -0.37), v(-0.35, 1.0, 0.0));
pub const READING: Hold = (v(0.28, -0.13, -0.15), v(-0.2, 0.3, -1.0));
pub const AT_EAR: Hold = (v(0.08, -0.07, 0.16), v(0.8, 0.4, -0.8));
pub const ON_STRAP: Hold = (v(0.14, -0.04, -0.09), v(-0.1, 0.3, -1.0));

impl Stance {
    pub const STANDING: Self = Self {
        pelvis: v(0.0, 0.0, ANKLE_HEIGHT + LEG - 0.006),
        hips: Vec3::ZERO,
        chest: Vec3::ZERO,
        head: v(0.0, 0.1, 0.0),
        ankles: [v(-0.04, -0.11, ANKLE_HEIGHT), v(-0.05, 0.11, ANKLE_HEIGHT)],
        feet: [v(0.0, 0.0, -0.2), v(0.0, 0.0, 0.2)],
        wrists: [HANGING.0; 2],
        elbows: [HANGING.1; 2],
    };

    pub fn holding(mut self, side: usize, hold: Hold) -> Self {
        (self.wrists[side], self.elbows[side]) = hold;
        self
    }

    pub fn with_both(self, hold: Hold) -> Self {
        self.holding(0, hold).holding(1, hold)
    }

    pub fn with_foot(mut self, side: usize, ankle: Vec3, angles: Vec3) -> Self {
        (self.ankles[side], self.feet[side]) = (ankle, angles);
        self
    }

    /// Turns a foot about its toe, which stays where it is.
    pub fn pivoted(self, side: usize, angles: Vec3) -> Self {
        self.with_foot(side, self.ankles[side] + foot(self.feet[side]) - foot(angles), angles)
    }

    pub fn pose(&self) -> Pose {
        let (hips, chest) = (turn(self.hips), turn(self.chest));
        let mut pose = [self.pelvis; JOINTS];
        pose[NECK] = self.pelvis + chest * Vec3::Z * SPINE;
        pose[HEAD] = pose[NECK] + turn(self.head) * Vec3::Z * SKULL;
        for side in 0..2 {
            let own = |vector: Vec3| chest * mirrored(vector, side);
            let shoulder = pose[NECK] + own(SHOULDER_OFFSET);
            let hip = self.pelvis + hips * mirrored(HIP_OFFSET, side);
            let (elbow, wrist) = reach(
                shoulder,
                shoulder + own(self.wrists[side]),
                (UPPER_ARM, FOREARM),
                own(self.elbows[side]),
            );
            // A knee bends the way that its foot points, and forwards of the line of the leg.
            let across = Quat::from_rotation_z(self.feet[side].z.midpoint(self.hips.z)) * Vec3::Y;
            let (knee, ankle) =
                reach(hip, self.ankles[side], (THIGH, SHIN), across.cross(hip - self.ankles[side]));
            let toe = ankle + foot(self.feet[side]);
            pose[SHOULDER[side]..][..7]
                .copy_from_slice(&[shoulder, elbow, wrist, hip, knee, ankle, toe]);
        }
        pose
    }

    /// Passes through `keys`, which are in order of their seconds. The hips lead and the arms and
    /// head follow, by `lag` seconds, since no two parts of a person start at once.
    pub fn along(keys: &[(f32, Self)], seconds: f32, lag: f32) -> Self {
        let at = |late: f32, part: &dyn Fn(&Self) -> Vec3| {
            let time = seconds - late * lag;
            let next = keys.partition_point(|key| key.0 < time).clamp(1, keys.len() - 1);
            let (from, to) = (&keys[next - 1], &keys[next]);
            part(&from.1).lerp(part(&to.1), smoothstep(from.0, to.0, time))
        };
        let pair = |late: f32, part: &dyn Fn(&Self) -> [Vec3; 2]| {
            [0, 1].map(|side| at(late * (1.0 + 0.3 * side as f32), &|stance| part(stance)[side]))
        };
        Self {
            pelvis: at(0.0, &|stance| stance.pelvis),
            hips: at(0.0, &|stance| stance.hips),
            chest: at(0.5, &|stance| stance.chest),
            head: at(0.8, &|stance| stance.head),
            ankles: pair(0.0, &|stance| stance.ankles),
            feet: pair(0.0, &|stance| stance.feet),
            wrists: pair(1.0, &|stance| stance.wrists),
            elbows: pair(0.7, &|stance| stance.elbows),
        }
    }
}

/// An arm whose upper part is `swing` ahead of hanging, with the elbow bent by `bend`.
pub fn swinging(swing: f32, bend: f32, out: f32) -> Hold {
    let ahead = |angle: f32| v(angle.sin(), 0.0, -angle.cos());
    let elbow = (ahead(swing) + Vec3::Y * out).normalize() * UPPER_ARM;
    // A bent arm comes in across the body as it comes forwards.
    let inwards = 0.28 * bend.sin().max(0.0) * (1.0 + swing) - 0.5 * out;
    let wrist = elbow + (ahead(swing + bend) - Vec3::Y * inwards).normalize() * FOREARM;
    (wrist, elbow - wrist / 2.0)
}
