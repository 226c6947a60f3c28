//! A gesture as its ten nearest examples.

use serde::{Deserialize, Serialize};

use super::repair::repair;
use super::{Class, Features, Measures, Primitive, Stroke, blend, distance};

const NEIGHBOURS: usize = 10;
/// A gesture further than this from every example means nothing.
const STRANGE: f32 = 0.42;
/// Keeps the weight of an exact match finite.
const ALIKE: f32 = 0.01;

/// A gesture, and the crowd motion that was meant by it.
#[derive(Clone, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Example {
    pub class: Class,
    pub strokes: Vec<Stroke>,
    pub motion: Primitive,
}

pub struct Reading {
    /// Nothing for a hold, a scribble or a gesture like no example.
    pub class: Option<Class>,
    /// From 0 to 1: how well the neighbours agree, and how near they are.
    pub confidence: f32,
    pub hand: Measures,
    /// The neighbours of the winning class, nearest first, with weights that sum to 1.
    pub neighbours: Vec<(usize, f32)>,
}

pub struct Recogniser {
    pub examples: Vec<Example>,
    features: Vec<Features>,
}

impl Recogniser {
    /// An error is the index of an example that has no usable stroke.
    pub fn new(examples: Vec<Example>) -> Result<Self, usize> {
        let features = |(index, example): (usize, &Example)| {
            repair(&example.strokes)
                .map(|gesture| Features::of(&Measures::of(&gesture)))
                .ok_or(index)
        };
        Ok(Self {
            features: examples.iter().enumerate().map(features).collect::<Result<_, _>>()?,
            examples,
        })
    }

    /// Nothing if there is no stroke. The example `left_out` is not consulted.
    pub fn read(&self, strokes: &[Stroke], left_out: Option<usize>) -> Option<Reading> {
        let hand = Measures::of(&repair(strokes)?);
        if hand.is_idle {
            return Some(Reading { class: None, confidence: 1.0, hand, neighbours: Vec::new() });
        }
        let features = Features::of(&hand);
        let mut nearest: Vec<(usize, f32)> = Vec::with_capacity(NEIGHBOURS + 1);
        // One finger has neither spread nor turn, so it can only translate.
        let is_possible = |index: &usize| {
            Some(*index) != left_out
                && (hand.fingers > 1 || self.examples[*index].class == Class::Translate)
        };
        for index in (0..self.examples.len()).filter(is_possible) {
            let limit = nearest.get(NEIGHBOURS - 1).map_or(f32::MAX, |last| last.1);
            if let Some(distance) = distance(&features, &self.features[index], limit) {
                nearest.insert(
                    nearest.partition_point(|other| other.1 <= distance),
                    (index, distance),
                );
                nearest.truncate(NEIGHBOURS);
            }
        }
        let weight = |neighbour: &(usize, f32)| (neighbour.1 + ALIKE).recip();
        let votes = |class: Class| {
            nearest
                .iter()
                .filter(|neighbour| self.examples[neighbour.0].class == class)
                .map(weight)
                .sum::<f32>()
        };
        let class = Class::ALL.into_iter().max_by(|&a, &b| votes(a).total_cmp(&votes(b)))?;
        let strangeness = nearest.first().map_or(f32::MAX, |first| first.1 / STRANGE);
        if strangeness > 1.0 && (hand.fingers > 1 || nearest.is_empty()) {
            return Some(Reading {
                class: None,
                confidence: 1.0 - strangeness.recip(),
                hand,
                neighbours: Vec::new(),
            });
        }
        let confidence = votes(class) / nearest.iter().map(weight).sum::<f32>()
            * (1.0 - 0.5 * strangeness.min(1.0));
        let winners = nearest.iter().filter(|neighbour| self.examples[neighbour.0].class == class);
        let neighbours =
            winners.map(|neighbour| (neighbour.0, weight(neighbour) / votes(class))).collect();
        Some(Reading { class: Some(class), confidence, hand, neighbours })
    }

    /// The blend of the neighbours' motions.
    pub fn motion(&self, reading: &Reading) -> Option<Primitive> {
        blend::blend(
            &reading
                .neighbours
                .iter()
                .map(|&(index, weight)| (&self.examples[index].motion, weight))
                .collect::<Vec<_>>(),
        )
    }
}
