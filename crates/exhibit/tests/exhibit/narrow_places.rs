//! Doors and passages, from one side and from both: whoever has a way to their goal gets there.

use std::fmt::Write;
use std::sync::Arc;

use glam::Vec2;
use rand::RngExt;
use rand_pcg::Pcg32;
use throng_formats::crowd_styles;
use throng_methods::morph::{CrowdModel, CrowdPath, SynthesisDomain};
use throng_testing::{Script, Trial, random, sample, slab, walls};

/// How the people of a scene are steered.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Steering {
    Formation,
    Free,
}

/// A scene that is 18 m deep, with a crowd at each end that wants to get to the other.
struct Crossing {
    length: f32,
    /// How many start in the west, and how many in the east.
    people: [usize; 2],
    obstacles: String,
    steering: Steering,
}

impl Crossing {
    /// A wall across the middle, with one passage in it.
    fn passage(people: [usize; 2], width: f32, depth: f32, steering: Steering) -> Self {
        let length = 28.0 + depth;
        let [from, to] = [14.0, 14.0 + depth];
        let obstacles = walls(&[
            ((from, -1.0), (to, 9.0 - width / 2.0)),
            ((from, 9.0 + width / 2.0), (to, 19.0)),
        ]);
        Self { length, people, obstacles, steering }
    }

    fn scene(&self) -> String {
        let Self { length, obstacles, .. } = self;
        let ends = [5.5, length - 5.5];
        let plot = |side: usize| slab((ends[side] - 4.0, 4.0), (ends[side] + 4.0, 14.0));
        let (mut crowds, mut places, mut social, mut spatial) =
            <(String, String, String, String)>::default();
        for (side, agents) in self.people.into_iter().enumerate().filter(|&(_, agents)| agents > 0)
        {
            let (from, to) = (ends[side], ends[1 - side]);
            let purpose = match self.steering {
                Steering::Formation => format!("goal: ({to}, 9)"),
                Steering::Free => format!("behaviour: \"s{side}\""),
            };
            write!(crowds, "(agents: {agents}, centre: ({from}, 9), speed: 1.3, {purpose}),")
                .unwrap();
            write!(places, "(name: \"p{side}\", {}),", plot(1 - side)).unwrap();
            write!(social, "(name: \"s{side}\", states: [(name: \"going\", run: \"g{side}\")]),")
                .unwrap();
            write!(
                spatial,
                "(name: \"g{side}\", states: [(name: \"going\", go: Nearest(\"p{side}\"))]),"
            )
            .unwrap();
        }
        let story = match self.steering {
            Steering::Formation => String::new(),
            Steering::Free => {
                format!("story: (places: [{places}], social: [{social}], spatial: [{spatial}])")
            }
        };
        format!("Scene(size: ({length}, 18), crowds: [{crowds}], {obstacles} {story})")
    }

    fn trial(&self) -> Trial {
        Trial::new(&self.scene(), Script::default())
    }

    /// Whether a person is in their slot, or in the place that they were going to.
    fn has_arrived(&self, world: &throng_world::World, agent: usize) -> bool {
        let at = world.agents.position[agent];
        match self.steering {
            Steering::Formation => at.distance(world.goal_of(agent)) < 0.5,
            Steering::Free if agent < self.people[0] => at.x > self.length - 11.0,
            Steering::Free => at.x < 11.0,
        }
    }

    /// When everyone has arrived, or else how many have not. `watch` sees every tick.
    fn run(
        &self,
        trial: &mut Trial,
        limit: f64,
        mut watch: impl FnMut(&throng_world::World),
    ) -> Result<f64, usize> {
        let missing = |world: &throng_world::World| {
            (0..world.agents.count()).filter(|&agent| !self.has_arrived(world, agent)).count()
        };
        let end = trial.until(limit, |world| {
            watch(world);
            missing(world) == 0
        });
        assert!(trial.overlap <= 0.0301, "overlap of {}", trial.overlap);
        end.ok_or_else(|| missing(trial.world()))
    }

    /// Each time that someone first passes the middle: when, from which side, and at which y.
    fn passings(&self, limit: f64) -> Vec<(f64, usize, f32)> {
        let mut waiting: Vec<usize> = (0..self.people.iter().sum()).collect();
        let (mut passings, side) =
            (Vec::new(), |agent: usize| usize::from(agent >= self.people[0]));
        let end = self.run(&mut self.trial(), limit, |world| {
            let at = &world.agents.position;
            let is_past =
                |agent: &mut usize| (at[*agent].x > self.length / 2.0) == (side(*agent) == 0);
            let passed = waiting.extract_if(.., is_past);
            passings.extend(passed.map(|agent| (world.seconds(), side(agent), at[agent].y)));
        });
        let turns = passings.chunk_by(|a, b| a.1 == b.1).count();
        println!(
            "{:?} {:?}: all there after {end:.0?} s, in {turns} turns",
            self.steering, self.people
        );
        assert!(end.is_ok());
        passings
    }
}

#[test]
fn a_crowd_passes_a_door_that_fits_one() {
    for steering in [Steering::Formation, Steering::Free] {
        Crossing::passage([64, 0], 0.8, 0.4, steering).passings(120.0);
    }
}

#[test]
fn the_sides_take_turns_at_a_single_file() {
    for steering in [Steering::Formation, Steering::Free] {
        Crossing::passage([20, 20], 0.9, 4.0, steering).passings(180.0);
        // Even while the other side still has many to send, nobody's side waits for long.
        let passings = Crossing::passage([60, 60], 0.9, 4.0, steering).passings(400.0);
        let turns: Vec<_> = passings.chunk_by(|a, b| a.1 == b.1).collect();
        let seconds = |turn: &&[(f64, usize, f32)]| turn[turn.len() - 1].0 - turn[0].0;
        let longest = turns[..turns.len() - 1].iter().map(seconds).fold(0.0, f64::max);
        println!("the longest turn is {longest:.0} s");
        assert!(longest < 40.0);
    }
}

#[test]
fn without_the_right_of_way_a_single_file_locks() {
    let crossing = Crossing::passage([20, 20], 0.8, 4.0, Steering::Free);
    let mut trial = crossing.trial().switched(|switches| switches.right_of_way = false);
    assert!(crossing.run(&mut trial, 90.0, |_| {}).is_err_and(|missing| missing > 20));
}

#[test]
fn two_lanes_form_in_a_passage_that_fits_two() {
    for steering in [Steering::Formation, Steering::Free] {
        let passings = Crossing::passage([50, 50], 1.5, 6.0, steering).passings(180.0);
        // Going east, the right is towards greater y.
        let on_the_right =
            passings.iter().filter(|&&(_, side, y)| (y > 9.0) == (side == 0)).count();
        println!("{on_the_right} of 100 pass on their right");
        assert!(on_the_right > 85 && passings.chunk_by(|a, b| a.1 == b.1).count() > 25);
    }
}

/// One or two walls across the ground, at any slant, each with one or two gaps. Two walls may be so
/// close that the way between them is a passage too. Pillars stand wherever they leave 0.75 m.
fn random_crossing(seed: u64) -> Crossing {
    let random: &mut Pcg32 = &mut random(seed);
    let slant = if random.random_bool(0.5) { 0.0 } else { random.random_range(-0.3..0.3_f32) };
    let (across, along) = (Vec2::from_angle(slant), Vec2::from_angle(slant).perp());
    let narrow =
        |random: &mut Pcg32, widest: f32| 0.75 + (widest - 0.75) * random.random::<f32>().powi(2);
    let (mut blocks, mut depth) = (Vec::<[Vec2; 4]>::new(), 0.0);
    for _ in 0..random.random_range(1..3) {
        let thickness = 0.2 + 4.0 * random.random::<f32>().powi(2);
        let (mut edges, gaps) = (vec![-14.0], random.random_range(1..3));
        for gap in 0..gaps {
            let start = -7.0 + (gap as f32 + random.random_range(0.0..0.6)) * 14.0 / gaps as f32;
            edges.extend([start, start + narrow(random, 2.0)]);
        }
        edges.push(14.0);
        for side in edges.chunks(2) {
            let corner = |x: f32, y: f32| Vec2::new(15.0, 9.0) + across * (depth + x) + along * y;
            blocks.push(
                [(0.0, side[0]), (thickness, side[0]), (thickness, side[1]), (0.0, side[1])]
                    .map(|(x, y)| corner(x, y)),
            );
        }
        depth += thickness + narrow(random, 5.0);
    }
    let length = 30.0 + depth;
    let mut areas: Vec<String> = blocks
        .iter()
        .map(|corners| format!("(area: Polygon({:?}))", corners.map(<(f32, f32)>::from)))
        .collect();
    let mut pillars = Vec::<(Vec2, f32)>::new();
    for _ in 0..random.random_range(0..8) {
        let centre =
            Vec2::new(random.random_range(11.5..length - 11.5), random.random_range(2.0..16.0));
        let radius = random.random_range(0.2..1.0);
        let sides = blocks
            .iter()
            .flat_map(|corners| (0..4).map(|side| (corners[side], corners[(side + 1) % 4])));
        let to_walls = sides.map(|(a, b)| {
            throng_methods::geometry::nearest_on_segment(a, b, centre).distance(centre)
        });
        if to_walls
            .chain(pillars.iter().map(|(other, its)| other.distance(centre) - its))
            .all(|distance| distance > radius + 0.75)
        {
            pillars.push((centre, radius));
            areas.push(format!(
                "(area: Circle(centre: {:?}, radius: {radius}))",
                <(f32, f32)>::from(centre)
            ));
        }
    }
    Crossing {
        length,
        people: [(); 2].map(|()| random.random_range(4..41)),
        obstacles: format!("obstacles: [{}],", areas.join(",")),
        steering: if seed.is_multiple_of(2) { Steering::Formation } else { Steering::Free },
    }
}

/// `THRONG_SCENES=500` makes a long run of it.
#[test]
fn everyone_arrives_in_random_scenes() {
    let count =
        std::env::var("THRONG_SCENES").map_or(sample(4, 40), |count| count.parse().unwrap());
    let (mut times, mut stuck) = (Vec::new(), Vec::new());
    for seed in 0..count {
        let crossing = random_crossing(seed);
        match crossing.run(&mut crossing.trial(), 600.0, |_| {}) {
            Ok(seconds) => times.push((seconds, seed)),
            Err(missing) => stuck.push((seed, missing)),
        }
    }
    times.sort_by(|a, b| a.0.total_cmp(&b.0));
    println!(
        "the median scene takes {:.0?} s, and the slowest {:.0?}",
        times.get(times.len() / 2),
        &times[times.len().saturating_sub(5)..]
    );
    assert!(stuck.is_empty(), "seeds, and how many have not arrived: {stuck:?}");
}

#[test]
fn a_crowd_in_a_style_finds_the_door_when_its_path_runs_through_the_wall() {
    let cases = [
        ("army", 0.0, 0.9),
        ("stroll", 0.5, 0.9),
        ("chat", 0.0, 1.2),
        ("stagger", 0.0, 0.8),
        ("rows", 0.5, 1.5),
    ];
    for (name, opposed, width) in cases.into_iter().take(sample(2, 5)) {
        let mut style = crowd_styles::find(&Default::default(), name).unwrap();
        style.opposed = opposed;
        let obstacles = walls(&[((30.0, -1.0), (30.4, 4.0)), ((30.0, 4.0 + width), (30.4, 21.0))]);
        let scene = format!(
            "Scene(size: (60, 20), crowds: [(agents: 50, centre: (12, 10), radius: 0.2, speed: 2)], {obstacles})"
        );
        let mut trial = Trial::new(&scene, Script::default());
        // The circuit crosses the wall twice, and neither time at the door.
        let corners =
            [(14.0, 9.0), (54.0, 9.0), (54.0, 16.0), (6.0, 16.0), (6.0, 9.0)].map(Vec2::from);
        let mut path = CrowdPath::closed(&corners);
        path.pace_if_standing = 0.8;
        let world = &mut trial.run.exhibit.world;
        world.start_styled_flow(Arc::new(CrowdModel::new(style)), SynthesisDomain::Along(path), 1);
        let is_east = |at: &Vec2| at.x > 30.2;
        let mut sides: Vec<bool> = trial.people().iter().map(is_east).collect();
        let mut crossings = vec![0; sides.len()];
        let end = trial.until(600.0, |world| {
            for (person, at) in world.agents.position.iter().enumerate() {
                if (at.x - 30.2).abs() > 3.0 && is_east(at) != sides[person] {
                    sides[person] = is_east(at);
                    crossings[person] += 1;
                }
            }
            crossings.iter().all(|&count| count >= 2)
        });
        println!("{name}, {opposed} opposed, {width} m: all there and back after {end:.0?} s");
        assert!(end.is_some() && trial.overlap <= 0.0301, "{crossings:?} {}", trial.overlap);
    }
}
