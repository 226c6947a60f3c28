//! The weighted blend of motion primitives.
//!
//! The principal axes of a round crowd are arbitrary, so averaging the bases directly would
//! scramble a twist. Each basis is first rotated onto that of the nearest example, and its Gaussian
//! mixture is rotated with it. The mixtures' components are then paired by optimal assignment, so
//! that one half of a crowd is never averaged with the opposite half.

use nalgebra::DMatrix;

use super::mixture::{GaussianComponent, RANK, ScoreMatrix};
use super::primitive::{Basis, MotionPrimitive};
use crate::transport::assign_exactly;

/// Blends primitives whose weights sum to 1, aligning all of them with the first.
/// Returns `None` if there are none.
pub(super) fn blend(parts: &[(&MotionPrimitive, f32)]) -> Option<MotionPrimitive> {
    let &(reference, _) = parts.first()?;
    let zero = || GaussianComponent {
        weight: 0.0,
        mean: Default::default(),
        covariance: ScoreMatrix::zeros(),
    };
    let mut sum = MotionPrimitive {
        mean: Default::default(),
        basis: Basis::zeros(),
        components: [zero(), zero()],
    };
    for &(part, weight) in parts {
        let rotation = procrustes(&part.basis, &reference.basis);
        sum.mean += part.mean * weight;
        sum.basis += part.basis * rotation * weight;
        let means = part.components.each_ref().map(|component| rotation.tr_mul(&component.mean));
        let partners = assign_exactly(2, 2, |own, other| {
            (means[own] - reference.components[other].mean).norm_squared()
        });
        for (own, other) in partners.into_iter().flatten().enumerate() {
            let (from, to) = (&part.components[own], &mut sum.components[other as usize]);
            to.weight += from.weight * weight;
            to.mean += means[own] * weight;
            to.covariance += rotation.tr_mul(&from.covariance) * rotation * weight;
        }
    }
    Some(orthonormalised(sum))
}

/// Makes the basis orthonormal again, and transforms the scores so that no trajectory changes.
fn orthonormalised(primitive: MotionPrimitive) -> MotionPrimitive {
    let factors = primitive.basis.qr();
    let (basis, new_from_old) = (factors.q(), factors.r());
    let components = primitive.components.map(|component| GaussianComponent {
        mean: new_from_old * component.mean,
        covariance: new_from_old * component.covariance * new_from_old.transpose(),
        ..component
    });
    MotionPrimitive { mean: primitive.mean, basis, components }
}

/// The orthogonal matrix that brings `basis` nearest to `onto` (the orthogonal Procrustes problem).
fn procrustes(basis: &Basis, onto: &Basis) -> ScoreMatrix {
    let overlap = DMatrix::from_column_slice(RANK, RANK, basis.tr_mul(onto).as_slice());
    let rotation =
        overlap.try_svd(true, true, f32::EPSILON, 500).and_then(|svd| Some(svd.u? * svd.v_t?));
    rotation
        .map_or(ScoreMatrix::identity(), |matrix| ScoreMatrix::from_column_slice(matrix.as_slice()))
}
