//! Learning crowd styles, synthesising them, and Styles mode.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::sync::Arc;

use glam::Vec2;
use rand::RngExt;
use throng_formats::{crowd_styles, motion_bank};
use throng_methods::geometry::centroid;
use throng_methods::morph::{CrowdModel, CrowdPath, CrowdStyle, SynthesisDomain, blend};
use throng_testing::sample;
use throng_world::World;

use crate::support::{Workdir, json_lines, random, text, world};

fn starter(name: &str) -> CrowdStyle {
    crowd_styles::find(&Default::default(), name).unwrap()
}

fn nearest(people: &[Vec2]) -> impl Iterator<Item = f32> {
    people.iter().map(|a| {
        people
            .iter()
            .filter(|b| !std::ptr::eq(a, *b))
            .map(|b| a.distance(*b))
            .fold(f32::MAX, f32::min)
    })
}

fn median(values: impl Iterator<Item = f32>) -> f32 {
    let mut values: Vec<f32> = values.collect();
    values.sort_by(f32::total_cmp);
    values[values.len() / 2]
}

/// The mean speed over 0.4 s and the median nearest neighbour, by brute force, in the next ten seconds.
pub fn measure(world: &mut World) -> (f32, f32) {
    let (mut steps, mut gaps) = (Vec::new(), Vec::new());
    for _ in 0..25 {
        let (before, ids) =
            (world.agents.position.clone(), world.styled_flow.as_ref().unwrap().ids.clone());
        run(world, 0.4);
        let stayed = (0..ids.len())
            .filter(|&person| world.styled_flow.as_ref().unwrap().ids[person] == ids[person]);
        steps.extend(stayed.map(|person| before[person].distance(world.agents.position[person])));
        gaps.extend(nearest(&before));
    }
    (steps.iter().sum::<f32>() / steps.len() as f32 / 0.4, median(gaps.into_iter()))
}

pub fn run(world: &mut World, seconds: f32) {
    (0..(60.0 * seconds).round() as u32).for_each(|_| world.step(drop));
}

pub fn synthesis(style: CrowdStyle) -> World {
    World::wrapping(Arc::new(CrowdModel::new(style)), 200, motion_bank::starters(), 1).unwrap()
}

fn assert_lasts(name: &str, style: CrowdStyle, (speed, spacing): (f32, f32)) {
    let mut world = synthesis(style);
    let [early, late] = [20.0, sample(30.0, 570.0)].map(|wait| {
        run(&mut world, wait);
        measure(&mut world)
    });
    let end = world.seconds();
    println!(
        "{name}: {speed:.2} m/s and {spacing:.2} m; after 20 s {early:.2?}, at {end:.0} s {late:.2?}"
    );
    for found in [early, late] {
        assert!(
            (found.0 / speed - 1.0).abs() < 0.15 && (found.1 / spacing - 1.0).abs() < 0.25,
            "{name}"
        );
    }
}

/// A generated corridor of lanes, as `frame id x y` at five frames a second.
pub fn corridor(density: f32, lanes: u32) -> String {
    let (random, mut rows) = (&mut random(3), String::new());
    for person in 0..25 * lanes {
        let (lane, rank) = (person % lanes, person / lanes);
        let way = if lane % 4 < 2 { 1.0 } else { -1.0 };
        let start = Vec2::new(
            rank as f32 + random.random_range(-0.3..0.3),
            lane as f32 + random.random_range(-0.2..0.2),
        ) / density.sqrt();
        let (rate, phase) = (random.random_range(0.3..0.9), random.random_range(0.0..6.0));
        for frame in 0..40 {
            let time = 0.2 * frame as f32 - 4.0;
            let at = start
                + Vec2::X * way * 1.05 * time
                + Vec2::new(0.15, 0.08) * (rate * time + phase).sin();
            writeln!(rows, "{frame} {person} {:.3} {:.3}", at.x, at.y).unwrap();
        }
    }
    rows
}

#[test]
fn a_generated_two_way_corridor_of_one_person_a_square_metre_keeps_flowing() {
    let dir = Workdir::new();
    dir.write("corridor.txt", corridor(1.0, 8));
    let found =
        json_lines(&dir.succeeds(
            "styles learn corridor.txt --fps 5 --out style.ron --json --picture both.svg",
        ))
        .remove(0);
    let style = crowd_styles::parse(&text(&dir.read("style.ron"))).unwrap();
    assert!((style.opposed - 0.5).abs() < 0.05 && dir.read("both.svg").contains("Synthesis"));
    assert_lasts("two-way corridor", style, (1.05, found["spacing"].as_f64().unwrap() as f32));
}

#[test]
fn from_army_to_stroll_speed_and_density_fall_with_every_step() {
    let (army, stroll) = (starter("army"), starter("stroll"));
    let steps = [0.0, 0.2, 0.4, 0.6, 0.8, 1.0].map(|weight| {
        let mut world = synthesis(blend([(&army, 1.0 - weight), (&stroll, weight)]).unwrap());
        run(&mut world, 15.0);
        let (speed, people) = (measure(&mut world).0, &world.agents.position);
        let near =
            people.iter().flat_map(|a| people.iter().filter(|b| a.distance(**b) < 3.0)).count()
                - 200;
        (speed, near as f32 / 200.0 / (9.0 * std::f32::consts::PI))
    });
    println!("{steps:.2?}");
    assert!(steps.windows(2).all(|pair| pair[1].0 < pair[0].0 && pair[1].1 < pair[0].1));
}

#[test]
fn the_starters_are_what_is_learnt_from_the_generated_trajectories() {
    let dir = Workdir::new();
    dir.succeeds("styles generate --out tracks");
    for name in throng_methods::morph::starter::NAMES {
        let source =
            json_lines(&dir.succeeds(&format!(
                "styles learn tracks/generated-{name}.csv --out style.ron --json"
            )))
            .remove(0);
        let (learnt, shipped) =
            (crowd_styles::parse(&text(&dir.read("style.ron"))).unwrap(), starter(name));
        assert!(
            (learnt.radius - shipped.radius).abs() < 0.01
                && (learnt.density / shipped.density - 1.0).abs() < 0.2,
            "{name}"
        );
        assert_eq!(shipped.mean_group_size() > 1.8, matches!(name, "stroll" | "chat"), "{name}");
        let mut world = synthesis(shipped);
        run(&mut world, 20.0);
        let ((speed, spacing), number) =
            (measure(&mut world), |key: &str| source[key].as_f64().unwrap() as f32);
        println!(
            "{name}: {} m/s, {} m; synthesised {speed:.2}, {spacing:.2}",
            source["speed"], source["spacing"]
        );
        assert!(
            (speed - number("speed")).abs() < 0.06
                && (spacing / number("spacing") - 1.0).abs() < 0.15,
            "{name}"
        );
    }
}

#[test]
fn synthesised_tracks_repeat_never_jump_and_can_be_learnt_from() {
    let dir = Workdir::new();
    let tracks = |seed: u32| {
        dir.succeeds(&format!("styles synthesize stroll:2 stagger army:0.5 --agents 60 --seconds 25 --seed {seed} --tracks out.csv"));
        dir.read("out.csv")
    };
    let [other, first, second] = [2, 1, 1].map(tracks);
    assert!(first == second && first != other);
    let (mut last, mut counts) = (BTreeMap::new(), BTreeMap::<&str, u32>::new());
    for cells in first.lines().skip(1).map(|line| line.split(',').collect::<Vec<_>>()) {
        let at = Vec2::new(cells[3].parse().unwrap(), cells[4].parse().unwrap());
        assert!(last.insert(cells[1], at).is_none_or(|before| before.distance(at) < 0.3));
        *counts.entry(cells[0]).or_default() += 1;
    }
    assert!(last.len() > 100 && counts.len() == 251 && counts.values().all(|&count| count == 60));
    assert!(dir.succeeds("styles learn out.csv --out own.ron").contains("read as time,id,-,x,y"));
    assert!(dir.fails(1, "styles synthesize stroll:0 --agents 5 --seconds 1").contains("weight"));
    assert!(
        dir.fails(1, "styles synthesize strol --agents 5 --seconds 1")
            .contains("did you mean `stroll`")
    );
    dir.write(
        "own.ron",
        dir.read("own.ron").replacen("density: ", "density: -", 1).replacen(
            "density:0",
            "density:-0",
            1,
        ),
    );
    assert!(dir.fails(1, "check own.ron").contains("own.ron:4: `density` must be"));
}

#[test]
fn every_layout_reads_alike_and_faults_are_counted_or_explained() {
    let (dir, plain) = (Workdir::new(), corridor(0.4, 2));
    let cells: Vec<Vec<&str>> = plain.lines().map(|line| line.split(' ').collect()).collect();
    let laid = |head: &str, row: &dyn Fn(&[&str]) -> String| {
        head.to_owned() + &cells.iter().map(|cells| row(cells) + "\r\n").collect::<String>()
    };
    let cm = |cell: &str| cell.parse::<f32>().unwrap() * 100.0;
    let learn = |file: &str, flags: &str| {
        dir.write("in.txt", file);
        json_lines(&dir.succeeds(&format!("styles learn in.txt --out style.ron --json {flags}")))
            .remove(0)
    };
    let expected = learn(&plain, "--fps 5");
    let centimetres = laid("", &|c| format!("{} {} {} {} 170", c[1], c[0], cm(c[2]), cm(c[3])));
    for (file, flags) in [
        (laid("", &|c| format!("{}e0 {}.0 {} 0 {} 1 0 1", c[0], c[1], c[2], c[3])), "--fps 5"),
        (centimetres.clone(), "--fps 5 --unit cm"),
        (format!("# framerate: 5 fps\n# id frame x/cm y/cm z/cm\n\n{centimetres}"), ""),
        (
            format!(
                "#framerate: 5.00\n#X,Y,Z: the agents coordinates (in cm)\n#ID\tFR\tX\tY\tZ\n{centimetres}"
            ),
            "",
        ),
        (
            laid("\u{feff}Hall 2\n\"Y [m]\";Note;\"X [m]\";Person;Frame\n", &|c| {
                format!("{};a b;{};p{};{}", c[3], c[2], c[1], c[0]).replace('.', ",")
            }),
            "--fps 5",
        ),
        (
            laid("", &|c| format!("9,{},{},{},{},9", c[2], c[3], c[0], c[1])),
            "--fps 5 --columns -,x,y,frame,id",
        ),
    ] {
        let found = learn(&file, flags);
        assert!(
            ["people", "speed", "spacing"].iter().all(|&key| found[key] == expected[key]),
            "{found} {expected}"
        );
    }
    let faulty = plain.replace("\n20 7 ", "\n20 7 NA ").replace("\n21 9 ", "\n21 9 ? ")
        + plain.lines().nth(3).unwrap();
    let found = learn(&faulty, "--fps 5");
    assert_eq!(["missing", "gaps", "duplicates"].map(|key| found[key].clone()), [2, 2, 1]);

    let diagonal: String = (0..900)
        .map(|row| format!("{} {} {} 1\n", row / 30, row % 30, row / 30 + row % 30))
        .collect();
    for (file, flags, advice) in [
        (plain.clone(), "", "supply --fps"),
        (centimetres, "--fps 5", "supply --unit cm"),
        (diagonal, "--fps 5", "supply --columns"),
        (
            plain.lines().take(70).collect::<Vec<_>>().join("\n"),
            "--fps 5 --columns frame,id,x,y",
            "supply at least 3 people",
        ),
        (
            plain.replace("\n20 7 ", "\n20 7 east "),
            "--fps 5",
            "in.txt:301: column 3 must be a number",
        ),
        ("3 - the number of splines\n".into(), "--fps 5", "supply --homography"),
    ] {
        dir.write("in.txt", file);
        assert!(
            dir.fails(1, &format!("styles learn in.txt --out new.ron {flags}")).contains(advice),
            "{advice}"
        );
    }
    assert!(!dir.path("new.ron").exists());
}

#[test]
fn no_degenerate_crowd_makes_a_loop_run_for_ever() {
    let dir = Workdir::new();
    let places: [&dyn Fn(f32, f32) -> (f32, f32); 5] = [
        &|person, _| (0.0, person),
        &|person, _| (0.06 * person, 0.0),
        &|person, time| (time, 900.0 * person),
        &|person, time| (person + (time * 97.0 + person).sin(), (time * 51.0).cos() * 0.2),
        &|person, time| (time, (person / 2.0).floor()),
    ];
    for place in places {
        let row = |row: u32| {
            format!(
                "{},{},{:?}\n",
                row / 6,
                row % 6,
                place((row % 6) as f32, (row / 6) as f32 / 5.0)
            )
            .replace(['(', ')'], "")
        };
        dir.write("in.csv", "frame,id,x,y\n".to_owned() + &(0..400).map(row).collect::<String>());
        let status = dir
            .command("styles learn in.csv --fps 5 --out style.ron")
            .output()
            .unwrap()
            .status
            .code();
        assert!(matches!(status, Some(0 | 1)));
        for people in [1, 150].into_iter().filter(|_| status == Some(0)) {
            dir.succeeds(&format!("styles synthesize style.ron chat:0.01 --agents {people} --seconds 2 --tracks out.csv"));
            assert!(!dir.read("out.csv").contains("NaN"));
        }
    }
}

#[test]
fn in_the_kiosk_the_puck_restyles_the_walking_crowd_and_a_path_leads_it() {
    let dir = Workdir::new();
    dir.write("in.txt", corridor(0.4, 2));
    std::fs::create_dir(dir.path("throng")).unwrap();
    dir.succeeds("styles learn in.txt --fps 5 --out throng/station.ron");
    let mut visit = crate::visitor::Visitor::new(&dir, "Settings()");
    visit.choose(throng_exhibit::TextKey::Styles);
    let palette = visit.snapshot().hud.overlay.palette.unwrap();
    let corner =
        |name: &str| palette.corners.iter().find(|corner| corner.name == name).unwrap().centre;
    assert!(
        palette.corners.len() == 10
            && palette.corners.iter().all(|corner| !corner.people.is_empty())
    );
    let speed = |world: &World| {
        world.agents.velocity.iter().map(|velocity| velocity.length()).sum::<f32>()
            / world.agents.count() as f32
    };
    visit.wait(5.0);
    assert!((speed(visit.world()) - 1.5).abs() < 0.15);

    // The ranks keep their spacing all the way round the circuit.
    visit.wait(45.0);
    assert!((median(nearest(&visit.world().agents.position)) - 1.03).abs() < 0.08);

    // Along the rim to Stroll, a tick at a time.
    let mut before = visit.world().agents.position.clone();
    visit.drag(
        &[palette.puck, palette.centre.midpoint(corner("stroll")), corner("stroll")],
        0.5,
        |world| {
            assert!(
                world.agents.position.iter().zip(&before).all(|(a, b)| a.distance(*b) < 0.05)
                    && speed(world) > 0.4
            );
            before.clone_from(&world.agents.position);
        },
    );
    visit.wait(15.0);
    let pairs =
        nearest(&visit.world().agents.position).filter(|gap| (0.5..0.9).contains(gap)).count();
    assert!(
        (speed(visit.world()) - 0.87).abs() < 0.15 && pairs > 135,
        "{pairs} {}",
        speed(visit.world())
    );

    // Even a crowd that stands goes where it is sent, round the fountain, and stops there.
    visit.tap(corner("spectators"));
    visit.drag(&[Vec2::new(25.0, 13.5), Vec2::new(7.0, 13.5)], 1.0, |_| {});
    visit.wait(50.0);
    let middle = centroid(visit.world().agents.position.iter().copied());
    let end = Vec2::new(7.0, 13.5);
    // The crowd is 15 m long, and its front half has turned off along the circuit.
    assert!(middle.distance(end) < 6.5 && speed(visit.world()) < 0.15, "{middle}");
    assert!(visit.world().agents.position.iter().any(|at| at.distance(end) < 1.5));
}

/// 1 if the ways to everyone's nearest neighbours are square to the heading, and about 0 at random.
pub fn squareness(people: &[Vec2], heading: Vec2) -> f32 {
    let ways = people
        .iter()
        .flat_map(|a| people.iter().map(move |b| b - a))
        .filter(|way| (0.1..1.27).contains(&way.length()));
    let scores: Vec<f32> = ways.map(|way| (4.0 * heading.angle_to(way)).cos()).collect();
    scores.iter().sum::<f32>() / scores.len() as f32
}

#[test]
fn a_five_by_five_grid_breaks_at_a_sharp_turn_and_lines_up_again() {
    for degrees in [70.0, 110.0, -125.0_f32] {
        let mut world =
            world("Scene(size: (140, 140), crowds: [(agents: 25, radius: 0.2, speed: 2)])");
        let (corner, after) = (Vec2::new(60.0, 70.0), Vec2::from_angle(degrees.to_radians()));
        let path = CrowdPath::open(&[corner - Vec2::X * 20.0, corner, corner + after * 60.0]);
        world.start_styled_flow(
            Arc::new(CrowdModel::new(starter("army"))),
            SynthesisDomain::Along(path),
            0,
        );
        let grid = (0..25).map(|slot| {
            corner + Vec2::new((slot / 5) as f32 - 2.0, (slot % 5) as f32 - 2.0) * 1.05
                - Vec2::X * 20.0
        });
        world.agents.position = grid.collect();
        let order: Vec<f32> = (0..48)
            .map(|_| {
                run(&mut world, 1.0);
                squareness(&world.agents.position, world.agents.velocity.iter().sum())
            })
            .collect();
        let (before, least, last) =
            (order[6], order.iter().copied().fold(1.0, f32::min), order[47]);
        let again = order.iter().rposition(|&order| order < 0.85).unwrap() as i32 - 12;
        println!(
            "{degrees}: {before:.2} before, {least:.2} at worst, {last:.2} at last; in line {again} s after the corner"
        );

        assert!(before > 0.95 && least < 0.4 && last > 0.95 && again < 10);
        let people = &world.agents.position;
        assert!(
            (centroid(people.iter().copied()) - corner).perp_dot(after).abs() < 2.0
                && nearest(people).all(|gap| gap < 2.5)
        );
    }
}
