//! How people answer fingers in the whole kiosk, and under the hands of real recordings.

use glam::{UVec2, Vec2};
use throng::input::{Replay, ReplayOptions};
use throng::render::Layers;
use throng_exhibit::TextKey;
use throng_exhibit::modes::teach::LessonStep;
use throng_formats::settings::Settings;
use throng_methods::touch::{Phase, Touch};
use throng_world::{TICK, World};

use crate::recordings::usable_recordings;
use crate::support::{
    SMALL, Script, Trial, Workdir, built_in_scene, can_draw, middle, pixels, real_data, sample,
};
use crate::visitor::{Visitor, is_at};

/// The size of the opening scene, and the metres in a millimetre of a 55-inch panel.
const SQUARE: Vec2 = Vec2::new(48.0, 27.0);
const MM: f32 = SQUARE.x / 1210.0;
/// A contact must be answered within this many seconds.
const ANSWER_SECONDS: f64 = 0.35;

fn opening_scene(touches: &[Touch]) -> Trial {
    Trial::new(&built_in_scene("square"), Script::of(touches, SQUARE))
}

/// Everyone's position after each tick, until `seconds`.
fn positions(touches: &[Touch], seconds: f64) -> Vec<Vec<Vec2>> {
    let mut trial = opening_scene(touches);
    let mut ticks = Vec::new();
    trial.until(seconds, |world| {
        ticks.push(world.agents.position.clone());
        false
    });
    ticks
}

fn tick_of(seconds: f64) -> usize {
    (seconds / f64::from(TICK)).ceil() as usize
}

/// How many millimetres of difference a contact has made by [`ANSWER_SECONDS`] to the most affected
/// person within 50 mm of it. It is found by replaying the recording without that contact, because
/// other fingers may be moving the same people. Returns `None` if nobody is that near.
fn effect_mm(landing: &Touch, touches: &[Touch], with_it: &[Vec<Vec2>]) -> Option<f32> {
    let [landed, judged] = [0.0, ANSWER_SECONDS].map(|later| tick_of(landing.time + later));
    let is_near =
        |person: &usize| with_it[landed][*person].distance(landing.position * SQUARE) < 50.0 * MM;
    let near: Vec<usize> = (0..with_it[0].len()).filter(is_near).collect();
    near.first()?;
    let others: Vec<Touch> =
        touches.iter().copied().filter(|touch| touch.id != landing.id).collect();
    let mut without = opening_scene(&others).run;
    for _ in 0..judged {
        without.tick(drop);
    }
    let difference = |&person: &usize| {
        with_it[judged][person].distance(without.world().agents.position[person]) / MM
    };
    near.iter().map(difference).reduce(f32::max)
}

#[test]
fn every_real_contact_near_a_crowd_is_answered_and_all_is_at_rest_4_s_after_the_last_lift() {
    let Some(folder) = real_data("touch") else { return };
    let (mut answered, mut failures) = (0, Vec::new());
    for name in usable_recordings(&folder).into_iter().take(sample(1, usize::MAX)) {
        let replay =
            Replay::read(&folder.join(&name), ReplayOptions::default(), &Settings::default());
        let touches = replay.unwrap().touches;
        let last_lift = touches.last().unwrap().time;
        let ticks = positions(&touches, last_lift + 7.0);

        let landings =
            touches.iter().filter(|touch| touch.phase == Phase::Down).take(sample(4, usize::MAX));
        let effects: Vec<f32> =
            landings.filter_map(|landing| effect_mm(landing, &touches, &ticks)).collect();
        let least = effects.iter().copied().fold(f32::INFINITY, f32::min);
        // Slower than 2 mm a second is at rest.
        let is_moving = |pair: &[Vec<Vec2>]| {
            pair[0].iter().zip(&pair[1]).any(|(a, b)| a.distance(*b) > 2.0 * MM * TICK)
        };
        let last_moved = ticks.windows(2).rposition(is_moving).unwrap_or(0) + 1;
        let rest = last_moved as f64 * f64::from(TICK) - last_lift;
        println!(
            "{name}: {} contacts near a crowd, the least with an effect of {least:.1} mm; at rest after {rest:.1} s",
            effects.len()
        );
        answered += effects.len();
        failures.extend((least < 3.0 || rest > 4.0).then_some(name));
    }
    assert!(answered >= sample(1, 100) && failures.is_empty(), "{answered}, {failures:?}");
}

fn is_anyone_reacting(world: &World) -> bool {
    world.agents.animation.iter().any(|animation| animation.current.kind.is_reaction())
}

#[test]
fn in_styles_mode_people_make_room_for_a_held_finger() {
    let nearest_after = |holds: bool| {
        let dir = Workdir::new();
        dir.write("small.ron", SMALL);
        let mut visitor = Visitor::new(&dir, r#"Settings(scene: "small.ron")"#);
        visitor.choose(TextKey::Styles);
        // The crowd is bent round its circuit, so its middle is empty. This is on the circuit.
        let finger = Vec2::new(middle(&visitor.world().agents.position).x, 20.5);
        if holds {
            visitor.finger(1, Phase::Down, finger);
        }
        visitor.wait(1.5);
        let people = &visitor.world().agents.position;
        people.iter().map(|at| at.distance(finger)).fold(f32::MAX, f32::min)
    };
    let [untouched, held] = [false, true].map(nearest_after);
    assert!(held > untouched + 0.3 && held > 0.8, "{untouched} {held}");
}

#[test]
fn while_teach_mode_asks_for_a_gesture_a_finger_changes_nothing_that_could_hint_at_one() {
    let after = |offset: Vec2| {
        let dir = Workdir::new();
        dir.write("small.ron", SMALL);
        let mut visitor = Visitor::new(&dir, r#"Settings(scene: "small.ron")"#);
        visitor.choose(TextKey::Teach);
        visitor.until("prompt", 12, is_at(LessonStep::Ask));
        visitor.wait(1.0);
        visitor.finger(1, Phase::Down, middle(&visitor.world().agents.position) + offset);
        for _ in 0..10 {
            visitor.wait(0.1);
            assert!(!is_anyone_reacting(visitor.world()) && visitor.snapshot().effects.is_empty());
        }
        visitor.world().agents.position.clone()
    };
    assert!(after(Vec2::ZERO) == after(Vec2::new(2.0, 1.0)), "people heed where the finger is");
}

#[test]
fn reduced_motion_leaves_out_effects_and_pigeons() {
    if !can_draw() {
        return;
    }
    let dash = Script::default().stroke((0.0, 0.4), &[(12.0, 14.5), (22.0, 18.0)]);
    let mut trial = Trial::new(&built_in_scene("square"), dash.tap(0.5, (40.0, 23.0)));
    let lively = trial.wait(0.8).snapshot();
    let (mut no_effects, mut no_pigeons) = (lively.clone(), lively.clone());
    no_effects.effects.clear();
    no_pigeons.pigeons.clear();
    for reduced_motion in [false, true] {
        let layers = Layers { reduced_motion, ..Layers::default() };
        let [all, some @ ..] = [&lively, &no_effects, &no_pigeons]
            .map(|snapshot| pixels(snapshot, layers, &[], UVec2::new(480, 270)));
        assert!(some.iter().all(|picture| (*picture == all) == reduced_motion));
    }
}
