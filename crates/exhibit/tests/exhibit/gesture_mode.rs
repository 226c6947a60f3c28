//! From gestures to what the crowd does.

use std::f32::consts::{PI, TAU};

use glam::Vec2;
use throng_exhibit::EffectKind;
use throng_formats::library::{Library, ResourceKind};
use throng_methods::geometry::Rect;
use throng_methods::motion::MotionKind;
use throng_methods::touch::{PanelSize, Touch};
use throng_testing::generated_hands::make;
use throng_testing::{SIZE, Script, Trial, has_arrived, middle, sample, scene, walls};

const CROWD: &str = "(agents: 100, centre: (32, 18))";

/// Where everyone was before a generated gesture, and the trial after they have made its motion.
fn after(label: &str, seed: u64) -> (throng_testing::generated_hands::Made, Vec<Vec2>, Trial) {
    let made = make(label, seed, Some(PanelSize::DEFAULT.millimetres() / 2.0));
    // Small enough that the scene's edges do not bend the motion.
    let mut trial = Trial::gesturing(
        &scene("(agents: 64, centre: (32, 18), spacing: 0.7)", ""),
        Script::of(&made.touches, SIZE),
    );
    let before = trial.people().to_vec();
    let lifted = made.touches.last().unwrap().time as f32;
    trial.wait(lifted + 0.3).until(40.0, has_arrived).unwrap();
    trial.wait(2.5);
    (made, before, trial)
}

fn degrees_between(a: Vec2, b: Vec2) -> f32 {
    a.angle_to(b).abs().to_degrees()
}

/// The turn and the growth that best take one arrangement to another, person by person.
fn similarity(before: &[Vec2], after: &[Vec2]) -> (f32, f32) {
    let (from, to) = (middle(before), middle(after));
    let fit: Vec2 = before
        .iter()
        .zip(after)
        .map(|(a, b)| Vec2::new((a - from).dot(b - to), (a - from).perp_dot(b - to)))
        .sum();
    (fit.to_angle(), fit.length() / before.iter().map(|a| a.distance_squared(from)).sum::<f32>())
}

#[test]
fn the_crowd_keeps_the_hands_direction_axis_and_angle() {
    let mut worst = [0.0_f32; 4];
    for seed in 0..sample(3, 12) {
        let (made, before, trial) = after("translate", seed);
        let moved = middle(trial.people()) - middle(&before);
        worst[0] = worst[0].max(degrees_between(moved, made.travel));
        worst[1] =
            worst[1].max((moved.length() / (made.travel.length() * 64.0 / 1210.0) - 1.0).abs());

        let (made, _, trial) = after("split", seed);
        let off = degrees_between(trial.centre(1) - trial.centre(0), made.axis);
        worst[2] = worst[2].max(off.min(180.0 - off));

        let (made, before, trial) = after("twist", seed);
        let turned = similarity(&before, trial.people()).0;
        worst[3] = worst[3]
            .max(((turned - made.angle + PI).rem_euclid(TAU) - PI).abs() / made.angle.abs());
    }
    println!(
        "worst of 12: heading {:.1} deg, distance {:.0}%, axis {:.1} deg, twist {:.0}%",
        worst[0],
        100.0 * worst[1],
        worst[2],
        100.0 * worst[3]
    );
    assert!(worst[0] < 10.0 && worst[1] < 0.25 && worst[2] < 20.0 && worst[3] < 0.4);
}

#[test]
fn hybrids_do_both_and_holds_and_scribbles_leave_everyone_in_place() {
    let (made, before, trial) = after("twist-expand", 1);
    let (turned, grown) = similarity(&before, trial.people());
    assert!((turned / made.angle - 1.0).abs() < 0.4 && grown > 1.4, "{turned} {grown}");
    let (made, before, trial) = after("split-translate", 1);
    assert!(
        trial.world().crowds.len() == 2
            && degrees_between(middle(trial.people()) - middle(&before), made.travel) < 10.0
    );
    for label in ["hold", "scribble"] {
        let (_, before, trial) = after(label, 1);
        let is_taken = |place: &Vec2| trial.people().iter().any(|at| at.distance(*place) < 0.05);
        assert!(before.iter().all(is_taken), "{label}");
    }
}

#[test]
fn nobody_shuffles_first_and_the_pace_is_the_hands() {
    let time_for = |seconds: f64| {
        let mut trial = Trial::gesturing(
            &scene(CROWD, ""),
            Script::default().stroke((0.0, seconds), &[(30.0, 20.0), (42.0, 20.0)]),
        );
        let slots = trial.world().agents.slot.clone();
        let arrived = trial.until(30.0, |world| {
            assert_eq!(world.agents.slot, slots);
            middle(&world.agents.position).x > 32.0 + 11.8
        });
        arrived.unwrap() - seconds
    };
    assert!(time_for(3.0) > 2.0 * time_for(0.6));
}

#[test]
fn a_curved_stroke_gives_a_curved_path_and_ghosts_show_it_first() {
    let arch: Vec<(f32, f32)> = (0..=24)
        .map(|step| {
            (Vec2::new(30.0, 26.0) + Vec2::from_angle(PI + PI * step as f32 / 24.0) * 14.0).into()
        })
        .collect();
    let mut trial = Trial::gesturing(
        &scene("(agents: 49, centre: (16, 26))", ""),
        Script::default().stroke((0.0, 1.5), &arch),
    );
    let snapshot = trial.wait(0.8).snapshot();
    let ghosts = &snapshot.hud.overlay.gestures[0].ghost_paths;
    let ends: Vec<Vec2> = ghosts.iter().map(|ghost| ghost[ghost.len() - 1]).collect();
    assert!(ghosts.len() > 8 && middle(&ends).distance(Vec2::new(30.0, 12.0)) < 3.0, "{ends:?}");
    let arrived = trial.until(30.0, |world| {
        let centre = middle(&world.agents.position);
        assert!((centre.distance(Vec2::new(30.0, 26.0)) - 14.0).abs() < 0.5, "{centre}");
        centre.distance(Vec2::new(44.0, 26.0)) < 0.5
    });
    assert!(arrived.is_some() && trial.snapshot().hud.overlay.gestures.is_empty());
}

#[test]
fn gestures_that_begin_together_each_get_their_own_ghosts() {
    let script = swipe(
        swipe(Script::default(), 0.0, (12.0, 10.0), (12.0, 26.0)),
        0.0,
        (52.0, 26.0),
        (52.0, 10.0),
    );
    let mut trial = Trial::gesturing(
        &scene("(agents: 25, centre: (12, 10)), (agents: 25, centre: (52, 26))", ""),
        script,
    );
    let previews = trial.wait(0.9).snapshot().hud.overlay.gestures;
    let ways: Vec<f32> = previews
        .iter()
        .map(|preview| {
            (preview.ghost_paths[0].last().unwrap() - preview.ghost_paths[0][0]).y.signum()
        })
        .collect();
    assert_eq!(ways, [1.0, -1.0]);
}

/// Five fingers round a point, at one radius and turn and then another.
fn hand(script: Script, time: f64, centre: (f32, f32), radii: (f32, f32), angle: f32) -> Script {
    (0..5).fold(script, |script, finger| {
        let place = |share: f32| {
            Vec2::from(centre)
                + Vec2::from_angle(1.25 * finger as f32 + angle * share)
                    * (radii.0 + (radii.1 - radii.0) * share)
        };
        script.stroke(
            (time, time + 1.0),
            &(0..=10).map(|step| place(step as f32 / 10.0).into()).collect::<Vec<_>>(),
        )
    })
}

/// Three fingers side by side.
fn swipe(script: Script, time: f64, from: (f32, f32), to: (f32, f32)) -> Script {
    [-1.0, 0.0, 1.0].into_iter().fold(script, |script, x| {
        script.stroke((time, time + 1.0), &[(from.0 + x, from.1), (to.0 + x, to.1)])
    })
}

#[test]
fn the_first_course_contract_translate_expand_through_a_corridor() {
    let script = hand(Script::default(), 0.0, (12.0, 18.0), (5.0, 2.5), 0.0);
    let script =
        hand(swipe(script, 5.0, (12.0, 18.0), (52.0, 18.0)), 22.0, (52.0, 18.0), (2.5, 4.2), 0.0);
    let mut trial = Trial::gesturing(
        &scene(
            "(agents: 100, centre: (12, 18))",
            &walls(&[((24.0, 0.0), (40.0, 14.5)), ((24.0, 21.5), (40.0, 36.0))]),
        ),
        script,
    );
    let mut bounds_at = |seconds: f64| {
        trial.until(seconds, |_| false);
        Rect::bounding(trial.people().iter().copied())
    };
    assert!(bounds_at(5.0).size().y < 6.0);
    assert!(bounds_at(22.0).min.x > 48.0);
    let end = bounds_at(29.0);
    assert!(
        (end.size().y - 9.0).abs() < 1.0 && end.centre().distance(Vec2::new(52.0, 18.0)) < 1.0,
        "{end:?}"
    );
}

#[test]
fn the_second_course_split_translate_join_round_an_obstacle_then_twist() {
    let mut script = Script::default();
    for side in [-1.0, 1.0] {
        script = swipe(script, 0.0, (12.0, 18.0 + 2.0 * side), (12.0, 18.0 + 9.0 * side));
        // Each hand is on a crowd of its own, so these are two gestures although they are close.
        script = swipe(script, 6.0, (12.0, 18.0 + 9.5 * side), (50.0, 18.0 + 9.5 * side));
        script = swipe(script, 22.0, (50.0, 18.0 + 5.0 * side), (50.0, 18.0 + 1.0 * side));
    }
    let script = hand(script, 33.0, (50.0, 18.0), (3.0, 3.0), -1.2);
    let mut trial = Trial::gesturing(
        &scene(
            "(agents: 100, centre: (12, 18))",
            "obstacles: [(area: Circle(centre: (32, 18), radius: 6))]",
        ),
        script,
    );
    assert_eq!(trial.wait(6.0).world().crowds.len(), 2);
    trial.wait(16.0);
    assert!((0..2).all(|crowd| trial.centre(crowd).x > 49.0 && (trial.centre(crowd).y - 18.0).abs() > 8.0));
    assert_eq!(trial.wait(11.0).world().crowds.len(), 1);
    let before = trial.people().to_vec();
    assert!(middle(&before).distance(Vec2::new(50.0, 18.0)) < 1.0);
    assert!((similarity(&before, trial.wait(10.0).people()).0 + 1.2).abs() < 0.2);
}

#[test]
fn gestures_steer_a_hundred_people_through_the_traffic() {
    let script = swipe(
        swipe(Script::default(), 0.0, (7.5, 14.0), (25.7, 14.0)),
        12.0,
        (25.0, 14.0),
        (42.0, 14.0),
    );
    let mut trial = Trial::gesturing(
        &Library::default().find(ResourceKind::Scene, "traffic").unwrap().body,
        script,
    );
    assert!(
        trial
            .until(50.0, |world| world.agents.count() == 100
                && world.agents.position.iter().all(|person| person.x > 36.0))
            .is_some()
    );
}

#[test]
fn any_storm_of_gestures_loses_nobody_and_ends_in_rest() {
    use rand::RngExt;
    for seed in 0..6 {
        let random = &mut throng_testing::random(seed);
        let mut touches: Vec<Touch> = Vec::new();
        for turn in 0..24 {
            let label =
                throng_methods::gesture::BuiltInClass::ALL[random.random_range(0..10)].label();
            let start = 0.9 * turn as f64;
            let made = make(label, 100 * seed + turn, None).touches;
            touches.extend(made.iter().filter(|_| turn % 4 < 2).map(|touch| Touch {
                time: touch.time + start,
                id: touch.id + 100 * turn,
                ..*touch
            }));
        }
        let crowds = "(agents: 60, centre: (16, 18)), (agents: 5, centre: (46, 10)), (agents: 1, centre: (46, 28))";
        let mut trial = Trial::gesturing(
            &scene(crowds, "obstacles: [(area: Circle(centre: (32, 18), radius: 3))]"),
            Script::of(&touches, SIZE),
        );
        assert!(
            trial.wait(25.0).until(120.0, has_arrived).is_some()
                && trial.wait(6.0).restlessness() < 0.03,
            "seed {seed}"
        );
        assert_eq!(trial.world().crowds.iter().map(|crowd| crowd.members.len()).sum::<usize>(), 66);
    }
}

#[test]
fn a_gesture_that_is_not_understood_puzzles_the_crowd_and_a_hold_does_not() {
    for (label, is_puzzling) in [("scribble", true), ("hold", false)] {
        let made = make(label, 1, Some(PanelSize::DEFAULT.millimetres() / 2.0));
        let mut trial = Trial::gesturing(&scene(CROWD, ""), Script::of(&made.touches, SIZE));
        trial.wait(made.touches.last().unwrap().time as f32 + 0.5);
        let (mut asks, mut peering) = (false, 0.0_f32);
        for _ in 0..20 {
            let effects = trial.wait(0.1).snapshot().effects;
            asks |= effects.iter().any(|effect| matches!(effect.kind, EffectKind::Question { .. }));
            peering = peering.max(crate::pace::share_doing(&trial, MotionKind::Peer));
        }
        assert_eq!([asks, peering > 0.5], [is_puzzling; 2], "{label}: {peering}");
    }
}

#[test]
fn a_figure_of_eight_makes_two_wheels_that_turn_against_each_other() {
    let eight = (0..=40_u8).map(|step| TAU * f32::from(step) / 40.0);
    let eight: Vec<_> =
        eight.map(|angle| (32.0 + 7.0 * angle.sin(), 18.0 + 3.2 * (2.0 * angle).sin())).collect();
    let mut trial =
        Trial::gesturing(&scene(CROWD, ""), Script::default().stroke((0.0, 2.0), &eight));
    let world = trial.wait(5.5).world();
    let spin = |crowd: &throng_world::Crowd| {
        let hub = crowd.formation.centre();
        let agents = crowd.members.iter().map(|&agent| agent as usize);
        let moments = agents.map(|agent| {
            (world.agents.position[agent] - hub).perp_dot(world.agents.velocity[agent])
        });
        moments.sum::<f32>() / crowd.members.len() as f32 * (hub.x - 32.0).signum()
    };
    let spins: Vec<f32> = world.crowds.iter().map(spin).collect();
    assert!(spins.len() == 2 && spins.iter().all(|&spin| spin > 4.0), "{spins:?}");
}
