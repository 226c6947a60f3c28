//! The learning curve: how well newcomers are understood, against the number of people who have
//! given gestures before them.

use std::collections::BTreeMap;

use glam::Vec2;
use maud::{Markup, html};
use rayon::prelude::*;
use throng_methods::gesture::{CollectedExample, Recogniser, curate};

use super::charts::path_data;
use super::collection::{Collection, Entry};
use crate::store::{Origin, StoreError, TrainingSet};

/// The people are split into this many parts, and each part is the newcomers once.
const FOLDS: usize = 5;
/// People are taken at random until they have this many gestures, which is about as many as the
/// kiosk itself learns from.
const MAX_GESTURES: usize = 3000;
const MAX_GESTURES_PER_PERSON: usize = 60;

pub struct CurvePoint {
    pub donors: usize,
    /// The share of the newcomers' gestures that were read rightly, from 0 to 1.
    pub accuracy: f32,
    /// The lowest and the highest share among the folds.
    pub range: [f32; 2],
}

/// The first point is that of the generated examples alone.
pub struct LearningCurve(pub Vec<CurvePoint>);

impl LearningCurve {
    /// The recogniser is trained as the kiosk trains it, with screening. Returns `None` unless two
    /// people have given gestures of a class.
    pub fn measure(
        collection: &Collection<'_>,
        origin: Origin,
        training_set: &mut TrainingSet,
    ) -> Result<Option<Self>, StoreError> {
        let people = sample_people(collection, origin, training_set)?;
        if people.len() < 2 {
            return Ok(None);
        }
        let generated = training_set.generated_for(&collection.classes);
        let folds = FOLDS.min(people.len());
        let most = people.len() - people.len().div_ceil(folds);
        let doublings =
            (0..usize::BITS).map(|power| 1 << power).take_while(|&donors| 4 * donors < 3 * most);
        let point = |donors: usize| {
            let score = |fold: usize| score_fold(&people, fold, folds, donors, &generated);
            let scores: Vec<(usize, usize)> = (0..folds).into_par_iter().map(score).collect();
            let share = |&(right, tried): &(usize, usize)| right as f32 / tried.max(1) as f32;
            let total = scores.iter().fold((0, 0), |sum, score| (sum.0 + score.0, sum.1 + score.1));
            let shares = || scores.iter().map(share);
            CurvePoint {
                donors,
                accuracy: share(&total),
                range: [shares().fold(1.0, f32::min), shares().fold(0.0, f32::max)],
            }
        };
        Ok(Some(Self([0].into_iter().chain(doublings).chain([most]).map(point).collect())))
    }

    pub(super) fn section(&self) -> Markup {
        let step = 860.0 / (self.0.len() - 1) as f32;
        let plot =
            |index: usize, share: f32| Vec2::new(90.0 + step * index as f32, 250.0 - 220.0 * share);
        let line = |share: fn(&CurvePoint) -> f32| {
            self.0.iter().enumerate().map(move |(index, point)| plot(index, share(point)))
        };
        let band = line(|point| point.range[0]).chain(line(|point| point.range[1]).rev());
        html! {
            h3 { "Learning curve" }
            p.note {
                "The share of newcomers' gestures that the kiosk would read rightly, after learning from so many other people. "
                "Each person is a newcomer in one of up to five trials, and the band spans those trials. With 0 donors it knows only the generated examples. "
                "A plain straight line always moves the crowd, so it counts as misread under any other label."
            }
            svg viewBox="0 0 1000 300" role="img" aria-label="Learning curve" {
                @for percent in [0_u8, 25, 50, 75, 100] {
                    @let y = plot(0, f32::from(percent) / 100.0).y;
                    line.grid x1="56" x2="990" y1=(y) y2=(y) {}
                    text x="48" y=(y + 4.0) text-anchor="end" { (percent) "%" }
                }
                path.band d=(path_data(band)) {}
                path.trend d=(path_data(line(|point| point.accuracy))) {}
                @for (point, at) in self.0.iter().zip(line(|point| point.accuracy)) {
                    circle.trend cx=(at.x) cy=(at.y) r="4" {}
                    text.value x=(at.x) y=(at.y - 11.0) text-anchor="middle" { (format!("{:.1}%", 100.0 * point.accuracy)) }
                    text x=(at.x) y="270" text-anchor="middle" { (point.donors) }
                }
                text x="520" y="292" text-anchor="middle" { "donors" }
            }
        }
    }
}

/// Some people's gestures, a list for each person, in random order.
fn sample_people(
    collection: &Collection<'_>,
    origin: Origin,
    training_set: &mut TrainingSet,
) -> Result<Vec<Vec<CollectedExample>>, StoreError> {
    let mut by_person = BTreeMap::<usize, Vec<&Entry>>::new();
    for entry in collection
        .of_origin(origin)
        .filter(|entry| entry.index.is_proposal() && entry.index.class.is_some())
    {
        by_person.entry(entry.person).or_default().push(entry);
    }
    let mut in_turn: Vec<Vec<&Entry>> = by_person.into_values().collect();
    // Ids are random.
    in_turn.sort_by_key(|entries| &entries[0].index.visit);
    let (mut people, mut gestures) = (Vec::new(), 0);
    for mut entries in in_turn {
        entries.sort_by_key(|entry| &entry.index.id);
        let mut own = Vec::new();
        for Entry { index, .. } in entries.into_iter().take(MAX_GESTURES_PER_PERSON) {
            let class = index.class.map(|class| &collection.classes.0[class].class);
            let Some((record, class)) = collection.record(&index.id)?.zip(class) else { continue };
            own.extend(
                training_set
                    .prepare_example(&record, class)
                    .map(|example| index.as_candidate(example)),
            );
        }
        gestures += own.len();
        people.extend((!own.is_empty()).then_some(own));
        if gestures >= MAX_GESTURES {
            break;
        }
    }
    Ok(people)
}

/// How many gestures of one fold's people are read rightly after learning from so many `donors`
/// outside it, and how many there are.
fn score_fold(
    people: &[Vec<CollectedExample>],
    fold: usize,
    folds: usize,
    donors: usize,
    generated: &Recogniser,
) -> (usize, usize) {
    // Each fold starts elsewhere in the list, so that its first donors are other people.
    let start = fold * people.len() / folds;
    let others = (start..people.len()).chain(0..start).filter(|person| person % folds != fold);
    let given: Vec<CollectedExample> =
        others.take(donors).flat_map(|person| people[person].clone()).collect();
    let recogniser = curate(generated, &given);
    let tried = people.iter().skip(fold).step_by(folds).flatten().map(|example| &example.prepared);
    let right = tried.clone().filter(|example| {
        recogniser.recognise(&example.descriptor).class.as_ref() == Some(&example.class)
    });
    (right.count(), tried.count())
}
