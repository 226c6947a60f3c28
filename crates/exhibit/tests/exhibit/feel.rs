//! What a visitor must get from every built-in Shape scene, in millimetres of a 55-inch panel.

use std::f32::consts::TAU;

use glam::Vec2;
use rand::RngExt;
use throng_methods::motion::MotionKind;
use throng_methods::touch::PanelSize;
use throng_testing::{Script, Trial, built_in_scene, middle, random, sample, world};
use throng_world::{TICK, World};

/// Those of the default dock, the opening scene first, and then those that a venue may add.
const SCENES: [&str; 10] = [
    "square",
    "quarters",
    "gateway",
    "woodland",
    "city",
    "traffic",
    "obstacle-course",
    "festival",
    "corridors",
    "three-terrains",
];
/// Every finger lands at this time, when the scene has been at rest for a moment.
pub const LANDING: f64 = 0.5;
/// Slower than this, in millimetres a second, is at rest.
const RESTING_SPEED: f32 = 2.0;

/// A built-in scene on the glass.
pub struct Stage {
    pub name: &'static str,
    pub text: String,
    pub world: World,
    /// The metres of ground in a millimetre.
    pub mm: f32,
    /// The middle of its first crowd.
    pub centre: Vec2,
}

impl Stage {
    pub fn new(name: &'static str) -> Self {
        let text = built_in_scene(name);
        let world = world(&text);
        let mm = world.scene.size.x / PanelSize::DEFAULT.millimetres().x;
        Self { name, text, mm, centre: world.crowds[0].formation.centre(), world }
    }

    /// A trial that has run up to the landing.
    pub fn play(&self, script: Script) -> Trial {
        let mut trial = Trial::new(&self.text, script);
        trial.wait(LANDING as f32);
        trial
    }

    /// The point so many millimetres from the middle of the first crowd.
    pub fn at(&self, x: f32, y: f32) -> (f32, f32) {
        (self.centre + Vec2::new(x, y) * self.mm).into()
    }

    /// The people between two distances from that middle.
    fn ring(&self, people: &[Vec2], from_mm: f32, to_mm: f32) -> Vec<usize> {
        let distance = |person: &usize| people[*person].distance(self.centre) / self.mm;
        (0..people.len()).filter(|person| (from_mm..to_mm).contains(&distance(person))).collect()
    }

    /// The seconds from now after which nobody moves any more, judged over `seconds`.
    pub fn comes_to_rest(&self, trial: &mut Trial, seconds: f32) -> f32 {
        let mut last_moved = 0.0;
        for tick in 1..=(seconds / TICK) as u32 {
            trial.tick();
            let is_moving = |velocity: &Vec2| velocity.length() > RESTING_SPEED * self.mm;
            if trial.world().agents.velocity.iter().any(is_moving) {
                last_moved = tick as f32 * TICK;
            }
        }
        last_moved
    }

    /// In the festival, a crowd cannot go far without running into another.
    fn has_room(&self) -> bool {
        self.name != "festival"
    }
}

/// Runs `check` on each scene, which returns whether the scene has passed.
fn in_every_scene(check: impl Fn(&Stage) -> bool) {
    let names = SCENES.into_iter().take(sample(1, SCENES.len()));
    let failed: Vec<_> = names.filter(|name| !check(&Stage::new(name))).collect();
    assert!(failed.is_empty(), "{failed:?}");
}

fn least_moved(stage: &Stage, trial: &Trial, before: &[Vec2], people: &[usize]) -> f32 {
    assert!(!people.is_empty());
    let moved = |&person: &usize| trial.people()[person].distance(before[person]) / stage.mm;
    people.iter().map(moved).fold(f32::MAX, f32::min)
}

#[test]
fn a_tap_moves_those_near_it_at_once_runs_outwards_and_settles() {
    in_every_scene(|stage| {
        let mut trial = stage.play(Script::default().tap(LANDING, stage.at(0.0, 0.0)));
        let before = trial.people().to_vec();
        let near = stage.ring(&before, 0.0, 50.0);
        let (mut set_off, mut least) = (vec![f32::NAN; before.len()], 0.0);
        for tick in 1..=60 {
            trial.tick();
            for (person, time) in set_off.iter_mut().enumerate() {
                if time.is_nan() && trial.people()[person].distance(before[person]) > stage.mm {
                    *time = tick as f32 * TICK;
                }
            }
            if tick == 21 {
                least = least_moved(stage, &trial, &before, &near);
            }
        }
        let onsets = [(0.0, 30.0), (30.0, 60.0), (60.0, 110.0)].map(|(from, to)| {
            let ring = stage.ring(&before, from, to);
            ring.iter().map(|&person| set_off[person]).sum::<f32>() / ring.len() as f32
        });
        let rest = 1.0 + stage.comes_to_rest(&mut trial, 4.0);
        let homes = trial.people().iter().zip(&before).map(|(a, b)| a.distance(*b) / stage.mm);
        let astray = homes.fold(0.0, f32::max);
        println!(
            "{}: within 50 mm, at least {least:.1} mm by 0.35 s; rings set off at {onsets:.2?} s; at rest after {rest:.1} s, {astray:.1} mm from home",
            stage.name
        );
        least >= 3.0 && onsets[0] < onsets[1] && onsets[1] < onsets[2] && rest < 4.0 && astray < 3.0
    });
}

#[test]
fn a_held_finger_gathers_a_ring_of_people_who_face_it_and_greet_it() {
    in_every_scene(|stage| {
        let hold = Script::default().stroke((LANDING, LANDING + 2.1), &[stage.at(0.0, 0.0)]);
        let mut trial = stage.play(hold);
        let before = trial.people().to_vec();
        let near = stage.ring(&before, 0.0, 80.0);
        let least = least_moved(stage, trial.wait(2.0), &before, &near);
        let agents = &trial.world().agents;
        let share = |suits: &dyn Fn(usize) -> bool| {
            near.iter().filter(|&&person| suits(person)).count() as f32 / near.len() as f32
        };
        let facing = share(&|person| {
            let towards = stage.centre - agents.position[person];
            agents.animation[person].facing.angle_to(towards).abs() < 0.5
        });
        let greeting = share(&|person| agents.animation[person].current.kind >= MotionKind::Wave);
        let rest = stage.comes_to_rest(trial.wait(0.1), 5.0);
        println!(
            "{}: within 80 mm, at least {least:.1} mm; {facing:.2} face it, {greeting:.2} greet it; at rest after {rest:.1} s",
            stage.name
        );
        least >= 10.0 && facing > 0.8 && greeting > 0.6 && rest < 4.0
    });
}

/// When the middle of the first crowd has come half and nine tenths of `way`, after the landing.
pub fn progress(trial: &mut Trial, way: Vec2) -> [f64; 2] {
    let members = trial.world().crowds[0].members.clone();
    let centre = |world: &World| {
        middle(
            &members.iter().map(|&agent| world.agents.position[agent as usize]).collect::<Vec<_>>(),
        )
    };
    let start = centre(trial.world());
    [0.5, 0.9].map(|share| {
        let has_come =
            |world: &World| (centre(world) - start).dot(way) > share * way.length_squared();
        trial.until(8.0, has_come).map_or(f64::INFINITY, |time| time - LANDING)
    })
}

#[test]
fn a_swipe_of_400_mm_is_half_done_in_1_2_s_and_nine_tenths_in_2_2_s() {
    in_every_scene(|stage| {
        let way = (stage.world.scene.size / 2.0 - stage.centre).normalize_or(Vec2::X) * 400.0;
        let way = if stage.name == "quarters" { Vec2::new(400.0, -20.0) } else { way };
        let path = [stage.at(0.0, 0.0), stage.at(way.x, way.y)];
        let mut trial = stage.play(Script::default().stroke((LANDING, LANDING + 0.5), &path));
        let [half, most] = progress(&mut trial, way * stage.mm);
        println!("{}: half-way after {half:.2} s, 90% after {most:.2} s", stage.name);
        // The obstacle course has no 400 mm without something to crawl under or climb over.
        !stage.has_room() || half <= 1.2 && (most <= 2.2 || stage.name == "obstacle-course")
    });
}

#[test]
fn a_scribbled_crowd_is_at_rest_within_4_s_of_the_lift() {
    in_every_scene(|stage| {
        // Each is so many corners, within so many millimetres.
        let scribbles = [(40, 120.0), (25, 300.0), (14, 60.0)].into_iter().zip(0..);
        let rests: Vec<f32> = scribbles
            .map(|((corners, reach), seed)| {
                let (random, ground) = (&mut random(seed), stage.world.scene.rect());
                let mut path = vec![stage.at(0.0, 0.0)];
                path.extend((0..corners).map(|_| {
                    let [x, y] = [(); 2].map(|()| random.random_range(-reach..reach));
                    <(f32, f32)>::from(ground.clamp(stage.at(x, y).into()))
                }));
                let mut trial =
                    stage.play(Script::default().stroke((LANDING, LANDING + 5.0), &path));
                stage.comes_to_rest(trial.wait(5.0), 7.0)
            })
            .collect();
        println!("{}: at rest after {rests:.1?} s", stage.name);
        rests.iter().all(|&rest| rest <= 4.0)
    });
}

#[test]
fn a_route_that_is_drawn_with_care_is_followed_to_within_40_mm() {
    in_every_scene(|stage| {
        // Three quarters of a circle, and then straight back through its middle.
        let inwards = (stage.world.scene.size / 2.0 - stage.centre).normalize_or(Vec2::X);
        let on_circle = |step: u8| {
            inwards.rotate(Vec2::X - Vec2::from_angle(TAU * f32::from(step) / 24.0)) * 75.0
        };
        let route: Vec<Vec2> = (0..=18).map(on_circle).chain([inwards * 75.0]).collect();
        let path: Vec<_> = route.iter().map(|point| stage.at(point.x, point.y)).collect();
        let mut trial = stage.play(Script::default().stroke((LANDING, LANDING + 3.6), &path));
        let mut walked = Vec::new();
        for _ in 0..400 {
            trial.tick();
            walked.push((trial.centre(0) - stage.centre) / stage.mm);
        }
        let from_route = |at: &Vec2| {
            let gap = |side: &[Vec2]| {
                throng_methods::geometry::nearest_on_segment(side[0], side[1], *at).distance(*at)
            };
            route.windows(2).map(gap).fold(f32::MAX, f32::min)
        };
        let from_walk =
            |corner: &Vec2| walked.iter().map(|at| at.distance(*corner)).fold(f32::MAX, f32::min);
        let strayed = walked.iter().map(from_route).fold(0.0, f32::max);
        let missed = route.iter().map(from_walk).fold(0.0, f32::max);
        println!(
            "{}: strays {strayed:.0} mm from the route, and misses {missed:.0} mm of it",
            stage.name
        );
        !stage.has_room() || strayed <= 40.0 && missed <= 40.0
    });
}

#[test]
fn people_leave_a_hand_that_is_laid_on_them_stand_still_round_it_and_come_back() {
    in_every_scene(|stage| {
        let hand = Script::default().palm((LANDING, LANDING + 10.0), &[stage.at(0.0, 0.0)], 90.0);
        let mut trial = stage.play(hand);
        let before = trial.people().to_vec();
        assert!(!stage.ring(&before, 0.0, 45.0).is_empty());
        let cleared =
            trial.until(8.0, |world| stage.ring(&world.agents.position, 0.0, 45.0).is_empty());
        let cleared = cleared.map_or(f64::INFINITY, |time| time - LANDING);
        trial.until(LANDING + 9.0, |_| false);
        let restless = trial.restlessness() / stage.mm;
        let is_gripped = !trial.world().crowds[0].formation.is_free();
        let rest = stage.comes_to_rest(&mut trial, 6.0);
        let returned = stage.ring(trial.people(), 0.0, 45.0).len();
        println!(
            "{}: clear after {cleared:.1} s; {restless:.1} mm of movement in the 10th second; at rest {rest:.1} s after the lift",
            stage.name
        );
        cleared < 2.0
            && restless < 3.0
            && !is_gripped
            && rest < 4.0
            && returned == stage.ring(&before, 0.0, 45.0).len()
    });
}

/// The global bond order of a symmetry, over each person's nearest `fold` neighbours. It is 1 for
/// a lattice of that symmetry, and near 0 for disorder.
pub fn bond_order(people: &[Vec2], fold: usize) -> f32 {
    let measured = || people.iter().step_by(1 + people.len() / 400);
    let own = |&person: &Vec2| {
        let mut bonds: Vec<Vec2> = people.iter().map(|&other| other - person).collect();
        bonds.sort_by(|a, b| a.length_squared().total_cmp(&b.length_squared()));
        bonds[1..=fold]
            .iter()
            .map(|bond| Vec2::from_angle(fold as f32 * bond.to_angle()))
            .sum::<Vec2>()
    };
    measured().map(own).sum::<Vec2>().length() / (fold * measured().count()) as f32
}

#[test]
fn a_crowd_is_no_lattice_at_rest_or_running_and_stands_perfectly_still() {
    in_every_scene(|stage| {
        let swipe = [stage.at(0.0, 0.0), stage.at(200.0, -10.0)];
        let mut trial = stage.play(Script::default().stroke((2.0, 2.4), &swipe));
        let restless = trial.restlessness();
        let order = |trial: &Trial| {
            let world = trial.world();
            let people: Vec<Vec2> = world.crowds[0].positions(&world.agents).collect();
            [4, 6].map(|fold| bond_order(&people, fold))
        };
        let orders = [order(&trial), order(trial.wait(1.1)), order(trial.wait(4.0))];
        println!(
            "{}: at rest, running and after: {orders:.2?}; moves {restless:.4} m at rest",
            stage.name
        );
        // A checkpoint gives the crowd an exact figure on the way.
        let judged = if stage.world.scene.checkpoints.is_empty() { 3 } else { 2 };
        orders[..judged].as_flattened().iter().all(|&order| order < 0.4)
            && restless < 0.1 * stage.mm
    });
}
