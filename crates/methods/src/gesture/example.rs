//! Example gestures, in the form that is stored and in the form that is compared.

use std::sync::Arc;

use glam::Vec2;
use serde::{Deserialize, Serialize};

use super::built_in_class::BuiltInClass;
use super::class::Class;
use super::crowd_motion::CrowdMotion;
use super::distance::distance;
use super::features::Features;
use super::ink::Ink;
use super::measurements::{GestureThumbnail, HandMeasurements};
use super::stroke::Stroke;
use super::symbol::Symbol;
use super::viewpoint::Viewpoint;

/// Two attempts at the same gesture of the hand are within this distance of each other.
pub(super) const REPEAT_DISTANCE: f32 = 0.1;
/// The same for two attempts at one symbol.
pub(super) const SYMBOL_REPEAT_DISTANCE: f32 = 0.25;
/// A drawing with longer strokes than this, in its own radii, is a tangle. A spiral has about 14.
const MAX_SYMBOL_LENGTH: f32 = 20.0;

/// A generated gesture and the crowd motion that it means, as they are stored in a file.
#[derive(Clone, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Example<Motion = CrowdMotion> {
    pub class: BuiltInClass,
    pub strokes: Vec<Stroke>,
    pub motion: Motion,
}

/// What is kept of a gesture in order to compare it with others and to draw it.
#[derive(Clone)]
pub struct GestureDescriptor {
    pub features: Features,
    pub fingers: usize,
    /// Its shape on the screen, if one finger drew it.
    pub symbol: Option<Box<Symbol>>,
    pub(super) viewpoint: Viewpoint,
    /// Whether the fingers stayed where they landed.
    pub(crate) is_hold: bool,
    pub(crate) is_scribble: bool,
    /// A small picture of the gesture: each finger's path, within the square from -1 to 1.
    pub thumbnail: GestureThumbnail,
}

impl GestureDescriptor {
    pub fn new(hand: &HandMeasurements, viewpoint: Viewpoint) -> Self {
        Self {
            features: Features::of(hand),
            fingers: hand.fingers,
            symbol: hand.symbol.clone().map(Box::new),
            viewpoint,
            is_hold: hand.is_hold,
            is_scribble: hand.is_scribble,
            thumbnail: hand.thumbnail.clone(),
        }
    }

    /// For a gesture that was made on a wall.
    pub fn of(hand: &HandMeasurements) -> Self {
        Self::new(hand, Viewpoint::WALL)
    }

    /// The distance between the hands' features. Returns `None` if it exceeds `limit`.
    pub(super) fn distance(&self, other: &Self, limit: f32) -> Option<f32> {
        distance(&self.features, &other.features, limit)
    }

    /// Whether it is a symbol that someone could mean, and neither a plain drag nor a tangle.
    pub fn is_clear_symbol(&self) -> bool {
        self.drawing().is_some_and(|symbol| symbol.length < MAX_SYMBOL_LENGTH)
    }

    /// Its shape, if that is more than a plain drag.
    pub fn drawing(&self) -> Option<&Symbol> {
        self.symbol.as_deref().filter(|symbol| !symbol.is_plain_drag)
    }
}

/// An example whose features have been computed, so that gestures can be compared with it.
pub struct PreparedExample {
    pub class: Class,
    /// Its symbol is upright, as its maker saw it.
    pub descriptor: GestureDescriptor,
    pub motion: Arc<CrowdMotion>,
    /// False if a person made the gesture.
    pub is_generated: bool,
    /// Whether gestures are compared with it by their shape. If not, it is by the hand's features.
    pub(super) is_symbol: bool,
    /// What its symbol looks like while it is unfinished.
    pub(super) beginnings: Vec<Symbol>,
}

impl PreparedExample {
    /// Returns `None` if there is no usable stroke.
    pub fn generated(class: Class, strokes: &[Stroke], motion: Arc<CrowdMotion>) -> Option<Self> {
        let descriptor = GestureDescriptor::of(&HandMeasurements::of(strokes)?);
        // The starter examples of one finger say that any curve is a path to follow.
        let is_symbol = class.is_added() && descriptor.symbol.is_some();
        Some(Self::new(class, descriptor, strokes, motion, is_symbol, true))
    }

    /// For a gesture that a person made. `descriptor` is that of `strokes`.
    pub fn collected(
        class: Class,
        descriptor: GestureDescriptor,
        strokes: &[Stroke],
        motion: Arc<CrowdMotion>,
    ) -> Self {
        let is_symbol =
            descriptor.drawing().is_some() || class.is_added() && descriptor.symbol.is_some();
        Self::new(class, descriptor, strokes, motion, is_symbol, false)
    }

    fn new(
        class: Class,
        mut descriptor: GestureDescriptor,
        strokes: &[Stroke],
        motion: Arc<CrowdMotion>,
        is_symbol: bool,
        is_generated: bool,
    ) -> Self {
        let rightwards: Vec2 =
            std::mem::replace(&mut descriptor.viewpoint, Viewpoint::WALL).likeliest();
        let ink = is_symbol.then(|| Ink::of(strokes)).flatten();
        let mut beginnings = ink.map(|ink| Symbol::beginnings(&ink)).unwrap_or_default();
        for symbol in beginnings.iter_mut().chain(descriptor.symbol.as_deref_mut()) {
            *symbol = symbol.seen_with(rightwards);
        }
        Self { class, descriptor, motion, is_generated, is_symbol, beginnings }
    }

    /// Its shape, if gestures are compared with it by that.
    pub(super) fn symbol(&self) -> Option<&Symbol> {
        self.descriptor.symbol.as_deref().filter(|_| self.is_symbol)
    }

    /// Whether a gesture may be compared with it by the hand's features. One finger has neither
    /// spread nor rotation, so one finger and several match only if the example is a translation.
    /// No scribble matches a starter example.
    pub(super) fn can_match_hand(&self, gesture: &GestureDescriptor) -> bool {
        let fingers_match = self.class == BuiltInClass::Translate
            || (self.descriptor.fingers == 1) == (gesture.fingers == 1);
        fingers_match && !(self.is_symbol || gesture.is_scribble && self.is_generated)
    }

    /// The distance to a gesture, or `None` if it exceeds `limit` or the two may not be matched. The
    /// distance between symbols is scaled so that [`REPEAT_DISTANCE`] holds for it too.
    /// A scribble of several fingers matches only a close repeat.
    pub fn distance(&self, gesture: &GestureDescriptor, limit: f32) -> Option<f32> {
        if let Some(own) = self.symbol() {
            let scale = REPEAT_DISTANCE / SYMBOL_REPEAT_DISTANCE;
            let seen = gesture.symbol.as_ref()?.seen_with(gesture.viewpoint.likeliest());
            return Some(seen.distance(own, limit / scale)? * scale);
        }
        if !self.can_match_hand(gesture) {
            return None;
        }
        let own = &self.descriptor;
        let must_repeat = gesture.is_scribble || own.is_scribble;
        gesture.distance(own, if must_repeat { limit.min(REPEAT_DISTANCE) } else { limit })
    }
}
