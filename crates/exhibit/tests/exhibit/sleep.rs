//! People at rest sleep, and that makes no difference that a visitor could see. Nor do threads and jobs.

use std::time::Duration;

use glam::Vec2;
use throng_formats::figure::FigureSpec;
use throng_testing::{Script, Trial};

const SCENE: &str = "Scene(size: (160, 60), crowds: [(agents: 1024, centre: (30, 30), spacing: 0.8), (agents: 1024, centre: (130, 30), spacing: 0.8), (agents: 64, centre: (80, 30))])";

/// The same touches with sleep and without.
fn both(script: impl Fn() -> Script) -> [Trial; 2] {
    [true, false]
        .map(|sleeps| Trial::new(SCENE, script()).switched(|switches| switches.sleep = sleeps))
}

#[test]
fn a_tap_wakes_only_those_near_it_and_they_react_as_if_they_had_been_awake() {
    let [mut sleeping, mut awake] = both(|| Script::default().tap(4.0, (28.0, 30.0)));
    sleeping.wait(3.9);
    awake.wait(3.9);
    assert_eq!([sleeping.world().sleeper_count(), awake.world().sleeper_count()], [2112, 0]);
    let start = sleeping.people().to_vec();
    sleeping.wait(0.7);
    awake.wait(0.7);
    assert_eq!(sleeping.world().sleeper_count(), 1024 + 64);
    let moved =
        |trial: &Trial| trial.people().iter().zip(&start).map(|(a, b)| a.distance(*b)).sum::<f32>();
    assert!(moved(&awake) > 300.0 && (moved(&sleeping) / moved(&awake) - 1.0).abs() < 0.01);
    assert!(sleeping.until(20.0, |world| world.sleeper_count() == 2112).is_some());
}

#[test]
fn sleepers_make_way_for_a_crowd_that_no_finger_is_near_any_more() {
    let mut outcomes = Vec::new();
    for mut trial in both(Script::default) {
        trial.wait(3.0);
        let start = trial.people().to_vec();
        let world = &mut trial.run.exhibit.world;
        world.crowds[2].call(&world.agents, &world.terrain, 1, Vec2::new(153.0, 30.0));
        world.crowds[2].formation.grips.lift(1);
        let mut furthest = vec![0.0_f32; 1024];
        let end = trial.until(80.0, |world| {
            for (person, far) in (1024..).zip(&mut furthest) {
                *far = far.max(world.agents.position[person].distance(start[person]));
            }
            world.agents.position[2048..].iter().all(|at| at.x > 143.0)
        });
        assert!(trial.overlap <= 0.0301);
        outcomes
            .push((end.unwrap() as f32, furthest.iter().filter(|&&far| far > 0.1).count() as f32));
    }
    println!("the seconds to get through, and how many made way: {outcomes:.1?}");
    assert!(
        (outcomes[0].0 / outcomes[1].0 - 1.0).abs() < 0.2
            && (outcomes[0].1 / outcomes[1].1 - 1.0).abs() < 0.3
    );
}

#[test]
fn sleepers_go_on_fidgeting_and_looking_about() {
    let mut trial = Trial::new(
        "Scene(size: (80, 60), crowds: [(agents: 1200, loose: true)])",
        Script::default(),
    );
    assert!(trial.until(10.0, |world| world.sleeper_count() == 1200).is_some());
    let before = trial.wait(4.0).world().agents.animation.clone();
    let after = &trial.wait(6.1).world().agents.animation;
    let turned =
        before.iter().zip(after).filter(|(a, b)| a.facing.angle_to(b.facing).abs() > 0.2).count();
    assert!(
        turned > 500 && before.iter().zip(after).all(|(a, b)| a.current.phase != b.current.phase),
        "{turned}"
    );
}

#[test]
fn a_crowd_large_enough_for_every_parallel_phase_gives_the_same_tracks_on_any_number_of_threads() {
    let scene = "Scene(size: (150, 90), crowds: [(agents: 4500, centre: (45, 45), spacing: 0.8), (agents: 4500, centre: (101, 45), spacing: 0.8)])";
    let ends = [1, 3].map(|threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let mut trial = Trial::new(
                scene,
                Script::default().stroke((0.1, 1.0), &[(60.0, 45.0), (90.0, 50.0)]),
            );
            for _ in 0..110 {
                trial.run.tick(drop);
            }
            assert!(trial.centre(0).x > 48.0);
            trial.people().to_vec()
        })
    });
    assert!(ends[0] == ends[1]);
}

#[test]
fn jobs_match_and_settle_large_crowds_and_their_speed_changes_nothing() {
    let ends = [0, 3].map(|pause_ms| {
        let mut trial = Trial::new(SCENE, Script::default());
        let world = &mut trial.run.exhibit.world;
        let (ground, disc) = (world.scene.rect(), FigureSpec::Disc.load("".as_ref()).unwrap());
        world.crowds[0].show_figure(disc, ground);
        let mut longest = 0.0_f32;
        let start = trial.people().to_vec();
        for tick in 0..600 {
            trial.tick();
            std::thread::sleep(Duration::from_millis(if tick < 60 { pause_ms } else { 0 }));
            longest = trial
                .people()
                .iter()
                .zip(&start)
                .map(|(a, b)| a.distance(*b))
                .fold(longest, f32::max);
        }
        let crowd = &trial.world().crowds[0];
        assert!(
            longest < 5.0 && crowd.worst_lag < 0.1 && !crowd.formation.slots.needs_settling(),
            "{longest}"
        );
        trial.people().to_vec()
    });
    assert!(ends[0] == ends[1]);
}
