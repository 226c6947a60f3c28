//! Interpolates between crowd styles (Ju et al. 2010, section 5).

use std::cmp::Reverse;

use glam::{FloatExt, Vec2};

use super::style::{
    CrowdStyle, FormationDistribution, MAX_DISTRIBUTIONS, MAX_GROUP_SIZE, TrajectorySegment,
};
use crate::geometry::centroid;
use crate::transport::{assign_exactly, transport};

/// Transport moves whole units, so the weights of each side's distributions are scaled to this sum.
const TOTAL_MASS: f32 = 1000.0;

/// Blends styles by their weights, folding them in one at a time in the order given.
/// Returns `None` unless some weight is positive.
pub fn blend<'a>(parts: impl IntoIterator<Item = (&'a CrowdStyle, f32)>) -> Option<CrowdStyle> {
    let mut parts = parts.into_iter().filter(|&(_, weight)| weight > 0.0);
    let (first, mut total_weight) = parts.next()?;
    let mut blended = first.clone();
    for (style, weight) in parts {
        total_weight += weight;
        blended = blend_pair(&blended, style, weight / total_weight);
    }
    Some(blended)
}

/// The style that is `share` of the way from `a` to `b`.
fn blend_pair(a: &CrowdStyle, b: &CrowdStyle, share: f32) -> CrowdStyle {
    // Segments are paired by their rank of speed. Random pairs would average the variety away.
    let segment = |(a, b): (&TrajectorySegment, &TrajectorySegment)| {
        let velocity = |step: usize| a.velocities[step].lerp(b.velocities[step], share);
        TrajectorySegment {
            velocities: std::array::from_fn(velocity),
            turn: a.turn.lerp(b.turn, share),
        }
    };
    let lower = (1..MAX_GROUP_SIZE).flat_map(|companions| {
        let [own, other] = [a, b].map(|style| {
            let of_size = style.lower.iter().filter(|group| group.slots.len() == companions);
            of_size.cloned().collect::<Vec<_>>()
        });
        if own.is_empty() || other.is_empty() {
            [own, other].concat()
        } else {
            blend_level([&own, &other], [f32::MAX; 2], share)
        }
    });
    let radius = a.radius.lerp(b.radius, share);
    let potential = match (&a.potential, &b.potential) {
        (Some(own), Some(other)) => Some(own.lerp(other, share)),
        (Some(own), None) => Some(own.diluted(1.0 - share, radius / a.radius)),
        (None, Some(other)) => Some(other.diluted(share, radius / b.radius)),
        (None, None) => None,
    };
    // Only the people of a two-way style say anything about lanes.
    let lane_share = b.opposed * share / a.opposed.lerp(b.opposed, share).max(1e-6);
    CrowdStyle {
        radius,
        companion_drift: a.companion_drift.lerp(b.companion_drift, share),
        potential,
        lanes: a.lanes.lerp(b.lanes, lane_share.min(1.0)),
        // The density is interpolated as a spacing, to stay in step with the radius and the slots.
        density: a.density.sqrt().recip().lerp(b.density.sqrt().recip(), share).powi(-2),
        clearance: a.clearance.lerp(b.clearance, share),
        opposed: a.opposed.lerp(b.opposed, share),
        bearings: a.bearings.iter().zip(&b.bearings).map(|(a, b)| a.lerp(*b, share)).collect(),
        sizes: std::array::from_fn(|size| a.sizes[size].lerp(b.sizes[size], share)),
        upper: blend_level([&a.upper, &b.upper], [a.radius, b.radius], share),
        lower: lower.collect(),
        segments: a.segments.iter().zip(&b.segments).map(segment).collect(),
    }
}

/// Blends two sets of distributions, whose neighbourhoods have the given radii.
///
/// Optimal transport of their weights decides which distributions correspond. The paper blends
/// every pair of one size, which would multiply their number with each style that is added.
fn blend_level(
    sides: [&[FormationDistribution]; 2],
    radii: [f32; 2],
    share: f32,
) -> Vec<FormationDistribution> {
    let masses = sides.map(|side| {
        let total: f32 = side.iter().map(|distribution| distribution.weight).sum();
        side.iter()
            .map(|distribution| (TOTAL_MASS * distribution.weight / total).ceil() as u32)
            .collect::<Vec<_>>()
    });
    let mut flows = transport(&masses[0], &masses[1], |a: usize, b: usize| {
        dissimilarity(&sides[0][a], &sides[1][b])
    });
    flows.sort_by_key(|flow| Reverse(flow.amount));
    flows
        .iter()
        .take(MAX_DISTRIBUTIONS)
        .map(|flow| FormationDistribution {
            weight: (flow.amount as f32 / TOTAL_MASS).min(1.0),
            slots: blend_slots([&sides[0][flow.source], &sides[1][flow.target]], radii, share),
        })
        .collect()
}

/// A difference in the number of slots costs most. After that, the slots' directions should agree.
fn dissimilarity(a: &FormationDistribution, b: &FormationDistribution) -> f32 {
    let (own, other) = (slot_means(a), slot_means(b));
    let direction_error = |mean: &Vec2| {
        other
            .iter()
            .map(|other| other.normalize_or_zero().distance(mean.normalize_or_zero()))
            .fold(2.0, f32::min)
    };
    20.0 * (own.len().abs_diff(other.len()) as f32).powi(2)
        + own.iter().map(direction_error).sum::<f32>()
}

/// Pairs the slots by their means, and then the points within each pair of slots. A slot that has
/// no partner moves outwards, and is dropped once it has left the neighbourhood.
fn blend_slots(
    [a, b]: [&FormationDistribution; 2],
    [a_radius, b_radius]: [f32; 2],
    share: f32,
) -> Vec<Vec<Vec2>> {
    if a.slots.len() < b.slots.len() {
        return blend_slots([b, a], [b_radius, a_radius], 1.0 - share);
    }
    let (a_means, b_means) = (slot_means(a), slot_means(b));
    let partners = assign_exactly(a_means.len(), b_means.len(), |slot, partner| {
        a_means[slot].distance_squared(b_means[partner])
    });
    let moved_out = |point: Vec2| point.lerp(point.normalize_or(Vec2::X) * 1.3 * b_radius, share);
    let mut slots = Vec::new();
    for ((points, &mean), partner) in a.slots.iter().zip(&a_means).zip(partners) {
        if let Some(partner) = partner {
            let targets = &b.slots[partner as usize];
            let shift = b_means[partner as usize] - mean;
            let order = assign_exactly(points.len(), targets.len(), |from, to| {
                (points[from] + shift).distance_squared(targets[to])
            });
            let pairs = points.iter().zip(order.into_iter().flatten());
            slots.push(pairs.map(|(point, to)| point.lerp(targets[to as usize], share)).collect());
        } else if moved_out(mean).length() < a_radius.lerp(b_radius, share) {
            slots.push(points.iter().map(|&point| moved_out(point)).collect());
        }
    }
    slots
}

fn slot_means(distribution: &FormationDistribution) -> Vec<Vec2> {
    distribution.slots.iter().map(|samples| centroid(samples.iter().copied())).collect()
}
