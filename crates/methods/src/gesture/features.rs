//! The four features (centroid, distance to it, rotation, bounding box), in a canonical frame.
//!
//! Travel lies along x and turning is positive. Each feature is a change since the start, scaled
//! to how much it matters in this gesture, from 0 to 1. A timid twist then looks like a bold one,
//! and the sway that comes with every real movement looks like nothing.

use glam::{Vec2, Vec4};

use super::Measures;
use super::repair::SAMPLES;
use crate::geometry::smoothstep;

/// Millimetres added to a size before it is compared, so that fingers which meet do not divide by 0.
const FINGERTIP: f32 = 6.0;

pub(super) const STRETCHES: usize = 8;
pub(super) const STRETCH: usize = SAMPLES / STRETCHES;

/// For each sample, two values of each of the four features. Spread and rotation have only one.
#[derive(Clone)]
pub struct Features {
    pub(super) samples: Vec<[Vec4; 2]>,
    /// The mean of each stretch of samples. A search reads these first, so they are held in place.
    pub(super) means: [[Vec4; 2]; STRETCHES],
}

impl Features {
    pub fn of(hand: &Measures) -> Self {
        let growth = |now: f32, first: f32| ((now + FINGERTIP) / (first + FINGERTIP)).ln();
        let moved: Vec<Vec2> = hand.centre.iter().map(|centre| centre - hand.centre[0]).collect();
        let parted: Vec<f32> = hand.spread.iter().map(|spread| spread - hand.spread[0]).collect();
        let boxes: Vec<Vec2> = hand
            .sides
            .iter()
            .map(|sides| {
                Vec2::new(growth(sides.x, hand.sides[0].x), growth(sides.y, hand.sides[0].y))
            })
            .collect();
        let furthest = moved
            .iter()
            .copied()
            .max_by(|a, b| a.length().total_cmp(&b.length()))
            .unwrap_or_default();
        let (parting, arc) = (peak(parted.iter().copied()), peak(hand.arc.iter().copied()));
        let mean_spread = hand.spread.iter().sum::<f32>() / SAMPLES as f32;
        let angle = arc.abs() / (mean_spread + 1.0);

        // Pinching against a still thumb, or turning about it, moves the centre too. That is no travel.
        let lengthways = (furthest.dot(hand.axis).abs() - parting.abs()).max(0.0);
        let chord = 2.0 * mean_spread * (angle / 2.0).min(1.0).sin();
        let travel =
            (Vec2::new(lengthways, furthest.perp_dot(hand.axis)).length() - 0.5 * chord).max(0.0);
        let whole = (travel * travel + parting * parting + arc * arc).sqrt().max(1e-3);
        // A change matters if it is most of the gesture, or large in itself and no mere side effect.
        let matters = |millimetres: f32, in_itself: f32| {
            let share = millimetres.abs() / whole;
            smoothstep(0.5, 0.9, share).max(in_itself * smoothstep(0.04, 0.2, share))
        };
        let travelling = smoothstep(0.15, 0.6, travel / whole);
        let spreading = matters(
            parting,
            smoothstep(0.1, 0.45, growth(hand.spread[0] + parting, hand.spread[0]).abs()),
        );
        let turning = matters(arc, smoothstep(0.2, 0.75, angle));

        let ahead = furthest.normalize_or(Vec2::X);
        // A loop or an S strays as far to each side, so the earlier side decides.
        let strays = moved
            .iter()
            .rev()
            .zip(0..)
            .map(|(point, early)| ahead.perp_dot(*point) * (early * early) as f32);
        let bend = strays.sum::<f32>().signum();
        let scaled = |value: f32, peak: f32, weight: f32| value * weight / peak.abs().max(1e-3);
        let longest = peak(boxes.iter().map(|sides| sides.x));
        let sample = |sample: usize| {
            let centre = Vec2::new(ahead.dot(moved[sample]), bend * ahead.perp_dot(moved[sample]))
                * scaled(1.0, furthest.length(), travelling);
            let sides = (boxes[sample] * scaled(1.0, longest.abs().max(0.1), spreading))
                .clamp(Vec2::splat(-1.2), Vec2::splat(1.2));
            let turn = scaled(hand.arc[sample] * arc.signum(), arc, turning);
            [
                Vec4::new(centre.x, scaled(parted[sample], parting, spreading), turn, sides.x),
                Vec4::new(centre.y, 0.0, 0.0, sides.y),
            ]
        };
        Self::new((0..SAMPLES).map(sample).collect())
    }

    pub(super) fn new(samples: Vec<[Vec4; 2]>) -> Self {
        let mean = |stretch: usize, half: usize| {
            let values = samples[stretch * STRETCH..][..STRETCH].iter().map(|sample| sample[half]);
            values.sum::<Vec4>() / STRETCH as f32
        };
        Self { means: std::array::from_fn(|stretch| [mean(stretch, 0), mean(stretch, 1)]), samples }
    }

    /// Each feature as a line to plot. Spread and rotation are set against the gesture's progress.
    pub fn curves(&self) -> [Vec<Vec2>; 4] {
        [0, 1, 2, 3].map(|feature| {
            let point = |(sample, [one, two]): (usize, &[Vec4; 2])| match feature {
                1 | 2 => Vec2::new(sample as f32 / (SAMPLES - 1) as f32, one[feature]),
                _ => Vec2::new(one[feature], two[feature]),
            };
            self.samples.iter().enumerate().map(point).collect()
        })
    }
}

/// The value furthest from 0, with its sign.
fn peak(values: impl Iterator<Item = f32>) -> f32 {
    values.max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0)
}
