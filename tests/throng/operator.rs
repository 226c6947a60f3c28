//! The operator's panel, by touch, and the venue's files while the kiosk runs.

use glam::{Affine2, Vec2};
use throng_exhibit::TextKey;

use crate::support::{SMALL, Script, Workdir, json_lines, middle};
use crate::visitor::{Visitor, teach};

fn small_kiosk(dir: &Workdir, more: &str) -> Visitor {
    dir.write("small.ron", SMALL);
    Visitor::new(dir, &format!("Settings(scene: \"small.ron\", idle_seconds: 0, {more})"))
}

fn open(visitor: &mut Visitor, page: &str) {
    visitor.knock();
    visitor.enter("2468");
    visitor.click(page);
}

#[test]
fn it_opens_to_the_knock_and_the_pin_and_closes_by_itself() {
    let dir = Workdir::new();
    let mut visitor = small_kiosk(&dir, "");
    visitor.knock();
    assert!(!visitor.kiosk.frontend.operator.has_the_screen(), "with no PIN it needs a keyboard");
    visitor.kiosk.frontend.operator.toggle();
    assert!(visitor.reads("whole tick"));

    let mut visitor = small_kiosk(&dir, "pin: \"2468\"");
    visitor.knock();
    for delay in [2.0, 4.0, 8.0] {
        visitor.enter("1357");
        visitor.wait(delay - 1.5);
        visitor.enter("2468");
        assert!(!visitor.kiosk.frontend.operator.is_open());
        visitor.wait(1.5);
    }
    visitor.finger(7, throng_methods::touch::Phase::Down, Vec2::new(40.0, 5.0));
    visitor.enter("2468");
    visitor.click("Assignment");
    assert!(visitor.kiosk.frontend.layers(&visitor.snapshot()).assignment);
    // Neither that stuck contact nor a phantom is the operator, and the operator is no visitor.
    let phantom = |seconds| {
        (0..seconds)
            .fold(Script::default(), |script, at: u32| script.tap(f64::from(at), (0.9, 0.2)))
    };
    visitor.play(phantom(55));
    assert!(visitor.kiosk.frontend.operator.is_open());
    visitor.play(phantom(9));
    assert!(!visitor.kiosk.frontend.operator.has_the_screen());
    visitor.wait(70.0);
    assert!(!dir.path("throng/counts.ron").exists());
}

#[test]
fn a_panel_whose_axes_are_swapped_is_calibrated_by_touch_alone() {
    let dir = Workdir::new();
    let wiring = Affine2::from_cols_array(&[0.0, -0.97, 0.98, 0.0, 0.0, 0.99]);
    let mut visitor = small_kiosk(&dir, "pin: \"2468\"");
    visitor.wiring = wiring;
    open(&mut visitor, "Touch");
    visitor.click("Calibrate");
    for last in [(0.6, 0.6), (0.35, 0.62)] {
        for at in [(0.15, 0.15), (0.85, 0.15), (0.85, 0.85), (0.15, 0.85), last] {
            visitor.play(Script::default().tap(0.0, at));
        }
        assert_eq!(visitor.reads("did not agree"), last.0 == 0.6);
    }
    visitor.wait(1.5);
    visitor.click("Touch test");
    visitor.click("Done");
    visitor.click("Close");
    assert!(!visitor.kiosk.frontend.operator.has_the_screen());

    // It outlasts a restart.
    let mut visitor = small_kiosk(&dir, "");
    visitor.wiring = wiring;
    visitor.drag(&[Vec2::new(24.0, 13.0), Vec2::new(32.0, 8.0)], 1.0, |_| {});
    visitor.wait(10.0);
    assert!(middle(&visitor.world().agents.position).distance(Vec2::new(32.0, 8.0)) < 0.1);
}

#[test]
fn cleaning_ignores_touches_for_a_minute() {
    let dir = Workdir::new();
    let mut visitor = small_kiosk(&dir, "pin: \"2468\"");
    open(&mut visitor, "Touch");
    visitor.click("Clean for a minute");
    for (wait, moves) in [(52.0, false), (4.0, true)] {
        visitor.wait(wait);
        let from = middle(&visitor.world().agents.position);
        visitor.drag(&[from, from + Vec2::X * 5.0], 0.5, |_| {});
        visitor.wait(5.0);
        assert_eq!(middle(&visitor.world().agents.position).distance(from) > 1.0, moves);
    }
}

#[test]
fn it_reviews_donations_counts_visits_and_hides_modes_and_scenes() {
    let dir = Workdir::new();
    let mut visitor = small_kiosk(&dir, "pin: \"2468\"");
    visitor.choose(TextKey::Teach);
    let scribble: Vec<Vec2> =
        (0..24).map(|corner| Vec2::from_angle(2.7 * corner as f32) * 0.7).collect();
    teach(&mut visitor, &scribble);
    visitor.press(TextKey::Donate);
    visitor.wait(1.0);
    visitor.choose(TextKey::Leave);
    open(&mut visitor, "Donations");
    assert!(visitor.reads("1 wait for review"));
    visitor.click("Reject");
    assert!(visitor.reads("0 wait for review"));
    assert_eq!(
        json_lines(&dir.succeeds("gestures export --format jsonl"))[0]["review"],
        "rejected"
    );
    visitor.click("Visits");
    assert!(visitor.reads(&throng::store::today().to_string()));

    visitor.click("Content");
    visitor.click("✓ Teach");
    visitor.click("✓ city");
    visitor.click("Close");
    visitor.wait(1.0);
    visitor.press(TextKey::Scene);
    assert!(
        visitor.button(TextKey::Teach, None).is_none()
            && visitor.button(TextKey::Styles, None).is_some()
    );
    assert!(
        visitor.button(TextKey::Scene, Some("city")).is_none()
            && visitor.button(TextKey::Scene, Some("gateway")).is_some()
    );
}

#[test]
fn a_scene_made_by_touch_is_saved_and_offered_to_visitors() {
    let dir = Workdir::new();
    let mut visitor = small_kiosk(&dir, "pin: \"2468\"");
    open(&mut visitor, "Content");
    visitor.click("New scene");
    for (tool, path) in [
        ("Crowd", vec![(6.0, 6.0), (11.0, 11.0)]),
        ("Fountain", vec![(24.0, 8.0)]),
        ("Rock", vec![(30.0, 4.0)]),
        ("Water", vec![(34.0, 6.0), (42.0, 12.0)]),
        ("Erase", vec![(30.0, 4.0)]),
        ("Move", vec![(24.0, 8.0), (22.0, 12.0)]),
    ] {
        visitor.click(tool);
        visitor.drag(&path.into_iter().map(Vec2::from).collect::<Vec<_>>(), 0.3, |_| {});
        visitor.wait(0.2);
    }
    visitor.click("Save");
    assert!(visitor.reads("Saved as own-1"));
    visitor.click("Leave");
    visitor.click("Close");
    visitor.wait(1.5);
    dir.succeeds("check throng/scenes/own-1.ron");
    visitor.pick(TextKey::Scene, "own-1");
    let world = visitor.world();
    assert!(middle(&world.agents.position).distance(Vec2::splat(8.5)) < 0.5);
    assert_eq!((world.scene.obstacles.len(), world.scene.patches.len()), (1, 1));
    assert!(world.terrain.distance.at(Vec2::new(22.0, 12.0)) < 0.0);
}

#[test]
fn edits_are_followed_live_and_a_bad_one_keeps_what_runs_and_says_why() {
    let dir = Workdir::new();
    let mut visitor = small_kiosk(&dir, "");
    let mut edit = |file: &str, body: &str| {
        dir.write(file, body);
        visitor.wait(2.0);
        (
            visitor.world().agents.count(),
            visitor.reads("Sammeln"),
            visitor.kiosk.frontend.operator.fault.clone(),
        )
    };
    assert_eq!(edit("small.ron", &SMALL.replace("36", "100")), (100, false, None));
    let (people, _, fault) = edit("small.ron", "Scene(\nsize: (48, 27), crowds: [(agnets: 3)])");
    assert!(people == 100 && fault.unwrap().contains("small.ron:2"));
    assert_eq!(edit("small.ron", SMALL), (36, false, None));
    assert_eq!(
        edit("settings.ron", r#"Settings(scene: "small.ron", language: "de")"#),
        (36, true, None)
    );
    dir.write("font.ttf", "no font");
    let (_, is_german, fault) =
        edit("settings.ron", r#"Settings(scene: "small.ron", font: "font.ttf")"#);
    assert!(is_german && fault.unwrap().contains("font.ttf"));
}
