//! The shape that one finger has drawn, and the distance between two such shapes.
//!
//! A shape is a cloud of points, so the number, order and direction of its strokes do not matter
//! (Vatavu, Anthony and Wobbrock 2012). Each point also has the orientation of its stroke, and is
//! matched with the nearest point of the other cloud in position and orientation together.

use glam::{Vec2, Vec4};

use super::ink::Ink;
use crate::geometry::{centroid, smoothstep};

const POINTS: usize = 32;
const LANES: usize = 4;
/// The weight of a point's orientation. Its position is in root-mean-square radii.
const ORIENTATION_WEIGHT: f32 = 0.35;
/// How far a shape is stretched towards being as wide as it is tall, from 0 to 1.
const ASPECT_NORMALISATION: f32 = 0.35;
/// A dot or a short stroke gets at least this share of the points.
const MIN_STROKE_SHARE: f32 = 0.04;
/// What is added to the distance between two straight lines that were drawn in opposite directions.
const REVERSAL_COST: f32 = 0.5;
/// A symbol may break off at these shares of its length, as well as between its strokes.
const BREAKING_POINTS: [f32; 4] = [0.35, 0.5, 0.65, 0.8];
/// Only the ends of so many of its first strokes count as breaking points.
const MAX_BREAKING_STROKES: usize = 6;

#[derive(Clone, Debug)]
pub struct Symbol {
    /// The points in groups of four. For each group: x, y, and the orientation as the cosine and
    /// the sine of twice its angle.
    groups: [[Vec4; 4]; POINTS / LANES],
    /// For a straight line, the unit direction in which it was drawn. For any other shape, zero.
    direction: Vec2,
    /// The root-mean-square radius.
    pub(super) radius_mm: f32,
    /// The length of its strokes, in those radii.
    pub(super) length: f32,
    /// Whether it is a line or a gentle curve, such as anyone makes to move a crowd.
    pub is_plain_drag: bool,
}

impl Symbol {
    pub(super) fn of(ink: &Ink) -> Self {
        let length = ink.length().max(1e-3);
        let (mut places, tangents) = resample(ink, length);
        let centre = centroid(places.iter().copied());
        places.iter_mut().for_each(|place| *place -= centre);
        let variances = places.iter().map(|place| place * place).sum::<Vec2>() / POINTS as f32;
        let radius = variances.element_sum().sqrt().max(1e-3);
        // A thin shape is stretched no further than one that is a third as wide as it is long.
        let aspect = (2.0 * variances / (radius * radius)).max(Vec2::splat(0.18));
        let scale = radius * aspect.powf(ASPECT_NORMALISATION / 2.0);

        let point = |index: usize| {
            let tangent = (tangents[index] / scale).normalize_or_zero() * tangents[index].length();
            let (place, orientation) =
                (places[index] / scale, ORIENTATION_WEIGHT * tangent.rotate(tangent));
            [place.x, place.y, orientation.x, orientation.y]
        };
        let groups = std::array::from_fn(|group| {
            let points: [[f32; 4]; LANES] = std::array::from_fn(|lane| point(LANES * group + lane));
            std::array::from_fn(|value| Vec4::from(points.map(|point| point[value])))
        });
        let longest = ink.lines.iter().max_by(|a, b| a.length().total_cmp(&b.length()));
        let chord = longest.map_or(Vec2::ZERO, |line| line.chord() / length);
        Self {
            groups,
            direction: chord * smoothstep(0.6, 0.9, chord.length()),
            radius_mm: radius,
            length: length / radius,
            is_plain_drag: ink.is_plain_drag(),
        }
    }

    /// The shapes that it has when its maker lifts the finger part of the way through. A plain drag
    /// is among them only if it is a whole stroke.
    pub(super) fn beginnings(ink: &Ink) -> Vec<Self> {
        let strokes = ink.lines[..ink.lines.len() - 1].iter().take(MAX_BREAKING_STROKES);
        let stroke_ends = strokes.scan(0.0, |done, line| {
            *done += line.length();
            Some(ink.beginning(*done))
        });
        let stutters = BREAKING_POINTS.into_iter().map(|share| ink.beginning(share * ink.length()));
        stroke_ends
            .chain(stutters.filter(|ink| !ink.is_plain_drag()))
            .map(|ink| Self::of(&ink))
            .collect()
    }

    /// The shape as it looks to someone whose right is `rightwards`, one of the four axis directions.
    pub(super) fn seen_with(&self, rightwards: Vec2) -> Self {
        let Vec2 { x: cos, y: sin } = rightwards;
        let flip = cos * cos - sin * sin;
        Self {
            groups: self
                .groups
                .map(|[x, y, u, v]| [x * cos + y * sin, y * cos - x * sin, u * flip, v * flip]),
            direction: Vec2::new(cos, -sin).rotate(self.direction),
            ..*self
        }
    }

    /// From each cloud, the root-mean-square distance of its points to the other cloud is taken, and
    /// the larger counts. Two attempts at one symbol are about 0.2 apart. Returns `None` as soon as
    /// it is certain to exceed `limit`.
    pub(super) fn distance(&self, other: &Self, limit: f32) -> Option<f32> {
        let reversal = REVERSAL_COST * (-self.direction.dot(other.direction)).max(0.0);
        let max_sum = (limit - reversal).max(0.0).powi(2) * POINTS as f32;
        let mut own_sum = 0.0;
        let mut other_nearest = [Vec4::INFINITY; POINTS / LANES];
        // Points far apart along the stroke come first, so that a misfit shows early.
        for lane in 0..LANES {
            for own in &self.groups {
                let point = own.map(|values| Vec4::splat(values[lane]));
                let mut nearest = Vec4::INFINITY;
                for (group, other_nearest) in other.groups.iter().zip(&mut other_nearest) {
                    let gap = |value: usize| group[value] - point[value];
                    let squares =
                        gap(0) * gap(0) + gap(1) * gap(1) + gap(2) * gap(2) + gap(3) * gap(3);
                    nearest = nearest.min(squares);
                    *other_nearest = other_nearest.min(squares);
                }
                own_sum += nearest.min_element();
                if own_sum > max_sum {
                    return None;
                }
            }
        }
        let sum = own_sum.max(other_nearest.iter().sum::<Vec4>().element_sum());
        Some((sum / POINTS as f32).sqrt() + reversal).filter(|&distance| distance <= limit)
    }
}

/// Evenly spaced points of the ink, and the tangent at each. A tangent is a unit vector, or shorter
/// at a dot or a hairpin, where there is no clear orientation.
fn resample(ink: &Ink, length: f32) -> (Vec<Vec2>, Vec<Vec2>) {
    let weights: Vec<f32> =
        ink.lines.iter().map(|line| line.length().max(MIN_STROKE_SHARE * length)).collect();
    let (total, pitch) = (weights.iter().sum::<f32>(), length / POINTS as f32);
    let sample = |index: usize| {
        let (mut along, mut stroke) = (total * (index as f32 + 0.5) / POINTS as f32, 0);
        while along > weights[stroke] && stroke + 1 < weights.len() {
            along -= weights[stroke];
            stroke += 1;
        }
        let line = &ink.lines[stroke];
        let along = along / weights[stroke] * line.length();
        let chord = line.at(along + pitch) - line.at(along - pitch);
        (line.at(along), chord / chord.length().max(1.2 * pitch))
    };
    (0..POINTS).map(sample).unzip()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::gesture::{Stroke, StrokePoint};
    use crate::test_support::seeded;

    fn symbol(corners: &[(f32, f32)], map: impl Fn(Vec2) -> Vec2) -> Option<Symbol> {
        let point = |(&corner, seconds): (&(f32, f32), u8)| StrokePoint {
            seconds: seconds.into(),
            position: map(corner.into()),
        };
        Ink::of(&[corners.iter().zip(0..).map(point).collect::<Stroke>()])
            .map(|ink| Symbol::of(&ink))
    }

    fn corners() -> impl Strategy<Value = Vec<(f32, f32)>> {
        prop::collection::vec((0.0_f32..200.0, 0.0_f32..200.0), 4..9)
    }

    proptest! {
        #![proptest_config(seeded(60))]

        #[test]
        fn the_distance_is_that_of_a_plain_search_and_gives_up_only_past_the_limit(
            a in corners(),
            b in corners(),
        ) {
            let [a, b] = [a, b].map(|corners| symbol(&corners, |point| point).unwrap());
            let points = |symbol: &Symbol| -> Vec<Vec4> {
                (0..POINTS).map(|at| Vec4::from(symbol.groups[at / 4].map(|values| values[at % 4]))).collect()
            };
            let one_way = |from: &Symbol, to: &Symbol| {
                let nearest = |point: &Vec4| {
                    points(to).iter().map(|other| other.distance_squared(*point)).fold(f32::MAX, f32::min)
                };
                (points(from).iter().map(nearest).sum::<f32>() / POINTS as f32).sqrt()
            };
            let expected = one_way(&a, &b).max(one_way(&b, &a))
                + REVERSAL_COST * (-a.direction.dot(b.direction)).max(0.0);
            prop_assert!((a.distance(&b, expected * 1.001).unwrap() - expected).abs() < 1e-4);
            prop_assert_eq!(a.distance(&b, expected * 0.999), None);
        }

        #[test]
        fn size_place_and_the_makers_edge_make_no_difference(corners in corners(), edge in 0_usize..4) {
            let rightwards = [Vec2::X, Vec2::Y, Vec2::NEG_X, Vec2::NEG_Y][edge];
            let upright = symbol(&corners, |point| point).unwrap();
            let turned = symbol(&corners, |point| 3.0 * rightwards.rotate(point) + 40.0).unwrap();
            prop_assert!(turned.seen_with(rightwards).distance(&upright, 0.01).is_some());
        }
    }
}
