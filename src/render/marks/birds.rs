//! A story's birds, pigeons, and their shadows, drawn as a few lines each.

use std::f32::consts::{PI, TAU};

use glam::{Vec2, Vec3};
use throng_exhibit::Pigeon;

use super::mark::Mark;
use crate::render::frame_inputs::FrameInputs;
use crate::render::palette::{self, OFF_WHITE, SHADOW_COLOUR};
use crate::render::projection::{SHADOW_OFFSET, project};

/// Pigeons are larger than life, so that they can be made out.
const PIGEON_SIZE: f32 = 0.66;
const PIGEON_COLOURS: [u32; 5] = [0x8a92ab, 0x737b96, 0x9aa1b5, 0xf4f1ec, 0x7f869f];
const PIGEON_NECK: Vec3 = palette::rgb(0x3f7f78);
const PIGEON_BEAK: Vec3 = palette::rgb(0xd9825a);

/// Adds the birds from the lowest to the highest, so that the higher ones hide the lower.
pub fn add_birds(inputs: &FrameInputs<'_>, below: &mut Vec<Mark>, above: &mut Vec<Mark>) {
    let mut birds: Vec<_> = inputs.snapshot.birds.iter().collect();
    birds.sort_by(|a, b| a.position.z.total_cmp(&b.position.z));
    for bird in birds {
        let flying = FlyingBird {
            centre: bird.previous_position.lerp(bird.position, inputs.tick_fraction),
            ahead: bird.velocity.truncate().normalize_or(Vec2::X),
            size: 2.1 * bird.radius,
            wing_phase: bird.wing_phase,
            colour: palette::clothes_colour(bird.appearance),
        };
        add_bird(inputs, &flying, below, above);
    }
}

/// How a bird in flight is drawn.
struct FlyingBird {
    centre: Vec3,
    /// A unit vector.
    ahead: Vec2,
    /// About the length of a wing, in metres.
    size: f32,
    wing_phase: f32,
    colour: Vec3,
}

pub fn add_pigeons(inputs: &FrameInputs<'_>, below: &mut Vec<Mark>, above: &mut Vec<Mark>) {
    for pigeon in &inputs.snapshot.pigeons {
        let centre = pigeon.previous_position.lerp(pigeon.position, inputs.tick_fraction);
        let colour = palette::rgb(PIGEON_COLOURS[pigeon.seed as usize % PIGEON_COLOURS.len()]);
        if pigeon.is_flying() {
            let size = PIGEON_SIZE * (1.0 + 0.07 * centre.z);
            let bird = FlyingBird {
                centre: centre + Vec3::Z * 0.2,
                ahead: pigeon.heading,
                size,
                wing_phase: pigeon.phase,
                colour,
            };
            add_bird(inputs, &bird, below, above);
        } else {
            add_walking_pigeon(inputs, pigeon, centre, colour, below);
        }
    }
}

fn add_walking_pigeon(
    inputs: &FrameInputs<'_>,
    pigeon: &Pigeon,
    feet: Vec3,
    colour: Vec3,
    marks: &mut Vec<Mark>,
) {
    let point = |forward: f32, up: f32| {
        project(
            &inputs.snapshot.viewport,
            feet + (pigeon.heading * forward).extend(up) * PIGEON_SIZE,
        )
    };
    let peck = (PI * pigeon.phase).sin().powi(4);
    let (reach, height) = (0.27 + 0.2 * peck, 0.68 - 0.52 * peck);
    let shadow = [feet.truncate(), feet.truncate() + SHADOW_OFFSET * 0.55 * PIGEON_SIZE];
    marks.push(Mark::line(shadow, 0.32 * PIGEON_SIZE, SHADOW_COLOUR, 0.3).softened(0.04));
    let parts = [
        ([point(0.0, 0.0), point(0.0, 0.25)], 0.06, PIGEON_BEAK),
        ([point(-0.2, 0.32), point(-0.56, 0.24 + 0.2 * peck)], 0.14, colour * 0.62),
        ([point(-0.14, 0.33), point(0.1, 0.38 - 0.06 * peck)], 0.37, colour),
        ([point(-0.3, 0.34), point(0.0, 0.4)], 0.17, colour * 0.8),
        ([point(0.15, 0.42), point(reach, height)], 0.19, colour.lerp(PIGEON_NECK, 0.55)),
        ([point(reach + 0.08, height), point(reach + 0.18, height - 0.04)], 0.06, PIGEON_BEAK),
        ([point(reach, height); 2], 0.21, colour * 0.85),
    ];
    marks.extend(
        parts.map(|(ends, width, colour)| Mark::line(ends, width * PIGEON_SIZE, colour, 1.0)),
    );
}

fn add_bird(
    inputs: &FrameInputs<'_>,
    bird: &FlyingBird,
    below: &mut Vec<Mark>,
    above: &mut Vec<Mark>,
) {
    let FlyingBird { centre, ahead, size, colour, .. } = *bird;
    let point = |forward: f32, sideways: f32, up: f32| {
        centre + (ahead * forward + ahead.perp() * sideways).extend(up) * size
    };
    let mut add_part = |ends: [Vec3; 2], width: f32, colour: Vec3| {
        let ends = ends.map(|end| project(&inputs.snapshot.viewport, end));
        above.push(Mark::line(ends, width * size, colour, 1.0).at_height(centre.z));
    };
    // A wing's tip flaps a little later than its wrist.
    let wrist_flap = (TAU * bird.wing_phase).sin();
    let tip_flap = (TAU * bird.wing_phase - 1.0).sin();
    for side in [-1.0, 1.0] {
        let wrist = point(0.14, 0.42 * side, 0.22 * wrist_flap);
        let tip = point(
            -0.22,
            side * (0.95 - 0.15 * tip_flap * tip_flap),
            0.22 * wrist_flap + 0.3 * tip_flap,
        );
        add_part([wrist, tip], 0.11, colour * 0.72);
        add_part([point(0.0, 0.05 * side, 0.0), wrist], 0.21, colour * 0.92);
        let tail = [point(-0.25, 0.0, 0.0), point(-0.62, 0.13 * side, 0.0)];
        add_part(tail, 0.08, colour * 0.72);
        let shadow = [centre, tip].map(|end| end.truncate() + SHADOW_OFFSET * centre.z);
        below.push(Mark::line(shadow, 0.24 * size, SHADOW_COLOUR, 0.16).softened(0.12 * size));
    }
    let trunk = [point(-0.22, 0.0, 0.0), point(0.22, 0.0, 0.0)];
    let head = [point(0.36, 0.0, 0.03); 2];
    add_part(trunk, 0.25, colour);
    add_part(head, 0.2, colour.lerp(OFF_WHITE, 0.35));
}
