//! Crowd styles that are learnt from real recordings, judged by brute force on where each person's
//! nearest neighbour is and how they move. None of the program's own measures is used here.

use std::collections::{BTreeMap, HashMap};
use std::f32::consts::FRAC_PI_2;
use std::fmt::Write;
use std::path::PathBuf;

use glam::Vec2;
use rand::seq::SliceRandom;
use throng_exhibit::TextKey;
use throng_formats::crowd_styles;
use throng_formats::trajectories::{self, LengthUnit, TrajectoryHints};
use throng_methods::morph::{CrowdStyle, SynthesisDomain};
use throng_world::World;

use crate::styles::{corridor, measure, run, synthesis};
use crate::support::{Workdir, json_lines, random, real_data, sample, stdout, text};
use crate::visitor::Visitor;

#[derive(Clone, Copy)]
struct Person {
    id: usize,
    at: Vec2,
    /// Over 0.4 s.
    velocity: Vec2,
}

type Frame = Vec<Person>;

/// Four bearings, four distances to 2 m, and going along or not, for everyone who is moving.
fn histogram(frames: &[Frame]) -> [f32; 32] {
    let mut counts = [0.0; 32];
    for frame in frames {
        for own in frame.iter().filter(|own| own.velocity.length() > 0.1) {
            let Some(other) = nearest(frame, own) else { continue };
            let offset = other.at - own.at;
            let bearing = (own.velocity.angle_to(offset) / FRAC_PI_2 + 4.5) as usize % 4;
            let goes_along = own.velocity.distance(other.velocity) < 0.5;
            let bin = 8 * (offset.length() / 0.5) as usize + 2 * bearing + usize::from(goes_along);
            if bin < 32 {
                counts[bin] += 1.0;
            }
        }
    }
    let total: f32 = counts.iter().sum();
    counts.map(|count| count / total)
}

fn nearest<'a>(frame: &'a [Person], own: &Person) -> Option<&'a Person> {
    let others = frame.iter().filter(|other| !std::ptr::eq(*other, own));
    others.min_by(|a, b| a.at.distance(own.at).total_cmp(&b.at.distance(own.at)))
}

fn difference(a: &[Frame], b: &[Frame]) -> f32 {
    histogram(a).iter().zip(histogram(b)).map(|(a, b)| (a - b).abs()).sum::<f32>() / 2.0
}

/// Frames of the same sizes, among which all the sightings are dealt out at random.
fn strangers(frames: &[Frame]) -> Vec<Frame> {
    let mut all = frames.concat();
    all.shuffle(&mut random(1));
    frames.iter().map(|frame| all.split_off(all.len() - frame.len())).collect()
}

/// Two parts with as many sightings as each other.
fn halves(frames: &[Frame]) -> (&[Frame], &[Frame]) {
    let mut left = frames.concat().len() as isize / 2;
    frames.split_at(
        frames
            .iter()
            .take_while(|frame| {
                left -= frame.len() as isize;
                left > 0
            })
            .count(),
    )
}

/// The next seconds of a world, leaving out whoever wraps round.
fn watch(world: &mut World, seconds: f32) -> Vec<Frame> {
    let frame = |_| {
        let ids = |world: &World| world.styled_flow.as_ref().unwrap().ids.clone();
        let (before, ids_before) = (world.agents.position.clone(), ids(world));
        run(world, 0.2);
        let middle = world.agents.position.clone();
        run(world, 0.2);
        let (after, ids_after) = (&world.agents.position, ids(world));
        let stayed = (0..middle.len()).filter(|&person| ids_before[person] == ids_after[person]);
        stayed
            .map(|person| Person {
                id: ids_after[person],
                at: middle[person],
                velocity: (after[person] - before[person]) / 0.4,
            })
            .collect()
    };
    (0..(seconds / 0.4) as u32).map(frame).collect()
}

/// One row of the manifest.
struct Recording {
    path: PathBuf,
    row: HashMap<String, String>,
}

impl Recording {
    fn all() -> Vec<Self> {
        let Some(folder) = real_data("pedestrians") else { return Vec::new() };
        let mut manifest = (csv::ReaderBuilder::new().delimiter(b'\t').quoting(false))
            .from_path(folder.join("MANIFEST.tsv"))
            .unwrap();
        let rows = manifest.deserialize::<HashMap<String, String>>().map(Result::unwrap);
        rows.map(|row| Self { path: folder.join(&row["file"]), row }).collect()
    }

    fn named(file: &str) -> Option<Self> {
        Self::all().into_iter().find(|recording| recording.row["file"] == file)
    }

    fn number(&self, column: &str) -> f32 {
        self.row[column].parse().unwrap()
    }

    fn fps(&self) -> f32 {
        self.number("seconds_per_frame_number").recip()
    }

    fn frames(&self) -> Vec<Frame> {
        let unit = (self.row["unit"] == "cm").then_some(LengthUnit::Cm);
        let hints =
            TrajectoryHints { rate: Some(self.fps().into()), unit, ..TrajectoryHints::default() };
        let mut frames = BTreeMap::<i64, Frame>::new();
        let tracks = trajectories::read(&self.path, &hints).unwrap().recording.tracks;
        for (id, track) in tracks.into_iter().enumerate() {
            for (three, step) in track.points.windows(3).zip(track.first_step..) {
                frames.entry(step).or_default().push(Person {
                    id,
                    at: three[1],
                    velocity: (three[2] - three[0]) / 0.4,
                });
            }
        }
        frames.into_values().collect()
    }

    /// Learns it into the file `out`, and returns what was printed.
    fn learn(&self, dir: &Workdir, out: &str) -> Vec<serde_json::Value> {
        let unit = if self.row["unit"] == "cm" { "--unit cm" } else { "" };
        let mut command =
            dir.command(&format!("styles learn --json --out {out} --fps {} {unit}", self.fps()));
        json_lines(&stdout(command.arg(&self.path).output().unwrap()))
    }

    /// The cells of a file with the columns `frame id x y`.
    fn rows(&self) -> Vec<[f32; 4]> {
        let cells = |line: &str| {
            line.split_whitespace().map(|cell| cell.parse().unwrap()).collect::<Vec<f32>>()
        };
        std::fs::read_to_string(&self.path)
            .unwrap()
            .lines()
            .map(|line| cells(line).try_into().unwrap())
            .collect()
    }
}

fn read_style(dir: &Workdir, name: &str) -> CrowdStyle {
    crowd_styles::parse(&text(&dir.read(name))).unwrap()
}

fn learn_rows(rows: impl Iterator<Item = [f32; 4]>, flags: &str) -> CrowdStyle {
    let (dir, mut file) = (Workdir::new(), String::from("frame,id,x,y\n"));
    rows.for_each(|[frame, id, x, y]| writeln!(file, "{frame},{id},{x},{y}").unwrap());
    dir.write("in.csv", file);
    dir.succeeds(&format!("styles learn in.csv --out style.ron {flags}"));
    read_style(&dir, "style.ron")
}

/// Forty seconds of a new crowd that has had twenty to settle.
fn synthesised(style: CrowdStyle) -> Vec<Frame> {
    let mut world = synthesis(style);
    run(&mut world, 20.0);
    watch(&mut world, 40.0)
}

/// Checks every second recording, starting with the one at index `first`. The quick suite takes fewer.
fn reproduces_recordings(first: usize) {
    for recording in Recording::all().into_iter().skip(first).step_by(sample(7, 2)) {
        let (dir, file) = (Workdir::new(), &recording.row["file"]);
        let printed = recording.learn(&dir, "style.ron");
        let (speed, spacing) =
            (recording.number("mean_speed_mps"), recording.number("median_nn_m"));
        assert!(
            (printed[0]["speed"].as_f64().unwrap() as f32 / speed - 1.0).abs() < 0.05,
            "{file}"
        );
        assert_eq!(printed[0]["people"], recording.number("people") as u64, "{file}");

        let source = recording.frames();
        let (early, late) = halves(&source);
        let (own, ceiling) = (difference(early, late), difference(&source, &strangers(&source)));
        let mut world = synthesis(read_style(&dir, "style.ron"));
        for wait in [20.0, sample(0.0, 480.0)] {
            run(&mut world, wait);
            let found = difference(&source, &watch(&mut world, 40.0));
            let (found_speed, found_spacing) = measure(&mut world);
            println!(
                "{file} at {:.0} s: {own:.3} own, {found:.3} synthesis, {ceiling:.3} strangers, {:.0}% of the way; \
                 {found_speed:.2} m/s for {speed}, {found_spacing:.2} m for {spacing}",
                world.seconds(),
                100.0 * (found - own) / (ceiling - own)
            );
            assert!(found <= own + 0.25 * (ceiling - own).max(0.0), "{file}");
            assert!(
                (found_speed - speed).abs() < 0.06 && (found_spacing / spacing - 1.0).abs() < 0.15,
                "{file}"
            );
        }
        println!("{}", printed[1]);
        // The program's own comparison is defined a little differently, but must tell the same story
        // wherever there are enough people to tell one.
        let reported =
            |crowd: &str| printed[1]["neighbour_difference"][crowd].as_f64().unwrap() as f32;
        assert!(
            recording.number("people") < 50.0
                || (reported("strangers") - ceiling).abs() < 0.06
                    && (reported("source") - own).abs() < 0.03,
            "{file}"
        );
    }
}

#[test]
fn neighbours_stand_and_move_as_in_the_recording_for_ten_minutes() {
    reproduces_recordings(0);
}

#[test]
fn neighbours_stand_and_move_as_in_the_other_recordings_too() {
    reproduces_recordings(1);
}

#[test]
fn a_style_fits_the_half_of_a_recording_that_it_never_saw_and_not_another_crowd() {
    let Some(students) = Recording::named("sgan_students003.txt") else { return };
    let (rows, frames) = (students.rows(), students.frames());
    let (seen, unseen) = halves(&frames);
    let last_frame = 5.0 * seen.len() as f32;
    let found =
        synthesised(learn_rows(rows.into_iter().filter(|row| row[0] < last_frame), "--fps 25"));
    let (own, ceiling) = (difference(seen, unseen), difference(unseen, &strangers(unseen)));
    let other =
        difference(&found, &Recording::named("juelich_uni_corr_500_01.txt").unwrap().frames());
    let found = difference(&found, unseen);
    println!(
        "{own:.3} own, {found:.3} synthesis, {ceiling:.3} strangers, {other:.3} from a corridor"
    );
    assert!(found < own + 0.25 * (ceiling - own) && other > 2.5 * found);
}

#[test]
fn a_small_change_in_the_input_makes_a_small_change_in_the_style() {
    let Some(street) = Recording::named("sgan_eth.txt") else { return };
    let rows = street.rows();
    let all = || rows.iter().copied();
    let turned = |[frame, id, x, y]: [f32; 4]| {
        let at = Vec2::from_angle(1.0).rotate(Vec2::new(x, y)) + 500.0;
        [frame + 1000.0, 9000.0 - id, at.x, at.y]
    };
    let plain = learn_rows(all(), "--fps 15");
    let expected = synthesised(plain.clone());
    let variants: [(&str, &dyn Fn() -> CrowdStyle); 4] = [
        ("another rate", &|| learn_rows(all(), "--fps 14.999925")),
        ("turned and renumbered", &|| learn_rows(all().map(turned), "--fps 15")),
        ("whole centimetres", &|| {
            learn_rows(
                all()
                    .map(|[frame, id, x, y]| [frame, id, (100.0 * x).round(), (100.0 * y).round()]),
                "--fps 15 --unit cm",
            )
        }),
        ("2% fewer people", &|| learn_rows(all().filter(|row| row[1] % 50.0 != 7.0), "--fps 15")),
    ];
    for (name, learn) in &variants[..sample(1, 4)] {
        let style = learn();
        let ratios = [
            style.density / plain.density,
            style.radius / plain.radius,
            style.mean_group_size() / plain.mean_group_size(),
            style.opposed / plain.opposed,
            style.clearance / plain.clearance,
        ];
        let found = difference(&expected, &synthesised(style));
        println!("{name}: {ratios:.3?}, and the syntheses differ by {found:.3}");
        assert!(ratios.iter().all(|ratio| (ratio - 1.0).abs() < 0.05) && found < 0.12, "{name}");
    }
}

/// What a crowd does over some seconds.
#[derive(Debug)]
struct Flow {
    speed: f32,
    /// The share of those who move who go against the others' direction.
    against: f32,
    /// The share who have someone within 1.35 m who is still that near 4 s later.
    accompanied: f32,
}

/// The frames are 0.4 s apart.
fn flow(frames: &[Frame], direction: impl Fn(Vec2) -> Vec2) -> Flow {
    let people = frames.concat();
    let moving = || people.iter().filter(|person| person.velocity.length() > 0.3);
    let against = moving().filter(|person| person.velocity.dot(direction(person.at)) < 0.0).count()
        as f32
        / moving().count() as f32;
    let mut accompanied = Vec::new();
    for (now, later) in frames.iter().zip(&frames[10..]) {
        let moved = |person: &Person| {
            Some(later.iter().find(|other| other.id == person.id)?.at - person.at)
        };
        let all: Vec<(Vec2, Vec2)> =
            now.iter().filter_map(|person| Some((person.at, moved(person)?))).collect();
        let keeps_up = |own: &(Vec2, Vec2), other: &(Vec2, Vec2)| {
            own != other
                && own.0.distance(other.0) < 1.35
                && (own.0 + own.1).distance(other.0 + other.1) < 1.35
        };
        accompanied.extend(all.iter().map(|own| all.iter().any(|other| keeps_up(own, other))));
    }
    Flow {
        speed: people.iter().map(|person| person.velocity.length()).sum::<f32>()
            / people.len() as f32,
        against: against.min(1.0 - against),
        accompanied: accompanied.iter().filter(|&&is| is).count() as f32 / accompanied.len() as f32,
    }
}

/// Chooses the venue's style `own` in the kiosk, and measures the crowd on the circuit, on a drawn
/// path, and on the circuit again.
fn flows_in_the_kiosk(dir: &Workdir) -> [Flow; 3] {
    let mut visit = Visitor::new(dir, "Settings()");
    visit.choose(TextKey::Styles);
    let palette = visit.snapshot().hud.overlay.palette.unwrap();
    visit.tap(palette.corners.iter().find(|corner| corner.name == "own").unwrap().centre);
    let stroke = [Vec2::new(5.0, 8.0), Vec2::new(16.0, 6.0), Vec2::new(27.0, 9.0)];
    [(35.0, None), (3.0, Some(stroke)), (35.0, None)].map(|(wait, stroke)| {
        stroke.inspect(|stroke| visit.drag(stroke, 1.0, |_| {}));
        visit.wait(wait);
        let SynthesisDomain::Along(path) =
            visit.world().styled_flow.as_ref().unwrap().synthesis.domain().clone()
        else {
            panic!("the crowd is on no path")
        };
        let frame = |_| {
            let before = visit.world().agents.position.clone();
            visit.wait(0.401);
            let people = before.iter().zip(&visit.world().agents.position).enumerate();
            people
                .map(|(id, (&from, &to))| Person {
                    id,
                    at: from.midpoint(to),
                    velocity: (to - from) / 0.4,
                })
                .collect()
        };
        let frames: Vec<Frame> = (0..25).map(frame).collect();
        // The circuit goes round the fountain. The drawn path goes the other way round, so only
        // those who are near it count there.
        if stroke.is_some() {
            let is_near =
                |person: &Person| (6.0..26.0).contains(&person.at.x) && person.at.y < 11.0;
            let near: Vec<Frame> = frames
                .iter()
                .map(|frame| frame.iter().copied().filter(is_near).collect())
                .collect();
            assert!(near.concat().len() > frames.concat().len() / 4, "few took the drawn path");
            Flow { against: flow(&near, |_| Vec2::X).against, ..flow(&frames, |_| Vec2::X) }
        } else {
            flow(&frames, |at| path.heading(path.nearest_progress(at, 0.0, path.end())))
        }
    })
}

fn assert_holds(source: &Flow, shown: &[Flow; 3]) {
    println!("source {source:.2?}\nkiosk {shown:.2?}");
    for found in shown {
        assert!((found.speed / source.speed - 1.0).abs() < 0.08);
        assert!((found.against - source.against).abs() < 0.1);
        assert!((found.accompanied - source.accompanied).abs() < 0.15);
    }
}

#[test]
fn a_real_street_keeps_its_speed_counterflow_and_groups_in_the_kiosk() {
    let Some(street) = Recording::named("sgan_zara01.txt") else { return };
    let dir = Workdir::new();
    std::fs::create_dir(dir.path("throng")).unwrap();
    street.learn(&dir, "throng/own.ron");
    assert_holds(
        &flow(&street.frames().into_iter().step_by(2).collect::<Vec<_>>(), |_| Vec2::X),
        &flows_in_the_kiosk(&dir),
    );
}

#[test]
fn a_generated_two_way_corridor_keeps_its_speed_and_counterflow_in_the_kiosk() {
    let dir = Workdir::new();
    std::fs::create_dir(dir.path("throng")).unwrap();
    dir.write("in.txt", corridor(1.0, 8));
    dir.succeeds("styles learn in.txt --fps 5 --out throng/own.ron");
    let open_ground = flow(&synthesised(read_style(&dir, "throng/own.ron")), |_| Vec2::X);
    assert_holds(&Flow { speed: 1.05, against: 0.5, ..open_ground }, &flows_in_the_kiosk(&dir));
}
