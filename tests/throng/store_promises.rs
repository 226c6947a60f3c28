//! Nothing is lost, withdrawn means gone, and nothing is counted twice, in ordinary use of the store.

use std::collections::BTreeSet;
use std::path::Path;

use rusqlite::Connection;
use serde_json::Value;
use throng::store::{Record, StoreDirectory, today};

use crate::store::{STORE, all_bytes, code, ids, import, listed, record};
use crate::support::{Workdir, json_lines};

pub fn records(dir: &Workdir, data: &str) -> Vec<Record> {
    let store = StoreDirectory::new(&dir.path(data)).open().unwrap();
    store.iter().flat_map(|store| store.records()).map(Result::unwrap).collect()
}

/// Whether any file under `folder` has a point of these gestures, as the store or as JSON holds it.
pub fn has_trace_of<'a>(folder: &Path, records: impl IntoIterator<Item = &'a Record>) -> bool {
    let (mut stored, mut written) = (BTreeSet::new(), Vec::new());
    for record in records {
        let places = record.strokes.iter().flatten().map(|point| point.position.to_array());
        stored.extend(places.map(|place| place.map(f32::to_le_bytes).concat()));
        written.push(serde_json::to_string(&record.strokes[0][0].position).unwrap());
    }
    let bytes = all_bytes(folder);
    let text = String::from_utf8_lossy(&bytes);
    written.iter().any(|place| text.contains(&place[1..]))
        || bytes.windows(8).any(|window| stored.contains(window))
}

fn backups(dir: &Workdir) -> Vec<String> {
    let entries = dir.path("throng/backups").read_dir().unwrap();
    let mut names: Vec<_> =
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn no_backup_is_replaced_or_rotated_out_by_a_poorer_one() {
    let dir = Workdir::new();
    let mut all = ids(&import(&dir, "throng", 3));
    dir.copy(STORE, "early.sqlite");
    all.extend(ids(&import(&dir, "throng", 20)));
    let rich = dir.succeeds("gestures backup");
    dir.copy("early.sqlite", STORE);
    for _ in 0..3 {
        assert!(
            dir.warns("gestures backup --keep 1").contains("is kept, because it has 20 gestures")
        );
    }
    assert_eq!(backups(&dir).len(), 2);

    let old = "throng/backups/gestures-2020-01-01.sqlite";
    std::fs::rename(rich.trim(), dir.path(old)).unwrap();
    assert!(dir.warns("gestures backup --keep 1").contains("2020-01-01.sqlite is kept"));
    dir.succeeds(&format!("gestures merge {old}"));
    assert_eq!(listed(&dir, "throng"), all);
    assert_eq!(dir.warns("gestures backup --keep 1"), "");
    assert_eq!(backups(&dir), [format!("gestures-{}.sqlite", today())]);

    // A review is work that can be lost too. What is withdrawn is no loss.
    dir.copy(STORE, "early.sqlite");
    dir.succeeds(&format!("gestures review --reject {}", all.first().unwrap()));
    dir.succeeds("gestures backup");
    dir.copy("early.sqlite", STORE);
    assert!(dir.warns("gestures backup --keep 1").contains("it has 1 gestures"));
    dir.succeeds(&format!("gestures withdraw {}", all.first().unwrap()));
    assert_eq!(dir.warns("gestures backup --keep 1"), "");
}

#[test]
fn rotation_counts_and_deletes_only_what_throng_wrote() {
    let dir = Workdir::new();
    import(&dir, "throng", 2);
    let backup = dir.succeeds("gestures backup");
    let copies =
        ["gestures-before-move", "gestures-2020-01-01-old", "gestures-zzz", "gestures-2020-13-45"];
    let copies = copies.map(|name| format!("throng/backups/{name}.sqlite"));
    for copy in
        copies.iter().map(String::as_str).chain(["throng/backups/gestures-2020-01-01.sqlite"])
    {
        dir.copy(backup.trim(), copy);
    }
    let before = all_bytes(&dir.path(&copies[0]));
    dir.succeeds("gestures backup --keep 2");
    assert_eq!(backups(&dir).len(), 6);
    dir.succeeds("gestures backup --keep 1");
    assert!(
        backups(&dir).len() == 5 && copies.iter().all(|copy| all_bytes(&dir.path(copy)) == before)
    );
}

#[test]
fn a_directorys_list_of_withdrawals_is_merged_too() {
    for source in ["b", "b/gestures.sqlite"] {
        let dir = Workdir::new();
        let (gone, kept) = (import(&dir, "b", 3), import(&dir, "b", 1));
        dir.copy("b/gestures.sqlite", "older.sqlite");
        dir.succeeds(&format!("gestures withdraw {} --data b", code(&gone)));
        dir.copy("older.sqlite", "b/gestures.sqlite");
        dir.succeeds(&format!("gestures merge {source}"));
        dir.succeeds("gestures merge older.sqlite");
        assert_eq!(listed(&dir, "throng"), ids(&kept));
    }
}

#[test]
fn a_withdrawal_may_come_before_the_store_and_before_the_gestures() {
    let dir = Workdir::new();
    let (gone, kept) = (import(&dir, "b", 3), import(&dir, "c", 1));
    std::fs::create_dir(dir.path("a")).unwrap();
    assert!(
        dir.fails(1, &format!("gestures withdraw {} --data a", code(&gone)))
            .contains("no merge will")
    );
    // A directory that has nothing but withdrawals can be merged as well.
    dir.succeeds("gestures merge a --data d");
    for data in ["a", "d"] {
        dir.succeeds(&format!("gestures merge b c --data {data}"));
        assert!(
            dir.warns(&format!("gestures import b-twists.csv --label twist --data {data}"))
                .contains("withdrawn")
        );
        assert_eq!(listed(&dir, data), ids(&kept));
        assert!(!has_trace_of(&dir.path(data), &records(&dir, "b")));
    }
}

#[test]
fn a_list_of_withdrawals_is_read_as_an_editor_saved_it_or_else_stops_everything() {
    let dir = Workdir::new();
    let line = format!("{}\r\n", code(&import(&dir, "b", 1)).to_lowercase());
    let utf16: Vec<u8> =
        "\u{feff}".encode_utf16().chain(line.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    for (data, bytes) in [("utf8", format!("\u{feff}{line}").into_bytes()), ("utf16", utf16)] {
        dir.write(&format!("{data}/withdrawn.txt"), bytes);
        dir.succeeds(&format!("gestures merge b --data {data}"));
        assert!(listed(&dir, data).is_empty());
    }
    dir.write("throng/withdrawn.txt/unreadable", "");
    assert!(dir.fails(1, "gestures merge b").contains("withdrawn.txt: cannot read"));
}

#[test]
fn a_withdrawal_reaches_a_backup_under_any_name_or_names_the_file() {
    let dir = Workdir::new();
    let gone = import(&dir, "throng", 3);
    let (strokes, kept) = (records(&dir, "throng"), import(&dir, "throng", 2));
    let backup = dir.succeeds("gestures backup");
    for name in ["before-move.sqlite", "copy", "2025/May/old.db"] {
        dir.copy(backup.trim(), &format!("throng/backups/{name}"));
    }
    dir.write("throng/backups/all.tar.gz", "packed");
    dir.copy(STORE, "throng/gestures.sqlite.bak");
    let warnings = dir.warns(&format!("gestures withdraw {}", code(&gone)));
    assert!(
        warnings.lines().count() == 2
            && warnings.contains("all.tar.gz")
            && warnings.contains(".bak"),
        "{warnings}"
    );
    assert!(!has_trace_of(&dir.path("throng/backups"), &strokes));
    dir.copy("throng/backups/copy", "restored/gestures.sqlite");
    assert_eq!(listed(&dir, "restored"), ids(&kept));
}

#[test]
fn a_withdrawal_reaches_a_damaged_store_and_leaves_the_rest_of_it_to_be_rescued() {
    let dir = Workdir::new();
    let gone = import(&dir, "throng", 6);
    let strokes = records(&dir, "throng");
    import(&dir, "throng", 6);
    let kept = &records(&dir, "throng")[6..];
    let mut bytes = all_bytes(&dir.path(STORE));
    bytes[..100].fill(0);
    dir.write(STORE, &bytes);
    assert!(dir.succeeds("gestures repair").contains("0 gestures"));
    assert!(has_trace_of(&dir.path("throng"), &strokes));
    dir.fails(1, &format!("gestures withdraw {}", code(&gone)));
    assert!(!has_trace_of(&dir.path("throng"), &strokes));
    assert!(kept.iter().all(|record| has_trace_of(&dir.path("throng"), [record])));
}

#[test]
fn a_withdrawal_reaches_the_journal_of_a_store_of_which_nothing_is_left() {
    for remains in [&b"SQLite format 3\0"[..], &[7; 9000]] {
        let dir = Workdir::new();
        let (gone, strokes) = (import(&dir, "throng", 3), records(&dir, "throng"));
        let set_aside = "throng/gestures-damaged-2026-01-01-1.sqlite";
        dir.copy(STORE, &format!("{set_aside}-journal"));
        dir.write(set_aside, remains);
        dir.warns(&format!("gestures withdraw {}", code(&gone)));
        assert!(!has_trace_of(&dir.path("throng"), &strokes));
    }
}

#[test]
fn a_withdrawn_recording_cannot_be_imported_again_here_or_where_the_withdrawal_goes() {
    let dir = Workdir::new();
    let (lines, strokes) = (import(&dir, "a", 3), records(&dir, "a"));
    // Another kiosk has imported the same file, under a code of its own.
    dir.succeeds("gestures import a-twists.csv --label twist --data b");
    dir.succeeds(&format!("gestures withdraw {} --data a", code(&lines)));
    dir.succeeds("gestures merge b --data a");
    dir.succeeds("gestures merge a --data b");
    dir.write("saved-again.csv", dir.read("a-twists.csv").replace(',', ";").replace('\n', "\r\n"));
    for data in ["a", "b"] {
        let again = format!("gestures import saved-again.csv --label other --data {data}");
        assert!(dir.warns(&again).contains("skipped 3 of 3 gestures, which were withdrawn"));
        for options in ["--gap 60", "--panel 300x200"] {
            let _ = dir.command(&format!("{again} {options}")).output();
        }
        assert!(listed(&dir, data).is_empty() && !has_trace_of(&dir.path(data), &strokes));
    }
}

#[test]
fn the_code_of_a_copy_that_a_merge_left_out_still_erases_the_gestures() {
    let dir = Workdir::new();
    import(&dir, "a", 3);
    let copy =
        json_lines(&dir.succeeds("gestures import a-twists.csv --label twist --json --data b"));
    assert!(dir.succeeds("gestures merge a b --data both").contains("b: 0 added, 3 known"));
    dir.succeeds("gestures merge both");
    assert!(dir.succeeds(&format!("gestures withdraw {}", code(&copy))).contains("3 erased"));
}

fn scores(dir: &Workdir) -> Vec<Value> {
    json_lines(&dir.succeeds("gestures evaluate --json")).split_off(1)
}

#[test]
fn a_recording_is_stored_and_counted_once_and_an_interrupted_one_stays_one_visit() {
    let dir = Workdir::new();
    let classes = ["twist", "expand", "translate"];
    let import_all =
        || classes.map(|class| dir.warns(&format!("gestures import {class}.csv --label {class}")));
    classes.iter().for_each(|class| record(&dir, &format!("{class}.csv"), class, 0..7));
    import_all();
    classes.iter().for_each(|class| record(&dir, &format!("{class}.csv"), class, 0..12));
    import_all();
    let once = scores(&dir);
    assert!(once[1]["method"] == "leave-one-visit-out" && once[1]["accuracy"] == 0.0);
    assert!(once[1]["stored"] == 36 && once[1]["visits"] == 3);
    assert!(import_all().iter().all(|message| message.contains("skipped 12 of 12")));
    assert!(dir.warns("gestures import twist.csv --label split").contains("gestures relabel"));
    assert!(
        dir.fails(1, "gestures import twist.csv --label twist --gap 60")
            .contains("imported before")
    );
    assert_eq!(scores(&dir), once);

    // Version 1 stored such copies.
    let copy = |record: &Record| {
        let mut copy = record.clone();
        copy.id.push('2');
        copy.visit.id.push('2');
        copy
    };
    let copies: Vec<Record> = records(&dir, "throng").iter().map(copy).collect();
    StoreDirectory::new(&dir.path("throng"))
        .open_or_create()
        .unwrap()
        .insert_records(copies.iter())
        .unwrap();
    assert!(listed(&dir, "throng").len() == 72 && scores(&dir) == once);
}

#[test]
fn no_evaluation_trains_on_the_person_that_it_tests() {
    // One person means by each gesture what nobody else does, in two sittings.
    for (participant, is_read) in [("", true), ("--participant P7", false)] {
        let dir = Workdir::new();
        dir.succeeds("gestures classes add own --like split");
        for first in [0, 10] {
            record(&dir, "own.csv", "twist", first..first + 10);
            dir.succeeds(&format!("gestures import own.csv --label own {participant}"));
        }
        let scores = scores(&dir);
        assert_eq!(scores[0]["people"], 1 + u32::from(is_read));
        for score in &scores[..2] {
            assert_eq!(score["accuracy"].as_f64().unwrap() > 0.0, is_read, "{score}");
        }
    }
}

#[test]
fn doctor_reports_a_damaged_store_and_its_cure_and_changes_nothing() {
    let dir = Workdir::new();
    let finding = || {
        let report = String::from_utf8(dir.command("doctor").output().unwrap().stdout).unwrap();
        report.lines().skip_while(|line| !line.contains(" store: ")).collect::<String>()
    };
    assert!(finding().starts_with("ok") && !dir.path("throng").exists());
    import(&dir, "throng", 2);
    assert!(finding().contains("sound, with 2 gestures"));
    dir.write(STORE, "rubbish".repeat(99));
    assert!(finding().starts_with("FAULT") && finding().contains("throng gestures repair"));
    assert_eq!(all_bytes(&dir.path("throng")), "rubbish".repeat(99).as_bytes());
}

#[test]
fn a_directory_that_was_copied_in_the_middle_of_a_write_is_merged_and_left_unchanged() {
    let dir = Workdir::new();
    let committed = ids(&import(&dir, "live", 20));
    let writer = Connection::open(dir.path("live/gestures.sqlite")).unwrap();
    // So small a cache makes SQLite write to the file before the transaction ends.
    writer
        .execute_batch("PRAGMA cache_size = 1; BEGIN; UPDATE gestures SET strokes = zeroblob(9000)")
        .unwrap();
    for file in ["gestures.sqlite", "gestures.sqlite-journal"] {
        dir.copy(&format!("live/{file}"), &format!("copy/{file}"));
    }
    let before = all_bytes(&dir.path("copy"));
    dir.succeeds("gestures merge copy");
    assert!(listed(&dir, "throng") == committed && all_bytes(&dir.path("copy")) == before);
    assert_eq!(dir.path("throng").read_dir().unwrap().count(), 1);
}

#[test]
fn a_corrected_label_keeps_the_original_and_is_screened_and_merged() {
    let dir = Workdir::new();
    record(&dir, "twists.csv", "twist", 0..1);
    let id = ids(&json_lines(&dir.succeeds("gestures import twists.csv --label twsit --json")))
        .pop_first()
        .unwrap();
    dir.succeeds("gestures merge throng --data other");
    let state = |data: &str| {
        let line =
            json_lines(&dir.succeeds(&format!("gestures list --json --data {data}"))).remove(0);
        ["label", "original_label", "flag"]
            .map(|key| line[key].as_str().unwrap_or_default().to_owned())
    };
    for label in ["split", "twist"] {
        dir.succeeds(&format!("gestures relabel {id} --label {label}"));
    }
    dir.succeeds("gestures merge other");
    dir.succeeds("gestures merge throng --data other");
    assert_eq!(["throng", "other"].map(state), [["twist", "twsit", ""]; 2]);
    assert!(
        dir.fails(1, "gestures relabel 12345678-12345678 --label twist").contains("no gesture has")
    );
}
