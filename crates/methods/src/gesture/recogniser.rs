//! Classifies a gesture by a weighted vote of its ten nearest examples.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use super::blend::blend;
use super::class::Class;
use super::distance::Envelope;
use super::example::{Example, GestureDescriptor, PreparedExample, REPEAT_DISTANCE};
use super::measurements::HandMeasurements;
use super::primitive::MotionPrimitive;
use crate::geometry::simd::prefetch;

/// The number of nearest examples that vote.
const NEIGHBOURS: usize = 10;
/// A gesture of several fingers that is further than this from every example is not recognised.
const MAX_DISTANCE: f32 = 0.42;
/// Added to a distance before it is inverted, so that an exact match has a finite weight.
const DISTANCE_EPSILON: f32 = 0.01;
/// The weight of an example that a person made. That of a generated one is 1.
const COLLECTED_WEIGHT: f32 = 3.0;
/// How many examples ahead of the search are fetched into the cache.
const PREFETCH_AHEAD: usize = 16;

/// What a gesture was taken to mean.
#[derive(Default)]
pub struct Recognition {
    /// `None` for a hold, an untaught scribble, or a gesture that is like no example.
    pub class: Option<Class>,
    /// From 0 to 1. It is high if the neighbours are near and agree, or, when there is no class, if
    /// they are all far away.
    pub confidence: f32,
    /// The neighbours of the winning class, nearest first, with weights that sum to 1.
    pub(crate) neighbours: Vec<WeightedExample>,
}

/// An example, and its share in the meaning of a gesture.
pub(crate) struct WeightedExample {
    pub(crate) example: Arc<PreparedExample>,
    pub(crate) weight: f32,
}

/// An example, and its distance from a gesture.
pub struct NearExample<'a> {
    pub example: &'a Arc<PreparedExample>,
    pub distance: f32,
}

impl Recognition {
    /// The weighted blend of the neighbours' motions, or `None` if there is no class.
    pub fn motion(&self) -> Option<MotionPrimitive> {
        let parts = self.neighbours.iter().map(|near| (&*near.example.motion, near.weight));
        blend(&parts.collect::<Vec<_>>())
    }

    /// Whether any of the winning neighbours was made by a person.
    pub fn is_taught(&self) -> bool {
        self.neighbours.iter().any(|near| !near.example.is_generated)
    }
}

/// A set of examples, and the nearest-neighbour search over them.
#[derive(Clone, Default)]
pub struct Recogniser {
    pub examples: Vec<Arc<PreparedExample>>,
    /// A gesture that a visitor has just taught and is trying out. Any gesture close to it takes
    /// its meaning, whatever the other examples say.
    pub trial_example: Option<Arc<PreparedExample>>,
}

impl Recogniser {
    /// Prepares generated examples. An error is the index of one that has no usable stroke.
    pub fn new(examples: &[Example]) -> Result<Self, usize> {
        let prepare = |(index, example): (usize, &Example)| {
            Ok(Arc::new(PreparedExample {
                class: example.class,
                descriptor: GestureDescriptor::of(
                    &HandMeasurements::of(&example.strokes).ok_or(index)?,
                ),
                motion: Arc::new(example.motion.clone()),
                is_generated: true,
            }))
        };
        let prepared = examples.iter().enumerate().map(prepare).collect::<Result<_, usize>>()?;
        Ok(Self { examples: prepared, trial_example: None })
    }

    /// Classifies a gesture by the trial example if it is close to that, and otherwise by the vote.
    pub fn recognise(&self, gesture: &GestureDescriptor) -> Recognition {
        if let Some(trial) = &self.trial_example
            && !gesture.is_hold
            && gesture.distance(&trial.descriptor, 1.6 * REPEAT_DISTANCE).is_some()
        {
            return Recognition {
                class: Some(trial.class),
                confidence: 1.0,
                neighbours: vec![WeightedExample { example: Arc::clone(trial), weight: 1.0 }],
            };
        }
        self.recognise_among(gesture, |_| true)
    }

    /// Classifies a gesture using only the examples whose indices pass `is_included`. The trial
    /// example is ignored.
    pub fn recognise_among(
        &self,
        gesture: &GestureDescriptor,
        is_included: impl Fn(usize) -> bool,
    ) -> Recognition {
        let nearest = if gesture.is_hold { Vec::new() } else { self.nearest(gesture, is_included) };
        let remoteness = nearest.first().map_or(f32::MAX, |near| near.distance / MAX_DISTANCE);
        if remoteness > 1.0 && (gesture.fingers > 1 || nearest.is_empty()) {
            return Recognition { confidence: 1.0 - remoteness.recip(), ..Recognition::default() };
        }
        let weight = |&NearExample { example, distance }: &NearExample<'_>| {
            (if example.is_generated { 1.0 } else { COLLECTED_WEIGHT })
                / (distance + DISTANCE_EPSILON)
        };
        let of_class =
            |class: Class| nearest.iter().filter(move |near| near.example.class == class);
        let votes = |class: Class| of_class(class).map(weight).sum::<f32>();
        let winner = Class::ALL
            .into_iter()
            .max_by(|&a, &b| votes(a).total_cmp(&votes(b)))
            .expect("there are classes");
        let winning_votes = votes(winner);
        let agreement = winning_votes / nearest.iter().map(weight).sum::<f32>();
        let neighbours = of_class(winner).map(|near| WeightedExample {
            example: Arc::clone(near.example),
            weight: weight(near) / winning_votes,
        });
        Recognition {
            class: Some(winner),
            confidence: agreement * (1.0 - 0.5 * remoteness.min(1.0)),
            neighbours: neighbours.collect(),
        }
    }

    /// The motion of the nearest example of a class, however far away that is.
    pub fn nearest_motion(
        &self,
        class: Class,
        gesture: &GestureDescriptor,
    ) -> Option<Arc<MotionPrimitive>> {
        let mut nearest = None;
        let mut limit = f32::MAX;
        for example in self.examples.iter().filter(|example| example.class == class) {
            if let Some(distance) = gesture.distance(&example.descriptor, limit) {
                nearest = Some(&example.motion);
                limit = distance;
            }
        }
        nearest.cloned()
    }

    /// The ten nearest of the examples whose indices pass `is_included`, nearest first.
    pub fn nearest(
        &self,
        gesture: &GestureDescriptor,
        is_included: impl Fn(usize) -> bool,
    ) -> Vec<NearExample<'_>> {
        // Examples are tried in order of a lower bound on their distance, so most are never warped.
        // The bounds are not negative, so their bits sort as they do.
        let envelope = Envelope::of(&gesture.features);
        let queue_entry = |index: usize| {
            if let Some(upcoming) = self.examples.get(index + PREFETCH_AHEAD) {
                prefetch(&upcoming.descriptor.features.block_means);
            }
            let bound = envelope.lower_bound(&self.examples[index].descriptor.features);
            Reverse((bound.to_bits(), index as u32))
        };
        let mut queue: BinaryHeap<_> =
            (0..self.examples.len()).filter(|&index| is_included(index)).map(queue_entry).collect();
        let mut nearest: Vec<(f32, u32)> = Vec::with_capacity(NEIGHBOURS + 1);
        while let Some(Reverse((bound, index))) = queue.pop() {
            let limit = nearest.get(NEIGHBOURS - 1).map_or(f32::MAX, |&(distance, _)| distance);
            if f32::from_bits(bound) > limit {
                break;
            }
            if let Some(&Reverse((_, next))) = queue.peek() {
                prefetch(&self.examples[next as usize].descriptor.features.samples);
            }
            if let Some(distance) = self.examples[index as usize].distance(gesture, limit) {
                let rank = nearest.partition_point(|&other| other < (distance, index));
                nearest.insert(rank, (distance, index));
                nearest.truncate(NEIGHBOURS);
            }
        }
        nearest
            .into_iter()
            .map(|(distance, index)| NearExample {
                example: &self.examples[index as usize],
                distance,
            })
            .collect()
    }
}
