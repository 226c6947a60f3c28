//! Chooses a bounded set of the stored gestures, and trains the recogniser on it.

use std::collections::HashMap;
use std::sync::Arc;

use throng_exhibit::Learnt;
use throng_methods::gesture::{
    Class, ClassMotion, CrowdMotion, ParametricMotion, PreparedExample, Recogniser, ScreeningFlag,
    curate,
};

use super::amendment::Review;
use super::classes::{ClassList, ClassOrigin};
use super::database::Store;
use super::error::StoreError;
use super::index::{SampleSize, sample_per_class};
use super::record::Record;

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
    /// The tracks of each parametric motion seen so far, which examples share.
    motions: Vec<(ParametricMotion, Arc<CrowdMotion>)>,
}

impl TrainingSet {
    pub fn new(generated: Arc<Recogniser>) -> Self {
        Self { generated, prepared: HashMap::new(), motions: Vec::new() }
    }

    /// Trains a recogniser on the store as it is now, and counts the proposals in each class.
    /// Gestures that have left the store are forgotten.
    pub fn train(&mut self, store: Option<&Store>) -> Result<Learnt, StoreError> {
        let mut previous = std::mem::take(&mut self.prepared);
        let Some(store) = store else { return Ok(Learnt::at_first(Arc::clone(&self.generated))) };
        let list = ClassList::of(Some(store))?;
        let entries = store.index_entries(&list)?;
        let mut counts: Vec<(Class, u32)> =
            list.classes().map(|class| (class.clone(), 0)).collect();
        for class in
            entries.iter().filter(|entry| entry.is_proposal()).filter_map(|entry| entry.class)
        {
            counts[class].1 += 1;
        }

        let unrejected = entries.iter().filter(|entry| entry.review != Some(Review::Rejected));
        // What the operator has vouched for is sampled by itself, so that no flood of donations
        // can crowd it out.
        let passed = [true, false].map(|is_vouched| {
            let passed = unrejected.clone().filter(|entry| !entry.is_waiting());
            sample_per_class(passed.filter(|entry| entry.is_vouched() == is_vouched), PASSED_SAMPLE)
        });
        let waiting = unrejected
            .filter(|entry| entry.is_waiting() && entry.flag != Some(ScreeningFlag::Hold));
        let mut candidates = Vec::new();
        for entry in passed.into_iter().flatten().chain(sample_per_class(waiting, WAITING_SAMPLE)) {
            let Some(class) = entry.class.map(|index| &list.0[index].class) else { continue };
            let is_current = |old: &Arc<PreparedExample>| {
                old.class == *class && old.class.motion() == class.motion()
            };
            let prepared = match previous.remove(&entry.id).filter(is_current) {
                None => {
                    store.record(&entry.id)?.and_then(|record| self.prepare_example(&record, class))
                }
                prepared => prepared,
            };
            let Some(prepared) = prepared else { continue };
            self.prepared.insert(entry.id.clone(), Arc::clone(&prepared));
            candidates.push(entry.as_candidate(prepared));
        }
        let recogniser = Arc::new(curate(&self.generated_for(&list), &candidates));
        Ok(Learnt { recogniser, counts, study_participants: store.study_record_count()? })
    }

    /// The generated examples, without those of bundled classes that the venue has removed or replaced.
    pub fn generated_for(&self, list: &ClassList) -> Recogniser {
        let is_listed = |example: &&Arc<PreparedExample>| {
            let mut own = list.0.iter().filter(|listed| listed.class == example.class);
            own.any(|listed| matches!(listed.origin, ClassOrigin::BuiltIn | ClassOrigin::Bundled))
        };
        let examples = self.generated.examples.iter().filter(is_listed).cloned().collect();
        Recogniser { examples, trial_example: None }
    }

    /// Turns a record into an example of a class, or returns `None` if its strokes cannot be
    /// measured.
    ///
    /// If the class has no motion of its own, a donation is paired with the motion that prompted
    /// it. An import has none, and borrows that of the nearest generated example.
    pub fn prepare_example(
        &mut self,
        record: &Record,
        class: &Class,
    ) -> Option<Arc<PreparedExample>> {
        let descriptor = record.descriptor()?;
        let shown = record.prompt.as_ref().and_then(|prompt| prompt.parametric());
        let motion = match (class.motion(), shown) {
            (ClassMotion::Own(motion), _) => motion,
            (ClassMotion::Like(like), Some(&shown)) if shown.class == like => self.tracks(shown),
            (ClassMotion::Like(like), _) => {
                self.generated.nearest_motion(like, &descriptor).unwrap_or_else(|| {
                    self.tracks(ParametricMotion::draw(like, &mut rand_pcg::Pcg32::new(0, 0)))
                })
            }
        };
        Some(Arc::new(PreparedExample::collected(
            class.clone(),
            descriptor,
            &record.strokes,
            motion,
        )))
    }

    fn tracks(&mut self, motion: ParametricMotion) -> Arc<CrowdMotion> {
        if let Some((_, tracks)) = self.motions.iter().find(|(seen, _)| *seen == motion) {
            return Arc::clone(tracks);
        }
        let tracks = Arc::new(motion.tracks());
        self.motions.push((motion, Arc::clone(&tracks)));
        tracks
    }
}
