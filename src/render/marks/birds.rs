//! Birds and their shadows, drawn as a few lines each.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3};
use throng_world::Bird;

use super::mark::Mark;
use crate::render::frame_inputs::FrameInputs;
use crate::render::palette::{self, OFF_WHITE};
use crate::render::projection::{SHADOW_OFFSET, project};

const SHADOW_COLOUR: Vec3 = palette::rgb(0x4b4670);

/// Adds the birds from the lowest to the highest, so that the higher ones hide the lower.
pub fn add_birds(inputs: &FrameInputs<'_>, below: &mut Vec<Mark>, above: &mut Vec<Mark>) {
    let mut birds: Vec<_> = inputs.snapshot.birds.iter().collect();
    birds.sort_by(|a, b| a.position.z.total_cmp(&b.position.z));
    for bird in birds {
        add_bird(inputs, bird, below, above);
    }
}

fn add_bird(inputs: &FrameInputs<'_>, bird: &Bird, below: &mut Vec<Mark>, above: &mut Vec<Mark>) {
    let centre = bird.previous_position.lerp(bird.position, inputs.tick_fraction);
    let ahead = bird.velocity.truncate().normalize_or(Vec2::X);
    let size = 2.1 * bird.radius;
    let point = |forward: f32, sideways: f32, up: f32| {
        centre + (ahead * forward + ahead.perp() * sideways).extend(up) * size
    };
    let mut add_part = |ends: [Vec3; 2], width: f32, colour: Vec3| {
        let ends = ends.map(|end| project(&inputs.snapshot.viewport, end));
        above.push(Mark::line(ends, width * size, colour, 1.0).at_height(centre.z));
    };
    let colour = palette::clothes_colour(bird.appearance);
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
