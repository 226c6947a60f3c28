//! Example gestures, in the form that is stored and in the form that is compared.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::class::Class;
use super::distance::distance;
use super::features::Features;
use super::measurements::{GestureThumbnail, HandMeasurements};
use super::primitive::MotionPrimitive;
use super::stroke::Stroke;

/// Two attempts at the same gesture are within this distance of each other.
pub(super) const REPEAT_DISTANCE: f32 = 0.1;

/// A generated gesture and the crowd motion that it means, as they are stored in a file.
#[derive(Clone, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Example {
    pub class: Class,
    pub strokes: Vec<Stroke>,
    pub motion: MotionPrimitive,
}

/// What is kept of a gesture in order to compare it with others and to draw it.
#[derive(Clone)]
pub struct GestureDescriptor {
    pub features: Features,
    pub fingers: usize,
    /// Whether the fingers stayed where they landed.
    pub(crate) is_hold: bool,
    pub(crate) is_scribble: bool,
    /// A small picture of the gesture: each finger's path, within the square from -1 to 1.
    pub thumbnail: GestureThumbnail,
}

impl GestureDescriptor {
    pub fn of(hand: &HandMeasurements) -> Self {
        Self {
            features: Features::of(hand),
            fingers: hand.fingers,
            is_hold: hand.is_hold,
            is_scribble: hand.is_scribble,
            thumbnail: hand.thumbnail.clone(),
        }
    }

    /// Returns `None` if the distance exceeds `limit`.
    pub(super) fn distance(&self, other: &Self, limit: f32) -> Option<f32> {
        distance(&self.features, &other.features, limit)
    }
}

/// An example whose features have been computed, so that gestures can be compared with it.
pub struct PreparedExample {
    pub class: Class,
    pub descriptor: GestureDescriptor,
    pub motion: Arc<MotionPrimitive>,
    /// False if a person made the gesture.
    pub is_generated: bool,
}

impl PreparedExample {
    /// The distance to a gesture, or `None` if it exceeds `limit` or the two may not be matched.
    ///
    /// One finger has neither spread nor rotation, so one finger and several match only if the
    /// example is a translation. A scribble matches only a close repeat, and never a generated
    /// example.
    pub fn distance(&self, gesture: &GestureDescriptor, limit: f32) -> Option<f32> {
        let own = &self.descriptor;
        let fingers_match =
            self.class == Class::Translate || (own.fingers == 1) == (gesture.fingers == 1);
        if !fingers_match || gesture.is_scribble && self.is_generated {
            return None;
        }
        let must_repeat = gesture.is_scribble || own.is_scribble;
        gesture.distance(own, if must_repeat { limit.min(REPEAT_DISTANCE) } else { limit })
    }
}
