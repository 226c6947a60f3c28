//! The weighted sum of four time-warped distances, one for each feature, worked out side by side.

use glam::Vec4;

use super::features::{Features, STRETCH, STRETCHES};
use super::repair::SAMPLES;

/// For the centroid, the spread, the rotation and the box. The published 0.04 for the centroid
/// cannot tell a split from a split that travels.
const WEIGHTS: Vec4 = Vec4::new(0.22, 0.28, 0.30, 0.20);
/// Samples by which two gestures may be out of step.
const WINDOW: usize = 8;

/// About 0.3 where one feature is wholly different. Nothing as soon as it must exceed `limit`.
pub fn distance(a: &Features, b: &Features, limit: f32) -> Option<f32> {
    let weights = WEIGHTS * (2.0 / SAMPLES as f32);
    // Each entry is the cheapest warp to that column of the last row. The first stands for column -1.
    let mut row = [Vec4::INFINITY; SAMPLES + 1];
    row[0] = Vec4::ZERO;
    for (step, own) in a.samples.iter().enumerate() {
        let (first, last) = (step.saturating_sub(WINDOW), (step + WINDOW).min(SAMPLES - 1));
        let mut diagonal = std::mem::replace(&mut row[first], Vec4::INFINITY);
        let (mut left, mut least) = (Vec4::INFINITY, Vec4::INFINITY);
        for (cell, other) in row[first + 1..=last + 1].iter_mut().zip(&b.samples[first..]) {
            let (one, two) = (own[0] - other[0], own[1] - other[1]);
            left = (one * one + two * two).sqrt() + diagonal.min(*cell).min(left);
            diagonal = std::mem::replace(cell, left);
            least = least.min(left);
        }
        if least.dot(weights) > limit {
            return None;
        }
    }
    Some(row[SAMPLES].dot(weights)).filter(|&distance| distance <= limit)
}

/// For each stretch of samples, the least and the greatest values of one gesture that any warp can
/// match it with (Keogh and Ratanamahatana 2005).
pub struct Envelope([[[Vec4; 2]; 2]; STRETCHES]);

impl Envelope {
    pub fn of(features: &Features) -> Self {
        Self(std::array::from_fn(|stretch| {
            let first = (stretch * STRETCH).saturating_sub(WINDOW);
            let reached = &features.samples[first..SAMPLES.min((stretch + 1) * STRETCH + WINDOW)];
            [0, 1].map(|half| {
                let values = reached.iter().map(|sample| sample[half]);
                values.fold([Vec4::MAX, Vec4::MIN], |[low, high], at| [low.min(at), high.max(at)])
            })
        }))
    }

    /// Never more than the [`distance`], at a hundredth of its cost.
    pub fn least_distance(&self, other: &Features) -> f32 {
        let outside = |(ranges, mean): (&[[Vec4; 2]; 2], &[Vec4; 2])| {
            let gap =
                |half: usize| mean[half] - mean[half].max(ranges[half][0]).min(ranges[half][1]);
            (gap(0) * gap(0) + gap(1) * gap(1)).sqrt()
        };
        let sum: Vec4 = self.0.iter().zip(&other.means).map(outside).sum();
        // The allowance is for rounding.
        (sum.dot(WEIGHTS) * (1.999 / STRETCHES as f32) - 1e-6).max(0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::scatter;

    /// The textbook table, one feature at a time.
    fn plain(a: &Features, b: &Features, feature: usize) -> f32 {
        let mut table = vec![vec![f32::INFINITY; SAMPLES + 1]; SAMPLES + 1];
        table[0][0] = 0.0;
        for (i, j) in (0..SAMPLES)
            .flat_map(|i| (0..SAMPLES).map(move |j| (i, j)))
            .filter(|(i, j)| i.abs_diff(*j) <= WINDOW)
        {
            let cost = (a.samples[i][0][feature] - b.samples[j][0][feature])
                .hypot(a.samples[i][1][feature] - b.samples[j][1][feature]);
            table[i + 1][j + 1] = cost + table[i][j].min(table[i][j + 1]).min(table[i + 1][j]);
        }
        table[SAMPLES][SAMPLES]
    }

    #[test]
    fn it_equals_the_textbook_table_and_gives_up_only_past_the_limit() {
        let noise = |seed: u32| {
            let values = |sample: u32| {
                [0, 4].map(|half| {
                    Vec4::from(
                        [0, 1, 2, 3].map(|lane| scatter(seed * 1000 + sample * 8 + half + lane)),
                    )
                })
            };
            Features::new((0..SAMPLES as u32).map(values).collect())
        };
        for seed in 0..20 {
            let (a, b) = (noise(2 * seed), noise(2 * seed + 1));
            let expected: f32 = (0..4)
                .map(|feature| WEIGHTS[feature] * plain(&a, &b, feature) * 2.0 / SAMPLES as f32)
                .sum();
            assert!((distance(&a, &b, expected * 1.001).unwrap() - expected).abs() < 1e-4);
            assert_eq!(distance(&a, &b, expected * 0.999), None);

            // The bound is tightest between gestures that are far apart.
            let shifted = |[one, two]: &[Vec4; 2]| [one * 0.01 + 0.2 * seed as f32, two * 0.01];
            let near = Features::new(
                a.samples.iter().map(|sample| sample.map(|half| half * 0.01)).collect(),
            );
            let far = Features::new(b.samples.iter().map(shifted).collect());
            let (least, exact) = (
                Envelope::of(&near).least_distance(&far),
                distance(&near, &far, f32::MAX).unwrap(),
            );
            assert!(least <= exact && least > exact - 0.03, "{least} and {exact}");
        }
    }
}
