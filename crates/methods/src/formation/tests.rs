//! The mesh and its controls, on open ground with no people to wait for.

use glam::{Affine2, Vec2};

use crate::formation::{Formation, Surroundings, square_layout};
use crate::geometry::Rect;

struct Open;

impl Surroundings for Open {
    fn bounds(&self) -> Rect {
        Rect::centred(Vec2::ZERO, Vec2::splat(200.0))
    }
    fn obstacle_push(&self, _: Vec2, _: Vec2) -> Vec2 {
        Vec2::ZERO
    }
    fn nearest_standing_point(&self, point: Vec2) -> Vec2 {
        point
    }
    fn admits(&self, _: Vec2) -> bool {
        true
    }
    fn has_moving_obstacle_near(&self, _: Rect) -> bool {
        false
    }
}

const STRIDE: f32 = 0.05;

fn run(formation: &mut Formation, ticks: u32) {
    (0..ticks).for_each(|_| formation.step(super::Pace::steady(STRIDE), &Open));
}

/// A 13 by 13 block under `grips`, whose fingers go where `path` takes them from 0 to 1. Returns
/// where each slot started and where it ended.
fn deformed(grips: &[&[(f32, f32)]], path: impl Fn(Vec2, f32) -> Vec2) -> Vec<(Vec2, Vec2)> {
    let slots = square_layout(169, 1.0);
    let mut formation = Formation::new(&slots, 1.0, 0.1);
    let mut fingers = Vec::new();
    for grip in grips {
        for &finger in *grip {
            formation.grips.grab(fingers.len() as u64, finger.into());
            fingers.push(Vec2::from(finger));
        }
        run(&mut formation, 30);
    }
    for step in 1..=100 {
        (0..)
            .zip(&fingers)
            .for_each(|(id, &finger)| formation.grips.drag(id, path(finger, step as f32 / 100.0)));
        run(&mut formation, 1);
    }
    (0..fingers.len() as u64).for_each(|finger| formation.grips.lift(finger));
    run(&mut formation, 1500);
    assert!(formation.grips.is_empty() && !formation.slots.is_awake());
    slots.into_iter().zip(formation.slots.places).collect()
}

fn worst(
    slots: &[(Vec2, Vec2)],
    which: impl Fn(Vec2) -> bool,
    expected: impl Fn(Vec2) -> Vec2,
) -> f32 {
    slots
        .iter()
        .filter(|&&(start, _)| which(start))
        .map(|&(start, end)| end.distance(expected(start)))
        .fold(0.0, f32::max)
}

#[test]
fn a_lone_finger_only_translates() {
    let curve = |point: Vec2, t: f32| point + Vec2::from_angle(3.0 * t) * 8.0 * t;
    assert!(worst(&deformed(&[&[(5.0, -6.0)]], curve), |_| true, |slot| curve(slot, 1.0)) < 0.03);
}

#[test]
fn a_rigid_move_of_the_fingers_is_a_rigid_move_of_the_whole() {
    let rigid = |point: Vec2, t: f32| {
        Affine2::from_angle_translation(2.5 * t, Vec2::X * 6.0 * t).transform_point2(point)
    };
    let grips: [&[(f32, f32)]; 2] =
        [&[(-1.0, 0.0), (1.5, 0.5)], &[(-2.0, 0.0), (3.0, 1.0), (0.0, 4.0)]];
    for grip in grips {
        assert!(worst(&deformed(&[grip], rigid), |_| true, |slot| rigid(slot, 1.0)) < 0.03);
    }
}

#[test]
fn a_line_carries_what_lies_between_its_fingers_and_two_points_do_not() {
    let pull = |point: Vec2, t: f32| point + Vec2::X * if point.x > 0.0 { 4.0 * t } else { 0.0 };
    let sag = |grips: &[&[(f32, f32)]]| {
        worst(&deformed(grips, pull), |slot| slot.x == 6.0, |slot| pull(slot, 1.0))
    };
    let held: &[(f32, f32)] = &[(-6.0, -6.0), (-6.0, 6.0)];
    assert!(sag(&[held, &[(6.0, -6.0), (6.0, 6.0)]]) < 0.15);
    assert!(sag(&[held, &[(6.0, -6.0), (6.1, 0.0), (6.0, 6.0)]]) < 0.15);
    assert!(sag(&[held, &[(6.0, -6.0)], &[(6.0, 6.0)]]) > 1.0);
}

#[test]
fn an_area_carries_its_inside_while_another_grip_stretches_the_rest() {
    let area: &[(f32, f32)] = &[(0.0, -6.0), (6.0, -6.0), (6.0, 6.0), (0.0, 6.0)];
    let shear = |point: Vec2, t: f32| {
        if point.x < -1.0 { point } else { point + Vec2::new(3.0 + 0.2 * point.y, 1.0) * t }
    };
    let slots = deformed(&[&[(-6.0, -6.0), (-6.0, 6.0)], area], shear);
    assert!(worst(&slots, |slot| slot.x >= 1.0, |slot| shear(slot, 1.0)) < 0.2);
    assert!(worst(&slots, |slot| slot.x == -6.0, |slot| slot) < 0.2);
}

#[test]
fn a_shape_that_is_bent_and_unbent_does_not_drift() {
    let there_and_back = |point: Vec2, t: f32| {
        point + Vec2::Y * point.x.abs() * (4.0 * std::f32::consts::PI * t).sin().powi(2)
    };
    assert!(
        worst(
            &deformed(&[&[(-6.0, 0.0)], &[(0.0, 0.0)], &[(6.0, 0.0)]], there_and_back),
            |_| true,
            |slot| slot
        ) < 0.05
    );
}

#[test]
fn the_handles_of_a_grip_keep_step_and_the_fastest_sets_the_pace() {
    let mut formation = Formation::new(&square_layout(169, 1.0), 1.0, 0.25);
    formation.grips.grab(0, Vec2::new(0.0, -6.0));
    formation.grips.grab(1, Vec2::new(0.0, 6.0));
    formation.grips.drag(0, Vec2::new(8.0, -6.0));
    formation.grips.drag(1, Vec2::new(4.0, 6.0));
    run(&mut formation, 40);
    let reached: Vec<f32> = formation.grips.handles().map(|handle| handle.position.x).collect();
    assert!(
        (reached[0] - 40.0 * STRIDE).abs() < 0.01 && (reached[1] - 20.0 * STRIDE).abs() < 0.01,
        "{reached:?}"
    );
}
