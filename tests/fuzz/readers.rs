//! Each reader of outside input, with what the program next does with whatever it accepts, and some
//! generated input to start from. Parts that are separate files are divided by a form feed.

use std::path::Path;
use std::sync::Arc;

use glam::{Vec2, Vec3};
use rosc::{OscBundle, OscMessage, OscPacket};
use throng::input::{Replay, ReplayOptions, TuioDecoder};
use throng::store::WithdrawalCode;
use throng_exhibit::Viewport;
use throng_exhibit::modes::gesture::GesturePlan;
use throng_formats::library::Library;
use throng_formats::settings::Settings;
use throng_formats::text::TextFile;
use throng_formats::translations::Translations;
use throng_formats::{crowd_styles, mocap, motion_bank, scene, starter_gestures, trajectories};
use throng_methods::gesture::{GestureDescriptor, HandMeasurements, distance, split_into_gestures};
use throng_methods::morph::{self, CrowdModel, CrowdStatistics};
use throng_methods::motion::starter;
use throng_methods::touch::PanelSize;
use throng_world::World;

pub struct Reader {
    pub name: &'static str,
    /// Something if the input was accepted.
    pub read: fn(&[u8]) -> Option<()>,
    pub seeds: fn() -> Vec<Vec<u8>>,
}

pub static READERS: [Reader; 11] = [
    Reader { name: "evemu", read: touches, seeds: || files("tests/fuzz/seeds/evemu") },
    Reader { name: "touch-log", read: touches, seeds: || files("tests/fuzz/seeds/touch-log") },
    Reader { name: "tuio", read: tuio, seeds: tuio_seeds },
    Reader { name: "tracks", read: |bytes| tracks(bytes, "a.txt"), seeds: track_seeds },
    Reader {
        name: "splines",
        read: |bytes| tracks(bytes, "a.vsp"),
        seeds: || files("tests/fuzz/seeds/splines"),
    },
    Reader { name: "bvh", read: |bytes| clip(bytes, "a.bvh"), seeds: bvh_seeds },
    Reader { name: "amc", read: |bytes| clip(bytes, "a.amc"), seeds: amc_seeds },
    Reader { name: "scene", read: scene, seeds: scene_seeds },
    Reader { name: "settings", read: settings, seeds: settings_seeds },
    Reader { name: "style", read: style, seeds: style_seeds },
    Reader { name: "bank", read: bank, seeds: bank_seeds },
];

fn file(path: impl AsRef<Path>) -> Vec<u8> {
    std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

fn files(folder: &str) -> Vec<Vec<u8>> {
    let entries = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).read_dir().unwrap();
    entries.map(|entry| file(entry.unwrap().path())).collect()
}

fn text(bytes: &[u8]) -> Option<TextFile> {
    TextFile::decode("/nowhere/input".into(), bytes.into()).ok()
}

fn saved(bytes: &[u8], names: [&str; 2]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (part, name) in bytes.split(|&byte| byte == b'\x0c').zip(names) {
        std::fs::write(folder.path().join(name), part).unwrap();
    }
    folder
}

fn run(mut world: World) -> Option<()> {
    (0..8).for_each(|_| world.step(drop));
    assert!(world.agents.position.iter().all(|place| place.is_finite()));
    assert!(world.agents.animation.iter().all(|animation| animation.current.phase.is_finite()));
    assert!(world.flock.birds.iter().all(|bird| bird.position.is_finite()));
    Some(())
}

fn touches(bytes: &[u8]) -> Option<()> {
    let options = ReplayOptions { raw: false, any_device: true };
    let replay = Replay::parse(&text(bytes)?, options, &Settings::default()).ok()?;
    let mut down = std::collections::BTreeSet::new();
    for touch in &replay.touches {
        assert_eq!(touch.position, touch.position.clamp(Vec2::ZERO, Vec2::ONE));
        assert_eq!(down.insert(touch.id), touch.phase == throng_methods::touch::Phase::Down);
        down.retain(|&id| id != touch.id || !touch.phase.is_end());
    }
    assert!(down.is_empty() && replay.touches.is_sorted_by(|a, b| a.time <= b.time));
    let gestures = split_into_gestures(&replay.touches, replay.size);
    for hand in gestures.iter().filter_map(|gesture| HandMeasurements::of(&gesture.strokes)) {
        let features = GestureDescriptor::of(&hand).features;
        assert_eq!(distance(&features, &features, 1.0), Some(0.0));
    }
    Some(())
}

fn tuio(bytes: &[u8]) -> Option<()> {
    let (mut cursors, mut heard) = (TuioDecoder::new(45.0, PanelSize::DEFAULT), None);
    for (packet, step) in bytes.split(|&byte| byte == 0xfe).zip(0..) {
        for report in cursors.process_packet(packet, 0.2 * f64::from(step)) {
            let touch = report.touch;
            assert_eq!(touch.position, touch.position.clamp(Vec2::ZERO, Vec2::ONE));
            heard = Some(());
        }
    }
    heard
}

fn tuio_seeds() -> Vec<Vec<u8>> {
    let frame = |id: i32| {
        let set = vec!["set".into(), id.into(), 0.25_f32.into(), 0.5_f32.into()];
        let content = [vec!["alive".into(), id.into()], set, vec!["fseq".into(), id.into()]]
            .map(|args| OscPacket::Message(OscMessage { addr: "/tuio/2Dcur".into(), args }));
        let bundle = OscBundle { timetag: (0, 1).into(), content: content.into() };
        rosc::encoder::encode(&OscPacket::Bundle(bundle)).unwrap()
    };
    vec![[3, 3, 4].map(frame).join(&0xfe)]
}

fn tracks(bytes: &[u8], name: &str) -> Option<()> {
    if let Some(motion) =
        text(bytes).and_then(|text| throng_formats::motion_tracks::read(&text).ok())
    {
        assert!(motion.length().is_finite());
    }
    let hints = trajectories::TrajectoryHints { rate: Some(2.5), ..Default::default() };
    let found =
        trajectories::read(&saved(bytes, [name, "H.txt"]).path().join(name), &hints).ok()?;
    let recordings = [found.recording];
    if let Ok(style) = morph::learn(&recordings, &CrowdStatistics::of(&recordings)) {
        let mut written = Vec::new();
        crowd_styles::write(&mut written, &style, "").unwrap();
        crowd_styles::parse(&text(&written)?).unwrap();
    }
    Some(())
}

fn track_seeds() -> Vec<Vec<u8>> {
    let table = |head: &str, between: &str| {
        let row = |row: u32| {
            let (frame, id) = (row / 4, row % 4);
            format!("{frame}{between}{id}{between}{}.5{between}{}\n", frame / 2 + id, 2 * id)
        };
        format!("{head}{}", (0..48).map(row).collect::<String>()).into_bytes()
    };
    let heads = [
        ("", "\t"),
        ("Title\nFrame;ID;X [m];Y [m]\n", ";"),
        ("# framerate: 2 fps\n# unit: m\n# fr id x y\n", " "),
        ("time,agent,\"x\",y\n", ","),
    ];
    heads.map(|(head, between)| table(head, between)).into()
}

fn clip(bytes: &[u8], name: &str) -> Option<()> {
    let folder = saved(bytes, [name, "a.asf"]);
    let capture = mocap::read(&folder.path().join(name), &Default::default()).ok()?.value;
    let take = capture.retarget(capture.guess_unit(), capture.guess_up()).ok()?.take;
    let mut written = Vec::new();
    motion_bank::write(&mut written, &take.analyse("a", None).clips).unwrap();
    motion_bank::parse(&text(&written)?).unwrap();
    Some(())
}

fn bvh_seeds() -> Vec<Vec<u8>> {
    let mut file = Vec::new();
    let walk = starter::takes().into_iter().find(|take| take.name.contains("walk")).unwrap();
    mocap::bvh::write(&mut file, &walk.poses.into_iter().step_by(6).take(30).collect::<Vec<_>>())
        .unwrap();
    vec![String::from_utf8(file).unwrap().replace("0.01666667", "0.1").replace(".000", "").into()]
}

fn amc_seeds() -> Vec<Vec<u8>> {
    let trunk = [("thorax", "root", Vec3::Y * 5.0), ("head", "thorax", Vec3::Y * 2.0)];
    let mut bones: Vec<_> = trunk.map(|bone| (bone.0.to_owned(), bone.1.to_owned(), bone.2)).into();
    for (side, out) in [("l", Vec3::X), ("r", Vec3::NEG_X)] {
        let down = Vec3::NEG_Y * 4.0;
        for (mut parent, chain) in [
            (
                "root".to_owned(),
                [("hipjoint", out), ("femur", down), ("tibia", down), ("foot", Vec3::Z)],
            ),
            (
                "thorax".to_owned(),
                [
                    ("clavicle", out * 2.0),
                    ("humerus", out * 3.0),
                    ("radius", out * 2.0),
                    ("wrist", out),
                ],
            ),
        ] {
            for (name, bone) in chain {
                let name = format!("{side}{name}");
                bones.push((name.clone(), std::mem::replace(&mut parent, name), bone));
            }
        }
    }
    let frame =
        |frame: i32| format!("{frame}\nroot 0 8 {frame} 0 0 0\nlfemur {}\n", 9 * (frame % 5));
    let mut file =
        format!(":DEGREES\n:SAMPLES-PER-SECOND 10\n{}", (1..20).map(frame).collect::<String>());
    file += "\x0c:units\nangle deg\n:root\norder TX TY TZ RX RY RZ\n:bonedata\n";
    for (name, _, Vec3 { x, y, z }) in &bones {
        file += &format!(
            "begin\nname {name}\ndirection {x} {y} {z}\nlength 1\naxis 0 0 0 XYZ\ndof rx\nend\n"
        );
    }
    file += ":hierarchy\n";
    file.extend(bones.iter().map(|(name, parent, _)| format!("{parent} {name}\n")));
    vec![file.into()]
}

/// Large scenes are slow by right, so only small ones are run.
fn scene(bytes: &[u8]) -> Option<()> {
    let text = text(bytes)?;
    let plan = scene::parse(&text).ok()?.value;
    if plan.crowds.iter().map(|crowd| crowd.agents).sum::<usize>() <= 60
        && plan.size.max_element() <= 32.0
    {
        run(scene::read(&text, 0).ok()?.value)?;
    }
    Some(())
}

fn scene_seeds() -> Vec<Vec<u8>> {
    [files("config/scenes"), files("tests/fuzz/seeds/scene")].concat()
}

fn settings(bytes: &[u8]) -> Option<()> {
    let text = text(bytes)?;
    WithdrawalCode::parse(&text.body);
    match Settings::parse(&text, Path::new("/nowhere")) {
        Ok(settings) => {
            let recording = self::text(include_bytes!("seeds/evemu/slots"))?;
            let replay = Replay::parse(&recording, ReplayOptions::default(), &settings).unwrap();
            assert!(replay.touches.iter().all(|touch| touch.position.is_finite()));
            Some(())
        }
        Err(_) => Translations::parse(&text).ok().map(drop),
    }
}

fn settings_seeds() -> Vec<Vec<u8>> {
    [
        files("tests/fuzz/seeds/settings"),
        vec![file("config/settings.ron"), file("config/text/de.ron")],
    ]
    .concat()
}

fn style(bytes: &[u8]) -> Option<()> {
    let style = crowd_styles::parse(&text(bytes)?).ok()?;
    let model = CrowdModel::new(morph::blend([(&style, 1.0), (&style, 2.0)])?);
    run(World::wrapping(Arc::new(model), 6, motion_bank::starters(), 0).ok()?)
}

fn style_seeds() -> Vec<Vec<u8>> {
    ["army", "chat"].map(|name| file(format!("datasets/styles/{name}.ron"))).into()
}

/// Motion banks, and starter gestures with their crowd motions.
fn bank(bytes: &[u8]) -> Option<()> {
    if let Ok(clips) = motion_bank::parse(&text(bytes)?) {
        let scene = text(b"(size: (6, 4), crowds: [(agents: 2, goal: (5, 2))])")?;
        return run(scene::read_with_bank(&scene, Arc::new(motion_bank::with_starters(&clips)), 0)
            .unwrap()
            .value);
    }
    let folder = saved(bytes, [starter_gestures::FILE_NAME, "rest"]);
    let recogniser = starter_gestures::load(&Library::new(Some(folder.path().into()))).ok()?;
    let mut world =
        scene::read(&text(b"(size: (20, 20), crowds: [(agents: 9)])")?, 0).unwrap().value;
    let viewport = Viewport::spanning(world.scene.rect(), PanelSize::DEFAULT, false);
    let strokes = &starter_gestures::load_with_strokes(&Library::new(Some(folder.path().into())))
        .ok()?
        .examples;
    GesturePlan::new(&recogniser, &strokes.first()?.strokes, &viewport, &world)?
        .carry_out(&mut world);
    run(world)
}

fn bank_seeds() -> Vec<Vec<u8>> {
    let start = |name: &str| {
        let whole = String::from_utf8(file(format!("datasets/starter-{name}.ron"))).unwrap();
        format!("{}])", whole.split_inclusive('\n').take(3).collect::<String>()).into_bytes()
    };
    ["motions", "gestures"].map(start).into()
}
