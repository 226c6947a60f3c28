//! Teach mode, by touch alone, from the prompt to the store.

use std::collections::VecDeque;
use std::sync::Arc;

use glam::Vec2;
use serde_json::Value;
use throng::kiosk::{StoreJob, StoreWorker};
use throng::store::StoreDirectory;
use throng_exhibit::modes::teach::{self, Lesson, LessonStep};
use throng_exhibit::{Exhibit, ExhibitSetup, Input, Inputs, Request, Response, Terms, TextKey};
use throng_formats::library::Library;
use throng_methods::geometry::centroid;
use throng_methods::gesture::BuiltInClass;
use throng_methods::touch::{Phase, Touch};

use crate::support::generated_hands::make;
use crate::support::{Script, Workdir, built_in_scene, json_lines, starters, world};

pub const PANEL: Vec2 = Vec2::new(1210.0, 680.0);
const MIDDLE: Vec2 = Vec2::new(605.0, 340.0);

/// Teach mode and the store's worker, which take turns when the test says so.
pub struct TeachFixture {
    pub exhibit: Exhibit,
    inputs: Inputs,
    worker: StoreWorker,
    /// What the exhibit has sent, and the worker has not had yet.
    jobs: VecDeque<StoreJob>,
    fingers: u64,
}

impl TeachFixture {
    pub fn new(data: &std::path::Path, seed: u64, is_table: bool) -> Self {
        let mut setup = ExhibitSetup::single_scene(world(&built_in_scene("teach")));
        setup.request.mode = teach::MODE;
        setup.catalogue.modes = vec![teach::MODE];
        setup.catalogue.is_table = is_table;
        setup.catalogue.consent.collects_gestures = true;
        setup.catalogue.consent.terms = Arc::new(Terms {
            site: "Hall 2".into(),
            notice: "What we keep".into(),
            notice_language: "en".into(),
            retention_days: 30,
            ..Terms::default()
        });
        Self {
            exhibit: Exhibit::new(ExhibitSetup { learnt: starters(), seed, ..setup }),
            inputs: Inputs::default(),
            worker: StoreWorker::new(StoreDirectory::new(data), starters().recogniser),
            jobs: VecDeque::new(),
            fingers: 0,
        }
    }

    fn tick(&mut self, touches: &[Touch]) {
        self.inputs.touches.extend(touches);
        for request in self.exhibit.tick(&mut self.inputs).requests.drain(..) {
            match request {
                Request::Save(submission) => self.jobs.push_back(StoreJob::Save(submission)),
                Request::Retract(id) => self.jobs.push_back(StoreJob::Retract(id)),
                _ => {}
            }
        }
    }

    pub fn send(&mut self, input: Input) {
        self.inputs.messages.push(input);
        self.tick(&[]);
    }

    pub fn let_worker_do_one_job(&mut self) {
        if let Some(response) = self.worker.run(self.jobs.pop_front().unwrap()) {
            self.send(Input::Response(response));
        }
    }

    pub fn lesson(&self) -> Lesson {
        self.exhibit.snapshot().hud.overlay.lesson.unwrap()
    }

    pub fn step(&self) -> LessonStep {
        self.lesson().step
    }

    pub fn wait(&mut self, seconds: f32) {
        (0..(seconds * 60.0) as u32).for_each(|_| self.tick(&[]));
    }

    fn watch(&mut self) {
        for _ in 0..100 {
            if self.step() == LessonStep::Ask {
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
            self.tick(&due);
            if left.is_empty() {
                return;
            }
        }
    }

    pub fn tap(&mut self, word: TextKey) {
        let snapshot = self.exhibit.snapshot();
        let button = snapshot
            .hud
            .buttons
            .iter()
            .find(|button| button.spec.label.key() == Some(word))
            .unwrap();
        let position = snapshot.viewport.screen_from_world(button.centre);
        self.play(&[Phase::Down, Phase::Up].map(|phase| Touch {
            time: 0.0,
            id: 0,
            phase,
            position,
            palm: None,
        }));
    }

    pub fn press(&mut self, word: TextKey) {
        self.wait(0.7);
        self.tap(word);
        if !self.jobs.is_empty() {
            self.wait(1.0);
            assert_eq!(self.step(), LessonStep::Saving, "no thanks before it is on the disk");
            self.let_worker_do_one_job();
        }
    }

    pub fn answer(&mut self, touches: &[Touch]) {
        self.watch();
        self.play(touches);
        self.wait(1.0);
        assert_eq!(self.step(), LessonStep::Decide);
    }

    fn people(&self) -> Vec<Vec2> {
        self.exhibit.world.agents.position.clone()
    }
}

pub fn swipe() -> Vec<Touch> {
    Script::default().stroke((0.0, 0.6), &[(520.0, 300.0), (690.0, 380.0)]).on(PANEL)
}

pub fn exported(dir: &Workdir) -> Vec<Value> {
    json_lines(&dir.succeeds("gestures export --format jsonl"))
}

pub fn assert_same_strokes(record: &Value, touches: &[Touch]) {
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
    let dir = Workdir::new();
    let mut fixture = TeachFixture::new(&dir.path("throng"), 1, true);
    let own = make("twist", 3, Some(MIDDLE)).touches;
    // One lands first and stays; one comes from just outside the ring, and passes through it.
    let others = Script::of(&own, PANEL)
        .stroke((0.0, 6.0), &[(1100.0, 200.0), (1000.0, 300.0)])
        .stroke((0.2, 0.5), &[(870.0, 340.0), (700.0, 340.0)]);
    fixture.answer(&swipe());
    fixture.press(TextKey::TryAgain);
    fixture.answer(&others.on(PANEL));
    assert!(!dir.path("throng").exists());
    fixture.press(TextKey::Donate);
    assert_eq!(fixture.step(), LessonStep::Thanks);
    let code = fixture.lesson().code.unwrap();

    fixture.press(TextKey::Next);
    fixture.answer(&swipe());
    fixture.press(TextKey::Donate);
    assert_eq!(fixture.lesson().code.unwrap(), code);
    fixture.wait(61.0);
    assert_eq!(fixture.lesson().code, None, "the next visitor must not see it");
    fixture.answer(&swipe());
    fixture.press(TextKey::Donate);

    let records = exported(&dir);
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
    dir.succeeds("gestures export --out out");
    let dictionary = dir.read("out/data-dictionary.md");
    assert!(
        dictionary.contains(records[0]["notice_version"].as_str().unwrap())
            && dictionary.contains("What we keep")
    );
    assert!(!dir.read("out/gestures.csv").contains(&code));
    assert!(
        dir.succeeds(&format!("gestures withdraw {}", code.to_lowercase())).contains("2 erased")
    );
    assert_eq!(exported(&dir), records[2..]);

    // A visit that is withdrawn while it lasts goes on under a new code.
    let code = fixture.lesson().code.unwrap();
    dir.succeeds(&format!("gestures withdraw {code}"));
    fixture.press(TextKey::Next);
    fixture.answer(&swipe());
    fixture.press(TextKey::Donate);
    assert!(fixture.step() == LessonStep::Thanks && fixture.lesson().code.unwrap() != code);
}

#[test]
fn a_declined_or_abandoned_gesture_leaves_nothing() {
    let dir = Workdir::new();
    let mut fixture = TeachFixture::new(&dir.path("throng"), 2, true);
    fixture.answer(&swipe());
    let buttons = fixture.exhibit.snapshot().hud.buttons;
    assert!(buttons.len() == 3 && buttons.iter().all(|button| button.size == buttons[0].size));
    fixture.tap(TextKey::Donate);
    assert_eq!(
        fixture.step(),
        LessonStep::Decide,
        "a finger that was already on its way is no consent"
    );
    fixture.press(TextKey::Discard);
    assert_eq!(fixture.step(), LessonStep::Watch);

    fixture.answer(&swipe());
    for _ in 0..36 {
        fixture
            .play(&Script::default().stroke((0.0, 1.0), &[(80.0, 80.0), (120.0, 200.0)]).on(PANEL));
    }
    assert_ne!(fixture.step(), LessonStep::Decide, "other people's play must not keep it waiting");
    assert!(
        fixture
            .exhibit
            .snapshot()
            .hud
            .overlay
            .gestures
            .iter()
            .all(|preview| preview.strokes.is_empty())
    );
    assert!(fixture.jobs.is_empty());
    fixture.worker.poll();
    assert_eq!(std::fs::read_dir(dir.path("")).unwrap().count(), 0);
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
    let dir = Workdir::new();
    let mut fixture = TeachFixture::new(&dir.path("throng"), 3, false);
    let hook = Script::default()
        .stroke((0.0, 0.9), &[(540.0, 280.0), (660.0, 280.0), (660.0, 400.0), (600.0, 330.0)])
        .on(PANEL);
    let mut seen = std::collections::BTreeSet::new();
    while seen.len() < 10 {
        let learnt = fixture.worker.poll().unwrap();
        fixture.send(Input::Response(Response::Learnt(learnt)));
        fixture.wait(0.6);
        let start = fixture.people();
        fixture.watch();
        fixture.wait(0.5);
        let shown = change(&start, &fixture.people());
        assert!(fixture.people().iter().all(|person| fixture.lesson().pad.contains(*person)));
        fixture.answer(&hook);
        fixture.press(TextKey::Donate);
        fixture.wait(1.0);
        let start = fixture.people();
        fixture.play(&hook);
        fixture.wait(9.0);
        let tried = change(&start, &fixture.people());

        let record = exported(&dir).pop().unwrap();
        let Some(class) = BuiltInClass::from_label(record["label"].as_str().unwrap()) else {
            assert!(record["motion_tracks"].is_array() && record["motion_turn_rad"].is_null());
            fixture.press(TextKey::Next);
            continue;
        };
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
        let (bend, path) =
            (number("motion_bend_rad"), number("motion_distance") * number("motion_stride_m"));
        let chord = if bend > 0.0 { path * (bend / 2.0).sin() / (bend / 2.0) } else { path };
        assert!((shown.0.length() - chord).abs() < 0.3, "{class:?}: {shown:?}, not {chord} m");
        assert!(class.travels() || bend == 0.0);
        assert_eq!(record["motion_easing"].is_null(), !class.grows() && !class.shrinks());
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
        fixture.press(TextKey::Next);
    }
}

#[test]
fn a_venue_can_switch_it_off_and_cannot_cut_the_notice_short() {
    let dir = Workdir::new();
    dir.write("off.ron", "Settings(teach: (enabled: false))");
    assert!(dir.fails(1, "run --config off.ron --mode teach").contains("switched off"));
    dir.write("de.ron", "Words(phrases: {\nNotice: \"{venue} {purpose} {days} {children}\"})");
    assert!(dir.fails(1, "check de.ron").contains("de.ron:2: the notice must have {contact}"));

    dir.write("on.ron", r#"Settings(teach: (venue: "V {days}", contact: "C1", purpose: "P2", children: "K3", retention_days: 45))"#);
    let settings = throng_formats::settings::Settings::load(Some(&dir.path("on.ron"))).unwrap();
    let words =
        throng_formats::translations::Translations::load(&Library::default(), &settings).unwrap();
    let notice = words.get(TextKey::Notice);
    for part in ["V {days}", "C1", "P2", "K3", "45 days", "No name or picture"] {
        assert!(notice.contains(part) && !notice.to_lowercase().contains("anonym"), "{notice}");
    }
}
