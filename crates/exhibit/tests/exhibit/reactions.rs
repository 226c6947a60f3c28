//! How people and the world answer, beyond the table in `feel.rs`.

use glam::Vec2;
use throng_exhibit::{EffectKind, Event};
use throng_methods::formation::{Figure, square_layout};
use throng_methods::motion::MotionKind;
use throng_testing::{Script, Trial, built_in_scene, world};
use throng_world::WorldEvent;

use crate::feel::{Stage, bond_order};
use crate::pace::{FIELD, share_doing};

#[test]
fn ten_fingers_that_land_at_once_are_each_answered_in_shape_gesture_and_stories_mode() {
    let plain = "(size: (48, 27), crowds: [(agents: 600, spacing: 1.0)])";
    let story = built_in_scene("street-show");
    type Start = fn(&str, Script) -> Trial;
    let starts: [(&str, Start); 3] =
        [(plain, Trial::new), (plain, Trial::gesturing), (&story, Trial::new)];
    for (scene, start) in starts {
        let mut untouched = start(scene, Script::default());
        let people = untouched.wait(1.0).people().to_vec();
        let chosen: Vec<usize> =
            (0..10).map(|finger| (2 * finger + 1) * people.len() / 21).collect();
        let taps = chosen.iter().map(|&person| people[person] + 0.3);
        let mut trial =
            start(scene, taps.fold(Script::default(), |script, at| script.tap(1.0, at.into())));
        trial.wait(1.35);
        untouched.wait(0.35);
        for &person in &chosen {
            let moved = trial.people()[person].distance(untouched.people()[person]);
            assert!(moved > 0.12, "{person} has moved {moved} m");
        }
        assert!(share_doing(&trial, MotionKind::Startle) > 0.05);
    }
}

#[test]
fn a_crowd_cheers_once_when_its_figure_is_complete_and_the_figure_is_crisp() {
    let mut trial = Trial::new(FIELD, Script::default());
    let world = &mut trial.run.exhibit.world;
    world.crowds[0].show_figure(Figure::Square, world.terrain.rect);
    world.crowds[0].hurry();
    let cheers = |trial: &Trial| {
        trial
            .events
            .iter()
            .filter(|event| matches!(event, Event::World(WorldEvent::Cheered { .. })))
            .count()
    };
    while cheers(&trial) == 0 {
        assert!(trial.wait(0.1).world().seconds() < 4.0);
    }
    assert!(bond_order(trial.people(), 4) > 0.7);
    assert!(share_doing(trial.wait(1.0), MotionKind::Cheer) > 0.9);
    assert!(
        matches!(trial.snapshot().effects[..], [effect] if matches!(effect.kind, EffectKind::Confetti { .. }))
    );
    assert!(share_doing(trial.wait(4.0), MotionKind::Wait) == 1.0 && cheers(&trial) == 1);
}

#[test]
fn a_scene_that_says_nothing_keeps_its_exact_slots_through_a_tap_and_a_hold() {
    let script = Script::default().tap(0.0, (24.2, 13.6)).stroke((1.0, 3.0), &[(23.0, 14.0)]);
    let mut trial = Trial::new("(size: (48, 27), crowds: [(agents: 100)])", script);
    trial.wait(8.0);
    for slot in square_layout(100, 1.0) {
        assert!(trial.people().iter().any(|at| at.distance(slot + Vec2::new(24.0, 13.5)) < 0.005));
    }
}

#[test]
fn in_a_loose_crowd_most_stand_with_a_friend_and_every_child_with_a_grown_up() {
    let world = world(&built_in_scene("square"));
    let agents = &world.agents;
    let friends = |a: usize| {
        (0..agents.count())
            .filter(move |&b| a != b && agents.position[a].distance(agents.position[b]) < 0.8)
    };
    let sociable = (0..agents.count()).filter(|&person| friends(person).count() > 0).count();
    let most = (0..agents.count()).map(|person| friends(person).count()).max().unwrap();
    assert!(4 * sociable > 3 * agents.count() && most <= 5, "{sociable} {most}");
    let children: Vec<_> =
        (0..agents.count()).filter(|&at| agents.appearance[at].is_child()).collect();
    assert!(children.len() > 15);
    assert!(
        children
            .iter()
            .all(|&child| friends(child).any(|friend| !agents.appearance[friend].is_child()))
    );
}

#[test]
fn in_a_minute_of_rest_people_look_about_and_nobody_shifts() {
    let mut trial = Trial::new(FIELD, Script::default());
    let (places, first) =
        (trial.wait(1.0).people().to_vec(), trial.world().agents.animation.clone());
    let mut has_turned = [false; 80];
    for _ in 0..60 {
        let agents = &trial.wait(1.0).world().agents;
        assert!(agents.position.iter().zip(&places).all(|(a, b)| a.distance(*b) < 1e-4));
        for (person, has_turned) in has_turned.iter_mut().enumerate() {
            *has_turned |=
                agents.animation[person].facing.angle_to(first[person].facing).abs() > 0.6;
        }
    }
    assert!(has_turned.iter().all(|&has_turned| has_turned));
}

#[test]
fn pigeons_scatter_from_a_finger_and_settle_together_elsewhere() {
    let stage = Stage::new("square");
    let flock = |trial: &Trial| -> Vec<Vec2> {
        trial.snapshot().pigeons.iter().map(|pigeon| pigeon.position.truncate()).collect()
    };
    let mut calm = stage.play(Script::default());
    let before = throng_testing::middle(&flock(calm.wait(2.0)));
    assert!(calm.snapshot().pigeons.iter().all(|pigeon| !pigeon.is_flying()));
    // In Gesture mode a tap calls nobody, so it is the finger alone that scares them.
    let mut trial = Trial::gesturing(&stage.text, Script::default().tap(2.5, before.into()));
    assert!(trial.wait(3.0).snapshot().pigeons.iter().all(|pigeon| pigeon.position.z > 0.5));
    assert!(trial.wait(6.0).snapshot().pigeons.iter().all(|pigeon| !pigeon.is_flying()));
    let after = throng_testing::middle(&flock(&trial));
    assert!(
        after.distance(before) > 5.0 && flock(&trial).iter().all(|at| at.distance(after) < 4.5)
    );
}

#[test]
fn a_dash_raises_dust_and_a_tap_on_water_splashes() {
    let stage = Stage::new("square");
    let kinds = |script: Script, seconds: f32| -> Vec<EffectKind> {
        Trial::new(&stage.text, script)
            .wait(seconds)
            .snapshot()
            .effects
            .iter()
            .map(|effect| effect.kind)
            .collect()
    };
    let drag = |seconds| Script::default().stroke((0.0, seconds), &[(12.0, 14.5), (20.0, 14.5)]);
    let is_dust = |kind: &EffectKind| matches!(kind, EffectKind::Dust { .. });
    assert!(
        kinds(drag(0.35), 0.9).iter().any(is_dust) && !kinds(drag(4.0), 2.0).iter().any(is_dust)
    );
    assert!(matches!(
        kinds(Script::default().tap(0.0, (40.0, 23.0)), 0.05)[..],
        [EffectKind::Splash { .. }]
    ));
    assert!(matches!(
        kinds(Script::default().tap(0.0, (25.0, 23.0)), 0.05)[..],
        [EffectKind::Ripple { .. }]
    ));
}
