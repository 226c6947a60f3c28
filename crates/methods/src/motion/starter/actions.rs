//! Generated takes of crawling, ducking, swimming, jumping and climbing, at the speeds given in
//! Henry 2016, table 5.1.

use std::f32::consts::{PI, TAU};

use glam::Vec3;

use super::gaits::WALK;
use super::key_pose::{KeyPose, arm, rotation, swinging_arm, v};
use super::sampling::{GeneratedTake, sample_poses};
use super::stride::GaitParameters;
use crate::geometry::smoothstep;
use crate::motion::bank::WALKING_SPEED;
use crate::motion::kind::Action;
use crate::motion::skeleton::*;

/// The metres covered in one cycle of crawling.
const CRAWL_STRIDE: f32 = 0.8;

pub(super) fn takes() -> Vec<GeneratedTake> {
    // Moves a motion along x, at a share of the walking speed.
    let travelling = |pace: f32, seconds: f32, pose: &dyn Fn(f32) -> Pose| {
        sample_poses(seconds, |time| {
            pose(time).map(|joint| joint + Vec3::X * pace * WALKING_SPEED * time)
        })
    };
    // The phase of a motion that plays once, with 0.35 s of standing before it and after it.
    let one_shot_phase = |seconds: f32, time: f32| ((time - 0.35) / seconds).clamp(0.0, 1.0);
    let climb = |action: Action, time: f32| {
        let (phase, rise) = (one_shot_phase(0.7, time), action.elevation());
        let key_pose = climbing(if rise > 0.0 { phase } else { 1.0 - phase });
        key_pose.pose().map(|joint| joint + Vec3::Z * rise * smoothstep(0.0, 1.0, phase))
    };
    let duck = GaitParameters {
        speed: 0.3 * WALKING_SPEED,
        step_scale: 1.0,
        crouch: 0.85,
        heel_lift: 0.6,
        lean: 1.12,
        nod: 0.7,
        half_width: 0.11,
        arm_swing: [0.15; 2],
        elbow_bend: 1.1,
        ..WALK
    };
    let takes = [
        (
            "crawl",
            travelling(0.33, 6.0, &|time| {
                crawling(time * 0.33 * WALKING_SPEED / CRAWL_STRIDE).pose()
            }),
        ),
        ("duck", duck.generate_take()),
        ("swim", travelling(0.46, 6.0, &|time| swimming(time / 2.4).pose())),
        ("jump", travelling(1.24, 1.3, &|time| jumping(one_shot_phase(0.6, time)).pose())),
        ("climb-up", travelling(0.5, 1.4, &|time| climb(Action::ClimbUp, time))),
        ("climb-down", travelling(0.48, 1.4, &|time| climb(Action::ClimbDown, time))),
    ];
    takes.map(|(name, poses)| GeneratedTake { name: name.to_owned(), poses }).into()
}

/// Puts one wrist at a position in the person's own frame, with the elbow pointing along `elbow`.
fn reaching(key_pose: KeyPose, side: usize, position: Vec3, elbow: Vec3) -> KeyPose {
    let from_shoulder =
        rotation(key_pose.chest).inverse() * (position - key_pose.pose()[SHOULDER[side]]);
    key_pose.with_arm(side, arm(mirrored(from_shoulder, side), elbow))
}

fn crawling(phase: f32) -> KeyPose {
    /// The share of a cycle for which a hand or a knee is on the ground.
    const DUTY_FACTOR: f32 = 0.6;
    let limb = |ahead: f32, out: f32, phase: f32| {
        let phase = phase.fract();
        let swung = ((phase - DUTY_FACTOR) / (1.0 - DUTY_FACTOR)).max(0.0);
        let along = CRAWL_STRIDE * (DUTY_FACTOR / 2.0 - phase + smoothstep(0.0, 1.0, swung));
        v(ahead + along, out, ANKLE_HEIGHT + 0.07 * (PI * swung).sin())
    };
    let body = KeyPose {
        pelvis: v(0.0, 0.03 * (TAU * phase).sin(), 0.45),
        hips: v(0.0, 0.0, 0.1 * (TAU * phase).cos()),
        chest: v(0.05 * (TAU * phase).cos(), 1.4, 0.0),
        head: v(0.0, 1.0, 0.0),
        ..KeyPose::STANDING
    };
    (0..2).fold(body, |key_pose, side| {
        let limb_phase = phase + 0.5 * side as f32;
        let kneeling = key_pose.with_foot(
            side,
            limb(-0.42, 0.13 * SIDE_SIGNS[side], limb_phase),
            v(0.0, 2.85, 0.0),
        );
        reaching(
            kneeling,
            side,
            limb(0.54, 0.23 * SIDE_SIGNS[side], limb_phase + 0.55),
            v(0.0, 0.6, -1.0),
        )
    })
}

/// Front crawl, with the waterline at height 0.
fn swimming(phase: f32) -> KeyPose {
    let body = KeyPose {
        pelvis: v(0.0, 0.0, -0.13),
        chest: v(0.1 * (TAU * phase).sin(), 1.3, 0.0),
        head: v(0.0, 0.9, 0.0),
        ..KeyPose::STANDING
    };
    (0..2).fold(body, |key_pose, side| {
        let limb_phase = TAU * (phase + 0.5 * side as f32);
        let ankle = v(-0.8, 0.1 * SIDE_SIGNS[side], -0.22 + 0.13 * (3.0 * limb_phase).sin());
        let (down, ahead) = limb_phase.sin_cos();
        let wrist = v(
            0.45 + 0.5 * ahead,
            SIDE_SIGNS[side] * (0.22 + 0.16 * (-down).max(0.0)),
            -0.33 * down,
        );
        reaching(key_pose.with_foot(side, ankle, v(0.0, 2.6, 0.0)), side, wrist, v(-0.7, 1.0, 0.0))
    })
}

fn jumping(phase: f32) -> KeyPose {
    let arc = 4.0 * phase * (1.0 - phase);
    let body = KeyPose {
        pelvis: v(0.0, 0.0, 0.84 + 0.5 * arc),
        chest: v(0.0, 0.25, 0.25 * arc),
        ..KeyPose::STANDING
    };
    (0..2).fold(body, |key_pose, side| {
        let leads = -SIDE_SIGNS[side];
        let ankle = v(leads * (0.15 + 0.4 * arc), 0.1 * SIDE_SIGNS[side], ANKLE_HEIGHT + 0.8 * arc);
        let arm = swinging_arm(arc * (0.3 - 1.2 * leads), 0.8, 0.3);
        key_pose.with_foot(side, ankle, v(0.0, arc * (0.5 - 0.7 * leads), 0.0)).with_arm(side, arm)
    })
}

/// The hands go onto the ledge, and then one knee comes up after the other.
fn climbing(phase: f32) -> KeyPose {
    let effort = (PI * phase).sin();
    let body = KeyPose {
        pelvis: v(0.0, 0.0, 0.89 - 0.25 * effort),
        chest: v(0.0, 0.95 * effort, 0.15 * (TAU * phase).sin()),
        head: v(0.0, 0.6 * effort, 0.0),
        ..KeyPose::STANDING
    };
    (0..2).fold(body, |key_pose, side| {
        let from = 0.4 * side as f32;
        let lifted = (PI * smoothstep(from, from + 0.6, phase)).sin();
        let ankle =
            v(0.35 * lifted - 0.1 * effort, 0.13 * SIDE_SIGNS[side], ANKLE_HEIGHT + 0.35 * lifted);
        let arm = swinging_arm(effort * (2.6 - 2.2 * phase), 0.3, 0.15);
        key_pose.with_foot(side, ankle, v(0.0, 0.5 * lifted, 0.0)).with_arm(side, arm)
    })
}
