//! Measures what the fingers did: their centre, spread, rotation and bounding box over time, and
//! whether they only held still or scribbled.

use std::f32::consts::PI;

use glam::Vec2;

use super::built_in_class::BuiltInClass;
use super::ink::Ink;
use super::repair::{SAMPLES, repair};
use super::stroke::Stroke;
use super::symbol::Symbol;
use crate::geometry::{Rect, convex_hull};

/// Fingers whose paths are smaller than this, on average, are being held still.
const HOLD_EXTENT_MM: f32 = 7.0;
/// A stroke that turns back and forth through more radians than this is a scribble.
const MAX_WAVERING: f32 = 2.7 * PI;
/// A stroke that turns through more radians than this in all is a scribble.
const MAX_TOTAL_TURNING: f32 = 4.6 * PI;
const THUMBNAIL_POINTS: usize = 32;

/// A small picture of a gesture: each finger's path, fitted into the square from -1 to 1.
pub(super) type GestureThumbnail = Vec<[Vec2; THUMBNAIL_POINTS]>;

/// What the fingers of one gesture did. Lengths are in millimetres, and each series has one entry
/// for each sample of the repaired gesture.
#[derive(Clone, Debug)]
pub struct HandMeasurements {
    pub fingers: usize,
    /// The centroid of the fingers, in which each cluster of fingers has the same weight.
    pub centre: Vec<Vec2>,
    /// The fingers' mean distance from the centre.
    pub(crate) spread: Vec<f32>,
    /// Radians turned since the start, clockwise on the screen.
    pub(crate) turn: Vec<f32>,
    /// The same rotation as an arc length, with the spread as its radius.
    pub(crate) arc: Vec<f32>,
    /// The length and the width of the narrowest box round the fingers.
    pub(crate) box_size: Vec<Vec2>,
    /// The unit direction along which the fingers part or close most.
    pub axis: Vec2,
    /// The mean speed of the fingers, in millimetres a second.
    pub speed: f32,
    /// Whether the fingers stayed where they landed.
    pub is_hold: bool,
    /// Whether at least half of the moving fingers scribbled.
    pub(crate) is_scribble: bool,
    /// The shape that was drawn, if one finger drew it.
    pub(super) symbol: Option<Symbol>,
    pub(super) thumbnail: GestureThumbnail,
}

impl HandMeasurements {
    /// Returns `None` if there is no usable stroke.
    pub fn of(strokes: &[Stroke]) -> Option<Self> {
        let gesture = repair(strokes)?;
        let paths = &gesture.fingers;
        let frame = |sample: usize| paths.iter().map(|path| path[sample]).collect::<Vec<_>>();
        let frames: Vec<Vec<Vec2>> = (0..SAMPLES).map(frame).collect();
        let box_size: Vec<Vec2> = frames.iter().map(|frame| narrowest_box(frame)).collect();
        let longest =
            (0..SAMPLES).max_by(|&a, &b| box_size[a].x.total_cmp(&box_size[b].x)).unwrap_or(0);
        let weights = cluster_weights(&frames[longest], box_size[longest].x);
        let centre: Vec<Vec2> = frames
            .iter()
            .map(|frame| frame.iter().zip(&weights).map(|(finger, weight)| finger * weight).sum())
            .collect();
        // The vectors from the centre to each finger.
        let radii = |sample: usize| {
            let centre = centre[sample];
            frames[sample].iter().map(move |finger| finger - centre)
        };
        let spread: Vec<f32> = (0..SAMPLES)
            .map(|sample| {
                radii(sample).zip(&weights).map(|(radius, weight)| radius.length() * weight).sum()
            })
            .collect();

        let mut turn = vec![0.0];
        let mut arc = vec![0.0];
        for sample in 1..SAMPLES {
            let step = rotation_between(radii(sample - 1).zip(radii(sample)), &weights);
            turn.push(turn[sample - 1] + step);
            arc.push(arc[sample - 1] + step * spread[sample]);
        }
        let axis = main_axis(radii(0).zip(radii(SAMPLES - 1)), &weights);

        let mean = |measure: fn(&[Vec2]) -> f32| {
            paths.iter().map(|path| measure(path)).sum::<f32>() / paths.len() as f32
        };
        let moving = paths.iter().filter(|path| extent(path) > 2.0 * HOLD_EXTENT_MM);
        let scribbles = moving.clone().filter(|path| is_scribble(path)).count();
        let ink = Ink::of(strokes);
        let symbol = ink.as_ref().map(Symbol::of);
        let is_drawing = symbol
            .as_ref()
            .is_some_and(|symbol| !symbol.is_plain_drag && symbol.radius_mm > 0.5 * HOLD_EXTENT_MM);
        Some(Self {
            thumbnail: ink.map_or_else(|| thumbnail(paths), |ink| thumbnail(&ink.paths(SAMPLES))),
            symbol,
            fingers: paths.len(),
            centre,
            spread,
            turn,
            arc,
            box_size,
            axis,
            speed: mean(path_length) / gesture.duration,
            is_hold: mean(extent) < HOLD_EXTENT_MM && !is_drawing,
            is_scribble: scribbles > 0 && 2 * scribbles >= moving.count(),
        })
    }

    /// Makes up the turn, spread or travel that `class` needs and the hand did not show.
    ///
    /// A taught gesture need not resemble its motion: one finger may draw a circle to mean a twist.
    /// Each missing measurement gets a moderate value, in the direction that the hand suggests.
    /// Returns whether the spread was made up.
    pub fn fill_in_missing(&mut self, class: BuiltInClass) -> bool {
        let last = SAMPLES - 1;
        let path: Vec<Vec2> = self.centre.iter().map(|centre| centre - self.centre[0]).collect();
        let furthest = path.iter().copied().max_by(|a, b| a.length().total_cmp(&b.length()));
        let ahead = furthest.and_then(Vec2::try_normalize).unwrap_or(self.axis);
        if class.turns() && self.angle().abs() < 0.3 {
            let swept_area: f32 = path.windows(2).map(|step| step[0].perp_dot(step[1])).sum();
            self.turn[last] = 1.6 * swept_area.signum();
        }
        let (from, to) = (self.start_spread(), self.end_spread());
        let opens = class.grows() || class.splits();
        let closes = class.shrinks() || class.joins();
        let lacks_spread = opens && to <= 1.15 * from || closes && from <= 1.15 * to;
        if lacks_spread {
            (self.spread[0], self.spread[last]) = if opens { (80.0, 160.0) } else { (160.0, 80.0) };
            // A stroke through a crowd cuts it, so the halves part at right angles to the stroke.
            self.axis = ahead.perp();
        }
        if class.travels() && self.displacement_at(1.0).length() < 3.0 * HOLD_EXTENT_MM {
            let start = self.centre[0];
            let along = |sample: usize| start + ahead * 150.0 * sample as f32 / last as f32;
            self.centre = (0..SAMPLES).map(along).collect();
        }
        lacks_spread
    }

    /// The centre's displacement from its start, once it has covered `share` of its path's length.
    pub(crate) fn displacement_at(&self, share: f32) -> Vec2 {
        let mut remaining = share * path_length(&self.centre);
        for step in self.centre.windows(2) {
            let (from, to) = (step[0], step[1]);
            remaining -= from.distance(to);
            if remaining < 0.0 {
                return to.lerp(from, -remaining / from.distance(to)) - self.centre[0];
            }
        }
        self.centre[SAMPLES - 1] - self.centre[0]
    }

    /// Radians turned over the whole gesture, clockwise on the screen.
    pub(crate) fn angle(&self) -> f32 {
        self.turn[SAMPLES - 1]
    }

    pub fn start_spread(&self) -> f32 {
        self.spread[0]
    }

    pub(crate) fn end_spread(&self) -> f32 {
        self.spread[SAMPLES - 1]
    }
}

fn path_length(path: &[Vec2]) -> f32 {
    path.windows(2).map(|step| step[0].distance(step[1])).sum()
}

/// The diagonal of a path's bounding box.
fn extent(path: &[Vec2]) -> f32 {
    Rect::bounding(path.iter().copied()).size().length()
}

/// The angle that best turns the first vector of each pair onto the second, by weighted least
/// squares.
fn rotation_between(pairs: impl Iterator<Item = (Vec2, Vec2)>, weights: &[f32]) -> f32 {
    let rotations =
        pairs.zip(weights).map(|((a, b), weight)| Vec2::new(a.dot(b), a.perp_dot(b)) * weight);
    (rotations.sum::<Vec2>() + Vec2::X * 1e-3).to_angle()
}

/// The unit direction, up to its sign, in which the vectors of each pair differ most.
fn main_axis(pairs: impl Iterator<Item = (Vec2, Vec2)>, weights: &[f32]) -> Vec2 {
    // Doubling the angles makes opposite directions agree.
    let doubled = pairs.zip(weights).map(|((a, b), weight)| (b - a).rotate(b - a) * weight);
    Vec2::from_angle(doubled.sum::<Vec2>().to_angle() / 2.0)
}

fn thumbnail(paths: &[Vec<Vec2>]) -> GestureThumbnail {
    let bounds = Rect::bounding(paths.iter().flatten().copied());
    let fitted =
        |point: Vec2| (point - bounds.centre()) * 2.0 / bounds.size().max_element().max(1.0);
    let sample = |point: usize| point * (SAMPLES - 1) / (THUMBNAIL_POINTS - 1);
    paths.iter().map(|path| std::array::from_fn(|point| fitted(path[sample(point)]))).collect()
}

/// A weight for each finger, such that the weights sum to 1 and each cluster of fingers weighs
/// about the same. A thumb then counts as much as the four fingers opposite, and one hand as much
/// as the other. `size` is the length of the box round the fingers.
fn cluster_weights(fingers: &[Vec2], size: f32) -> Vec<f32> {
    let crowding = |a: &Vec2| {
        fingers.iter().map(|b| (-(a.distance(*b) / (0.5 * size + 1.0)).powi(4)).exp()).sum::<f32>()
    };
    let total: f32 = fingers.iter().map(|finger| crowding(finger).recip()).sum();
    fingers.iter().map(|finger| crowding(finger).recip() / total).collect()
}

/// The length and width of the narrowest box round some points, found by trying each edge of their
/// convex hull. It is steadier than the box of least area, which ties three ways for three fingers.
fn narrowest_box(points: &[Vec2]) -> Vec2 {
    let hull = convex_hull(points);
    let edges = hull.iter().zip(hull.iter().cycle().skip(1));
    let directions = edges.filter_map(|(&a, &b)| (points[b] - points[a]).try_normalize());
    let boxes = directions.map(|along| {
        let rotated =
            points.iter().map(|point| Vec2::new(along.dot(*point), along.perp_dot(*point)));
        Rect::bounding(rotated).size()
    });
    boxes.min_by(|a, b| a.y.total_cmp(&b.y)).unwrap_or_default()
}

fn is_scribble(path: &[Vec2]) -> bool {
    // The path is simplified into steps that are too long to show tremor.
    let min_step = (extent(path) / 10.0).max(HOLD_EXTENT_MM);
    let mut corners = vec![path[0]];
    for &point in path {
        if point.distance(corners[corners.len() - 1]) > min_step {
            corners.push(point);
        }
    }
    let turns: Vec<f32> = corners
        .windows(3)
        .map(|three| (three[1] - three[0]).angle_to(three[2] - three[1]))
        .collect();
    // Which way a hairpin turns is a matter of chance, so it always counts as wavering.
    let net: f32 = turns.iter().filter(|turn| turn.abs() < 0.75 * PI).sum();
    let total: f32 = turns.iter().map(|turn| turn.abs()).sum();
    total - net.abs() > MAX_WAVERING || total > MAX_TOTAL_TURNING
}
