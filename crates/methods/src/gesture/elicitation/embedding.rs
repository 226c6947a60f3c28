//! Lays gestures out on a plane so that alike ones lie together, by t-SNE (van der Maaten and Hinton
//! 2008). The same dissimilarities always give the same map.

use glam::Vec2;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use super::signs::Dissimilarities;

/// About how many neighbours each point tries to stay near.
const PERPLEXITY: f32 = 25.0;
const STEPS: usize = 400;
/// For this many first steps, neighbours attract each other more, so that clusters form.
const EXAGGERATED_STEPS: usize = 100;
const EXAGGERATION: f32 = 8.0;

/// A place for each gesture. Only nearness means anything: the axes and the scale do not.
pub fn embed(dissimilarities: &Dissimilarities) -> Vec<Vec2> {
    let count = dissimilarities.count();
    if count < 2 {
        return vec![Vec2::ZERO; count];
    }
    let chances: Vec<Vec<f32>> =
        (0..count).into_par_iter().map(|one| neighbour_chances(dissimilarities, one)).collect();
    let joint = |one: usize| -> Vec<f32> {
        (0..count)
            .map(|other| (chances[one][other] + chances[other][one]) / (2 * count) as f32)
            .collect()
    };
    let affinities: Vec<Vec<f32>> = (0..count).map(joint).collect();

    let mut random = rand_pcg::Pcg32::seed_from_u64(0);
    let mut places: Vec<Vec2> =
        (0..count).map(|_| 0.01 * Vec2::new(random.random(), random.random())).collect();
    let mut velocities = vec![Vec2::ZERO; count];
    for step in 0..STEPS {
        let (exaggeration, momentum) =
            if step < EXAGGERATED_STEPS { (EXAGGERATION, 0.5) } else { (1.0, 0.8) };
        let forces: Vec<Forces> = (affinities.par_iter().zip(&places))
            .map(|(affinities, &place)| Forces::on(place, &places, affinities))
            .collect();
        // Each point has counted its nearness to itself, which is 1.
        let total: f32 = forces.iter().map(|forces| forces.nearness - 1.0).sum();
        let rate = count as f32 / exaggeration;
        for ((place, velocity), forces) in places.iter_mut().zip(&mut velocities).zip(forces) {
            let force = exaggeration * forces.attraction + forces.repulsion / total.max(1e-12);
            *velocity = momentum * *velocity + rate * force;
            *place += *velocity;
        }
    }
    places
}

/// What all the points do to one.
#[derive(Default)]
struct Forces {
    attraction: Vec2,
    /// It has yet to be divided by the sum of every point's nearness.
    repulsion: Vec2,
    nearness: f32,
}

impl Forces {
    fn on(place: Vec2, places: &[Vec2], affinities: &[f32]) -> Self {
        let mut sum = Self::default();
        for (other, affinity) in places.iter().zip(affinities) {
            let towards = other - place;
            let nearness = 1.0 / (1.0 + towards.length_squared());
            sum.attraction += affinity * nearness * towards;
            sum.repulsion -= nearness * nearness * towards;
            sum.nearness += nearness;
        }
        sum
    }
}

/// The chance that `one` picks each other point as its neighbour, under a Gaussian whose width gives
/// the wanted perplexity.
fn neighbour_chances(dissimilarities: &Dissimilarities, one: usize) -> Vec<f32> {
    let count = dissimilarities.count();
    let square = |other: usize| {
        if other == one { f32::INFINITY } else { dissimilarities.between(one, other).powi(2) }
    };
    let squares: Vec<f32> = (0..count).map(square).collect();
    let least = squares.iter().copied().fold(f32::INFINITY, f32::min);
    let wanted_entropy = PERPLEXITY.min(count as f32 / 4.0).max(1.5).ln();
    // A bisection on the logarithm of the Gaussian's precision.
    let (mut low, mut high, mut chances) = (-6.0_f32, 10.0_f32, Vec::new());
    for _ in 0..16 {
        let middle = (low + high) / 2.0;
        let precision = middle.exp();
        chances = squares.iter().map(|square| ((least - square) * precision).exp()).collect();
        let sum: f32 = chances.iter().sum();
        chances.iter_mut().for_each(|chance| *chance /= sum);
        let entropy: f32 = chances
            .iter()
            .filter(|&&chance| chance > 0.0)
            .map(|chance| -chance * chance.ln())
            .sum();
        *(if entropy > wanted_entropy { &mut low } else { &mut high }) = middle;
    }
    chances
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_point_lands_nearest_to_one_of_its_own_cluster() {
        for count in [8, 40, 200] {
            let mut random = rand_pcg::Pcg32::seed_from_u64(count as u64);
            // Four clusters at the corners of a tetrahedron, which no plane can hold.
            let point = |index: usize| {
                glam::Vec4::AXES[index % 4] * 2.0 + glam::Vec4::from_array(random.random())
            };
            let points: Vec<_> = (0..count).map(point).collect();
            let places =
                embed(&Dissimilarities::from_fn(count, |a, b| points[a].distance(points[b])));
            for (one, place) in places.iter().enumerate() {
                let others = (0..count).filter(|&other| other != one);
                let nearest = others.min_by(|&a, &b| {
                    place.distance(places[a]).total_cmp(&place.distance(places[b]))
                });
                assert_eq!(nearest.unwrap() % 4, one % 4, "{count}");
            }
        }
    }
}
