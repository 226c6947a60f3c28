//! The store under kills, damage, full disks, merges and erasure.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::io::{BufRead, BufReader};
use std::ops::Range;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Stdio;

use rand::RngExt;
use rusqlite::Connection;
use serde_json::Value;
use throng::store::{Record, StoreDirectory, Visit, today};
use throng_exhibit::TextKey;
use throng_exhibit::modes::teach::LessonStep;
use throng_methods::gesture::BuiltInClass;
use throng_testing::sample;

use crate::learning::donation;
use crate::support::generated_hands::{in_turn, make};
use crate::support::{Running, Workdir, json_lines, log_of, random, stdout};
use crate::teach::{TeachFixture, swipe};

pub const STORE: &str = "throng/gestures.sqlite";

/// A dir with a recording of so many twists.
pub fn dir_with(gestures: u64) -> Workdir {
    let dir = Workdir::new();
    record(&dir, "twists.csv", "twist", 0..gestures);
    dir
}

/// Writes a touch log with a generated gesture for each seed.
pub fn record(dir: &Workdir, file: &str, class: &str, seeds: Range<u64>) {
    dir.write(file, log_of(&in_turn(seeds.map(|seed| make(class, seed, None).touches))));
}

/// Imports so many twists that no other call has made. Their recording is `DATA-twists.csv`.
pub fn import(dir: &Workdir, data: &str, count: u64) -> Vec<Value> {
    let first = 1000 + SEEDS.with(|next| next.replace(next.get() + count));
    record(dir, &format!("{data}-twists.csv"), "twist", first..first + count);
    json_lines(
        &dir.succeeds(&format!(
            "gestures import {data}-twists.csv --label twist --json --data {data}"
        )),
    )
}

thread_local!(static SEEDS: Cell<u64> = const { Cell::new(0) });

pub fn code(lines: &[Value]) -> &str {
    lines[0]["code"].as_str().unwrap()
}

pub fn ids(lines: &[Value]) -> BTreeSet<String> {
    lines.iter().map(|line| line["id"].as_str().unwrap().into()).collect()
}

pub fn listed(dir: &Workdir, data: &str) -> BTreeSet<String> {
    ids(&json_lines(&dir.succeeds(&format!("gestures list --json --data {data}"))))
}

/// Every byte of every file under a folder.
pub fn all_bytes(path: &Path) -> Vec<u8> {
    match std::fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| all_bytes(&entry.unwrap().path())).collect(),
        Err(_) => std::fs::read(path).unwrap(),
    }
}

#[test]
fn kills_while_writing_lose_nothing_that_was_acknowledged() {
    let (dir, random) = (Workdir::new(), &mut random(0));
    // A small starter set lets each run get to its writing sooner.
    dir.write("throng/scenes/.keep", "");
    dir.succeeds("gestures generate --each 1 --out throng/starter-gestures.ron");
    let (mut acknowledged, mut kills, mut torn) = (Vec::new(), 0, 0);
    let mut seeds = (0..).step_by(30);
    while kills < sample(40, 200) {
        record(&dir, "twists.csv", "twist", seeds.next().map(|first| first..first + 30).unwrap());
        let mut command = dir.command("gestures import twists.csv --label twist --json");
        let mut writer = Running(command.stdout(Stdio::piped()).spawn().unwrap());
        let mut lines = BufReader::new(writer.0.stdout.take().unwrap()).lines().map(Result::unwrap);
        acknowledged.push(lines.next().unwrap());
        std::thread::sleep(std::time::Duration::from_micros(random.random_range(0..6000)));
        writer.0.kill().unwrap();
        kills += u32::from(writer.0.wait().unwrap().code().is_none());
        acknowledged.extend(lines);
        torn += u32::from(dir.path("throng/gestures.sqlite-journal").exists());
    }
    let (acknowledged, stored) =
        (ids(&json_lines(&acknowledged.join("\n"))), listed(&dir, "throng"));
    println!(
        "{} acknowledged, {} stored, {torn} kills within a transaction",
        acknowledged.len(),
        stored.len()
    );
    assert!(acknowledged.is_subset(&stored) && 20 * torn > kills);
    let verdict =
        Connection::open(dir.path(STORE))
            .unwrap()
            .query_row("PRAGMA integrity_check", [], |row| row.get(0));
    assert_eq!(verdict, Ok("ok".to_owned()));
    assert!(StoreDirectory::new(&dir.path("throng")).set_aside_stores().is_empty());
}

#[test]
fn a_damaged_store_is_set_aside_unchanged_and_what_is_left_is_recovered() {
    let dir = Workdir::new();
    let before = ids(&import(&dir, "throng", 30));
    let whole = std::fs::read(dir.path(STORE)).unwrap();
    let zeroed = |range: std::ops::Range<usize>| {
        let mut bytes = whole.clone();
        bytes[range].fill(0);
        bytes
    };
    let middle = whole.len() / 8192 * 4096;
    for (name, damaged, least) in [
        ("header", zeroed(0..100), 0),
        ("pages", zeroed(middle..middle + 3 * 4096), 25),
        ("end", whole[..whole.len() / 4096 * 3 / 4 * 4096].to_vec(), 12),
        ("text", b"not a database at all".repeat(9), 0),
    ] {
        dir.write(&format!("{name}/gestures.sqlite"), &damaged);
        assert!(
            dir.fails(1, &format!("gestures export --data {name}"))
                .contains("gestures.sqlite: the store is damaged")
        );
        let new = ids(&import(&dir, name, 3));
        let aside = StoreDirectory::new(&dir.path(name)).set_aside_stores();
        assert!(aside.len() == 1 && std::fs::read(&aside[0]).unwrap() == damaged, "{name}");
        let now = listed(&dir, name);
        assert!(
            now.is_superset(&new) && now.intersection(&before).count() >= least,
            "{name}: {}",
            now.len()
        );
    }

    // The kiosk does the same, and a backup makes up for the rest, but for what was withdrawn.
    dir.succeeds("gestures backup");
    dir.succeeds(&format!("gestures withdraw {}", before.first().unwrap()));
    dir.write(STORE, zeroed(0..100));
    let mut fixture = TeachFixture::new(&dir.path("throng"), 0, false);
    fixture.answer(&swipe());
    fixture.press(TextKey::Donate);
    dir.write("old.sqlite", whole);
    dir.succeeds("gestures merge old.sqlite");
    let now = listed(&dir, "throng");
    assert!(
        fixture.step() == LessonStep::Thanks
            && now.len() == 30
            && !now.contains(before.first().unwrap())
    );
}

#[test]
fn no_kind_of_loss_reaches_the_backups_or_undoes_a_withdrawal() {
    let spoil = |path: &Path| {
        Connection::open(path)
            .unwrap()
            .execute("UPDATE gestures SET strokes = x'001122334455' WHERE number = 2", [])
            .unwrap();
    };
    let losses: [&dyn Fn(&Path); 3] = [
        &|path| std::fs::write(path, "").unwrap(),
        &|path| std::fs::remove_file(path).unwrap(),
        &spoil,
    ];
    for lose in losses {
        let dir = Workdir::new();
        let lines = import(&dir, "throng", 4);
        std::fs::copy(dir.path(STORE), dir.path("old.sqlite")).unwrap();
        dir.succeeds(&format!("gestures withdraw {}", lines[0]["id"].as_str().unwrap()));
        let backup = dir.succeeds("gestures backup");
        lose(&dir.path(STORE));
        assert!(dir.fails(1, "gestures backup").contains("gestures repair"));
        assert!(dir.succeeds("gestures repair").contains("3 gestures"));

        std::fs::remove_file(backup.trim()).unwrap();
        dir.write(STORE, "nothing that can be read".repeat(9));
        dir.succeeds("gestures merge old.sqlite");
        assert_eq!(listed(&dir, "throng"), ids(&lines[1..]));
    }
}

#[test]
fn a_store_from_a_newer_version_is_refused_and_left_untouched() {
    let dir = dir_with(2);
    let id = ids(&import(&dir, "throng", 2)).pop_first().unwrap();
    Connection::open(dir.path(STORE)).unwrap().pragma_update(None, "user_version", 99).unwrap();
    let before = all_bytes(&dir.path("throng"));
    let withdraw = format!("withdraw {id}");
    for command in [
        "list",
        "export",
        "report",
        "evaluate",
        "backup",
        "import twists.csv --label twist",
        &withdraw,
        "merge throng --data other",
    ] {
        assert!(
            dir.fails(1, &format!("gestures {command}"))
                .contains("version 99, from a newer Throng"),
            "{command}"
        );
    }
    assert!(dir.succeeds("gestures recognize twists.csv").contains("twist"));
    let mut fixture = TeachFixture::new(&dir.path("throng"), 0, false);
    fixture.answer(&swipe());
    fixture.press(TextKey::Donate);
    assert!(fixture.step() == LessonStep::NotSaved && all_bytes(&dir.path("throng")) == before);
}

#[test]
fn a_store_of_the_first_version_opens_whole() {
    let dir = Workdir::new();
    dir.write(STORE, "");
    Connection::open(dir.path(STORE))
        .unwrap()
        .execute_batch(include_str!("../stored/gestures-1.sql"))
        .unwrap();
    dir.succeeds("gestures merge throng --data merged");
    for data in ["throng", "merged"] {
        let now =
            json_lines(&dir.succeeds(&format!("gestures export --format jsonl --data {data}")));
        let then = json_lines(include_str!("../stored/gestures-1.jsonl"));
        assert_eq!(now.len(), then.len());
        for (now, then) in now.iter().zip(&then) {
            then.as_object().unwrap().iter().for_each(|(key, value)| assert_eq!(&now[key], value));
        }
    }
}

#[test]
fn withdrawal_and_expiry_leave_no_byte_in_the_store_or_its_backups() {
    let (dir, random) = (Workdir::new(), &mut random(1));
    let directory = StoreDirectory::new(&dir.path("throng"));
    let mut store = directory.open_or_create().unwrap();
    let tomorrow = today().tomorrow().unwrap();
    let gift = |seed: u64| {
        let mut record = donation(
            &make("twist", seed, None).touches,
            BuiltInClass::Twist,
            &Visit::begin().unwrap(),
        );
        // Small rows share pages, and are moved about as their neighbours go.
        record.strokes.iter_mut().for_each(|stroke| stroke.truncate(4 + seed as usize % 7 * 9));
        Record { expires: seed.is_multiple_of(5).then_some(tomorrow), ..record }
    };
    let records: Vec<Record> = (0..150).map(gift).collect();
    store.insert_records(records.iter()).unwrap();
    std::fs::rename(
        dir.succeeds("gestures backup").trim(),
        dir.path("throng/backups/gestures-2020-01-01.sqlite"),
    )
    .unwrap();
    let backup = dir.succeeds("gestures backup");
    for file in
        [dir.path(STORE), backup.trim().into(), dir.path("throng/backups"), dir.path("throng")]
    {
        assert_eq!(std::fs::metadata(file).unwrap().permissions().mode() & 0o077, 0);
    }

    let (withdrawn, kept): (Vec<_>, Vec<_>) = records.iter().partition(|_| random.random_bool(0.5));
    let codes: Vec<&str> = withdrawn.iter().map(|record| &record.visit.code[..]).collect();
    dir.succeeds(&format!("gestures withdraw {}", codes.join(" ")));
    let is_anywhere = |bytes: &[u8], record: &Record| {
        let place = record.strokes[0][0].position;
        let marks =
            [[place.x, place.y].map(f32::to_le_bytes).concat(), record.visit.id.clone().into()];
        marks.iter().any(|mark| bytes.windows(mark.len()).any(|window| window == mark))
    };
    let bytes = all_bytes(&dir.path("throng"));
    assert!(withdrawn.iter().all(|record| !is_anywhere(&bytes, record)));
    assert!(kept.iter().all(|record| is_anywhere(&bytes, record)));
    directory.sweep(&mut store, tomorrow).unwrap();
    let bytes = all_bytes(&dir.path("throng"));
    assert!(kept.iter().all(|record| is_anywhere(&bytes, record) == record.expires.is_none()));

    Connection::open(dir.path(STORE))
        .unwrap()
        .execute("UPDATE gestures SET expires = '2001-01-01'", [])
        .unwrap();
    dir.succeeds("gestures merge throng --data other");
    assert!(listed(&dir, "other").is_empty() && listed(&dir, "throng").is_empty());
    assert!(!is_anywhere(&all_bytes(&dir.path(STORE)), kept.last().unwrap()));
}

#[test]
fn merging_twice_is_merging_once_and_nothing_withdrawn_comes_back() {
    let dir = Workdir::new();
    let [a, b, c] = ["a", "b", "c"].map(|data| import(&dir, data, 3));
    let id = a[0]["id"].as_str().unwrap();
    let sources = all_bytes(&dir.path("a"));
    assert!(dir.succeeds("gestures merge a b/gestures.sqlite").contains("a: 3 added"));
    let once = dir.succeeds("gestures export");
    assert!(dir.succeeds("gestures merge b a throng").contains("a: 0 added, 3 known"));
    assert!(dir.succeeds("gestures export") == once && all_bytes(&dir.path("a")) == sources);

    // Withdrawn here, withdrawn there, and withdrawn before it ever came.
    dir.succeeds(&format!("gestures withdraw {id}"));
    assert!(dir.succeeds(&format!("gestures withdraw {id}")).contains("already"));
    dir.succeeds(&format!("gestures withdraw {} --data b", code(&b)));
    assert!(dir.fails(1, &format!("gestures withdraw {}", code(&c))).contains("another kiosk"));
    assert!(dir.fails(1, "gestures merge a nowhere b c").contains("nowhere"));
    assert_eq!(listed(&dir, "throng"), ids(&a[1..]));
    assert!(dir.fails(1, "gestures withdraw 00000-00001").contains("copied wrongly"));
    for _ in 0..2 {
        assert!(
            dir.fails(1, &format!("gestures withdraw {} --data typo", code(&a)))
                .contains("no gesture yet")
        );
    }
    assert!(
        dir.succeeds(&format!("gestures withdraw {}", code(&a).replace('-', " ")))
            .contains("2 erased")
    );
}

#[test]
fn writers_and_a_stalled_reader_do_not_hold_each_other_up() {
    let dir = Workdir::new();
    import(&dir, "throng", 25);
    let mut stalled =
        Running(dir.command("gestures export").stdout(Stdio::piped()).spawn().unwrap());
    let mut rows = BufReader::new(stalled.0.stdout.take().unwrap()).lines();
    rows.next();
    let write = |first: u64| {
        record(&dir, &format!("{first}.csv"), "twist", first..first + 25);
        json_lines(&dir.succeeds(&format!("gestures import {first}.csv --label twist --json")))
    };
    let written = std::thread::scope(|scope| {
        [0, 25, 50]
            .map(|first| scope.spawn(move || write(first)))
            .map(|writer| writer.join().unwrap())
            .concat()
    });
    dir.succeeds(&format!("gestures withdraw {}", written[0]["id"].as_str().unwrap()));
    assert!(rows.count() > 1000 && stalled.0.wait().unwrap().success());
    assert_eq!(listed(&dir, "throng").len(), 99);
}

#[test]
fn export_takes_no_more_memory_for_a_hundred_thousand_gestures() {
    let dir = Workdir::new();
    let mut store = StoreDirectory::new(&dir.path("throng")).open_or_create().unwrap();
    let mut record = donation(&swipe(), BuiltInClass::Translate, &Visit::begin().unwrap());
    record.strokes[0].truncate(5);
    let mut stored = 0;
    let peaks = [10_000, sample(30_000, 100_000)].map(|count| {
        let more: Vec<_> =
            (stored..count).map(|id| Record { id: format!("{id:08}"), ..record.clone() }).collect();
        stored += store.insert_records(more.iter()).unwrap();
        let mut export = Running(
            dir.command("gestures export --format jsonl").stdout(Stdio::piped()).spawn().unwrap(),
        );
        let mut lines = BufReader::new(export.0.stdout.take().unwrap()).lines();
        // With more left than a pipe holds, the program is still there to be asked.
        assert_eq!(lines.by_ref().take(count - 1000).count(), count - 1000);
        let status = std::fs::read_to_string(format!("/proc/{}/status", export.0.id())).unwrap();
        assert_eq!(lines.count(), 1000);
        let kib = |key: &str| -> u32 {
            status.split(key).nth(1).unwrap().split_whitespace().next().unwrap().parse().unwrap()
        };
        // How much of the program's own code is mapped in varies from run to run.
        kib("VmHWM:") - kib("RssFile:")
    });
    println!("peaks of {peaks:?} KiB");
    assert!(peaks[1] < peaks[0] + 1500);
}

#[test]
fn a_site_or_label_stays_text_everywhere() {
    let dir = Workdir::new();
    let nasty = [
        "=1+1",
        "\"a\", b'); DROP TABLE gestures; --",
        "<script>alert(1)</script>",
        "-2\n+3\x1b[2J",
        "'@x",
    ];
    for (text, seed) in nasty.into_iter().zip(0..) {
        record(&dir, "twists.csv", "twist", seed..seed + 1);
        let mut command = dir.command("gestures import twists.csv");
        let line = stdout(
            command
                .args(["--label", text, "--site", text, "--participant", text])
                .output()
                .unwrap(),
        );
        assert!(line.lines().count() == 1 && !line.contains('\x1b'));
    }
    dir.succeeds("gestures export --out out");
    let lines = json_lines(&dir.read("out/gestures.jsonl"));
    let mut table = csv::Reader::from_path(dir.path("out/gestures.csv")).unwrap();
    let columns = table.headers().unwrap().clone();
    let rows: Vec<_> = table.records().map(Result::unwrap).collect();
    assert!(lines.len() == nasty.len() && rows.len() == nasty.len());
    for ((text, line), row) in nasty.iter().zip(lines).zip(rows) {
        for column in ["label", "site", "participant"] {
            let cell = &row[columns.iter().position(|name| name == column).unwrap()];
            assert!(
                !cell.starts_with(['=', '-', '+', '@'])
                    && cell.strip_prefix('\'').unwrap_or(cell) == *text
            );
            assert_eq!(line[column], *text);
        }
    }
    let points = dir.read("out/points.csv");
    let dictionary = dir.read("out/data-dictionary.md");
    assert!(
        columns
            .iter()
            .chain(points.lines().next().unwrap().split(','))
            .all(|column| dictionary.contains(&format!("`{column}`")))
    );
    assert_eq!(
        points.lines().count(),
        dir.succeeds("gestures export").matches(",imported,").count() + 1
    );
    ron::from_str::<ron::Value>(&dir.read("out/gestures.ron")).unwrap();
    assert_eq!(dir.succeeds("gestures list").lines().count(), nasty.len());

    dir.succeeds("gestures report --out report.html");
    let page = dir.read("report.html");
    assert!(page.contains("&lt;script&gt;alert(1)") && page.contains("=1+1"));
    assert!(
        !["<script", "http://", "https://", "src=", "href="]
            .iter()
            .any(|outside| page.contains(outside))
    );
}
