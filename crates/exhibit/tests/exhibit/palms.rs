//! Palms, forearms and objects are obstacles, and nothing else.

use glam::Vec2;
use rand::RngExt;
use throng_methods::geometry::nearest_on_segment;
use throng_methods::motion::MotionKind;
use throng_methods::touch::{PalmShape, PanelSize};
use throng_testing::{Script, Trial, has_arrived, random, sample, walls};

use crate::pace::FIELD;

/// The metres in a millimetre of glass.
const MM: f32 = 48.0 / 1210.0;

#[test]
fn a_dashing_crowd_goes_round_a_cup_and_a_forearm_at_any_angle() {
    let centre = Vec2::new(24.0, 13.5);
    for (length_mm, angle) in [(80.0, 0.0), (280.0, 1.57), (280.0, 0.8), (280.0, 0.0)] {
        let along = Vec2::from_angle(angle);
        let shape = PalmShape::oblong(Vec2::new(length_mm, 80.0), along, PanelSize::DEFAULT);
        let script = Script::default().object((0.0, 20.0), &[centre.into()], shape);
        let mut trial = Trial::new(FIELD, script.stroke((0.3, 1.1), &[(10.0, 13.5), (40.0, 13.5)]));
        let half = along * (length_mm - 80.0) / 2.0 * MM;
        let gap = |at: &Vec2| {
            nearest_on_segment(centre - half, centre + half, *at).distance(*at) - 40.0 * MM
        };
        let (mut nearest, mut has_passed) = (f32::MAX, [false; 80]);
        let across = trial.until(9.0, |world| {
            nearest = world.agents.position.iter().map(gap).fold(nearest, f32::min);
            // The curious come back to look at it, so it is enough to have been past.
            let people = has_passed.iter_mut().zip(&world.agents.position);
            people.for_each(|(has_passed, at)| *has_passed |= at.x > 31.0);
            has_passed.iter().all(|&has_passed| has_passed)
        });
        println!(
            "{length_mm} mm at {angle}: all past after {across:.1?} s, nearest {nearest:.2} m"
        );
        assert!(across.is_some() && (0.23..0.6).contains(&nearest));
    }
}

#[test]
fn a_hand_over_one_gate_sends_the_crowd_through_the_other() {
    let wall = walls(&[
        ((23.0, -1.0), (25.0, 4.0)),
        ((23.0, 7.0), (25.0, 12.5)),
        ((23.0, 14.5), (25.0, 28.0)),
    ]);
    let scene = format!("(size: (48, 27), crowds: [(agents: 20, centre: (10, 13.5))], {wall})");
    let hand = Script::default().palm((0.0, 30.0), &[(24.0, 13.5)], 110.0);
    let mut trial = Trial::new(&scene, hand.tap(0.5, (40.0, 13.5)));
    assert!(
        trial.until(15.0, |world| world.agents.position.iter().all(|at| at.x > 30.0)).is_some()
    );
}

#[test]
fn the_curious_come_to_look_at_a_cup_and_go_home_when_it_is_taken_away() {
    let cup = Vec2::new(21.0, 13.5);
    let mut trial = Trial::new(FIELD, Script::default().palm((0.0, 9.0), &[cup.into()], 80.0));
    let homes = trial.people().to_vec();
    let agents = &trial.wait(8.5).world().agents;
    let near: Vec<usize> =
        (0..80).filter(|&at| agents.position[at].distance(cup) < 40.0 * MM + 1.5).collect();
    assert!((3..40).contains(&near.len()), "{}", near.len());
    let faces =
        |&at: &usize| agents.animation[at].facing.angle_to(cup - agents.position[at]).abs() < 0.4;
    assert!(near.iter().all(faces));
    assert!(near.iter().any(|&at| agents.animation[at].current.kind == MotionKind::Peer));
    trial.wait(6.0);
    assert!(has_arrived(trial.world()));
    let is_taken = |home: &Vec2| trial.people().iter().any(|at| at.distance(*home) < 0.05);
    assert!(homes.iter().all(is_taken));
}

#[test]
fn random_palms_that_land_on_people_and_sweep_through_them_break_nothing() {
    for seed in 0..sample(1, 6) {
        let random = &mut random(seed);
        let mut script = Script::default();
        for palm in 0..8 {
            let [from, to] =
                [(); 2].map(|()| (random.random_range(0.0..24.0), random.random_range(0.0..27.0)));
            let (start, seconds) = (0.5 * f64::from(palm), random.random_range(0.1..3.0));
            script = script.palm(
                (start, start + seconds),
                &[from, to],
                random.random_range(46.0..400.0),
            );
        }
        // The trial checks every tick for overlaps and jumps.
        let mut trial = Trial::new(FIELD, script);
        let centre = trial.centre(0);
        assert!(
            trial.wait(13.0).restlessness() < 0.02 && trial.centre(0).distance(centre) < 0.05,
            "{seed}"
        );
    }
}
