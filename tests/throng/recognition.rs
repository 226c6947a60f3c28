//! `throng gestures`, on generated hands and on real ones.

use throng_methods::gesture::BuiltInClass;
use throng_methods::touch::PanelSize;
use throng_testing::sample;

use crate::support::generated_hands::{in_turn, make};
use crate::support::{Script, Workdir, json_lines, log_of, real_data, stdout};

#[test]
fn real_hands_read_sensibly() {
    let Some(folder) = real_data("gestures") else { return };
    let manifest = std::fs::read_to_string(folder.join("MANIFEST.tsv")).unwrap();
    let mut misses = Vec::new();
    for row in manifest.lines().skip(1).map(|row| row.split('\t').collect::<Vec<_>>()) {
        let found = json_lines(&stdout(
            Workdir::new()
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
fn a_spread_in_which_one_finger_moves_more_than_the_other_is_a_plain_one() {
    let dir = Workdir::new();
    // Each finger's start and end, in millimetres from the middle of the panel.
    for fingers in [
        [[(-5.0, 0.0), (-8.0, 1.0)], [(15.0, 0.0), (43.0, 26.0)]],
        [[(-5.0, 0.0), (-19.0, 16.0)], [(17.0, 0.0), (53.0, 20.0)]],
        [[(-5.0, 0.0), (-14.0, 9.0)], [(13.0, 0.0), (29.0, 11.0)]],
    ] {
        let paths = fingers.map(|path| path.map(|(x, y)| (605.0 + x, 340.0 + y)));
        let script =
            paths.iter().fold(Script::default(), |script, path| script.stroke((0.0, 0.3), path));
        dir.write("spread.csv", log_of(&script.on(PanelSize::DEFAULT.millimetres())));
        let read = &json_lines(&dir.succeeds("gestures recognize spread.csv --json"))[0]["label"];
        assert!(read == "split" || read == "expand", "{fingers:?}: {read}");
    }
}

#[test]
fn the_starter_set_is_what_its_command_makes_and_is_called_generated() {
    let dir = Workdir::new();
    let built_in = &json_lines(&dir.succeeds("gestures evaluate --json"))[0];
    println!("{built_in}");
    assert!(
        built_in["origin"] == "generated"
            && built_in["examples"].as_u64().unwrap() >= 150
            && built_in["accuracy"].as_f64().unwrap() > 0.95
    );

    assert!(
        dir.succeeds("gestures generate --each 2 --out starter-gestures.ron")
            .contains("20 generated")
    );
    assert!(dir.succeeds("gestures evaluate --data .").contains("20 generated"));
    if sample(true, false) {
        return;
    }
    // Positions are rounded, so they agree on any machine but for the last digit.
    dir.succeeds("gestures generate --out all.ron");
    let numbers = |file: &str| -> Vec<f32> {
        file.split([',', '(', ')', '[', ']']).flat_map(str::parse).collect()
    };
    let [made, built_in] =
        [&dir.read("all.ron"), include_str!("../../datasets/starter-gestures.ron")].map(numbers);
    assert!(made.len() > 10_000 && made.len() == built_in.len());
    assert!(made.iter().zip(built_in).all(|(made, built_in)| (made - built_in).abs() < 0.005));

    dir.write(
        "starter-gestures.ron",
        dir.read("starter-gestures.ron").replacen("motion:[[", "motion:[[(0,0),", 1),
    );
    assert!(
        dir.fails(1, "gestures evaluate --data .")
            .contains("starter-gestures.ron:3: a motion needs from 2 to 256 tracks")
    );
}

#[test]
fn a_generated_hand_of_each_class_is_recognised_from_its_touch_log() {
    // With two fingers, joining is also contracting, and splitting is also expanding.
    let hand =
        |label| (0..).map(|seed| make(label, seed, None)).find(|hand| hand.fingers != 2).unwrap();
    let labels = BuiltInClass::ALL.map(BuiltInClass::label);
    let dir = Workdir::new();
    dir.write("touches.csv", log_of(&in_turn(labels.into_iter().map(|label| hand(label).touches))));
    let found = json_lines(&dir.succeeds("gestures recognize touches.csv --json"));
    assert_eq!(
        found.iter().map(|line| line["label"].as_str().unwrap()).collect::<Vec<_>>(),
        labels
    );
    assert!(found.iter().all(|line| (0.0..=1.0).contains(&line["confidence"].as_f64().unwrap())));
}
