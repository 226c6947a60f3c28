//! A crowd's pace follows the hand.

use glam::Vec2;
use throng_methods::motion::MotionKind;
use throng_testing::{Script, Trial, has_arrived, middle};

use crate::feel::{LANDING, Stage, progress};

/// Open ground of the opening scene's size, on which a millimetre of glass is 0.04 m.
pub const FIELD: &str =
    "(size: (48, 27), crowds: [(agents: 80, centre: (10, 13.5), formation: Disc, loose: true)])";

pub fn share_doing(trial: &Trial, kind: MotionKind) -> f32 {
    let all = &trial.world().agents.animation;
    all.iter().filter(|animation| animation.current.kind == kind).count() as f32 / all.len() as f32
}

#[test]
fn a_slow_drag_is_a_walk_and_a_fast_one_a_dash_after_which_people_pant() {
    let drag = |seconds: f64, to: f32| {
        Trial::new(FIELD, Script::default().stroke((0.0, seconds), &[(10.0, 13.5), (to, 13.5)]))
    };
    let mut slow = drag(6.0, 17.0);
    assert!(share_doing(slow.wait(4.0), MotionKind::Walk) > 0.9);
    assert_eq!(share_doing(slow.wait(3.5), MotionKind::Pant), 0.0);
    let mut fast = drag(0.8, 38.0);
    assert!(share_doing(fast.wait(1.5), MotionKind::Run) > 0.95);
    assert!(middle(&fast.world().agents.velocity).x > 9.0);
    assert!(share_doing(fast.wait(2.8), MotionKind::Pant) > 0.4);
    assert!(share_doing(fast.wait(7.0), MotionKind::Wait) == 1.0);
}

#[test]
fn a_flick_sends_the_crowd_on_and_a_longer_stroke_at_the_same_speed_does_not() {
    let end = |seconds: f64, to: f32| {
        let mut trial = Trial::new(
            FIELD,
            Script::default().stroke((0.0, seconds), &[(10.0, 13.5), (to, 13.5)]),
        );
        trial.wait(4.0).centre(0) - Vec2::new(to, 13.5)
    };
    let beyond = end(0.15, 15.0);
    assert!(beyond.x > 6.0 && beyond.y.abs() < 0.3, "{beyond}");
    assert!(end(0.6, 30.0).length() < 0.3);
}

#[test]
fn a_new_touch_overrides_what_is_left_of_the_last_in_shape_and_gesture_mode() {
    for start in [Trial::new, Trial::gesturing] {
        let swipe = || Script::default().stroke((0.0, 0.7), &[(10.0, 13.5), (42.0, 13.5)]);
        let caught = start(FIELD, swipe()).wait(1.3).centre(0);
        let mut trial = start(FIELD, swipe().tap(1.3, caught.into()));
        let end = trial.wait(5.0).centre(0);
        assert!(caught.x < 28.0 && end.distance(caught) < 3.0, "{caught} {end}");
    }
}

#[test]
fn a_swipe_is_as_brisk_in_gesture_mode_and_ends_where_the_hand_did() {
    let stage = Stage::new("square");
    let swipe = Script::default()
        .stroke((LANDING, LANDING + 0.5), &[stage.at(0.0, 0.0), stage.at(400.0, 0.0)]);
    let mut trial = Trial::gesturing(&stage.text, swipe);
    let [half, most] = progress(&mut trial, Vec2::X * 400.0 * stage.mm);
    let end = (trial.wait(3.0).centre(0) - stage.centre) / stage.mm;
    println!("half-way after {half:.2} s, 90% after {most:.2} s, ends at {end:.0} mm");
    assert!(half <= 1.2 && most <= 2.2 && end.distance(Vec2::X * 400.0) < 25.0);
}

#[test]
fn a_loose_crowd_sets_off_and_arrives_one_after_another_and_an_exact_one_together() {
    let spreads = |scene: &str| {
        let mut trial = Trial::new(scene, Script::default());
        let world = &mut trial.run.exhibit.world;
        let shift = [0.0, 4.0].map(|x| glam::Affine2::from_translation(Vec2::X * x));
        world.crowds[0].play_motion(&world.agents, shift.to_vec().into(), 0.5, None);
        let mut moving = vec![Vec::new(); 80];
        trial.until(6.0, |world| {
            for (times, velocity) in moving.iter_mut().zip(&world.agents.velocity) {
                times.extend((velocity.length() > 0.3).then_some(world.seconds()));
            }
            false
        });
        assert!(has_arrived(trial.world()));
        [<[f64]>::first, <[f64]>::last].map(|end| {
            let times = moving.iter().map(|times| *end(times).unwrap());
            times.clone().fold(0.0, f64::max) - times.fold(f64::MAX, f64::min)
        })
    };
    let (loose, exact) = (spreads(FIELD), spreads(&FIELD.replace(", loose: true", "")));
    println!("set off and arrive within {loose:.2?} s; exact: {exact:.2?} s");
    assert!(loose.iter().all(|&spread| spread > 0.4) && exact.iter().all(|&spread| spread < 0.05));
}
