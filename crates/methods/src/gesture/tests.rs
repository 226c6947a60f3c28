//! Segmentation and recognition on generated hands, and the motions and prompts of the classes.

use std::collections::BTreeMap;
use std::f32::consts::{PI, TAU};
use std::sync::LazyLock;

use glam::Vec2;
use rand::RngExt;

use super::{
    BUNDLED_CLASSES, BuiltInClass, Class, GestureDescriptor, HandMeasurements, Prompt, Recogniser,
    draw_class, split_into_gestures, starter_examples,
};
use crate::test_support::generated_hands::{in_turn, make};
use crate::test_support::{Script, random};
use crate::touch::{PanelSize, Touch};

/// It knows the generated examples, as a new kiosk does.
static RECOGNISER: LazyLock<Recogniser> = LazyLock::new(|| {
    let mut recogniser = Recogniser::new(&starter_examples(24, 0)).unwrap();
    recogniser
        .examples
        .extend(BUNDLED_CLASSES.iter().flat_map(|bundled| &bundled.examples).cloned());
    recogniser
});

/// The label of each gesture among the touches.
fn recognise(touches: &[Touch]) -> Vec<&'static str> {
    let hands = split_into_gestures(touches, PanelSize::DEFAULT).into_iter();
    let label = |hand: HandMeasurements| {
        let reading = RECOGNISER.recognise(&GestureDescriptor::of(&hand));
        assert!((0.0..=1.0).contains(&reading.confidence));
        &*reading.label().to_owned().leak()
    };
    hands.filter_map(|gesture| HandMeasurements::of(&gesture.strokes)).map(label).collect()
}

fn labels(script: Script) -> Vec<&'static str> {
    recognise(&script.on(PanelSize::DEFAULT.millimetres()))
}

/// The share of 200 generated gestures that are read as meant. Each must be exactly one gesture.
fn accuracy(label: &str, expected: &str) -> f32 {
    let made: Vec<_> = (0..200).map(|seed| make(label, seed, None)).collect();
    let found = recognise(&in_turn(made.iter().map(|made| made.touches.clone())));
    assert_eq!(found.len(), 200, "{label}");
    let mut misses = BTreeMap::<String, u32>::new();
    for (made, read) in made.iter().zip(found) {
        // Two fingers that close both contract and join.
        let is_twin = |a: &str, b: &str| {
            made.fingers == 2 && ([a, b] == [read, expected] || [b, a] == [read, expected])
        };
        if read != expected && !is_twin("contract", "join") && !is_twin("expand", "split") {
            *misses.entry(format!("{read} with {} fingers", made.fingers)).or_default() += 1;
        }
    }
    let accuracy = 1.0 - misses.values().sum::<u32>() as f32 / 200.0;
    println!("{label}: {:.1}% {misses:?}", 100.0 * accuracy);
    accuracy
}

#[test]
fn generated_hands_that_share_nothing_with_the_examples_are_recognised() {
    let scores = BuiltInClass::ALL.map(BuiltInClass::label).map(|label| accuracy(label, label));
    let (basic, all) = (scores[..6].iter().sum::<f32>() / 6.0, scores.iter().sum::<f32>() / 10.0);
    println!("six basic classes {:.1}%, all ten {:.1}%", 100.0 * basic, 100.0 * all);
    assert!(basic >= 0.96 && all >= 0.92 && scores.iter().all(|&score| score >= 0.8));
}

#[test]
fn holds_and_scribbles_are_unknown() {
    assert!(accuracy("hold", "unknown") >= 0.98 && accuracy("scribble", "unknown") >= 0.95);
}

#[test]
fn people_who_gesture_at_once_are_kept_apart_and_a_late_finger_joins_the_near_one() {
    let swipe = |script: Script, x: f32, times| script.stroke(times, &[(x, 200.0), (x, 500.0)]);
    let pinch = Script::default()
        .stroke((0.0, 1.0), &[(900.0, 200.0), (900.0, 320.0)])
        .stroke((0.0, 1.0), &[(900.0, 500.0), (900.0, 380.0)]);
    assert_eq!(labels(swipe(pinch, 200.0, (0.2, 1.2))), ["join", "translate"]);
    let with_late_finger = |x: f32| {
        labels(
            swipe(Script::default(), 200.0, (0.0, 3.0))
                .stroke((2.5, 3.0), &[(x, 450.0), (x, 500.0)]),
        )
        .len()
    };
    assert_eq!((with_late_finger(640.0), with_late_finger(660.0)), (1, 2));
}

#[test]
fn a_wide_grasp_is_one_gesture_in_whatever_order_its_fingers_land() {
    for order in [[200.0, 500.0, 800.0], [200.0, 800.0, 500.0]] {
        let finger = |script: Script, (x, lands): (f32, f64)| {
            script.stroke((lands, 1.0), &[(x, 200.0), (x, 500.0)])
        };
        assert_eq!(
            labels(order.into_iter().zip([0.0, 0.01, 0.02]).fold(Script::default(), finger)),
            ["translate"]
        );
    }
}

#[test]
fn a_gesture_closes_120_ms_after_its_last_lift() {
    let broken = |gap: f64| {
        labels(
            Script::default()
                .stroke((0.0, 0.5), &[(200.0, 300.0), (400.0, 300.0)])
                .stroke((0.5 + gap, 1.2), &[(445.0, 300.0), (650.0, 300.0)]),
        )
    };
    assert_eq!((broken(0.11), broken(0.13).len()), (vec!["translate"], 2));
}

#[test]
fn pinching_against_a_still_thumb_or_turning_about_it_is_no_travel() {
    let thumb = || Script::default().stroke((0.0, 1.0), &[(500.0, 300.0)]);
    let arc: Vec<(f32, f32)> = (0..=12)
        .map(|step| (Vec2::new(500.0, 300.0) + Vec2::from_angle(0.12 * step as f32) * 90.0).into())
        .collect();
    assert_eq!(labels(thumb().stroke((0.0, 1.0), &[(620.0, 340.0), (530.0, 310.0)])), ["join"]);
    assert_eq!(labels(thumb().stroke((0.0, 1.0), &arc)), ["twist"]);
}

#[test]
fn a_spread_or_a_pinch_is_one_however_unevenly_its_two_fingers_move() {
    let (random, mut misses) = (&mut random(0), Vec::new());
    for case in 0..400 {
        let mut between = |low: f32, high: f32| random.random_range(low..high);
        let axis = Vec2::from_angle(between(0.0, TAU));
        let (gap, opening, share) = (between(16.0, 35.0), between(25.0, 90.0), between(0.05, 0.95));
        // The hand drifts sideways, and the fingers end a little askew.
        let drift = axis.perp() * between(-0.3, 0.3) * opening;
        let askew = Vec2::from_angle(between(-0.4, 0.4)).rotate(axis);
        let script = [(-1.0, share), (1.0, 1.0 - share)].into_iter().fold(
            Script::default(),
            |script, (side, share)| {
                let closed = Vec2::new(600.0, 340.0) + axis * side * gap / 2.0;
                let open =
                    Vec2::new(600.0, 340.0) + drift + askew * side * (gap / 2.0 + share * opening);
                let path = if case % 2 == 0 { [closed, open] } else { [open, closed] };
                script.stroke((0.0, 0.4), &path.map(Into::into))
            },
        );
        let read = labels(script)[0];
        misses.extend(
            (![["split", "expand"], ["join", "contract"]][case % 2].contains(&read))
                .then_some(read),
        );
    }
    println!("{} of 400 uneven spreads and pinches are misread: {misses:?}", misses.len());
    assert!(misses.len() <= 8);
}

#[test]
fn the_bundled_symbols_are_read_and_a_circle_or_a_curve_is_still_a_path() {
    let drawn = |points: u8, at: &dyn Fn(f32) -> Vec2| {
        let place = |step: u8| (at(f32::from(step) / f32::from(points)) * 80.0 + 340.0).into();
        labels(Script::default().stroke((0.0, 1.6), &(0..=points).map(place).collect::<Vec<_>>()))
            [0]
    };
    let round = |turns: f32| {
        move |share: f32| Vec2::from_angle(1.0 - TAU * turns * share) * (1.0 + 0.15 * share)
    };
    assert_eq!(drawn(60, &round(2.2)), "ring");
    assert_eq!(drawn(3, &|share| Vec2::from_angle(TAU * (share + 0.75))), "three-way-split");
    assert_eq!(drawn(50, &|share| Vec2::new(3.4 * share, 0.45 * (17.0 * share).cos())), "wave");
    assert_eq!(
        drawn(50, &|share| Vec2::new(1.5 * (TAU * share).cos(), 0.6 * (2.0 * TAU * share).sin())),
        "wheels"
    );
    for turns in [0.3, 0.5, 0.8, 1.0, 1.1] {
        assert_eq!(drawn(40, &round(turns)), "translate", "{turns}");
    }
    assert_eq!(drawn(30, &|share| Vec2::new(4.0 * share, 0.6 * (TAU * share).sin())), "translate");
    assert_eq!(drawn(2, &|share| Vec2::from_angle(PI * share) * 2.0), "translate");
}

#[test]
fn prompts_favour_the_classes_with_the_fewest_examples_and_face_every_way() {
    let first = [40, 40, 40, 40, 40, 40, 40, 40, 0, 10];
    let mut counts: Vec<(Class, u32)> = Class::built_in().zip(first).collect();
    let (mut quarters, random) = ([0; 4], &mut random(0));
    for round in 0..1000 {
        let prompt = Prompt::draw(&draw_class(&counts, None, random), 0, random);
        let motion = prompt.parametric().unwrap();
        assert!(motion.class.travels() || motion.bend == 0.0, "a bend that is not shown");
        counts[motion.class as usize].1 += 1;
        quarters[usize::from(prompt.orientation / 90)] += 1;
        assert!(round != 70 || counts[8].1 + counts[9].1 > 62, "{counts:?}");
    }
    let counts: Vec<u32> = counts.into_iter().map(|(_, count)| count).collect();
    assert!(counts.iter().max().unwrap() - counts.iter().min().unwrap() < 8, "{counts:?}");
    assert!(quarters.iter().all(|count| (200..300).contains(count)), "{quarters:?}");
}
