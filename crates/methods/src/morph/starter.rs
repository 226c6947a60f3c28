//! Generated trajectories, from which the starter styles are learnt like any others.

use std::f32::consts::TAU;

use glam::Vec2;

use super::{Recording, STEP, Track};
use crate::geometry::scatter;

const SECONDS: f32 = 24.0;
pub const NAMES: [&str; 8] =
    ["army", "rows", "files", "queue", "spectators", "chat", "stroll", "stagger"];

/// One for each of [`NAMES`].
pub fn recordings() -> [Recording; 8] {
    let ranks = |along: u32, across: u32, pitch: Vec2, speed: f32, sway: f32| {
        film(along * across, move |person, time| {
            Vec2::new((person / across) as f32, (person % across) as f32) * pitch
                + Vec2::X * speed * time
                + wander(person, time) * sway
        })
    };
    [
        ranks(14, 14, Vec2::splat(1.05), 1.5, 0.015),
        ranks(5, 30, Vec2::new(2.3, 0.75), 1.2, 0.025),
        ranks(30, 5, Vec2::new(0.85, 2.1), 1.25, 0.025),
        film(120, queuing),
        film(144, |person, time| {
            let (row, seat) = ((person / 12) as f32, (person % 12) as f32);
            Vec2::new(0.75 * row, 0.85 * (seat + 0.5 * (row % 2.0)))
                + 0.3 * noise(person)
                + 0.025 * wander(person, time)
        }),
        film(144, chatting),
        film(128, |person, time| {
            let (pair, side) = (person / 2, (person % 2) as f32 - 0.5);
            let own = scattered(pair, 3.3)
                + Vec2::X * (0.85 + 0.08 * noise(pair + 500).x) * time
                + 0.35 * wander(pair, 0.5 * time);
            own + Vec2::Y * side * (0.68 + 0.12 * noise(pair + 900).y)
                + 0.04 * wander(person + 300, time)
        }),
        film(64, |person, time| {
            let lurch = |rate: f32, seed: u32| {
                (TAU * (rate * time * (0.8 + 0.4 * scatter(seed)) + scatter(seed + 1))).sin()
            };
            let reel =
                Vec2::new(0.16 * lurch(0.42, 7 * person), 0.42 * lurch(0.26, 7 * person + 3));
            scattered(person, 2.2) + Vec2::X * (0.6 + 0.1 * noise(person + 500).x) * time + reel
        }),
    ]
}

fn film(people: u32, place: impl Fn(u32, f32) -> Vec2) -> Recording {
    let track = |person: u32| Track {
        first: 0,
        points: (0..=(SECONDS / STEP) as u32)
            .map(|step| place(person, step as f32 * STEP))
            .collect(),
    };
    Recording { tracks: (0..people).map(track).collect() }
}

/// Within a half of zero on each axis.
fn noise(seed: u32) -> Vec2 {
    Vec2::new(scatter(2 * seed + 11), scatter(2 * seed + 12)) - 0.5
}

/// A slow drift of about a unit.
fn wander(person: u32, time: f32) -> Vec2 {
    let phases = noise(person + 7000) * TAU + time * (0.9 + 0.8 * noise(person + 9000));
    Vec2::new(phases.x.sin(), phases.y.sin())
}

/// Irregular, but never on top of each other.
fn scattered(index: u32, pitch: f32) -> Vec2 {
    (Vec2::new((index / 8) as f32, (index % 8) as f32 + 0.5 * (index / 8 % 2) as f32)
        + 0.62 * noise(index))
        * pitch
}

/// Each shuffles up a place soon after the one ahead.
fn queuing(person: u32, time: f32) -> Vec2 {
    let (line, rank) = ((person % 4) as f32, (person / 4) as f32);
    let turns = (time + 0.25 * rank + 1.3 * line) / 3.4;
    let advance = turns.floor() + crate::geometry::smoothstep(0.0, 0.6, turns.fract());
    Vec2::new(0.85 * rank + 0.8 * advance, 2.2 * line)
        + Vec2::new(0.1, 0.2) * noise(person)
        + 0.015 * wander(person, time)
}

/// Circles of three, four and five.
fn chatting(person: u32, time: f32) -> Vec2 {
    let (first, size) = [(0, 3), (3, 4), (7, 5)]
        .into_iter()
        .rfind(|circle| circle.0 <= person % 12)
        .unwrap_or((0, 3));
    let circle = person / 12 * 3 + size - 3;
    let angle = TAU * (scatter(circle) + (person % 12 - first) as f32 / size as f32);
    let centre = (Vec2::new((circle / 6) as f32, (circle % 6) as f32) + 0.2 * noise(circle)) * 3.6;
    centre + Vec2::from_angle(angle) * (0.22 + 0.11 * size as f32) + 0.03 * wander(person, time)
}
