//! Malformed files get the file, the line and the cause, and never a panic.

use rand::RngExt;
use throng::input::{Replay, ReplayOptions};
use throng::kiosk::ContentSource;
use throng_formats::library::Library;
use throng_formats::settings::Settings;
use throng_formats::text::{TextFile, WithWarnings};

use crate::decoding::{ID, PANEL, X, Y, recording};
use crate::support::{Workdir, contacts, random};

fn assert_blames(message: &str, place: &str, cause: &str) {
    assert!(
        message.contains(place) && message.contains(cause),
        "expected {place} and {cause} in: {message}"
    );
}

#[test]
fn a_malformed_scene_is_refused_with_its_line_and_cause() {
    let dir = Workdir::new();
    let deep = format!("crowds: {}", "[".repeat(100_000));
    for (entry, cause) in [
        ("crowds: [(agnets: 5)],", "did you mean `agents`?"),
        ("crowds: [(agents: -5)],", "`agents` must be from 1"),
        ("crowds: [(agents: 200001)],", "limit of 200000"),
        ("crowds: [(speed: NaN)],", "`speed`"),
        ("crowds: [(radius: 0)],", "`radius`"),
        ("crowds: [(centre: (inf, 0))],", "a coordinate"),
        ("crowds: [(centre: (99, 1))],", "outside the scene"),
        ("crowds: [(agents: 5000)],", "cannot fit"),
        (
            "crowds: [(agents: 200)], obstacles: [(area: Rectangle(from: (1, -1), to: (21, 21)))],",
            "cannot fit",
        ),
        ("crowds: [(agents: \"many\")],", "integer"),
        ("obstacles: [(area: Polygon([(0, 0), (1, 1)]))],", "three"),
        ("obstacles: [(area: Polygon([(0, 0), (4, 4), (4, 0), (0, 5)]))],", "crosses itself"),
        ("obstacles: [(area: Circle(centre: (1, 1), radius: -1))],", "`radius`"),
        (
            "patches: [(area: Circle(centre: (1, 1), radius: 1), motion: Swimm)],",
            "did you mean `Swim`?",
        ),
        ("crowds: [(loose: true, marches: true)],", "cannot be `loose`"),
        ("pigeons: 101,", "`pigeons` must be from 0 to 100"),
        ("version: 2,", "newer"),
        ("patches: [(area: Circle(centre: (1, 1), radius: 1))],", "needs a `motion`"),
        ("patches: [(area: Circle(centre: (1, 1), radius: 1), one_way: (0, 0))],", "a direction"),
        (
            "obstacles: [(area: Circle(centre: (1, 1), radius: 1), route: (through: [], speed: 1))],",
            "at least one point",
        ),
        ("crowds: [(formation: Word(\"  \"))],", "blank"),
        ("crowds: [(formation: Word(\"群\"))],", "font has no"),
        ("crowds: [(formation: Logo(\"none.png\"))],", "none.png: cannot read"),
        (
            "checkpoints: [(area: Circle(centre: (1, 1), radius: 1), formation: Logo(\"bad.ron\"))],",
            "not a readable PNG",
        ),
        ("crowds: [(formation: Outline([(0, 0), (1, 1)]))],", "encloses nothing"),
        (&deep, "Expected"),
    ] {
        dir.write("bad.ron", format!("Scene(\n    size: (20, 20),\n    {entry}\n\n)\n"));
        assert_blames(&dir.fails(1, "check bad.ron"), "bad.ron:3: ", cause);
        assert_blames(&dir.fails(1, "simulate --scene bad.ron --seconds 1"), "bad.ron:3: ", cause);
    }
    for (scene, cause) in [
        ("", "empty"),
        ("Scene()", "`size` is missing"),
        ("Scene(size: (2001, 5))", "2000"),
        ("Scene(size: (5, 5)", ""),
    ] {
        dir.write("bad.ron", scene);
        assert_blames(&dir.fails(1, "check bad.ron"), "bad.ron:1: ", cause);
    }
    dir.write("bad.ron", " ".repeat((16 << 20) + 1));
    assert_blames(&dir.fails(1, "check bad.ron"), "bad.ron: ", "16 MiB");
}

#[test]
fn a_malformed_recording_is_refused_with_its_line_and_cause() {
    let dir = Workdir::new();
    let good = recording(PANEL, &[&[(ID, 1), (X, 5), (Y, 5)]]);
    let place = format!("bad:{}: ", good.lines().count() + 1);
    for (line, cause) in [
        ("E: 101.0 0003 0035", "the line ends where an event value should be"),
        ("E: soon 0003 0035 1", "expected a time"),
        ("E: 101.0 00zz 0035 1", "`00zz`"),
        ("E: 101.0 0003 0035 99999999999", "an event value"),
        ("A: 35 7 7 0 0", "no range"),
        ("hello \u{1b}[2J", "`hello \\u{1b}[2J` is not a line"),
    ] {
        dir.write("bad", format!("{good}{line}\n"));
        assert_blames(&dir.fails(1, "touches decode bad"), &place, cause);
    }
    for (row, cause) in [
        ("2,0,hover,0.5,0.5", "unknown phase `hover`"),
        ("2,0,move,NaN,0.5", "`x` must be a number"),
        ("2,0,move,0.5,640", "`y` must be from 0 to 1"),
        ("0,0,move,0.5,0.5", "backwards"),
        ("2,1,move,0.5,0.5", "not down"),
        ("2,0,down,0.5,0.5", "already down"),
        ("2,0,move,0.5", "`y` is missing"),
        ("2,0,move,0,5,0,5", "7 values"),
    ] {
        dir.write("bad", format!("\r\ntime,id,phase,x,y\r\n1,0,down,0.5,0.5\r\n\r\n{row}\r\n"));
        assert_blames(
            &dir.fails(1, "simulate --scene square --seconds 1 --touches bad"),
            "bad:5: ",
            cause,
        );
    }
    dir.write("bad", "t,x,y\n");
    assert_blames(&dir.fails(1, "touches decode bad"), "bad:1: ", "time,id,phase,x,y");
}

#[test]
fn wrong_settings_names_and_calls_are_told_apart() {
    let dir = Workdir::new();
    dir.write("settings.ron", "Settings(\n  panel: (rotation: 45),\n)");
    assert_blames(&dir.fails(1, "check settings.ron"), "settings.ron:2: ", "0, 90, 180 or 270");
    dir.write("settings.ron", "Settings(\n  scene: \"sqare\",\n)");
    assert_blames(
        &dir.fails(1, "check settings.ron"),
        "settings.ron:2: ",
        "did you mean `square`?",
    );
    assert_blames(
        &dir.fails(1, "simulate --scene square --seconds 0 --tracks no/such/folder"),
        "no/such/folder",
        "cannot write",
    );
    assert_blames(
        &dir.fails(1, "study export --out no/such.csv"),
        "no/such.csv",
        "folder does not exist",
    );
    for key in ["font", "logo"] {
        dir.write("settings.ron", format!("Settings(\n  language: \"de\",\n  {key}: \"gone\",\n)"));
        assert_blames(&dir.fails(1, "check settings.ron"), "settings.ron:3: ", "gone");
    }
    assert_blames(&dir.fails(1, "run"), "display", "simulate");
    for call in [
        "simulate --seconds 1",
        "simulate --scene square --seconds NaN",
        "simulate --scene square --seconds 1 --every 0",
        "touches decode x --panel 0x0",
        "dance",
    ] {
        dir.fails(2, call);
    }
}

#[test]
fn run_names_the_line_of_a_missing_logo_and_of_a_bad_font() {
    let dir = Workdir::new();
    dir.write("bad.ttf", "no font");
    for (entry, cause) in [
        ("logo: \"gone.png\"", "gone.png: cannot read"),
        ("font: \"bad.ttf\"", "bad.ttf: it is no TrueType"),
    ] {
        dir.write("settings.ron", format!("Settings(\n  language: \"de\",\n  {entry},\n)"));
        assert_blames(&dir.fails(1, "run --config settings.ron"), "settings.ron:3: ", cause);
    }
}

#[test]
fn a_faulty_file_that_the_settings_name_is_the_one_to_watch() {
    let dir = Workdir::new();
    let source = ContentSource {
        config: Some(dir.path("settings.ron")),
        library: Library::new(Some(dir.path("data"))),
        ..ContentSource::default()
    };
    for (key, value, file) in [
        ("scene", "bad.ron", "bad.ron"),
        ("language", "xx", "data/text/xx.ron"),
        ("font", "bad.ttf", "bad.ttf"),
        ("logo", "bad.png", "bad.png"),
        ("motions", "bank.ron", "bank.ron"),
    ] {
        dir.write(file, "broken(");
        dir.write("settings.ron", format!("Settings(\n  {key}: \"{value}\",\n)"));
        let error = source.load().err().unwrap();
        assert_blames(&error.to_string(), "settings.ron:2: ", file);
        assert_eq!(error.faulty_file(), dir.path(file));
    }
}

#[test]
fn a_venues_own_scene_and_language_come_first_and_english_fills_the_gaps() {
    use throng_exhibit::TextKey;
    use throng_formats::translations::Translations;
    let dir = Workdir::new();
    dir.write("own/scenes/square.ron", "(size: (9, 9), crowds: [(agents: 7)])");
    assert!(dir.succeeds("simulate --scene square --seconds 0 --data own").contains("7 people"));
    dir.write("own/text/de.ron", "Words(phrases: {Gather: \"Sammeln\"})");
    dir.write("own/text/fi.ron", "Words(phrases: {})");
    let library = Library::new(Some(dir.path("own")));
    for (language, word) in [("de", "Sammeln"), ("fi", "Gather")] {
        let settings =
            throng_formats::settings::Settings { language: language.into(), ..Default::default() };
        assert_eq!(Translations::load(&library, &settings).unwrap().get(TextKey::Gather), word);
    }
}

fn mangled(good: &str, seed: u64) -> Option<TextFile> {
    const SPLINTERS: [&str; 12] =
        ["-", "0", "9", "999999", "e30", "(", ")", ",", "\n", "\"", "é", "."];
    let random = &mut random(seed);
    let mut bytes = good.as_bytes().to_vec();
    for _ in 0..random.random_range(1..3) {
        let at = random.random_range(0..bytes.len());
        let end = (at + random.random_range(0..3)).min(bytes.len());
        bytes.splice(at..end, SPLINTERS[random.random_range(0..SPLINTERS.len())].bytes());
    }
    TextFile::decode("mangled".into(), bytes).ok()
}

#[test]
fn a_mangled_file_either_works_or_names_a_line() {
    let scene = "Scene(size:(12,9),crowds:[(agents:9,centre:(3,4),spacing:1,radius:0.2,speed:3,goal:(9,4))],\n\
                 obstacles:[(area:Circle(centre:(6,4),radius:1)),(area:Polygon([(7,1),(8,1),(8,3)]))])";
    let files = [
        recording(PANEL, &[&[(ID, 1), (X, 5), (Y, 5)], &[(X, 50)], &[(ID, -1)]]),
        "time,id,phase,x,y\n0,0,down,0.1,0.1\n1,0,up,0.2,0.2\n".into(),
    ];
    let mut survivors = 0;
    for seed in 0..1500 {
        match mangled(scene, seed).map(|text| throng_formats::scene::read(&text, 0)) {
            Some(Ok(WithWarnings { value: mut world, .. })) => {
                (0..20).for_each(|_| world.step(drop));
                assert!(
                    world.agents.position.iter().all(|position| position.is_finite()),
                    "seed {seed}"
                );
                survivors += 1;
            }
            Some(Err(error)) => assert!(error.line.is_some(), "{error}"),
            None => {}
        }
        for text in files.iter().filter_map(|file| mangled(file, seed)) {
            match Replay::parse(&text, ReplayOptions::default(), &Settings::default()) {
                Ok(replay) => drop(contacts(&replay.touches)),
                Err(error) => assert!(error.line.is_some(), "{error}"),
            }
        }
    }
    assert!(survivors > 10);
}
