//! Files past every limit, under a cap of 2 GiB; files as people save them; and extreme numbers.

#[path = "../fuzz/readers.rs"]
mod readers;

use std::process::Command;

use rand::seq::{IndexedRandom, IteratorRandom};
use throng_testing::sample;

use crate::support::{Script, Workdir, log_of, parse_log, random, stdout};

const LEARN: &str = "styles learn --fps 10 --out out.ron";

fn capped(dir: &Workdir, arguments: &str) -> std::process::Output {
    let script = format!("ulimit -v 2097152 && exec \"$0\" {arguments}");
    let mut command = Command::new("sh");
    command.args(["-c", &script, env!("CARGO_BIN_EXE_throng")]).current_dir(dir.path(""));
    command.env("XDG_DATA_HOME", dir.path("")).env("RAYON_NUM_THREADS", "2").output().unwrap()
}

fn assert_refused(dir: &Workdir, command: &str, file: &str, cause: &str) {
    let begun = std::time::Instant::now();
    let output = capped(dir, &format!("{command} {file}"));
    let message = String::from_utf8_lossy(&output.stderr);
    println!("{:5.2} s  {command} {file}: {cause}", begun.elapsed().as_secs_f32());
    assert!(output.status.code() == Some(1), "{command} {file}: {}: {message}", output.status);
    assert!(message.contains(file) && message.contains(cause), "{command} {file}: {message}");
}

#[test]
fn whatever_is_past_a_limit_is_refused_by_name_within_two_gib() {
    let dir = Workdir::new();
    let scene = |part: &str, times: usize| {
        format!("Scene(size: (2000, 2000), {part}{})", "]".repeat(times))
    };
    let list = |key: &str, entry: &str, times: usize| {
        scene(&format!("{key}: [{}", entry.repeat(times)), 1)
    };
    let deep = "[(".repeat(4_000_000);
    for (body, cause) in [
        (list("crowds", "(agents: 100001),", 2), "200000"),
        (list("crowds", "(agents: 1),", 1_000_000), "2000 crowds"),
        (list("obstacles", "(area: Circle(centre: (9, 9), radius: 3000)),", 300_000), "too many"),
        (
            list("patches", "(area: Circle(centre: (9, 9), radius: 3000), motion: Swim),", 250_000),
            "too many",
        ),
        ("Scene(size: (1e9, 5))".into(), "2000"),
        ("Scene(size: (NaN, inf))".into(), "`size`"),
        (scene(&format!("story: (touch: {deep}"), 0), ":1: "),
        (scene(&format!("crowds: [(behaviour: {deep}"), 0), ":1: "),
        (format!("Scene({}", "/*".repeat(4_000_000)), ":1: "),
        (format!("Settings(formations: {deep}"), ":1: "),
        ("Settings(idle_seconds: NaN)".into(), "`idle_seconds`"),
        ("Settings(panel: (matrix: (inf, 0, 0, 0, 1, 0)))".into(), "matrix"),
        (format!("Words(phrases: {deep}"), ":1: "),
        (format!("CrowdStyle(style: {deep}"), ":1: "),
        (format!("MotionBank(clips: {deep}"), ":1: "),
    ]
    .into_iter()
    .step_by(sample(4, 1))
    {
        dir.write("bad.ron", body);
        assert_refused(&dir, "check", "bad.ron", cause);
    }
    dir.write("deep.bvh", format!("HIERARCHY\nROOT a {{{}", "JOINT a {\n".repeat(1_000_000)));
    assert_refused(&dir, "motions inspect", "deep.bvh", "1000 joints");
    dir.write("nan.bvh", "HIERARCHY\nROOT a {\nOFFSET nan inf 0\n");
    assert_refused(&dir, "motions inspect", "nan.bvh", "`nan`");
    dir.write("inf.csv", "frame,id,x,y\n1,1,1,1\n2,1,inf,1\n");
    assert_refused(&dir, LEARN, "inf.csv", "`inf`");

    let sparse = |start: &[u8], length: u64| {
        dir.write("large", start);
        let file = std::fs::File::options().write(true).open(dir.path("large")).unwrap();
        file.set_len(length).unwrap();
    };
    for command in ["touches decode", LEARN, "motions inspect", "check"] {
        let limit = if command == "check" { "16 MiB" } else { "1 GiB" };
        sparse(b"", (1 << 30) + 1);
        assert_refused(&dir, command, "large", limit);
    }
    assert_refused(&dir, "touches decode", "/dev/zero", "1 GiB");
    sparse(b"\x89PNG\xe9\xe9", 1 << 30);
    assert_refused(&dir, "touches decode", "large", "not text");

    let finger = |script: Script, nth: u32| {
        script.stroke((0.0, 0.1), &[((nth % 100) as f32, (nth / 100) as f32)])
    };
    dir.write(
        "many.csv",
        log_of(&(0..10_000).fold(Script::default(), finger).on(glam::Vec2::splat(100.0))),
    );
    let touches = parse_log(&stdout(capped(&dir, "touches decode many.csv")));
    assert_eq!(crate::support::contacts(&touches).len(), 256);
}

#[test]
fn every_reader_takes_its_seeds_however_they_are_saved() {
    for reader in &readers::READERS {
        for seed in (reader.seeds)() {
            assert!((reader.read)(&seed).is_some(), "{}", String::from_utf8_lossy(&seed));
            // Packets are no text, and a divided seed is two files.
            let Some(text) =
                str::from_utf8(&seed).ok().filter(|text| !text.contains(['\0', '\x0c']))
            else {
                continue;
            };
            let windows = text.replace('\n', "\r\n\r\n");
            for saved in [
                format!("\u{feff}{windows}").into_bytes(),
                format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
                encoding_rs::WINDOWS_1252.encode(&windows).0.into_owned(),
            ] {
                assert!((reader.read)(&saved).is_some(), "{}: {text}", reader.name);
            }
        }
    }
}

/// Fuzzing mostly breaks the syntax, so this keeps it and strains what lies behind.
#[test]
fn an_extreme_number_anywhere_is_refused_or_borne() {
    const EXTREMES: [&str; 8] = ["0", "1", "1e-30", "3e38", "-3e38", "4294967295", "NaN", "inf"];
    let (random, mut outcomes) = (&mut random(0), [0; 2]);
    let is_numeric = |byte: &u8| byte.is_ascii_digit() || b"-.".contains(byte);
    for reader in &readers::READERS {
        let seeds = (reader.seeds)();
        for _ in 0..24 {
            let seed = seeds.choose(random).unwrap();
            let mut words: Vec<_> = seed.chunk_by(|a, b| is_numeric(a) == is_numeric(b)).collect();
            let numbers = words.iter_mut().filter(|word| word.iter().any(u8::is_ascii_digit));
            *numbers.choose(random).unwrap() = EXTREMES.choose(random).unwrap().as_bytes();
            outcomes[usize::from((reader.read)(&words.concat()).is_some())] += 1;
        }
    }
    assert!(outcomes.iter().all(|&count| count > 40), "{outcomes:?}");
}
