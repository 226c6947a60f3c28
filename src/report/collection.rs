//! The examples of one origin, and how well they are recognised. Origins are never mixed.

use std::collections::BTreeSet;
use std::sync::Arc;

use rayon::prelude::*;

use crate::store::{Origin, Store, Syllabus, name_of, sample};
use throng_formats::gestures;
use throng_formats::library::Library;
use throng_methods::gesture::{Class, Recogniser, Stroke};

/// The most of one class that are evaluated, since each is compared with every other.
const MOST: usize = 200;
const CLASSES: usize = Class::ALL.len();

pub struct Collection {
    pub origin: String,
    /// How many of this origin have a class, evaluated or not.
    pub stored: usize,
    pub examples: Recogniser,
    /// The strokes and the visit of each example.
    pub strokes: Vec<Vec<Stroke>>,
    visit: Vec<String>,
    generated: Arc<Recogniser>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Method {
    LeaveOneOut,
    LeaveOneVisitOut,
    GeneratedOnly,
}

impl Method {
    pub fn name(self) -> &'static str {
        ["leave-one-out", "leave-one-visit-out", "generated-only"][self as usize]
    }

    pub fn title(self) -> &'static str {
        ["Leave-one-out", "Leave-one-visit-out", "The generated set's"][self as usize]
    }

    pub fn meaning(self) -> &'static str {
        [
            "Each is read with all the others.",
            "Each is read with those of other visits, as a newcomer's would be.",
            "Each is read with the generated examples alone, as on the first day.",
        ][self as usize]
    }
}

pub struct Score {
    pub method: Method,
    /// Rows are what was meant, and columns what was read. The last column is `unknown`.
    pub confusion: [[u32; CLASSES + 1]; CLASSES],
}

impl Score {
    pub fn count(&self) -> u32 {
        self.confusion.iter().flatten().sum()
    }

    pub fn accuracy(&self) -> f64 {
        let right: u32 = (0..CLASSES).map(|class| self.confusion[class][class]).sum();
        f64::from(right) / f64::from(self.count().max(1))
    }
}

impl Collection {
    /// The generated examples, then the imported and the donated ones if there are any.
    pub fn all(library: &Library, store: Option<&Store>) -> anyhow::Result<Vec<Self>> {
        let (generated, examples) = gestures::load_with_strokes(library)?;
        let mut syllabus = Syllabus::new(Arc::new(generated.clone()));
        let empty = |origin: String, stored: usize, generated: &Arc<Recogniser>| Self {
            origin,
            stored,
            examples: Recogniser::default(),
            strokes: Vec::new(),
            visit: Vec::new(),
            generated: Arc::clone(generated),
        };
        let starters = empty("generated".into(), examples.len(), &syllabus.generated);
        let strokes = examples.into_iter().map(|example| example.strokes).collect();
        let mut all = vec![Self { examples: generated, strokes, ..starters }];
        let Some(store) = store else { return Ok(all) };
        let entries = store.catalogue()?;
        for origin in [Origin::Imported, Origin::Donated] {
            let own = entries.iter().filter(|entry| entry.origin == origin);
            let mut collection = empty(name_of(&origin), own.clone().count(), &syllabus.generated);
            // Leaving out the unusual ones would flatter the recogniser.
            for entry in sample(own.filter(|entry| entry.is_answer()), (0, MOST)) {
                let Some(record) = store.record(&entry.id)? else { continue };
                let Some(known) = syllabus.know(&record) else { continue };
                collection.examples.known.push(known);
                collection.strokes.push(record.strokes);
                collection.visit.push(record.visit.id);
            }
            all.extend(Some(collection).filter(|collection| !collection.strokes.is_empty()));
        }
        Ok(all)
    }

    /// Generated examples have none.
    pub fn visits(&self) -> usize {
        self.visit.iter().collect::<BTreeSet<_>>().len()
    }

    pub fn caveat(&self) -> String {
        if self.visit.is_empty() {
            return "This says nothing of accuracy on people.".into();
        }
        format!(
            "{} of the {} stored, from {} visits: no holds, unapproved scribbles or rejected ones, and at most {MOST} of a class, at random.",
            self.strokes.len(),
            self.stored,
            self.visits()
        )
    }

    pub fn scores(&self) -> Vec<Score> {
        let methods = [
            (Method::LeaveOneOut, true),
            (Method::LeaveOneVisitOut, self.visits() > 1),
            (Method::GeneratedOnly, self.visits() > 0),
        ];
        methods.into_iter().filter(|method| method.1).map(|method| self.score(method.0)).collect()
    }

    fn score(&self, method: Method) -> Score {
        let (examples, visit) = (&self.examples, &self.visit);
        let read = |index: usize| {
            let trace = &examples.known[index].trace;
            match method {
                Method::LeaveOneOut => examples.read_among(trace, |other| other != index),
                Method::LeaveOneVisitOut => {
                    examples.read_among(trace, |other| visit[other] != visit[index])
                }
                Method::GeneratedOnly => self.generated.read(trace),
            }
            .class
        };
        let readings: Vec<_> = (0..examples.known.len()).into_par_iter().map(read).collect();
        let mut confusion = [[0; CLASSES + 1]; CLASSES];
        for (known, read) in examples.known.iter().zip(readings) {
            confusion[known.class as usize][read.map_or(CLASSES, |class| class as usize)] += 1;
        }
        Score { method, confusion }
    }
}
