//! How it works: one layer at a time, and the examples nearest to whatever the hands are doing.

use std::sync::Arc;

use super::{Phrase, Stage};
use throng_methods::gesture::{Known, Measures, Recogniser, Segmenter, Trace};
use throng_methods::touch::Touch;

/// Each topic's word, and its sentence.
pub const TOPICS: [(Phrase, Phrase); 6] = [
    (Phrase::Mesh, Phrase::MeshHow),
    (Phrase::Places, Phrase::PlacesHow),
    (Phrase::Fields, Phrase::FieldsHow),
    (Phrase::Bounds, Phrase::BoundsHow),
    (Phrase::Nearest, Phrase::NearestHow),
    (Phrase::Moves, Phrase::MovesHow),
];
const SHOWN: usize = 5;
/// Ticks between readings of a live gesture.
const READ_EVERY: u64 = 10;

pub struct Explainer {
    pub topic: Phrase,
    /// The edge that it was opened at.
    pub edge: usize,
    pub is_random: bool,
    pub nearest: Vec<Arc<Known>>,
    segmenter: Segmenter<()>,
}

impl Explainer {
    pub fn new(edge: usize) -> Self {
        Self {
            topic: Phrase::Mesh,
            edge,
            is_random: false,
            nearest: Vec::new(),
            segmenter: Segmenter::default(),
        }
    }

    pub fn sentence(&self) -> Phrase {
        TOPICS.iter().find(|topic| topic.0 == self.topic).map_or(Phrase::MeshHow, |topic| topic.1)
    }

    pub fn touch(&mut self, touch: &Touch, stage: &Stage, now: f64) {
        self.segmenter
            .touch(touch, touch.position * stage.panel.millimetres(), now, || ((), false));
    }

    pub fn tick(&mut self, recogniser: &Recogniser, (ticks, now): (u64, f64)) {
        let closed = self.segmenter.close(now).pop();
        let live = self.segmenter.live.last().filter(|_| ticks.is_multiple_of(READ_EVERY));
        let gesture = closed.as_ref().or(live).filter(|_| self.topic == Phrase::Nearest);
        if let Some(hand) =
            gesture.and_then(|gesture| Measures::of(&gesture.strokes)).filter(|hand| !hand.is_hold)
        {
            let nearest = recogniser.nearest(&Trace::of(&hand), |_| true);
            self.nearest = nearest.into_iter().take(SHOWN).map(|near| Arc::clone(near.0)).collect();
        }
    }
}
