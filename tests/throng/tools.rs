//! The buttons that the modes put on the dock.

use glam::Vec2;
use throng_exhibit::TextKey;
use throng_methods::geometry::Rect;
use throng_methods::touch::{Phase, Touch};

use crate::support::{SIZE, Script, Workdir, scene};
use crate::visitor::Visitor;

#[test]
fn block_sets_down_an_obstacle_and_again_asks_for_a_fresh_start() {
    let dir = Workdir::new();
    let mut visitor = Visitor::new(&dir, "Settings(scene: \"evacuation\")");
    let before = visitor.world().terrain.movers.len();
    visitor.press(TextKey::Block);
    assert_eq!(visitor.world().terrain.movers.len(), before + 1);
    visitor.choose(TextKey::Again);
    assert_eq!(visitor.world().terrain.movers.len(), before);
}

#[test]
fn a_button_works_while_other_fingers_are_down_and_keeps_its_finger_off_the_ground() {
    let dir = Workdir::new();
    dir.write("block.ron", scene("(agents: 196, centre: (12, 18))", ""));
    let mut visitor = Visitor::new(&dir, "Settings(scene: \"block.ron\")");
    let button = visitor.button(TextKey::Gather, None).unwrap();
    assert!(button.size.y >= visitor.snapshot().viewport.metres_from_mm(20.0));
    let mut play = |touches: &[(u64, Phase, Vec2)], ticks: u32| {
        let touches: Vec<Touch> = touches
            .iter()
            .map(|&(id, phase, at)| Touch { time: 0.0, id, phase, position: at / SIZE, palm: None })
            .collect();
        visitor.tick(&touches);
        (0..ticks).for_each(|_| visitor.tick(&[]));
        Rect::bounding(visitor.world().agents.position.iter().copied())
    };
    play(&[(0, Phase::Down, Vec2::new(7.0, 18.0)), (1, Phase::Down, Vec2::new(17.0, 18.0))], 1);
    let stretched = play(&[(1, Phase::Move, Vec2::new(23.0, 18.0))], 240);
    assert!(stretched.size().x > 18.0);

    play(&[(2, Phase::Down, button.centre)], 5);
    let unchanged = play(&[(2, Phase::Move, SIZE / 2.0), (2, Phase::Up, SIZE / 2.0)], 120);
    assert!(unchanged.max.distance(stretched.max) < 0.05, "sliding off takes the press back");

    play(&[(3, Phase::Down, button.centre)], 5);
    let gathering = play(&[(3, Phase::Up, button.centre)], 540);
    assert!(gathering.size().x < 15.0);
    // People keep clear of the two fingers for as long as they are down.
    let lifts = [(0, Phase::Up, Vec2::new(7.0, 18.0)), (1, Phase::Up, Vec2::new(23.0, 18.0))];
    let gathered = play(&lifts, 180);
    assert!(gathered.size().distance(Vec2::splat(13.0)) < 0.1);
}

#[test]
fn the_form_button_reshapes_the_crowd_that_was_touched_last() {
    let dir = Workdir::new();
    dir.write(
        "two.ron",
        scene("(agents: 200, centre: (14, 16)), (agents: 150, centre: (48, 16))", ""),
    );
    let mut visitor = Visitor::new(&dir, "Settings(scene: \"two.ron\")");
    let before = visitor.world().agents.position.clone();
    visitor.tap(Vec2::new(48.0, 16.0));
    visitor.pick(TextKey::Form, "Disc");
    visitor.wait(5.0);
    let people = &visitor.world().agents.position;
    assert!(people[..200].iter().zip(&before).all(|(a, b)| a.distance(*b) < 0.01));
    let radius = (150.0 / std::f32::consts::PI).sqrt();
    assert!(people[200..].iter().all(|person| person.distance(Vec2::new(48.0, 16.0)) < radius));
}

#[test]
fn a_crowd_that_a_gesture_made_can_be_grabbed_in_shape_mode() {
    let dir = Workdir::new();
    dir.write("one.ron", scene("(agents: 100, centre: (32, 18))", ""));
    let mut visitor = Visitor::new(&dir, "Settings(scene: \"one.ron\")");
    let swipe = |script: Script, from: f32, to: f32| {
        [-1.0, 0.0, 1.0].into_iter().fold(script, |script, x| {
            script.stroke((0.0, 1.0), &[(from + x, 18.0), (to + x, 18.0)])
        })
    };
    let left = swipe(Script::default(), 29.0, 21.0);
    let grab = Script::default().stroke((0.0, 1.0), &[(42.5, 18.0), (52.5, 10.0)]);
    for (mode, script) in [(TextKey::Gesture, swipe(left, 35.0, 43.0)), (TextKey::Shape, grab)] {
        visitor.choose(mode);
        visitor.play_and(&script.on(SIZE), |_| {});
        visitor.wait(7.0);
    }
    let mut centres: Vec<Vec2> =
        visitor.world().crowds.iter().map(|crowd| crowd.formation.centre()).collect();
    centres.sort_by(|a, b| a.x.total_cmp(&b.x));
    assert!(
        centres[0].distance(Vec2::new(21.5, 18.0)) < 1.0
            && centres[1].distance(Vec2::new(52.5, 10.0)) < 1.0,
        "{centres:?}"
    );
}
