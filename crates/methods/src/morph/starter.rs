//! Generated trajectories, from which the starter styles are learnt like any others.

use std::f32::consts::TAU;

use glam::Vec2;

use super::recording::{CrowdRecording, TRACK_STEP_SECONDS, Track};
use crate::geometry::{hash_fraction, smoothstep};

const RECORDING_SECONDS: f32 = 24.0;
/// The names of the starter styles.
pub const NAMES: [&str; 9] =
    ["army", "rows", "files", "queue", "spectators", "chat", "stroll", "stagger", "lanes"];

/// One recording for each of [`NAMES`], in the same order.
pub fn recordings() -> [CrowdRecording; 9] {
    [
        marching(14, 14, Vec2::splat(1.05), 1.5, 0.015),
        marching(5, 30, Vec2::new(2.3, 0.75), 1.2, 0.025),
        marching(30, 5, Vec2::new(0.85, 2.1), 1.25, 0.025),
        record(120, queuing),
        record(144, spectating),
        record(144, chatting),
        record(128, strolling),
        record(64, staggering),
        record(240, commuting),
    ]
}

/// Samples a function that gives the position of a person at a time in seconds.
fn record(people: u32, position: impl Fn(u32, f32) -> Vec2) -> CrowdRecording {
    let track = |person: u32| Track {
        first_step: 0,
        points: (0..=(RECORDING_SECONDS / TRACK_STEP_SECONDS) as u32)
            .map(|step| position(person, step as f32 * TRACK_STEP_SECONDS))
            .collect(),
    };
    CrowdRecording { tracks: (0..people).map(track).collect() }
}

/// A rectangular block that walks along x. Each person drifts from their place by about `sway`
/// metres.
fn marching(ranks: u32, files: u32, spacing: Vec2, speed: f32, sway: f32) -> CrowdRecording {
    record(ranks * files, |person, time| {
        Vec2::new((person / files) as f32, (person % files) as f32) * spacing
            + Vec2::X * speed * time
            + wander(person, time) * sway
    })
}

/// Four queues, in which each person moves up one place soon after the person ahead.
fn queuing(person: u32, time: f32) -> Vec2 {
    let (line, rank) = ((person % 4) as f32, (person / 4) as f32);
    let cycles = (time + 0.25 * rank + 1.3 * line) / 3.4;
    let advance = cycles.floor() + smoothstep(0.0, 0.6, cycles.fract());
    Vec2::new(0.85 * rank + 0.8 * advance, 2.2 * line)
        + Vec2::new(0.1, 0.2) * noise(person)
        + 0.015 * wander(person, time)
}

/// People who stand in staggered rows.
fn spectating(person: u32, time: f32) -> Vec2 {
    let (row, seat) = ((person / 12) as f32, (person % 12) as f32);
    Vec2::new(0.75 * row, 0.85 * (seat + 0.5 * (row % 2.0)))
        + 0.3 * noise(person)
        + 0.025 * wander(person, time)
}

/// Every twelve people stand in three circles, of three, four and five.
fn chatting(person: u32, time: f32) -> Vec2 {
    let (first, size) = match person % 12 {
        0..3 => (0, 3),
        3..7 => (3, 4),
        _ => (7, 5),
    };
    let circle = person / 12 * 3 + size - 3;
    let angle = TAU * (hash_fraction(circle) + (person % 12 - first) as f32 / size as f32);
    let centre = (Vec2::new((circle / 6) as f32, (circle % 6) as f32) + 0.2 * noise(circle)) * 3.6;
    centre + Vec2::from_angle(angle) * (0.22 + 0.11 * size as f32) + 0.03 * wander(person, time)
}

/// Pairs who walk slowly, side by side.
fn strolling(person: u32, time: f32) -> Vec2 {
    let pair = person / 2;
    let side = (person % 2) as f32 - 0.5;
    let middle = jittered_grid(pair, 3.3)
        + Vec2::X * (0.85 + 0.08 * noise(pair + 500).x) * time
        + 0.35 * wander(pair, 0.5 * time);
    middle
        + Vec2::Y * side * (0.68 + 0.12 * noise(pair + 900).y)
        + 0.04 * wander(person + 300, time)
}

/// People who walk alone, and lurch from side to side.
fn staggering(person: u32, time: f32) -> Vec2 {
    let wave = |rate: f32, seed: u32| {
        (TAU * (rate * time * (0.8 + 0.4 * hash_fraction(seed)) + hash_fraction(seed + 1))).sin()
    };
    let lurch = Vec2::new(0.16 * wave(0.42, 7 * person), 0.42 * wave(0.26, 7 * person + 3));
    jittered_grid(person, 2.2) + Vec2::X * (0.6 + 0.1 * noise(person + 500).x) * time + lurch
}

/// Two streams that pass each other briskly, each in a lane of three loose files.
fn commuting(person: u32, time: f32) -> Vec2 {
    let (file, rank) = (person % 6, (person / 6) as f32 - 20.0);
    let way = if file < 3 { -1.0 } else { 1.0 };
    let speed = 1.3 + 0.08 * (file % 3) as f32;
    let place = Vec2::new(1.7 * rank, 0.8 * file as f32 + 0.2 * way);
    place
        + Vec2::X * way * speed * (time - RECORDING_SECONDS / 2.0)
        + Vec2::new(0.8, 0.2) * noise(person)
        + Vec2::new(0.25, 0.1) * wander(person, 0.5 * time)
}

/// A fixed pseudo-random vector, from -0.5 to 0.5 on each axis.
fn noise(seed: u32) -> Vec2 {
    Vec2::new(hash_fraction(2 * seed + 11), hash_fraction(2 * seed + 12)) - 0.5
}

/// A slow drift, from -1 to 1 on each axis.
fn wander(person: u32, time: f32) -> Vec2 {
    let phases = noise(person + 7000) * TAU + time * (0.9 + 0.8 * noise(person + 9000));
    Vec2::new(phases.x.sin(), phases.y.sin())
}

/// A point of a staggered grid that is eight wide, moved at random but never onto another.
fn jittered_grid(index: u32, spacing: f32) -> Vec2 {
    (Vec2::new((index / 8) as f32, (index % 8) as f32 + 0.5 * (index / 8 % 2) as f32)
        + 0.62 * noise(index))
        * spacing
}
