//! What a researcher gets from `list` and `export`.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::store::{STORE, code, ids, import, record};
use crate::store_promises::{has_trace_of, records};
use crate::support::{Workdir, json_lines};

#[test]
fn an_export_that_is_written_again_keeps_nothing_withdrawn_and_touches_no_other_file() {
    let dir = Workdir::new();
    let (gone, strokes) = (import(&dir, "throng", 3), records(&dir, "throng"));
    let kept = import(&dir, "throng", 1);
    dir.succeeds("gestures export --out out");
    assert!(has_trace_of(&dir.path("out"), &strokes));
    dir.write("out/notes.txt", "mine");
    dir.write("out/gestures.ron", "mine too");
    dir.succeeds(&format!("gestures withdraw {}", code(&gone)));
    assert_eq!(dir.succeeds("gestures export --format csv --out out"), "out: 1 gestures\n");
    assert!(!has_trace_of(&dir.path("out"), &strokes));
    assert_eq!(ids(&json_lines(&dir.read("out/gestures.jsonl"))), ids(&kept));

    let earlier = dir.read("out/gestures.csv");
    import(&dir, "throng", 1);
    assert!(dir.fails(1, "gestures export --out out").contains("gestures.ron: cannot write"));
    assert_eq!(dir.read("out/gestures.csv"), earlier);
    assert_eq!([dir.read("out/notes.txt"), dir.read("out/gestures.ron")], ["mine", "mine too"]);
}

#[test]
fn the_data_package_describes_every_column_and_the_days_have_their_stays() {
    let dir = crate::released::copy();
    record(&dir, "twists.csv", "twist", 0..2);
    dir.succeeds("gestures import twists.csv --label twist --participant 007 --data data");
    let store = rusqlite::Connection::open(dir.path("data/gestures.sqlite")).unwrap();
    store
        .execute(
            r#"UPDATE gestures SET answers = '{"age":"=13, or so"}' WHERE origin = 'donated'"#,
            [],
        )
        .unwrap();
    dir.succeeds("gestures export --data data --out out");
    assert_eq!(dir.read("out/visits.csv").lines().nth(1), Some("2026-12-21,3,81,27.0,3"));
    assert!(dir.read("out/answers.csv").contains(",age,\"'=13, or so\"\n"));

    let package: Value = serde_json::from_str(&dir.read("out/datapackage.json")).unwrap();
    let tables = package["resources"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|resource| resource["format"] == "csv");
    assert_eq!(tables.clone().count(), 4);
    for resource in tables {
        let mut table =
            csv::Reader::from_path(dir.path("out").join(resource["path"].as_str().unwrap()))
                .unwrap();
        let fields = resource["schema"]["fields"].as_array().unwrap();
        assert!(
            table
                .headers()
                .unwrap()
                .iter()
                .eq(fields.iter().map(|field| field["name"].as_str().unwrap()))
        );
        assert!(fields.iter().all(|field| field["description"].is_string()), "{resource}");
        for row in table.records().map(Result::unwrap) {
            for (cell, field) in row.iter().zip(fields).filter(|(cell, _)| !cell.is_empty()) {
                let fits = match field["type"].as_str().unwrap() {
                    "integer" => cell.parse::<i64>().is_ok(),
                    "number" => cell.parse::<f64>().is_ok(),
                    "boolean" => cell.parse::<bool>().is_ok(),
                    "date" => cell.parse::<jiff::civil::Date>().is_ok(),
                    other => other == "string",
                };
                assert!(fits, "{cell} in {field}");
            }
        }
    }
}

#[test]
fn every_command_filters_alike() {
    let dir = Workdir::new();
    for (seeds, class, options) in [
        (0..2, "twist", "--label twist --site north --participant A"),
        (2..5, "twist", "--label twist --site south,east"),
        (0..4, "expand", "--label expand --site north"),
        (0..1, "scribble", "--label expand --site north"),
    ] {
        record(&dir, "some.csv", class, seeds);
        dir.succeeds(&format!("gestures import some.csv {options}"));
    }
    let store = rusqlite::Connection::open(dir.path(STORE)).unwrap();
    store.execute_batch("UPDATE gestures SET date = '2020-02-01', origin = 'donated' WHERE site != 'north'; UPDATE gestures SET flag = iif(number = 10, 'unusual', NULL)").unwrap();
    for (filter, count) in [
        ("--label twist", 5),
        ("--label twist --label expand --site north", 7),
        ("--site south,east", 3),
        ("--participant A", 2),
        ("--origin donated", 3),
        ("--flag none --origin imported", 6),
        ("--flag unusual,conflict", 1),
        ("--since 2020-02-01 --until 2020-02-01", 3),
        ("--since 2020-02-02", 7),
        ("--until 2020-01-31", 0),
    ] {
        let run = |command: &str| dir.succeeds(&format!("gestures {command} {filter}"));
        let listed: BTreeSet<String> = ids(&json_lines(&run("list --json")));
        assert!(
            listed.len() == count && ids(&json_lines(&run("export --format jsonl"))) == listed,
            "{filter}"
        );
        let scores = json_lines(&run("evaluate --json"));
        let first_day = scores.iter().filter(|score| score["method"] == "generated-only");
        assert_eq!(
            first_day.map(|score| score["stored"].as_u64().unwrap()).sum::<u64>(),
            count as u64,
            "{filter}"
        );
    }
    let page = dir.succeeds("gestures report --site south,east");
    assert!(
        page.contains("Only these are included: site south,east.")
            && page.contains("<b>3</b>gestures")
            && !page.contains("north")
    );
    assert!(dir.fails(2, "gestures list --since 1.2.2020").contains("such as"));
    assert!(
        dir.fails(1, "gestures list --since 2021-01-01 --until 2020-01-01").contains("is after")
    );
}
