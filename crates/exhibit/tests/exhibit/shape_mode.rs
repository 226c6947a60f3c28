//! Fingers on a crowd, from touches to tracks.

use glam::Vec2;
use rand::RngExt;
use throng_methods::geometry::Rect;
use throng_testing::{SIZE, Script, Trial, middle, random, sample, scene};
const BLOCK: &str = "(agents: 196, centre: (12.0, 18.0), spacing: 1.0, radius: 0.25, speed: 3.0)";

#[test]
fn a_crowd_dragged_32_metres_arrives_and_stands_still() {
    let obstacles = "obstacles: [(area: Circle(centre: (30, 18), radius: 2)), (area: Polygon([(28, 2), (30, 2), (30, 12), (28, 12)]))]";
    for rest in ["", obstacles] {
        let mut trial = Trial::new(
            &scene(BLOCK, rest),
            Script::default().stroke((0.0, 2.0), &[(12.0, 18.0), (44.0, 18.0)]),
        );
        let (miss, stray) =
            (trial.wait(7.0).centre(0).distance(Vec2::new(44.0, 18.0)), trial.restlessness());
        println!(
            "missed by {miss:.3} m, overlap {:.1}%, {:.1} mm at rest",
            100.0 * trial.overlap,
            1000.0 * stray
        );
        assert!(miss < 1.5 && stray < 0.03);
    }
}

#[test]
fn the_mesh_moves_within_two_ticks_of_a_finger() {
    let mut trial = Trial::new(
        &scene(BLOCK, ""),
        Script::default().stroke((1.0, 2.0), &[(12.0, 18.0), (30.0, 18.0)]),
    );
    let before = trial.wait(1.0).world().crowds[0].formation.centre();
    (0..2).for_each(|_| trial.tick());
    assert!(trial.world().crowds[0].formation.centre().x > before.x + 0.01);
}

#[test]
fn a_tap_on_empty_ground_calls_the_nearest_crowd_round_a_wall() {
    let crowds = "(agents: 36, centre: (8, 8)), (agents: 49, centre: (36, 8))";
    let wall = "obstacles: [(area: Rectangle(from: (44, 0), to: (44.2, 24)))]";
    let mut trial = Trial::new(&scene(crowds, wall), Script::default().tap(0.0, (54.0, 8.0)));
    trial.wait(24.0);
    assert!(trial.centre(0).distance(Vec2::splat(8.0)) < 0.01);
    assert!(trial.centre(1).distance(Vec2::new(54.0, 8.0)) < 0.3 && trial.restlessness() < 0.03);
}

#[test]
fn a_drag_on_empty_ground_leads_the_crowd_along_it() {
    let mut trial = Trial::new(
        &scene("(agents: 36, centre: (8, 8))", ""),
        Script::default().stroke((0.0, 5.0), &[(20.0, 8.0), (20.0, 28.0), (40.0, 28.0)]),
    );
    for corner in [(20.0, 8.0), (20.0, 28.0), (40.0, 28.0)] {
        assert!(
            trial
                .until(25.0, |world| middle(&world.agents.position).distance(corner.into()) < 1.0)
                .is_some()
        );
    }
}

#[test]
fn a_whole_hand_on_empty_ground_calls_one_crowd() {
    let hand = (0..5)
        .fold(Script::default(), |script, finger| script.tap(0.0, (28.0 + finger as f32, 28.0)));
    let mut trial = Trial::new(
        &scene("(agents: 36, centre: (16, 8)), (agents: 36, centre: (54, 8))", ""),
        hand,
    );
    trial.wait(12.0);
    assert!(
        trial.centre(0).distance(Vec2::splat(28.0)) < 0.3
            && trial.centre(1).distance(Vec2::new(54.0, 8.0)) < 0.01
    );
}

#[test]
fn a_pinched_or_cornered_crowd_keeps_a_body_apart_and_comes_to_rest() {
    let pinch = [(6.0, 12.0), (18.0, 12.0), (18.0, 24.0), (6.0, 24.0)]
        .into_iter()
        .fold(Script::default(), |script, corner| {
            script.stroke((0.0, 1.0), &[corner, (12.0, 18.0)])
        });
    for script in [pinch, Script::default().stroke((0.0, 1.0), &[(17.0, 23.0), (0.0, 0.0)])] {
        let mut trial = Trial::new(&scene(BLOCK, ""), script);
        assert!(trial.wait(25.0).restlessness() < 0.03);
        let slots = &trial.world().crowds[0].formation.slots.places;
        assert!(slots.iter().all(|&slot| Rect::from_size(SIZE).grown(-0.249).contains(slot)));
        assert!((0..196).all(|a| (0..a).all(|b| slots[a].distance(slots[b]) >= 0.5)));
    }
}

#[test]
fn crowds_sent_to_one_place_share_it_in_peace() {
    let crowds = "(agents: 64, centre: (10, 18), goal: (32, 18)), (agents: 64, centre: (54, 18), goal: (32, 18))";
    let mut trial = Trial::new(&scene(crowds, ""), Script::default());
    assert!(trial.wait(25.0).restlessness() < 0.03);
    assert_eq!(trial.world().crowds.len(), 2);
    assert!(
        trial.centre(0).distance(SIZE / 2.0) < 1.0 && trial.centre(1).distance(SIZE / 2.0) < 1.0
    );
}

#[test]
fn bodies_that_start_overlapped_are_eased_apart() {
    let mut trial = Trial::new(
        &scene("(agents: 100, spacing: 0.1), (agents: 100, spacing: 0.6)", ""),
        Script::default(),
    );
    assert!(trial.wait(8.0).restlessness() < 0.03);
}

/// Circles, thin walls and concave hooks anywhere, and ten fingers doing anything.
pub fn random_trial(seed: u64, extra: &str) -> Trial {
    let random = &mut random(seed);
    let mut point = || (random.random_range(0.0..64.0_f32), random.random_range(0.0..36.0_f32));
    let obstacle = |(index, (x, y)): (usize, (f32, f32))| match index % 3 {
        0 => format!("(area: Circle(centre: ({x}, {y}), radius: {})),", 0.1 + y / 12.0),
        1 => format!(
            "(area: Polygon([({x}, {y}), ({}, {}), ({}, {})])),",
            x + 9.0,
            y + x / 8.0,
            x + 9.0,
            y + x / 8.0 + 0.05
        ),
        _ => {
            let hook = [(0, 0), (6, 0), (6, 6), (0, 6), (0, 5), (5, 5), (5, 1), (0, 1)];
            let turned = hook.map(|(a, b)| {
                Vec2::new(x, y) + Vec2::from_angle(x).rotate(Vec2::new(a as f32, b as f32))
            });
            format!(
                "(area: Polygon([{}])),",
                turned.map(|corner| format!("({}, {})", corner.x, corner.y)).join(",")
            )
        }
    };
    let obstacles: String = (0..12).map(|index| (index, point())).map(obstacle).collect();
    let crowds = "(agents: 80, centre: (16, 18), spacing: 0.7), (agents: 40, centre: (46, 18), radius: 0.35, speed: 5)";
    let mut script = Script::default();
    for finger in 0..10 {
        let start = f64::from(finger / 2) * 2.5;
        let first = if finger < 2 { (15.0 + 2.0 * finger as f32, 18.0) } else { point() };
        script =
            script.stroke((start, start + 1.0 + f64::from(finger % 3)), &[first, point(), point()]);
    }
    Trial::new(&scene(crowds, &format!("obstacles: [{obstacles} {extra}]")), script)
}

#[test]
fn random_touches_in_random_scenes_break_nothing_and_end_in_rest() {
    for seed in 0..sample(2, 10) {
        let mut trial = random_trial(seed, "");
        trial.wait(15.0);
        let is_over = |world: &throng_world::World| {
            world
                .crowds
                .iter()
                .all(|crowd| crowd.formation.grips.is_empty() && crowd.worst_lag < 0.1)
        };
        let settles = trial.until(150.0, is_over).is_some();
        let world = trial.world();
        let errands =
            trial.people().iter().enumerate().map(|(agent, &at)| (at, world.goal_of(agent)));
        let astray: Vec<_> = errands.filter(|(at, goal)| at.distance(*goal) >= 0.1).collect();
        assert!(settles, "seed {seed} never settles: {astray:.2?}");
        assert!(trial.wait(6.0).restlessness() < 0.03, "seed {seed}");
    }
}
