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

/// Runs some cars for two minutes. Returns the metres that each has driven, and whether a point of
/// one has ever been inside another.
fn drive(cars: &str) -> (Vec<f32>, bool) {
    let text = scene("(agents: 1, centre: (1, 1))", &format!("obstacles: [{cars}]"));
    let mut trial = Trial::new(&text, Script::default());
    let (mut driven, mut have_met) = (vec![0.0; trial.world().terrain.movers.len()], false);
    trial.until(120.0, |world| {
        let movers = &world.terrain.movers;
        for (index, car) in movers.iter().enumerate() {
            driven[index] += car.speed / 60.0;
            let corners = car.prop.area().outline();
            let sides =
                (0..4).flat_map(|side| (0..8_u8).map(move |step| (side, f32::from(step) / 8.0)));
            for point in sides.map(|(side, share)| {
                car.pose.to_world(corners[side].lerp(corners[(side + 1) % 4], share))
            }) {
                let others = movers.iter().enumerate().filter(|&(other, _)| other != index);
                have_met |= others.into_iter().any(|(_, other)| {
                    other.prop.area().signed_distance(other.pose.to_local(point)) < -0.05
                });
            }
        }
        false
    });
    (driven, have_met)
}

/// A car of 4 by 1.8 m that drives straight from one point to another, again and again.
fn car_between(from: Vec2, to: Vec2, speed: f32) -> String {
    let heading = (to - from).normalize();
    let corners = [(2.0, 0.9), (-2.0, 0.9), (-2.0, -0.9), (2.0, -0.9)]
        .map(|corner| <(f32, f32)>::from(from + heading.rotate(corner.into())));
    format!(
        "(area: Polygon({corners:?}), route: (through: [({}, {})], speed: {speed}, restart: true)),",
        to.x, to.y
    )
}

#[test]
fn cars_on_routes_that_cross_take_turns_and_never_meet() {
    use rand::RngExt;
    for seed in 0..sample(3, 12) {
        let mut random = throng_testing::random(seed);
        let first = random.random_range(0.0..6.0_f32);
        let cars = [0.0, 1.05, 2.1].map(|turn| {
            let heading = Vec2::from_angle(first + turn + random.random_range(-0.1..0.1));
            let middle = Vec2::new(32.0, 18.0) + heading.perp() * random.random_range(-1.0..1.0);
            car_between(
                middle - 25.0 * heading,
                middle + 25.0 * heading,
                random.random_range(4.0..9.0),
            )
        });
        let (driven, have_met) = drive(&cars.concat());
        assert!(
            !have_met && driven.iter().all(|&metres| metres > 200.0),
            "{seed}: {driven:?} {have_met}"
        );
    }
}

#[test]
fn cars_take_turns_on_a_stretch_of_road_that_they_use_in_opposite_directions() {
    let cars = car((-3.0, 10.0), "[(15, 10), (22, 18), (42, 18), (49, 10), (70, 10)]", 6.0)
        + &car((67.0, 26.0), "[(49, 26), (42, 18), (22, 18), (15, 26), (-6, 26)]", 7.0);
    let (driven, have_met) = drive(&cars);
    assert!(!have_met && driven.iter().all(|&metres| metres > 400.0), "{driven:?} {have_met}");
}

#[test]
fn a_route_that_cannot_work_is_named_and_traffic_still_never_locks() {
    let warnings = |obstacles: &str| {
        let text = scene("(agents: 1, centre: (1, 1))", &format!("obstacles: [\n{obstacles}]"));
        let read = throng_formats::scene::read(&throng_testing::text(&text), 0).unwrap();
        read.warnings.iter().map(ToString::to_string).collect::<String>()
    };
    let (west, east) = (Vec2::new(-5.0, 18.0), Vec2::new(69.0, 18.0));
    let eastbound = car_between(west, east, 6.0);
    let fence = |y: f32| format!("({}),\n", slab((30.0, y), (30.1, 30.0)));
    assert!(
        warnings(&(fence(18.5) + &eastbound))
            .contains("test:3: this obstacle's `route` runs into a fixed obstacle near (3")
    );
    assert_eq!(warnings(&(fence(19.0) + &eastbound)), "");
    let westbound = |aside: f32| car_between(east + Vec2::Y * aside, west + Vec2::Y * aside, 5.0);
    assert_eq!(warnings(&(eastbound.clone() + &westbound(2.0))), "");
    let head_on = eastbound + "\n" + &westbound(1.0);
    assert!(warnings(&head_on).contains("test:3: all of this obstacle's `route` is in the way"));
    assert!(drive(&head_on).0.iter().all(|&metres| metres > 200.0));
}

#[test]
fn a_dragged_boulder_stops_at_a_wall_and_at_another_boulder() {
    let boulder =
        |x: f32, y: f32| format!("(area: Circle(centre: ({x}, {y}), radius: 1), movable: true),");
    let obstacles = format!(
        "obstacles: [{}{}({})]",
        boulder(10.0, 10.0),
        boulder(10.0, 20.0),
        slab((20.0, -1.0), (20.2, 37.0))
    );
    let mut trial =
        Trial::new(&scene("(agents: 1, centre: (1, 1))", &obstacles), Script::default());
    for mover in &mut trial.run.exhibit.world.terrain.movers {
        mover.target = Some(Vec2::new(30.0, 15.0));
    }
    let movers = &trial.wait(10.0).world().terrain.movers;
    let [one, other] = [0, 1].map(|index| movers[index].pose.position);
    assert!(
        one.distance(other) > 1.95 && [one, other].iter().all(|at| (17.0..19.05).contains(&at.x)),
        "{one} {other}"
    );
}
