//! Takes the motions of a gesture's nearest examples apart, and blends them part by part.
//!
//! Averaging tracks would shrink a twist, because two turns by different angles partly cancel. So
//! the travel, parting, turn and growth are first measured and taken out. What remains is the
//! *detail*, such as the rim of a twist lagging behind its middle.

use glam::Vec2;

use super::built_in_class::BuiltInClass;
use super::crowd_motion::CrowdMotion;
use super::retargeting::share_among_tracks;
use crate::geometry::centroid;

/// The steps in which a crowd performs a motion.
pub(super) const STEPS: usize = 48;

/// An example's motion, and its share in a blend.
#[derive(Clone, Copy)]
pub struct WeightedMotion<'a> {
    pub motion: &'a CrowdMotion,
    pub weight: f32,
}

/// How far a motion has got at one step, in the respects that a hand can warp. Those that its class
/// does not have are 0.
#[derive(Clone, Copy, Default)]
pub(super) struct MotionMeasures {
    /// The length of the path that the crowd's centre has travelled.
    pub(super) distance: f32,
    /// How far each half has gone from the other, along x. It is negative in a join.
    pub(super) parting: f32,
    /// Radians.
    pub(super) angle: f32,
    /// The logarithm of the factor by which the crowd has grown.
    pub(super) growth: f32,
}

/// A motion in parts. Each series has an entry for each step, and one for the start.
pub(super) struct DecomposedMotion {
    pub(super) measures: Vec<MotionMeasures>,
    /// The tracks, with the measures taken out.
    pub(super) detail: Vec<Vec<Vec2>>,
}

impl DecomposedMotion {
    fn of(motion: &CrowdMotion, class: BuiltInClass) -> Self {
        let mut detail = motion.resampled(STEPS);
        let mut measures = vec![MotionMeasures::default(); STEPS + 1];
        let starts: Vec<Vec2> = detail.iter().map(|track| track[0]).collect();
        let origin = centroid(starts.iter().copied());
        let sides = sides(&starts, &detail, class);
        let (mut last_centre, mut last_similarity) = (origin, Vec2::X);
        for step in 1..=STEPS {
            let mut now = measures[step - 1];
            let mut points: Vec<Vec2> = detail.iter().map(|track| track[step]).collect();
            if class.travels() {
                let centre = centroid(points.iter().copied());
                now.distance += centre.distance(std::mem::replace(&mut last_centre, centre));
                points.iter_mut().for_each(|point| *point -= centre - origin);
            }
            if class.splits() || class.joins() {
                let shifts = points.iter().zip(&starts).zip(&sides);
                now.parting =
                    shifts.map(|((point, start), side)| (point - start).x * side).sum::<f32>()
                        / points.len() as f32;
                points
                    .iter_mut()
                    .zip(&sides)
                    .for_each(|(point, side)| point.x -= side * now.parting);
            }
            if class.turns() || class.grows() || class.shrinks() {
                let similarity = best_similarity(&starts, &points);
                if class.turns() {
                    now.angle += last_similarity.angle_to(similarity);
                    last_similarity = similarity;
                }
                if class.grows() || class.shrinks() {
                    now.growth = similarity.length().max(0.05).ln();
                }
                let undo = Vec2::from_angle(-now.angle) * (-now.growth).exp();
                points.iter_mut().for_each(|point| *point = undo.rotate(*point));
            }
            measures[step] = now;
            detail.iter_mut().zip(points).for_each(|(track, point)| track[step] = point);
        }
        Self { measures, detail }
    }

    /// Blends motions of one class, whose weights sum to 1, on the tracks of the first.
    /// Returns `None` if there are no motions.
    pub(super) fn blend(parts: &[WeightedMotion<'_>], class: BuiltInClass) -> Option<Self> {
        let first = parts.first()?.motion;
        let starts_of = |motion: &CrowdMotion| motion.tracks.iter().map(|track| track[0]).collect();
        let starts: Vec<Vec2> = starts_of(first);
        let mut sum = Self {
            measures: vec![MotionMeasures::default(); STEPS + 1],
            detail: starts.iter().map(|&start| vec![start; STEPS + 1]).collect(),
        };
        for &WeightedMotion { motion, weight } in parts {
            let part = Self::of(motion, class);
            for (total, own) in sum.measures.iter_mut().zip(part.measures) {
                total.distance += weight * own.distance;
                total.parting += weight * own.parting;
                total.angle += weight * own.angle;
                total.growth += weight * own.growth;
            }
            let partners = share_among_tracks(&starts, &starts_of(motion));
            for (total, partner) in sum.detail.iter_mut().zip(partners) {
                let track = &part.detail[partner];
                total
                    .iter_mut()
                    .zip(track)
                    .for_each(|(total, at)| *total += weight * (at - track[0]));
            }
        }
        Some(sum)
    }
}

/// For each track, -1 if it is in the left half of a split or a join, and 1 if in the right. The
/// halves are told apart when they are furthest from each other.
fn sides(starts: &[Vec2], tracks: &[Vec<Vec2>], class: BuiltInClass) -> Vec<f32> {
    let ends: Vec<Vec2> = tracks.iter().map(|track| track[STEPS]).collect();
    let apart = if class.splits() { &ends } else { starts };
    let middle = centroid(apart.iter().copied());
    apart.iter().map(|point| (point.x - middle.x).signum()).collect()
}

/// The rotation and uniform scaling, as a complex number, that best take `from` to `to`. It is
/// never zero.
fn best_similarity(from: &[Vec2], to: &[Vec2]) -> Vec2 {
    let products = from.iter().zip(to).map(|(a, b)| Vec2::new(a.dot(*b), a.perp_dot(*b)));
    let squares: f32 = from.iter().map(|point| point.length_squared()).sum();
    let similarity = products.sum::<Vec2>() / squares.max(1e-9);
    if similarity.length() > 1e-3 { similarity } else { Vec2::X * 1e-3 }
}
