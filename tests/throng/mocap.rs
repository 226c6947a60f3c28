//! `throng motions`, on real motion capture and on generated clips.

use std::path::Path;

use glam::{EulerRot, Quat, Vec3};
use rand::RngExt;
use serde_json::Value;
use throng_formats::text::WithWarnings;
use throng_formats::{mocap, motion_bank};
use throng_methods::motion::capture::{LANDMARK_NAMES, RetargetedTake};
use throng_methods::motion::{Action, MotionKind};
use throng_testing::feet::assert_feet_stay_planted;

use crate::support::{Workdir, json_lines, random, real_data, stdout, text};

fn inspect(dir: &Workdir, path: &Path, flags: &str) -> Value {
    json_lines(&stdout(
        dir.command(&format!("motions inspect --json {flags}")).arg(path).output().unwrap(),
    ))
    .remove(0)
}

#[test]
fn real_clips_have_the_kind_speed_and_stride_of_their_manifest() {
    let Some(folder) = real_data("mocap") else { return };
    let mut manifest = csv::ReaderBuilder::new()
        .delimiter(b'\t')
        .quoting(false)
        .from_path(folder.join("MANIFEST.tsv"))
        .unwrap();
    let (dir, mut worst, mut measured, mut wrong) =
        (Workdir::new(), (0.0_f64, 0.0_f64), 0, Vec::new());
    for row in
        manifest.deserialize::<std::collections::HashMap<String, String>>().map(Result::unwrap)
    {
        let (file, class) = (&row["file"], row["class"].as_str());
        if class == "skeleton" {
            continue;
        }
        let found = inspect(&dir, &folder.join(file), "");
        let kind = found["kind"].as_str().unwrap();
        let error = |key: &str, column: &str| {
            (found[key].as_f64().unwrap_or(0.0) / row[column].parse::<f64>().unwrap() - 1.0).abs()
        };
        let mut is_right =
            error("unit_m", "unit_m") < 1e-3 && found["up"] == row["up"].to_lowercase();
        is_right &= matches!(class, "mixed" | "other")
            || kind.starts_with(if class.starts_with("idle") { "wait" } else { class });
        if !row["stride_period_s"].is_empty() {
            let errors =
                (error("speed", "mean_root_speed_mps"), error("stride_seconds", "stride_period_s"));
            let turn: f64 = row["net_turn_deg_left_positive"].parse().unwrap();
            is_right &= errors.0 < 0.15 && errors.1 < 0.08;
            is_right &=
                turn.abs() < 20.0 || turn * found["turn_left_deg_per_s"].as_f64().unwrap() > 0.0;
            (worst, measured) = ((worst.0.max(errors.0), worst.1.max(errors.1)), measured + 1);
        }
        wrong.extend((!is_right).then(|| {
            format!(
                "{file} {class} {} {}: {found}",
                row["mean_root_speed_mps"], row["stride_period_s"]
            )
        }));
    }
    println!(
        "{measured} measured; worst speed {:.1}%, stride {:.1}%",
        100.0 * worst.0,
        100.0 * worst.1
    );
    assert!(measured > 30 && wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn the_bvh_and_amc_twins_agree_at_the_hips_and_ankles() {
    let Some(folder) = real_data("mocap") else { return };
    for name in ["02_01", "09_01"] {
        let [bvh, amc] = ["bvh", "amc"].map(|kind| {
            mocap::read(&folder.join(format!("cmu_{kind}/{name}.{kind}")), &Default::default())
                .unwrap()
                .value
        });
        let marks = || {
            (0..LANDMARK_NAMES.len()).filter(|&mark| {
                LANDMARK_NAMES[mark].ends_with("hip") || LANDMARK_NAMES[mark].ends_with("ankle")
            })
        };
        let gaps = bvh.frames[1..]
            .iter()
            .zip(&amc.frames)
            .flat_map(|(a, b)| marks().map(|mark| a[mark].distance(b[mark])));
        let worst = gaps.fold(0.0, f32::max) * amc.guess_unit() * 1000.0;
        println!("{name}: {worst:.4} mm");
        assert!(bvh.frames.len() == amc.frames.len() + 1 && worst < 1.0);
    }
    let left_out = |name: &str| {
        inspect(&Workdir::new(), &folder.join(format!("cmu_bvh/{name}.bvh")), "")["frames_left_out"]
            .clone()
    };
    assert_eq!(["02_01", "07_12", "131_01_3dsmax"].map(left_out), [1, 2, 0]);
}

#[test]
fn a_bank_of_real_clips_plays_with_planted_feet_and_the_starters_fill_its_gaps() {
    let Some(folder) = real_data("mocap") else { return };
    let dir = Workdir::new();
    let report = stdout(dir.command("motions build --out bank.ron").arg(folder).output().unwrap());
    println!("{report}");
    assert!(
        dir.read("bank.sheet.svg").contains("02_01")
            && dir.read("bank.energy.svg").contains("walk: ")
    );
    let bank = motion_bank::load(Some(&dir.path("bank.ron"))).unwrap();
    let is_generated = |kind: MotionKind| bank.styles(kind)[0].clip.name.starts_with("generated");
    assert!(
        [MotionKind::Wait, MotionKind::Walk, MotionKind::Run, MotionKind::Fight, MotionKind::Jump]
            .iter()
            .all(|&kind| !is_generated(kind))
    );
    assert!(is_generated(MotionKind::Swim) && bank.styles(MotionKind::Walk).len() > 8);
    assert_ne!(
        bank.relative_speed(Action::Jump),
        motion_bank::starters().relative_speed(Action::Jump)
    );
    assert_feet_stay_planted(&bank);

    dir.write("settings.ron", "Settings(motions: \"bank.ron\")");
    let tracks = |flags: &str| {
        dir.succeeds(&format!("simulate --scene training --seconds 2 --tracks out.csv {flags}"));
        dir.read("out.csv")
    };
    assert!(tracks("--config settings.ron") != tracks(""));
}

#[test]
fn the_starter_bank_is_what_the_pipeline_makes_of_the_generated_clips() {
    let dir = Workdir::new();
    dir.succeeds("motions generate --out clips");
    dir.succeeds("motions build clips --out bank.ron");
    let [made, shipped] =
        [&dir.read("bank.ron"), include_str!("../../datasets/starter-motions.ron")]
            .map(|file| motion_bank::parse(&text(file)).unwrap());
    assert_eq!(made.len(), throng_methods::motion::starter::takes().len());
    assert_eq!(made.len(), shipped.len());
    for (made, shipped) in made.iter().zip(&shipped) {
        assert!(
            made.name == shipped.name
                && made.name.starts_with(&format!("generated-{}", made.kind.name())),
            "{}",
            made.name
        );
        assert!(
            (made.speed - shipped.speed).abs() < 0.02
                && made.energy.distance(shipped.energy) < 0.02
        );
        assert_eq!(
            made.is_turning(),
            made.name.ends_with("-left") || made.name.ends_with("-right"),
            "{}",
            made.name
        );
    }
    let starters = motion_bank::starters();
    assert_eq!(
        [MotionKind::Walk, MotionKind::Run, MotionKind::Wait, MotionKind::Fight]
            .map(|kind| starters.styles(kind).len()),
        [17, 10, 10, 10]
    );
    let actions = [
        Action::Crawl,
        Action::Duck,
        Action::Swim,
        Action::Jump,
        Action::ClimbUp,
        Action::ClimbDown,
    ];
    assert_eq!(
        actions.map(|action| starters.relative_speed(action)),
        [0.33, 0.30, 0.46, 1.24, 0.50, 0.48],
        "table 5.1"
    );
}

/// A generated walk of 1.3 m/s. Its root has three channels, and the other joints turn in the order ZXY.
fn walk() -> String {
    let (mut bytes, takes) = (Vec::new(), throng_methods::motion::starter::takes());
    mocap::bvh::write(
        &mut bytes,
        &takes.iter().find(|take| take.name == "walk-plain").unwrap().poses,
    )
    .unwrap();
    String::from_utf8(bytes).unwrap()
}

/// The same motion in other axes, units and rotation order.
fn rewritten(clip: &str, axes: Quat, scale: f32, (order, channels): (EulerRot, &str)) -> String {
    let vector =
        |words: &[&str]| Vec3::from_array(std::array::from_fn(|axis| words[axis].parse().unwrap()));
    let words = |vector: Vec3| format!("{} {} {} ", vector.x, vector.y, vector.z);
    let turns: Vec<bool> = clip
        .split_whitespace()
        .filter(|word| matches!(*word, "Xposition" | "Zrotation"))
        .map(|word| word == "Zrotation")
        .collect();
    let line = |line: &str| match &line.split_whitespace().collect::<Vec<_>>()[..] {
        ["OFFSET", offset @ ..] => format!("OFFSET {}", words(axes * vector(offset) * scale)),
        values if values.len() == 3 * turns.len() => {
            let triple = |(values, &is_turn): (&[&str], &bool)| {
                let [z, x, y] = vector(values).to_array().map(f32::to_radians);
                let turn = axes * Quat::from_euler(EulerRot::ZXY, z, x, y) * axes.inverse();
                words(if is_turn {
                    Vec3::from(turn.to_euler(order)).map(f32::to_degrees)
                } else {
                    axes * vector(values) * scale
                })
            };
            values.chunks(3).zip(&turns).map(triple).collect()
        }
        _ => line.replace("Zrotation Xrotation Yrotation", channels),
    };
    clip.lines().map(line).collect::<Vec<_>>().join("\r\n")
}

#[test]
fn any_rotation_order_unit_up_axis_or_naming_gives_the_same_walk() {
    let (dir, walk) = (Workdir::new(), walk());
    let read = |clip: &str, flags: &str| {
        dir.write("clip.bvh", clip);
        let found = inspect(&dir, Path::new("clip.bvh"), flags);
        let number = |value: &Value| value.as_f64().unwrap() as f32;
        assert_eq!(found["kind"], "walk");
        Vec3::new(
            number(&found["speed"]),
            number(&found["stride_seconds"]),
            number(&found["energy"][0]),
        )
    };
    let plain = read(&walk, "");
    assert!((plain.x - 1.3).abs() < 0.02);
    let quarter = std::f32::consts::FRAC_PI_2;
    let renamed = |names: &[(&str, &str)]| {
        names.iter().fold(walk.clone(), |clip, (from, to)| clip.replace(from, to))
    };
    for clip in [
        rewritten(
            &walk,
            Quat::from_rotation_x(quarter),
            0.01,
            (EulerRot::XYZ, "Xrotation Yrotation Zrotation"),
        ),
        rewritten(
            &walk,
            Quat::from_rotation_z(quarter),
            1.0 / 2.54,
            (EulerRot::YZX, "Yrotation Zrotation Xrotation"),
        ),
        rewritten(
            &walk,
            Quat::from_rotation_y(1.0),
            10.0,
            (EulerRot::ZYX, "Zrotation Yrotation Xrotation"),
        ),
        renamed(&[("JOINT ", "JOINT mixamorig:"), ("\n{", " {")]),
        renamed(&[("Left", "Bip01 L "), ("Right", "Bip01 R "), ("UpLeg", "Thigh")]),
        renamed(&[("LeftHand", "hand.L"), ("RightFoot", "foot.R"), ("End Site", "JOINT Tip_End")]),
    ] {
        assert!(read(&clip, "").distance(plain) < 0.01);
    }
    assert!((read(&walk, "--fps 75").y * 1.25 - plain.y).abs() < 0.01);

    dir.write("clip.bvh", renamed(&[("LeftFoot", "pied gauche")]));
    assert!(dir.fails(1, "motions inspect clip.bvh").contains("left_ankle; name it with --joints"));
    dir.write("map.ron", "JointMap(joints: {\"left_ankle\": \"Pied Gauche\"})");
    assert!(read(&dir.read("clip.bvh"), "--joints map.ron").distance(plain) < 0.01);
}

#[test]
fn a_bad_clip_is_reported_with_its_line_and_the_build_goes_on() {
    let (dir, walk) = (Workdir::new(), walk());
    let lines: Vec<&str> = walk.lines().collect();
    let with = |number: usize, line: &str| {
        [&lines[..number - 1], &[line], &lines[number..]].concat().join("\n")
    };
    let last = lines.len();
    let mut cases = vec![
        ("cut.bvh", walk[..walk.len() - 60].to_owned(), format!("cut.bvh:{last}: this frame has")),
        (
            "short.bvh",
            lines[..last - 20].join("\n"),
            format!("short.bvh:{}: the file is cut short", last - 20),
        ),
        ("head.bvh", lines[..9].join("\n"), "head.bvh:9: the file ends before".into()),
        (
            "nan.bvh",
            with(last - 3, &format!("NaN {}", lines[last - 4].split_once(' ').unwrap().1)),
            format!("nan.bvh:{}: expected a number", last - 3),
        ),
        (
            "word.bvh",
            with(5, "CHANNELS 3 Xposition Yposition Zpos"),
            "word.bvh:5: unknown channel `Zpos`".into(),
        ),
    ];
    if let Some(folder) = real_data("mocap/cmu_amc") {
        let [skeleton, motion] =
            ["02.asf", "02_01.amc"].map(|name| std::fs::read_to_string(folder.join(name)).unwrap());
        dir.write("clips/02.asf", skeleton);
        cases.push((
            "02_cut.amc",
            motion.lines().take(75).collect::<Vec<_>>().join("\n"),
            "02_cut.amc:75: the frame that ends here".into(),
        ));
        cases.push(("02_bone.amc", motion.replacen("thorax", "tail", 1), "02_bone.amc:8: ".into()));
    }
    dir.write("clips/good.bvh", &walk);
    cases.iter().for_each(|(name, clip, _)| dir.write(&format!("clips/{name}"), clip));
    let output = dir.command("motions build clips --out bank.ron").output().unwrap();
    let messages = String::from_utf8(output.stderr.clone()).unwrap();
    assert!(
        stdout(output).contains("walk: 1") && dir.succeeds("check bank.ron").contains("1 clips")
    );
    for (name, _, expected) in cases {
        assert!(messages.contains(&expected), "{expected} in {messages}");
        assert!(dir.fails(1, &format!("motions inspect clips/{name}")).contains(&expected));
    }
    dir.write("bank.ron", dir.read("bank.ron").replacen("frames:[[", "frames:[[1,", 1));
    assert!(dir.fails(1, "check bank.ron").contains("bank.ron:3: the clip needs"));
}

#[test]
fn no_garbling_of_a_clip_makes_the_pipeline_panic() {
    let (dir, walk, random) = (Workdir::new(), walk(), &mut random(0));
    let words: Vec<&str> = walk.split_inclusive([' ', '\n']).collect();
    let mut clips = 0;
    for round in 0..150 {
        let mut garbled = words.clone();
        for _ in 0..1 + round % 3 * 4 {
            let at = random.random_range(0..if round % 2 == 0 { 400 } else { words.len() });
            let junk = ["0 ", "1e8 ", "-999 ", "90 ", "1e-30 ", "} "][random.random_range(0..6)];
            garbled[at] = if words[at].ends_with('\n') { words[at] } else { junk };
        }
        dir.write("clip.bvh", garbled.concat());
        let Ok(WithWarnings { value: capture, .. }) =
            mocap::read(&dir.path("clip.bvh"), &Default::default())
        else {
            continue;
        };
        let Ok(RetargetedTake { take, .. }) =
            capture.retarget(capture.guess_unit(), capture.guess_up())
        else {
            continue;
        };
        let found = take.analyse("garbled", MotionKind::ALL.get(round % 25).copied()).clips;
        clips += found.len();
        let mut stored = Vec::new();
        motion_bank::write(&mut stored, &found).unwrap();
        motion_bank::with_starters(
            &motion_bank::parse(&text(&String::from_utf8(stored).unwrap())).unwrap(),
        );
    }
    assert!(clips > 30);
}

#[test]
fn the_built_in_bank_plays_with_planted_feet() {
    assert_feet_stay_planted(&motion_bank::starters());
}
