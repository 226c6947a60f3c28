//! Cardinal basis functions (Sloan et al. 2001): a weight for each example that is 1 at its own
//! parameters and 0 at the others'. A linear part extrapolates, and radial parts mend the rest.

use glam::{Vec3, Vec4};
use nalgebra::DMatrix;

pub struct Cardinal {
    /// Each example's parameters, and the radius of its radial function.
    centres: Vec<(Vec3, f32)>,
    /// For each example's weight.
    linear: Vec<Vec4>,
    radial: DMatrix<f32>,
}

impl Cardinal {
    /// No two examples may have the same parameters.
    pub fn new(examples: &[Vec3]) -> Self {
        let count = examples.len();
        let radius = |own: &Vec3| {
            let others = examples.iter().filter(|other| *other != own);
            2.0 * others.map(|other| other.distance(*own)).fold(1e3, f32::min)
        };
        let centres: Vec<(Vec3, f32)> = examples.iter().map(|own| (*own, radius(own))).collect();
        let inverse = |matrix: DMatrix<f32>| {
            let (rows, columns) = matrix.shape();
            matrix.pseudo_inverse(1e-3).unwrap_or_else(|_| DMatrix::zeros(columns, rows))
        };
        let design = DMatrix::from_fn(count, 4, |row, column| examples[row].extend(1.0)[column]);
        let fit = inverse(design.clone());
        let residuals = DMatrix::identity(count, count) - design * &fit;
        let bumps =
            DMatrix::from_fn(count, count, |row, column| bump(examples[row], centres[column]));
        Self {
            linear: fit.column_iter().map(|column| Vec4::from_slice(column.as_slice())).collect(),
            radial: (inverse(bumps) * residuals).transpose(),
            centres,
        }
    }

    /// They sum to 1, and may be negative.
    pub fn weigh(&self, at: Vec3, weights: &mut [f32]) {
        weights
            .iter_mut()
            .zip(&self.linear)
            .for_each(|(weight, plane)| *weight = plane.dot(at.extend(1.0)));
        let columns = self.radial.as_slice().chunks_exact(self.centres.len());
        for (height, column) in self.centres.iter().map(|&centre| bump(at, centre)).zip(columns) {
            if height > 0.0 {
                weights
                    .iter_mut()
                    .zip(column)
                    .for_each(|(weight, share)| *weight += height * share);
            }
        }
    }
}

/// A cubic B-spline's cross-section.
fn bump(at: Vec3, (centre, radius): (Vec3, f32)) -> f32 {
    let x = 2.0 * at.distance(centre) / radius;
    (2.0 - x).max(0.0).powi(3) / 4.0 - (1.0 - x).max(0.0).powi(3)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::scatter;

    #[test]
    fn weights_hit_each_example_and_reproduce_anything_linear() {
        let point = |seed: u32| Vec3::from([0, 1, 2].map(|axis| 3.0 * scatter(3 * seed + axis)));
        let examples: Vec<Vec3> = (0..14).map(point).collect();
        let (cardinal, mut weights) = (Cardinal::new(&examples), [0.0; 14]);
        for (index, &example) in examples.iter().enumerate() {
            cardinal.weigh(example, &mut weights);
            assert!((0..14).all(|other| (weights[other] - f32::from(other == index)).abs() < 1e-3));
        }
        for at in (20..60).map(|seed| 2.0 * point(seed) - 1.0) {
            cardinal.weigh(at, &mut weights);
            let blend: Vec4 =
                examples.iter().zip(weights).map(|(at, weight)| at.extend(1.0) * weight).sum();
            assert!(blend.distance(at.extend(1.0)) < 1e-3);
        }
    }
}
