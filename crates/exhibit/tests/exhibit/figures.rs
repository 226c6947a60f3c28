//! The formations that a crowd can take, judged by where its people end up.

use std::f32::consts::TAU;

use glam::Vec2;
use throng_methods::formation::Figure;
use throng_methods::geometry::{Area, Polygon, Rect};
use throng_testing::{Script, Trial, middle, scene, sketch, world};

#[test]
fn each_figure_has_its_outline_and_room_for_everyone() {
    for (formation, expected) in [
        ("Disc", &[".###.", "#####", "#####", "#####", ".###."][..]),
        ("L", &["##...", "##...", "##...", "#####", "#####"]),
        ("Arrow", &["..#..", "#####", "..#.."]),
        ("Mouth", &["#####", "###..", "#####"]),
        ("Word(\"H\")", &["#.#", "###", "#.#"]),
        (
            "Outline([(0, 0), (3, 0), (3, 1), (2, 1), (2, 3), (1, 3), (1, 1), (0, 1)])",
            &["###", ".#.", ".#."],
        ),
    ] {
        let world = world(&format!(
            "Scene(size: (90, 90), crowds: [(agents: 2000, formation: {formation})])"
        ));
        let picture = sketch(&world.agents.position, expected[0].len(), expected.len());
        let differences =
            picture.concat().chars().zip(expected.concat().chars()).filter(|(a, b)| a != b).count();
        assert!(
            differences <= if formation == "Disc" { 4 } else { 0 }
                || formation == "Arrow" && differences <= 2,
            "{formation}: {picture:?}"
        );
    }
    for figure in
        [Figure::disc(), Figure::star(), Figure::arrow(), Figure::mouth(), Figure::letter_l()]
    {
        for count in [1, 2, 7, 36, 300, 701] {
            let slots = figure.lay_out(count, 1.0, 0.6, Vec2::X, Vec2::MAX).slots;
            assert_eq!(slots.len(), count);
            assert!(
                (0..count).all(|a| (0..a).all(|b| slots[a].distance(slots[b]) > 0.6)),
                "{count}"
            );
        }
    }
}

#[test]
fn a_lopsided_figure_closes_up_until_all_of_it_is_on_the_ground() {
    for (figure, agents) in [("Word(\"HELLO\")", 250), ("Word(\"WILL.\")", 200), ("L", 400)] {
        let body = format!("(size: (48, 27), crowds: [(formation: {figure}, agents: {agents})])");
        let warnings =
            throng_formats::scene::read(&throng_testing::text(&body), 0).unwrap().warnings;
        assert!(warnings.is_empty(), "{figure}: {warnings:?}");
    }
}

#[test]
fn a_crowd_fills_a_loop_that_a_finger_draws() {
    let bean = |step: u32| {
        Vec2::new(42.0, 18.0)
            + Vec2::from_angle(TAU * step as f32 / 40.0)
                * (8.0 + 3.0 * (2.0 * TAU * step as f32 / 40.0).cos())
    };
    let inside = Area::Polygon(Polygon::new((0..40).map(bean).collect()).unwrap());
    for last in [38, 40, 43] {
        let line: Vec<(f32, f32)> = (0..=last).map(|step| bean(step).into()).collect();
        let mut trial = Trial::new(
            &scene("(agents: 150, centre: (12, 18))", ""),
            Script::default().stroke((0.0, 2.0), &line),
        );
        assert!(trial.wait(16.0).restlessness() < 0.03);
        assert!(trial.people().iter().all(|&person| inside.signed_distance(person) < 0.3));
        assert!(
            (0..40)
                .all(|step| trial.people().iter().any(|person| person.distance(bean(step)) < 2.0))
        );
    }
}

#[test]
fn a_loop_too_small_for_the_crowd_is_enlarged_and_a_line_there_and_back_is_no_loop() {
    let spread = |line: &[(f32, f32)]| {
        let mut trial = Trial::new(
            &scene("(agents: 196, centre: (12, 18))", ""),
            Script::default().stroke((0.0, 1.0), line),
        );
        assert!(trial.wait(25.0).restlessness() < 0.03);
        Rect::bounding(trial.people().iter().copied()).size()
    };
    let flat = spread(&[(36.0, 17.0), (44.0, 17.0), (44.0, 19.0), (36.0, 19.0), (36.0, 17.0)]);
    assert!((flat.x / flat.y - 4.0).abs() < 1.0 && flat.x > 14.0, "{flat}");
    assert!(spread(&[(30.0, 18.0), (45.0, 18.2), (30.0, 18.4)]).distance(Vec2::splat(13.0)) < 0.1);
}

#[test]
fn a_checkpoint_changes_the_formation_of_a_crowd_that_crosses_it() {
    let checkpoint = "checkpoints: [(area: Circle(centre: (30, 18), radius: 2), formation: L)]";
    let drag = Script::default().stroke((0.0, 1.0), &[(12.0, 18.0), (48.0, 18.0)]);
    for (goal, script) in [("", drag), (", goal: (48, 18)", Script::default())] {
        let mut trial = Trial::new(
            &scene(&format!("(agents: 200, centre: (12, 18){goal})"), checkpoint),
            script,
        );
        assert_eq!(sketch(trial.wait(0.8).people(), 2, 2), ["##", "##"]);
        trial.journey(40.0);
        assert_eq!(sketch(trial.people(), 2, 2), ["#.", "##"]);
        assert!(trial.centre(0).distance(Vec2::new(48.0, 18.0)) < 0.5);
    }
}

#[test]
fn the_mouth_opens_and_shuts_as_it_goes() {
    let script = Script::default().stroke((0.0, 12.0), &[(10.0, 18.0), (52.0, 18.0)]);
    let mut trial =
        Trial::new(&scene("(agents: 150, centre: (12, 18), formation: Mouth)", ""), script);
    let gapes: Vec<f32> = (0..50)
        .map(|_| {
            let centre = middle(trial.wait(0.25).people());
            trial
                .people()
                .iter()
                .filter(|person| person.x > centre.x + 5.0)
                .map(|person| (person.y - centre.y).abs())
                .fold(f32::MAX, f32::min)
        })
        .collect();
    let narrowest = (0..50).min_by(|&a, &b| gapes[a].total_cmp(&gapes[b])).unwrap();
    assert!(
        gapes[0] > 2.5 && gapes[narrowest] < 1.4 && gapes.iter().skip(10).any(|&gape| gape > 2.5),
        "{gapes:?}"
    );
}
