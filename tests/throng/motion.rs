//! Styles, blending and feet, as they are in a running world.

use std::collections::BTreeSet;

use glam::{Vec2, Vec3, Vec3Swizzles};
use rand::RngExt;
use throng_formats::bank;
use throng_formats::library::{Library, Shelf};
use throng_methods::motion::skeleton::{ANKLE, KNEE, SHIN, TOE, TOE_HEIGHT, turned};
use throng_methods::motion::{Action, Bank, Cue, Gait, Kind, Placing, Pose, Puppet};
use throng_world::{TICK, World};

use crate::support::{Script, Trial, random, world};

/// Watches one figure as a camera on the ground would: a toe is planted while it is within a
/// centimetre of the ground, whatever the puppet believes.
#[derive(Default)]
struct Watcher {
    puppet: Puppet,
    last: Option<Pose>,
    slides: [Option<f32>; 2],
    steps: Vec<f32>,
    /// The furthest that any joint has moved in a tick, against the body.
    jerk: f32,
    local: Option<Pose>,
}

impl Watcher {
    fn watch(&mut self, bank: &Bank, gait: &Gait, position: Vec2, height: f32) {
        let placing =
            Placing { position, height, between: 1.0, seconds: TICK, carried: Vec2::ZERO };
        let local = self.puppet.pose(bank, gait, &placing);
        let pose = local.map(|joint| turned(joint, gait.facing) * height + position.extend(0.0));
        let is_down = |toe: Vec3| toe.z < TOE_HEIGHT * height + 0.01;
        for side in 0..2 {
            assert!((local[KNEE[side]].distance(local[ANKLE[side]]) - SHIN).abs() < 0.005);
            let (now, before) = (pose[TOE[side]], self.last.unwrap_or(pose)[TOE[side]]);
            if is_down(now) && is_down(before) {
                *self.slides[side].get_or_insert(0.0) += now.xy().distance(before.xy());
            } else {
                self.steps.extend(self.slides[side].take());
            }
        }
        let moved =
            self.local.replace(local).into_iter().flatten().zip(local).map(|(a, b)| a.distance(b));
        (self.jerk, self.last) = (moved.fold(self.jerk, f32::max), Some(pose));
    }

    fn worst(&self) -> f32 {
        self.steps.iter().copied().fold(0.0, f32::max)
    }
}

pub fn assert_feet_stay_planted(bank: &Bank) {
    let mut worst = (0.0, String::new());
    for speed in [0.8, 1.1, 1.4, 1.7, 2.0, 2.4, 3.0, 3.5, 4.0_f32] {
        for (height, turn) in [(0.72, 0.0), (0.9, 0.5), (1.0, 0.0), (1.06, -0.8)] {
            let kind = if speed / height > 2.2 { Kind::Run } else { Kind::Walk };
            for style in 0..bank.styles(kind).len() {
                let (mut gait, mut at, mut watcher) =
                    (Gait::new(Vec2::X, 0.0, None), Vec2::ZERO, Watcher::default());
                for tick in 0..420 {
                    let velocity = Vec2::from_angle(turn * tick as f32 * TICK) * speed;
                    at += velocity * TICK;
                    gait.advance(
                        bank,
                        &Cue {
                            velocity: velocity / height,
                            interest: Vec2::ZERO,
                            action: None,
                            beat: None,
                        },
                        TICK,
                    );
                    gait.wear(if gait.now.kind == kind { style as u8 } else { 0 });
                    watcher.watch(bank, &gait, at, height);
                    if tick == 120 {
                        watcher.steps.clear();
                    }
                }
                let case = format!(
                    "{} at {speed} m/s, height {height}, turn {turn}",
                    bank.styles(kind)[style].clip.name
                );
                assert!(
                    (5..=40).contains(&watcher.steps.len()),
                    "{case}: {} steps",
                    watcher.steps.len()
                );
                if watcher.worst() > worst.0 {
                    worst = (watcher.worst(), case);
                }
            }
        }
    }
    println!("worst slide {:.1} mm: {}", 1000.0 * worst.0, worst.1);
    assert!(worst.0 < 0.02);
}

#[test]
fn a_planted_foot_stays_put_in_every_style_at_every_speed_and_height() {
    assert_feet_stay_planted(&bank::starters());
}

#[test]
fn time_never_runs_backwards_and_no_limb_jumps_whatever_is_asked() {
    let (bank, random) = (bank::starters(), &mut random(0));
    let actions =
        [Action::Crawl, Action::Duck, Action::Swim, Action::Jump, Action::ClimbUp, Action::Fight];
    let (mut gait, mut at, mut watcher) =
        (Gait::new(Vec2::X, 0.0, None), Vec2::ZERO, Watcher::default());
    let (mut velocity, mut seen) = (Vec2::ZERO, BTreeSet::new());
    for _ in 0..600 {
        let speed = [0.0, 0.0, 0.15, 0.6, 1.4, 2.1, 3.5, 5.0][random.random_range(0..8)];
        let wanted = Vec2::from_angle(random.random_range(0.0..6.3)) * speed;
        let action = actions.get(random.random_range(0..16)).copied();
        for _ in 0..random.random_range(25..90) {
            velocity += (wanted - velocity).clamp_length_max(8.0 * TICK);
            at += velocity * TICK;
            let before = gait.now;
            if gait.advance(&bank, &Cue { velocity, interest: Vec2::Y, action, beat: None }, TICK) {
                gait.wear(random.random_range(0..10));
            }
            if before.kind.is_gait() && gait.now.kind.is_gait() {
                let step = (gait.now.phase - before.phase).rem_euclid(1.0);
                assert!(step > 0.0 && step < 0.1, "{before:?} to {:?}", gait.now);
            }
            watcher.watch(&bank, &gait, at, 1.0);
            assert!(watcher.jerk < 0.4, "{} m from {before:?} to {gait:?}", watcher.jerk);
            seen.insert(gait.now.kind);
        }
    }
    println!("fastest joint: {:.2} m a tick", watcher.jerk);
    assert_eq!(seen.len(), Kind::ALL.len());
}

fn walkers(diversity: &str) -> World {
    world(&format!(
        "Scene(size: (160, 30), diversity: {diversity}, crowds: [(agents: 400, centre: (12, 15), speed: 1.3, goal: (145, 15))])"
    ))
}

fn run(world: &mut World, seconds: u32) {
    (0..60 * seconds).for_each(|_| world.step(drop));
}

/// How often neighbours share a style, and how much the commonest is used: both against chance.
fn sameness(world: &World) -> (f32, f32) {
    let walking = world
        .agents
        .gait
        .iter()
        .zip(&world.agents.position)
        .filter(|person| person.0.now.kind == Kind::Walk);
    let people: Vec<(u8, Vec2)> = walking.map(|(gait, at)| (gait.now.style, *at)).collect();
    let pairs = people
        .iter()
        .enumerate()
        .flat_map(|(index, a)| people[..index].iter().map(move |b| (a, b)));
    let near: Vec<bool> =
        pairs.filter(|(a, b)| a.1.distance(b.1) < 1.5).map(|(a, b)| a.0 == b.0).collect();
    let counts: Vec<usize> =
        (0..15).map(|style| people.iter().filter(|person| person.0 == style).count()).collect();
    assert!(people.len() > 300 && near.len() > 400 && counts.iter().sum::<usize>() == people.len());
    let shared = near.iter().filter(|&&same| same).count() as f32 / near.len() as f32;
    (15.0 * shared, 15.0 * *counts.iter().max().unwrap() as f32 / people.len() as f32)
}

#[test]
fn neighbours_rarely_share_a_style_and_none_is_overused() {
    let milling = r#"Scene(size: (30, 20), crowds: [(agents: 400, behaviour: "a", radius: 0.2, speed: 1.3)], story: (
        places: [(name: "all", area: Rectangle(from: (1, 1), to: (29, 19)))],
        social: [(name: "a", states: [(name: "a", run: "b")])],
        spatial: [(name: "b", states: [(name: "b", go: Any("all"), edges: [(on: Arrived, to: "b")])])]))"#;
    let mut by_lot = walkers("UrbanStreet");
    by_lot.switches.selection = false;
    let worlds =
        ["UrbanStreet", "Flocking", "PanicEvacuation"].map(|preset| (preset, walkers(preset)));
    for (name, mut world) in
        worlds.into_iter().chain([("milling", world(milling)), ("by lot", by_lot)])
    {
        run(&mut world, 4);
        let samples = [(); 8].map(|()| {
            run(&mut world, 2);
            sameness(&world)
        });
        let shared = samples.iter().map(|sample| sample.0).sum::<f32>() / 8.0;
        let most = samples.iter().map(|sample| sample.1).fold(0.0, f32::max);
        println!(
            "{name}: shared at {shared:.3} of chance; the commonest has {most:.2} of the mean"
        );
        assert!(if name == "by lot" { shared > 0.7 } else { shared < 0.25 && most <= 1.25 });
    }
}

fn changes(world: &mut World, seconds: u32) -> Vec<u32> {
    let mut counts = vec![0; world.agents.count()];
    for _ in 0..60 * seconds {
        let before: Vec<_> = world.agents.gait.iter().map(|gait| gait.now).collect();
        world.step(drop);
        for ((count, before), gait) in counts.iter_mut().zip(before).zip(&world.agents.gait) {
            *count += u32::from(before.kind == gait.now.kind && before.style != gait.now.style);
        }
    }
    counts
}

#[test]
fn in_a_steady_flock_the_styles_settle() {
    let mut flock = walkers("Flocking");
    let [early, _, late] =
        [10, 10, 20].map(|seconds| changes(&mut flock, seconds).iter().sum::<u32>());
    println!("{early} changes in the first 10 s, and {late} from 20 to 40 s");
    assert!(early > 100 && late == 0);
}

#[test]
fn styles_change_less_near_a_finger() {
    let scene = |name: &str| {
        world(
            &Library::default()
                .find(Shelf::Scenes, name)
                .unwrap()
                .body
                .replace("PanicEvacuation", "UrbanStreet"),
        )
    };
    let totals = [None, Some(Vec2::new(16.0, 14.0))].map(|finger| {
        let mut street = scene("evacuation");
        street.fingers.extend(finger);
        run(&mut street, 3);
        let mut total = 0;
        for _ in 0..15 {
            let near: Vec<bool> = street
                .agents
                .position
                .iter()
                .map(|at| at.distance(Vec2::new(16.0, 14.0)) < 5.0)
                .collect();
            total += changes(&mut street, 1)
                .iter()
                .zip(near)
                .filter(|own| own.1)
                .map(|own| own.0)
                .sum::<u32>();
        }
        total
    });
    assert!(4 * totals[1] < 3 * totals[0], "{totals:?}");
}

#[test]
fn the_three_stories_show_every_kind_of_primitive() {
    let story = |name: &str, script| {
        Trial::new(&Library::default().find(Shelf::Scenes, name).unwrap().body, script)
    };
    let styles = |trial: &Trial, kind: Kind| -> Vec<u8> {
        trial
            .world()
            .agents
            .gait
            .iter()
            .filter(|gait| gait.now.kind == kind)
            .map(|gait| gait.now.style)
            .collect()
    };
    let distinct = |styles: Vec<u8>| styles.into_iter().collect::<BTreeSet<_>>().len();

    let mut training = story("training", Script::default().tap(5.0, (16.0, 9.0)));
    let homes = training.people().to_vec();
    assert_eq!(distinct(styles(training.wait(4.0), Kind::Fight)), 10);
    let gaits = &training.world().agents.gait;
    assert!(
        (0..16).all(|pupil| gaits[pupil].facing.x > 0.9 && gaits[16 + pupil].facing.x < -0.9),
        "partners face each other"
    );
    assert!(styles(training.wait(1.7), Kind::Run).len() > 3);
    assert!(
        training.wait(22.0).people().iter().zip(homes).all(|(now, home)| now.distance(home) < 0.5)
    );

    let mut show = story("street-show", Script::default());
    assert!(
        distinct(styles(show.wait(20.0), Kind::Wait)) == 10 && styles(&show, Kind::Wait).len() > 90
    );

    let mut march = story("march", Script::default());
    let start = march.centre(0);
    march.wait(8.0);
    let soldiers = &march.world().agents.gait[..72];
    assert!(soldiers.iter().all(|gait| gait.now.style_in(&march.world().bank).clip.is_march()));
    assert!(
        soldiers.iter().all(|gait| ((gait.now.phase - soldiers[0].now.phase + 1.5).fract() - 0.5).abs() < 0.02),
        "in step"
    );
    assert!(
        march.world().agents.gait[72..].iter().all(|gait| !gait
            .now
            .style_in(&march.world().bank)
            .clip
            .is_march())
    );
    let round = march.until(120.0, |world| {
        world.seconds() > 30.0 && world.crowds[0].formation.centre().distance(start) < 0.5
    });
    assert!(round.is_some() && march.world().crowds.len() == 2);
}
