//! Transport, against brute force and another crate's exact solver.

use glam::Vec2;
use pathfinding::prelude::{Matrix, kuhn_munkres_min};
use proptest::collection::{SizeRange, vec};
use proptest::prelude::*;
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::formation::square_layout;
use crate::test_support::{middle, random, sample, seeded};
use crate::transport::{assign, assign_exactly, transport};

fn scattered(count: usize, side: f32, seed: u64) -> Vec<Vec2> {
    let random = &mut random(seed);
    (0..count).map(|_| Vec2::new(random.random(), random.random()) * side).collect()
}

/// Tries every way of giving each of `sources` a different one of `targets`.
fn brute_force(sources: &[Vec2], targets: &mut Vec<Vec2>) -> f32 {
    let Some((first, rest)) = sources.split_first() else { return 0.0 };
    let count = targets.len();
    let with = |index: usize| {
        let target = targets.remove(index);
        let cost = first.distance_squared(target) + brute_force(rest, targets);
        targets.insert(index, target);
        cost
    };
    (0..count).map(with).fold(f32::MAX, f32::min)
}

fn optimum(sources: &[Vec2], targets: &[Vec2]) -> f32 {
    let (few, many) =
        if sources.len() <= targets.len() { (sources, targets) } else { (targets, sources) };
    brute_force(few, &mut many.to_vec())
}

/// Checks that no target is given twice and that as many as possible are given.
fn total(sources: &[Vec2], targets: &[Vec2], assignment: &[Option<u32>]) -> f64 {
    let used: std::collections::BTreeSet<_> = assignment.iter().flatten().collect();
    assert_eq!(used.len(), sources.len().min(targets.len()));
    assert_eq!(used.len(), assignment.iter().flatten().count());
    let cost = |(source, target): (&Vec2, &Option<u32>)| {
        Some(f64::from(source.distance_squared(targets[(*target)? as usize])))
    };
    sources.iter().zip(assignment).filter_map(cost).sum()
}

/// Points in a square of 10 m.
fn points(count: impl Into<SizeRange>) -> impl Strategy<Value = Vec<Vec2>> {
    vec((0.0..10.0_f32, 0.0..10.0_f32).prop_map(Vec2::from), count)
}

/// Each point as many times as its weight.
fn units(points: &[Vec2], weights: &[u32]) -> Vec<Vec2> {
    points.iter().zip(weights).flat_map(|(&point, &weight)| vec![point; weight as usize]).collect()
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn small_assignments_equal_brute_force(sources in points(1..=7), targets in points(1..=7)) {
        let found = total(&sources, &targets, &assign(&sources, &targets));
        prop_assert!((found - f64::from(optimum(&sources, &targets))).abs() < 1e-3);
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn weighted_transport_equals_brute_force_on_single_units(
        sources in points(3),
        targets in points(4),
        supplies in vec(0..=3_u32, 3),
        demands in vec(0..=2_u32, 4),
    ) {
        let cost = |source: usize, target: usize| sources[source].distance_squared(targets[target]);
        let (mut sent, mut received, mut found) = ([0; 3], [0; 4], 0.0);
        for shipment in transport(&supplies, &demands, cost) {
            sent[shipment.source] += shipment.amount;
            received[shipment.target] += shipment.amount;
            found += shipment.amount as f32 * cost(shipment.source, shipment.target);
        }
        for (carried, weight) in sent.iter().zip(&supplies).chain(received.iter().zip(&demands)) {
            prop_assert!(carried <= weight);
        }
        let possible = supplies.iter().sum::<u32>().min(demands.iter().sum());
        prop_assert_eq!(sent.iter().sum::<u32>(), possible);
        let best = optimum(&units(&sources, &supplies), &units(&targets, &demands));
        prop_assert!((found - best).abs() < 1e-3);
    }
}

#[test]
fn the_exact_solver_agrees_with_an_independent_one() {
    let (sources, targets) = (scattered(300, 20.0, 1), scattered(340, 20.0, 2));
    let cost = |source: usize, target: usize| {
        (1000.0 * sources[source].distance_squared(targets[target])).round()
    };
    let (theirs, _) = kuhn_munkres_min(&Matrix::from_fn(300, 340, |(source, target)| {
        cost(source, target) as i64
    }));
    let ours = assign_exactly(300, 340, cost)
        .into_iter()
        .enumerate()
        .map(|(source, target)| cost(source, target.unwrap() as usize) as i64);
    assert_eq!(ours.sum::<i64>(), theirs);
}

fn gap(name: &str, sources: &[Vec2], targets: &[Vec2]) -> f64 {
    // Centred, or a long translation would hide the gap. Shuffled, so that order gives no hint.
    let prepared = |points: &[Vec2], seed| {
        let centre = middle(points);
        let mut points: Vec<Vec2> = points.iter().map(|point| point - centre).collect();
        points.shuffle(&mut random(seed));
        points
    };
    let (sources, targets) = (prepared(sources, 1), prepared(targets, 2));
    let exact = assign_exactly(sources.len(), targets.len(), |source, target| {
        sources[source].distance_squared(targets[target])
    });
    let gap = total(&sources, &targets, &assign(&sources, &targets))
        / total(&sources, &targets, &exact)
        - 1.0;
    println!("{name}: {:.2}% above the optimum", 100.0 * gap);
    gap
}

fn ring(count: usize, hole: f32) -> Vec<Vec2> {
    (0..count)
        .map(|point| {
            Vec2::from_angle(2.399_963 * point as f32)
                * (hole * hole + point as f32 / std::f32::consts::PI).sqrt()
        })
        .collect()
}

#[test]
fn four_thousand_in_a_block_fill_a_disc_within_three_per_cent_of_the_optimum() {
    let count = sample(1000, 4000);
    assert!(gap("block to disc", &square_layout(count, 1.0), &ring(count, 0.0)) < 0.03);
}

#[test]
fn four_thousand_scattered_are_assigned_within_three_per_cent_of_the_optimum() {
    let (count, side, hole) = sample((1000, 31.5, 7.5), (4000, 63.0, 15.0));
    let scatter = |seed| scattered(count, side, seed);
    assert!(gap("scatter to ring", &scatter(5), &ring(count, hole)) < 0.03);
    assert!(gap("scatter to block", &scatter(6), &square_layout(count, 1.0)) < 0.03);
    assert!(gap("scatter to scatter", &scatter(7), &scatter(8)) < 0.03);
}

#[test]
fn large_unequal_sets_are_assigned_near_the_optimum() {
    assert!(gap("too few", &scattered(600, 15.0, 1), &square_layout(1000, 1.0)) < 0.1);
    assert!(gap("too many", &square_layout(1000, 1.0), &scattered(600, 15.0, 1)) < 0.1);
}
