//! `throng gestures`, on generated hands and on real ones.

use std::collections::BTreeMap;

use glam::Vec2;
use serde_json::Value;
use throng_methods::gesture::Class;
use throng_methods::touch::{PanelSize, Touch};

use crate::hands::{in_turn, make};
use crate::support::{Desk, Script, json_lines, log_of, real_data, stdout};

fn recognise(touches: &[Touch]) -> Vec<Value> {
    let desk = Desk::new();
    desk.write("touches.csv", log_of(touches));
    json_lines(&desk.succeeds("gestures recognize touches.csv --json"))
}

fn labels(script: Script) -> Vec<String> {
    recognise(&script.on(PanelSize::DEFAULT.millimetres()))
        .iter()
        .map(|line| line["label"].as_str().unwrap().into())
        .collect()
}

/// The share of 200 generated gestures that are read as meant. Each must be exactly one gesture.
fn accuracy(label: &str, expected: &str) -> f32 {
    let made: Vec<_> = (0..200).map(|seed| make(label, seed, None)).collect();
    let found = recognise(&in_turn(made.iter().map(|made| made.touches.clone())));
    assert_eq!(found.len(), 200, "{label}");
    let mut misses = BTreeMap::<String, u32>::new();
    for (made, line) in made.iter().zip(&found) {
        let read = line["label"].as_str().unwrap();
        assert!((0.0..=1.0).contains(&line["confidence"].as_f64().unwrap()));
        // Two fingers that close both contract and join.
        let is_twin = |a: &str, b: &str| {
            made.fingers == 2 && ([a, b] == [read, expected] || [b, a] == [read, expected])
        };
        if read != expected && !is_twin("contract", "join") && !is_twin("expand", "split") {
            *misses.entry(format!("{read} with {} fingers", made.fingers)).or_default() += 1;
        }
    }
    let accuracy = 1.0 - misses.values().sum::<u32>() as f32 / 200.0;
    println!("{label}: {:.1}% {misses:?}", 100.0 * accuracy);
    accuracy
}

#[test]
fn generated_hands_that_share_nothing_with_the_examples_are_recognised() {
    let scores =
        Class::ALL.map(|class| Class::label(Some(class))).map(|label| accuracy(label, label));
    let (basic, all) = (scores[..6].iter().sum::<f32>() / 6.0, scores.iter().sum::<f32>() / 10.0);
    println!("six basic classes {:.1}%, all ten {:.1}%", 100.0 * basic, 100.0 * all);
    assert!(basic >= 0.96 && all >= 0.92 && scores.iter().all(|&score| score >= 0.8));
}

#[test]
fn holds_and_scribbles_are_unknown() {
    assert!(accuracy("hold", "unknown") >= 0.98 && accuracy("scribble", "unknown") >= 0.95);
}

#[test]
fn real_hands_read_sensibly() {
    let Some(folder) = real_data("gestures") else { return };
    let manifest = std::fs::read_to_string(folder.join("MANIFEST.tsv")).unwrap();
    let mut misses = Vec::new();
    for row in manifest.lines().skip(1).map(|row| row.split('\t').collect::<Vec<_>>()) {
        let found = json_lines(&stdout(
            Desk::new()
                .command("gestures recognize --json --any-device")
                .arg(folder.join(row[0]))
                .output()
                .unwrap(),
        ));
        let read: Vec<&str> = found.iter().map(|line| line["label"].as_str().unwrap()).collect();
        println!("{}: {read:?}", row[0]);
        let sensible: &[&str] = match row[2] {
            "contract" => &["contract", "join"],
            "expand" => &["expand", "split"],
            "none" => &["unknown"],
            "mixed" => continue,
            class => &[class.split(' ').next().unwrap()],
        };
        misses.extend((read.len() != 1 || !sensible.contains(&read[0])).then_some(row[0]));
    }
    assert_eq!(misses, [""; 0]);
}

#[test]
fn people_who_gesture_at_once_are_kept_apart_and_a_late_finger_joins_the_near_one() {
    let swipe = |script: Script, x: f32, times| script.stroke(times, &[(x, 200.0), (x, 500.0)]);
    let pinch = Script::default()
        .stroke((0.0, 1.0), &[(900.0, 200.0), (900.0, 320.0)])
        .stroke((0.0, 1.0), &[(900.0, 500.0), (900.0, 380.0)]);
    assert_eq!(labels(swipe(pinch, 200.0, (0.2, 1.2))), ["join", "translate"]);
    let with_late_finger = |x: f32| {
        labels(
            swipe(Script::default(), 200.0, (0.0, 3.0))
                .stroke((2.5, 3.0), &[(x, 450.0), (x, 500.0)]),
        )
        .len()
    };
    assert_eq!((with_late_finger(640.0), with_late_finger(660.0)), (1, 2));
}

#[test]
fn a_wide_grasp_is_one_gesture_in_whatever_order_its_fingers_land() {
    for order in [[200.0, 500.0, 800.0], [200.0, 800.0, 500.0]] {
        let finger = |script: Script, (x, lands): (f32, f64)| {
            script.stroke((lands, 1.0), &[(x, 200.0), (x, 500.0)])
        };
        assert_eq!(
            labels(order.into_iter().zip([0.0, 0.01, 0.02]).fold(Script::default(), finger)),
            ["translate"]
        );
    }
}

#[test]
fn a_gesture_closes_120_ms_after_its_last_lift() {
    let broken = |gap: f64| {
        labels(
            Script::default()
                .stroke((0.0, 0.5), &[(200.0, 300.0), (400.0, 300.0)])
                .stroke((0.5 + gap, 1.2), &[(445.0, 300.0), (650.0, 300.0)]),
        )
    };
    assert_eq!((broken(0.11), broken(0.13).len()), (vec!["translate".into()], 2));
}

#[test]
fn pinching_against_a_still_thumb_or_turning_about_it_is_no_travel() {
    let thumb = || Script::default().stroke((0.0, 1.0), &[(500.0, 300.0)]);
    let arc: Vec<(f32, f32)> = (0..=12)
        .map(|step| (Vec2::new(500.0, 300.0) + Vec2::from_angle(0.12 * step as f32) * 90.0).into())
        .collect();
    assert_eq!(labels(thumb().stroke((0.0, 1.0), &[(620.0, 340.0), (530.0, 310.0)])), ["join"]);
    assert_eq!(labels(thumb().stroke((0.0, 1.0), &arc)), ["twist"]);
}

#[test]
fn the_starter_set_is_what_its_command_makes_and_is_called_generated() {
    let desk = Desk::new();
    let built_in = &json_lines(&desk.succeeds("gestures evaluate --json"))[0];
    println!("{built_in}");
    assert!(
        built_in["origin"] == "generated"
            && built_in["examples"].as_u64().unwrap() >= 150
            && built_in["accuracy"].as_f64().unwrap() > 0.95
    );

    assert!(
        desk.succeeds("gestures generate --each 2 --out starter-gestures.ron")
            .contains("20 generated")
    );
    assert!(desk.succeeds("gestures evaluate --data .").contains("20 generated"));
    // Hands are rounded to a tenth of a millimetre, so they agree on any machine. The lesser
    // components of a motion need not.
    desk.succeeds("gestures generate --out all.ron");
    let numbers = |file: &str| -> Vec<f32> {
        let firm = file.lines().filter_map(|line| Some(line.split_once("basis")?.0));
        firm.flat_map(|line| line.split([',', '(', ')', '[', ']'])).flat_map(str::parse).collect()
    };
    let [made, built_in] =
        [&desk.read("all.ron"), include_str!("../../datasets/starter-gestures.ron")].map(numbers);
    assert!(made.len() > 10_000 && made.len() == built_in.len());
    assert!(made.iter().zip(built_in).all(|(made, built_in)| (made - built_in).abs() < 0.005));

    desk.write(
        "starter-gestures.ron",
        desk.read("starter-gestures.ron").replacen("basis:[", "basis:[1,", 1),
    );
    assert!(
        desk.fails(1, "gestures evaluate --data .")
            .contains("starter-gestures.ron:3: expected 192 finite numbers")
    );
}
