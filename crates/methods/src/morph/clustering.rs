//! Clusters sampled neighbourhoods into formation distributions (Ju et al. 2010, section 3.1).

use std::cmp::Reverse;

use glam::Vec2;

use super::style::{FormationDistribution, MAX_DISTRIBUTIONS, MAX_NEIGHBOURS, SAMPLES_PER_SLOT};
use crate::transport::assign_exactly;

/// A cluster with a smaller share of the samples than this is an outlier.
const MIN_CLUSTER_SHARE: f32 = 0.1;
/// The most clusters that may have the same number of neighbours.
const MAX_CLUSTERS_PER_SIZE: usize = 10;

/// Similar neighbourhoods, all with the same number of neighbours.
#[derive(Default)]
struct NeighbourhoodCluster {
    /// For each slot, the sum of the offsets in it.
    sums: Vec<Vec2>,
    /// Each sample's offsets, in the order of the slots.
    samples: Vec<Vec<Vec2>>,
}

/// A sample whose offsets have been assigned to a cluster's slots.
struct AlignedSample {
    /// In the order of the slots.
    offsets: Vec<Vec2>,
    /// The mean squared distance from the slots' means.
    error: f32,
}

impl NeighbourhoodCluster {
    fn align(&self, sample: &[Vec2]) -> AlignedSample {
        let error = |slot: usize, point: Vec2| {
            (self.sums[slot] / self.samples.len() as f32).distance_squared(point)
        };
        let order =
            assign_exactly(sample.len(), sample.len(), |slot, point| error(slot, sample[point]));
        let offsets: Vec<Vec2> =
            order.into_iter().flatten().map(|point| sample[point as usize]).collect();
        let total =
            offsets.iter().enumerate().map(|(slot, &point)| error(slot, point)).sum::<f32>();
        AlignedSample { offsets, error: total / sample.len().max(1) as f32 }
    }

    /// The offsets must be in the order of the slots.
    fn add(&mut self, offsets: Vec<Vec2>) {
        self.sums.resize(offsets.len(), Vec2::ZERO);
        for (sum, offset) in self.sums.iter_mut().zip(&offsets) {
            *sum += offset;
        }
        self.samples.push(offsets);
    }

    /// Takes evenly spaced samples, repeating some if there are too few.
    fn to_distribution(&self, weight: f32) -> FormationDistribution {
        let sample = |index: usize| &self.samples[index * self.samples.len() / SAMPLES_PER_SLOT];
        let slot = |slot: usize| (0..SAMPLES_PER_SLOT).map(|index| sample(index)[slot]).collect();
        FormationDistribution { weight, slots: (0..self.sums.len()).map(slot).collect() }
    }
}

/// Each sample joins the nearest cluster of its size within `tolerance` metres, or starts a new
/// one.
///
/// In a real street almost every cluster is an outlier. Those are then pooled by their number of
/// neighbours instead of being dropped. The result has the commonest distribution first.
pub(super) fn cluster_neighbourhoods(
    samples: &[Vec<Vec2>],
    tolerance: f32,
) -> Vec<FormationDistribution> {
    let mut clusters: Vec<NeighbourhoodCluster> = Vec::new();
    let mut pools: [NeighbourhoodCluster; MAX_NEIGHBOURS + 1] = Default::default();
    let mut add_to_pool = |sample: Vec<Vec2>| {
        let pool = &mut pools[sample.len()];
        pool.add(if pool.samples.is_empty() { sample } else { pool.align(&sample).offsets });
    };
    for sample in samples {
        let same_size =
            clusters.iter().enumerate().filter(|(_, cluster)| cluster.sums.len() == sample.len());
        let has_room = same_size.clone().count() < MAX_CLUSTERS_PER_SIZE;
        let nearest = same_size
            .map(|(index, cluster)| (index, cluster.align(sample)))
            .min_by(|(_, a), (_, b)| a.error.total_cmp(&b.error));
        match nearest {
            Some((index, aligned)) if aligned.error < tolerance * tolerance => {
                clusters[index].add(aligned.offsets);
            }
            _ if has_room => {
                clusters.push(NeighbourhoodCluster {
                    sums: sample.clone(),
                    samples: vec![sample.clone()],
                });
            }
            _ => add_to_pool(sample.clone()),
        }
    }
    let share =
        |cluster: &NeighbourhoodCluster| cluster.samples.len() as f32 / samples.len() as f32;
    let (mut kept, outliers): (Vec<_>, Vec<_>) =
        clusters.into_iter().partition(|cluster| share(cluster) >= MIN_CLUSTER_SHARE);
    // If the large clusters cover most of the crowd, the outliers are only its edges and are
    // dropped.
    if kept.iter().map(share).sum::<f32>() < 0.6 {
        outliers.into_iter().flat_map(|cluster| cluster.samples).for_each(add_to_pool);
        kept.extend(pools.into_iter().filter(|pool| share(pool) > 0.02));
    }
    kept.sort_by_key(|cluster| Reverse(cluster.samples.len()));
    kept.iter()
        .take(MAX_DISTRIBUTIONS)
        .map(|cluster| cluster.to_distribution(share(cluster)))
        .collect()
}
