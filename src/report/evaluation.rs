//! Measures how well the recogniser reads the examples of each origin: generated, imported and
//! donated. No gesture of a person is ever read with another of theirs.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use rayon::prelude::*;
use throng_formats::library::Library;
use throng_formats::starter_gestures;
use throng_formats::starter_gestures::StarterGestures;
use throng_methods::gesture::{Class, Recogniser, Stroke, UNKNOWN_LABEL};

use super::collection::Collection;
use crate::store::{Origin, SampleSize, TrainingSet, sample_per_class, variant_name};

/// The limit on the examples of one class that are evaluated, since each is compared with every
/// other.
const MAX_PER_CLASS: usize = 200;

/// The examples of one origin that are evaluated.
pub struct EvaluationSet {
    /// `generated`, `imported` or `donated`.
    pub origin: String,
    /// How many gestures of this origin have a class, whether or not they are evaluated.
    pub stored: usize,
    /// A recogniser that knows exactly these examples.
    pub examples: Recogniser,
    /// The strokes of each example.
    pub strokes: Vec<Vec<Stroke>>,
    /// The id of each example's visit. It is empty for generated examples.
    visit_ids: Vec<String>,
    /// The person who made each.
    people: Vec<usize>,
    /// The recogniser that knows only the generated examples.
    generated: Arc<Recogniser>,
}

/// Which examples the recogniser may use while it reads one of them.
#[derive(Clone, Copy, PartialEq, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum EvaluationMethod {
    LeaveOneOut,
    LeaveOneVisitOut,
    GeneratedOnly,
}

impl EvaluationMethod {
    /// The name in machine-readable output.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// The words that stand before "accuracy" in a heading.
    pub fn title(self) -> &'static str {
        match self {
            Self::LeaveOneOut => "Leave-one-out",
            Self::LeaveOneVisitOut => "Leave-one-visit-out",
            Self::GeneratedOnly => "The generated set's",
        }
    }

    /// A sentence that explains the method to the reader of a report.
    pub fn meaning(self, set: &EvaluationSet) -> &'static str {
        match self {
            Self::LeaveOneOut if set.people.is_empty() => "Each is read with all the others.",
            Self::LeaveOneOut => {
                "One person is left out, and read with the generated examples and everyone else's."
            }
            Self::LeaveOneVisitOut => "Each is read with other people's examples alone.",
            Self::GeneratedOnly => {
                "Each is read with the generated examples alone, as on the first day."
            }
        }
    }
}

/// The result of evaluating one set by one method.
pub struct EvaluationResult {
    pub method: EvaluationMethod,
    /// The ten built-in classes, and then any other that was meant or read.
    classes: Vec<Class>,
    /// The confusion matrix. Rows are the class that was meant, and columns the class that was
    /// read. The last column is `unknown`.
    pub confusion: Vec<Vec<u32>>,
}

impl EvaluationResult {
    /// The label of each column.
    pub fn labels(&self) -> impl Iterator<Item = &str> {
        self.classes.iter().map(Class::label).chain([UNKNOWN_LABEL])
    }

    /// How many examples were read.
    pub fn count(&self) -> u32 {
        self.confusion.iter().flatten().sum()
    }

    /// The share of the examples that were read correctly, from 0 to 1.
    pub fn accuracy(&self) -> f64 {
        let correct: u32 = (0..self.classes.len()).map(|class| self.confusion[class][class]).sum();
        f64::from(correct) / f64::from(self.count().max(1))
    }
}

impl EvaluationSet {
    /// The generated examples, then the imported and the donated ones if there are any.
    pub fn all(library: &Library, collection: &Collection<'_>) -> anyhow::Result<Vec<Self>> {
        let StarterGestures { recogniser: generated, examples } =
            starter_gestures::load_with_strokes(library)?;
        let mut training_set = TrainingSet::new(starter_gestures::load(library)?);
        let empty = |origin: String, stored: usize, generated: &Arc<Recogniser>| Self {
            origin,
            stored,
            examples: Recogniser::default(),
            strokes: Vec::new(),
            visit_ids: Vec::new(),
            people: Vec::new(),
            generated: Arc::clone(generated),
        };
        let starters = empty("generated".into(), examples.len(), &training_set.generated);
        let strokes = examples.into_iter().map(|example| example.strokes).collect();
        let mut all = vec![Self { examples: generated, strokes, ..starters }];
        let classes = &collection.classes;
        let generated = Arc::new(training_set.generated_for(classes));
        for origin in [Origin::Imported, Origin::Donated] {
            let of_origin =
                collection.of_origin(origin).filter(|entry| entry.index.class.is_some());
            let mut set = empty(variant_name(&origin), of_origin.clone().count(), &generated);
            let people: HashMap<&str, usize> =
                of_origin.clone().map(|entry| (&*entry.index.id, entry.person)).collect();
            // Unusual gestures are kept, since leaving them out would flatter the recogniser.
            let proposals = of_origin.map(|entry| &entry.index).filter(|entry| entry.is_proposal());
            for entry in
                sample_per_class(proposals, SampleSize { newest: 0, random: MAX_PER_CLASS })
            {
                let Some(record) = collection.record(&entry.id)? else { continue };
                let Some(class) = entry.class.map(|index| &classes.0[index].class) else {
                    continue;
                };
                let Some(example) = training_set.prepare_example(&record, class) else { continue };
                set.examples.examples.push(example);
                set.strokes.push(record.strokes);
                set.people.push(people[&*entry.id]);
                set.visit_ids.push(record.visit.id);
            }
            if !set.strokes.is_empty() {
                all.push(set);
            }
        }
        Ok(all)
    }

    /// How many visits the examples come from. It is 0 for generated examples.
    pub fn visit_count(&self) -> usize {
        self.visit_ids.iter().collect::<BTreeSet<_>>().len()
    }

    /// How many people those visits are known to be.
    pub fn person_count(&self) -> usize {
        self.people.iter().collect::<BTreeSet<_>>().len()
    }

    /// A sentence on what was evaluated, to print beside the results.
    pub fn caveat(&self) -> String {
        if self.visit_ids.is_empty() {
            return "This says nothing of accuracy on people.".into();
        }
        format!(
            "{} of the {} stored, from {} visits by {} people: no holds, unapproved scribbles or rejected ones, and at most {MAX_PER_CLASS} of a class, at random.",
            self.strokes.len(),
            self.stored,
            self.visit_count(),
            self.person_count()
        )
    }

    /// Evaluates the set by each method that applies to it.
    pub fn scores(&self) -> Vec<EvaluationResult> {
        let mut scores = vec![self.score(EvaluationMethod::LeaveOneOut)];
        if self.visit_count() > 1 {
            scores.push(self.score(EvaluationMethod::LeaveOneVisitOut));
        }
        if self.visit_count() > 0 {
            scores.push(self.score(EvaluationMethod::GeneratedOnly));
        }
        scores
    }

    fn score(&self, method: EvaluationMethod) -> EvaluationResult {
        let examples = &self.examples;
        let mut with_generated = examples.clone();
        with_generated.examples.extend(self.generated.examples.iter().cloned());
        let read = |index: usize| {
            let descriptor = &examples.examples[index].descriptor;
            let is_anothers = |other: usize| self.people.get(other) != self.people.get(index);
            match method {
                EvaluationMethod::LeaveOneOut if self.people.is_empty() => {
                    examples.recognise_with(descriptor, |other| other != index)
                }
                EvaluationMethod::LeaveOneOut => {
                    with_generated.recognise_with(descriptor, is_anothers)
                }
                EvaluationMethod::LeaveOneVisitOut => {
                    examples.recognise_with(descriptor, is_anothers)
                }
                EvaluationMethod::GeneratedOnly => self.generated.recognise(descriptor),
            }
            .class
        };
        let readings: Vec<_> = (0..examples.examples.len()).into_par_iter().map(read).collect();
        let meant = || examples.examples.iter().map(|example| &example.class);
        let mut classes: Vec<Class> = Class::built_in().collect();
        for class in meant().chain(readings.iter().flatten()) {
            if !classes.contains(class) {
                classes.push(class.clone());
            }
        }
        let index = |class: Option<&Class>| {
            classes.iter().position(|other| Some(other) == class).unwrap_or(classes.len())
        };
        let mut confusion = vec![vec![0; classes.len() + 1]; classes.len()];
        for (meant, read) in meant().zip(&readings) {
            confusion[index(Some(meant))][index(read.as_ref())] += 1;
        }
        EvaluationResult { method, classes, confusion }
    }
}
