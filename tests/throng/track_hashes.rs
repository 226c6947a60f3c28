//! Fixed touches in every mode must give the tracks whose hashes are in `tests/track-hashes.txt`.
//!
//! These tests show that a change which is meant to leave behaviour alone has done so. After a
//! change that is meant to move people differently, run them with `UPDATE_HASHES=1`.

use std::collections::BTreeMap;
use std::sync::Mutex;

use glam::{UVec2, Vec2};
use rand::RngExt;
use throng_exhibit::TextKey;
use throng_exhibit::modes::{attract, study};
use throng_formats::tracks::TrackWriter;

use crate::support::{SMALL, Script, Workdir, available, log_of, middle, random};
use crate::visitor::{Visitor, teach};

const HASHES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/track-hashes.txt");

/// The processor and C library. Sines and arc tangents differ in the last bit between libraries.
fn platform() -> String {
    let output = std::process::Command::new("getconf").arg("GNU_LIBC_VERSION").output();
    let library = output.map(|output| output.stdout).unwrap_or_default();
    format!("{} {}", std::env::consts::ARCH, String::from_utf8_lossy(&library).trim())
}

/// Compares the hash of `tracks.csv` with the one recorded under `name`.
fn check(name: &str, dir: &Workdir) {
    static FILE: Mutex<()> = Mutex::new(());
    let tracks = dir.read("tracks.csv");
    assert!(tracks.lines().count() > 1000, "{name} has next to no tracks");
    let hash = format!("{:08x}", crc32fast::hash(tracks.as_bytes()));

    let lock = FILE.lock();
    let file = std::fs::read_to_string(HASHES).unwrap_or_default();
    let mut recorded: BTreeMap<&str, &str> =
        file.lines().filter_map(|line| line.split_once(": ")).collect();
    let platform = platform();
    if std::env::var_os("UPDATE_HASHES").is_some() {
        recorded.extend([(name, hash.as_str()), ("(platform)", platform.as_str())]);
        let lines: String =
            recorded.iter().map(|(key, value)| format!("{key}: {value}\n")).collect();
        return std::fs::write(HASHES, lines).unwrap();
    }
    drop(lock);
    if available("the platform of the recorded hashes", recorded["(platform)"] == platform) {
        assert_eq!(recorded[name], hash, "the tracks of `{name}` have changed");
    }
}

/// A drag, a two-finger stretch and a tap, in shares of the panel.
fn three_gestures() -> Script {
    Script::default()
        .stroke((0.2, 1.4), &[(0.25, 0.5), (0.4, 0.35), (0.6, 0.5)])
        .stroke((3.0, 4.0), &[(0.45, 0.45), (0.3, 0.3)])
        .stroke((3.0, 4.0), &[(0.55, 0.5), (0.7, 0.7)])
        .tap(5.5, (0.8, 0.3))
}

#[test]
fn simulate_gives_the_recorded_tracks() {
    let dir = Workdir::new();
    dir.write("touches.csv", log_of(&three_gestures().on(Vec2::ONE)));
    for arguments in [
        "--scene square",
        "--scene traffic --seed 7",
        "--scene obstacle-course --mode shape",
        "--scene quarters --mode gesture",
        "--scene evacuation --seed 3",
        "--scene birds --mode stories",
        "--scene museum",
    ] {
        dir.succeeds(&format!(
            "simulate {arguments} --touches touches.csv --seconds 8 --every 20 --tracks tracks.csv"
        ));
        check(&format!("simulate {arguments}"), &dir);
    }
}

/// Plays a visit to the whole kiosk, and checks its tracks.
fn visit(name: &str, settings: &str, play: impl FnOnce(&mut Visitor)) {
    let dir = Workdir::new();
    dir.write("small.ron", SMALL);
    let mut visitor = Visitor::at(&dir, settings, UVec2::new(1920, 1080), 5);
    visitor.tracks = Some(TrackWriter::create_growing(&dir.path("tracks.csv")).unwrap());
    play(&mut visitor);
    check(name, &dir);
}

fn centre(visitor: &Visitor) -> Vec2 {
    middle(&visitor.world().agents.position)
}

#[test]
fn shape_gesture_and_stories_give_the_recorded_tracks() {
    visit("shape, then gesture", "Settings()", |visitor| {
        visitor.play(three_gestures());
        visitor.pick(TextKey::Form, "Star");
        visitor.wait(2.0);
        visitor.press(TextKey::How);
        visitor.press(TextKey::Moves);
        visitor.press(TextKey::Random);
        visitor.choose(TextKey::Gesture);
        visitor.play(three_gestures());
        visitor.choose(TextKey::Gather);
        visitor.wait(2.0);
    });
    visit("stories", "Settings(scene: \"race\", display: (mount: Table))", |visitor| {
        visitor.press(TextKey::Block);
        visitor.play(three_gestures());
        visitor.pick(TextKey::Scene, "street-show");
        visitor.play(three_gestures());
        visitor.choose(TextKey::Again);
        visitor.wait(1.0);
    });
}

#[test]
fn styles_and_teach_give_the_recorded_tracks() {
    visit("styles", "Settings(scene: \"small.ron\")", |visitor| {
        visitor.choose(TextKey::Styles);
        let palette = visitor.snapshot().hud.overlay.palette.unwrap();
        visitor.drag(&[palette.puck, palette.centre + Vec2::X], 0.3, |_| {});
        visitor.play(Script::default().stroke((1.0, 2.0), &[(0.3, 0.6), (0.1, 0.3), (0.4, 0.2)]));
        visitor.wait(4.0);
    });
    visit("teach", "Settings(scene: \"small.ron\")", |visitor| {
        visitor.choose(TextKey::Teach);
        teach(visitor, &[Vec2::ZERO, Vec2::X * 0.3, Vec2::X * 0.6]);
        visitor.press(TextKey::Donate);
        visitor.wait(1.5);
        visitor.drag(&[centre(visitor), centre(visitor) + Vec2::X * 6.0], 0.6, |_| {});
        visitor.wait(3.0);
        visitor.press(TextKey::Next);
        visitor.wait(3.0);
        visitor.choose(TextKey::Leave);
    });
}

#[test]
fn challenge_study_and_attract_give_the_recorded_tracks() {
    visit("challenge", "Settings(scene: \"small.ron\")", |visitor| {
        visitor.choose(TextKey::Challenge);
        visitor.play(three_gestures());
        visitor.pick(TextKey::Scene, "corridor");
        visitor.play(three_gestures());
    });
    visit("study", "Settings(scene: \"small.ron\")", |visitor| {
        visitor.show(study::request());
        visitor.wait(1.5);
        visitor.choose(TextKey::Agree);
        visitor.play(three_gestures());
        visitor.choose(TextKey::Next);
        // In a trial the stars lie by the seed, so going to them pins the seed as well.
        for star in visitor.snapshot().hud.overlay.stars.into_iter().take(2) {
            visitor.drag(&[centre(visitor), star.at], 0.5, |_| {});
            visitor.wait(2.0);
        }
    });
    visit("attract", "Settings(scene: \"small.ron\")", |visitor| {
        visitor.show(attract::request());
        visitor.wait(19.0);
        visitor.play(three_gestures());
    });
}

#[test]
fn random_presses_and_drags_give_the_recorded_tracks() {
    for (seed, mount) in [(1, "Wall"), (2, "Table")] {
        let settings = format!(
            r#"Settings(scene: "small.ron", scenes: ["quarters"], stories: ["race"], display: (mount: {mount}))"#
        );
        visit(&format!("random touches, {mount}"), &settings, |visitor| {
            let mut random = random(seed);
            for _ in 0..70 {
                let buttons = visitor.snapshot().hud.buttons;
                match buttons.get(random.random_range(0..=buttons.len() * 4 / 3)) {
                    Some(button) => visitor.tap(button.centre),
                    None => {
                        let path = [0; 2].map(|_| random.random::<(f32, f32)>());
                        visitor.play(Script::default().stroke((0.0, 0.4), &path));
                    }
                }
                visitor.wait(2.0 * random.random::<f32>().powi(2));
            }
        });
    }
}
