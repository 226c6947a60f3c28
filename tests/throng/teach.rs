//! Teach mode, by touch alone, from the prompt to the store.

use glam::Vec2;
use serde_json::Value;
use throng::kiosk::{Archivist, Terms};
use throng::store::{Notice, Shelf};
use throng_exhibit::{Activity, Arrival, Exhibit, Lesson, Offer, Phrase, Snapshot, Step, Wish};
use throng_formats::library::{Library, Shelf as Kind};
use throng_methods::geometry::centroid;
use throng_methods::gesture::{Class, Prompt};
use throng_methods::touch::{PanelSize, Phase, Touch};

use crate::hands::make;
use crate::support::{
    Desk, Script, json_lines, log_of, parse_log, random, starters, wait_for, world,
};
use crate::window::Display;

const PANEL: Vec2 = Vec2::new(1210.0, 680.0);
const MIDDLE: Vec2 = Vec2::new(605.0, 340.0);

/// The exhibit and its worker, taking turns.
pub struct Booth {
    exhibit: Exhibit,
    archivist: Archivist,
    fingers: u64,
}

impl Booth {
    pub fn new(data: &std::path::Path, seed: u64, is_table: bool) -> Self {
        let world = world(&Library::default().find(Kind::Scenes, "teach").unwrap().body);
        let (first, offer) = (
            (Wish::Teach, Arrival { world, styles: None }),
            Offer { modes: vec![Activity::Teach], is_table, mounting: 700.0, ..Offer::default() },
        );
        let exhibit =
            Exhibit::open(first, (offer, starters(), Default::default()), PanelSize::DEFAULT, seed);
        Self {
            exhibit,
            archivist: Archivist::new(Shelf::new(data), starters().recogniser),
            fingers: 0,
        }
    }

    fn lesson(&self) -> Lesson {
        Snapshot::of(&self.exhibit).guide.lesson.unwrap()
    }

    pub fn step(&self) -> Step {
        self.lesson().step
    }

    fn wait(&mut self, seconds: f32) {
        (0..(seconds * 60.0) as u32).for_each(|_| self.exhibit.tick(&[], drop));
    }

    fn watch(&mut self) {
        for _ in 0..100 {
            if self.step() == Step::Ask {
                return;
            }
            self.wait(0.1);
        }
        panic!("never asked");
    }

    fn play(&mut self, touches: &[Touch]) {
        self.fingers += 10_000;
        let mut left = touches;
        for tick in 0.. {
            let due;
            (due, left) = left.split_at(left.partition_point(|t| t.time <= f64::from(tick) / 60.0));
            let due: Vec<_> = due.iter().map(|t| Touch { id: t.id + self.fingers, ..*t }).collect();
            self.exhibit.tick(&due, drop);
            if left.is_empty() {
                return;
            }
        }
    }

    fn tap(&mut self, phrase: Phrase) {
        let snapshot = Snapshot::of(&self.exhibit);
        let button =
            snapshot.guide.buttons.iter().find(|button| button.key.phrase == phrase).unwrap();
        let position = snapshot.stage.screen_from_world(button.centre);
        self.play(&[Phase::Down, Phase::Up].map(|phase| Touch {
            time: 0.0,
            id: 0,
            phase,
            position,
        }));
    }

    pub fn press(&mut self, phrase: Phrase) {
        self.wait(0.7);
        self.tap(phrase);
        if let Some(donation) = self.exhibit.take_donation() {
            self.wait(1.0);
            assert_eq!(self.step(), Step::Saving, "no thanks before it is on the disk");
            let notice = Notice::new("en", "What we keep".into());
            let terms = Terms { site: "Hall 2".into(), notice, retention_days: 30 };
            self.exhibit.acknowledge(self.archivist.save(donation, &terms));
        }
    }

    pub fn answer(&mut self, touches: &[Touch]) {
        self.watch();
        self.play(touches);
        self.wait(0.2);
        assert_eq!(self.step(), Step::Decide);
    }

    fn people(&self) -> Vec<Vec2> {
        self.exhibit.world.agents.position.clone()
    }
}

pub fn swipe() -> Vec<Touch> {
    Script::default().stroke((0.0, 0.6), &[(520.0, 300.0), (690.0, 380.0)]).on(PANEL)
}

fn exported(desk: &Desk) -> Vec<Value> {
    json_lines(&desk.succeeds("gestures export --format jsonl"))
}

fn assert_same_strokes(record: &Value, touches: &[Touch]) {
    let strokes: Vec<Vec<[f32; 3]>> = serde_json::from_value(record["strokes"].clone()).unwrap();
    let mut contacts = crate::support::contacts(touches);
    contacts.sort_by(|a, b| a[0].time.total_cmp(&b[0].time));
    assert_eq!(
        strokes.iter().map(Vec::len).collect::<Vec<_>>(),
        contacts.iter().map(Vec::len).collect::<Vec<_>>()
    );
    for ([time, x, y], touch) in strokes.concat().into_iter().zip(contacts.concat()) {
        assert!((f64::from(time) - (touch.time - touches[0].time)).abs() < 1e-4);
        assert!(Vec2::new(x, y).distance(touch.position * PANEL) < 0.01);
    }
}

#[test]
fn a_visit_goes_from_prompt_to_export_without_other_peoples_fingers() {
    let desk = Desk::new();
    let mut booth = Booth::new(&desk.path("throng"), 1, true);
    let own = make("twist", 3, Some(MIDDLE)).touches;
    // One lands first and stays; one comes from just outside the ring, and passes through it.
    let others = Script::of(&own, PANEL)
        .stroke((0.0, 6.0), &[(1100.0, 200.0), (1000.0, 300.0)])
        .stroke((0.2, 0.5), &[(870.0, 340.0), (700.0, 340.0)]);
    booth.answer(&swipe());
    booth.press(Phrase::TryAgain);
    booth.answer(&others.on(PANEL));
    assert!(!desk.path("throng").exists());
    booth.press(Phrase::Donate);
    assert_eq!(booth.step(), Step::Thanks);
    let code = booth.lesson().code.unwrap();

    booth.press(Phrase::Next);
    booth.answer(&swipe());
    booth.press(Phrase::Donate);
    assert_eq!(booth.lesson().code.unwrap(), code);
    booth.wait(61.0);
    assert_eq!(booth.lesson().code, None, "the next visitor must not see it");
    booth.answer(&swipe());
    booth.press(Phrase::Donate);

    let records = exported(&desk);
    assert_same_strokes(&records[0], &own);
    let today = throng::store::today();
    let expires = today.checked_add(jiff::Span::new().days(30)).unwrap();
    for (key, value) in [
        ("origin", "donated"),
        ("site", "Hall 2"),
        ("mount", "table"),
        ("notice_language", "en"),
        ("date", &today.to_string()),
        ("expires", &expires.to_string()),
    ] {
        assert_eq!(records[0][key], value);
    }
    assert!(records[0]["orientation_deg"].is_u64() && records[0]["panel_width_mm"] == 1210.0);
    assert!(
        records[0]["visit"] == records[1]["visit"] && records[1]["visit"] != records[2]["visit"]
    );
    desk.succeeds("gestures export --out out");
    let dictionary = desk.read("out/data-dictionary.md");
    assert!(
        dictionary.contains(records[0]["notice_version"].as_str().unwrap())
            && dictionary.contains("What we keep")
    );
    assert!(!desk.read("out/gestures.csv").contains(&code));
    assert!(
        desk.succeeds(&format!("gestures withdraw {}", code.to_lowercase())).contains("2 erased")
    );
    assert_eq!(exported(&desk), records[2..]);

    // A visit that is withdrawn while it lasts goes on under a new code.
    let code = booth.lesson().code.unwrap();
    desk.succeeds(&format!("gestures withdraw {code}"));
    booth.press(Phrase::Next);
    booth.answer(&swipe());
    booth.press(Phrase::Donate);
    assert!(booth.step() == Step::Thanks && booth.lesson().code.unwrap() != code);
}

#[test]
fn a_declined_or_abandoned_gesture_leaves_nothing() {
    let desk = Desk::new();
    let mut booth = Booth::new(&desk.path("throng"), 2, true);
    booth.answer(&swipe());
    let buttons = Snapshot::of(&booth.exhibit).guide.buttons;
    assert!(buttons.len() == 3 && buttons.iter().all(|button| button.size == buttons[0].size));
    booth.tap(Phrase::Donate);
    assert_eq!(booth.step(), Step::Decide, "a finger that was already on its way is no consent");
    booth.press(Phrase::Discard);
    assert_eq!(booth.step(), Step::Watch);

    booth.answer(&swipe());
    for _ in 0..36 {
        booth
            .play(&Script::default().stroke((0.0, 1.0), &[(80.0, 80.0), (120.0, 200.0)]).on(PANEL));
    }
    assert_ne!(booth.step(), Step::Decide, "other people's play must not keep it waiting");
    assert!(
        Snapshot::of(&booth.exhibit).previews.iter().all(|preview| preview.1.strokes.is_empty())
    );
    assert!(booth.exhibit.take_donation().is_none());
    booth.archivist.review();
    assert_eq!(std::fs::read_dir(desk.path("")).unwrap().count(), 0);
}

/// The centre, the root-mean-square radius, and the turn since `before`.
fn change(before: &[Vec2], after: &[Vec2]) -> (Vec2, f32, f32) {
    let [from, to] = [before, after].map(|people| centroid(people.iter().copied()));
    let radius = |people: &[Vec2], centre: Vec2| {
        people.iter().map(|p| p.distance_squared(centre)).sum::<f32>().sqrt()
    };
    let fit = before
        .iter()
        .zip(after)
        .map(|(a, b)| Vec2::new((a - from).dot(b - to), (a - from).perp_dot(b - to)));
    (to - from, radius(after, to) / radius(before, from), fit.sum::<Vec2>().to_angle())
}

#[test]
fn the_crowd_performs_what_is_recorded_and_any_donated_gesture_can_be_tried_on_it() {
    let desk = Desk::new();
    let mut booth = Booth::new(&desk.path("throng"), 3, false);
    let hook = Script::default()
        .stroke((0.0, 0.9), &[(540.0, 280.0), (660.0, 280.0), (660.0, 400.0), (600.0, 330.0)])
        .on(PANEL);
    let mut seen = std::collections::BTreeSet::new();
    while seen.len() < 10 {
        booth.exhibit.learn(booth.archivist.review().unwrap());
        booth.wait(0.6);
        let start = booth.people();
        booth.watch();
        booth.wait(0.5);
        let shown = change(&start, &booth.people());
        assert!(
            booth
                .people()
                .iter()
                .all(|person| person.distance(booth.lesson().pad.0) < booth.lesson().pad.1)
        );
        booth.answer(&hook);
        booth.press(Phrase::Donate);
        booth.wait(1.0);
        let start = booth.people();
        booth.play(&hook);
        booth.wait(9.0);
        let tried = change(&start, &booth.people());

        let record = exported(&desk).pop().unwrap();
        let class = Class::named(record["label"].as_str().unwrap()).unwrap();
        let number = |key: &str| record[key].as_f64().unwrap() as f32;
        let side = if record["mirrored"] == true { -1.0 } else { 1.0 };
        let heading =
            number("orientation_deg").to_radians() + side * -number("motion_bend_rad") / 2.0;
        assert!((shown.2 - side * number("motion_turn_rad")).abs() < 0.25, "{class:?} {shown:?}");
        if class.travels() && number("motion_bend_rad") < 4.0 {
            assert!(
                Vec2::from_angle(heading).perp().angle_to(shown.0).abs() < 0.2,
                "{class:?} {shown:?}"
            );
        }
        for (travel, growth, turn) in [shown, tried] {
            let expected =
                [class.turns(), class.grows() || class.splits(), class.shrinks() || class.joins()];
            assert_eq!(
                [turn.abs() > 0.5, growth > 1.2, growth < 0.87],
                expected,
                "{class:?}: {shown:?}, {tried:?}"
            );
            assert!(class.travels() || travel.length() < 1.0, "{class:?}");
        }
        assert!(!class.travels() || tried.0.length() > 1.5, "{class:?}");
        seen.insert(class as usize);
        booth.press(Phrase::Next);
    }
}

#[test]
fn prompts_favour_the_classes_with_the_fewest_examples_and_face_every_way() {
    let (mut counts, mut quarters, random) =
        ([40, 40, 40, 40, 40, 40, 40, 40, 0, 10], [0; 4], &mut random(0));
    for round in 0..1000 {
        let prompt = Prompt::draw(&counts, None, random);
        counts[prompt.motion.class as usize] += 1;
        quarters[usize::from(prompt.orientation / 90)] += 1;
        assert!(round != 70 || counts[8] + counts[9] > 62, "{counts:?}");
    }
    assert!(counts.iter().max().unwrap() - counts.iter().min().unwrap() < 8, "{counts:?}");
    assert!(quarters.iter().all(|count| (200..300).contains(count)), "{quarters:?}");
}

#[test]
fn a_replayed_visit_to_the_real_kiosk_comes_back_the_same_while_it_runs() {
    let Some(display) = Display::start(640) else { return };
    let desk = Desk::new();
    let mut booth = Booth::new(&desk.path("unused"), 0, false);
    booth.answer(&swipe());
    let Snapshot { stage, guide, .. } = Snapshot::of(&booth.exhibit);
    let donate = guide.buttons.iter().find(|button| button.key.phrase == Phrase::Donate).unwrap();
    // At its left end, where no other step has a button.
    let donate = stage.screen_from_world(donate.centre - 0.35 * donate.size.x * Vec2::X) * PANEL;
    // A replay keeps to the clock and a busy machine's ticks do not, so the visitor persists.
    let attempt = |script: Script, at: f64| {
        script
            .stroke((at, at + 0.5), &[(500.0, 300.0), (700.0, 320.0)])
            .stroke((at + 0.05, at + 0.55), &[(500.0, 360.0), (700.0, 390.0)])
            .tap(at + 4.0, donate.into())
    };
    let script = (0..30).map(|attempt| 6.0 * f64::from(attempt)).fold(Script::default(), attempt);
    desk.write("visit.csv", log_of(&script.on(PANEL)));
    let kiosk = display.kiosk(
        &desk,
        "Off",
        &["--mode", "teach", "--replay", "visit.csv"].map(AsRef::as_ref),
    );
    wait_for("a donation", || exported(&desk).iter().any(|record| record["fingers"] == 2));
    let cleaned = parse_log(&desk.succeeds("touches decode visit.csv"));
    let first: Vec<Touch> = cleaned.into_iter().take_while(|touch| touch.time < 2.0).collect();
    let record = exported(&desk).into_iter().find(|record| record["fingers"] == 2).unwrap();
    assert_same_strokes(&record, &first);
    desk.succeeds(&format!("gestures withdraw {}", record["id"].as_str().unwrap()));
    kiosk.stop_cleanly();
}

#[test]
fn a_venue_can_switch_it_off_and_cannot_cut_the_notice_short() {
    let desk = Desk::new();
    desk.write("off.ron", "Settings(teach: (enabled: false))");
    assert!(desk.fails(1, "run --config off.ron --mode teach").contains("switched off"));
    desk.write("de.ron", "Words(phrases: {\nNotice: \"{venue} {purpose} {days} {children}\"})");
    assert!(desk.fails(1, "check de.ron").contains("de.ron:2: the notice must have {contact}"));

    desk.write("on.ron", r#"Settings(teach: (venue: "V {days}", contact: "C1", purpose: "P2", children: "K3", retention_days: 45))"#);
    let settings = throng_formats::settings::Settings::load(Some(&desk.path("on.ron"))).unwrap();
    let words = throng_formats::words::Words::load(&Library::default(), &settings).unwrap();
    let notice = words.get(Phrase::Notice);
    for part in ["V {days}", "C1", "P2", "K3", "45 days", "No name or picture"] {
        assert!(notice.contains(part) && !notice.to_lowercase().contains("anonym"), "{notice}");
    }
}
