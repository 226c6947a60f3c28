//! What the recogniser makes of collected gestures. All of these are generated.

use std::f32::consts::TAU;
use std::sync::Arc;

use rand::RngExt;
use throng::kiosk::StoreWorker;
use throng::store::{Origin, Record, SiteSetup, StoreDirectory, TrainingSet, Visit};
use throng_methods::gesture::{
    BuiltInClass, GestureDescriptor, HandMeasurements, Recogniser, Stroke, split_into_gestures,
};
use throng_methods::touch::{PanelSize, Touch};

use crate::support::generated_hands::{in_turn, make};
use crate::support::{Script, Workdir, json_lines, log_of, random, sample, starters};

fn strokes(touches: &[Touch]) -> Vec<Stroke> {
    split_into_gestures(touches, PanelSize::DEFAULT).remove(0).strokes
}

/// As the kiosk would store it.
pub fn donation(touches: &[Touch], class: BuiltInClass, visit: &Visit) -> Record {
    static GENERATED: std::sync::OnceLock<Arc<Recogniser>> = std::sync::OnceLock::new();
    let setting = SiteSetup { site: "test".into(), panel: PanelSize::DEFAULT, is_table: false };
    let generated = GENERATED.get_or_init(|| starters().recogniser);
    let record = Record::new(strokes(touches), class.label(), visit, &setting).unwrap();
    Record { origin: Origin::Donated, ..record }.screened(Some(&class.into()), generated)
}

fn taught(records: &[Record]) -> Recogniser {
    let dir = Workdir::new();
    let mut store = StoreDirectory::new(&dir.path("")).open_or_create().unwrap();
    store.insert_records(records.iter()).unwrap();
    let learnt = TrainingSet::new(starters().recogniser).train(Some(&store)).unwrap();
    (*learnt.recogniser).clone()
}

fn read(recogniser: &Recogniser, touches: &[Touch]) -> Option<BuiltInClass> {
    recogniser
        .recognise(&GestureDescriptor::of(&HandMeasurements::of(&strokes(touches)).unwrap()))
        .class
        .and_then(|class| BuiltInClass::from_label(class.label()))
}

/// On fresh gestures, and the share of fresh scribbles that stay unknown.
pub fn accuracy(recogniser: &Recogniser) -> (f32, f32) {
    let is_right = |&seed: &u64| {
        let class = BuiltInClass::ALL[seed as usize % 10];
        let made = make(class.label(), seed, None);
        let read = read(recogniser, &made.touches);
        read == Some(class)
            || made.fingers == 2 && read.is_some() && read == class.two_finger_twin()
    };
    let is_unknown = |&seed: &u64| {
        let hand = HandMeasurements::of(&strokes(&make("scribble", seed, None).touches)).unwrap();
        recogniser.recognise(&GestureDescriptor::of(&hand)).class.is_none()
    };
    (
        (9000..9500).filter(is_right).count() as f32 / 5.0,
        (9000..9100).filter(is_unknown).count() as f32,
    )
}

/// A go at an unusual gesture, of its own size, tilt and pace, and a little shaky.
fn unusual(name: &str, seed: u64) -> Vec<Touch> {
    let random = &mut random(seed);
    let (size, seconds) = (random.random_range(50.0..110.0), random.random_range(0.8..1.8));
    let bearing = glam::Vec2::from_angle(random.random_range(-0.25..0.25)) * size;
    let mut finger = |corners: Vec<(f32, f32)>, shake: f32| {
        let place = |corner: (f32, f32)| {
            let shake = glam::Vec2::new(
                random.random_range(-shake..shake),
                random.random_range(-shake..shake),
            );
            (bearing.rotate(glam::Vec2::from(corner) + shake) + glam::Vec2::new(600.0, 340.0))
                .into()
        };
        corners.into_iter().map(place).collect::<Vec<(f32, f32)>>()
    };
    let paths = match name {
        "circle" => {
            vec![finger((0..=24).map(|step| (TAU * step as f32 / 24.0).sin_cos()).collect(), 0.04)]
        }
        "zigzag" => vec![finger(
            (0..7).map(|step| (step as f32 * 0.4 - 1.2, (step % 2) as f32)).collect(),
            0.08,
        )],
        "saw" => vec![finger(
            (0..5).map(|step| (step as f32 * 0.75 - 1.5, (step % 2) as f32 * 0.7)).collect(),
            0.06,
        )],
        "out and back" => [-1.0, 1.0]
            .map(|side| finger(vec![(0.3 * side, 0.0), (1.6 * side, 0.0), (0.3 * side, 0.0)], 0.08))
            .into(),
        _ => [-0.3, 0.0, 0.3].map(|y| finger(vec![(-1.0, y), (1.0, y)], 0.05)).into(),
    };
    let script =
        paths.iter().fold(Script::default(), |script, path| script.stroke((0.0, seconds), path));
    script.on(PanelSize::DEFAULT.millimetres())
}

#[test]
fn an_unusual_gesture_is_recognised_after_ten_donations_and_spoils_nothing() {
    let lessons = [
        ("circle", BuiltInClass::Twist),
        ("zigzag", BuiltInClass::Split),
        ("saw", BuiltInClass::Contract),
        ("out and back", BuiltInClass::TwistExpand),
    ];
    let hits = |recogniser: &Recogniser, (name, class): (&str, BuiltInClass)| {
        (100..150).filter(|&seed| read(recogniser, &unusual(name, seed)) == Some(class)).count()
    };
    let visit = Visit::begin().unwrap();
    let donations = |times: u64| -> Vec<Record> {
        let all = lessons.iter().flat_map(|lesson| (0..times).map(move |seed| (lesson, seed)));
        all.map(|(&(name, class), seed)| donation(&unusual(name, seed), class, &visit)).collect()
    };

    let [once, ten_times] = [1, 10].map(|times| taught(&donations(times)));
    for lesson in lessons {
        println!("{lesson:?}: {} of 50, then {}", hits(&once, lesson), hits(&ten_times, lesson));
        assert!(hits(&once, lesson) == 0 && hits(&ten_times, lesson) >= 47);
    }
    let (right, unknown) = accuracy(&ten_times);
    assert!(right >= 99.0 && unknown >= 97.0, "{right} {unknown}");
}

#[test]
fn scribbles_and_pranks_are_kept_flagged_and_cost_under_two_points() {
    let gift = |label: &str, seed: u64| {
        donation(
            &make(label, seed, None).touches,
            BuiltInClass::ALL[seed as usize % 10],
            &Visit::begin().unwrap(),
        )
    };
    let label = |seed: u64| BuiltInClass::ALL[seed as usize % 10].label();
    let honest: Vec<Record> = (0..400).map(|seed| gift(label(seed), seed)).collect();
    let scribbles: Vec<Record> = (400..500).map(|seed| gift("scribble", seed)).collect();
    let pranks: Vec<Record> =
        (500..600).map(|seed| gift(label(seed + 1 + seed / 10 % 9), seed)).collect();
    let flagged = |records: &[Record]| records.iter().filter(|record| record.is_waiting()).count();
    let clean = taught(&honest);
    let scores =
        [&[][..], &scribbles, &pranks].map(|more| accuracy(&taught(&[&honest[..], more].concat())));
    let generated =
        clean.examples.iter().filter(|known| known.is_generated && !known.class.is_added()).count();
    println!(
        "{scores:?}; flagged {:?}; {generated} generated left",
        [&honest, &scribbles, &pranks].map(|r| flagged(r))
    );
    assert!(
        scores
            .iter()
            .all(|score| score.0 >= scores[0].0 - 2.0 && score.0 > 96.0 && score.1 >= 97.0)
    );
    assert!(flagged(&honest) <= 8 && flagged(&scribbles) >= 98 && flagged(&pranks) >= 95);
    assert!(generated < 140, "people's examples must take over");
}

#[test]
fn random_labels_and_one_visitors_hundred_donations_cost_under_two_points() {
    let honest = |seed: u64, visit: &Visit| {
        let class = BuiltInClass::ALL[seed as usize % 10];
        donation(&make(class.label(), seed, None).touches, class, visit)
    };
    let base: Vec<Record> = (0..100).map(|seed| honest(seed, &Visit::begin().unwrap())).collect();
    let (vandal, random) = (Visit::begin().unwrap(), &mut random(0));
    let random_labels = (100..sample(200, 500)).map(|seed| {
        let touches = make(BuiltInClass::ALL[seed as usize % 10].label(), seed, None).touches;
        donation(&touches, BuiltInClass::ALL[random.random_range(0..10)], &Visit::begin().unwrap())
    });
    let same_lie = (500..600)
        .map(|seed| donation(&make("twist", seed, None).touches, BuiltInClass::Split, &vandal));
    let extras = [Vec::new(), random_labels.collect(), same_lie.collect()];
    let scores = extras.map(|extra| accuracy(&taught(&[&base[..], &extra].concat())).0);
    println!("clean, with random labels, and with one vandal: {scores:?}");
    assert!(scores.iter().all(|&score| score >= scores[0] - 2.0 && score > 96.0));
}

#[test]
fn one_prankster_changes_nothing_until_the_operator_agrees_and_withdrawal_undoes_it() {
    let dir = Workdir::new();
    let (directory, visit) = (StoreDirectory::new(&dir.path("throng")), Visit::begin().unwrap());

    let mut running = StoreWorker::new(directory.clone(), starters().recogniser);
    let mut swipe_means = || read(&running.poll().unwrap().recogniser, &unusual("swipe", 99));
    assert_eq!(swipe_means(), Some(BuiltInClass::Translate));

    let pranks: Vec<Record> = (0..12)
        .map(|seed| donation(&unusual("swipe", seed), BuiltInClass::Expand, &visit))
        .collect();
    // Coming back five times does not help either.
    let again = |prank: &Record| Record { visit: Visit::begin().unwrap(), ..prank.clone() };
    assert_eq!(
        read(&taught(&pranks[..5].iter().map(again).collect::<Vec<_>>()), &unusual("swipe", 99)),
        Some(BuiltInClass::Translate)
    );
    directory.open_or_create().unwrap().insert_records(pranks.iter()).unwrap();
    assert_eq!(swipe_means(), Some(BuiltInClass::Translate));
    let waiting = json_lines(&dir.succeeds("gestures list --waiting --json"));
    assert!(waiting.len() == 12 && waiting.iter().all(|line| line["flag"] == "conflict"));

    let ids: Vec<&str> = waiting.iter().map(|line| line["id"].as_str().unwrap()).collect();
    dir.succeeds(&format!("gestures review --approve {}", ids.join(" ")));
    assert_eq!(
        (swipe_means(), dir.succeeds("gestures list --waiting")),
        (Some(BuiltInClass::Expand), String::new())
    );
    dir.succeeds(&format!("gestures review --reject {}", ids.join(" ")));
    assert_eq!(swipe_means(), Some(BuiltInClass::Translate));
    dir.succeeds(&format!("gestures review --approve {}", ids.join(" ")));
    dir.succeeds(&format!("gestures withdraw {}", visit.code));
    assert_eq!(swipe_means(), Some(BuiltInClass::Translate));
}

#[test]
fn a_hold_is_not_scored_even_if_it_is_approved() {
    let dir = Workdir::new();
    dir.write("hold.csv", log_of(&make("hold", 0, None).touches));
    let stored = json_lines(&dir.succeeds("gestures import hold.csv --label twist --json"));
    dir.succeeds(&format!("gestures review --approve {}", stored[0]["id"].as_str().unwrap()));
    let scores = json_lines(&dir.succeeds("gestures evaluate --json"));
    assert!(scores.iter().all(|line| line["origin"] == "generated" || line["examples"] == 0));
}

#[test]
fn imports_are_learnt_and_evaluation_keeps_the_origins_apart() {
    let dir = Workdir::new();
    dir.write("new.csv", log_of(&unusual("circle", 50)));
    let label =
        || json_lines(&dir.succeeds("gestures recognize new.csv --json"))[0]["label"].clone();
    assert_eq!(label(), "translate");
    dir.write("circles.csv", log_of(&in_turn((0..10).map(|seed| unusual("circle", seed)))));
    dir.succeeds("gestures import circles.csv --label twist");
    assert_eq!(label(), "twist");

    // Each visit has one class to itself, so nothing can be right once that visit is left out.
    // The circles are all one person's, so none may help to read another.
    let mut store = StoreDirectory::new(&dir.path("throng")).open_or_create().unwrap();
    for class in [BuiltInClass::Translate, BuiltInClass::Twist, BuiltInClass::SplitTranslate] {
        let visit = Visit::begin().unwrap();
        let gift = |seed| donation(&make(class.label(), seed, None).touches, class, &visit);
        store.insert_records((0..8).map(gift).collect::<Vec<_>>().iter()).unwrap();
    }
    let lines = json_lines(&dir.succeeds("gestures evaluate --json"));
    let summary = |line: &serde_json::Value| {
        format!("{} {} {} {}", line["origin"], line["method"], line["examples"], line["accuracy"])
            .replace('"', "")
    };
    assert_eq!(
        lines.iter().map(summary).collect::<Vec<_>>(),
        [
            "generated leave-one-out 240 1.0",
            "imported leave-one-out 10 0.0",
            "imported generated-only 10 0.0",
            "donated leave-one-out 24 1.0",
            "donated leave-one-visit-out 24 0.0",
            "donated generated-only 24 1.0",
        ]
    );
}
