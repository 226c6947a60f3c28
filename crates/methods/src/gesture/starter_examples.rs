//! Generates the starter examples: for each, a generated hand and the crowd motion that it means.
//!
//! No two crowds perform alike. In each, some people are ahead of the others: the front of a crowd
//! that travels, the middle of one that turns, the rim of one that grows.

use std::f32::consts::{PI, SQRT_2};

use glam::Vec2;
use rand::{Rng, RngExt, SeedableRng};

use super::built_in_class::BuiltInClass;
use super::crowd_motion::CrowdMotion;
use super::example::Example;
use super::generated_hand::generate_strokes;
use super::parametric_motion::ParametricMotion;
use crate::geometry::sunflower;

const TRACKS: usize = 20;
const FRAMES: u8 = 11;

/// `each` examples of every built-in class.
pub fn starter_examples(each: usize, seed: u64) -> Vec<Example> {
    let mut random = rand_pcg::Pcg32::seed_from_u64(seed);
    let mut manners = rand_pcg::Pcg32::seed_from_u64(!seed);
    let example = |class: BuiltInClass| {
        let motion = ParametricMotion::draw(class, &mut random);
        let strokes = generate_strokes(&motion, &mut random);
        Example { class, strokes, motion: perform(&motion, &mut manners) }
    };
    (0..each).flat_map(|_| BuiltInClass::ALL).map(example).collect()
}

/// The tracks of a round crowd that performs a motion in a manner of its own.
fn perform(motion: &ParametricMotion, random: &mut impl Rng) -> CrowdMotion {
    let class = motion.class;
    let mut if_so =
        |is_so: bool, low: f32, high: f32| random.random_range(low..high) * f32::from(is_so);
    // How far someone is ahead of the rest in the middle of the motion, as a share of its time.
    let front_lead = if_so(class.travels(), 0.0, 0.25) / motion.distance.max(1.0);
    let rim_lead = if_so(class.turns(), -0.15, 0.02) + if_so(class.grows(), 0.0, 0.16)
        - if_so(class.shrinks(), 0.0, 0.12);
    let outer_lead = if_so(class.splits(), 0.0, 0.1) - if_so(class.joins(), 0.0, 0.1);
    // A split or a join goes like a zip, from one end to the other.
    let zip_lead = if_so(motion.has_two_parts(), -0.03, 0.14);
    // A crowd on its way draws in its flanks, and sways.
    let (narrowing, sway) = (if_so(class.travels(), 0.0, 0.16), if_so(true, -0.08, 0.08));

    let mut points: Vec<Vec2> = sunflower(TRACKS).map(|point| point * SQRT_2).collect();
    points.sort_by(|a, b| a.x.total_cmp(&b.x));
    let track = |(index, point): (usize, Vec2)| {
        let side = if 2 * index < TRACKS { -1.0 } else { 1.0 };
        let lead = (front_lead + zip_lead) * point.y
            + rim_lead * (point.length() - 1.0)
            + outer_lead * (point.x.abs() - 0.6);
        let position = |frame: u8| {
            let time = f32::from(frame) / f32::from(FRAMES - 1);
            let midway = (PI * time).sin();
            let swayed = sway * midway * (2.0 * point.y + 2.0 * PI * time).sin();
            let place = point + Vec2::X * (swayed - narrowing * midway * point.x);
            motion.position_at(place, side, (time + lead * midway * midway).clamp(0.0, 1.0))
        };
        (0..FRAMES).map(position).collect()
    };
    CrowdMotion::new(points.into_iter().enumerate().map(track).collect())
        .expect("the tracks start in different places")
}
