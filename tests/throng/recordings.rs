//! Real panels' recordings, against contacts that were worked out independently.

use std::path::Path;

use serde_json::Value;
use throng_methods::touch::Touch;

use crate::support::{Workdir, contacts, parse_log, real_data, stdout};

fn expectations(folder: &Path) -> Vec<Value> {
    let lines = std::fs::read_to_string(folder.join("expected.jsonl")).unwrap();
    lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn is_usable(expected: &Value) -> bool {
    expected["kind"] == "touchscreen" || expected["kind"] == "absolute-pointer"
}

/// The names of the recordings of touchscreens.
pub fn usable_recordings(folder: &Path) -> Vec<String> {
    let usable = expectations(folder).into_iter().filter(is_usable);
    usable.map(|expected| expected["file"].as_str().unwrap().to_owned()).collect()
}

fn decoded(file: &Path, flags: &str) -> Vec<Touch> {
    parse_log(&stdout(
        Workdir::new().command(&format!("touches decode {flags}")).arg(file).output().unwrap(),
    ))
}

fn most_at_once(touches: &[Touch]) -> i64 {
    let change = |touch: &Touch| {
        i64::from(touch.phase == throng_methods::touch::Phase::Down)
            - i64::from(touch.phase.is_end())
    };
    touches
        .iter()
        .scan(0, |down, touch| Some(*down + change(touch)).inspect(|now| *down = *now))
        .max()
        .unwrap_or(0)
}

#[test]
fn every_usable_touchscreen_decodes_to_its_expected_contacts() {
    let Some(folder) = real_data("touch") else { return };
    let usable: Vec<Value> = expectations(&folder).into_iter().filter(is_usable).collect();
    assert!(usable.len() >= 20);
    for expected in usable {
        let name = expected["file"].as_str().unwrap();
        let touches = decoded(&folder.join(name), "--raw");
        let mut found = contacts(&touches);
        assert_eq!(most_at_once(&touches), expected["max_simultaneous"], "{name}");
        let wanted = expected["contacts"].as_array().unwrap();
        assert_eq!(found.len(), wanted.len(), "{name}");
        let offset = wanted[0]["start"].as_f64().unwrap() - touches[0].time;
        for contact in wanted {
            let is_at = |touch: &Touch, time: &str, place: &str| {
                let near = |axis: usize| {
                    contact[place][axis]
                        .as_f64()
                        .is_none_or(|value| (value - f64::from(touch.position[axis])).abs() < 2e-6)
                };
                near(0)
                    && near(1)
                    && (contact[time].as_f64().unwrap() - offset - touch.time).abs() < 1e-5
            };
            let matching = found.iter().position(|own| {
                is_at(&own[0], "start", "first") && is_at(own.last().unwrap(), "end", "last")
            });
            found.remove(matching.unwrap_or_else(|| panic!("{name} lacks {contact}")));
        }
    }
}

#[test]
fn other_devices_are_refused_by_name_and_kind() {
    let Some(folder) = real_data("touch") else { return };
    let others: Vec<Value> =
        expectations(&folder).into_iter().filter(|expected| !is_usable(expected)).collect();
    assert!(others.len() >= 5);
    for expected in others {
        let file = folder.join(expected["file"].as_str().unwrap());
        let output = Workdir::new().command("touches decode --raw").arg(&file).output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        let kind = expected["kind"].as_str().unwrap().replace("other", "mouse");
        assert_eq!(output.status.code(), Some(1));
        assert!(
            message.contains(expected["device"].as_str().unwrap())
                && message.contains(&format!("is a {kind}")),
            "{message}"
        );
        if kind == "touchpad" {
            let touches = decoded(&file, "--raw --any-device");
            contacts(&touches);
            assert_eq!(most_at_once(&touches), expected["max_simultaneous"]);
        }
    }
}

#[test]
fn clean_up_keeps_every_deliberate_contact_of_real_hands() {
    let Some(folder) = real_data("touch") else { return };
    for name in &usable_recordings(&folder) {
        let cleaned = contacts(&decoded(&folder.join(name), ""));
        for raw in contacts(&decoded(&folder.join(name), "--raw")) {
            let (start, end) = (raw[0].time, raw.last().unwrap().time);
            let halfway = raw.iter().rfind(|touch| touch.time <= (start + end) / 2.0).unwrap();
            let covers = |contact: &Vec<Touch>| {
                let then = contact.iter().rfind(|touch| touch.time <= halfway.time);
                contact.last().unwrap().time >= halfway.time
                    && then.is_some_and(|touch| touch.position.distance(halfway.position) < 0.02)
            };
            assert!(end - start < 0.08 || cleaned.iter().any(covers), "{name} lost {halfway:?}");
        }
    }
}

#[test]
fn clean_up_mends_real_faults() {
    let Some(folder) = real_data("touch") else { return };
    let cleaned = |name: &str| contacts(&decoded(&folder.join(name), ""));
    let flickers = cleaned("cooltouch-flicker.evemu").len();
    println!("{flickers} of 947 flickers are left");
    assert!(flickers < 20, "{flickers} of 947 flickers are left");
    assert_eq!(cleaned("atmel-fast-taps.evemu").len(), 9, "quick taps stay apart");
    assert_eq!(cleaned("ilitek.evemu").len(), 15, "silence is not a lift");
    for contact in cleaned("irtouch-0070.evemu") {
        assert!(
            contact.windows(2).all(|pair| pair[0].position.distance(pair[1].position) < 0.3),
            "an identity swap is left"
        );
    }
}
