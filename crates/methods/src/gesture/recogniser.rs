//! A gesture as its ten nearest examples.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::distance::Envelope;
use super::{Class, Features, Measures, Primitive, Stroke, blend, distance};
use crate::geometry::lanes::prefetch;

const NEIGHBOURS: usize = 10;
/// A gesture further than this from every example means nothing.
const STRANGE: f32 = 0.42;
/// Two goes at one gesture are within this of each other.
pub(super) const REPEAT: f32 = 0.1;
/// Keeps the weight of an exact match finite.
const ALIKE: f32 = 0.01;
/// The votes of an example that a person made, against one of a generated example.
const PEOPLES_VOTES: f32 = 3.0;

/// A generated gesture, and the crowd motion that was meant by it.
#[derive(Clone, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Example {
    pub class: Class,
    pub strokes: Vec<Stroke>,
    pub motion: Primitive,
}

/// A gesture, as far as comparing it goes.
#[derive(Clone)]
pub struct Trace {
    pub features: Features,
    pub fingers: usize,
    pub is_hold: bool,
    pub is_scribble: bool,
    /// For showing it: each finger's way, within the square from -1 to 1.
    pub sketch: Vec<[glam::Vec2; 10]>,
}

impl Trace {
    pub fn of(hand: &Measures) -> Self {
        Self {
            features: Features::of(hand),
            fingers: hand.fingers,
            is_hold: hand.is_hold,
            is_scribble: hand.is_scribble,
            sketch: hand.sketch.clone(),
        }
    }

    pub(super) fn distance(&self, other: &Self, limit: f32) -> Option<f32> {
        distance(&self.features, &other.features, limit)
    }
}

/// An example, ready to be compared.
pub struct Known {
    pub class: Class,
    pub trace: Trace,
    pub motion: Arc<Primitive>,
    pub is_generated: bool,
}

impl Known {
    /// One finger has neither spread nor turn, so it translates unless people have taught
    /// otherwise. A scribble means something only if it repeats one that was taught.
    pub fn distance(&self, trace: &Trace, limit: f32) -> Option<f32> {
        let own = &self.trace;
        let suits = self.class == Class::Translate || (own.fingers == 1) == (trace.fingers == 1);
        let is_wild = trace.is_scribble || own.is_scribble;
        (suits && !(trace.is_scribble && self.is_generated))
            .then(|| trace.distance(own, if is_wild { limit.min(REPEAT) } else { limit }))?
    }
}

#[derive(Default)]
pub struct Reading {
    /// Nothing for a hold, a scribble or a gesture like no example.
    pub class: Option<Class>,
    /// From 0 to 1: how well the neighbours agree, and how near they are.
    pub confidence: f32,
    /// The neighbours of the winning class, nearest first, with weights that sum to 1.
    pub neighbours: Vec<(Arc<Known>, f32)>,
}

impl Reading {
    /// The blend of the neighbours' motions.
    pub fn motion(&self) -> Option<Primitive> {
        let parts = self.neighbours.iter().map(|(known, weight)| (&*known.motion, *weight));
        blend::blend(&parts.collect::<Vec<_>>())
    }

    /// Whether it was people who gave the gesture this meaning.
    pub fn is_taught(&self) -> bool {
        self.neighbours.iter().any(|(known, _)| !known.is_generated)
    }
}

#[derive(Clone, Default)]
pub struct Recogniser {
    pub known: Vec<Arc<Known>>,
    /// The gesture of a visitor who is trying it out. It overrules all the others.
    pub guest: Option<Arc<Known>>,
}

impl Recogniser {
    /// An error is the index of an example that has no usable stroke.
    pub fn new(examples: &[Example]) -> Result<Self, usize> {
        let know = |(index, example): (usize, &Example)| {
            Ok(Arc::new(Known {
                class: example.class,
                trace: Trace::of(&Measures::of(&example.strokes).ok_or(index)?),
                motion: Arc::new(example.motion.clone()),
                is_generated: true,
            }))
        };
        let known = examples.iter().enumerate().map(know).collect::<Result<_, usize>>()?;
        Ok(Self { known, guest: None })
    }

    pub fn read(&self, trace: &Trace) -> Reading {
        let guest = self
            .guest
            .iter()
            .find(|guest| !trace.is_hold && trace.distance(&guest.trace, 1.6 * REPEAT).is_some());
        match guest {
            Some(guest) => Reading {
                class: Some(guest.class),
                confidence: 1.0,
                neighbours: vec![(Arc::clone(guest), 1.0)],
            },
            None => self.read_among(trace, |_| true),
        }
    }

    /// Only the examples whose indices are `consulted` have a say.
    pub fn read_among(&self, trace: &Trace, consulted: impl Fn(usize) -> bool) -> Reading {
        let nearest = if trace.is_hold { Vec::new() } else { self.nearest(trace, consulted) };
        let strangeness = nearest.first().map_or(f32::MAX, |first| first.1 / STRANGE);
        if strangeness > 1.0 && (trace.fingers > 1 || nearest.is_empty()) {
            return Reading { confidence: 1.0 - strangeness.recip(), ..Reading::default() };
        }
        let weight = |&(known, distance): &(&Arc<Known>, f32)| {
            (if known.is_generated { 1.0 } else { PEOPLES_VOTES }) / (distance + ALIKE)
        };
        let of = |class: Class| nearest.iter().filter(move |near| near.0.class == class);
        let votes = |class: Class| of(class).map(weight).sum::<f32>();
        let class = Class::ALL.into_iter().max_by(|&a, &b| votes(a).total_cmp(&votes(b)));
        let won = class.map_or(0.0, votes);
        let winners = class.into_iter().flat_map(of);
        Reading {
            class,
            confidence: won / nearest.iter().map(weight).sum::<f32>()
                * (1.0 - 0.5 * strangeness.min(1.0)),
            neighbours: winners.map(|near| (Arc::clone(near.0), weight(near) / won)).collect(),
        }
    }

    /// The motion of the nearest example of a class, however far that is.
    pub fn nearest_motion(&self, class: Class, trace: &Trace) -> Option<Arc<Primitive>> {
        let kin = self.known.iter().filter(|known| known.class == class);
        let nearest = kin.fold((None, f32::MAX), |best, known| {
            trace.distance(&known.trace, best.1).map_or(best, |distance| (Some(known), distance))
        });
        nearest.0.map(|known| Arc::clone(&known.motion))
    }

    /// Nearest first, each with its distance.
    pub fn nearest(
        &self,
        trace: &Trace,
        consulted: impl Fn(usize) -> bool,
    ) -> Vec<(&Arc<Known>, f32)> {
        // The most promising go first, so that the rest need only their lower bound.
        let envelope = Envelope::of(&trace.features);
        let promise = |index: usize| {
            if let Some(coming) = self.known.get(index + 16) {
                prefetch(&coming.trace.features.means);
            }
            Reverse((
                envelope.least_distance(&self.known[index].trace.features).to_bits(),
                index as u32,
            ))
        };
        let mut queue: BinaryHeap<_> =
            (0..self.known.len()).filter(|&index| consulted(index)).map(promise).collect();
        let mut nearest: Vec<(f32, u32)> = Vec::with_capacity(NEIGHBOURS + 1);
        while let Some(Reverse((least, index))) = queue.pop() {
            let limit = nearest.get(NEIGHBOURS - 1).map_or(f32::MAX, |last| last.0);
            if f32::from_bits(least) > limit {
                break;
            }
            if let Some(&Reverse((_, next))) = queue.peek() {
                prefetch(&self.known[next as usize].trace.features.samples);
            }
            if let Some(distance) = self.known[index as usize].distance(trace, limit) {
                let place = nearest.partition_point(|&other| other < (distance, index));
                nearest.insert(place, (distance, index));
                nearest.truncate(NEIGHBOURS);
            }
        }
        nearest
            .into_iter()
            .map(|(distance, index)| (&self.known[index as usize], distance))
            .collect()
    }
}
