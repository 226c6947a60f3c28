//! Generated motion clips. Each is a function from a phase, 0 to 1, to a pose.

use std::f32::consts::{PI, TAU};

use glam::{Vec2, Vec3};

use super::Action;
use super::skeleton::{ANKLE, LEG, Pose, Stance, Wrist};
use crate::geometry::smoothstep;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clip {
    Wait,
    Stroll,
    Walk,
    Jog,
    Run,
    Acting(Action),
}

impl Clip {
    /// The gaits come first, from slow to fast, so that neighbours can be blended.
    pub const ALL: [Self; 11] = [
        Self::Wait,
        Self::Stroll,
        Self::Walk,
        Self::Jog,
        Self::Run,
        Self::Acting(Action::Crawl),
        Self::Acting(Action::Duck),
        Self::Acting(Action::Swim),
        Self::Acting(Action::Jump),
        Self::Acting(Action::ClimbUp),
        Self::Acting(Action::ClimbDown),
    ];
    /// Metres a second at which each gait plays unblended.
    pub const GAIT_SPEEDS: [f32; 5] = [0.0, 0.5, 1.5, 2.6, 4.5];

    pub fn index(self) -> usize {
        Self::ALL.iter().position(|&clip| clip == self).unwrap_or(0)
    }

    /// Metres covered in one cycle.
    pub fn stride(self) -> f32 {
        match self {
            Self::Wait => 0.0,
            Self::Stroll => 0.8,
            Self::Walk => 1.45,
            Self::Jog => 2.0,
            Self::Run => 2.9,
            Self::Acting(Action::Crawl) => 0.8,
            Self::Acting(Action::Duck) => 0.9,
            Self::Acting(_) => 1.8,
        }
    }
}

/// The numbers that tell one way of going on foot from another.
struct Legwork {
    /// The share of a cycle for which a foot is down.
    duty: f32,
    height: f32,
    /// Positive where the body vaults over a stiff leg, negative where it sinks into a spring.
    bounce: f32,
    lift: f32,
    lean: f32,
    swing: f32,
    bend: f32,
}

pub fn pose(clip: Clip, phase: f32) -> Pose {
    let on_foot = |[duty, height, bounce, lift, lean, swing, bend]: [f32; 7]| {
        stepping(&Legwork { duty, height, bounce, lift, lean, swing, bend }, clip.stride(), phase)
    };
    let stance = match clip {
        Clip::Wait => waiting(phase),
        Clip::Stroll => on_foot([0.64, 0.885, 0.01, 0.07, 0.02, 0.2, 0.2]),
        Clip::Walk => on_foot([0.58, 0.87, 0.025, 0.12, 0.06, 0.45, 0.35]),
        Clip::Jog => on_foot([0.38, 0.86, -0.03, 0.3, 0.14, 0.6, 1.35]),
        Clip::Run => on_foot([0.28, 0.85, -0.04, 0.46, 0.24, 0.9, 1.5]),
        Clip::Acting(Action::Duck) => on_foot([0.62, 0.62, 0.01, 0.09, 0.95, 0.25, 1.3]),
        Clip::Acting(Action::Crawl) => crawling(clip.stride(), phase),
        Clip::Acting(Action::Swim) => swimming(phase),
        Clip::Acting(Action::Jump) => jumping(phase),
        Clip::Acting(Action::ClimbUp) => climbing(phase),
        Clip::Acting(Action::ClimbDown) => climbing(1.0 - phase),
    };
    stance.pose()
}

/// Ahead and up, for a limb that is planted for `duty` of the cycle and so moves back at exactly
/// the body's speed.
fn tread(phase: f32, duty: f32, stride: f32, lift: f32) -> Vec2 {
    let (phase, travel) = (phase.rem_euclid(1.0), stride * duty);
    if phase < duty {
        return Vec2::new(travel / 2.0 - stride * phase, 0.0);
    }
    let t = (phase - duty) / (1.0 - duty);
    // It leaves and meets the ground still moving backwards.
    let follow_through = 0.5 * stride * (1.0 - duty) * t * (1.0 - t) * (2.0 * t - 1.0);
    Vec2::new(
        travel * (smoothstep(0.0, 1.0, t) - 0.5) + follow_through,
        lift * (PI * t.powf(0.7)).sin().max(0.0),
    )
}

fn sides<T>(limb: impl Fn(f32, f32) -> T) -> [T; 2] {
    [limb(-1.0, 0.0), limb(1.0, 0.5)]
}

fn stepping(legs: &Legwork, stride: f32, phase: f32) -> Stance {
    let since_midstance = TAU * (phase - legs.duty / 2.0);
    let heel = |offset: f32| {
        let own = (phase + offset).rem_euclid(1.0);
        smoothstep(0.55 * legs.duty, legs.duty, own) * smoothstep(0.95, legs.duty + 0.05, own)
    };
    Stance {
        pelvis: Vec3::new(
            0.04 - 0.15 * legs.lean.powi(2),
            -0.015 * since_midstance.cos(),
            legs.height + legs.bounce * (2.0 * since_midstance).cos(),
        ),
        lean: legs.lean,
        nod: legs.lean * 0.7,
        twist: -0.3 * legs.swing * (TAU * phase).cos(),
        ankles: sides(|sign, offset| {
            let foot = tread(phase + offset, legs.duty, stride, legs.lift);
            Vec3::new(foot.x - 0.03, 0.085 * sign, ANKLE + foot.y + 0.1 * heel(offset))
        }),
        points: sides(|_, offset| 0.75 * heel(offset)),
        wrists: sides(|_, offset| {
            let ahead = -(TAU * (phase + offset + 0.03)).cos();
            Wrist::Swinging {
                swing: legs.swing * (ahead - 0.25),
                bend: legs.bend + 0.2 * ahead.max(0.0),
            }
        }),
    }
}

fn waiting(phase: f32) -> Stance {
    let (sway, breath) = ((TAU * phase).sin(), (2.0 * TAU * phase).sin());
    Stance {
        pelvis: Vec3::new(0.0, 0.025 * sway, ANKLE + LEG - 0.008),
        lean: 0.012 * breath,
        nod: 0.06 + 0.05 * (TAU * phase).cos(),
        twist: 0.12 * sway,
        ankles: sides(|sign, _| Vec3::new(0.04 * sign - 0.02, 0.12 * sign, ANKLE)),
        points: [0.0; 2],
        wrists: sides(|sign, _| Wrist::Swinging { swing: 0.04 * sway * sign - 0.05, bend: 0.25 }),
    }
}

fn crawling(stride: f32, phase: f32) -> Stance {
    let limb = |ahead: f32, out: f32, phase: f32| {
        let step = tread(phase, 0.6, stride, 0.07);
        Vec3::new(ahead + step.x, out, ANKLE + step.y)
    };
    Stance {
        pelvis: Vec3::new(-0.2, 0.03 * (TAU * phase).sin(), 0.44),
        lean: 1.42,
        nod: 1.0,
        twist: 0.12 * (TAU * phase).cos(),
        ankles: sides(|sign, offset| limb(-0.64, 0.14 * sign, phase + offset)),
        points: [2.7; 2],
        wrists: sides(|sign, offset| Wrist::At(limb(0.36, 0.24 * sign, phase + offset + 0.5))),
    }
}

/// Front crawl, with the waterline at height 0.
fn swimming(phase: f32) -> Stance {
    Stance {
        pelvis: Vec3::new(-0.15, 0.0, -0.13),
        lean: 1.3,
        nod: 0.9,
        twist: 0.45 * (TAU * phase).sin(),
        ankles: sides(|sign, offset| {
            Vec3::new(-0.95, 0.1 * sign, -0.24 + 0.14 * (TAU * (2.0 * phase + offset)).sin())
        }),
        points: [2.6; 2],
        wrists: sides(|sign, offset| {
            let (down, ahead) = (TAU * (phase + offset)).sin_cos();
            Wrist::At(Vec3::new(
                0.3 + 0.5 * ahead,
                sign * (0.22 + 0.16 * (-down).max(0.0)),
                -0.33 * down,
            ))
        }),
    }
}

fn jumping(phase: f32) -> Stance {
    let arc = 4.0 * phase * (1.0 - phase);
    let rise = 0.6 * arc;
    Stance {
        pelvis: Vec3::new(0.0, 0.0, 0.8 + rise),
        lean: 0.25,
        nod: 0.1,
        twist: -0.2 * arc,
        ankles: sides(|sign, _| {
            Vec3::new(-sign * (0.15 + 0.4 * arc), 0.1 * sign, ANKLE + rise + 0.3 * arc)
        }),
        points: [-0.2 * arc, 1.2 * arc],
        wrists: sides(|sign, _| Wrist::Swinging { swing: arc * (0.5 + 1.5 * sign), bend: 0.8 }),
    }
}

/// Hands on the ledge, one knee up, then the other. The rise itself is the person's elevation.
fn climbing(phase: f32) -> Stance {
    let effort = (PI * phase).sin();
    let knee = |from: f32| (PI * smoothstep(from, from + 0.6, phase)).sin();
    Stance {
        pelvis: Vec3::new(-0.15 * effort, 0.0, 0.88 - 0.25 * effort),
        lean: 0.95 * effort,
        nod: 0.6 * effort,
        twist: 0.2 * (TAU * phase).sin(),
        ankles: sides(|sign, offset| {
            let lifted = knee(0.8 * offset);
            Vec3::new(
                0.35 * lifted - 0.25 * effort,
                0.14 * sign,
                ANKLE + 0.35 * lifted - 0.1 * effort,
            )
        }),
        points: [0.5 * effort; 2],
        wrists: sides(|_, _| Wrist::Swinging { swing: effort * (1.9 - 2.2 * phase), bend: 0.3 }),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_planted_foot_keeps_its_place_on_the_ground() {
        const LEFT_ANKLE: usize = 8;
        for clip in [Clip::Stroll, Clip::Walk, Clip::Jog, Clip::Run] {
            let on_ground = |phase: f32| pose(clip, phase)[LEFT_ANKLE].x + phase * clip.stride();
            for step in 1..=10 {
                let slide = on_ground(0.05 + 0.02 * step as f32) - on_ground(0.05);
                assert!(slide.abs() < 0.02, "{clip:?} slides {slide} m");
            }
        }
    }

    #[test]
    fn every_frame_of_every_clip_is_a_whole_body() {
        for (clip, frame) in
            Clip::ALL.into_iter().flat_map(|clip| (0..=64).map(move |frame| (clip, frame)))
        {
            let pose = pose(clip, frame as f32 / 64.0);
            assert!(
                pose.iter().all(|joint| joint.length() < 2.5),
                "{clip:?} at frame {frame}: {pose:?}"
            );
        }
    }
}
