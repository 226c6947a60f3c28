//! Cardinal basis functions (Sloan et al. 2001) give each example a weight that is 1 at its own
//! parameters and 0 at those of the others. Each weight is a linear function, which extrapolates,
//! plus radial basis functions that remove its error at the examples.

use glam::{Vec3, Vec4};
use nalgebra::DMatrix;

/// A radial basis function whose cross-section is a cubic B-spline.
#[derive(Clone, Copy)]
struct RadialFunction {
    centre: Vec3,
    /// The function is 0 at this distance and beyond.
    radius: f32,
}

impl RadialFunction {
    fn at(self, point: Vec3) -> f32 {
        let x = 2.0 * point.distance(self.centre) / self.radius;
        (2.0 - x).max(0.0).powi(3) / 4.0 - (1.0 - x).max(0.0).powi(3)
    }
}

/// The weight functions for a set of examples in a space of three parameters.
pub(super) struct CardinalBasis {
    /// One for each example, centred on its parameters.
    radial_functions: Vec<RadialFunction>,
    /// For each example's weight, the coefficients of the three parameters and a constant.
    linear_coefficients: Vec<Vec4>,
    /// One row for each example's weight, and one column for each radial function.
    radial_coefficients: DMatrix<f32>,
}

impl CardinalBasis {
    /// No two examples may have the same parameters.
    pub(crate) fn new(examples: &[Vec3]) -> Self {
        let count = examples.len();
        let radial_function = |&centre: &Vec3| {
            let others = examples.iter().filter(|&&other| other != centre);
            let nearest = others.map(|other| other.distance(centre)).fold(1e3, f32::min);
            RadialFunction { centre, radius: 2.0 * nearest }
        };
        let radial_functions: Vec<RadialFunction> = examples.iter().map(radial_function).collect();
        let inverse = |matrix: DMatrix<f32>| {
            let (rows, columns) = matrix.shape();
            matrix.pseudo_inverse(1e-3).unwrap_or_else(|_| DMatrix::zeros(columns, rows))
        };
        let design = DMatrix::from_fn(count, 4, |row, column| examples[row].extend(1.0)[column]);
        let fit = inverse(design.clone());
        let residuals = DMatrix::identity(count, count) - design * &fit;
        let radial_values = DMatrix::from_fn(count, count, |row, column| {
            radial_functions[column].at(examples[row])
        });
        Self {
            linear_coefficients: fit
                .column_iter()
                .map(|column| Vec4::from_slice(column.as_slice()))
                .collect(),
            radial_coefficients: (inverse(radial_values) * residuals).transpose(),
            radial_functions,
        }
    }

    /// Writes each example's weight at a point. The weights sum to 1, and some may be negative.
    pub(crate) fn weigh(&self, point: Vec3, weights: &mut [f32]) {
        for (weight, coefficients) in weights.iter_mut().zip(&self.linear_coefficients) {
            *weight = coefficients.dot(point.extend(1.0));
        }
        let columns = self.radial_coefficients.as_slice().chunks_exact(self.radial_functions.len());
        for (function, column) in self.radial_functions.iter().zip(columns) {
            let value = function.at(point);
            if value > 0.0 {
                for (weight, coefficient) in weights.iter_mut().zip(column) {
                    *weight += value * coefficient;
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::geometry::hash_fraction;

    const EXAMPLES: usize = 14;

    /// Points scattered through a cube of side 3.
    fn examples() -> Vec<Vec3> {
        let point =
            |seed: u32| Vec3::from([0, 1, 2].map(|axis| 3.0 * hash_fraction(3 * seed + axis)));
        (0..EXAMPLES as u32).map(point).collect()
    }

    fn weights_at(point: Vec3) -> [f32; EXAMPLES] {
        let mut weights = [0.0; EXAMPLES];
        CardinalBasis::new(&examples()).weigh(point, &mut weights);
        weights
    }

    #[test]
    fn an_example_has_all_the_weight_at_its_own_parameters() {
        for (index, example) in examples().into_iter().enumerate() {
            for (other, weight) in weights_at(example).into_iter().enumerate() {
                assert!((weight - f32::from(other == index)).abs() < 1e-3);
            }
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 40,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn the_weights_reproduce_any_linear_function(point in prop::array::uniform3(-1.0..5.0_f32)) {
            let point = Vec3::from(point);
            let weighted = examples().into_iter().zip(weights_at(point));
            let blend: Vec4 = weighted.map(|(example, weight)| example.extend(1.0) * weight).sum();
            prop_assert!(blend.distance(point.extend(1.0)) < 1e-3);
        }
    }
}
