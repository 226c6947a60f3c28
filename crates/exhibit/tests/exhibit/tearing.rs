//! Several crowds under several hands: tearing, merging and gathering.

use glam::Vec2;
use throng_methods::geometry::Rect;
use throng_testing::{Script, Trial, scene};

const MIDDLE: &str = "(agents: 196, centre: (32, 18))";

/// Two hands of `fingers`, the right one landing `delay` later, go to opposite ends.
fn pulled_apart(fingers: u32, delay: f64) -> Script {
    (0..fingers).fold(Script::default(), |script, finger| {
        let (x, y) = (0.6 * (finger % 2) as f32, 18.0 + finger as f32 - 0.5 * (fingers - 1) as f32);
        let hand = |from: f32, to: f32| [(from + x, y), (from + x, y), (to + x, y)];
        script.stroke((0.0, 3.0), &hand(28.0, 6.0)).stroke((delay, 3.0), &hand(35.4, 58.0))
    })
}

fn sizes(trial: &Trial) -> Vec<usize> {
    trial.world().crowds.iter().map(|crowd| crowd.members.len()).collect()
}

#[test]
fn two_hands_pulled_to_opposite_ends_leave_two_crowds_and_nobody_between() {
    for (fingers, delay) in [(1, 0.0), (1, 0.6), (3, 0.05), (5, 0.0), (5, 0.6)] {
        let mut trial = Trial::new(&scene(MIDDLE, ""), pulled_apart(fingers, delay));
        assert!(trial.wait(16.0).restlessness() < 0.03);
        assert_eq!(sizes(&trial), [98, 98], "{fingers} fingers a hand");
        let world = trial.world();
        assert_ne!(world.crowds[0].hue, world.crowds[1].hue);
        let mut ends: Vec<f32> = (0..2).map(|crowd| trial.centre(crowd).x).collect();
        ends.sort_by(f32::total_cmp);
        assert!((ends[0] - 6.0).abs() < 1.5 && (ends[1] - 58.0).abs() < 1.5, "{ends:?}");
        assert!(
            world
                .crowds
                .iter()
                .all(|crowd| Rect::bounding(crowd.positions(&world.agents)).size().x < 7.5)
        );
    }
}

#[test]
fn a_still_finger_anchors_a_tear_although_it_lifts_before_the_crowd_has_followed() {
    let script = Script::default()
        .stroke((0.0, 1.5), &[(28.0, 18.0)])
        .stroke((0.5, 1.5), &[(36.0, 18.0), (60.0, 18.0)]);
    let mut trial = Trial::new(&scene(MIDDLE, ""), script);
    trial.journey(30.0);
    assert_eq!(sizes(&trial), [98, 98]);
}

#[test]
fn a_moderate_stretch_or_a_turn_does_not_tear() {
    let stretch = Script::default()
        .stroke((0.0, 1.0), &[(27.0, 18.0), (21.0, 18.0)])
        .stroke((0.0, 1.0), &[(37.0, 18.0), (43.0, 18.0)]);
    let circle = |side: f32| {
        (0..=24)
            .map(|step| {
                (Vec2::new(32.0, 18.0) + Vec2::from_angle(0.25 * step as f32) * side).into()
            })
            .collect::<Vec<_>>()
    };
    for script in [
        stretch,
        Script::default().stroke((0.0, 2.0), &circle(5.0)).stroke((0.0, 2.0), &circle(-5.0)),
    ] {
        let mut trial = Trial::new(&scene(MIDDLE, ""), script);
        trial.journey(60.0);
        assert_eq!(sizes(&trial), [196]);
    }
}

#[test]
fn a_crowd_let_go_on_another_merges_with_it_and_gathering_undoes_it() {
    let crowds =
        "(agents: 49, centre: (12, 18), speed: 4), (agents: 72, centre: (40, 18), radius: 0.3)";
    let mut trial = Trial::new(
        &scene(crowds, ""),
        Script::default().stroke((0.0, 1.0), &[(12.0, 18.0), (39.0, 19.0)]),
    );
    assert!(trial.wait(20.0).restlessness() < 0.03);
    assert_eq!((sizes(&trial), trial.world().crowds[0].id), (vec![121], 1));
    assert!(
        Rect::bounding(trial.people().iter().copied()).size().distance(Vec2::splat(10.0)) < 0.1
    );

    trial.run.exhibit.world.reset_crowds();
    trial.wait(1.0).journey(60.0);
    assert_eq!(sizes(&trial), [49, 72]);
    assert!(
        trial.centre(0).distance(Vec2::new(12.0, 18.0)) < 0.3
            && trial.centre(1).distance(Vec2::new(40.0, 18.0)) < 0.3
    );
}

#[test]
fn crowds_that_only_meet_stay_separate() {
    let walking = "(agents: 64, centre: (10, 18), goal: (54, 18)), (agents: 64, centre: (54, 18), goal: (10, 18))";
    let standing = "(agents: 64, centre: (10, 18)), (agents: 64, centre: (32, 18))";
    for (crowds, script) in [
        (walking, Script::default()),
        (standing, Script::default().stroke((0.0, 1.0), &[(10.0, 18.0), (54.0, 18.0)])),
    ] {
        let mut trial = Trial::new(&scene(crowds, ""), script);
        trial.journey(50.0);
        assert_eq!(sizes(&trial), [64, 64]);
        assert!(trial.centre(0).distance(Vec2::new(54.0, 18.0)) < 0.3);
    }
}

#[test]
fn four_hands_steer_four_crowds_at_once() {
    let corners = [(10.0, 8.0), (54.0, 8.0), (54.0, 28.0), (10.0, 28.0)];
    let crowds = corners.map(|centre| format!("(agents: 36, centre: {centre:?})")).join(",");
    let script = (0..4).fold(Script::default(), |script, hand| {
        script.stroke((0.0, 2.0), &[corners[hand], corners[(hand + 1) % 4]])
    });
    let mut trial = Trial::new(&scene(&crowds, ""), script);
    trial.journey(30.0);
    assert!(
        (0..4).all(|crowd| trial.centre(crowd).distance(corners[(crowd + 1) % 4].into()) < 0.3)
    );
}
