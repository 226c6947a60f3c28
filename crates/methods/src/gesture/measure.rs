//! What the hand did: its centre, spread, turn and box over time, and whether it meant anything.

use std::f32::consts::PI;

use glam::Vec2;

use super::repair::{SAMPLES, repair};
use super::{Class, Stroke};
use crate::geometry::{Rect, convex_hull};

/// Millimetres: fingers that stay within this are held still.
const STILL: f32 = 7.0;
/// Radians of turning back and forth, and in all, beyond which a stroke is a scribble.
const MOST_WAVERING: f32 = 2.7 * PI;
const MOST_TURNING: f32 = 4.6 * PI;

/// Lengths are millimetres. Each list has one entry for each sample.
#[derive(Clone, Debug)]
pub struct Measures {
    pub fingers: usize,
    pub centre: Vec<Vec2>,
    /// The mean distance from the centre.
    pub spread: Vec<f32>,
    /// Radians clockwise on the screen since the start, and the same as an arc at the spread.
    pub turn: Vec<f32>,
    pub arc: Vec<f32>,
    /// The length and the width of the narrowest box round the fingers.
    pub sides: Vec<Vec2>,
    /// The unit direction along which the fingers part or close most.
    pub axis: Vec2,
    /// The mean speed of the fingers, in millimetres a second.
    pub speed: f32,
    pub is_hold: bool,
    pub is_scribble: bool,
    pub(super) sketch: Vec<[Vec2; 10]>,
}

impl Measures {
    /// Nothing if there is no stroke.
    pub fn of(strokes: &[Stroke]) -> Option<Self> {
        let gesture = repair(strokes)?;
        let frame =
            |sample: usize| gesture.fingers.iter().map(|finger| finger[sample]).collect::<Vec<_>>();
        let frames: Vec<Vec<Vec2>> = (0..SAMPLES).map(frame).collect();
        let sides: Vec<Vec2> = frames.iter().map(|frame| narrowest_box(frame)).collect();
        let widest = (0..SAMPLES).max_by(|&a, &b| sides[a].x.total_cmp(&sides[b].x)).unwrap_or(0);
        let weights = balance(&frames[widest], sides[widest].x);
        let centre: Vec<Vec2> = frames
            .iter()
            .map(|frame| frame.iter().zip(&weights).map(|(place, weight)| place * weight).sum())
            .collect();
        let arms = |sample: usize| {
            frames[sample]
                .iter()
                .map(move |place| (place, sample))
                .map(|(place, sample)| place - centre[sample])
        };
        let spread: Vec<f32> = (0..SAMPLES)
            .map(|sample| {
                arms(sample).zip(&weights).map(|(arm, weight)| arm.length() * weight).sum()
            })
            .collect();

        let (mut turn, mut arc) = (vec![0.0], vec![0.0]);
        for sample in 1..SAMPLES {
            let fits = arms(sample - 1)
                .zip(arms(sample))
                .zip(&weights)
                .map(|((a, b), weight)| Vec2::new(a.dot(b), a.perp_dot(b)) * weight);
            let step = (fits.sum::<Vec2>() + Vec2::X * 1e-3).to_angle();
            turn.push(turn[sample - 1] + step);
            arc.push(arc[sample - 1] + step * spread[sample]);
        }
        // Doubling the angles makes opposite directions agree.
        let doubled = arms(0)
            .zip(arms(SAMPLES - 1))
            .zip(&weights)
            .map(|((a, b), weight)| (b - a).rotate(b - a) * weight);
        let axis = Vec2::from_angle(doubled.sum::<Vec2>().to_angle() / 2.0);

        let count = gesture.fingers.len() as f32;
        let mean = |of: fn(&[Vec2]) -> f32| {
            gesture.fingers.iter().map(|finger| of(finger)).sum::<f32>() / count
        };
        let length = mean(|path| path.windows(2).map(|step| step[0].distance(step[1])).sum());
        let moving = gesture.fingers.iter().filter(|finger| extent(finger) > 2.0 * STILL);
        let scribbles = moving.clone().filter(|finger| is_scribble(finger)).count();
        let bounds = Rect::around(gesture.fingers.iter().flatten().copied());
        let fitted =
            |point: Vec2| (point - bounds.centre()) * 2.0 / bounds.size().max_element().max(1.0);
        Some(Self {
            sketch: gesture
                .fingers
                .iter()
                .map(|finger| std::array::from_fn(|step| fitted(finger[step * (SAMPLES - 1) / 9])))
                .collect(),
            fingers: gesture.fingers.len(),
            centre,
            spread,
            turn,
            arc,
            sides,
            axis,
            speed: length / gesture.duration,
            is_hold: mean(extent) < STILL,
            is_scribble: scribbles > 0 && 2 * scribbles >= moving.count(),
        })
    }

    /// A taught gesture need not do what its motion does: one finger may circle for a twist. What
    /// the hand leaves open gets a middling value, in the direction that the hand suggests.
    /// True if the spread had to be made up.
    pub fn improvise(&mut self, class: Class) -> bool {
        let last = SAMPLES - 1;
        let way: Vec<Vec2> = self.centre.iter().map(|centre| centre - self.centre[0]).collect();
        let furthest = way.iter().copied().max_by(|a, b| a.length().total_cmp(&b.length()));
        let ahead = furthest.and_then(Vec2::try_normalize).unwrap_or(self.axis);
        if class.turns() && self.angle().abs() < 0.3 {
            let swept: f32 = way.windows(2).map(|step| step[0].perp_dot(step[1])).sum();
            self.turn[last] = 1.6 * swept.signum();
        }
        let (from, to) = self.spreads();
        let (opens, closes) = (class.grows() || class.splits(), class.shrinks() || class.joins());
        let lacks_spread = opens && to <= 1.15 * from || closes && from <= 1.15 * to;
        if lacks_spread {
            (self.spread[0], self.spread[last]) = if opens { (80.0, 160.0) } else { (160.0, 80.0) };
            // A stroke through a crowd cuts it.
            self.axis = ahead.perp();
        }
        if class.travels() && self.travel(1.0).length() < 3.0 * STILL {
            let start = self.centre[0];
            let along = |sample: usize| start + ahead * 150.0 * sample as f32 / last as f32;
            self.centre = (0..SAMPLES).map(along).collect();
        }
        lacks_spread
    }

    /// Where the centre is when `share` of its own way is done, from where it began.
    pub fn travel(&self, share: f32) -> Vec2 {
        let steps = || self.centre.windows(2).map(|step| (step[0], step[1]));
        let mut left = share * steps().map(|(a, b)| a.distance(b)).sum::<f32>();
        let within = steps().find_map(|(a, b)| {
            left -= a.distance(b);
            (left < 0.0).then(|| b.lerp(a, -left / a.distance(b)))
        });
        within.unwrap_or(self.centre[SAMPLES - 1]) - self.centre[0]
    }

    pub fn angle(&self) -> f32 {
        self.turn[SAMPLES - 1]
    }

    /// The spread at the start and at the end.
    pub fn spreads(&self) -> (f32, f32) {
        (self.spread[0], self.spread[SAMPLES - 1])
    }
}

fn extent(path: &[Vec2]) -> f32 {
    Rect::around(path.iter().copied()).size().length()
}

/// Weights that sum to 1 and give each cluster of fingers the same say, so that a thumb counts
/// as much as the four fingers opposite, and one hand as much as the other.
fn balance(fingers: &[Vec2], size: f32) -> Vec<f32> {
    let crowding = |a: &Vec2| {
        fingers.iter().map(|b| (-(a.distance(*b) / (0.5 * size + 1.0)).powi(4)).exp()).sum::<f32>()
    };
    let total: f32 = fingers.iter().map(|finger| crowding(finger).recip()).sum();
    fingers.iter().map(|finger| crowding(finger).recip() / total).collect()
}

/// By rotating calipers. The box of least width is steadier than that of least area, which ties
/// three ways for three fingers.
fn narrowest_box(points: &[Vec2]) -> Vec2 {
    let hull = convex_hull(points);
    let sides = hull
        .iter()
        .zip(hull.iter().cycle().skip(1))
        .filter_map(|(&a, &b)| (points[b] - points[a]).try_normalize());
    let boxes = sides.map(|along| {
        Rect::around(
            points.iter().map(|point| Vec2::new(along.dot(*point), along.perp_dot(*point))),
        )
        .size()
    });
    boxes.min_by(|a, b| a.y.total_cmp(&b.y)).unwrap_or_default()
}

fn is_scribble(path: &[Vec2]) -> bool {
    // Steps of this length ride over tremor.
    let stride = (extent(path) / 10.0).max(STILL);
    let mut corners = vec![path[0]];
    for &point in path {
        corners.extend((point.distance(corners[corners.len() - 1]) > stride).then_some(point));
    }
    let turns: Vec<f32> = corners
        .windows(3)
        .map(|three| (three[1] - three[0]).angle_to(three[2] - three[1]))
        .collect();
    // Which way a hairpin turns is chance, so it always counts as wavering.
    let net: f32 = turns.iter().filter(|turn| turn.abs() < 0.75 * PI).sum();
    let all: f32 = turns.iter().map(|turn| turn.abs()).sum();
    all - net.abs() > MOST_WAVERING || all > MOST_TURNING
}
