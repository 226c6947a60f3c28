//! The distance between two gestures: a weighted sum of four dynamic time warping distances, one
//! for each feature. The four are computed together, one in each lane of a `Vec4`.

use glam::Vec4;

use super::features::{BLOCKS, FeatureSample, Features, SAMPLES_PER_BLOCK};
use super::repair::SAMPLES;

/// The weights of the centroid, the spread, the rotation and the bounding box. With the published
/// 0.04 for the centroid, a split cannot be told from a split that travels.
const WEIGHTS: Vec4 = Vec4::new(0.22, 0.28, 0.30, 0.20);
/// The number of samples by which two gestures may be out of step.
const WARPING_WINDOW: usize = 8;

/// The distance is about 0.3 if one feature is wholly different. Returns `None` as soon as it is
/// certain to exceed `limit`.
pub fn distance(a: &Features, b: &Features, limit: f32) -> Option<f32> {
    let weights = WEIGHTS * (2.0 / SAMPLES as f32);
    // One row of the table of cheapest warps, updated in place. Column `c` is at index `c + 1`.
    let mut row = [Vec4::INFINITY; SAMPLES + 1];
    row[0] = Vec4::ZERO;
    for (step, own) in a.samples.iter().enumerate() {
        let first = step.saturating_sub(WARPING_WINDOW);
        let last = (step + WARPING_WINDOW).min(SAMPLES - 1);
        let mut diagonal = std::mem::replace(&mut row[first], Vec4::INFINITY);
        let mut left = Vec4::INFINITY;
        let mut row_min = Vec4::INFINITY;
        for (cell, other) in row[first + 1..=last + 1].iter_mut().zip(&b.samples[first..]) {
            let (dx, dy) = (own[0] - other[0], own[1] - other[1]);
            left = (dx * dx + dy * dy).sqrt() + diagonal.min(*cell).min(left);
            diagonal = std::mem::replace(cell, left);
            row_min = row_min.min(left);
        }
        if row_min.dot(weights) > limit {
            return None;
        }
    }
    Some(row[SAMPLES].dot(weights)).filter(|&distance| distance <= limit)
}

/// For each block of samples, the range of one gesture's values that a warp could match with that
/// block of another gesture (Keogh and Ratanamahatana 2005).
pub(super) struct Envelope {
    /// Indexed by block, and then by axis.
    ranges: [[FeatureRange; 2]; BLOCKS],
}

struct FeatureRange {
    min: Vec4,
    max: Vec4,
}

impl Envelope {
    pub(crate) fn of(features: &Features) -> Self {
        let ranges = std::array::from_fn(|block| {
            let first = (block * SAMPLES_PER_BLOCK).saturating_sub(WARPING_WINDOW);
            let end = SAMPLES.min((block + 1) * SAMPLES_PER_BLOCK + WARPING_WINDOW);
            [0, 1].map(|axis| {
                let mut range = FeatureRange { min: Vec4::MAX, max: Vec4::MIN };
                for sample in &features.samples[first..end] {
                    range.min = range.min.min(sample[axis]);
                    range.max = range.max.max(sample[axis]);
                }
                range
            })
        });
        Self { ranges }
    }

    /// A value that never exceeds the [`distance`], and takes about a hundredth of its time.
    pub(crate) fn lower_bound(&self, other: &Features) -> f32 {
        let outside = |(ranges, mean): (&[FeatureRange; 2], &FeatureSample)| {
            let gap =
                |axis: usize| mean[axis] - mean[axis].max(ranges[axis].min).min(ranges[axis].max);
            (gap(0) * gap(0) + gap(1) * gap(1)).sqrt()
        };
        let sum: Vec4 = self.ranges.iter().zip(&other.block_means).map(outside).sum();
        // The bound is lowered a little, so that rounding cannot lift it above the distance.
        (sum.dot(WEIGHTS) * (1.999 / BLOCKS as f32) - 1e-6).max(0.0)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    /// Dynamic time warping of one feature, with the whole table.
    fn textbook_distance(a: &Features, b: &Features, feature: usize) -> f32 {
        let mut table = vec![vec![f32::INFINITY; SAMPLES + 1]; SAMPLES + 1];
        table[0][0] = 0.0;
        for i in 0..SAMPLES {
            for j in (0..SAMPLES).filter(|&j| i.abs_diff(j) <= WARPING_WINDOW) {
                let cost = (a.samples[i][0][feature] - b.samples[j][0][feature])
                    .hypot(a.samples[i][1][feature] - b.samples[j][1][feature]);
                table[i + 1][j + 1] = cost + table[i][j].min(table[i][j + 1]).min(table[i + 1][j]);
            }
        }
        table[SAMPLES][SAMPLES]
    }

    /// Features whose values are all drawn from 0 to `amplitude`.
    fn noise(amplitude: f32) -> impl Strategy<Value = Vec<FeatureSample>> {
        let lanes = prop::array::uniform4(0.0..amplitude).prop_map(Vec4::from);
        prop::collection::vec(prop::array::uniform2(lanes), SAMPLES)
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 20,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn it_equals_the_textbook_table_and_gives_up_only_past_the_limit(
            a in noise(1.0),
            b in noise(1.0),
        ) {
            let (a, b) = (Features::new(a), Features::new(b));
            let weighted = |feature: usize| WEIGHTS[feature] * textbook_distance(&a, &b, feature);
            let expected = (0..4).map(weighted).sum::<f32>() * 2.0 / SAMPLES as f32;
            prop_assert!((distance(&a, &b, expected * 1.001).unwrap() - expected).abs() < 1e-4);
            prop_assert_eq!(distance(&a, &b, expected * 0.999), None);
        }

        #[test]
        fn the_lower_bound_is_close_below_the_distance_of_nearly_constant_features(
            near in noise(0.01),
            far in noise(0.01),
            shift in 0.0..4.0_f32,
        ) {
            let near = Features::new(near);
            let far = Features::new(far.into_iter().map(|[x, y]| [x + shift, y]).collect());
            let bound = Envelope::of(&near).lower_bound(&far);
            let exact = distance(&near, &far, f32::MAX).unwrap();
            prop_assert!(bound <= exact && bound > exact - 0.03, "{} and {}", bound, exact);
        }
    }
}
