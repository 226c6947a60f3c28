//! The generated fighting moves. Each starts and ends in a guard, with the left foot forward.

use std::f32::consts::TAU;

use glam::Vec3;

use super::key_pose::{KeyPose, arm, v};
use super::sampling::{GeneratedTake, sample_poses};
use crate::motion::skeleton::ANKLE_HEIGHT;

const TAKE_SECONDS: f32 = 2.0;
/// The direction of an elbow that is tucked in to the body.
const TUCKED_ELBOW: Vec3 = v(0.2, 0.25, -1.0);

const GUARD: KeyPose = KeyPose {
    pelvis: v(0.0, 0.0, 0.83),
    hips: v(0.0, 0.0, 0.5),
    chest: v(0.0, 0.14, 0.4),
    head: v(0.0, 0.28, 0.0),
    ankles: [v(0.2, -0.11, ANKLE_HEIGHT), v(-0.27, 0.14, ANKLE_HEIGHT)],
    feet: [v(0.0, 0.0, 0.15), v(0.0, 0.0, 0.7)],
    arms: [arm(v(0.3, -0.02, 0.05), TUCKED_ELBOW), arm(v(0.2, -0.14, 0.07), TUCKED_ELBOW)],
};

/// The body behind a blow: the chest is turned right by `turn` radians, and the weight is moved
/// `ahead` metres forwards.
fn driving(turn: f32, ahead: f32) -> KeyPose {
    let turned = KeyPose {
        pelvis: GUARD.pelvis + Vec3::X * ahead,
        hips: v(0.0, 0.0, 0.2 + 0.5 * turn),
        chest: v(0.0, 0.14 + ahead, turn),
        ..GUARD
    };
    if turn < 0.0 { turned.pivoted(1, v(0.0, 0.7, 0.1)) } else { turned }
}

/// A punch that goes straight ahead, however far the chest has turned. `rise` aims it up or down.
fn punch(side: usize, turn: f32, rise: f32) -> KeyPose {
    let out = if side == 0 { turn.sin() } else { -turn.sin() };
    let extended = arm(v(turn.cos(), out - 0.1, rise + 0.25).normalize() * 0.56, v(0.0, 0.7, -0.7));
    driving(turn, 0.09).with_arm(side, extended)
}

/// Stands on the left leg, with the right ankle at `ankle` and its toe dipped by `dip` radians.
fn kicking(ankle: Vec3, dip: f32, turn: f32, lean: Vec3) -> KeyPose {
    let body = KeyPose {
        pelvis: v(0.17, -0.06, 0.87),
        hips: v(lean.x, 0.0, turn),
        chest: lean.with_z(0.6 * turn),
        ..GUARD
    };
    body.with_foot(1, ankle, v(0.0, dip, turn))
        .with_arm(1, arm(v(0.05, 0.14, -0.36), v(-1.0, 0.4, 0.0)))
}

/// Each move's name, and its key poses with their times in seconds.
fn scripts() -> [(&'static str, Vec<(f32, KeyPose)>); 10] {
    let (jab, cross) = (punch(0, 0.85, 0.0), punch(1, -0.55, 0.0));
    let hook = driving(1.0, 0.04).with_arm(0, arm(v(0.4, -0.05, 0.12), v(0.0, 1.0, 0.15)));
    let wind_up = driving(-0.1, 0.03).with_arm(0, arm(v(0.28, 0.2, 0.02), v(-0.3, 1.0, -0.3)));
    let low = |turn: f32, y: f32| KeyPose {
        pelvis: v(0.0, y, 0.66),
        chest: v(-2.0 * y, 0.55, turn),
        head: v(0.0, 0.5, 0.0),
        ..GUARD
    };
    let uppercut = KeyPose { pelvis: v(0.08, 0.0, 0.87), ..driving(-0.5, 0.0) }
        .with_arm(1, arm(v(0.34, 0.0, 0.24), v(0.6, 0.0, -1.0)));
    let chamber = kicking(v(0.3, 0.08, 0.52), 0.9, 0.0, v(0.0, -0.05, 0.0));
    let front = kicking(v(1.04, 0.03, 1.0), -1.1, -0.2, v(0.0, -0.35, 0.0));
    let cocked = kicking(v(0.1, 0.42, 0.62), 1.0, -0.4, v(0.35, 0.0, 0.0));
    let round = kicking(v(1.02, -0.05, 1.2), 0.2, -1.2, v(0.65, -0.1, 0.0));
    let knee = kicking(v(0.3, 0.06, 0.68), 1.1, -0.25, v(0.0, 0.1, 0.0))
        .with_both_arms(arm(v(0.32, -0.1, -0.22), TUCKED_ELBOW));
    let grasp = driving(0.1, 0.1).with_both_arms(arm(v(0.48, -0.08, 0.14), TUCKED_ELBOW));
    let block = |side: usize, turn: f32| {
        driving(turn, -0.07).with_arm(side, arm(v(0.24, -0.12, 0.3), v(0.6, 1.0, 0.0)))
    };
    [
        ("jab", vec![(0.6, GUARD), (0.76, jab), (0.8, jab), (1.06, GUARD)]),
        (
            "one-two",
            vec![(0.4, GUARD), (0.55, jab), (0.6, jab), (0.84, cross), (0.9, cross), (1.25, GUARD)],
        ),
        ("hook", vec![(0.4, GUARD), (0.7, wind_up), (0.9, hook), (1.0, hook), (1.4, GUARD)]),
        (
            "uppercut",
            vec![
                (0.3, GUARD),
                (0.65, low(0.7, 0.04).with_arm(1, arm(v(0.22, -0.02, -0.25), TUCKED_ELBOW))),
                (0.9, uppercut),
                (1.0, uppercut),
                (1.4, GUARD),
            ],
        ),
        (
            "flurry",
            vec![
                (0.2, GUARD),
                (0.35, jab),
                (0.58, cross),
                (0.8, punch(0, 0.85, -0.3)),
                (1.03, cross),
                (1.2, wind_up),
                (1.38, hook),
                (1.75, GUARD),
            ],
        ),
        (
            "front-kick",
            vec![
                (0.35, GUARD),
                (0.68, chamber),
                (0.86, front),
                (0.92, front),
                (1.14, chamber),
                (1.5, GUARD),
            ],
        ),
        (
            "roundhouse",
            vec![
                (0.3, GUARD),
                (0.62, cocked),
                (0.84, round),
                (0.9, round),
                (1.2, cocked),
                (1.55, GUARD),
            ],
        ),
        ("knee", vec![(0.3, GUARD), (0.6, grasp), (0.92, knee), (1.0, knee), (1.45, GUARD)]),
        (
            "weave",
            vec![
                (0.2, GUARD),
                (0.55, low(0.1, -0.1)),
                (0.95, low(0.7, 0.1)),
                (1.3, cross),
                (1.7, GUARD),
            ],
        ),
        (
            "block",
            vec![
                (0.3, GUARD),
                (0.52, block(0, 0.7)),
                (0.75, block(0, 0.7)),
                (1.05, block(1, -0.1)),
                (1.3, block(1, -0.1)),
                (1.65, GUARD),
            ],
        ),
    ]
}

pub(super) fn takes() -> Vec<GeneratedTake> {
    let take = |(name, keys): (&str, Vec<(f32, KeyPose)>)| {
        let pose = |seconds: f32| {
            let mut key_pose = KeyPose::interpolate(&keys, seconds, 0.03);
            let bob = |delay: f32| (TAU * (4.0 * seconds / TAKE_SECONDS - delay)).sin();
            key_pose.pelvis +=
                v(0.02 * (TAU * 2.0 * seconds / TAKE_SECONDS).sin(), 0.0, 0.014 * bob(0.0));
            for arm in &mut key_pose.arms {
                arm.wrist.z += 0.012 * bob(0.2);
            }
            key_pose.pose()
        };
        GeneratedTake { name: format!("fight-{name}"), poses: sample_poses(TAKE_SECONDS, pose) }
    };
    scripts().map(take).into()
}
