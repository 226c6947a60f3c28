//! Patches, still and moving, and obstacles that move.

use glam::Vec2;
use throng_testing::{Script, Trial, sample, scene, slab};

use crate::shape_mode::random_trial;

const WALKERS: &str = "(agents: 25, centre: (10, 18), goal: (54, 18))";

fn across(patch: &str) -> String {
    format!("patches: [({}, {patch})]", slab((26.0, -1.0), (38.0, 37.0)))
}

/// The first person's speed while well inside the patch of [`across`].
fn speed_inside(patch: &str) -> f64 {
    let mut trial = Trial::new(
        &scene("(agents: 1, centre: (10, 18), goal: (54, 18))", &across(patch)),
        Script::default(),
    );
    let [enters, leaves] =
        [29.0, 37.0].map(|x| trial.until(60.0, |world| world.agents.position[0].x > x).unwrap());
    8.0 / (leaves - enters)
}

#[test]
fn each_patch_has_its_own_speed_and_action_and_jumps_and_climbs_happen_once() {
    for (motion, share, actions) in [
        ("Crawl", 0.33, &["crawl"][..]),
        ("Duck", 0.30, &["duck"]),
        ("Swim", 0.46, &["swim"]),
        ("Jump", 1.24, &["jump"]),
        ("ClimbUp", 0.50, &["climb-up", "climb-down"]),
        ("ClimbDown", 0.48, &["climb-down", "climb-up"]),
    ]
    .into_iter()
    .step_by(sample(4, 1))
    {
        let patch = format!("motion: {motion}");
        assert!((speed_inside(&patch) / 3.0 - share).abs() < 0.02, "{motion}");
        let (_, motions) =
            Trial::new(&scene(WALKERS, &across(&patch)), Script::default()).journey(60.0);
        assert!(motions.iter().all(|motions| motions == actions), "{motion}: {motions:?}");
    }
}

#[test]
fn a_conveyor_adds_its_speed_and_is_worth_a_detour() {
    assert!((speed_inside("conveyor: (2, 0)") - 5.0).abs() < 0.1);
    assert!((speed_inside("conveyor: (-2, 0)") - 1.0).abs() < 0.1);
    let belt = format!("patches: [({}, conveyor: (4, 0))]", slab((16.0, 20.0), (48.0, 24.0)));
    let mut trial = Trial::new(
        &scene("(agents: 4, centre: (10, 18), goal: (54, 18))", &belt),
        Script::default(),
    );
    trial.until(20.0, |world| world.agents.position[0].x > 34.0).unwrap();
    assert!(trial.people().iter().all(|person| person.y > 20.0));
    assert!(trial.journey(20.0).0 < 14.0);
}

#[test]
fn nobody_goes_against_a_one_way_patch() {
    let gate = format!(
        "obstacles: [({}), ({})], patches: [({}, one_way: (-1, 0))]",
        slab((30.0, -1.0), (34.0, 15.0)),
        slab((30.0, 21.0), (34.0, 32.0)),
        slab((30.0, 15.0), (34.0, 21.0))
    );
    let takes_gate = |crowd: &str| {
        let mut trial = Trial::new(&scene(crowd, &gate), Script::default());
        trial.until(30.0, |world| (world.agents.position[12].x - 32.0).abs() < 0.5).unwrap();
        let y = trial.people()[12].y;
        trial.journey(50.0);
        y < 25.0
    };
    assert!(!takes_gate(WALKERS) && takes_gate("(agents: 25, centre: (54, 18), goal: (10, 18))"));

    let mut barred = Trial::new(&scene(WALKERS, &across("one_way: (-1, 0)")), Script::default());
    assert!(barred.wait(25.0).restlessness() < 0.03);
    assert!(barred.people().iter().all(|person| (19.0..26.01).contains(&person.x)));
}

#[test]
fn people_jump_as_a_moving_patch_passes_under_them() {
    let mouse = "patches: [(area: Circle(centre: (20, 18), radius: 0.6), motion: Jump, route: (through: [(60, 18)], speed: 3, restart: true))]";
    let mut trial = Trial::new(&scene("(agents: 25, centre: (32, 18))", mouse), Script::default());
    let mut jumps = [0; 25];
    let mut was_jumping = [false; 25];
    trial.until(8.0, |world| {
        for (agent, animation) in world.agents.animation.iter().enumerate() {
            let is_jumping = animation.name() == "jump";
            jumps[agent] +=
                u32::from(is_jumping && !std::mem::replace(&mut was_jumping[agent], is_jumping));
            was_jumping[agent] = is_jumping;
        }
        false
    });
    assert_eq!(jumps.to_vec(), (0..25).map(|agent| u32::from(agent / 5 == 2)).collect::<Vec<_>>());
}

fn car(from: (f32, f32), through: &str, speed: f32) -> String {
    format!(
        "({}, route: (through: {through}, speed: {speed}, restart: true)),",
        slab((from.0 - 2.0, from.1 - 0.9), (from.0 + 2.0, from.1 + 0.9))
    )
}

#[test]
fn a_standing_crowd_parts_before_a_car_and_closes_behind_it() {
    let mut trial = Trial::new(
        &scene(
            "(agents: 144, centre: (32, 18))",
            &format!("obstacles: [{}]", car((4.0, 18.2), "[(300, 18.2)]", 5.0)),
        ),
        Script::default(),
    );
    let (mut slowest, mut nearest) = (f32::MAX, f32::MAX);
    trial.wait(2.0).until(30.0, |world| {
        let car = &world.terrain.movers[0];
        slowest = slowest.min(car.speed);
        nearest = world
            .agents
            .position
            .iter()
            .map(|&person| car.prop.area().signed_distance(car.pose.to_local(person)))
            .fold(nearest, f32::min);
        car.pose.position.x > 50.0
    });
    println!("the car slowed to {slowest:.1} m/s and came within {nearest:.2} m of a centre");
    assert!(slowest > 2.5 && nearest > 0.27, "they should make way in time");
    assert!(
        trial.wait(5.0).restlessness() < 0.03
            && trial.centre(0).distance(Vec2::new(32.0, 18.0)) < 0.05
    );
}

#[test]
fn a_car_waits_rather_than_push_anyone_into_a_wall() {
    let alley =
        [((20.0, 16.0), (40.0, 17.0)), ((20.0, 19.0), (40.0, 20.0)), ((39.0, 16.0), (40.0, 20.0))]
            .map(|(from, to)| format!("({}),", slab(from, to)));
    let obstacles =
        format!("obstacles: [{}{}]", alley.concat(), car((10.0, 18.0), "[(60, 18)]", 12.0));
    let mut trial =
        Trial::new(&scene("(agents: 4, centre: (37, 18))", &obstacles), Script::default());
    trial.wait(20.0);
    let car = &trial.world().terrain.movers[0];
    assert!(
        car.speed < 0.1 && trial.people().iter().all(|person| person.x > car.pose.position.x + 2.2)
    );
}

#[test]
fn nobody_is_run_over_or_walled_in_random_scenes_with_traffic() {
    let tumbler = "(area: Polygon([(50, 30), (54, 30), (54, 31), (51, 31), (51, 34), (50, 34)]), route: (through: [(20, 20), (40, 5)], speed: 3)),";
    let traffic = [
        car((-3.0, 17.0), "[(67, 20)]", 9.0),
        car((60.0, 5.0), "[(30, 5), (15, 30), (-5, 30)]", 5.0),
        tumbler.into(),
    ]
    .concat();
    for seed in 20..sample(22, 30) {
        // The trial checks every tick.
        let mut trial = random_trial(seed, &traffic);
        trial.wait(30.0);
        assert_eq!(
            trial.world().crowds.iter().map(|crowd| crowd.members.len()).sum::<usize>(),
            120
        );
    }
}
