//! A weighted blend of motion primitives.
//!
//! A round crowd's leading axes are arbitrary, so averaging them as they stand scrambles a twist.
//! Each basis is first turned onto the nearest neighbour's, and its mixture with it. Components
//! are then paired by transport, so that a group is never averaged with the one opposite.

use nalgebra::DMatrix;

use super::primitive::{Basis, Component, Primitive, RANK, Square};
use crate::transport::assign_exactly;

/// The first part is the reference. The weights sum to 1.
pub fn blend(parts: &[(&Primitive, f32)]) -> Option<Primitive> {
    let reference = parts.first()?.0;
    let nothing =
        || Component { weight: 0.0, mean: Default::default(), covariance: Square::zeros() };
    let mut sum = Primitive {
        mean: Default::default(),
        basis: Basis::zeros(),
        components: [nothing(), nothing()],
    };
    for &(part, weight) in parts {
        let turn = procrustes(&part.basis, &reference.basis);
        sum.mean += part.mean * weight;
        sum.basis += part.basis * turn * weight;
        let means = part.components.each_ref().map(|component| turn.tr_mul(&component.mean));
        let pairs = assign_exactly(2, 2, |own, other| {
            (means[own] - reference.components[other].mean).norm_squared()
        });
        for (own, other) in pairs.into_iter().flatten().enumerate() {
            let (from, to) = (&part.components[own], &mut sum.components[other as usize]);
            to.weight += from.weight * weight;
            to.mean += means[own] * weight;
            to.covariance += turn.tr_mul(&from.covariance) * turn * weight;
        }
    }
    // The basis is made orthonormal again, and the scores change so that no trajectory does.
    let factors = sum.basis.qr();
    let (basis, change) = (factors.q(), factors.r());
    let components = sum.components.map(|part| Component {
        mean: change * part.mean,
        covariance: change * part.covariance * change.transpose(),
        ..part
    });
    Some(Primitive { mean: sum.mean, basis, components })
}

/// The rotation of scores that brings one basis nearest to another.
fn procrustes(basis: &Basis, onto: &Basis) -> Square {
    let overlap = DMatrix::from_column_slice(RANK, RANK, basis.tr_mul(onto).as_slice());
    let factors =
        overlap.try_svd(true, true, f32::EPSILON, 500).and_then(|svd| Some(svd.u? * svd.v_t?));
    factors.map_or(Square::identity(), |turn| Square::from_column_slice(turn.as_slice()))
}
