//! Clean-up, on generated faults.

use glam::Vec2;
use rand::RngExt;
use throng_methods::touch::{PanelSize, Phase, Touch};

use crate::decoding::{ID, MAJOR, PANEL, TOOL, X, Y, recording};
use crate::support::{Script, contacts, decode, log_of, random};

/// The script is in millimetres on the default panel.
fn cleaned(script: Script) -> Vec<Vec<Touch>> {
    contacts(&decode(&log_of(&script.on(PanelSize::DEFAULT.millimetres())), false))
}

fn millimetres(touch: &Touch) -> Vec2 {
    touch.position * PanelSize::DEFAULT.millimetres()
}

#[test]
fn a_trembling_finger_stays_put_and_a_stroke_arrives_exactly() {
    let random = &mut random(1);
    let mut tremble = vec![(300.0, 300.0)];
    tremble.extend(
        (0..60).map(|_| {
            (300.0 + random.random_range(-1.2..1.2), 300.0 + random.random_range(-1.2..1.2))
        }),
    );
    let found = cleaned(
        Script::default()
            .stroke((0.0, 1.0), &tremble)
            .stroke((2.0, 4.0), &[(100.0, 100.0), (160.0, 100.0)]),
    );
    assert_eq!(found[0].len(), 2);
    assert!(millimetres(found[1].last().unwrap()).distance(Vec2::new(160.0, 100.0)) < 0.01);
}

#[test]
fn a_flicker_is_dropped_and_a_quick_tap_is_kept() {
    let found = cleaned(
        Script::default()
            .stroke((0.0, 0.016), &[(100.0, 100.0)])
            .stroke((1.0, 1.05), &[(500.0, 100.0)]),
    );
    assert_eq!(found.len(), 1);
    assert_eq!((found[0][0].time, found[0][1].time), (1.0, 1.05));
}

#[test]
fn a_dropout_is_bridged_and_a_double_tap_is_not() {
    let broken = Script::default()
        .stroke((0.0, 0.3), &[(100.0, 100.0), (400.0, 100.0)])
        .stroke((0.36, 0.6), &[(460.0, 100.0), (700.0, 100.0)]);
    assert_eq!(cleaned(broken).len(), 1);
    assert_eq!(
        cleaned(Script::default().tap(0.0, (100.0, 100.0)).tap(0.22, (100.0, 100.0))).len(),
        2
    );
    assert_eq!(
        cleaned(Script::default().tap(0.0, (100.0, 100.0)).tap(0.12, (400.0, 100.0))).len(),
        2
    );
}

#[test]
fn swapped_identities_are_swapped_back() {
    let script = Script::default()
        .stroke((0.0, 1.0), &[(100.0, 100.0), (400.0, 100.0)])
        .stroke((0.0, 1.0), &[(100.0, 500.0), (400.0, 500.0)]);
    let mut touches = script.on(PanelSize::DEFAULT.millimetres());
    touches.iter_mut().filter(|touch| touch.time > 0.5).for_each(|touch| touch.id ^= 1);
    let found = contacts(&decode(&log_of(&touches), false));
    assert_eq!(found.len(), 2);
    assert!(found.iter().all(|contact| {
        contact.iter().all(|touch| (touch.position.y - contact[0].position.y).abs() < 1e-5)
    }));
}

#[test]
fn a_stuck_contact_is_cancelled_and_returns_if_it_moves() {
    let log = "time,id,phase,x,y\n0,0,down,0.5,0.5\n100,0,move,0.501,0.5\n300,0,move,0.6,0.5\n301,0,up,0.6,0.5\n";
    let ends: Vec<_> = decode(log, false).iter().map(|touch| (touch.time, touch.phase)).collect();
    assert_eq!(
        ends,
        [(0.0, Phase::Down), (120.0, Phase::Cancel), (300.0, Phase::Down), (301.0, Phase::Up)]
    );
}

#[test]
fn a_palm_is_no_finger() {
    let phases = |first, later| {
        let file = recording(
            PANEL,
            &[&[(ID, 1), (X, 500), (Y, 500), first], &[], &[later], &[(X, 600)], &[(ID, -1)]],
        );
        // The phases of what counts as a finger, and whether a palm is seen.
        let (fingers, palms): (Vec<Touch>, Vec<Touch>) =
            decode(&file, false).into_iter().partition(Touch::is_finger);
        (fingers.iter().map(|touch| touch.phase).collect::<Vec<_>>(), contacts(&palms).len())
    };
    let (finger, palm) = ((MAJOR, 24), (MAJOR, 140));
    assert_eq!(phases(finger, finger), (vec![Phase::Down, Phase::Move, Phase::Up], 0));
    assert_eq!(phases(palm, finger), (vec![], 1));
    assert_eq!(phases((TOOL, 2), finger), (vec![], 1));
    assert_eq!(phases(finger, palm), (vec![Phase::Down, Phase::Cancel], 1));
}
