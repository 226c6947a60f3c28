//! Sorts neighbourhoods into distributions (section 3.1).

use glam::Vec2;

use super::style::{Distribution, MOST_DISTRIBUTIONS, MOST_NEIGHBOURS, SAMPLES};
use crate::transport::assign_exactly;

/// The share of the samples that a cluster needs to be no outlier.
const SIGNIFICANT: f32 = 0.1;
const MOST_CLUSTERS: usize = 40;

#[derive(Default)]
struct Cluster {
    sums: Vec<Vec2>,
    /// Each in the order of the sums.
    samples: Vec<Vec<Vec2>>,
}

impl Cluster {
    /// The sample in this cluster's order, and its mean squared distance from the means.
    fn matched(&self, sample: &[Vec2]) -> (Vec<Vec2>, f32) {
        let gap = |slot: usize, point: Vec2| {
            (self.sums[slot] / self.samples.len() as f32).distance_squared(point)
        };
        let order =
            assign_exactly(sample.len(), sample.len(), |slot, point| gap(slot, sample[point]));
        let ordered: Vec<Vec2> =
            order.into_iter().flatten().map(|point| sample[point as usize]).collect();
        let error = ordered.iter().enumerate().map(|(slot, &point)| gap(slot, point)).sum::<f32>();
        (ordered, error / sample.len().max(1) as f32)
    }

    fn add(&mut self, ordered: Vec<Vec2>) {
        self.sums.resize(ordered.len(), Vec2::ZERO);
        self.sums.iter_mut().zip(&ordered).for_each(|(sum, point)| *sum += point);
        self.samples.push(ordered);
    }
}

/// A sample joins the nearest cluster of its size within `tolerance` metres, or starts one. In a
/// real crowd hardly any cluster is significant, so the rest are pooled by size and not thrown away.
pub fn distributions(samples: &[Vec<Vec2>], tolerance: f32) -> Vec<Distribution> {
    let mut clusters: Vec<Cluster> = Vec::new();
    let mut pools: [Cluster; MOST_NEIGHBOURS + 1] = Default::default();
    let mut pool = |sample: Vec<Vec2>| {
        let pool = &mut pools[sample.len()];
        pool.add(if pool.samples.is_empty() { sample } else { pool.matched(&sample).0 });
    };
    for sample in samples {
        let alike =
            clusters.iter().enumerate().filter(|(_, cluster)| cluster.sums.len() == sample.len());
        let rivals = alike.clone().count();
        let nearest = alike
            .map(|(index, cluster)| (index, cluster.matched(sample)))
            .min_by(|a, b| a.1.1.total_cmp(&b.1.1));
        match nearest.filter(|nearest| nearest.1.1 < tolerance * tolerance) {
            Some((index, (ordered, _))) => clusters[index].add(ordered),
            None if rivals < MOST_CLUSTERS / 4 => {
                clusters.push(Cluster { sums: sample.clone(), samples: vec![sample.clone()] });
            }
            None => pool(sample.clone()),
        }
    }
    let share = |cluster: &Cluster| cluster.samples.len() as f32 / samples.len() as f32;
    let (mut kept, minor): (Vec<_>, Vec<_>) =
        clusters.into_iter().partition(|cluster| share(cluster) >= SIGNIFICANT);
    // Where the significant clusters are most of the crowd, the rest are its edges.
    if kept.iter().map(share).sum::<f32>() < 0.6 {
        minor.into_iter().flat_map(|cluster| cluster.samples).for_each(pool);
        kept.extend(pools.into_iter().filter(|pool| share(pool) > 0.02));
    }
    kept.sort_by_key(|cluster| std::cmp::Reverse(cluster.samples.len()));
    let distribution = |cluster: &Cluster| {
        let sample = |index: usize| &cluster.samples[index * cluster.samples.len() / SAMPLES];
        let slot = |slot: usize| (0..SAMPLES).map(|index| sample(index)[slot]).collect();
        Distribution { weight: share(cluster), slots: (0..cluster.sums.len()).map(slot).collect() }
    };
    kept.iter().take(MOST_DISTRIBUTIONS).map(distribution).collect()
}
