//! Finds the examples nearest to a gesture: by the features of the hand, or by the drawn shape.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use glam::Vec2;

use super::distance::Envelope;
use super::example::{GestureDescriptor, PreparedExample};
use crate::geometry::simd::prefetch;

/// The number of nearest examples that are found.
const NEIGHBOURS: usize = 10;
/// How many examples ahead of the search are fetched into the cache.
const PREFETCH_AHEAD: usize = 16;
/// The distance to a generated symbol is multiplied by this, so that one which a venue has taught
/// comes first.
const GENERATED_SYMBOL_PENALTY: f32 = 2.4;
/// A generated symbol matches only within this distance, before that penalty.
const MAX_GENERATED_DISTANCE: f32 = 0.28;
/// A generated symbol does not match one whose strokes are longer or shorter by this factor. It
/// tells going round once from going round twice.
const MAX_LENGTH_RATIO: f32 = 1.4;
/// A scribble comes near every point of a dense symbol. So a drawing whose strokes are longer by
/// this factor matches none, unless a match at any distance is wanted.
const MAX_EXCESS_LENGTH: f32 = 1.6;
/// Symbols that are this many times as far as the nearest one have next to no vote.
const MAX_DISTANCE_RATIO: f32 = 2.2;

/// An example, and its distance from a gesture.
pub struct NearExample<'a> {
    pub example: &'a Arc<PreparedExample>,
    pub distance: f32,
    /// The direction that is the maker's right, if the gesture is to look like this example.
    pub rightwards: Vec2,
}

/// The nearest by the hand's features, of the examples that are no symbols and whose indices pass
/// `is_included`. The nearest comes first. Only the `max_warps` most promising examples are tried.
pub(super) fn nearest_hands<'a>(
    examples: &'a [Arc<PreparedExample>],
    gesture: &GestureDescriptor,
    max_warps: usize,
    is_included: impl Fn(usize) -> bool,
) -> Vec<NearExample<'a>> {
    // Examples are tried in order of a lower bound on their distance, so most are never warped.
    // The bounds are not negative, so their bits sort as they do.
    let envelope = Envelope::of(&gesture.features);
    let queue_entry = |index: usize| {
        if let Some(upcoming) = examples.get(index + PREFETCH_AHEAD) {
            prefetch(&upcoming.descriptor.features.block_means);
        }
        let bound = envelope.lower_bound(&examples[index].descriptor.features);
        Reverse((bound.to_bits(), index as u32))
    };
    let mut queue: BinaryHeap<_> = (0..examples.len())
        .filter(|&index| examples[index].can_match_hand(gesture) && is_included(index))
        .map(queue_entry)
        .collect();
    let mut nearest: Vec<(f32, u32)> = Vec::with_capacity(NEIGHBOURS + 1);
    for _ in 0..max_warps {
        let Some(Reverse((bound, index))) = queue.pop() else { break };
        let limit = nearest.get(NEIGHBOURS - 1).map_or(f32::MAX, |&(distance, _)| distance);
        if f32::from_bits(bound) > limit {
            break;
        }
        if let Some(&Reverse((_, next))) = queue.peek() {
            prefetch(&examples[next as usize].descriptor.features.samples);
        }
        if let Some(distance) = examples[index as usize].distance(gesture, limit) {
            let rank = nearest.partition_point(|&other| other < (distance, index));
            nearest.insert(rank, (distance, index));
            nearest.truncate(NEIGHBOURS);
        }
    }
    nearest
        .into_iter()
        .map(|(distance, index)| NearExample {
            example: &examples[index as usize],
            distance,
            rightwards: gesture.viewpoint.likeliest(),
        })
        .collect()
}

/// The same for the examples that are symbols. Those that people made must be within `max_distance`.
pub(super) fn nearest_symbols<'a>(
    examples: &'a [Arc<PreparedExample>],
    gesture: &GestureDescriptor,
    max_distance: f32,
    is_included: impl Fn(usize) -> bool,
) -> Vec<NearExample<'a>> {
    let Some(drawn) = &gesture.symbol else { return Vec::new() };
    let views: Vec<_> = (gesture.viewpoint.candidates())
        .map(|(rightwards, factor)| (rightwards, factor, drawn.seen_with(rightwards)))
        .collect();
    let mut nearest: Vec<NearExample<'a>> = Vec::with_capacity(NEIGHBOURS + 1);
    for (index, example) in examples.iter().enumerate() {
        let Some(symbol) = example.symbol().filter(|_| is_included(index)) else { continue };
        let length_ratio = (symbol.length / drawn.length).max(drawn.length / symbol.length);
        let is_scribbled_over =
            drawn.length > MAX_EXCESS_LENGTH * symbol.length && max_distance < f32::MAX;
        if is_scribbled_over || example.is_generated && length_ratio > MAX_LENGTH_RATIO {
            continue;
        }
        let (penalty, ceiling) = if example.is_generated {
            (
                GENERATED_SYMBOL_PENALTY,
                max_distance.max(GENERATED_SYMBOL_PENALTY * MAX_GENERATED_DISTANCE),
            )
        } else {
            (1.0, max_distance)
        };
        let limit =
            (nearest.first().map_or(ceiling, |near| MAX_DISTANCE_RATIO * near.distance + 0.05))
                .min(nearest.get(NEIGHBOURS - 1).map_or(ceiling, |near| near.distance))
                .min(ceiling);
        let matches = views.iter().filter_map(|&(rightwards, factor, ref seen)| {
            let distance = seen.distance(symbol, limit / (factor * penalty))? * factor * penalty;
            Some(NearExample { example, distance, rightwards })
        });
        if let Some(near) = matches.min_by(|a, b| a.distance.total_cmp(&b.distance)) {
            nearest.insert(nearest.partition_point(|other| other.distance <= near.distance), near);
            nearest.truncate(NEIGHBOURS);
        }
    }
    // This makes the result the same in whatever order the examples are.
    let limit = nearest.first().map_or(0.0, |near| MAX_DISTANCE_RATIO * near.distance + 0.05);
    nearest.retain(|near| near.distance <= limit);
    nearest
}
