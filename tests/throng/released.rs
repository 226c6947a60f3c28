//! Everything that a release stored must open whole, and its commands must keep working.
//! `tests/released` has a folder for each release, whose README says what is in it.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Stdio;
use std::time::Duration;

use rand::RngExt;
use serde_json::Value;
use throng::kiosk::ContentSource;
use throng_exhibit::TextKey;
use throng_exhibit::modes::teach;
use throng_formats::counts::Counts;
use throng_formats::library::Library;
use throng_methods::motion::MotionKind;

use crate::store::all_bytes;
use crate::support::{Running, Workdir, json_lines, random, sample};

const RELEASE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released/7deeb2c");

/// A scratch copy of the release's files.
pub fn copy() -> Workdir {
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
fn its_store_and_study_migrate_whole_wherever_the_migration_is_killed() {
    let is_whole = |dir: &Workdir| {
        assert_csv_kept(
            &dir.read("recorded/export.csv"),
            &dir.succeeds("gestures export --data data"),
            true,
        );
        assert_eq!(dir.succeeds("study export --data data"), dir.read("recorded/study.csv"));
        assert_eq!(dir.path("data/study").read_dir().unwrap().count(), 0);
    };
    // Each kill comes a random time after the first journal has appeared.
    let (mut torn, mut kills, random) = (0, 0, &mut random(0));
    while torn < sample(3, 12) {
        let dir = copy();
        let mut run = Running(
            dir.command("gestures list --data data").stdout(Stdio::null()).spawn().unwrap(),
        );
        let journal = dir.path("data/gestures.sqlite-journal");
        while !journal.exists() && run.0.try_wait().unwrap().is_none() {}
        std::thread::sleep(Duration::from_micros(random.random_range(0..6000)));
        drop(run);
        kills += 1;
        torn += u32::from(journal.exists());
        is_whole(&dir);
        assert!(kills < 500, "no kill falls within a transaction");
    }
    println!("{torn} of {kills} kills fell within a transaction");
}

#[test]
fn its_study_results_share_the_stores_backups_merging_and_expiry() {
    let dir = copy();
    let (table, rows) = (dir.read("recorded/study.csv"), |data: &str| {
        dir.succeeds(&format!("study export --data {data}"))
    });
    assert!(dir.succeeds("gestures merge data --data merged").contains("1 study results added"));
    dir.copy("data/study/MD1E8-XWMD2.ron", "study-alone/study/MD1E8-XWMD2.ron");
    dir.succeeds("gestures backup --data data");
    dir.write("data/gestures.sqlite", "rubbish");
    dir.succeeds("gestures repair --data data");
    dir.succeeds("gestures sync pool --data data");
    dir.succeeds("gestures sync pool --data synced");
    assert_eq!(["data", "merged", "synced", "study-alone"].map(rows), [&*table; 4]);

    let id = table.lines().nth(1).unwrap().split(',').next().unwrap();
    let holds_it = |data: &str| String::from_utf8_lossy(&all_bytes(&dir.path(data))).contains(id);
    assert!(holds_it("pool") && holds_it("data/backups"));
    dir.succeeds("gestures withdraw MD1E8-XWMD2 --data synced");
    dir.succeeds("gestures sync pool --data synced");
    dir.succeeds("gestures sync pool --data data");
    let store = rusqlite::Connection::open(dir.path("merged/gestures.sqlite")).unwrap();
    store.execute("UPDATE study_results SET expires = '2001-01-01'", []).unwrap();
    assert_eq!(rows("merged").lines().count(), 1);
    assert_eq!(["data", "merged", "synced", "pool"].map(holds_it), [false; 4]);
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
