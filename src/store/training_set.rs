//! Chooses a bounded set of the stored gestures, and trains the recogniser on it.

use std::collections::HashMap;
use std::sync::Arc;

use strum::EnumCount;
use throng_exhibit::Learnt;
use throng_methods::gesture::{
    Class, CollectedExample, GestureDescriptor, HandMeasurements, MotionPrimitive,
    ParametricMotion, PreparedExample, Recogniser, ScreeningFlag, curate,
};

use super::database::Store;
use super::error::StoreError;
use super::index::{SampleSize, sample_per_class};
use super::record::{Origin, Record, Review};

/// How many are taken of the gestures that passed screening or were approved.
const PASSED_SAMPLE: SampleSize = SampleSize { newest: 100, random: 200 };
/// How many are considered of the flagged gestures that wait for a review.
const WAITING_SAMPLE: SampleSize = SampleSize { newest: 80, random: 40 };

/// The gestures that the recogniser learns from. It keeps them ready between trainings, so that
/// only new ones are read from the store.
pub struct TrainingSet {
    /// The recogniser that knows only the generated examples.
    pub generated: Arc<Recogniser>,
    /// The examples of the latest training, by gesture id.
    prepared: HashMap<String, Arc<PreparedExample>>,
    /// The motion primitive of each parametric motion seen so far, which examples share.
    primitives: Vec<(ParametricMotion, Arc<MotionPrimitive>)>,
}

impl TrainingSet {
    pub fn new(generated: Arc<Recogniser>) -> Self {
        Self { generated, prepared: HashMap::new(), primitives: Vec::new() }
    }

    /// Trains a recogniser on the store as it is now, and counts the answers in each class.
    /// Gestures that have left the store are forgotten.
    pub fn train(&mut self, store: Option<&Store>) -> Result<Learnt, StoreError> {
        let mut previous = std::mem::take(&mut self.prepared);
        let Some(store) = store else {
            return Ok(Learnt { recogniser: Arc::clone(&self.generated), ..Learnt::default() });
        };
        let entries = store.index_entries()?;
        let mut counts = [0; Class::COUNT];
        for entry in entries.iter().filter(|entry| entry.is_answer()) {
            counts[entry.class as usize] += 1;
        }

        let unrejected = entries.iter().filter(|entry| entry.review != Some(Review::Rejected));
        let passed =
            sample_per_class(unrejected.clone().filter(|entry| !entry.is_waiting()), PASSED_SAMPLE);
        let waiting = unrejected
            .filter(|entry| entry.is_waiting() && entry.flag != Some(ScreeningFlag::Hold));
        let mut candidates = Vec::new();
        for entry in passed.into_iter().chain(sample_per_class(waiting, WAITING_SAMPLE)) {
            let prepared = match previous.remove(&entry.id) {
                None => store.record(&entry.id)?.and_then(|record| self.prepare_example(&record)),
                prepared => prepared,
            };
            let Some(prepared) = prepared else { continue };
            self.prepared.insert(entry.id.clone(), Arc::clone(&prepared));
            let visit = (entry.origin == Origin::Donated).then(|| entry.visit.clone());
            let flag = entry.flag.filter(|_| entry.is_waiting());
            candidates.push(CollectedExample { prepared, flag, visit });
        }
        Ok(Learnt { recogniser: Arc::new(curate(&self.generated, &candidates)), counts })
    }

    /// Turns a record into an example for the recogniser, or returns `None` if it has no class or
    /// its strokes cannot be measured.
    ///
    /// A donation is paired with the motion that prompted it. An import has none, and borrows that
    /// of the nearest generated example of its class.
    pub fn prepare_example(&mut self, record: &Record) -> Option<Arc<PreparedExample>> {
        let class = Class::from_label(&record.label)?;
        let descriptor = GestureDescriptor::of(&HandMeasurements::of(&record.strokes)?);
        let motion = match record.prompt {
            Some(prompt) => self.primitive(prompt.motion),
            None => self.generated.nearest_motion(class, &descriptor).unwrap_or_else(|| {
                self.primitive(ParametricMotion::draw(class, &mut rand_pcg::Pcg32::new(0, 0)))
            }),
        };
        Some(Arc::new(PreparedExample { class, descriptor, motion, is_generated: false }))
    }

    fn primitive(&mut self, motion: ParametricMotion) -> Arc<MotionPrimitive> {
        if let Some((_, primitive)) = self.primitives.iter().find(|(seen, _)| *seen == motion) {
            return Arc::clone(primitive);
        }
        let primitive = Arc::new(motion.primitive());
        self.primitives.push((motion, Arc::clone(&primitive)));
        primitive
    }
}
