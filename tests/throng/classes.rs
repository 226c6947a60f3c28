//! Classes that a venue adds, through the commands, and the motions that crowds take from them.

use std::f32::consts::TAU;

use glam::Vec2;
use serde_json::Value;
use throng_methods::geometry::{centroid, hash_bits};
use throng_methods::gesture::BuiltInClass;
use throng_methods::touch::{PanelSize, Touch};

use crate::support::generated_hands::make;
use crate::support::{SIZE, Script, Workdir, json_lines, log_of, parse_tracks, sample, scene};

type Path<'a> = &'a [(f32, f32)];
const LETTER_Z: Path = &[(520.0, 260.0), (690.0, 260.0), (520.0, 420.0), (690.0, 420.0)];
const CROSS: [Path; 2] = [&[(530.0, 260.0), (680.0, 420.0)], &[(680.0, 260.0), (530.0, 420.0)]];

/// The strokes one after another, in millimetres, with a pause between them.
fn drawn(strokes: &[Path], pause: f64) -> Vec<Touch> {
    let stroke = |script: Script, (index, path): (usize, &Path)| {
        let start = index as f64 * (0.9 + pause);
        script.stroke((start, start + 0.9), path)
    };
    strokes.iter().enumerate().fold(Script::default(), stroke).on(PanelSize::DEFAULT.millimetres())
}

/// The tracks of 64 people who start in a grid, and go straight to their `ends`.
fn tracks_to(ends: &[Vec2]) -> String {
    let mut rows = String::from("time,agent,x,y\n");
    for step in 0..=20_u8 {
        for (agent, end) in ends.iter().enumerate() {
            let at = grid(agent).lerp(*end, f32::from(step) / 20.0) + 50.0;
            rows += &format!("{},{agent},{},{}\n", 0.2 * f32::from(step), at.x, at.y);
        }
    }
    rows
}

fn grid(agent: usize) -> Vec2 {
    Vec2::new((agent % 8) as f32, (agent / 8) as f32) - 3.5
}

/// The mean distance from each point to the nearest of the other set, both ways, once both are
/// centred and scaled to a root-mean-square radius of 1.
fn shape_distance(a: &[Vec2], b: &[Vec2]) -> f32 {
    let [a, b] = [a, b].map(|points| {
        let centre = centroid(points.iter().copied());
        let radius = (points.iter().map(|at| at.distance_squared(centre)).sum::<f32>()
            / points.len() as f32)
            .sqrt();
        points.iter().map(|at| (at - centre) / radius).collect::<Vec<_>>()
    });
    let one_way = |from: &[Vec2], to: &[Vec2]| {
        from.iter()
            .map(|at| to.iter().map(|other| other.distance(*at)).fold(f32::MAX, f32::min))
            .sum::<f32>()
            / from.len() as f32
    };
    (one_way(&a, &b) + one_way(&b, &a)) / 2.0
}

fn teach(dir: &Workdir, name: &str, meaning: &str, strokes: &[Path]) {
    dir.write("lesson.csv", log_of(&drawn(strokes, 0.3)));
    dir.succeeds(&format!("gestures classes add {name} {meaning}"));
    dir.succeeds(&format!("gestures import lesson.csv --label {name} --gap 1"));
}

/// Everyone's position in each second, and the number of crowds at the end.
fn perform(dir: &Workdir, scene: &str, touches: &[Touch]) -> (Vec<Vec<Vec2>>, usize) {
    dir.write("scene.ron", scene);
    dir.write("touches.csv", log_of(touches));
    dir.succeeds("simulate --scene scene.ron --mode gesture --touches touches.csv --seconds 14 --every 60 --tracks out.csv");
    let tracks = dir.read("out.csv");
    let crowds =
        tracks.lines().filter(|row| row.starts_with("14.0")).map(|row| row.split(',').nth(2));
    (parse_tracks(&tracks), crowds.collect::<std::collections::BTreeSet<_>>().len())
}

fn labels(dir: &Workdir, touches: &[Touch], options: &str) -> Vec<String> {
    dir.write("try.csv", log_of(touches));
    let lines = json_lines(&dir.succeeds(&format!("gestures recognize try.csv --json {options}")));
    lines.iter().map(|line| line["label"].as_str().unwrap().into()).collect()
}

#[test]
fn a_crowd_of_200_takes_the_shape_that_tracks_of_64_have_taught() {
    let on_ring = |share: f32| Vec2::from_angle(TAU * share) * 9.0;
    let mut by_angle: Vec<usize> = (0..64).collect();
    by_angle.sort_by(|&a, &b| grid(a).to_angle().total_cmp(&grid(b).to_angle()));
    let rank = |agent: usize| by_angle.iter().position(|&other| other == agent).unwrap();
    let third = |agent: usize| Vec2::from_angle(TAU * ((3 * rank(agent) / 64) as f32 - 1.0) / 3.0);
    let mut shuffled: Vec<usize> = (0..64).collect();
    shuffled.sort_by_key(|&agent| hash_bits(agent as u32));
    let cases: [(&str, Vec<Vec2>, usize); 3] = [
        ("ring", (0..64).map(|agent| on_ring(rank(agent) as f32 / 64.0 - 0.5)).collect(), 1),
        ("three groups", (0..64).map(|agent| grid(agent) + 6.0 * third(agent)).collect(), 3),
        (
            "ring, by crossing tracks",
            shuffled.iter().map(|&place| on_ring(place as f32 / 64.0)).collect(),
            1,
        ),
    ];
    for (name, ends, parts) in cases.into_iter().take(sample(2, 3)) {
        let dir = Workdir::new();
        dir.write("motion.csv", tracks_to(&ends));
        teach(&dir, "zed", "--motion motion.csv", &[LETTER_Z]);
        let post = "obstacles: [(area: Circle(centre: (42, 24), radius: 0.8))]";
        for (crowd, scenery) in
            [("", ""), (", formation: L", ""), (", formation: Disc, loose: true", post)]
                .into_iter()
                .take(sample(1, 3))
        {
            let scene = scene(&format!("(agents: 200, centre: (32, 18){crowd})"), scenery);
            let (samples, crowds) = perform(&dir, &scene, &drawn(&[LETTER_Z], 0.0));
            let [before, after] = [0, 14].map(|second| shape_distance(&samples[second], &ends));
            println!(
                "{name}{crowd}: {:.0}% of the way, from {before:.3} to {after:.3}",
                100.0 * (1.0 - after / before)
            );
            assert!(after < 0.2 * before && crowds == parts, "{crowds} crowds");
        }
    }
}

#[test]
fn if_the_examples_stand_still_so_does_the_crowd() {
    let dir = Workdir::new();
    dir.succeeds("gestures generate --each 8 --out all.ron");
    let still: String = (0..16)
        .map(|agent| {
            format!("[{0:?},{0:?}],", <(f32, f32)>::from(grid(4 * agent + agent % 3) / 3.0))
        })
        .collect();
    let freeze = |line: &str| match line.split_once("motion:") {
        Some((before, _)) => format!("{before}motion:[{still}]),\n"),
        None => format!("{line}\n"),
    };
    dir.write(
        "throng/starter-gestures.ron",
        dir.read("all.ron").lines().map(freeze).collect::<String>(),
    );
    dir.write("motion.csv", tracks_to(&(0..64).map(grid).collect::<Vec<_>>()));
    teach(&dir, "zed", "--motion motion.csv", &[LETTER_Z]);
    let hands = BuiltInClass::ALL
        .map(|class| make(class.label(), 1, Some(PanelSize::DEFAULT.millimetres() / 2.0)).touches);
    for touches in [drawn(&[LETTER_Z], 0.0)].into_iter().chain(hands).take(sample(3, 11)) {
        assert_ne!(labels(&dir, &touches, ""), ["unknown"]);
        let (samples, crowds) =
            perform(&dir, &scene("(agents: 40, centre: (32, 18), formation: L)", ""), &touches);
        let is_taken = |place: &Vec2| samples[14].iter().any(|at| at.distance(*place) < 0.1);
        assert!(crowds == 1 && samples[0].iter().all(is_taken), "{:?}", labels(&dir, &touches, ""));
    }
}

#[test]
fn the_starter_gestures_of_the_first_release_still_move_a_crowd() {
    let dir = Workdir::new();
    dir.write(
        "throng/starter-gestures.ron",
        include_str!("../released/7deeb2c/data/starter-gestures.ron"),
    );
    let scene = scene("(agents: 40, centre: (32, 18))", "");
    let hand = |label: &str| make(label, 1, Some(PanelSize::DEFAULT.millimetres() / 2.0));
    let (samples, _) = perform(&dir, &scene, &hand("translate").touches);
    let moved = centroid(samples[14].iter().copied()) - Vec2::new(32.0, 18.0);
    assert!(moved.distance(hand("translate").travel * SIZE.x / 1210.0) < 0.7, "{moved}");
    assert_eq!(perform(&dir, &scene, &hand("split").touches).1, 2);
    let (samples, _) = perform(&dir, &scene, &hand("twist").touches);
    let turned =
        (samples[0][0] - Vec2::new(32.0, 18.0)).angle_to(samples[14][0] - Vec2::new(32.0, 18.0));
    assert!((turned - hand("twist").angle).abs() < 0.4, "{turned}");
}

#[test]
fn a_gesture_waits_for_another_stroke_only_if_a_known_one_begins_that_way() {
    let dir = Workdir::new();
    let (cross, sideways): (_, Path) = (drawn(&CROSS, 0.5), &[(500.0, 340.0), (700.0, 340.0)]);
    assert_eq!(labels(&dir, &cross, ""), ["translate"; 2]);
    teach(&dir, "cross", "--like expand", &CROSS);
    teach(&dir, "zed", "--like twist", &[LETTER_Z]);
    assert_eq!(labels(&dir, &cross, ""), ["cross"]);
    assert_eq!(labels(&dir, &drawn(&[sideways; 2], 0.2), ""), ["translate"; 2]);
    assert_eq!(labels(&dir, &drawn(&CROSS[..1], 0.0), ""), ["translate"]);

    // A finger that stutters, and another that rests beside it.
    let stutter = drawn(
        &[
            &[(520.0, 260.0), (690.0, 260.0), (590.0, 355.0)],
            &[(585.0, 360.0), (520.0, 420.0), (690.0, 420.0)],
        ],
        0.4,
    );
    assert_eq!(labels(&dir, &stutter, ""), ["zed"]);
    let resting =
        Script::default().stroke((0.0, 1.3), &[(760.0, 450.0)]).stroke((0.2, 1.2), LETTER_Z);
    assert_eq!(labels(&dir, &resting.on(PanelSize::DEFAULT.millimetres()), ""), ["zed"]);

    let (samples, _) = perform(&dir, &scene("(agents: 49, centre: (32, 18))", ""), &cross);
    let width = |second: usize| {
        throng_methods::geometry::Rect::bounding(samples[second].iter().copied()).size().x
    };
    assert!(
        width(14) > 1.5 * width(0)
            && centroid(samples[14].iter().copied()).distance(Vec2::new(32.0, 18.0)) < 0.5
    );
}

#[test]
fn one_trusted_example_teaches_a_gesture_of_several_fingers() {
    let dir = Workdir::new();
    let out_and_back = |reach: f32, axis: Vec2| {
        let finger = |script: Script, side: f32| {
            let path =
                [25.0, reach, 28.0].map(|out| (Vec2::new(600.0, 340.0) + axis * side * out).into());
            script.stroke((0.0, 1.2), &path)
        };
        [-1.0, 1.0].into_iter().fold(Script::default(), finger).on(PanelSize::DEFAULT.millimetres())
    };
    dir.write("lesson.csv", log_of(&out_and_back(120.0, Vec2::X)));
    dir.succeeds("gestures classes add breathe --like wave");
    dir.succeeds("gestures import lesson.csv --label breathe");
    assert_eq!(labels(&dir, &out_and_back(170.0, Vec2::from_angle(1.0)), ""), ["breathe"]);
    for label in ["split-translate", "twist", "translate"] {
        assert_eq!(labels(&dir, &make(label, 1, None).touches, ""), [label]);
    }
}

#[test]
fn a_scribble_is_not_taken_for_a_dense_symbol_nor_trusted_under_a_built_in_label() {
    let dir = Workdir::new();
    let traced = |at: &dyn Fn(f32) -> Vec2| {
        let path: Vec<_> =
            (0..=120_u8).map(|step| (at(f32::from(step) / 120.0) * 60.0 + 340.0).into()).collect();
        Script::default().stroke((0.0, 2.0), &path).on(PanelSize::DEFAULT.millimetres())
    };
    let scribble = traced(&|time| Vec2::new((33.0 * time).sin(), (41.0 * time + 1.0).sin()));
    dir.write(
        "spiral.csv",
        log_of(&traced(&|time| Vec2::from_angle(2.2 * TAU * time) * (0.2 + time))),
    );
    dir.write("scribble.csv", log_of(&scribble));
    let flag = |file: &str| {
        json_lines(&dir.succeeds(&format!("gestures import {file} --label twist --json")))[0]["flag"].clone()
    };
    assert!(flag("spiral.csv").is_null() && flag("scribble.csv") == "scribble");
    assert_eq!(labels(&dir, &scribble, ""), ["unknown"]);
}

#[test]
fn on_a_table_a_symbol_is_seen_from_its_makers_edge_and_on_a_wall_as_it_is() {
    let dir = Workdir::new();
    dir.write("table.ron", "Settings(display: (mount: Table))");
    teach(&dir, "vee", "--like twist", &[&[(520.0, 260.0), (600.0, 420.0), (680.0, 260.0)]]);
    teach(&dir, "roof", "--like split", &[&[(520.0, 420.0), (600.0, 260.0), (680.0, 420.0)]]);
    let near_the_top = drawn(&[&[(680.0, 220.0), (600.0, 60.0), (520.0, 220.0)]], 0.0);
    let near_the_left = drawn(&[&[(230.0, 260.0), (70.0, 340.0), (230.0, 420.0)]], 0.0);
    assert_eq!(labels(&dir, &near_the_top, ""), ["roof"]);
    for touches in [near_the_top, near_the_left] {
        assert_eq!(labels(&dir, &touches, "--config table.ron"), ["vee"]);
    }
}

#[test]
fn a_class_is_listed_evaluated_reported_merged_and_removed_and_its_gestures_stay() {
    let dir = Workdir::new();
    let listed = |data: &str| -> Vec<Value> {
        json_lines(&dir.succeeds(&format!("gestures classes list --json --data {data}")))
    };
    assert_eq!(listed("throng").len(), 14);
    assert!(!dir.path("throng").exists());
    let further_right: Vec<_> = LETTER_Z.iter().map(|&(x, y)| (x + 30.0, y)).collect();
    let (zed, name) = (drawn(&[&further_right], 0.0), "=<b>zed");
    dir.write("zed.csv", log_of(&zed));
    dir.succeeds(&format!("gestures import zed.csv --label {name}"));
    assert_ne!(labels(&dir, &zed, ""), [name]);
    teach(&dir, name, "--like ring", &[LETTER_Z]);
    assert_eq!(labels(&dir, &zed, ""), [name]);
    assert!(
        listed("throng")[14]["gestures"] == 2 && dir.succeeds("gestures list --waiting").is_empty()
    );

    let imports = &json_lines(&dir.succeeds("gestures evaluate --json"))[1];
    assert!(imports["labels"][10] == name && imports["confusion"][10][10] == 2, "{imports}");
    let report = dir.succeeds("gestures report");
    assert!(report.contains("<figcaption>=&lt;b&gt;zed") && !report.contains(name));
    assert!(dir.succeeds("gestures export").contains(",'=<b>zed,"));

    dir.succeeds("gestures classes remove wave");
    assert!(dir.succeeds("gestures merge throng --data other").contains("1 classes added"));
    assert_eq!(listed("other").len(), 15, "another kiosk's removals do not spread");
    assert_eq!(labels(&dir, &zed, "--data other"), [name]);

    dir.succeeds("gestures backup");
    dir.succeeds(&format!("gestures classes remove {name}"));
    assert!(labels(&dir, &zed, "") != [name] && dir.succeeds("gestures list").lines().count() == 2);
    dir.write("throng/gestures.sqlite", "damaged");
    dir.succeeds("gestures repair");
    assert_eq!(labels(&dir, &zed, ""), [name], "the backup has the class");
    assert!(listed("throng").iter().all(|line| line["name"] != "wave"));
}

#[test]
fn a_class_that_cannot_be_made_is_refused_with_the_reason() {
    let dir = Workdir::new();
    teach(&dir, "zed", "--like twist", &[LETTER_Z]);
    for (call, cause) in [
        ("classes add twist --like split", "built-in"),
        ("classes add unknown --like split", "reserved"),
        ("classes add a,b --like split", "comma"),
        ("classes add zed --like split", "already"),
        ("classes add new --like twsit", "did you mean `twist`?"),
        ("classes add new --invention 0", "no invention"),
        ("classes add new --motion none.csv", "none.csv: cannot read"),
        ("classes remove twist", "built in"),
        ("classes remove zad", "`zad` is no class"),
        ("recognize lesson.csv --among zed,zod", "`zod` is no class"),
    ] {
        let message = dir.fails(1, &format!("gestures {call}"));
        assert!(message.contains(cause), "{call}: {message}");
    }
    dir.fails(2, "gestures classes add new");
    for (rows, cause) in [
        ("t,x,y\n", "m.csv:1: expected a header"),
        ("time,agent,x,y\n0,a,1,1\n1,a,east,1\n", "m.csv:3: `x` must be a number"),
        ("time,agent,x,y\n0,a,1,1\n0,a,2,1\n", "m.csv:3: agent `a` is in two places"),
        ("time,agent,x,y\n0,a,1,1\n0,b,2,1\n", "two times"),
        ("time,agent,x,y\n0,a,1,1\n1,a,2,1\n", "two people"),
        ("time,agent,x,y\n0,a,1,1\n0,b,1,1\n1,a,2,1\n", "different places"),
    ] {
        dir.write("m.csv", rows);
        let message = dir.fails(1, "gestures classes add new --motion m.csv");
        assert!(message.contains(cause), "{message}");
    }
    assert_eq!(labels(&dir, &make("hold", 0, None).touches, "--among zed,twist").len(), 1);
    assert_ne!(labels(&dir, &make("scribble", 0, None).touches, "--among zed,twist"), ["unknown"]);
}
