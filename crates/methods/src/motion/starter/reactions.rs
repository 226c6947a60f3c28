//! Generated takes of people who react to a visitor. They are broad, as on a stage, because a
//! person is only a few centimetres tall on the glass and may be seen from above.

use std::f32::consts::{PI, TAU};

use glam::Vec3;

use super::key_pose::*;
use super::sampling::{GeneratedTake, sample_poses};
use crate::geometry::smoothstep;
use crate::motion::kind::MotionKind;
use crate::motion::skeleton::{CLASP, SHOULDER, mirrored};

const STANDING: KeyPose = KeyPose::STANDING;
/// The seconds of standing before and after a reaction that plays once.
const LEAD_SECONDS: f32 = 0.3;

pub(super) fn takes() -> Vec<GeneratedTake> {
    let take = |kind: MotionKind, seconds: f32, pose: &dyn Fn(f32) -> KeyPose| GeneratedTake {
        name: kind.name().into(),
        poses: sample_poses(seconds, |time| pose(time).pose()),
    };
    let once = |kind: MotionKind, seconds: f32, pose: fn(f32) -> KeyPose| {
        let phase = |time: f32| ((time - LEAD_SECONDS) / seconds).clamp(0.0, 1.0);
        take(kind, seconds + 2.0 * LEAD_SECONDS, &|time| pose(phase(time)))
    };
    let looping = |kind: MotionKind, seconds: f32, pose: fn(f32) -> KeyPose| {
        take(kind, seconds, &|time| pose(time / seconds))
    };
    vec![
        once(MotionKind::Startle, 0.75, startled),
        once(MotionKind::Hop, 0.7, hopping),
        looping(MotionKind::Wave, 1.6, waving),
        looping(MotionKind::Cheer, 1.6, cheering),
        looping(MotionKind::Pant, 2.1, panting),
        looping(MotionKind::Peer, 3.0, peering),
        looping(MotionKind::Handshake, 1.0, shaking_hands),
    ]
}

/// A parabola that rises from 0 to 1 and falls back between two phases, and is 0 outside them.
fn arc(from: f32, to: f32, phase: f32) -> f32 {
    let share = ((phase - from) / (to - from)).clamp(0.0, 1.0);
    4.0 * share * (1.0 - share)
}

/// An arm that swings sideways from hanging, at 0, to straight up, at pi.
fn raised_arm(angle: f32, reach: f32) -> ArmPose {
    let (out, down) = angle.sin_cos();
    arm(v(0.22 * out + 0.09, out, -down).normalize() * reach, v(-0.6, 0.8, -0.3))
}

/// Lifts the whole body by `height` metres and bends the knees by `crouch`. In the air, the feet
/// are drawn up and apart.
fn jumping(key_pose: KeyPose, height: f32, crouch: f32) -> KeyPose {
    let body =
        KeyPose { pelvis: key_pose.pelvis + v(-0.3 * crouch, 0.0, height - crouch), ..key_pose };
    (0..2).fold(body, |body, side| {
        let ankle = body.ankles[side] + mirrored(v(0.0, 0.25, 1.35), side) * height;
        body.with_foot(side, ankle, body.feet[side] + Vec3::Y * height)
    })
}

/// A jump backwards, leaning away, with the hands flung up and one knee raised.
fn startled(phase: f32) -> KeyPose {
    let alarm = smoothstep(0.0, 0.3, phase) * smoothstep(1.0, 0.55, phase);
    let flight = arc(0.04, 0.56, phase);
    let body = KeyPose {
        chest: v(0.0, -0.38 * alarm, 0.0),
        head: v(0.0, 0.1 + 0.1 * alarm, 0.0),
        arms: [2.05, 1.8].map(|angle| raised_arm(0.08 + angle * alarm, 0.55 - 0.08 * alarm)),
        ..STANDING
    };
    let body = jumping(body, 0.3 * flight, 0.14 * arc(0.56, 1.0, phase));
    body.with_foot(1, body.ankles[1] + v(0.36, 0.0, 0.16) * flight, body.feet[1])
}

fn hopping(phase: f32) -> KeyPose {
    let joy = smoothstep(0.02, 0.42, phase) * smoothstep(1.0, 0.55, phase);
    let crouch = 0.08 * arc(0.0, 0.14, phase) + 0.13 * arc(0.76, 1.0, phase);
    let body = KeyPose { head: v(0.0, 0.1 - 0.3 * joy, 0.0), ..STANDING };
    let body = body.with_both_arms(raised_arm(0.08 + 2.35 * joy, 0.55));
    jumping(body, 0.48 * arc(0.14, 0.76, phase), crouch)
}

/// The whole right arm sweeps overhead, and the body sways with it.
fn waving(phase: f32) -> KeyPose {
    let sweep = (3.0 * TAU * phase).sin();
    KeyPose {
        pelvis: STANDING.pelvis + v(0.0, 0.02 - 0.025 * sweep, -0.012),
        chest: v(0.1 + 0.07 * sweep, -0.06, 0.0),
        head: v(0.05 * sweep, -0.15, 0.0),
        arms: [raised_arm(0.22, 0.54), raised_arm(2.45 + 0.5 * sweep, 0.54)],
        ..STANDING
    }
}

/// Bounces with both fists in the air.
fn cheering(phase: f32) -> KeyPose {
    let bounce = (3.0 * phase).fract();
    let (flight, crouch) = (arc(0.2, 0.8, bounce), arc(0.0, 0.4, (bounce + 0.2).fract()));
    let punch = (PI * bounce).sin().powi(2);
    let body = KeyPose {
        chest: v(0.07 * (TAU * phase).sin(), -0.1, 0.15 * (TAU * phase).cos()),
        head: v(0.0, -0.25, 0.0),
        ..STANDING.with_both_arms(raised_arm(2.15 + 0.4 * punch, 0.42 + 0.13 * punch))
    };
    jumping(body, 0.22 * flight, 0.09 * crouch)
}

/// Bent double with the hands on the knees, and the shoulders heaving.
fn panting(phase: f32) -> KeyPose {
    let breath = (3.0 * TAU * phase).sin();
    let body = KeyPose {
        pelvis: STANDING.pelvis + v(-0.2, 0.0, -0.13 + 0.012 * breath),
        chest: v(0.0, 1.02 - 0.1 * breath, 0.0),
        head: v(0.0, 1.05 - 0.22 * breath, 0.0),
        ankles: [0, 1].map(|side| STANDING.ankles[side] + mirrored(v(0.0, 0.07, 0.0), side)),
        ..STANDING
    };
    (0..2).fold(body, |body, side| {
        let to_knee = mirrored(v(0.08, 0.2, 0.56), side) - body.pose()[SHOULDER[side]];
        let wrist = mirrored(rotation(body.chest).inverse() * to_knee, side);
        body.with_arm(side, arm(wrist, v(-0.3, 1.0, 0.0)))
    })
}

/// Leans in with one hand on the hip, and points now and then.
fn peering(phase: f32) -> KeyPose {
    let tilt = (TAU * phase).sin();
    let pointing = smoothstep(0.1, 0.3, phase) * smoothstep(0.85, 0.65, phase);
    let wrist = HANGING.wrist.lerp(v(0.53, 0.05, 0.12), pointing);
    KeyPose {
        pelvis: STANDING.pelvis + v(-0.1, 0.03 * tilt, -0.035),
        chest: v(0.1 * tilt, 0.48, -0.2 * pointing),
        head: v(0.25 * tilt, 0.45, 0.0),
        arms: [ON_HIP, arm(wrist, v(-0.5, 0.6, -0.6))],
        ..STANDING
    }
}

/// Leans in, and pumps the right hand twice.
fn shaking_hands(phase: f32) -> KeyPose {
    let pump = (2.0 * TAU * phase).sin();
    let body = KeyPose {
        pelvis: STANDING.pelvis + v(-0.02, 0.0, -0.012),
        chest: v(0.0, 0.14 + 0.02 * pump, -0.2),
        head: v(0.0, 0.12 + 0.08 * (TAU * phase).sin(), 0.0),
        ..STANDING.with_arm(0, raised_arm(0.25, 0.53))
    };
    let to_hand = v(CLASP.x, 0.0, CLASP.y + 0.085 * pump) - body.pose()[SHOULDER[1]];
    let wrist = mirrored(rotation(body.chest).inverse() * to_hand, 1);
    body.with_arm(1, arm(wrist, v(-0.4, 0.5, -1.0)))
}
