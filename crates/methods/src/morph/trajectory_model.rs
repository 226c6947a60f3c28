//! A graph of trajectory segments, whose edges say which segment may follow which
//! (Ju et al. 2010, section 3.2).

use pathfinding::directed::strongly_connected_components::strongly_connected_components;
use rand::{Rng, RngExt};

use super::math::sorted;
use super::style::{STEPS_PER_SEGMENT, TrajectorySegment};

/// Each segment may be followed by at least this many of those that fit it best, and may follow at
/// least as many. Rare segments, such as the fastest, then stay in the graph.
const MIN_TRANSITIONS: usize = 16;
/// The threshold for any other transition is raised until this share of the segments is connected.
const MIN_KEPT_SHARE: f32 = 0.99;
const SINKHORN_ROUNDS: usize = 12;

#[derive(Clone)]
struct SegmentTransition {
    /// The index of the next node.
    to: u16,
    /// The sum of the weights of this transition and of the earlier ones from the same node.
    cumulative_weight: f32,
}

/// A strongly connected graph, on which a random walk gives an endless trajectory.
#[derive(Clone)]
pub(super) struct TrajectoryModel {
    /// The segments that are connected, from slowest to fastest.
    pub(crate) nodes: Vec<TrajectorySegment>,
    /// For each node, the transitions that leave it.
    transitions: Vec<Vec<SegmentTransition>>,
}

impl TrajectoryModel {
    pub(crate) fn new(segments: &[TrajectorySegment]) -> Self {
        let velocity_jump = |a: usize, b: usize| {
            segments[a].velocities[STEPS_PER_SEGMENT - 1].distance(segments[b].velocities[0])
        };
        let count = segments.len();
        let limit = |jumps: &dyn Fn(usize) -> f32| sorted((0..count).map(jumps))[MIN_TRANSITIONS];
        let leaving: Vec<f32> = (0..count).map(|a| limit(&|b| velocity_jump(a, b))).collect();
        let entering: Vec<f32> = (0..count).map(|b| limit(&|a| velocity_jump(a, b))).collect();
        let has_edge = |a: usize, b: usize, threshold: f32| {
            velocity_jump(a, b) <= threshold.max(leaving[a]).max(entering[b])
        };
        let mut threshold = 0.05;
        let kept = loop {
            let kept = largest_component(count, |a, b| has_edge(a, b, threshold));
            // Above 100 m/s, any valid segment may follow any other.
            if kept.len() as f32 >= MIN_KEPT_SHARE * segments.len() as f32 || threshold > 100.0 {
                break kept;
            }
            threshold *= 1.4;
        };
        let successors_of =
            |&a: &usize| (0..kept.len()).filter(|&b| has_edge(a, kept[b], threshold)).collect();
        let successors: Vec<Vec<usize>> = kept.iter().map(successors_of).collect();
        let weights = balancing_weights(&successors);
        let transitions_to = |next: &Vec<usize>| {
            let transitions = next.iter().scan(0.0, |sum, &node| {
                *sum += weights[node];
                Some(SegmentTransition { to: node as u16, cumulative_weight: *sum })
            });
            transitions.collect()
        };
        Self {
            transitions: successors.iter().map(transitions_to).collect(),
            nodes: kept.iter().map(|&node| segments[node]).collect(),
        }
    }

    /// Draws the node that follows `node`.
    pub(crate) fn successor(&self, node: usize, random: &mut impl Rng) -> usize {
        let transitions = &self.transitions[node];
        let last = transitions.len() - 1;
        let draw = random.random::<f32>() * transitions[last].cumulative_weight;
        let index = transitions.partition_point(|transition| transition.cumulative_weight < draw);
        usize::from(transitions[index.min(last)].to)
    }
}

/// For each node, the weight of the transitions into it, found by Sinkhorn scaling.
///
/// With equal weights a random walk gathers where the graph is densest. With these it visits every
/// segment about equally often, which preserves the source's mix of speeds.
fn balancing_weights(successors: &[Vec<usize>]) -> Vec<f32> {
    let mut weights = vec![1.0_f32; successors.len()];
    for _ in 0..SINKHORN_ROUNDS {
        let mut arrivals = vec![1e-6; successors.len()];
        for next in successors {
            let share = next.iter().map(|&node| weights[node]).sum::<f32>().recip();
            for &node in next {
                arrivals[node] += share;
            }
        }
        weights = arrivals.into_iter().map(f32::recip).collect();
    }
    weights
}

/// The sorted nodes of the largest strongly connected component.
fn largest_component(count: usize, has_edge: impl Fn(usize, usize) -> bool) -> Vec<usize> {
    let edges: Vec<Vec<usize>> =
        (0..count).map(|a| (0..count).filter(|&b| has_edge(a, b)).collect()).collect();
    let nodes: Vec<usize> = (0..count).collect();
    let components = strongly_connected_components(&nodes, |&node| edges[node].iter().copied());
    let mut largest = components
        .into_iter()
        .max_by_key(|component| (component.len(), component.iter().min().copied()))
        .unwrap_or_default();
    largest.sort_unstable();
    largest
}
