//! Which segment may follow which (section 3.2).

use pathfinding::directed::strongly_connected_components::strongly_connected_components;
use rand::{Rng, RngExt};

use super::style::{STEPS, Segment};

/// A segment with fewer transitions is pruned.
const FEWEST: usize = 10;
/// The threshold rises until this share of the segments is kept, so that those who stand are too.
const KEPT: f32 = 0.93;

pub struct Graph {
    pub nodes: Vec<Segment>,
    /// For each node its successors, with the running sum of their chances.
    edges: Vec<Vec<(u16, f32)>>,
}

impl Graph {
    pub fn new(segments: &[Segment]) -> Self {
        let gap = |a: usize, b: usize| segments[a].0[STEPS - 1].distance(segments[b].0[0]);
        let mut threshold = 0.05;
        let kept = loop {
            let kept = largest_part(segments.len(), |a, b| gap(a, b) < threshold);
            // At the last threshold every believable segment joins every other.
            if kept.len() as f32 >= KEPT * segments.len() as f32 || threshold > 100.0 {
                break kept;
            }
            threshold *= 1.4;
        };
        let successors =
            |&a: &usize| (0..kept.len()).filter(|&b| gap(a, kept[b]) < threshold).collect();
        let successors: Vec<Vec<usize>> = kept.iter().map(successors).collect();

        // Left alone, a walk gathers where the graph is densest. Sinkhorn's scaling makes it visit
        // every segment alike, which keeps the source's mix of speeds.
        let mut pull = vec![1.0_f32; kept.len()];
        for _ in 0..12 {
            let mut arrivals = vec![1e-6; kept.len()];
            for next in &successors {
                let share = next.iter().map(|&b| pull[b]).sum::<f32>().recip();
                next.iter().for_each(|&b| arrivals[b] += share);
            }
            pull = arrivals.into_iter().map(f32::recip).collect();
        }
        let running = |next: &Vec<usize>| {
            let sums = next.iter().scan(0.0, |sum, &b| {
                *sum += pull[b];
                Some((b as u16, *sum))
            });
            sums.collect()
        };
        Self {
            edges: successors.iter().map(running).collect(),
            nodes: kept.iter().map(|&node| segments[node]).collect(),
        }
    }

    pub fn successor(&self, node: usize, random: &mut impl Rng) -> usize {
        let edges = &self.edges[node];
        let draw = random.random::<f32>() * edges[edges.len() - 1].1;
        usize::from(edges[edges.partition_point(|edge| edge.1 < draw).min(edges.len() - 1)].0)
    }
}

/// The largest strongly connected part of the nodes that are well connected, in order.
fn largest_part(count: usize, joins: impl Fn(usize, usize) -> bool) -> Vec<usize> {
    let edges: Vec<Vec<usize>> =
        (0..count).map(|a| (0..count).filter(|&b| joins(a, b)).collect()).collect();
    let is_connected = |node: &usize| edges[*node].len() >= FEWEST;
    let nodes: Vec<usize> = (0..count).filter(is_connected).collect();
    let parts = strongly_connected_components(&nodes, |&node| {
        edges[node].iter().copied().filter(is_connected)
    });
    let mut largest = parts
        .into_iter()
        .max_by_key(|part| (part.len(), part.iter().min().copied()))
        .unwrap_or_default();
    largest.sort_unstable();
    largest
}
