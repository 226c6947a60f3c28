//! A crowd's motion, whatever its size: the principal components of its trajectories, and a
//! mixture of two Gaussians over their scores.

use glam::{Affine2, Mat2, Vec2};
use nalgebra::{DMatrix, SMatrix, SVector};
use serde::{Deserialize, Serialize};

/// Moments of a trajectory.
pub const FRAMES: usize = 16;
/// Principal components kept. The rest is the jostling of individuals.
pub const RANK: usize = 6;
const EM_ROUNDS: usize = 40;
/// The least variance of a score, in squared crowd radii.
const NOISE: f32 = 1e-4;

/// x and y at each frame.
pub type Trajectory = SVector<f32, { 2 * FRAMES }>;
pub type Basis = SMatrix<f32, { 2 * FRAMES }, RANK>;
pub type Scores = SVector<f32, RANK>;
pub type Square = SMatrix<f32, RANK, RANK>;

#[derive(Clone)]
pub struct Component {
    pub weight: f32,
    pub mean: Scores,
    pub covariance: Square,
}

#[derive(Clone, Deserialize, Serialize)]
#[serde(try_from = "Stored", into = "Stored")]
pub struct Primitive {
    pub mean: Trajectory,
    pub basis: Basis,
    pub components: [Component; 2],
}

impl Primitive {
    /// There must be at least two trajectories. They are moved and scaled so that the crowd starts
    /// about the origin with a root-mean-square radius of 1.
    pub fn fit(trajectories: &[[Vec2; FRAMES]]) -> Self {
        let count = trajectories.len() as f32;
        let centre = trajectories.iter().map(|path| path[0]).sum::<Vec2>() / count;
        let radius =
            (trajectories.iter().map(|path| path[0].distance_squared(centre)).sum::<f32>() / count)
                .sqrt()
                .max(1e-6);
        let flat = |path: &[Vec2; FRAMES]| {
            Trajectory::from_iterator(
                path.iter().flat_map(|point| ((point - centre) / radius).to_array()),
            )
        };
        let rows: Vec<Trajectory> = trajectories.iter().map(flat).collect();
        let mean = rows.iter().sum::<Trajectory>() / count;

        let deviations = DMatrix::from_fn(2 * FRAMES, rows.len(), |value, row| {
            f64::from(rows[row][value] - mean[value])
        });
        let eigen = (&deviations * deviations.transpose()).symmetric_eigen();
        let mut order: Vec<usize> = (0..2 * FRAMES).collect();
        order.sort_by(|&a, &b| eigen.eigenvalues[b].total_cmp(&eigen.eigenvalues[a]));
        let basis = Basis::from_fn(|value, rank| eigen.eigenvectors[(value, order[rank])] as f32);
        let scores: Vec<Scores> = rows.iter().map(|row| basis.tr_mul(&(row - mean))).collect();
        Self { mean, basis, components: mixture(&scores) }
    }

    /// Where a component's middle is at a frame.
    pub fn middle(&self, component: usize, frame: usize) -> Vec2 {
        let point = self.mean.fixed_rows::<2>(2 * frame)
            + self.basis.fixed_rows::<2>(2 * frame) * self.components[component].mean;
        Vec2::new(point.x, point.y)
    }

    /// From where a member of a component starts to where it is expected at each frame. Sampling
    /// trajectories instead would start them in the wrong places.
    pub fn conditioned(&self, component: usize) -> [Affine2; FRAMES] {
        let with_start =
            self.components[component].covariance * self.basis.fixed_rows::<2>(0).transpose();
        let between = |frame: usize| {
            Mat2::from_cols_slice((self.basis.fixed_rows::<2>(2 * frame) * with_start).as_slice())
        };
        // The prior is to move as the middle does, which holds for a component that is all in one line.
        let prior = Mat2::IDENTITY * NOISE;
        let inverse = (between(0) + prior).inverse();
        std::array::from_fn(|frame| {
            let matrix = (between(frame) + prior) * inverse;
            Affine2::from_mat2_translation(
                matrix,
                self.middle(component, frame) - matrix * self.middle(component, 0),
            )
        })
    }
}

/// Expectation-maximisation, from a cut across the first principal component.
fn mixture(scores: &[Scores]) -> [Component; 2] {
    let mut shares: Vec<f32> =
        scores.iter().map(|score| if score[0] > 0.0 { 0.99 } else { 0.01 }).collect();
    let maximise = |shares: &[f32]| {
        [false, true].map(|second| {
            let members = || {
                scores
                    .iter()
                    .zip(shares.iter().map(|&share| if second { share } else { 1.0 - share }))
            };
            let total = members().map(|member| member.1).sum::<f32>().max(1e-6);
            let mean = members().map(|(score, share)| score * share).sum::<Scores>() / total;
            let scatter: Square = members()
                .map(|(score, share)| (score - mean) * (score - mean).transpose() * share)
                .sum();
            Component {
                weight: total / scores.len() as f32,
                mean,
                covariance: scatter / total + Square::identity() * NOISE,
            }
        })
    };
    for _ in 0..EM_ROUNDS {
        let components = maximise(&shares);
        let [Some(first), Some(second)] =
            components.each_ref().map(|component| component.covariance.cholesky())
        else {
            break;
        };
        let likelihood = |component: &Component,
                          factor: &nalgebra::Cholesky<f32, nalgebra::Const<RANK>>,
                          score: &Scores| {
            let off = score - component.mean;
            component.weight.ln() - 0.5 * (off.dot(&factor.solve(&off)) + factor.ln_determinant())
        };
        let share = |score| {
            1.0 / (1.0
                + (likelihood(&components[0], &first, score)
                    - likelihood(&components[1], &second, score))
                .exp())
        };
        shares = scores.iter().map(share).collect();
    }
    maximise(&shares)
}

/// Matrices column by column.
#[derive(Deserialize, Serialize)]
#[serde(rename = "Motion", deny_unknown_fields)]
struct Stored {
    mean: Vec<f32>,
    basis: Vec<f32>,
    components: [(f32, Vec<f32>, Vec<f32>); 2],
}

impl From<Primitive> for Stored {
    fn from(primitive: Primitive) -> Self {
        let rounded =
            |values: &[f32]| values.iter().map(|value| (value * 1e4).round() / 1e4 + 0.0).collect();
        Self {
            mean: rounded(primitive.mean.as_slice()),
            basis: rounded(primitive.basis.as_slice()),
            components: primitive.components.map(|part| {
                (part.weight, rounded(part.mean.as_slice()), rounded(part.covariance.as_slice()))
            }),
        }
    }
}

impl TryFrom<Stored> for Primitive {
    type Error = String;

    fn try_from(stored: Stored) -> Result<Self, String> {
        fn matrix<const ROWS: usize, const COLUMNS: usize>(
            values: &[f32],
        ) -> Result<SMatrix<f32, ROWS, COLUMNS>, String> {
            let is_sound =
                values.len() == ROWS * COLUMNS && values.iter().all(|value| value.abs() < 1e6);
            is_sound.then(|| SMatrix::from_column_slice(values)).ok_or_else(|| {
                format!("expected {} finite numbers in a list of the motion", ROWS * COLUMNS)
            })
        }
        let [first, second] =
            stored.components.map(|(weight, mean, covariance)| -> Result<_, String> {
                let weight = Some(weight)
                    .filter(|weight| (0.0..=1.0).contains(weight))
                    .ok_or("a component's weight must be from 0 to 1")?;
                Ok(Component { weight, mean: matrix(&mean)?, covariance: matrix(&covariance)? })
            });
        Ok(Self {
            mean: matrix(&stored.mean)?,
            basis: matrix(&stored.basis)?,
            components: [first?, second?],
        })
    }
}
