//! A motion primitive describes a crowd's motion independently of its size. It consists of the
//! principal components of the people's trajectories, and a Gaussian mixture over their scores.

use glam::{Affine2, Mat2, Vec2};
use nalgebra::{DMatrix, SMatrix, SVector};
use serde::{Deserialize, Serialize};

use super::mixture::{GaussianComponent, MIN_VARIANCE, RANK, Scores, fit_mixture};

/// The number of positions in each trajectory of a primitive.
pub const PRIMITIVE_FRAMES: usize = 16;

/// A trajectory as one vector: x and then y, for each frame in turn.
type TrajectoryVector = SVector<f32, { 2 * PRIMITIVE_FRAMES }>;
/// The principal components, one in each column.
pub(super) type Basis = SMatrix<f32, { 2 * PRIMITIVE_FRAMES }, RANK>;

/// A distribution of trajectories. Each is `mean + basis * scores`, with scores from the mixture.
/// The unit of length is the crowd's radius at the start.
#[derive(Clone, Deserialize, Serialize)]
#[serde(try_from = "StoredPrimitive", into = "StoredPrimitive")]
pub struct MotionPrimitive {
    pub(crate) mean: TrajectoryVector,
    pub(crate) basis: Basis,
    pub(crate) components: [GaussianComponent; 2],
}

impl MotionPrimitive {
    /// Fits at least two trajectories. They are first moved and scaled so that the crowd starts
    /// about the origin with a root-mean-square radius of 1.
    pub fn fit(trajectories: &[[Vec2; PRIMITIVE_FRAMES]]) -> Self {
        let count = trajectories.len() as f32;
        let centre = trajectories.iter().map(|path| path[0]).sum::<Vec2>() / count;
        let radius =
            (trajectories.iter().map(|path| path[0].distance_squared(centre)).sum::<f32>() / count)
                .sqrt()
                .max(1e-6);
        let normalised = |path: &[Vec2; PRIMITIVE_FRAMES]| {
            TrajectoryVector::from_iterator(
                path.iter().flat_map(|point| ((point - centre) / radius).to_array()),
            )
        };
        let rows: Vec<TrajectoryVector> = trajectories.iter().map(normalised).collect();
        let mean = rows.iter().sum::<TrajectoryVector>() / count;

        let deviations = DMatrix::from_fn(2 * PRIMITIVE_FRAMES, rows.len(), |value, row| {
            f64::from(rows[row][value] - mean[value])
        });
        let eigen = (&deviations * deviations.transpose()).symmetric_eigen();
        let mut order: Vec<usize> = (0..2 * PRIMITIVE_FRAMES).collect();
        order.sort_by(|&a, &b| eigen.eigenvalues[b].total_cmp(&eigen.eigenvalues[a]));
        let basis = Basis::from_fn(|value, rank| eigen.eigenvectors[(value, order[rank])] as f32);
        let scores: Vec<Scores> = rows.iter().map(|row| basis.tr_mul(&(row - mean))).collect();
        Self { mean, basis, components: fit_mixture(&scores) }
    }

    /// The mean position of a component's members at a frame.
    pub(crate) fn component_centre(&self, component: usize, frame: usize) -> Vec2 {
        let point = self.mean.fixed_rows::<2>(2 * frame)
            + self.basis.fixed_rows::<2>(2 * frame) * self.components[component].mean;
        Vec2::new(point.x, point.y)
    }

    /// For each frame, the map from where a member of a component starts to where they are then
    /// expected. Sampled trajectories would not start where the people actually stand.
    pub(crate) fn conditional_maps(&self, component: usize) -> [Affine2; PRIMITIVE_FRAMES] {
        let scores_with_start =
            self.components[component].covariance * self.basis.fixed_rows::<2>(0).transpose();
        let covariance_with_start = |frame: usize| {
            Mat2::from_cols_slice(
                (self.basis.fixed_rows::<2>(2 * frame) * scores_with_start).as_slice(),
            )
        };
        // The prior is that members move as their mean does. It keeps the matrix invertible even if
        // they all start on one line.
        let prior = Mat2::IDENTITY * MIN_VARIANCE;
        let inverse = (covariance_with_start(0) + prior).inverse();
        std::array::from_fn(|frame| {
            let matrix = (covariance_with_start(frame) + prior) * inverse;
            Affine2::from_mat2_translation(
                matrix,
                self.component_centre(component, frame)
                    - matrix * self.component_centre(component, 0),
            )
        })
    }
}

/// A primitive as it is written in a file, with its matrices listed column by column.
#[derive(Deserialize, Serialize)]
#[serde(rename = "Motion", deny_unknown_fields)]
struct StoredPrimitive {
    mean: Vec<f32>,
    basis: Vec<f32>,
    /// The file has each component as a tuple of its weight, mean and covariance.
    components: [(f32, Vec<f32>, Vec<f32>); 2],
}

impl From<MotionPrimitive> for StoredPrimitive {
    fn from(primitive: MotionPrimitive) -> Self {
        // Adding 0 turns -0 into 0.
        let rounded =
            |values: &[f32]| values.iter().map(|value| (value * 1e4).round() / 1e4 + 0.0).collect();
        Self {
            mean: rounded(primitive.mean.as_slice()),
            basis: rounded(primitive.basis.as_slice()),
            components: primitive.components.map(|component| {
                (
                    component.weight,
                    rounded(component.mean.as_slice()),
                    rounded(component.covariance.as_slice()),
                )
            }),
        }
    }
}

impl TryFrom<StoredPrimitive> for MotionPrimitive {
    type Error = String;

    fn try_from(stored: StoredPrimitive) -> Result<Self, String> {
        let [first, second] =
            stored.components.map(|(weight, mean, covariance)| -> Result<_, String> {
                if !(0.0..=1.0).contains(&weight) {
                    return Err("a component's weight must be from 0 to 1".into());
                }
                Ok(GaussianComponent {
                    weight,
                    mean: matrix(&mean)?,
                    covariance: matrix(&covariance)?,
                })
            });
        Ok(Self {
            mean: matrix(&stored.mean)?,
            basis: matrix(&stored.basis)?,
            components: [first?, second?],
        })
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
