//! Styles between styles (section 5).

use glam::{FloatExt, Vec2};

use super::style::{Distribution, LARGEST_GROUP, MOST_DISTRIBUTIONS, Segment, Style};
use crate::geometry::centroid;
use crate::transport::{assign_exactly, transport};

/// One by one, in the order given. Nothing unless some weight is positive.
pub fn blend<'a>(parts: impl IntoIterator<Item = (&'a Style, f32)>) -> Option<Style> {
    let mut parts = parts.into_iter().filter(|part| part.1 > 0.0);
    let (first, weight) = parts.next()?;
    let blended = parts.fold((first.clone(), weight), |(sum, total), (style, weight)| {
        (between(&sum, style, weight / (total + weight)), total + weight)
    });
    Some(blended.0)
}

fn between(a: &Style, b: &Style, share: f32) -> Style {
    // Pairing segments by rank of speed keeps their spread, which random pairs would average away.
    let segment = |(a, b): (&Segment, &Segment)| {
        Segment(std::array::from_fn(|step| a.0[step].lerp(b.0[step], share)), a.1.lerp(b.1, share))
    };
    let lower = (1..LARGEST_GROUP).flat_map(|mates| {
        let [own, other] = [a, b].map(|style| {
            style
                .lower
                .iter()
                .filter(|group| group.slots.len() == mates)
                .cloned()
                .collect::<Vec<_>>()
        });
        if own.is_empty() || other.is_empty() {
            [own, other].concat()
        } else {
            levels([&own, &other], [f32::MAX; 2], share)
        }
    });
    Style {
        radius: a.radius.lerp(b.radius, share),
        // As the spacing is blended, which is what the radius and the slots are.
        density: a.density.sqrt().recip().lerp(b.density.sqrt().recip(), share).powi(-2),
        clearance: a.clearance.lerp(b.clearance, share),
        opposed: a.opposed.lerp(b.opposed, share),
        bearings: a.bearings.iter().zip(&b.bearings).map(|(a, b)| a.lerp(*b, share)).collect(),
        sizes: std::array::from_fn(|size| a.sizes[size].lerp(b.sizes[size], share)),
        upper: levels([&a.upper, &b.upper], [a.radius, b.radius], share),
        lower: lower.collect(),
        segments: a.segments.iter().zip(&b.segments).map(segment).collect(),
    }
}

/// Distributions correspond by transport of their weights, equal sizes first. Every pair of one
/// size, as published, would multiply with each style that is added.
fn levels(sides: [&[Distribution]; 2], radii: [f32; 2], share: f32) -> Vec<Distribution> {
    let masses = sides.map(|side| {
        let total: f32 = side.iter().map(|distribution| distribution.weight).sum();
        side.iter()
            .map(|distribution| (1000.0 * distribution.weight / total).ceil() as u32)
            .collect::<Vec<_>>()
    });
    let cost = |a: usize, b: usize| {
        let [own, other] = [means(&sides[0][a]), means(&sides[1][b])];
        let unlike = |mean: &Vec2| {
            other
                .iter()
                .map(|other| other.normalize_or_zero().distance(mean.normalize_or_zero()))
                .fold(2.0, f32::min)
        };
        20.0 * (own.len().abs_diff(other.len()) as f32).powi(2)
            + own.iter().map(unlike).sum::<f32>()
    };
    let mut flows = transport(&masses[0], &masses[1], cost);
    flows.sort_by_key(|flow| std::cmp::Reverse(flow.amount));
    let pair = |flow: &crate::transport::Flow| Distribution {
        weight: (flow.amount as f32 / 1000.0).min(1.0),
        slots: slots([&sides[0][flow.source], &sides[1][flow.target]], radii, share),
    };
    flows.iter().take(MOST_DISTRIBUTIONS).map(pair).collect()
}

/// Slots are matched by their means, and then their points. One with no partner drifts out past the rim.
fn slots([a, b]: [&Distribution; 2], radii: [f32; 2], share: f32) -> Vec<Vec<Vec2>> {
    if a.slots.len() < b.slots.len() {
        return slots([b, a], [radii[1], radii[0]], 1.0 - share);
    }
    let (own, other) = (means(a), means(b));
    let partners = assign_exactly(own.len(), other.len(), |slot, partner| {
        own[slot].distance_squared(other[partner])
    });
    let slot = |((points, mean), partner): ((&Vec<Vec2>, Vec2), Option<u32>)| match partner {
        Some(partner) => {
            let (targets, shift) = (&b.slots[partner as usize], other[partner as usize] - mean);
            let order = assign_exactly(points.len(), targets.len(), |from, to| {
                (points[from] + shift).distance_squared(targets[to])
            });
            Some(
                points
                    .iter()
                    .zip(order.into_iter().flatten())
                    .map(|(point, to)| point.lerp(targets[to as usize], share))
                    .collect(),
            )
        }
        None => {
            let leaving =
                |point: Vec2| point.lerp(point.normalize_or(Vec2::X) * 1.3 * radii[1], share);
            (leaving(mean).length() < radii[0].lerp(radii[1], share))
                .then(|| points.iter().map(|&point| leaving(point)).collect())
        }
    };
    a.slots.iter().zip(own.iter().copied()).zip(partners).filter_map(slot).collect()
}

fn means(distribution: &Distribution) -> Vec<Vec2> {
    distribution.slots.iter().map(|samples| centroid(samples.iter().copied())).collect()
}
