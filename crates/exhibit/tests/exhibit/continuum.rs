//! Continuum crowds, by which the study's mouse moves people.

use glam::Vec2;
use throng_testing::{built_in_scene, middle, walls, world};
use throng_world::World;

/// Runs until everyone has stood still for a second, and returns when they stopped. Nobody may overlap
/// or be in a wall on the way.
fn run_to_rest(world: &mut World, mut watch: impl FnMut(&World)) -> f64 {
    let (start, mut last_moved) = (world.seconds(), world.seconds());
    while world.seconds() < last_moved + 1.0 {
        world.step(drop);
        watch(world);
        let agents = &world.agents;
        for (a, at) in agents.position.iter().enumerate() {
            assert!(
                agents.position[..a]
                    .iter()
                    .all(|other| other.distance(*at) > 1.94 * agents.radius[a])
            );
            assert!(!world.scene.obstacles.iter().any(|obstacle| obstacle.area.contains(*at)));
        }
        if agents.velocity.iter().any(|velocity| velocity.length() > 0.1) {
            last_moved = world.seconds();
        }
        assert!(world.seconds() < start + 40.0, "they never come to rest");
    }
    last_moved - start
}

#[test]
fn those_who_are_sent_gather_at_the_goal_and_the_others_stay() {
    for layout in throng_exhibit::modes::challenge::LAYOUTS {
        let mut world = world(&built_in_scene(layout));
        world.start_continuum_flow();
        let (before, goal) = (world.agents.position.clone(), Vec2::new(42.0, 8.0));
        let sent: Vec<u32> =
            (0..49).filter(|&person| before[person as usize].x > middle(&before).x - 1.0).collect();
        world.send_people(&sent, goal);
        let seconds = run_to_rest(&mut world, |_| {});
        println!("{layout}: {} at rest after {seconds:.1} s", sent.len());
        for (person, at) in world.agents.position.iter().enumerate() {
            let (place, reach) =
                if sent.contains(&(person as u32)) { (goal, 4.5) } else { (before[person], 0.5) };
            assert!(at.distance(place) < reach, "{layout}: {person} is at {at}");
        }
        assert!(seconds < 12.0 && world.agents.position.iter().any(|at| at.distance(goal) < 0.7));
    }
}

/// The mark of the method: the route depends on where the other people are.
#[test]
fn people_take_the_longer_way_when_a_standing_crowd_fills_the_shorter() {
    let takes_far_gap = |bystanders_at: (f32, f32)| {
        let obstacles = walls(&[
            ((23.0, -1.0), (25.0, 10.0)),
            ((23.0, 14.0), (25.0, 19.0)),
            ((23.0, 23.0), (25.0, 28.0)),
        ]);
        let mut world = world(&format!(
            "Scene(size: (48, 27), crowds: [(agents: 12, centre: (8, 12)), (agents: 64, centre: {bystanders_at:?}, spacing: 0.53)], {obstacles})"
        ));
        world.start_continuum_flow();
        world.send_people(&(0..12).collect::<Vec<_>>(), Vec2::new(40.0, 12.0));
        let mut lowest = [0.0_f32; 12];
        run_to_rest(&mut world, |world| {
            lowest
                .iter_mut()
                .zip(&world.agents.position)
                .for_each(|(lowest, at)| *lowest = lowest.max(at.y));
        });
        assert!(world.agents.position[..12].iter().all(|at| at.x > 36.0));
        lowest.iter().filter(|&&y| y > 19.0).count()
    };
    assert_eq!([takes_far_gap((8.0, 23.0)), takes_far_gap((24.0, 12.0))], [0, 12]);
}

#[test]
fn two_groups_that_are_sent_through_each_other_both_arrive() {
    let obstacles = walls(&[((17.0, -1.0), (31.0, 11.0)), ((17.0, 16.0), (31.0, 28.0))]);
    let mut world = world(&format!(
        "Scene(size: (48, 27), crowds: [(agents: 25, centre: (8, 13)), (agents: 25, centre: (40, 13))], {obstacles})"
    ));
    world.start_continuum_flow();
    world.send_people(&(0..25).collect::<Vec<_>>(), Vec2::new(40.0, 13.0));
    world.send_people(&(25..50).collect::<Vec<_>>(), Vec2::new(8.0, 13.0));
    println!("at rest after {:.1} s", run_to_rest(&mut world, |_| {}));
    assert!(
        world
            .agents
            .position
            .iter()
            .enumerate()
            .all(|(person, at)| (at.x - [40.0, 8.0][person / 25]).abs() < 4.0)
    );
}
