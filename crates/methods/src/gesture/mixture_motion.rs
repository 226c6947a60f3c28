//! Reads a motion from version 1 of the starter gestures. That stores the principal components of
//! the people's trajectories, and a mixture of two Gaussians over their scores.

use glam::{Mat2, Vec2};
use nalgebra::SMatrix;
use serde::Deserialize;

use super::crowd_motion::CrowdMotion;
use crate::geometry::sunflower;

const FRAMES: usize = 16;
/// The number of principal components.
const RANK: usize = 6;
/// The number of tracks that are drawn from each Gaussian.
const TRACKS_PER_COMPONENT: usize = 12;
/// The weight of the prior that people move as the mean of their Gaussian does.
const RIGIDITY: f32 = 1e-4;

/// Its matrices are listed column by column. A trajectory is x and then y, for each frame in turn.
#[derive(Deserialize)]
#[serde(rename = "Motion", deny_unknown_fields)]
struct StoredMixture {
    mean: Vec<f32>,
    basis: Vec<f32>,
    /// The weight, mean and covariance of each Gaussian.
    components: [(f32, Vec<f32>, Vec<f32>); 2],
}

/// A motion that is read from its mixture.
#[derive(Deserialize)]
#[serde(try_from = "StoredMixture")]
pub struct MixtureMotion(pub CrowdMotion);

impl TryFrom<StoredMixture> for MixtureMotion {
    type Error = String;

    /// Each Gaussian gives tracks that fill an ellipse at the start, and then go where the
    /// Gaussian expects of someone who starts there.
    fn try_from(stored: StoredMixture) -> Result<Self, String> {
        let mean = matrix::<{ 2 * FRAMES }, 1>(&stored.mean)?;
        let basis = matrix::<{ 2 * FRAMES }, RANK>(&stored.basis)?;
        let mut tracks = Vec::new();
        for (weight, scores, covariance) in &stored.components {
            if !(0.0..=1.0).contains(weight) {
                return Err("a component's weight must be from 0 to 1".into());
            }
            let centres = mean + basis * matrix::<RANK, 1>(scores)?;
            let with_start =
                basis * matrix::<RANK, RANK>(covariance)? * basis.fixed_rows::<2>(0).transpose();
            let block = |frame: usize| {
                Mat2::from_cols_slice(
                    with_start.fixed_rows::<2>(2 * frame).clone_owned().as_slice(),
                ) + Mat2::IDENTITY * RIGIDITY
            };
            // With L the Cholesky factor of the start's covariance, a start L z leads to the
            // position C (L')^-1 z, where C is the covariance of that position with the start.
            let start = block(0);
            let first = start.x_axis / start.x_axis.x.max(RIGIDITY).sqrt();
            let factor = Mat2::from_cols(
                first,
                Vec2::Y * (start.y_axis.y - first.y * first.y).max(RIGIDITY).sqrt(),
            );
            if factor.determinant() < 1e-6 {
                return Err("a component's covariance must be positive".into());
            }
            // A disc of radius 2 has a variance of 1 along each axis.
            for point in sunflower(TRACKS_PER_COMPONENT) {
                let weights = factor.transpose().inverse() * (2.0 * point);
                let position = |frame: usize| {
                    Vec2::new(centres[2 * frame], centres[2 * frame + 1]) + block(frame) * weights
                };
                tracks.push((0..FRAMES).map(position).collect());
            }
        }
        CrowdMotion::new(tracks).map(Self)
    }
}

/// Checks a list from a file, and reads it as a matrix column by column.
fn matrix<const ROWS: usize, const COLUMNS: usize>(
    values: &[f32],
) -> Result<SMatrix<f32, ROWS, COLUMNS>, String> {
    if values.len() == ROWS * COLUMNS && values.iter().all(|value| value.abs() < 1e6) {
        Ok(SMatrix::from_column_slice(values))
    } else {
        Err(format!("expected {} finite numbers in a list of the motion", ROWS * COLUMNS))
    }
}
