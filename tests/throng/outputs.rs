//! No output lands on an input or on a store, and each appears whole or not at all.

use std::os::unix::fs::symlink;

use crate::store::{STORE, all_bytes, import};
use crate::support::{Running, SMALL, Workdir, wait_for};

#[test]
fn an_output_that_is_an_input_or_one_of_a_stores_files_is_refused_before_anything_is_written() {
    let dir = Workdir::new();
    import(&dir, "throng", 1);
    let backup = dir.succeeds("gestures backup");
    dir.copy(STORE, "copy-of-the-store");
    dir.write("throng/scenes/own.ron", SMALL);
    dir.write("settings.ron", "Settings()");
    dir.succeeds("styles generate --out crowds");
    dir.succeeds("motions generate --out clips");
    let first_in = |folder: &str, ending: &str| {
        let paths = dir.path(folder).read_dir().unwrap().map(|entry| entry.unwrap().path());
        paths.map(|path| path.display().to_string()).find(|path| path.ends_with(ending)).unwrap()
    };
    let (crowd, clip) = (first_in("crowds", ".csv"), first_in("clips", ".bvh"));
    symlink("throng-twists.csv", dir.path("link")).unwrap();
    symlink(STORE, dir.path("link-to-store")).unwrap();
    std::fs::hard_link(dir.path("throng-twists.csv"), dir.path("hard-link")).unwrap();
    dir.copy("throng-twists.csv", "frames/000000.png");

    let simulate =
        "simulate --scene own --seconds 0 --config settings.ron --touches throng-twists.csv";
    let inputs = [
        "throng-twists.csv",
        "./crowds/../link",
        "hard-link",
        "settings.ron",
        "throng/scenes/own.ron",
    ];
    let mut calls: Vec<String> = (inputs.iter())
        .flat_map(|input| {
            ["tracks", "tracks new.csv --picture"]
                .map(|flag| format!("{simulate} --{flag} {input}"))
        })
        .collect();
    calls.extend([
        format!("{simulate} --tracks new.csv --picture new.csv"),
        "simulate --scene own --seconds 0 --touches frames/000000.png --frames frames".into(),
        "run --replay throng-twists.csv --tracks link".into(),
        format!("styles learn {crowd} --out {crowd}"),
        format!("motions build clips --out {clip}"),
    ]);
    let writers = [
        format!("{simulate} --tracks"),
        "run --tracks".into(),
        format!("styles learn {crowd} --out"),
        "styles synthesize army --agents 9 --seconds 0 --tracks".into(),
        "motions build clips --out".into(),
        "gestures generate --each 1 --out".into(),
        "gestures report --out".into(),
        "study export --out".into(),
    ];
    let stores = [
        STORE,
        backup.trim(),
        "link-to-store",
        "copy-of-the-store",
        "throng/withdrawn.txt",
        "throng/gestures.sqlite-journal",
    ];
    calls.extend(writers.iter().map(|writer| format!("{writer} {STORE}")));
    calls.extend(stores.map(|store| format!("{} {store}", writers[5])));
    let before = all_bytes(&dir.path(""));
    for call in calls {
        assert!(dir.fails(1, &call).contains("cannot write"), "{call}");
        assert!(all_bytes(&dir.path("")) == before, "{call}");
    }

    for _ in 0..2 {
        dir.succeeds(&format!("{simulate} --tracks new.csv"));
        dir.succeeds("gestures generate --each 1 --out throng/starter-gestures.ron");
    }
    assert!(
        dir.succeeds(&format!("{simulate} --tracks /dev/stdout")).starts_with(&dir.read("new.csv"))
    );
}

#[test]
fn a_run_that_is_killed_leaves_the_earlier_output_and_nothing_else() {
    let dir = Workdir::new();
    dir.write("out/tracks.csv", "earlier");
    let run = Running(
        dir.command("simulate --scene square --seconds 1e6 --tracks out/tracks.csv")
            .spawn()
            .unwrap(),
    );
    wait_for("some tracks", || {
        let open = std::fs::read_dir(format!("/proc/{}/fd", run.0.id())).unwrap().flatten();
        let mut written = open.filter(|file| {
            file.path().read_link().is_ok_and(|path| path.starts_with(dir.path("out")))
        });
        written.any(|file| file.path().metadata().is_ok_and(|file| file.len() > 0))
    });
    drop(run);
    assert_eq!(all_bytes(&dir.path("out")), b"earlier");
}

#[test]
fn the_manual_names_exactly_the_commands_that_take_the_data_directory() {
    let (dir, manual) = (Workdir::new(), include_str!("../../docs/commands.md"));
    let row = manual.lines().find(|row| row.starts_with("| `--data DIR`")).unwrap();
    let commands = "run,simulate,gestures,study,check,doctor,bench,touches decode,touches record,\
        styles learn,styles synthesize,styles generate,motions inspect,motions build,motions generate";
    for command in commands.split(',') {
        let takes_it = dir.succeeds(&format!("{command} --help")).contains("--data <");
        assert_eq!(row.contains(&format!("`{command}`")), takes_it, "{command}");
    }
}
