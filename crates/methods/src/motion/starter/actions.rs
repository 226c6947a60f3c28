//! The generated ways of crossing a patch, at the speeds of Henry 2016, table 5.1.

use std::f32::consts::{PI, TAU};

use glam::Vec3;

use super::film;
use super::gaits::WALK;
use super::stance::{Stance, swinging, turn, v};
use super::stride::Manner;
use crate::geometry::smoothstep;
use crate::motion::Action;
use crate::motion::bank::OPEN_GROUND;
use crate::motion::skeleton::*;

pub fn takes() -> Vec<(String, Vec<Pose>)> {
    let going = |pace: f32, seconds: f32, pose: &dyn Fn(f32) -> Pose| {
        film(seconds, |time| pose(time).map(|joint| joint + Vec3::X * pace * OPEN_GROUND * time))
    };
    // What happens once has a third of a second on the ground before and after.
    let once = |seconds: f32, time: f32| ((time - 0.35) / seconds).clamp(0.0, 1.0);
    let climb = |action: Action, time: f32| {
        let (phase, rise) = (once(0.7, time), action.level());
        let stance = climbing(if rise > 0.0 { phase } else { 1.0 - phase });
        stance.pose().map(|joint| joint + Vec3::Z * rise * smoothstep(0.0, 1.0, phase))
    };
    let duck = Manner {
        speed: 0.3 * OPEN_GROUND,
        step: 1.0,
        crouch: 0.85,
        heels: 0.6,
        lean: 1.12,
        nod: 0.7,
        width: 0.11,
        swing: [0.15; 2],
        bend: 1.1,
        ..WALK
    };
    let takes = [
        ("crawl", going(0.33, 6.0, &|time| crawling(time * 0.33 * OPEN_GROUND / CRAWL).pose())),
        ("duck", duck.take()),
        ("swim", going(0.46, 6.0, &|time| swimming(time / 2.4).pose())),
        ("jump", going(1.24, 1.3, &|time| jumping(once(0.6, time)).pose())),
        ("climb-up", going(0.5, 1.4, &|time| climb(Action::ClimbUp, time))),
        ("climb-down", going(0.48, 1.4, &|time| climb(Action::ClimbDown, time))),
    ];
    takes.map(|(name, poses)| (name.to_owned(), poses)).into()
}

/// Metres of a cycle.
const CRAWL: f32 = 0.8;

/// Puts a wrist at a place in the figure's own frame.
fn reaching(stance: Stance, side: usize, place: Vec3, elbow: Vec3) -> Stance {
    let from_shoulder = turn(stance.chest).inverse() * (place - stance.pose()[SHOULDER[side]]);
    stance.holding(side, (mirrored(from_shoulder, side), elbow))
}

fn crawling(phase: f32) -> Stance {
    const DUTY: f32 = 0.6;
    let limb = |ahead: f32, out: f32, phase: f32| {
        let phase = phase.fract();
        let swung = ((phase - DUTY) / (1.0 - DUTY)).max(0.0);
        let along = CRAWL * (DUTY / 2.0 - phase + smoothstep(0.0, 1.0, swung));
        v(ahead + along, out, ANKLE_HEIGHT + 0.07 * (PI * swung).sin())
    };
    let body = Stance {
        pelvis: v(0.0, 0.03 * (TAU * phase).sin(), 0.45),
        hips: v(0.0, 0.0, 0.1 * (TAU * phase).cos()),
        chest: v(0.05 * (TAU * phase).cos(), 1.4, 0.0),
        head: v(0.0, 1.0, 0.0),
        ..Stance::STANDING
    };
    (0..2).fold(body, |stance, side| {
        let own = phase + 0.5 * side as f32;
        let kneeling =
            stance.with_foot(side, limb(-0.42, 0.13 * SIDES[side], own), v(0.0, 2.85, 0.0));
        reaching(kneeling, side, limb(0.54, 0.23 * SIDES[side], own + 0.55), v(0.0, 0.6, -1.0))
    })
}

/// Front crawl, with the waterline at height 0.
fn swimming(phase: f32) -> Stance {
    let body = Stance {
        pelvis: v(0.0, 0.0, -0.13),
        chest: v(0.1 * (TAU * phase).sin(), 1.3, 0.0),
        head: v(0.0, 0.9, 0.0),
        ..Stance::STANDING
    };
    (0..2).fold(body, |stance, side| {
        let own = TAU * (phase + 0.5 * side as f32);
        let ankle = v(-0.8, 0.1 * SIDES[side], -0.22 + 0.13 * (3.0 * own).sin());
        let (down, ahead) = own.sin_cos();
        let wrist =
            v(0.45 + 0.5 * ahead, SIDES[side] * (0.22 + 0.16 * (-down).max(0.0)), -0.33 * down);
        reaching(stance.with_foot(side, ankle, v(0.0, 2.6, 0.0)), side, wrist, v(-0.7, 1.0, 0.0))
    })
}

fn jumping(phase: f32) -> Stance {
    let arc = 4.0 * phase * (1.0 - phase);
    let body = Stance {
        pelvis: v(0.0, 0.0, 0.84 + 0.5 * arc),
        chest: v(0.0, 0.25, 0.25 * arc),
        ..Stance::STANDING
    };
    (0..2).fold(body, |stance, side| {
        let leads = -SIDES[side];
        let ankle = v(leads * (0.15 + 0.4 * arc), 0.1 * SIDES[side], ANKLE_HEIGHT + 0.8 * arc);
        let arm = swinging(arc * (0.3 - 1.2 * leads), 0.8, 0.3);
        stance.with_foot(side, ankle, v(0.0, arc * (0.5 - 0.7 * leads), 0.0)).holding(side, arm)
    })
}

/// Hands on the ledge, one knee up, then the other.
fn climbing(phase: f32) -> Stance {
    let effort = (PI * phase).sin();
    let body = Stance {
        pelvis: v(0.0, 0.0, 0.89 - 0.25 * effort),
        chest: v(0.0, 0.95 * effort, 0.15 * (TAU * phase).sin()),
        head: v(0.0, 0.6 * effort, 0.0),
        ..Stance::STANDING
    };
    (0..2).fold(body, |stance, side| {
        let from = 0.4 * side as f32;
        let lifted = (PI * smoothstep(from, from + 0.6, phase)).sin();
        let ankle =
            v(0.35 * lifted - 0.1 * effort, 0.13 * SIDES[side], ANKLE_HEIGHT + 0.35 * lifted);
        let arm = swinging(effort * (2.6 - 2.2 * phase), 0.3, 0.15);
        stance.with_foot(side, ankle, v(0.0, 0.5 * lifted, 0.0)).holding(side, arm)
    })
}
