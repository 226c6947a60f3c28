//! Gaits and feet, on the generated starter clips.

use std::collections::BTreeSet;

use glam::Vec2;
use rand::RngExt;

use super::capture::Take;
use super::{Action, AnimationInput, AnimationState, MotionBank, MotionKind, prune, starter};
use crate::test_support::feet::{TICK, Watcher, assert_feet_stay_planted};
use crate::test_support::random;

const STANCES: [MotionKind; 5] = [
    MotionKind::Wave,
    MotionKind::Cheer,
    MotionKind::Pant,
    MotionKind::Peer,
    MotionKind::Handshake,
];

fn starter_bank() -> MotionBank {
    let takes = starter::takes().into_iter();
    let clips = takes.flat_map(|take| {
        Take::new(take.poses.clone(), 1.0).analyse(&take.name, take.reaction()).clips
    });
    let clips = prune(clips.collect()).kept;
    MotionBank::new(&clips, &[]).unwrap()
}

#[test]
fn a_planted_foot_stays_put_in_every_style_at_every_speed_and_height() {
    assert_feet_stay_planted(&starter_bank());
}

#[test]
fn time_never_runs_backwards_and_no_limb_jumps_whatever_is_asked() {
    let (bank, random) = (starter_bank(), &mut random(0));
    let actions =
        [Action::Crawl, Action::Duck, Action::Swim, Action::Jump, Action::ClimbUp, Action::Fight];
    let (mut gait, mut at, mut watcher) =
        (AnimationState::new(Vec2::X, 0.0, None), Vec2::ZERO, Watcher::default());
    let (mut velocity, mut seen) = (Vec2::ZERO, BTreeSet::new());
    for _ in 0..600 {
        let speed = [0.0, 0.0, 0.15, 0.6, 1.4, 2.1, 3.5, 5.0][random.random_range(0..8)];
        let wanted = Vec2::from_angle(random.random_range(0.0..6.3)) * speed;
        let action = actions.get(random.random_range(0..16)).copied();
        let stance = STANCES.get(random.random_range(0..8)).copied();
        if let Some(&reflex) = [MotionKind::Startle, MotionKind::Hop].get(random.random_range(0..8))
        {
            gait.start_reflex(reflex);
        }
        for _ in 0..random.random_range(25..90) {
            velocity += (wanted - velocity).clamp_length_max(8.0 * TICK);
            at += velocity * TICK;
            let before = gait.current;
            if gait.advance(
                &bank,
                &AnimationInput {
                    velocity,
                    look_direction: Vec2::Y,
                    action,
                    stance,
                    ..Default::default()
                },
                TICK,
            ) {
                gait.set_style(random.random_range(0..10));
            }
            if before.kind.is_gait() && gait.current.kind.is_gait() {
                let step = (gait.current.phase - before.phase).rem_euclid(1.0);
                assert!(step > 0.0 && step < 0.1, "{before:?} to {:?}", gait.current);
            }
            watcher.watch(&bank, &gait, at, 1.0);
            assert!(watcher.jerk < 0.4, "{} m from {before:?} to {gait:?}", watcher.jerk);
            seen.insert(gait.current.kind);
        }
    }
    println!("fastest joint: {:.2} m a tick", watcher.jerk);
    assert_eq!(seen.len(), MotionKind::ALL.len());
}
