//! Everything that a release stored must open whole, and its commands must keep working.
//! `tests/released` has a folder for each release, whose README says what is in it.

use std::collections::BTreeSet;
use std::path::Path;

use serde_json::Value;
use throng::kiosk::ContentSource;
use throng_exhibit::TextKey;
use throng_exhibit::modes::teach;
use throng_formats::counts::Counts;
use throng_formats::library::Library;
use throng_methods::motion::MotionKind;

use crate::support::{Workdir, json_lines};

const RELEASE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released/7deeb2c");

/// A scratch copy of the release's files.
fn copy() -> Workdir {
    fn copy_folder(from: &Path, dir: &Workdir) {
        for path in from.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                copy_folder(&path, dir);
            } else {
                let name = path.strip_prefix(RELEASE).unwrap().to_str().unwrap();
                dir.write(name, std::fs::read(&path).unwrap());
            }
        }
    }
    let dir = Workdir::new();
    copy_folder(RELEASE.as_ref(), &dir);
    dir
}

/// New keys may be added. Unless `with_values` is false, the old ones must have their old values.
fn assert_json_kept(then: &str, now: &str, with_values: bool) {
    let (then, now) = (json_lines(then), json_lines(now));
    assert!(!then.is_empty() && (then.len() == now.len() || !with_values));
    for (index, old) in then.iter().enumerate() {
        let old = old.as_object().unwrap();
        if with_values {
            assert!(old.iter().all(|(key, value)| now[index].get(key) == Some(value)), "{old:?}");
        } else {
            assert!(now.iter().any(|new| old.keys().all(|key| new.get(key).is_some())), "{old:?}");
        }
    }
}

/// New columns may be added at the end.
fn assert_csv_kept(then: &str, now: &str, with_rows: bool) {
    let rows = |table: &str| -> Vec<Vec<String>> {
        let reader = csv::ReaderBuilder::new().has_headers(false).from_reader(table.as_bytes());
        reader.into_deserialize().map(Result::unwrap).collect()
    };
    let (then, now) = (rows(then), rows(now));
    assert!(then.len() > 1 && now.len() > 1 && (then.len() == now.len() || !with_rows));
    for (old, new) in then.iter().zip(&now).take(if with_rows { usize::MAX } else { 1 }) {
        assert!(new.starts_with(old), "{old:?} has become {new:?}");
    }
}

/// The agent and crowd of each row at the first instant of some tracks.
fn people(tracks: &str) -> Vec<Vec<&str>> {
    let first = tracks.lines().filter(|row| row.starts_with("0.0000,"));
    first.map(|row| row.split(',').skip(1).take(2).collect()).collect()
}

#[test]
fn the_recorded_commands_keep_their_rows_columns_and_people() {
    let dir = copy();
    // Only the layout of the benchmarks' output is promised, and the whole set takes long.
    let commands =
        dir.read("recorded/commands.tsv").replace("bench --agents 100", "bench --scene square");
    for row in commands.lines().skip(1) {
        let [name, kept, command] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let (then, printed) = (dir.read(&format!("recorded/{name}")), dir.succeeds(command));
        let now = if command.contains("OUT.csv") { dir.read("OUT.csv") } else { printed };
        println!("{command}");
        match name {
            "bench.jsonl" => assert_json_kept(then.lines().next().unwrap(), &now, false),
            _ if name.ends_with(".jsonl") => assert_json_kept(&then, &now, kept == "rows"),
            _ => assert_csv_kept(&then, &now, kept == "rows"),
        }
        assert!(kept != "people" || !people(&then).is_empty() && people(&then) == people(&now));
    }
}

#[test]
fn an_export_has_every_file_and_row_that_the_release_wrote() {
    let dir = copy();
    dir.succeeds("gestures export --data data --out out");
    let both = |name: &str| {
        [format!("recorded/export/{name}"), format!("out/{name}")].map(|path| dir.read(&path))
    };
    for [then, now] in [both("gestures.csv"), both("points.csv")] {
        assert_csv_kept(&then, &now, true);
    }
    let [then, now] = both("gestures.jsonl");
    assert_json_kept(&then, &now, true);
    let [then, now] = both("gestures.ron").map(|text| ron::from_str::<ron::Value>(&text).unwrap());
    assert!(then == now);
}

#[test]
fn every_command_and_flag_is_still_there() {
    let dir = copy();
    let flags = |help: &str| -> BTreeSet<String> {
        let words = help.split(|letter: char| !letter.is_alphanumeric() && letter != '-');
        words.filter(|word| word.starts_with("--")).map(String::from).collect()
    };
    let pages = dir.read("cli.txt");
    assert!(pages.matches("$ throng ").count() > 25);
    for page in pages.split("$ throng ").skip(1) {
        let (call, then) = page.split_once('\n').unwrap();
        assert!(flags(&dir.succeeds(call)).is_superset(&flags(then)), "{call}");
    }
}

#[test]
fn the_venues_files_and_the_operators_changes_load_whole() {
    let dir = copy();
    dir.succeeds(
        "check --data data venue/settings.ron venue/wall.ron venue/motions.ron data/scenes/quay.ron \
         data/scenes/own-1.ron data/scenes/fire-drill.ron data/styles/ferry-queue.ron data/text/fr-quai.ron",
    );
    let library = Library::new(Some(dir.path("data")));
    let source = ContentSource {
        config: Some(dir.path("venue/settings.ron")),
        library,
        ..Default::default()
    };
    let content = source.load().unwrap();
    let facts: Value = serde_json::from_str(&dir.read("recorded/facts.json")).unwrap();
    let free_play: Vec<&str> =
        content.catalogue.free_play.iter().map(|scene| &*scene.name).collect();
    assert!(free_play.contains(&"own-1") && !free_play.contains(&"traffic"), "{free_play:?}");
    assert!(
        content.settings.modes.contains(&teach::MODE)
            && !content.catalogue.modes.contains(&teach::MODE)
    );
    assert_eq!(content.settings.panel.matrix[4], -0.9582529);
    let walks = content.bank.styles(MotionKind::Walk).iter();
    assert_eq!(walks.filter(|style| !style.clip.is_march()).count(), facts["walks_in_bank"]);
    assert!(content.translations.get(TextKey::Notice).contains("36500 jours"));

    let counts = Counts::load(&dir.path("data")).unwrap();
    let day = counts.days.values().next().unwrap();
    assert_eq!((day.visits, day.seconds, day.donations, counts.participants), (3, 81, 3, 1));

    // With the settings broken, the copy that the release kept takes their place.
    dir.write("venue/settings.ron", "Settings(");
    let fallback = ContentSource { is_unattended: true, ..source }.load_at_start().unwrap();
    assert!(fallback.fault.unwrap().message.contains("the last good settings"));
    assert_eq!(fallback.content.settings.language, "fr-quai");
}

#[test]
fn its_codes_still_withdraw_and_what_it_withdrew_stays_gone() {
    let dir = copy();
    let facts: Value = serde_json::from_str(&dir.read("recorded/facts.json")).unwrap();
    let stored = |key: &str| {
        let listed = json_lines(&dir.succeeds("gestures list --json --data data"));
        let is_stored = |id: &&Value| listed.iter().any(|record| record["id"] == **id);
        facts[key].as_array().unwrap().iter().filter(is_stored).count()
    };
    dir.succeeds("gestures merge other-kiosk data/backups/gestures-2026-12-21.sqlite --data data");
    assert_eq!(["withdrawn_ids", "other_kiosk_ids", "donor_ids"].map(stored), [0, 2, 2]);
    dir.succeeds(&format!(
        "gestures withdraw {} --data data",
        facts["donor_code"].as_str().unwrap()
    ));
    assert_eq!(stored("donor_ids"), 0);
    dir.succeeds(&format!("study withdraw {} --data data", facts["study_code"].as_str().unwrap()));
    assert_eq!(dir.succeeds("study export --data data").lines().count(), 1);

    // If the store is lost, the list of withdrawals still keeps them out of a new one.
    std::fs::remove_file(dir.path("data/gestures.sqlite")).unwrap();
    dir.succeeds("gestures merge other-kiosk --data data");
    assert_eq!(["withdrawn_ids", "other_kiosk_ids"].map(stored), [0, 2]);
}

#[test]
fn its_calendar_is_read_as_the_last_trusted_date() {
    let dir = copy();
    let leap = jiff::civil::date(2036, 1, 1);
    let dates = throng_formats::trusted_date::check(&dir.path("data"), leap);
    assert_eq!(dates.for_expiry, jiff::civil::date(2026, 12, 21));
}

/// The window tests check the status file that the running kiosk writes against the release's.
pub fn assert_status_kept(now: &str) {
    let then = std::fs::read_to_string(Path::new(RELEASE).join("recorded/status.json")).unwrap();
    assert_json_kept(&then, now, false);
}
