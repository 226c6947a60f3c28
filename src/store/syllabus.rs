//! The bounded set of stored gestures that the recogniser learns from.

use std::collections::HashMap;
use std::sync::Arc;

use super::record::named;
use super::{Fault, Origin, Record, Review, Store, StoreError, today};
use throng_methods::gesture::{
    Candidate, Class, Flag, Intention, Known, Measures, Primitive, Recogniser, Trace, curate,
};

/// Of each class: the newest and a random sample of the rest, first of those that passed
/// screening, then of those that wait.
const PASSED: (usize, usize) = (100, 200);
const WAITING: (usize, usize) = (80, 40);

/// A gesture of one of the classes, as the index has it.
pub struct Entry {
    number: i64,
    pub id: String,
    pub visit: String,
    pub origin: Origin,
    pub class: Class,
    pub flag: Option<Flag>,
    pub review: Option<Review>,
}

impl Entry {
    pub fn is_waiting(&self) -> bool {
        self.flag.is_some() && self.review.is_none()
    }

    /// Whether it counts as an answer to its motion, usual or not.
    pub fn is_answer(&self) -> bool {
        match (self.flag, self.review) {
            (Some(Flag::Hold), _) => false,
            (_, Some(review)) => review == Review::Approved,
            (flag, None) => flag != Some(Flag::Scribble),
        }
    }
}

impl Store {
    /// Reads the index alone, so it is quick however many strokes there are.
    pub fn catalogue(&self) -> Result<Vec<Entry>, StoreError> {
        self.read(|file| {
            let mut select = file.prepare(
                "SELECT number, id, visit, origin, label, flag, review
                FROM gestures INDEXED BY catalogue WHERE coalesce(expires > ?, TRUE)",
            )?;
            let (mut rows, mut entries) = (select.query([today().to_string()])?, Vec::new());
            while let Some(row) = rows.next()? {
                let Some(class) = Class::named(&row.get::<_, String>(4)?) else { continue };
                entries.push(Entry {
                    number: row.get(0)?,
                    id: row.get(1)?,
                    visit: row.get(2)?,
                    origin: named(row.get(3)?)?,
                    class,
                    flag: row.get::<_, Option<String>>(5)?.map(named).transpose()?,
                    review: row.get::<_, Option<String>>(6)?.map(named).transpose()?,
                });
            }
            Ok::<_, Fault>(entries)
        })
    }
}

/// Of each class, so many of the newest and so many more at random. Ids are random, so the lowest
/// are a fair sample, and one that changes little as the store grows.
pub fn sample<'a>(
    entries: impl Iterator<Item = &'a Entry>,
    (newest, random): (usize, usize),
) -> Vec<&'a Entry> {
    let mut classes: [Vec<&Entry>; 10] = Default::default();
    entries.for_each(|entry| classes[entry.class as usize].push(entry));
    for entries in &mut classes {
        entries.sort_by_key(|entry| std::cmp::Reverse(entry.number));
        let newest = newest.min(entries.len());
        entries[newest..].sort_by(|a, b| a.id.cmp(&b.id));
        entries.truncate(newest + random);
    }
    classes.concat()
}

pub struct Syllabus {
    pub generated: Arc<Recogniser>,
    /// The gestures of the last lesson, by id.
    known: HashMap<String, Arc<Known>>,
    motions: Vec<(Intention, Arc<Primitive>)>,
}

impl Syllabus {
    pub fn new(generated: Arc<Recogniser>) -> Self {
        Self { generated, known: HashMap::new(), motions: Vec::new() }
    }

    /// The recogniser for the store as it is now, and the number of answers in each class.
    /// Whatever has left the store is forgotten.
    pub fn learn(&mut self, store: Option<&Store>) -> Result<(Recogniser, [u32; 10]), StoreError> {
        let mut before = std::mem::take(&mut self.known);
        let Some(store) = store else { return Ok(((*self.generated).clone(), [0; 10])) };
        let entries = store.catalogue()?;
        let mut counts = [0; 10];
        entries.iter().filter(|e| e.is_answer()).for_each(|e| counts[e.class as usize] += 1);

        let open = entries.iter().filter(|entry| entry.review != Some(Review::Rejected));
        let passed = sample(open.clone().filter(|entry| !entry.is_waiting()), PASSED);
        let waiting = open.filter(|entry| entry.is_waiting() && entry.flag != Some(Flag::Hold));
        let mut candidates = Vec::new();
        for entry in passed.into_iter().chain(sample(waiting, WAITING)) {
            let known = match before.remove(&entry.id) {
                None => store.record(&entry.id)?.and_then(|record| self.know(&record)),
                known => known,
            };
            let Some(known) = known else { continue };
            self.known.insert(entry.id.clone(), Arc::clone(&known));
            let visit = (entry.origin == Origin::Donated).then(|| entry.visit.clone());
            let flag = entry.flag.filter(|_| entry.is_waiting());
            candidates.push(Candidate { known, flag, visit });
        }
        Ok((curate(&self.generated, &candidates), counts))
    }

    /// A donation is paired with the motion that prompted it. An import has none, and borrows that
    /// of the nearest generated example of its class.
    pub fn know(&mut self, record: &Record) -> Option<Arc<Known>> {
        let class = Class::named(&record.label)?;
        let trace = Trace::of(&Measures::of(&record.strokes)?);
        let motion = match record.prompt {
            Some(prompt) => self.motion(prompt.motion),
            None => self.generated.nearest_motion(class, &trace).unwrap_or_else(|| {
                self.motion(Intention::draw(class, &mut rand_pcg::Pcg32::new(0, 0)))
            }),
        };
        Some(Arc::new(Known { class, trace, motion, is_generated: false }))
    }

    fn motion(&mut self, intention: Intention) -> Arc<Primitive> {
        let index =
            self.motions.iter().position(|known| known.0 == intention).unwrap_or_else(|| {
                self.motions.push((intention, Arc::new(intention.primitive())));
                self.motions.len() - 1
            });
        Arc::clone(&self.motions[index].1)
    }
}
