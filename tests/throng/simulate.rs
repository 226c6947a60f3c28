//! `throng simulate`: its modes, its screen, its pictures and its tracks.

use std::process::Command;

use glam::{UVec2, Vec2};
use throng_exhibit::TextKey;
use throng_formats::tracks::TrackWriter;
use throng_testing::sample;

use crate::support::{
    SIZE, SMALL, Script, Workdir, available, blue_pixels, built_in_scene, can_draw, has_program,
    log_of, middle, parse_tracks, scene, stdout,
};
use crate::visitor::{Visitor, teach};

const BLUE: &str = "Scene(size: (64, 12), crowds: [(agents: 49, centre: (40, 6), colour: Blue)])";

#[test]
fn stories_give_the_same_tracks_on_one_thread_and_two() {
    let dir = Workdir::new();
    dir.write("big.ron", built_in_scene("evacuation").replace("agents: 320", "agents: 1200"));
    dir.write(
        "tap.csv",
        log_of(&Script::default().tap(0.5, (10.0, 15.0)).on(Vec2::new(48.0, 27.0))),
    );
    for (scene, seen) in [("big.ron", ",fleeing\n"), ("birds", ",fly,")] {
        let tracks = |threads: u32, seed: u32| {
            dir.succeeds(&format!("simulate --scene {scene} --mode stories --seconds 3 --touches tap.csv --every 60 --threads {threads} --seed {seed} --tracks out.csv"));
            dir.read("out.csv")
        };
        let first = tracks(1, 1);
        assert!(first.contains(seen) && first == tracks(2, 1) && first != tracks(2, 2));
    }
    assert!(
        dir.fails(1, "simulate --scene square --mode stories --seconds 0").contains("no `story`")
    );
}

#[test]
fn the_same_seed_and_touches_give_the_same_tracks_on_one_thread_and_two() {
    let dir = Workdir::new();
    let crowds = "(agents: 1200, centre: (16, 18), spacing: 0.7, loose: true), (agents: 900, centre: (48, 18), spacing: 0.7, goal: (14, 18))";
    dir.write(
        "scene.ron",
        scene(crowds, "obstacles: [(area: Circle(centre: (32, 18), radius: 2))]"),
    );
    let script = Script::default()
        .stroke((0.0, 2.0), &[(16.0, 12.0), (40.0, 6.0)])
        .stroke((0.0, 2.0), &[(16.0, 24.0), (44.0, 26.0)])
        .tap(0.5, (48.0, 18.0))
        .palm((1.0, 4.0), &[(24.0, 10.0), (36.0, 12.0)], 90.0);
    dir.write("touches.csv", log_of(&script.on(SIZE)));
    let tracks = [1, 2].map(|threads| {
        dir.succeeds(&format!("simulate --scene scene.ron --seconds 5 --touches touches.csv --seed 7 --threads {threads} --every 30 --tracks out.csv"));
        dir.read("out.csv")
    });
    assert!(tracks[0] == tracks[1] && tracks[0].contains(",startle,"));
    assert!(
        tracks[0]
            .starts_with("time,agent,crowd,x,y,goal_x,goal_y,motion,style,z,state\n0.0000,0,0,")
    );
    let samples = parse_tracks(&tracks[0]);
    assert_eq!((samples.len(), samples[0].len()), (11, 2100));
    assert!(middle(&samples[10][..1200]).x > 19.0);
}

#[test]
fn a_picture_shows_the_crowd_where_it_stands_and_repeats_exactly() {
    if !can_draw() {
        return;
    }
    let dir = Workdir::new();
    dir.write("scene.ron", BLUE);
    let [first, second] = ["a.png", "b.png"].map(|name| {
        dir.succeeds(&format!("simulate --scene scene.ron --seconds 0.5 --picture {name}"));
        std::fs::read(dir.path(name)).unwrap()
    });
    assert!(first == second);
    let (size, blue) = blue_pixels(&dir.path("a.png"));
    assert_eq!(size, UVec2::new(1920, 360));
    assert!((middle(&blue) / 30.0).distance(Vec2::new(40.0, 5.2)) < 0.5, "{}", middle(&blue));
}

#[test]
fn each_frame_shows_the_crowd_where_the_tracks_have_it_and_drawing_changes_no_track() {
    if !can_draw() {
        return;
    }
    let dir = Workdir::new();
    dir.write("scene.ron", BLUE);
    // On this screen the scene is a band of 10 pixels a metre, from y = 120 to 240.
    let drag = Script::default().stroke((0.0, 0.5), &[(400.0, 180.0), (200.0, 180.0)]);
    dir.write("touches.csv", log_of(&drag.on(Vec2::new(640.0, 360.0))));
    let call = "simulate --scene scene.ron --screen 640x360 --touches touches.csv --every 60";
    dir.succeeds(&format!("{call} --seconds 3 --tracks plain.csv"));
    dir.succeeds(&format!("{call} --seconds 3 --tracks tracks.csv --frames film/one"));
    assert!(dir.read("plain.csv") == dir.read("tracks.csv"));
    let samples = parse_tracks(&dir.read("tracks.csv"));
    assert_eq!(std::fs::read_dir(dir.path("film/one")).unwrap().count(), 4);
    assert!(middle(&samples[3]).x < 35.0);
    for (number, people) in samples.iter().enumerate() {
        let (size, blue) = blue_pixels(&dir.path(&format!("film/one/{number:06}.png")));
        assert_eq!(size, UVec2::new(640, 360));
        // The trail is blue too, and it lies to the left.
        let right = blue.iter().map(|at| at.x / 10.0).fold(0.0, f32::max);
        let rightmost = people.iter().map(|at| at.x).fold(0.0, f32::max);
        assert!((right - rightmost).abs() < 1.0, "frame {number}: {right} and {rightmost}");
    }
    let warning = dir.fails(0, &format!("{call} --seconds 0 --frames film/one"));
    assert!(warning.contains("000001.png: this frame and any after it are left"), "{warning}");
}

#[test]
fn every_mode_of_run_can_be_simulated_with_a_screen_and_without() {
    let dir = Workdir::new();
    let drag = Script::default().stroke((1.0, 1.5), &[(0.3, 0.45), (0.6, 0.4)]);
    dir.write("touches.csv", log_of(&drag.on(Vec2::ONE)));
    let mut seen = std::collections::BTreeSet::new();
    for mode in ["shape", "gesture", "styles", "stories", "teach", "challenge", "study", "attract"]
        .into_iter()
        .step_by(sample(3, 1))
    {
        let [bare, whole] = ["", "--screen 1920x1080"].map(|screen| {
            dir.succeeds(&format!(
                "simulate --mode {mode} {screen} --touches touches.csv --seconds 3 --every 90 --tracks out.csv"
            ));
            parse_tracks(&dir.read("out.csv"))
        });
        // The built-in scenes have the screen's shape, and the finger is clear of the dock.
        let is_close = |(a, b): (&Vec2, &Vec2)| a.distance(*b) < 0.5;
        assert!(bare.len() == 3 && bare[0].iter().zip(&whole[0]).all(is_close), "{mode}");
        assert!(middle(&bare[2]).distance(middle(&whole[2])) < 0.5, "{mode}");
        assert!(seen.insert(format!("{:?}", bare[2])), "{mode} does what another mode does");
    }
    assert!(dir.fails(2, "simulate --seconds 1").contains("--scene"));
    assert!(dir.fails(2, "simulate --seconds 1 --screen 1920").contains("WIDTHxHEIGHT"));
    dir.write("off.ron", "Settings(teach: (enabled: false))");
    let refusal = dir.fails(1, "simulate --seconds 1 --mode teach --config off.ron");
    assert!(refusal.contains("switched off"), "{refusal}");
}

#[test]
fn only_the_whole_kiosk_goes_idle() {
    let dir = Workdir::new();
    dir.write("settings.ron", "Settings(idle_seconds: 15)");
    let call = "simulate --config settings.ron --mode challenge --seconds 17";
    assert!(!dir.fails(0, call).contains("plaza"));
    assert!(dir.fails(0, &format!("{call} --screen 800x600")).contains("plaza"));
}

#[test]
fn a_visit_replayed_on_a_screen_gives_the_kiosks_own_tracks_and_stores_nothing() {
    let (venue, dir) = (Workdir::new(), Workdir::new());
    let settings =
        "Settings(scene: \"small.ron\", cleanup: (jitter_mm: 0, flicker_ms: 0, dropout_ms: 0))";
    for folder in [&venue, &dir] {
        folder.write("small.ron", SMALL);
        folder.write("settings.ron", settings);
    }
    let mut visitor = Visitor::new(&venue, settings);
    visitor.tracks = Some(TrackWriter::create_growing(&venue.path("tracks.csv")).unwrap());
    visitor.choose(TextKey::Teach);
    teach(&mut visitor, &[Vec2::ZERO, Vec2::X * 0.3, Vec2::X * 0.6]);
    visitor.press(TextKey::Donate);
    visitor.wait(1.5);
    visitor.choose(TextKey::Leave);
    visitor.drag(&[Vec2::new(24.0, 13.0), Vec2::new(34.0, 9.0)], 0.5, |_| {});
    visitor.wait(6.0);
    assert!(venue.path("throng/gestures.sqlite").exists());

    dir.write("visit.csv", log_of(&visitor.touches));
    let seconds = visitor.seconds();
    dir.succeeds(&format!(
        "simulate --config settings.ron --data data --screen 1920x1080 --touches visit.csv --seconds {seconds} --tracks tracks.csv"
    ));
    // The x and y of every row. A touch log rounds its places, so they are not the same to the digit.
    let places = |tracks: String| -> Vec<Vec2> {
        let place = |row: &str| {
            row.split(',').skip(3).take(2).map(|cell| cell.parse().unwrap()).collect::<Vec<f32>>()
        };
        let rows = tracks.lines().skip(1).skip_while(|row| row.starts_with("0.0000,"));
        rows.map(|row| Vec2::from_slice(&place(row))).collect()
    };
    let (live, replayed) = (places(venue.read("tracks.csv")), places(dir.read("tracks.csv")));
    assert!(live.len() > 5000 && live.len() == replayed.len(), "{} {}", live.len(), replayed.len());
    assert!(live.iter().zip(replayed).all(|(a, b)| a.distance(b) < 0.1));
    assert!(!dir.path("data").exists());
}

#[test]
fn progress_is_shown_on_a_terminal_and_nowhere_else() {
    if !available("the program `script`", has_program("script")) {
        return;
    }
    let call = "simulate --scene square --seconds 2";
    assert_eq!(Workdir::new().fails(0, call), "");
    let mut terminal = Command::new("script");
    terminal.args(["-qec", &format!("'{}' {call}", env!("CARGO_BIN_EXE_throng")), "/dev/null"]);
    let shown = stdout(terminal.env("TERM", "xterm").output().unwrap());
    assert!(shown.contains("Simulating") && shown.contains("after 2.0 s"), "{shown}");
}
