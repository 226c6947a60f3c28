//! The twins test of How?.

use glam::Vec2;
use throng_exhibit::{BlankValue, Sentence, TextKey};
use throng_formats::motion_bank;
use throng_methods::motion::{Dealing, MotionKind, deal_walks};

use crate::support::{Workdir, random};
use crate::visitor::Visitor;

fn sentence(visitor: &Visitor) -> Sentence {
    visitor.snapshot().hud.signs[0].message.sentence.clone()
}

/// Taps the bodies of two people who are shown with the same walk, or with different ones.
fn pick(visitor: &mut Visitor, alike: bool) {
    let people = visitor.snapshot().people;
    assert!(people.iter().all(|person| person.animation.current.kind == MotionKind::Walk));
    let pairs = people
        .iter()
        .enumerate()
        .flat_map(|(index, a)| people[..index].iter().map(move |b| [a, b]));
    let pair = pairs
        .into_iter()
        .find(|[a, b]| (a.animation.style() == b.animation.style()) == alike)
        .unwrap();
    if alike {
        assert!((pair[0].animation.current.phase - pair[1].animation.current.phase).abs() < 0.02);
    }
    pair.iter().for_each(|person| visitor.tap(person.position - Vec2::Y));
    visitor.wait(0.1);
}

#[test]
fn a_visitor_finds_twins_four_times_and_is_told_the_two_times() {
    let dir = Workdir::new();
    let mut visitor = Visitor::new(&dir, "Settings()");
    visitor.press(TextKey::How);
    visitor.press(TextKey::Moves);
    visitor.choose(TextKey::Twins);
    // The first and last rounds are of one kind, and the visitor is slow in those. One runs out.
    for (round, wait) in [10.0, 2.0, 2.0, 52.0].into_iter().enumerate() {
        assert_eq!(sentence(&visitor).key, TextKey::TwinsTask);
        let start = visitor.world().agents.position.clone();
        visitor.wait(wait);
        assert!(
            start.iter().zip(&visitor.world().agents.position).all(|(a, b)| a.distance(*b) < 0.3)
        );
        if round == 0 {
            pick(&mut visitor, false);
            assert_eq!(sentence(&visitor).key, TextKey::TwinsMissed);
            visitor.wait(2.0);
        }
        if round < 3 {
            pick(&mut visitor, true);
            assert_eq!(sentence(&visitor).key, TextKey::TwinsFound);
            visitor.until("next round", 6, |snapshot| snapshot.fade > 0.0);
            visitor.settle();
        }
    }
    let result = sentence(&visitor);
    let times: Vec<f32> = (result.blanks.iter())
        .filter_map(|blank| {
            if let BlankValue::Tenths(seconds) = blank.value { Some(seconds) } else { None }
        })
        .collect();
    let (quick, slow) = (times[0].min(times[1]), times[0].max(times[1]));
    assert!(
        result.key == TextKey::TwinsResult
            && (1.0..3.5).contains(&quick)
            && (28.0..30.0).contains(&slow),
        "{times:?}"
    );
    visitor.choose(TextKey::Leave);
    assert!(visitor.world().agents.count() > 16);
}

#[test]
fn selection_keeps_twins_further_apart_than_chance_with_the_same_styles() {
    let places: Vec<Vec2> =
        (0..16).map(|n| Vec2::new(1.65 * (n % 8) as f32, 2.7 * (n / 8) as f32)).collect();
    let [selected, by_chance] = [Dealing::Selection, Dealing::Random].map(|dealing| {
        let nearest_twins = (0..100).map(|seed| {
            let styles =
                deal_walks(&motion_bank::starters(), &places, 8, dealing, &mut random(seed));
            assert!(styles.iter().collect::<std::collections::BTreeSet<_>>().len() <= 8);
            let pairs = (0..16).flat_map(|a| (0..a).map(move |b| (a, b)));
            pairs
                .filter(|&(a, b)| styles[a] == styles[b])
                .map(|(a, b)| places[a].distance(places[b]))
                .fold(f32::MAX, f32::min)
        });
        nearest_twins.sum::<f32>() / 100.0
    });
    println!(
        "the nearest twins are {selected:.1} m apart with selection, and {by_chance:.1} m by chance"
    );
    assert!(selected > 1.7 * by_chance && selected < 15.0);
}
