//! A visitor invents a motion and a gesture for it, and the operator makes them a class.

use glam::Vec2;
use throng::kiosk::StoreWorker;
use throng::store::StoreDirectory;
use throng_exhibit::modes::teach::LessonStep;
use throng_exhibit::{Response, TextKey};
use throng_methods::geometry::Rect;

use crate::support::{SMALL, Script, Workdir, json_lines, starters};
use crate::visitor::{Visitor, is_at};

fn size(visitor: &Visitor) -> Vec2 {
    Rect::bounding(visitor.world().agents.position.iter().copied()).size()
}

/// A letter Z on the middle of the crowd.
fn draw_symbol(visitor: &mut Visitor, metres: f32) {
    let middle = crate::support::middle(&visitor.world().agents.position);
    let corners = [(-1.0, -1.0), (1.0, -1.0), (-1.0, 1.0), (1.0, 1.0)];
    visitor.drag(&corners.map(|corner| middle + Vec2::from(corner) * metres), 1.5, |_| {});
}

#[test]
fn an_invention_is_obeyed_at_once_kept_only_with_consent_and_can_become_a_class() {
    let dir = Workdir::new();
    dir.write("small.ron", SMALL);
    let mut visitor = Visitor::new(&dir, r#"Settings(scene: "small.ron", pin: "2468")"#);
    visitor.choose(TextKey::Teach);
    visitor.wait(1.0);
    visitor.press(TextKey::Invent);
    visitor.wait(1.5);
    visitor.press(TextKey::Done);
    assert!(is_at(LessonStep::Invent)(&visitor.snapshot()), "there is no motion yet");

    // Two fingers pull the crowd out sideways.
    let (round, middle) = (size(&visitor), visitor.world().scene.rect().centre());
    let pull = |script: Script, side: f32| {
        script.stroke(
            (0.0, 1.5),
            &[1.8, 4.6].map(|reach| visitor.on_screen(middle + Vec2::X * side * reach)),
        )
    };
    visitor.play([-1.0, 1.0].into_iter().fold(Script::default(), pull));
    visitor.wait(2.0);
    let shaped = size(&visitor);
    assert!(shaped.x > 1.6 * round.x, "{round} {shaped}");
    visitor.press(TextKey::Done);
    visitor.wait(1.5);

    draw_symbol(&mut visitor, 2.5);
    visitor.until("question", 3, is_at(LessonStep::Decide));
    visitor.wait(0.5);
    assert!(size(&visitor).x < 1.3 * round.x, "the crowd starts afresh");
    visitor.wait(3.0);
    assert!(size(&visitor).distance(shaped) < 1.0, "{} is not {shaped}", size(&visitor));
    assert!(visitor.reads("erased") && !dir.path("throng/gestures.sqlite").exists());

    visitor.press(TextKey::Donate);
    visitor.until("thanks", 2, is_at(LessonStep::Thanks));
    let code = visitor.snapshot().hud.overlay.lesson.unwrap().code.unwrap();
    let record = &json_lines(&dir.succeeds("gestures export --format jsonl"))[0];
    assert!(
        record["label"] == "invented" && record["motion_tracks"].as_array().unwrap().len() == 48
    );
    visitor.wait(1.0);
    visitor.choose(TextKey::Leave);

    let obeys = |visitor: &mut Visitor| {
        visitor.choose(TextKey::Gather);
        visitor.wait(5.0);
        draw_symbol(visitor, 3.5);
        visitor.wait(6.0);
        size(visitor).x > 1.6 * size(visitor).y
    };
    visitor.choose(TextKey::Gesture);
    let mut worker =
        StoreWorker::new(StoreDirectory::new(&dir.path("throng")), starters().recogniser);
    visitor.kiosk.deliver(Response::Learnt(worker.poll().unwrap()).into());
    assert!(!obeys(&mut visitor), "nobody else gets it until the operator agrees");
    visitor.knock();
    visitor.enter("2468");
    visitor.click("Donations");
    visitor.click("Make class");
    visitor.click("Close");
    visitor.kiosk.deliver(Response::Learnt(worker.poll().unwrap()).into());
    assert!(obeys(&mut visitor));
    assert!(dir.succeeds("gestures classes list").contains("invention-1"));

    dir.succeeds(&format!("gestures withdraw {code}"));
    assert!(!dir.succeeds("gestures classes list").contains("invention-1"));
    let stored = std::fs::read(dir.path("throng/gestures.sqlite")).unwrap();
    assert!(
        !stored.windows(3).any(|bytes| bytes == b"]]]"),
        "the motion is erased with the gesture"
    );
}
