//! Learning from symbols that real people drew, against the $P recogniser on the same splits.

use std::path::{Path, PathBuf};

use rand::RngExt;
use throng::input::{Replay, ReplayOptions, gestures_by_gap};
use throng::store::{
    ClassDefinition, ClassList, Origin, Record, SiteSetup, StoreDirectory, TrainingSet, Visit,
};
use throng_formats::settings::Settings;
use throng_methods::gesture::{
    BuiltInClass, Class, GestureDescriptor, HandMeasurements, Recogniser, Stroke, split_with,
};
use throng_methods::touch::PanelSize;

use crate::learning::accuracy;
use crate::point_cloud::PointCloud;
use crate::support::{Workdir, json_lines, random, real_data, sample, starters, stdout};

const PLAIN_LINES: [&str; 5] = ["up", "down", "left", "right", "line"];
const GAP: f64 = 2.0;

struct Attempt {
    person: usize,
    symbol: String,
    is_first: bool,
    strokes: Vec<Stroke>,
    descriptor: GestureDescriptor,
    /// From the file as it is, with no clean-up.
    cloud: PointCloud,
}

struct Set {
    panel: PanelSize,
    people: usize,
    attempts: Vec<Attempt>,
}

pub fn sorted_entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> =
        folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

pub fn stem(path: &Path) -> String {
    path.file_stem().unwrap().to_str().unwrap().into()
}

impl Set {
    fn read(name: &str, panel: &str) -> Option<Self> {
        let (people, panel) =
            (sorted_entries(&real_data("hands")?.join(name)), panel.parse().unwrap());
        let mut settings = Settings::default();
        settings.panel.size_mm = Some(panel);
        let mut attempts = Vec::new();
        for (person, folder) in people.iter().enumerate().take(sample(4, usize::MAX)) {
            for file in sorted_entries(folder) {
                let (cleaned, _) =
                    gestures_by_gap(&file, ReplayOptions::default(), &settings, GAP).unwrap();
                let raw =
                    Replay::read(&file, ReplayOptions { raw: true, any_device: false }, &settings)
                        .unwrap();
                let raw = split_with(&raw.touches, panel, GAP, |_| false);
                assert_eq!(cleaned.len(), raw.len(), "{}", file.display());
                for (index, (gesture, raw)) in cleaned.into_iter().zip(raw).enumerate() {
                    attempts.push(Attempt {
                        person,
                        symbol: stem(&file),
                        is_first: index == 0,
                        descriptor: GestureDescriptor::of(
                            &HandMeasurements::of(&gesture.strokes).unwrap(),
                        ),
                        strokes: gesture.strokes,
                        cloud: PointCloud::new(&raw.strokes),
                    });
                }
            }
        }
        Some(Self { panel, people: people.len().min(sample(4, usize::MAX)), attempts })
    }

    /// Stores each attempt under its label, as an import or else as a donation of the given visit,
    /// and trains as the kiosk does. Returns the classes of the labels too.
    fn teach<'a>(
        &self,
        lessons: impl Iterator<Item = (&'a Attempt, &'a str, Option<Visit>)>,
    ) -> (Recogniser, Vec<Class>) {
        let (dir, generated) = (Workdir::new(), starters().recogniser);
        let mut store = StoreDirectory::new(&dir.path("")).open_or_create().unwrap();
        let setup = SiteSetup { site: String::new(), panel: self.panel, is_table: false };
        let (mut records, mut classes) = (Vec::new(), Vec::<Class>::new());
        for (attempt, label, visit) in lessons {
            if classes.iter().all(|class| class.label() != label) {
                if BuiltInClass::from_label(label).is_none() {
                    store.add_class(label, &ClassDefinition::Like(BuiltInClass::Twist)).unwrap();
                }
                classes.extend(ClassList::of(Some(&store)).unwrap().find(label).cloned());
            }
            let origin = if visit.is_some() { Origin::Donated } else { Origin::Imported };
            let visit = visit.unwrap_or_else(|| Visit::begin().unwrap());
            let record = Record::new(attempt.strokes.clone(), label, &visit, &setup).unwrap();
            let class = classes.iter().find(|class| class.label() == label);
            records.push(Record { origin, ..record }.screened(class, &generated));
        }
        store.insert_records(records.iter()).unwrap();
        let learnt = TrainingSet::new(generated).train(Some(&store)).unwrap();
        ((*learnt.recogniser).clone(), classes)
    }

    fn firsts_of(&self, teaches: impl Fn(usize) -> bool) -> impl Iterator<Item = &Attempt> {
        self.attempts.iter().filter(move |attempt| attempt.is_first && teaches(attempt.person))
    }

    /// The percentage of the symbols of the people who `try`, plain lines aside, that are read right.
    fn score(&self, recogniser: &Recogniser, tries: impl Fn(usize) -> bool) -> f32 {
        let tried: Vec<&Attempt> = self
            .attempts
            .iter()
            .filter(|attempt| tries(attempt.person) && !is_line(attempt))
            .collect();
        let is_right = |attempt: &&&Attempt| {
            recogniser.recognise(&attempt.descriptor).label() == attempt.symbol
        };
        100.0 * tried.iter().filter(is_right).count() as f32 / tried.len() as f32
    }
}

fn is_line(attempt: &Attempt) -> bool {
    PLAIN_LINES.contains(&attempt.symbol.as_str())
}

fn imported(attempt: &Attempt) -> (&Attempt, &str, Option<Visit>) {
    (attempt, &attempt.symbol, None)
}

/// With the people in a ring, every run of teachers gives its first attempt at each symbol, and
/// every attempt of everyone else is read.
fn compare_with_the_baseline(name: &str, panel: &str) {
    let Some(set) = Set::read(name, panel) else { return };
    let templates: Vec<&Attempt> = set.firsts_of(|_| true).collect();
    let distances = |attempt: &Attempt| {
        templates.iter().map(|other| attempt.cloud.distance(&other.cloud)).collect()
    };
    let distances: Vec<Vec<f32>> = set.attempts.iter().map(distances).collect();
    for teachers in std::collections::BTreeSet::from([1, 3, set.people - 1]) {
        let (mut errors, mut baseline_errors, mut tried, mut unaided) = (0, 0, 0, 0.0);
        for first in 0..set.people {
            let teaches = |person: usize| (person + set.people - first) % set.people < teachers;
            let (recogniser, classes) = set.teach(set.firsts_of(teaches).map(imported));
            for (attempt, distances) in
                set.attempts.iter().zip(&distances).filter(|(attempt, _)| !teaches(attempt.person))
            {
                let known = templates
                    .iter()
                    .zip(distances)
                    .filter(|(template, _)| teaches(template.person));
                let (nearest, _) = known.min_by(|(_, a), (_, b)| a.total_cmp(b)).unwrap();
                baseline_errors += u32::from(nearest.symbol != attempt.symbol);
                errors += u32::from(
                    recogniser.recognise_among(&attempt.descriptor, &classes).label()
                        != attempt.symbol,
                );
                tried += 1;
            }
            unaided += set.score(&recogniser, |person| !teaches(person)) / set.people as f32;
        }
        let [ours, theirs] =
            [errors, baseline_errors].map(|errors| 100.0 - 100.0 * errors as f32 / tried as f32);
        println!(
            "{name}, {teachers} teaching: {ours:.1}%, against {theirs:.1}% for $P; {unaided:.1}% among all classes, plain lines aside"
        );
        // The quick suite has too few people for the full claim.
        assert!(
            errors as f32 <= sample(0.8, 0.5) * baseline_errors as f32
                && unaided > sample(55.0, 70.0)
        );
    }
}

#[test]
fn sighted_peoples_symbols_are_read_with_at_most_half_the_errors_of_the_baseline() {
    compare_with_the_baseline("sighted", "135x216");
}

#[test]
fn so_are_those_of_people_with_low_vision() {
    compare_with_the_baseline("low-vision", "135x216");
}

#[test]
fn so_are_symbols_of_several_strokes_at_three_speeds() {
    compare_with_the_baseline("mmg", "80x60");
}

#[test]
fn with_symbols_taught_real_drags_and_generated_hands_are_read_as_before() {
    for (name, panel) in [("sighted", "135x216"), ("low-vision", "135x216"), ("mmg", "80x60")] {
        let Some(set) = Set::read(name, panel) else { return };
        let (taught, _) = set.teach(set.firsts_of(|person| person < 3).map(imported));
        let drags: Vec<&Attempt> = set.attempts.iter().filter(|attempt| is_line(attempt)).collect();
        let [before, after] = [&*starters().recogniser, &taught].map(|recogniser| {
            let is_drag = |attempt: &&&Attempt| {
                recogniser.recognise(&attempt.descriptor).label() == "translate"
            };
            (
                100.0 * drags.iter().filter(is_drag).count() as f32 / drags.len() as f32,
                accuracy(recogniser),
            )
        });
        println!(
            "{name}: real drags, generated hands and scribbles: {before:.1?}, then {after:.1?}"
        );
        // In the quick suite's smaller sample, one miss is over 2%.
        assert!(
            before.0 >= sample(97.0, 98.0)
                && after.0 >= before.0 - 2.0
                && after.1.0 >= before.1.0 - 2.0
        );
    }
}

#[test]
fn untaught_a_real_spiral_is_the_bundled_ring_and_a_real_circle_is_still_a_path() {
    let Some(set) = Set::read("sighted", "135x216") else { return };
    let generated = starters().recogniser;
    for (symbol, label, least) in [("spiral", "ring", 0.7), ("circle", "translate", 0.9)] {
        let attempts = set.attempts.iter().filter(|attempt| attempt.symbol == symbol);
        let readings: Vec<_> =
            attempts.map(|attempt| generated.recognise(&attempt.descriptor)).collect();
        let right = readings.iter().filter(|reading| reading.label() == label).count();
        println!("{right} of {} real attempts at a {symbol} are read as {label}", readings.len());
        assert!(right as f32 >= least * readings.len() as f32);
    }
}

#[test]
fn ten_symbols_can_be_taught_under_the_ten_built_in_labels() {
    let Some(set) = Set::read("sighted", "135x216") else { return };
    let symbols: Vec<&str> = set
        .firsts_of(|person| person == 0)
        .filter(|attempt| !is_line(attempt))
        .map(|attempt| &*attempt.symbol)
        .collect();
    let label = |attempt: &Attempt| {
        Some(
            BuiltInClass::ALL
                .get(symbols.iter().position(|symbol| *symbol == attempt.symbol)?)?
                .label(),
        )
    };
    let (taught, _) = set.teach(
        set.firsts_of(|person| person < 3)
            .filter_map(|attempt| Some((attempt, label(attempt)?, None))),
    );
    let tried = set.attempts.iter().filter(|attempt| attempt.person >= 3);
    let results: Vec<bool> = tried
        .filter_map(|attempt| {
            Some(label(attempt)? == taught.recognise(&attempt.descriptor).label())
        })
        .collect();
    let right = results.iter().filter(|&&is_right| is_right).count();
    println!("under the built-in labels: {right} of {}", results.len());
    assert!(100 * right >= 95 * results.len());
}

#[test]
fn donations_under_random_labels_or_from_one_vandal_cannot_spoil_a_taught_class() {
    let Some(set) = Set::read("sighted", "135x216") else { return };
    let (random, vandal) = (&mut random(0), Visit::begin().unwrap());
    let honest = || set.firsts_of(|person| person < 2).map(imported);
    let labels: Vec<&str> = honest().map(|(_, label, _)| label).collect();
    let others =
        || set.attempts.iter().filter(|attempt| (2..sample(3, 8)).contains(&attempt.person));
    let random_labels = others().map(|attempt| {
        (attempt, labels[random.random_range(0..labels.len())], Visit::begin().ok())
    });
    let stars = others().filter(|attempt| attempt.symbol == "star").cycle().take(100);
    let extras: [Vec<_>; 3] = [
        Vec::new(),
        random_labels.collect(),
        stars.map(|star| (star, "circle", Some(vandal.clone()))).collect(),
    ];
    let scores = extras.map(|extra| {
        set.score(&set.teach(honest().chain(extra)).0, |person| person >= sample(3, 8))
    });
    println!("clean, with random labels, and with one vandal: {scores:.1?}");
    assert!(scores.iter().all(|&score| score >= scores[0] - 2.0 && score > 85.0));
}

#[test]
fn the_commands_teach_one_persons_symbols_and_read_anothers() {
    let Some(folder) = real_data("hands") else { return };
    let (dir, people) = (Workdir::new(), sorted_entries(&folder.join("mmg")));
    let symbols: Vec<String> =
        sorted_entries(&people[0]).iter().map(|file| stem(file)).take(sample(4, 16)).collect();
    let run = |call: String, person: usize, symbol: &str| {
        let mut command = dir.command(&format!("gestures {call} --gap 2 --panel 80x60 --json"));
        json_lines(&stdout(
            command.arg(people[person].join(format!("{symbol}.csv"))).output().unwrap(),
        ))
    };
    for symbol in &symbols {
        dir.succeeds(&format!("gestures classes add {symbol} --like twist"));
        assert!(
            run(format!("import --label {symbol}"), 0, symbol)
                .iter()
                .all(|line| line["flag"].is_null())
        );
    }
    let read = |symbol: &String| {
        let lines = run(format!("recognize --among {}", symbols.join(",")), 1, symbol);
        lines.iter().map(|line| line["label"] == **symbol).collect::<Vec<_>>()
    };
    let results: Vec<bool> = symbols.iter().flat_map(read).collect();
    assert!(
        results.len() > 7 * symbols.len()
            && 10 * results.iter().filter(|&&is_right| is_right).count() > 9 * results.len()
    );
}
