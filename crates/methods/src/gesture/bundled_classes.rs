//! Four classes with motions of their own that come with Throng, each meant by a symbol. Their
//! motions and their examples are generated.

use std::f32::consts::{PI, SQRT_2, TAU};
use std::sync::{Arc, LazyLock};

use glam::Vec2;
use rand::{Rng, RngExt, SeedableRng};

use super::class::{Class, ClassMotion};
use super::crowd_motion::CrowdMotion;
use super::example::PreparedExample;
use super::stroke::{Stroke, StrokePoint};
use crate::geometry::{smoothstep, sunflower};
use crate::transport::assign;

const TRACKS: usize = 96;
const FRAMES: u8 = 32;
/// Each symbol is drawn in so many manners, and each of those is mirrored in four ways.
const MANNERS: usize = 12;
const POINTS_PER_STROKE: u8 = 90;

/// A class that comes with Throng.
pub struct BundledClass {
    pub class: Class,
    pub examples: Vec<Arc<PreparedExample>>,
}

pub static BUNDLED_CLASSES: LazyLock<[BundledClass; 4]> = LazyLock::new(|| {
    let wheel_places = wheel_places();
    [
        bundle("ring", round_and_round, |_, start, time| form_ring(start, time)),
        bundle("three-way-split", triangle, |_, start, time| split_in_three(start, time)),
        bundle("wave", wavy_line, |_, start, time| ripple(start, time)),
        bundle("wheels", figure_of_eight, |track, start, time| {
            turn_wheel(start, wheel_places[track], time)
        }),
    ]
});

/// Where the tracks start: evenly over a disc whose root-mean-square radius is 1.
fn starts() -> impl Iterator<Item = Vec2> {
    sunflower(TRACKS).map(|point| point * SQRT_2)
}

/// `symbol` is given a share of the way, and one of the manners in which people draw it, both from 0
/// to 1. `position` is given a track's index, its start, and a time from 0 to 1.
fn bundle(
    name: &str,
    symbol: fn(f32, f32) -> Vec2,
    position: impl Fn(usize, Vec2, f32) -> Vec2,
) -> BundledClass {
    let track = |(index, start): (usize, Vec2)| {
        let times = (0..FRAMES).map(|frame| f32::from(frame) / f32::from(FRAMES - 1));
        times.map(|time| position(index, start, time)).collect()
    };
    let motion = CrowdMotion::new(starts().enumerate().map(track).collect());
    let motion = Arc::new(motion.expect("the tracks start in different places"));
    let class = Class::added(name, ClassMotion::Own(Arc::clone(&motion)));
    let mut random = rand_pcg::Pcg32::seed_from_u64(0);
    let example = |index: usize| {
        let stroke = draw(symbol, index, &mut random);
        PreparedExample::generated(class.clone(), &[stroke], Arc::clone(&motion)).map(Arc::new)
    };
    let examples = (0..4 * MANNERS).filter_map(example).collect();
    BundledClass { class, examples }
}

/// One attempt at a symbol, a little squashed and tilted. They are mirrored in turn each way.
fn draw(symbol: fn(f32, f32) -> Vec2, index: usize, random: &mut impl Rng) -> Stroke {
    let mirror = Vec2::new([1.0, -1.0][index % 2], [1.0, -1.0][index / 2 % 2]);
    let size = Vec2::new(random.random_range(70.0..110.0), random.random_range(70.0..110.0));
    let tilt = Vec2::from_angle(random.random_range(-0.12..0.12));
    let manner = (index / 4) as f32 / (MANNERS - 1) as f32;
    let point = |step: u8| {
        let share = f32::from(step) / f32::from(POINTS_PER_STROKE);
        StrokePoint {
            seconds: 2.0 * share,
            position: tilt.rotate(symbol(share, manner) * mirror * size),
        }
    };
    (0..=POINTS_PER_STROKE).map(point).collect()
}

/// Two or three times round, in a circle or in a spiral.
fn round_and_round(share: f32, manner: f32) -> Vec2 {
    Vec2::from_angle(TAU * (2.0 + 0.9 * manner) * share) * (1.0 - (0.08 + 0.7 * manner) * share)
}

fn triangle(share: f32, manner: f32) -> Vec2 {
    let apex = Vec2::new(0.35 * manner, -0.9);
    let corners = [apex, Vec2::new(1.0, 0.8), Vec2::new(-1.0, 0.8), apex];
    let side = ((3.0 * share) as usize).min(2);
    corners[side].lerp(corners[side + 1], 3.0 * share - side as f32)
}

fn wavy_line(share: f32, manner: f32) -> Vec2 {
    // From one manner to the next, the middle is a crest and a slope in turn.
    let phase = (MANNERS - 1) as f32 * manner * PI / 2.0;
    let height = (TAU * (2.0 + 1.6 * manner) * (share - 0.5) + phase).sin();
    Vec2::new(3.0 * share - 1.5, 0.38 * height)
}

/// It lies on its side, or stands upright.
fn figure_of_eight(share: f32, manner: f32) -> Vec2 {
    let lying = Vec2::new(1.3 * (TAU * share).sin(), 0.6 * (2.0 * TAU * share).sin());
    if manner < 0.5 { lying } else { lying.perp() }
}

/// The crowd opens into a ring of the same area, which then turns.
fn form_ring(start: Vec2, time: f32) -> Vec2 {
    let (outwards, radius) = start.normalize_and_length();
    let opened = (radius * radius + 2.3 * smoothstep(0.0, 0.5, time)).sqrt();
    Vec2::from_angle(1.5 * smoothstep(0.25, 1.0, time)).rotate(outwards) * opened
}

fn split_in_three(start: Vec2, time: f32) -> Vec2 {
    let third = ((start.to_angle() + PI / 2.0) * 3.0 / TAU).round();
    start + Vec2::from_angle(third * TAU / 3.0 - PI / 2.0) * 1.1 * time
}

/// A wave runs through the crowd from left to right, and leaves it as it was.
fn ripple(start: Vec2, time: f32) -> Vec2 {
    let phase = (2.1 * time - 0.21 * (start.x + SQRT_2)).clamp(0.0, 1.5);
    start - Vec2::Y * 0.5 * (TAU * phase).sin() * smoothstep(0.75, 0.55, (phase - 0.75).abs())
}

/// For each track, its place in one of two wheels that stand side by side.
fn wheel_places() -> Vec<Vec2> {
    let wheel = |side: f32| sunflower(TRACKS / 2).map(move |point| point + Vec2::X * side * 1.45);
    let places: Vec<Vec2> = wheel(-1.0).chain(wheel(1.0)).collect();
    let assigned = assign(&starts().collect::<Vec<_>>(), &places);
    assigned.into_iter().flatten().map(|place| places[place as usize]).collect()
}

fn turn_wheel(start: Vec2, place: Vec2, time: f32) -> Vec2 {
    let hub = Vec2::X * 1.45_f32.copysign(place.x);
    let angle = TAU.copysign(place.x) * ((time - 0.15) / 0.85).max(0.0);
    hub + Vec2::from_angle(angle).rotate(start.lerp(place, (time / 0.18).min(1.0)) - hub)
}
