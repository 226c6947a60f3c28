//! Challenge mode, and the study that is made of its rounds.

use glam::Vec2;
use throng_exhibit::modes::challenge::{Controller, LAYOUTS};
use throng_exhibit::modes::study::StudyStep;
use throng_exhibit::{BlankValue, Sentence, TextKey};
use throng_methods::geometry::Rect;

use crate::support::{Workdir, middle};
use crate::visitor::Visitor;

/// Sends everyone to the nearest star, until `is_over`. Returns the inputs that it took.
fn collect(
    visitor: &mut Visitor,
    controller: Controller,
    is_over: impl Fn(&Visitor) -> bool,
) -> u32 {
    let mut inputs = 0;
    if controller == Controller::Mouse {
        let everyone = Rect::bounding(visitor.world().agents.position.iter().copied()).grown(0.5);
        visitor.drag(&[everyone.min, everyone.max], 0.3, |_| {});
        inputs += 1;
    }
    while !is_over(visitor) {
        let from = middle(&visitor.world().agents.position);
        let left = visitor
            .snapshot()
            .hud
            .overlay
            .stars
            .into_iter()
            .filter(|star| star.collected_ago.is_none());
        let to = left
            .map(|star| star.at)
            .min_by(|a, b| a.distance(from).total_cmp(&b.distance(from)))
            .unwrap();
        let path = if controller == Controller::Mouse { vec![to] } else { vec![from, to] };
        visitor.drag(&path, 0.3, |_| {});
        inputs += 1;
        for _ in 0..40 {
            if is_over(visitor)
                || visitor
                    .snapshot()
                    .hud
                    .overlay
                    .stars
                    .iter()
                    .any(|star| star.at == to && star.collected_ago.is_some())
            {
                break;
            }
            visitor.wait(0.2);
        }
    }
    inputs
}

/// What the sign says, the time in that, and the best time beside it.
fn sign(visitor: &Visitor) -> (TextKey, Option<f32>, Option<f32>) {
    let time = |sentence: &Sentence| match sentence.blanks.first()?.value {
        BlankValue::Tenths(seconds) => Some(seconds),
        _ => None,
    };
    let message = &visitor.snapshot().hud.signs[0].message;
    (message.sentence.key, time(&message.sentence), message.aside.as_ref().and_then(time))
}

#[test]
fn every_layout_can_be_won_and_the_days_best_time_outlasts_a_restart() {
    let (dir, mut times) = (Workdir::new(), Vec::new());
    let mut visitor = Visitor::new(&dir, r#"Settings(scenes: ["corridor"])"#);
    visitor.choose(TextKey::Challenge);
    for layout in LAYOUTS {
        visitor.pick(TextKey::Scene, layout);
        assert_eq!(
            (sign(&visitor), visitor.snapshot().hud.overlay.stars.len()),
            ((TextKey::Collect, None, None), 10)
        );
        let began = visitor.seconds();
        collect(&mut visitor, Controller::Touch, |visitor| {
            matches!(sign(visitor), (TextKey::Won | TextKey::TimeUp, ..))
        });
        let took = (visitor.seconds() - began) as f32;
        visitor.wait(0.1);
        let (TextKey::Won, Some(won), best) = sign(&visitor) else {
            panic!("{layout}: {:?}", sign(&visitor))
        };
        println!("{layout}: won in {won:.1} s");
        assert!((won - took).abs() < 0.6 && best == Some(won));
        times.push(won);
    }
    let mut visitor = Visitor::new(&dir, "Settings()");
    visitor.choose(TextKey::Challenge);
    assert_eq!(sign(&visitor), (TextKey::Collect, None, Some(times[0])));
}

fn step(visitor: &Visitor) -> Option<StudyStep> {
    visitor.snapshot().hud.overlay.study_step
}

#[test]
fn the_study_is_counterbalanced_and_keeps_only_those_who_agree_and_finish() {
    let dir = Workdir::new();
    let mut visitor = Visitor::new(&dir, r#"Settings(pin: "2468", teach: (site: "=Hall"))"#);
    let start = |visitor: &mut Visitor| {
        visitor.knock();
        visitor.enter("2468");
        visitor.click("Content");
        visitor.click("Start the study");
        visitor.wait(1.5);
    };
    start(&mut visitor);
    visitor.choose(TextKey::Decline);
    start(&mut visitor);
    visitor.choose(TextKey::Agree);
    visitor.choose(TextKey::Next);
    visitor.choose(TextKey::Leave);
    assert_eq!(dir.succeeds("study export").lines().count(), 1);

    // A double tap answers once, and what is stored is what they agreed to.
    start(&mut visitor);
    let agree = visitor.button(TextKey::Agree, None).unwrap().centre;
    (0..6).for_each(|_| visitor.tap(agree));
    visitor.settle();
    dir.write("settings.ron", r#"Settings(pin: "2468", teach: (site: "Elsewhere"))"#);
    let (mut made, mut places) = (Vec::new(), Vec::<Vec2>::new());
    for (controller, answers) in
        [(Controller::Touch, ["5", "4", "3", "2"]), (Controller::Mouse, ["0", "1", "1", "3"])]
    {
        assert_eq!(step(&visitor), Some(StudyStep::Practice(controller)));
        visitor.choose(TextKey::Next);
        for _ in LAYOUTS {
            let (began, first) = (visitor.seconds(), visitor.snapshot().hud.overlay.stars[0].at);
            assert!(!places.contains(&first));
            places.push(first);
            // The fade to the next trial can pass within one drag.
            let scene = visitor.snapshot().scene;
            let is_over = |visitor: &Visitor| {
                step(visitor).is_none() || !std::sync::Arc::ptr_eq(&scene, &visitor.world().scene)
            };
            let inputs = collect(&mut visitor, controller, is_over);
            println!("{controller:?}: {inputs} inputs, {:.1} s", visitor.seconds() - began);
            made.push((inputs, visitor.seconds() - began, answers));
            visitor.settle();
        }
        assert!(visitor.button(TextKey::Leave, None).is_some());
        answers.iter().for_each(|answer| visitor.pick(TextKey::Score, answer));
    }
    let Some(StudyStep::Done(Some(code))) = step(&visitor) else { panic!("{:?}", step(&visitor)) };
    let table = dir.succeeds("study export");
    let rows: Vec<Vec<&str>> = table.lines().skip(1).map(|row| row.split(',').collect()).collect();
    assert!(rows.len() == 8 && !table.contains(&code));
    for (index, (row, (inputs, seconds, answers))) in rows.iter().zip(made).enumerate() {
        assert_eq!(
            [row[2], row[5], row[8], row[11]],
            ["'=Hall", ["touch", "mouse"][index / 4], LAYOUTS[[0, 1, 3, 2][index % 4]], "10"]
        );
        assert!((row[9].parse::<f64>().unwrap() - seconds).abs() < 0.6, "{row:?} {seconds}");
        assert_eq!((row[12].parse(), row[13], &row[23..]), (Ok(inputs), row[12], &answers[..]));
    }

    // The next one has the mouse first, even if the counts are damaged.
    dir.write("throng/counts.ron", "Counts(");
    let learnt = visitor.kiosk.workers.store.poll().unwrap();
    visitor.kiosk.deliver(throng_exhibit::Response::Learnt(learnt).into());
    visitor.wait(3.0);
    visitor.choose(TextKey::Leave);
    start(&mut visitor);
    // The spot that was hammered two minutes ago may be a phantom's, but the rest of the button works.
    visitor.choose(TextKey::Agree);
    assert!(visitor.reads("another part of the button"));
    visitor.tap(agree + Vec2::X * 0.3 * visitor.button(TextKey::Agree, None).unwrap().size.x);
    visitor.settle();
    assert_eq!(step(&visitor), Some(StudyStep::Practice(Controller::Mouse)));
    dir.succeeds(&format!("study withdraw {code}"));
    assert!(dir.fails(1, &format!("study withdraw {code}")).contains("nothing is stored"));
    assert_eq!(dir.succeeds("study export").lines().count(), 1);
}
