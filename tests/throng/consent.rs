//! Consent fails closed: under broken files, phantom contacts and visitors who leave.

use glam::{UVec2, Vec2};
use throng::kiosk::{Content, ContentSource};
use throng_exhibit::modes::teach::LessonStep;
use throng_exhibit::modes::{study, teach as teach_mode};
use throng_exhibit::{Input, TextKey};
use throng_formats::library::Library;
use throng_methods::touch::Touch;

use crate::store_promises::{has_trace_of, records};
use crate::support::{SMALL, Script, Workdir};
use crate::teach::{TeachFixture, exported, swipe};
use crate::visitor::{Visitor, is_at, teach};

const STROKE: [Vec2; 2] = [Vec2::ZERO, Vec2::new(0.5, 0.0)];

/// What the service starts with, and what it tells the operator.
fn start_unattended(dir: &Workdir) -> (Content, String) {
    let source = ContentSource {
        config: Some(dir.path("settings.ron")),
        library: Library::new(Some(dir.path("throng"))),
        is_unattended: true,
        ..ContentSource::default()
    };
    let started = source.load_at_start().unwrap();
    (started.content, started.fault.map(|fault| fault.message).unwrap_or_default())
}

/// Whether Teach mode and the study can be started.
fn collects(content: &Content) -> [bool; 2] {
    [teach_mode::MODE, study::request().mode]
        .map(|mode| content.first_request(Some(mode), false).is_ok())
}

#[test]
fn collection_stays_off_until_the_operators_changes_can_be_read() {
    let dir = Workdir::new();
    dir.write("settings.ron", "Settings()");
    let hidden = "Operator(hidden_modes: [Teach])";
    dir.write("throng/operator.ron", hidden);
    assert_eq!(collects(&start_unattended(&dir).0), [false, true]);
    for length in [0, 9, hidden.len() - 1] {
        dir.write("throng/operator.ron", &hidden[..length]);
        let (content, fault) = start_unattended(&dir);
        assert!(
            collects(&content) == [false; 2]
                && fault.contains("operator.ron")
                && fault.contains("collection off")
        );
    }
    std::fs::remove_file(dir.path("throng/operator.ron")).unwrap();
    std::os::unix::fs::symlink("unmounted", dir.path("throng/operator.ron")).unwrap();
    assert_eq!(collects(&start_unattended(&dir).0), [false; 2]);
}

#[test]
fn no_fault_drops_the_pin_or_undoes_a_switching_off() {
    let broken_scene = "Scene(sise: (9, 9))";
    let settings = |rest: &str| format!(r#"Settings(scenes: ["own"], {rest})"#);
    let (pin, off) = (r#"pin: "2468""#, r#"pin: "2468", teach: (enabled: false)"#);
    for (before, after, scene, can_teach) in [
        (Some(pin), settings(pin), broken_scene, false),
        (Some(pin), "Settings(".into(), broken_scene, false),
        (Some(pin), "Settings(".into(), SMALL, true),
        (Some(""), settings(&format!(r#"{off}, logo: "missing.png""#)), SMALL, false),
        (Some(""), settings(r#"pin: "2468", teach: (enabeld: false)"#), SMALL, false),
        (Some(""), settings(r#"pin: "2468", teach: (enabled: flase)"#), SMALL, false),
        (None, settings(r#"pin: Some("2468"), scen: 1"#), SMALL, false),
    ] {
        let dir = Workdir::new();
        dir.write("throng/scenes/own.ron", SMALL);
        if let Some(before) = before {
            dir.write("settings.ron", settings(before));
            assert_eq!(start_unattended(&dir).1, "");
        }
        dir.write("settings.ron", &after);
        dir.write("throng/scenes/own.ron", scene);
        let (content, fault) = start_unattended(&dir);
        assert_eq!(
            (content.settings.pin.as_deref(), collects(&content)[0]),
            (Some("2468"), can_teach),
            "{after}: {fault}"
        );
    }

    // Of settings that cannot be read at all, nobody knows the PIN.
    let dir = Workdir::new();
    dir.write("settings.ron/unreadable", "");
    assert!(start_unattended(&dir).0.settings.pin.is_some_and(|pin| pin.parse::<u64>().is_err()));
}

#[test]
fn a_running_kiosk_stops_collecting_when_told_to_even_if_another_file_is_broken() {
    let dir = Workdir::new();
    let mut visitor = Visitor::new(&dir, "Settings()");
    visitor.choose(TextKey::Teach);
    teach(&mut visitor, &STROKE);
    dir.write(
        "settings.ron",
        r#"Settings(pin: "2468", teach: (enabled: false), scenes: ["missing"])"#,
    );
    visitor.wait(2.0);
    assert!(
        visitor.button(TextKey::Donate, None).is_none()
            && visitor.button(TextKey::Teach, None).is_none()
    );
    assert_eq!(visitor.kiosk.frontend.content.settings.pin.as_deref(), Some("2468"));
    dir.write("settings.ron", "Settings()");
    visitor.wait(1.0);
    assert!(visitor.button(TextKey::Teach, None).is_some());
}

#[test]
fn the_study_has_its_own_switch_and_is_off_on_the_defaults_that_stand_in() {
    let dir = Workdir::new();
    dir.write("settings.ron", "Settings(\nscen: 1)");
    let refusal = dir.fails(1, "run --config settings.ron --unattended --mode study");
    assert!(refusal.contains("settings.ron:2") && refusal.contains("collection off"), "{refusal}");
    for (text, expected) in
        [("teach: (enabled: false)", [false, true]), ("study: (enabled: false)", [true, false])]
    {
        dir.write("settings.ron", format!("Settings({text})"));
        assert_eq!(collects(&start_unattended(&dir).0), expected);
    }
    let mut visitor = Visitor::new(&dir, "Settings(study: (enabled: false))");
    visitor.show(study::request());
    visitor.wait(1.0);
    assert!(visitor.snapshot().hud.overlay.study_step.is_none());
}

#[test]
fn nothing_stays_stored_whose_code_was_not_shown() {
    let interruptions: [&dyn Fn(&mut TeachFixture); 3] =
        [&|fixture| fixture.tap(TextKey::Leave), &|fixture| fixture.wait(121.0), &|fixture| {
            fixture.send(Input::Shutdown)
        }];
    for interrupt in interruptions {
        let dir = Workdir::new();
        let mut fixture = TeachFixture::new(&dir.path("throng"), 0, false);
        fixture.answer(&swipe());
        fixture.wait(0.7);
        fixture.tap(TextKey::Donate);
        fixture.wait(1.0);
        interrupt(&mut fixture);
        fixture.let_worker_do_one_job();
        let saved = records(&dir, "throng");
        fixture.let_worker_do_one_job();
        assert!(saved.len() == 1 && !has_trace_of(&dir.path("throng"), &saved));
        assert!(fixture.lesson().code.is_none());
    }
}

#[test]
fn a_late_answer_never_shows_one_visitors_code_to_the_next() {
    let dir = Workdir::new();
    let mut fixture = TeachFixture::new(&dir.path("throng"), 0, false);
    for seconds in [121.0, 1.0] {
        fixture.answer(&swipe());
        fixture.wait(0.7);
        fixture.tap(TextKey::Donate);
        fixture.wait(seconds);
    }
    (0..3).for_each(|_| fixture.let_worker_do_one_job());
    let codes: Vec<_> =
        records(&dir, "throng").into_iter().map(|record| record.visit.code).collect();
    assert_eq!(codes, [fixture.lesson().code.unwrap()]);
}

/// Contacts of 140 ms on one spot of the screen.
fn phantom(script: Script, at: (f32, f32), start: f64, period: f64, end: f64) -> Script {
    let times = (0..).map(|count| start + period * f64::from(count)).take_while(|&time| time < end);
    times.fold(script, |script, time| script.stroke((time, time + 0.14), &[at]))
}

#[test]
fn a_phantom_contact_cannot_donate_and_a_person_beside_it_can() {
    // It fires fast or slowly from before the notice, or begins only once the notice is there.
    for (start, period) in [(0.0, 0.25), (0.0, 1.3), (23.0, 0.25)] {
        let dir = Workdir::new();
        let mut visitor = Visitor::new(&dir, "Settings()");
        visitor.choose(TextKey::Teach);
        teach(&mut visitor, &STROKE);
        let donate = visitor.button(TextKey::Donate, None).unwrap();
        let left_end = visitor.on_screen(donate.centre - Vec2::X * 0.4 * donate.size.x);
        visitor.press(TextKey::Discard);

        let pad = visitor.snapshot().hud.overlay.lesson.unwrap().pad;
        let path = STROKE.map(|at| visitor.on_screen(pad.centre + at * pad.radius));
        // A slow phantom presses Next, so that the prompt never comes. It stops while the visitor draws.
        let pause = if period > 1.0 { 6.0..21.5 } else { 0.0..0.0 };
        let script = phantom(Script::default(), left_end, start, period, pause.start);
        let script = phantom(script, left_end, pause.end.max(start), period, 30.0);
        let touches: Vec<Touch> = script.stroke((20.0, 20.5), &path).on(Vec2::ONE);
        let mut has_shown_notice = false;
        visitor.play_and(&touches, |visitor| {
            has_shown_notice |= is_at(LessonStep::Decide)(&visitor.snapshot())
        });
        assert!(has_shown_notice && records(&dir, "throng").is_empty(), "{start} {period}");
        if start == 0.0 {
            assert!(visitor.donations == 0 && visitor.reads("another part of the button"));
            visitor.press(TextKey::Donate);
            visitor.wait(12.0);
            assert_eq!(records(&dir, "throng").len(), 1);
        }
    }
}

const QUESTIONS: &str = r#"Settings(teach: (questions: [
    (name: "age", text: "How old are you?", answers: ["Under 13", "13 to 17", "18 to 59", "60 or over"]),
    (name: "hand", text: "Which hand?", answers: ["Left", "Right"]),
    (name: "fit", text: "How well does your gesture fit?", answers: ["Badly", "So-so", "Well"], each_gesture: true),
]))"#;

#[test]
fn a_venues_questions_are_in_the_notice_can_be_skipped_and_are_asked_once_a_visit() {
    let dir = Workdir::new();
    let mut visitor = Visitor::new(&dir, QUESTIONS);
    let reply = |visitor: &mut Visitor, question: &str, answer: Option<&str>| {
        visitor.wait(0.7);
        assert!(visitor.reads(question) && visitor.button(TextKey::Donate, None).is_none());
        visitor.tap(visitor.button(TextKey::Skip, answer).unwrap().centre);
    };
    visitor.choose(TextKey::Teach);
    teach(&mut visitor, &STROKE);
    assert!(visitor.reads("How old are you? Which hand? How well"));
    visitor.press(TextKey::Donate);
    reply(&mut visitor, "How old", Some("13 to 17"));
    reply(&mut visitor, "Which hand", None);
    assert!(!dir.path("throng/gestures.sqlite").exists());
    reply(&mut visitor, "How well", Some("Well"));
    visitor.wait(0.7);
    visitor.press(TextKey::Next);
    teach(&mut visitor, &STROKE);
    visitor.press(TextKey::Donate);
    reply(&mut visitor, "How well", None);

    // The next visitor is asked afresh, and walks away in the middle.
    visitor.wait(0.7);
    visitor.choose(TextKey::Leave);
    visitor.choose(TextKey::Teach);
    teach(&mut visitor, &STROKE);
    visitor.press(TextKey::Donate);
    reply(&mut visitor, "How old", Some("Under 13"));
    visitor.wait(40.0);
    let answers: Vec<String> =
        exported(&dir).iter().map(|record| record["answers"].to_string()).collect();
    assert_eq!(answers, [r#"{"age":"13 to 17","fit":"Well"}"#, r#"{"age":"13 to 17"}"#]);
    dir.succeeds("gestures export --out out");
    assert!(dir.read("out/data-dictionary.md").contains("Which hand?"));

    for (from, to, error) in [
        (r#"["Left", "Right"]"#, r#"["Left"]"#, "settings.ron:3: a question must have 2 to 7"),
        (r#""hand""#, r#""age""#, "the same `name`"),
        ("\n]", r#"(name: "a", text: "b", answers: ["c", "d"])]"#, "at most 3"),
    ] {
        dir.write("settings.ron", QUESTIONS.replace(from, to));
        let message = dir.fails(1, "check settings.ron");
        assert!(message.contains(error), "{message}");
    }
}

#[test]
#[ignore = "writes pictures to look at, into target/tmp"]
fn gallery() {
    for (name, screen) in [("wide", UVec2::new(1280, 720)), ("tall", UVec2::new(720, 1280))] {
        let dir = Workdir::new();
        let mut visitor = Visitor::at(&dir, QUESTIONS, screen, 0);
        let save = |visitor: &mut Visitor, step: &str| {
            visitor
                .picture()
                .save(format!("{}/consent-{name}-{step}.png", env!("CARGO_TARGET_TMPDIR")).as_ref())
                .unwrap();
        };
        visitor.choose(TextKey::Teach);
        teach(&mut visitor, &STROKE);
        save(&mut visitor, "notice");
        visitor.press(TextKey::Donate);
        visitor.wait(0.7);
        save(&mut visitor, "question");
    }
}
