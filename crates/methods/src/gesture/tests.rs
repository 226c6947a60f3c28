//! Segmentation and recognition on generated hands, and the motions and prompts of the classes.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use glam::Vec2;

use super::{
    Class, Example, GestureDescriptor, HandMeasurements, MotionPrimitive, PRIMITIVE_FRAMES, Prompt,
    Recogniser, split_into_gestures,
};
use crate::test_support::generated_hands::{in_turn, make};
use crate::test_support::{Script, random};
use crate::touch::{PanelSize, Touch};

/// It knows the starter gestures that are built into the program.
static RECOGNISER: LazyLock<Recogniser> = LazyLock::new(|| {
    #[derive(serde::Deserialize)]
    struct GeneratedGestures {
        examples: Vec<Example>,
    }
    let file = include_str!("../../../../datasets/starter-gestures.ron");
    Recogniser::new(&ron::from_str::<GeneratedGestures>(file).unwrap().examples).unwrap()
});

/// The label of each gesture among the touches.
fn recognise(touches: &[Touch]) -> Vec<&'static str> {
    let hands = split_into_gestures(touches, PanelSize::DEFAULT).into_iter();
    let label = |hand: HandMeasurements| {
        let reading = RECOGNISER.recognise(&GestureDescriptor::of(&hand));
        assert!((0.0..=1.0).contains(&reading.confidence));
        Class::label(reading.class)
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
    let scores =
        Class::ALL.map(|class| Class::label(Some(class))).map(|label| accuracy(label, label));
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
fn a_primitive_recovers_two_groups_and_a_blend_of_twists_is_a_twist() {
    let disc = |agent: usize| Vec2::from_angle(2.4 * agent as f32) * (agent as f32 / 30.0).sqrt();
    let parting = |agent: usize| {
        std::array::from_fn(|frame| {
            disc(agent) + Vec2::X * frame as f32 * if agent < 20 { -0.3 } else { 0.2 }
        })
    };
    let primitive = MotionPrimitive::fit(&(0..60).map(parting).collect::<Vec<_>>());
    let mut groups = [0, 1].map(|part| {
        (
            primitive.components[part].weight,
            (primitive.component_centre(part, PRIMITIVE_FRAMES - 1)
                - primitive.component_centre(part, 0))
            .x,
        )
    });
    groups.sort_by(|(_, a), (_, b)| a.total_cmp(b));
    let [(left_weight, left_shift), (_, right_shift)] = groups;
    assert!(
        (left_weight - 1.0 / 3.0).abs() < 0.01 && (left_shift / right_shift + 1.5).abs() < 0.01,
        "{groups:?}"
    );

    // The angle of each blend, before the hand's own is restored, lies among those of its parts.
    let recogniser = &*RECOGNISER;
    let turn_of =
        |motion: &MotionPrimitive| motion.conditional_maps(0)[PRIMITIVE_FRAMES - 1].matrix2.x_axis;
    for example in
        recogniser.examples.iter().filter(|example| example.class == crate::gesture::Class::Twist)
    {
        let reading = recogniser.recognise(&example.descriptor);
        let angles: Vec<f32> = reading
            .neighbours
            .iter()
            .map(|neighbour| turn_of(&neighbour.example.motion).to_angle())
            .collect();
        let blended = turn_of(&reading.motion().unwrap());
        assert!(
            angles.iter().any(|&angle| angle <= blended.to_angle())
                && angles.iter().any(|&angle| angle >= blended.to_angle())
        );
        assert!(blended.length() > 0.7, "{blended}");
    }
}

#[test]
fn prompts_favour_the_classes_with_the_fewest_examples_and_face_every_way() {
    let (mut counts, mut quarters, random) =
        ([40, 40, 40, 40, 40, 40, 40, 40, 0, 10], [0; 4], &mut random(0));
    for round in 0..1000 {
        let prompt = Prompt::draw(&counts, None, random);
        counts[prompt.motion.class as usize] += 1;
        quarters[usize::from(prompt.orientation / 90)] += 1;
        assert!(round != 70 || counts[8] + counts[9] > 62, "{counts:?}");
    }
    assert!(counts.iter().max().unwrap() - counts.iter().min().unwrap() < 8, "{counts:?}");
    assert!(quarters.iter().all(|count| (200..300).contains(count)), "{quarters:?}");
}
