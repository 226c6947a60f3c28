//! Styles, blending and feet, as they are in a running world.

use std::collections::BTreeSet;

use glam::Vec2;
use throng_formats::library::{Library, ResourceKind};
use throng_methods::motion::MotionKind;
use throng_testing::{Script, Trial, world};
use throng_world::World;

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
        .animation
        .iter()
        .zip(&world.agents.position)
        .filter(|person| person.0.current.kind == MotionKind::Walk);
    let people: Vec<(u8, Vec2)> =
        walking.map(|(animation, at)| (animation.current.style, *at)).collect();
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
        let before: Vec<_> =
            world.agents.animation.iter().map(|animation| animation.current).collect();
        world.step(drop);
        for ((count, before), animation) in
            counts.iter_mut().zip(before).zip(&world.agents.animation)
        {
            *count += u32::from(
                before.kind == animation.current.kind && before.style != animation.current.style,
            );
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
                .find(ResourceKind::Scene, name)
                .unwrap()
                .body
                .replace("PanicEvacuation", "UrbanStreet"),
        )
    };
    let totals = [None, Some(Vec2::new(16.0, 14.0))].map(|finger| {
        let mut street = scene("evacuation");
        street.hands.follow(finger.map(|at| (0, at)).into_iter());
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
        Trial::new(&Library::default().find(ResourceKind::Scene, name).unwrap().body, script)
    };
    let styles = |trial: &Trial, kind: MotionKind| -> Vec<u8> {
        trial
            .world()
            .agents
            .animation
            .iter()
            .filter(|animation| animation.current.kind == kind)
            .map(|animation| animation.current.style)
            .collect()
    };
    let distinct = |styles: Vec<u8>| styles.into_iter().collect::<BTreeSet<_>>().len();

    let mut training = story("training", Script::default().tap(5.0, (16.0, 9.0)));
    let homes = training.people().to_vec();
    assert_eq!(distinct(styles(training.wait(4.0), MotionKind::Fight)), 10);
    let gaits = &training.world().agents.animation;
    assert!(
        (0..16).all(|pupil| gaits[pupil].facing.x > 0.9 && gaits[16 + pupil].facing.x < -0.9),
        "partners face each other"
    );
    assert!(styles(training.wait(1.7), MotionKind::Run).len() > 3);
    assert!(
        training.wait(22.0).people().iter().zip(homes).all(|(now, home)| now.distance(home) < 0.5)
    );

    let mut show = story("street-show", Script::default());
    assert!(
        distinct(styles(show.wait(20.0), MotionKind::Wait)) == 10
            && styles(&show, MotionKind::Wait).len() > 90
    );

    let mut march = story("march", Script::default());
    let start = march.centre(0);
    march.wait(8.0);
    let soldiers = &march.world().agents.animation[..72];
    assert!(
        soldiers.iter().all(|animation| animation
            .current
            .style_in(&march.world().bank)
            .clip
            .is_march())
    );
    assert!(
        soldiers.iter().all(|animation| ((animation.current.phase - soldiers[0].current.phase
            + 1.5)
            .fract()
            - 0.5)
            .abs()
            < 0.02),
        "in step"
    );
    assert!(
        march.world().agents.animation[72..].iter().all(|animation| !animation
            .current
            .style_in(&march.world().bank)
            .clip
            .is_march())
    );
    let round = march.until(120.0, |world| {
        world.seconds() > 30.0 && world.crowds[0].formation.centre().distance(start) < 0.5
    });
    assert!(round.is_some() && march.world().crowds.len() == 2);
}
