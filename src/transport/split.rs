//! Near-optimal assignment for large crowds.
//!
//! Both sets are cut in two at equal counts, again and again, which pairs them off. Several such
//! matchings are merged cycle by cycle. Then small groups of neighbours are solved exactly, with
//! new groups each round, until the seams of the first cuts have healed.

use std::f32::consts::{FRAC_PI_2, PI};

use glam::Vec2;
use rand::{Rng, RngExt};

use super::{adopt_cheaper_cycles, assign_exactly};
use crate::geometry::centroid;

const MATCHINGS: usize = 6;
const ROUNDS: usize = 8;
/// The most members of a group that is solved exactly.
const GROUP: usize = 32;

type Indexed = (Vec2, u32);

/// There must be at least as many targets as sources.
pub fn assign(sources: &[Vec2], targets: &[Vec2], random: &mut impl Rng) -> Vec<u32> {
    if sources.len() < targets.len() {
        let chosen = choose_targets(sources, targets);
        let places: Vec<Vec2> = chosen.iter().map(|&target| targets[target]).collect();
        return assign(sources, &places, random)
            .iter()
            .map(|&i| chosen[i as usize] as u32)
            .collect();
    }
    // Moving a whole set changes every matching's cost alike, and centred sets keep precision.
    let centred = |points: &[Vec2]| {
        let centre = centroid(points.iter().copied());
        points.iter().map(|point| point - centre).collect::<Vec<_>>()
    };
    let (sources, targets) = (centred(sources), centred(targets));
    let cost = |source: usize, target: usize| sources[source].distance_squared(targets[target]);

    let mut best: Vec<u32> = (0..sources.len() as u32).collect();
    let mut proposed = best.clone();
    let (mut left, mut right) = (indexed(&sources), indexed(&targets));
    for matching in 0..MATCHINGS {
        // Rows and columns of a block lie along the axes, so one matching keeps to them.
        let wander = if matching == 0 { 0.0 } else { 0.5 };
        pair_off(&mut left, &mut right, matching as f32 * PI / MATCHINGS as f32, wander, random);
        for (source, target) in left.iter().zip(&right) {
            proposed[source.1 as usize] = target.1;
        }
        adopt_cheaper_cycles(&mut best, &proposed, 0.0, cost);
    }
    for _ in 0..ROUNDS {
        for (place, source) in &mut left {
            *place = sources[*source as usize] + targets[best[*source as usize] as usize];
        }
        for_each_group(&mut left, GROUP, random.random_range(0.0..PI), &mut |group| {
            let held: Vec<u32> = group.iter().map(|member| best[member.1 as usize]).collect();
            let within = assign_exactly(group.len(), group.len(), |a, b| {
                cost(group[a].1 as usize, held[b] as usize)
            });
            for (member, place) in group.iter().zip(within.into_iter().flatten()) {
                best[member.1 as usize] = held[place as usize];
            }
        });
    }
    best
}

fn indexed(points: &[Vec2]) -> Vec<Indexed> {
    points.iter().copied().zip(0..).collect()
}

fn halve(points: &mut [Indexed], direction: Vec2) -> (&mut [Indexed], &mut [Indexed]) {
    let half = points.len() / 2;
    points.select_nth_unstable_by(half, |a, b| a.0.dot(direction).total_cmp(&b.0.dot(direction)));
    points.split_at_mut(half)
}

/// Reorders both sets so that equal indices match.
fn pair_off(
    left: &mut [Indexed],
    right: &mut [Indexed],
    angle: f32,
    wander: f32,
    random: &mut impl Rng,
) {
    if left.len() <= 2 {
        if let ([a, b], [c, d]) = (&*left, &*right)
            && (a.0 - b.0).dot(c.0 - d.0) < 0.0
        {
            right.swap(0, 1);
        }
        return;
    }
    let direction = Vec2::from_angle(angle);
    let (left, right) = (halve(left, direction), halve(right, direction));
    for (left, right) in [(left.0, right.0), (left.1, right.1)] {
        let next = angle + FRAC_PI_2 + wander * (random.random::<f32>() - 0.5);
        pair_off(left, right, next, wander, random);
    }
}

/// Cuts points into compact groups of at most `size`.
fn for_each_group(
    points: &mut [Indexed],
    size: usize,
    angle: f32,
    visit: &mut impl FnMut(&[Indexed]),
) {
    if points.len() <= size {
        return visit(points);
    }
    let (first, second) = halve(points, Vec2::from_angle(angle));
    for_each_group(first, size, angle + FRAC_PI_2, visit);
    for_each_group(second, size, angle + FRAC_PI_2, visit);
}

/// Picks as many targets as there are sources, by exact transport between groups of each.
fn choose_targets(sources: &[Vec2], targets: &[Vec2]) -> Vec<usize> {
    const GROUPS: usize = 256;
    let groups = |points: &[Vec2]| {
        let mut groups = Vec::new();
        for_each_group(&mut indexed(points), points.len().div_ceil(GROUPS), 0.0, &mut |group| {
            groups.push((centroid(group.iter().map(|member| member.0)), group.to_vec()));
        });
        let weights: Vec<u32> = groups.iter().map(|group| group.1.len() as u32).collect();
        (groups, weights)
    };
    let ((from, supplies), (mut to, demands)) = (groups(sources), groups(targets));
    let flows = super::transport(&supplies, &demands, |a, b| from[a].0.distance_squared(to[b].0));
    let mut chosen = Vec::with_capacity(sources.len());
    for flow in flows {
        let (origin, members) = (from[flow.source].0, &mut to[flow.target].1);
        members
            .sort_by(|a, b| a.0.distance_squared(origin).total_cmp(&b.0.distance_squared(origin)));
        chosen.extend(members.drain(..flow.amount as usize).map(|member| member.1 as usize));
    }
    chosen
}
