//! Classifies a gesture by a weighted vote of its ten nearest examples.
//!
//! What one finger has drawn is first compared with the known symbols. If it is none of them, and
//! for any gesture of several fingers, the features of the hand decide.

use std::sync::Arc;

use glam::Vec2;

use super::blend::WeightedMotion;
use super::built_in_class::BuiltInClass;
use super::class::{Class, UNKNOWN_LABEL};
use super::crowd_motion::CrowdMotion;
use super::example::{Example, GestureDescriptor, PreparedExample, REPEAT_DISTANCE};
use super::search::{NearExample, nearest_hands, nearest_symbols};
use super::symbol::Symbol;

/// A gesture of several fingers that is further than this from every example is not recognised.
const MAX_DISTANCE: f32 = 0.42;
/// A vote compares a gesture in full with at most this many examples. More are left only when
/// hundreds are almost alike, and then it does not matter which of them vote.
const MAX_WARPS: usize = 250;
/// A drawing that is further than this from every symbol is none of them.
const MAX_SYMBOL_DISTANCE: f32 = 0.42;
/// Added to a distance before it is inverted, so that an exact match has a finite weight.
const DISTANCE_EPSILON: f32 = 0.01;
/// The weight of an example that a person made. That of a generated one is 1.
const COLLECTED_WEIGHT: f32 = 3.0;
/// A symbol's vote falls with this power of its distance, so that a class with one example can win.
const SYMBOL_VOTE_POWER: i32 = 5;
/// An added class may have only one example. It wins if that is nearer than this share of the
/// distance to any other class.
const CLEAR_LEAD: f32 = 0.6;
/// A drawing may be unfinished if it is within this distance of how a known symbol begins.
const MAX_BEGINNING_DISTANCE: f32 = 0.24;
/// Its size must then be within this factor of that beginning's.
const MAX_BEGINNING_SIZE_RATIO: f32 = 2.5;
/// It counts as finished if a whole symbol is nearer than this share of that distance.
const WHOLE_SYMBOL_LEAD: f32 = 0.83;
/// The beginnings of at most this many symbols are searched.
const MAX_SEARCHED_FOR_BEGINNINGS: usize = 300;

/// What a gesture was taken to mean.
pub struct Recognition {
    /// `None` for a hold, an untaught scribble, or a gesture that is like no example.
    pub class: Option<Class>,
    /// From 0 to 1. It is high if the neighbours are near and agree, or, when there is no class, if
    /// they are all far away.
    pub confidence: f32,
    /// The unit direction on the screen that is taken to be the maker's right.
    pub rightwards: Vec2,
    /// The neighbours of the winning class, nearest first, with weights that sum to 1.
    neighbours: Vec<(Arc<PreparedExample>, f32)>,
}

impl Recognition {
    fn unknown(confidence: f32) -> Self {
        Self { class: None, confidence, rightwards: Vec2::X, neighbours: Vec::new() }
    }

    /// `nearest` must not be empty. `remoteness` is from 0 for an exact match to 1 for a poor one.
    fn by_vote(
        nearest: &[NearExample<'_>],
        remoteness: f32,
        weight: impl Fn(&NearExample<'_>) -> f32,
    ) -> Self {
        let allies = |of: &Class| -> Vec<&NearExample<'_>> {
            nearest.iter().filter(|near| near.example.class == *of).collect()
        };
        let votes = |near: &NearExample<'_>| {
            allies(&near.example.class).into_iter().map(&weight).sum::<f32>()
        };
        let first = &nearest[0];
        let rival = nearest.iter().find(|near| near.example.class != first.example.class);
        let has_clear_lead = first.example.class.is_added()
            && !first.example.is_symbol
            && rival.is_some_and(|rival| first.distance < CLEAR_LEAD * rival.distance);
        let winner = (nearest.iter().rev().filter(|_| !has_clear_lead))
            .max_by(|a, b| votes(a).total_cmp(&votes(b)))
            .unwrap_or(first);
        let winning_votes = votes(winner);
        let share =
            |near: &NearExample<'_>| (Arc::clone(near.example), weight(near) / winning_votes);
        Self {
            class: Some(winner.example.class.clone()),
            confidence: (winning_votes / nearest.iter().map(&weight).sum::<f32>()).min(1.0)
                * (1.0 - 0.5 * remoteness.min(1.0)),
            rightwards: winner.rightwards,
            neighbours: allies(&winner.example.class).into_iter().map(share).collect(),
        }
    }

    pub fn label(&self) -> &str {
        self.class.as_ref().map_or(UNKNOWN_LABEL, Class::label)
    }

    /// The motions of the winning neighbours, to be blended.
    pub fn motions(&self) -> Vec<WeightedMotion<'_>> {
        let weighted = self.neighbours.iter();
        weighted
            .map(|(example, weight)| WeightedMotion { motion: &example.motion, weight: *weight })
            .collect()
    }

    /// Whether any of the winning neighbours was made by a person.
    pub fn is_taught(&self) -> bool {
        self.neighbours.iter().any(|(example, _)| !example.is_generated)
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
        let prepare = |(index, Example { class, strokes, motion }): (usize, &Example)| {
            let prepared =
                PreparedExample::generated((*class).into(), strokes, Arc::new(motion.clone()));
            prepared.map(Arc::new).ok_or(index)
        };
        let prepared = examples.iter().enumerate().map(prepare).collect::<Result<_, usize>>()?;
        Ok(Self { examples: prepared, trial_example: None })
    }

    /// Classifies a gesture by the trial example if it is close to that, and otherwise by the vote.
    pub fn recognise(&self, gesture: &GestureDescriptor) -> Recognition {
        if let Some(trial) = self.trial_example.as_ref().filter(|_| !gesture.is_hold) {
            let limit = 1.6 * REPEAT_DISTANCE;
            let distance = match trial.symbol() {
                Some(_) => trial.distance(gesture, limit),
                None => gesture.distance(&trial.descriptor, limit),
            };
            if let Some(distance) = distance {
                let rightwards = gesture.viewpoint.likeliest();
                return Recognition::by_vote(
                    &[NearExample { example: trial, distance, rightwards }],
                    0.0,
                    |_| 1.0,
                );
            }
        }
        self.recognise_with(gesture, |_| true)
    }

    /// Classifies a gesture using only the examples whose indices pass `is_included`. The trial
    /// example is ignored.
    pub fn recognise_with(
        &self,
        gesture: &GestureDescriptor,
        is_included: impl Fn(usize) -> bool,
    ) -> Recognition {
        if gesture.is_hold {
            return Recognition::unknown(1.0);
        }
        (self.read_symbol(gesture, MAX_SYMBOL_DISTANCE, &is_included))
            .unwrap_or_else(|| self.read_hand(gesture, MAX_DISTANCE, &is_included))
    }

    /// The best of some classes, however unlike their examples the gesture is. If it can be
    /// compared with none of them, it gets the first class, with a confidence of 0.
    pub fn recognise_among(&self, gesture: &GestureDescriptor, classes: &[Class]) -> Recognition {
        let is_included = |index: usize| classes.contains(&self.examples[index].class);
        let is_known = |reading: &Recognition| reading.class.is_some();
        Some(self.recognise_with(gesture, is_included))
            .filter(is_known)
            .or_else(|| self.read_symbol(gesture, f32::MAX, &is_included))
            .or_else(|| Some(self.read_hand(gesture, f32::MAX, &is_included)).filter(is_known))
            .unwrap_or(Recognition { class: classes.first().cloned(), ..Recognition::unknown(0.0) })
    }

    /// A plain drag moves the crowd, whatever has been taught. So it is read as a symbol, and a
    /// plain drag is the example of one, only where there is no example of `translate`.
    pub(super) fn read_symbol(
        &self,
        gesture: &GestureDescriptor,
        max_distance: f32,
        is_included: &impl Fn(usize) -> bool,
    ) -> Option<Recognition> {
        let drawn = gesture.symbol.as_ref()?;
        let reserves_drags = (self.examples.iter().enumerate()).any(|(index, example)| {
            example.class == BuiltInClass::Translate && !example.is_symbol && is_included(index)
        });
        if reserves_drags && drawn.is_plain_drag {
            return None;
        }
        let nearest = nearest_symbols(&self.examples, gesture, max_distance, |index| {
            is_included(index)
                && !(reserves_drags && self.examples[index].descriptor.drawing().is_none())
        });
        let least = nearest.first()?.distance;
        let weight = |near: &NearExample<'_>| {
            ((least + DISTANCE_EPSILON) / (near.distance + DISTANCE_EPSILON))
                .powi(SYMBOL_VOTE_POWER)
        };
        Some(Recognition::by_vote(&nearest, least / MAX_SYMBOL_DISTANCE, weight))
    }

    fn read_hand(
        &self,
        gesture: &GestureDescriptor,
        max_distance: f32,
        is_included: &impl Fn(usize) -> bool,
    ) -> Recognition {
        let nearest = nearest_hands(&self.examples, gesture, MAX_WARPS, is_included);
        let Some(first) = nearest.first() else { return Recognition::unknown(1.0) };
        let remoteness = first.distance / MAX_DISTANCE;
        if first.distance > max_distance && gesture.fingers > 1 {
            return Recognition::unknown(1.0 - remoteness.recip());
        }
        Recognition::by_vote(&nearest, remoteness, |near| {
            (if near.example.is_generated { 1.0 } else { COLLECTED_WEIGHT })
                / (near.distance + DISTANCE_EPSILON)
        })
    }

    /// Whether a known symbol begins as this gesture does, so that more of it may be to come. It is
    /// not if the gesture is clearly more like a whole symbol.
    pub fn may_go_on(&self, gesture: &GestureDescriptor) -> bool {
        let Some(drawn) = &gesture.symbol else { return false };
        let seen = drawn.seen_with(gesture.viewpoint.likeliest());
        let symbols = self.examples.iter().filter(|example| example.is_symbol);
        let stride = 1 + symbols.clone().count() / MAX_SEARCHED_FOR_BEGINNINGS;
        let nearest_beginning = |is_generated: bool, limit: f32| {
            let examples = symbols.clone().step_by(stride).chain(&self.trial_example);
            let beginnings = examples
                .filter(|example| example.is_generated == is_generated)
                .flat_map(|example| &example.beginnings);
            let is_as_large = |beginning: &&Symbol| {
                let ratio = beginning.radius_mm / seen.radius_mm;
                ratio.max(ratio.recip()) < MAX_BEGINNING_SIZE_RATIO
            };
            beginnings
                .filter(is_as_large)
                .filter_map(|beginning| seen.distance(beginning, limit))
                .reduce(f32::min)
        };
        let nearest_whole = |limit: f32| {
            let is_drawing = |index: usize| self.examples[index].descriptor.drawing().is_some();
            nearest_symbols(&self.examples, gesture, limit, is_drawing)
                .first()
                .map(|near| near.distance)
        };
        match nearest_beginning(false, MAX_BEGINNING_DISTANCE) {
            Some(distance) => {
                let limit = WHOLE_SYMBOL_LEAD * distance;
                nearest_whole(limit).is_none_or(|whole| whole > limit)
            }
            // A bundled symbol is not worth delaying a drag or another symbol for.
            None => {
                !seen.is_plain_drag
                    && nearest_beginning(true, 0.7 * MAX_BEGINNING_DISTANCE).is_some()
                    && nearest_whole(MAX_SYMBOL_DISTANCE).is_none()
            }
        }
    }

    /// The motion of the example of a built-in class whose hand is nearest, however far that is.
    pub fn nearest_motion(
        &self,
        class: BuiltInClass,
        gesture: &GestureDescriptor,
    ) -> Option<Arc<CrowdMotion>> {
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

    /// The ten examples that are most like a gesture, nearest first: symbols if it is one.
    pub fn nearest(&self, gesture: &GestureDescriptor) -> Vec<NearExample<'_>> {
        let symbols = nearest_symbols(&self.examples, gesture, MAX_SYMBOL_DISTANCE, |_| true);
        if gesture.drawing().is_some() && !symbols.is_empty() {
            symbols
        } else {
            nearest_hands(&self.examples, gesture, usize::MAX, |_| true)
        }
    }
}
