//! A mixture of two Gaussians over the principal component scores of a crowd's trajectories.

use nalgebra::{Cholesky, Const, SMatrix, SVector};

/// The number of principal components kept. The rest describe only the jostling of individuals.
pub(super) const RANK: usize = 6;
/// The smallest variance of a score, in squared crowd radii.
pub(super) const MIN_VARIANCE: f32 = 1e-4;
/// Rounds of expectation-maximisation.
const EM_ROUNDS: usize = 40;

/// One trajectory's coordinates along the principal components.
pub(super) type Scores = SVector<f32, RANK>;
/// A covariance or a linear map of [`Scores`].
pub(super) type ScoreMatrix = SMatrix<f32, RANK, RANK>;

/// One Gaussian of the mixture, which describes one part of the crowd.
#[derive(Clone)]
pub(crate) struct GaussianComponent {
    /// The share of the crowd that belongs to it.
    pub(crate) weight: f32,
    pub(crate) mean: Scores,
    pub(crate) covariance: ScoreMatrix,
}

/// Fits the mixture by expectation-maximisation, starting from a cut across the first principal
/// component.
pub(super) fn fit_mixture(scores: &[Scores]) -> [GaussianComponent; 2] {
    let mut memberships: Vec<f32> =
        scores.iter().map(|score| if score[0] > 0.0 { 0.99 } else { 0.01 }).collect();
    for _ in 0..EM_ROUNDS {
        let Some(next) = expectation(scores, &maximisation(scores, &memberships)) else { break };
        memberships = next;
    }
    maximisation(scores, &memberships)
}

/// The probability that each trajectory belongs to the second component. Returns `None` if a
/// covariance is not positive definite.
fn expectation(scores: &[Scores], [first, second]: &[GaussianComponent; 2]) -> Option<Vec<f32>> {
    let first_factor = first.covariance.cholesky()?;
    let second_factor = second.covariance.cholesky()?;
    let membership = |score| {
        let log_odds = log_likelihood(first, &first_factor, score)
            - log_likelihood(second, &second_factor, score);
        1.0 / (1.0 + log_odds.exp())
    };
    Some(scores.iter().map(membership).collect())
}

/// The components that best explain the scores, given each one's membership of the second.
fn maximisation(scores: &[Scores], memberships: &[f32]) -> [GaussianComponent; 2] {
    [false, true].map(|is_second| {
        let shares =
            || memberships.iter().map(|&share| if is_second { share } else { 1.0 - share });
        let members = || scores.iter().zip(shares());
        let total = shares().sum::<f32>().max(1e-6);
        let mean = members().map(|(score, share)| score * share).sum::<Scores>() / total;
        let scatter: ScoreMatrix = members()
            .map(|(score, share)| (score - mean) * (score - mean).transpose() * share)
            .sum();
        GaussianComponent {
            weight: total / scores.len() as f32,
            mean,
            covariance: scatter / total + ScoreMatrix::identity() * MIN_VARIANCE,
        }
    })
}

/// The logarithm of a component's weighted density, up to a constant. `factor` is the Cholesky
/// factorisation of its covariance.
fn log_likelihood(
    component: &GaussianComponent,
    factor: &Cholesky<f32, Const<RANK>>,
    score: &Scores,
) -> f32 {
    let offset = score - component.mean;
    component.weight.ln() - 0.5 * (offset.dot(&factor.solve(&offset)) + factor.ln_determinant())
}
