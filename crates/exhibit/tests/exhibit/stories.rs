//! The four built-in stories, played by touch.

use std::collections::BTreeSet;

use glam::Vec2;
use throng_exhibit::{BoundView, DisplayOptions, DisplayState, Input};
use throng_methods::behaviour::{SOCIAL, SPATIAL};
use throng_methods::collision::BoundEventKind;
use throng_methods::touch::PanelSize;
use throng_testing::{Script, Trial, built_in_scene, count_in_state, state};
use throng_world::World;

#[test]
fn an_alarm_reaches_others_only_by_meeting_and_all_gather_at_the_exit() {
    let corner = Vec2::new(3.0, 7.0);
    let mut trial =
        Trial::new(&built_in_scene("evacuation"), Script::default().tap(5.0, corner.into()));
    let knowing = |world: &World| -> BTreeSet<usize> {
        (0..320)
            .filter(|&actor| world.story.as_ref().unwrap().engine.known(actor, 0).is_some())
            .collect()
    };
    assert!(knowing(trial.wait(5.0).world()).is_empty());
    let mut known = knowing(trial.wait(0.05).world());
    let first = known.len();
    assert!(
        (1..20).contains(&first)
            && known.iter().all(|&actor| trial.people()[actor].distance(corner) < 2.6)
    );

    let mut furthest = 0.0_f32;
    let gathered = trial.until(74.0, |world| {
        let (people, now) = (&world.agents.position, knowing(world));
        for &hearer in now.difference(&known) {
            furthest = furthest.max(
                known
                    .iter()
                    .map(|&teller| people[teller].distance(people[hearer]))
                    .fold(f32::MAX, f32::min),
            );
        }
        known = now;
        count_in_state(world, "safe") == 320
    });
    println!(
        "{first} were told; news passed over at most {furthest:.2} m; all gathered {:?} s later",
        gathered.map(|time| time - 5.0)
    );
    // Two bodies, 2 m of sight, and twice the most by which a bound can be off or too large.
    assert!(furthest < 3.6 && gathered.is_some());
    assert!(trial.people().iter().all(|person| person.x > 37.5));
    assert!(
        trial.until(90.0, |world| count_in_state(world, "safe") == 0).is_some(),
        "the alarm is forgotten"
    );
}

#[test]
fn news_does_not_pass_through_a_wall() {
    let walled = built_in_scene("evacuation").replace(
        "obstacles: [",
        "obstacles: [(area: Rectangle(from: (20.0, -1.0), to: (20.1, 28.0))),",
    );
    let crowds = "crowds: [(agents: 60, within: Rectangle(from: (12, 5), to: (20, 26)), behaviour: \"townsfolk\", radius: 0.2),";
    let mut trial = Trial::new(
        &walled.replace("crowds: [", crowds).replace(
            "from: (1.0, 5.0), to: (35.0, 26.0)),\n            behaviour",
            "from: (20.2, 5.0), to: (30.0, 26.0)),\n            behaviour",
        ),
        Script::default().tap(0.0, (26.0, 20.0)),
    );
    let world = trial.wait(10.0).world();
    let knows = |actor: usize| world.story.as_ref().unwrap().engine.known(actor, 0).is_some();
    assert!(!(0..60).any(knows) && (60..380).all(knows));
}

#[test]
fn museum_visitors_queue_in_turn_follow_the_signs_see_the_pictures_and_leave() {
    let mut trial = Trial::new(&built_in_scene("museum"), Script::default());
    let mut journeys = vec![Vec::<String>::new(); 100];
    let (mut admissions, mut looks) = (Vec::new(), vec![0; 100]);
    let mut last = vec![String::new(); 100];
    trial.until(240.0, |world| {
        for actor in 0..100 {
            let now = state(world, actor, SPATIAL);
            if now != last[actor] {
                admissions.extend(
                    (now == "entering").then(|| (world.seconds(), world.agents.position[actor])),
                );
                looks[actor] += usize::from(now == "looking");
                let step = if state(world, actor, SOCIAL) == "outside" { "outside" } else { now };
                let is_milestone =
                    step.ends_with("sign") || ["outside", "entering"].contains(&step);
                if is_milestone && journeys[actor].last().is_none_or(|last| last != step) {
                    journeys[actor].push(step.into());
                }
                last[actor] = now.into();
            }
        }
        false
    });
    assert!(
        admissions.len() > 60 && admissions.windows(2).all(|pair| pair[1].0 - pair[0].0 > 1.55)
    );
    assert!(admissions.iter().all(|admission| admission.1.distance(Vec2::new(13.4, 7.5)) < 1.0));
    let tour = ["entering", "first sign", "second sign", "third sign", "fourth sign", "outside"];
    let whole: Vec<usize> =
        (0..100).filter(|&actor| journeys[actor].windows(6).any(|steps| steps == tour)).collect();
    println!("{} admitted, {} made the whole tour", admissions.len(), whole.len());
    assert!(whole.len() > 30 && whole.iter().all(|&actor| looks[actor] >= 11));
}

#[test]
fn a_touch_in_the_museum_draws_a_knot_of_people_who_later_go_on() {
    let spot = Vec2::new(23.0, 9.0);
    let mut trial = Trial::new(&built_in_scene("museum"), Script::default().tap(5.0, spot.into()));
    let near = |trial: &mut Trial, seconds| {
        trial.wait(seconds).people().iter().filter(|person| person.distance(spot) < 3.0).count()
    };
    let (before, during) = (near(&mut trial, 5.0), near(&mut trial, 9.0));
    assert!(during > before + 10, "{before}, then {during}");
    assert_eq!(count_in_state(trial.wait(2.0).world(), "distracted"), 0);
}

#[test]
fn a_race_starts_at_a_touch_and_spurts_are_paid_for() {
    let mut trial = Trial::new(
        &built_in_scene("race"),
        Script::default().tap(8.0, (3.0, 13.0)).tap(13.0, (40.5, 13.0)),
    );
    assert_eq!(count_in_state(trial.wait(7.9).world(), "lining up"), 36);
    assert_eq!(count_in_state(trial.wait(0.3).world(), "racing"), 36);
    let mut speeds = [("racing", 0.0, 0.0), ("spurting", 0.0, 0.0), ("tired", 0.0, 0.0)];
    let mut finished = BTreeSet::new();
    let end = trial.until(110.0, |world| {
        for runner in 0..36 {
            let now = state(world, runner, SOCIAL);
            for (_, sum, samples) in speeds.iter_mut().filter(|speed| speed.0 == now) {
                (*sum, *samples) = (*sum + world.agents.velocity[runner].length(), *samples + 1.0);
            }
            finished.extend((now == "finished").then_some(runner));
        }
        finished.len() == 36
    });
    let [racing, spurting, tired] = speeds.map(|(_, sum, samples)| sum / samples);
    println!("racing {racing:.1}, spurting {spurting:.1}, tired {tired:.1} m/s; over at {end:?} s");
    assert!(spurting > 1.2 * racing && tired < 0.85 * racing && end.is_some_and(|end| end > 40.0));
    assert_eq!(count_in_state(trial.wait(15.0).world(), "lining up"), 36);
}

#[test]
fn a_thousand_birds_fly_between_the_columns_and_scatter_from_a_finger() {
    let finger = Vec2::new(21.0, 15.0);
    let mut trial = Trial::new(&built_in_scene("birds"), Script::default().tap(3.0, finger.into()));
    let near = |trial: &Trial| {
        trial
            .world()
            .flock
            .birds
            .iter()
            .filter(|bird| bird.position.truncate().distance(finger) < 3.0)
            .count()
    };
    let before = near(trial.wait(3.0));
    assert!(before > 50 && near(trial.wait(1.5)) < before / 5, "{before}");

    let (mut turned, mut deepest, mut heights) = (BTreeSet::new(), 0.0_f32, (f32::MAX, f32::MIN));
    trial.until(40.0, |world| {
        let birds = &world.flock.birds;
        for (index, bird) in birds.iter().enumerate() {
            assert!(
                world
                    .scene
                    .obstacles
                    .iter()
                    .all(|column| !column.area.contains(bird.position.truncate()))
            );
            turned.extend((bird.position.x > 41.0).then_some(index));
            heights = (heights.0.min(bird.position.z), heights.1.max(bird.position.z));
            for other in birds[..index].iter().filter(|_| world.ticks.is_multiple_of(30)) {
                deepest = deepest.max(1.0 - bird.position.distance(other.position) / 0.4);
            }
        }
        false
    });
    println!(
        "{} reached the far end, between {heights:?} m, overlapping by at most {:.0}%",
        turned.len(),
        100.0 * deepest
    );
    assert!(turned.len() > 900 && heights.0 >= 0.8 && heights.1 - heights.0 > 3.0 && deepest < 0.5);
}

#[test]
fn an_obstacle_is_dragged_through_a_crowd_without_raising_the_alarm_and_people_go_round_it() {
    let script = Script::default()
        .stroke((1.0, 3.0), &[(27.0, 11.0), (22.0, 19.0), (33.5, 19.0)])
        .tap(12.0, (25.0, 15.0));
    let mut trial = Trial::new(&built_in_scene("evacuation"), script);
    let world = trial.wait(11.0).world();
    assert!(world.terrain.movers[0].pose.position.distance(Vec2::new(33.5, 19.0)) < 0.1);
    assert_eq!(count_in_state(world, "fleeing") + count_in_state(world, "safe"), 0);
    for _ in 0..12 {
        trial.run.exhibit.world.drop_obstacle(Vec2::new(12.0, 21.0), 1.0);
        trial.tick();
    }
    assert_eq!(trial.world().terrain.movers.len(), 8);
    let gathered = trial.until(80.0, |world| count_in_state(world, "safe") == 320);
    let world = trial.world();
    let left = (0..320).map(|actor| (state(world, actor, SOCIAL), world.agents.position[actor]));
    assert!(gathered.is_some(), "{:?}", left.filter(|actor| actor.0 != "safe").collect::<Vec<_>>());
}

#[test]
fn whoever_missed_the_alarm_goes_to_look_for_the_others_and_hears_it_there() {
    for seed in 0..4 {
        let mut trial = Trial::new(
            &built_in_scene("evacuation")
                .replace("agents: 320", &format!("agents: {}", 150 + seed)),
            Script::default().tap(0.0, (24.0, 19.0)),
        );
        assert!(
            trial.until(69.0, |world| count_in_state(world, "safe") == 150 + seed).is_some(),
            "{seed}"
        );
    }
}

#[test]
fn the_view_of_bounds_has_one_round_everyone_and_flashes_their_events() {
    let mut trial = Trial::new(&built_in_scene("evacuation"), Script::default());
    let hidden = trial.wait(1.0).snapshot();
    assert!(hidden.bounds.is_empty() && hidden.flashes.is_empty());

    let options = DisplayOptions { shows_bounds: true, ..Default::default() };
    let (screen, panel) = (trial.world().scene.size.as_uvec2(), PanelSize::DEFAULT);
    let display = DisplayState { screen, panel, options, is_paused: false, is_asleep: false };
    trial.run.inputs.messages.push(Input::Display(display));
    let shown = trial.wait(1.0).snapshot();
    assert_eq!(shown.bounds.len(), 320);
    for (&BoundView { centre, radius }, person) in shown.bounds.iter().zip(trial.people()) {
        assert!(centre.truncate().distance(*person) < radius);
    }
    assert!(shown.flashes.iter().any(|flash| flash.kind == BoundEventKind::Colliding));
}
