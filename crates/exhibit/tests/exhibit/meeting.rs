//! Stories in which people meet, touch and part, and go after each other.

use std::collections::BTreeSet;

use glam::{Vec2, Vec3, Vec3Swizzles};
use throng_methods::behaviour::SOCIAL;
use throng_methods::motion::skeleton::WRIST;
use throng_methods::motion::{MotionKind, PersonPlacement, PoseSolver};
use throng_testing::{Script, Trial, built_in_scene, sample, state, text};
use throng_world::World;

fn gap(world: &World, a: usize, b: usize) -> f32 {
    let agents = &world.agents;
    agents.position[a].distance(agents.position[b]) - agents.radius[a] - agents.radius[b]
}

fn partner(world: &World, actor: usize) -> Option<usize> {
    world.story.as_ref().unwrap().engine.partner(actor)
}

/// Someone who stands still at (10, 5), and someone who walks past them at `y`.
fn passing(y: f32, obstacles: &str) -> String {
    format!(
        r#"Scene(size: (20, 10), obstacles: [{obstacles}], crowds: [
            (agents: 1, centre: (10, 5), behaviour: "watcher"),
            (agents: 1, centre: (2, {y}), speed: 1.3, behaviour: "walker"),
        ], story: (
            places: [(name: "far", area: Circle(centre: (18, {y}), radius: 0.01))],
            social: [
                (name: "watcher", states: [
                    (name: "alone", edges: [(on: Meets, when: [OtherIs("walker"), OtherCrowd], to: "met")]),
                    (name: "met", edges: [(on: Touches, to: "touched"), (on: Parts, to: "left")]),
                    (name: "touched", edges: [(on: Parts, when: [OtherIsPartner], to: "left")]),
                    (name: "left"),
                ]),
                (name: "walker", states: [(name: "walking", run: "go")]),
            ],
            spatial: [(name: "go", states: [(name: "going", go: Nearest("far"))])],
        ))"#
    )
}

#[test]
fn meeting_touching_and_parting_happen_at_their_distances_and_not_through_a_wall() {
    let changes = |scene: String| {
        let mut seen = vec![("alone".to_owned(), 0.0)];
        Trial::new(&scene, Script::default()).until(14.0, |world| {
            if seen[seen.len() - 1].0 != state(world, 0, SOCIAL) {
                seen.push((state(world, 0, SOCIAL).into(), gap(world, 0, 1)));
            }
            false
        });
        seen.split_off(1)
    };
    for (y, expected) in [
        (5.7, &[("met", 1.6), ("touched", 0.3), ("left", 1.95)][..]),
        (6.5, &[("met", 1.6), ("left", 1.95)]),
        (7.3, &[]),
    ] {
        let seen = changes(passing(y, ""));
        let agrees = |(seen, expected): (&(String, f32), &(&str, f32))| {
            seen.0 == expected.0 && (seen.1 - expected.1).abs() < 0.1
        };
        assert!(seen.len() == expected.len() && seen.iter().zip(expected).all(agrees), "{seen:?}");
    }
    assert!(changes(passing(6.5, "(area: Rectangle(from: (5, 5.6), to: (15, 5.8)))")).is_empty());
}

/// Where a person's right wrist is in the world.
fn right_wrist(world: &World, person: usize) -> Vec3 {
    let (position, animation) = (world.agents.position[person], &world.agents.animation[person]);
    let height = world.agents.appearance[person].height;
    let placement = PersonPlacement {
        position,
        height,
        tick_fraction: 1.0,
        seconds: 0.0,
        ground_shift: Vec2::ZERO,
    };
    let wrist = PoseSolver::default().pose(&world.bank, animation, &placement)[WRIST[1]] * height;
    (position + animation.facing.rotate(wrist.xy())).extend(wrist.z)
}

#[test]
fn only_friends_shake_hands_and_their_hands_meet() {
    let mut trial = Trial::new(&built_in_scene("market"), Script::default());
    let (mut pairs, mut wrists, mut following) = (BTreeSet::new(), Vec::new(), Vec::new());
    trial.until(sample(40.0, 120.0), |world| {
        let shakes = |person: usize| {
            let animation = &world.agents.animation[person];
            animation.current.kind == MotionKind::Handshake && animation.fade == 1.0
        };
        for person in 0..world.agents.count() {
            let Some(other) = partner(world, person) else { continue };
            assert_eq!(world.agents.crowd_id[person], world.agents.crowd_id[other]);
            if shakes(person) && shakes(other) && state(world, person, SOCIAL) == "greeting" {
                pairs.insert([person.min(other), person.max(other)]);
                wrists.push(right_wrist(world, person).distance(right_wrist(world, other)));
            } else if state(world, person, SOCIAL) == "following" {
                following.push(gap(world, person, other));
            }
        }
        false
    });
    let [wrists, following] = [wrists, following].map(|mut values| {
        values.sort_by(f32::total_cmp);
        [0.5, 0.9].map(|share| values[(share * values.len() as f32) as usize])
    });
    println!(
        "{} pairs shook hands; median and 90th percentile: wrists {wrists:.2?} m apart, followers {following:.2?} m behind",
        pairs.len()
    );
    assert!(pairs.len() > 15 && wrists[0] < 0.13 && wrists[1] < 0.25 && following[0] < 1.5);
}

#[test]
fn a_bargain_makes_more_friends_meet_at_the_finger() {
    let spot = Vec2::new(16.0, 10.0);
    let greeters_near = |script: Script| {
        let (mut trial, mut greeters) =
            (Trial::new(&built_in_scene("market"), script), BTreeSet::new());
        trial.wait(30.0).until(40.0, |world| {
            let is_near = |&person: &usize| world.agents.position[person].distance(spot) < 3.5;
            let near = (0..world.agents.count()).filter(is_near);
            greeters.extend(near.filter(|&person| state(world, person, SOCIAL) == "greeting"));
            false
        });
        greeters.len()
    };
    let [quiet, stirred] =
        [Script::default(), Script::default().tap(30.0, spot.into())].map(greeters_near);
    println!("{quiet} greet near the middle without a touch, and {stirred} with one");
    assert!(stirred > quiet + 4);
}

fn chasers(world: &World) -> Vec<usize> {
    let chases = |&person: &usize| ["it", "counting"].contains(&state(world, person, SOCIAL));
    (0..world.agents.count()).filter(chases).collect()
}

#[test]
fn in_tag_one_person_is_it_and_passes_it_on_only_by_touch() {
    let mut trial = Trial::new(&built_in_scene("tag"), Script::default());
    let (mut it, mut tags) = (chasers(trial.wait(3.0).world()), 0);
    let seconds = sample(40.0, 180.0);
    trial.until(seconds, |world| {
        let now = chasers(world);
        assert_eq!(now.len(), 1);
        if now != it {
            assert!(gap(world, it[0], now[0]) < 0.45 && state(world, it[0], SOCIAL) == "escaping");
            (it, tags) = (now, tags + 1);
        }
        false
    });
    println!("{tags} tags in {seconds} s");
    assert!((3.0..20.0).contains(&(seconds / f64::from(tags))));
}

#[test]
fn a_finger_makes_more_chasers_and_they_dwindle_to_one() {
    let sweep = Script::default().stroke((10.0, 12.0), &[(5.0, 6.0), (27.0, 9.0), (5.0, 13.0)]);
    let mut trial = Trial::new(&built_in_scene("tag"), sweep);
    assert!(chasers(trial.wait(12.0).world()).len() > 3);
    assert!(trial.until(150.0, |world| chasers(world).len() == 1).is_some());
}

#[test]
fn the_alarm_reaches_everyone_even_those_who_keep_company_out_of_earshot() {
    // A knot of people dawdles in a far corner, where no runner comes by.
    let scene = built_in_scene("evacuation")
        .replacen("crowds: [", r#"crowds: [(agents: 6, centre: (3, 24.5), radius: 0.2, behaviour: "townsfolk", speed: 0.1),"#, 1)
        .replace("(1.0, 5.0), to: (35.0, 26.0)", "(10.0, 5.0), to: (35.0, 18.0)")
        .replace("agents: 320", "agents: 120");
    for (scene, spot) in [(scene, (25.0, 7.0)), (built_in_scene("evacuation"), (33.0, 24.0))] {
        let mut trial = Trial::new(&scene, Script::default().tap(1.0, spot));
        let have_heard = |world: &World| {
            let engine = &world.story.as_ref().unwrap().engine;
            (0..world.agents.count()).filter(|&person| engine.known(person, 0).is_some()).count()
        };
        let end = trial.until(70.0, |world| have_heard(world) == world.agents.count());
        println!("{} have heard after {end:.0?} s", have_heard(trial.world()));
        assert!(end.is_some());
    }
}

/// The share of those who stand whose style has this in its name.
fn share_of_style(world: &World, people: std::ops::Range<usize>, name: &str) -> f32 {
    let has_it = |&person: &usize| {
        world.agents.animation[person].current.style_in(&world.bank).clip.name.contains(name)
    };
    people.clone().filter(has_it).count() as f32 / people.len() as f32
}

#[test]
fn a_crowd_or_a_state_can_give_priority_to_any_style() {
    let scene = r#"Scene(size: (60, 20), crowds: [
        (agents: 100, centre: (10, 10), prefer: [("texting", 5), ("clapping", 0)]),
        (agents: 100, centre: (30, 10)),
        (agents: 100, centre: (50, 10), behaviour: "audience"),
    ], story: (social: [(name: "audience", states: [
        (name: "waiting", edges: [(on: After(15, 15), to: "delighted")]),
        (name: "delighted", prefer: [("Clapping", 20)]),
    ])]))"#;
    let mut trial = Trial::new(scene, Script::default());
    let shares = |world: &World, name: &str| {
        [0, 100, 200].map(|first| share_of_style(world, first..first + 100, name))
    };
    let world = trial.wait(14.0).world();
    let (texting, before) = (shares(world, "texting"), shares(world, "clapping"));
    let after = shares(trial.wait(15.0).world(), "clapping");
    println!("texting {texting:?}; clapping {before:?}, and then {after:?}");
    // There are ten ways to wait.
    assert!((0.35..0.6).contains(&texting[0]) && texting[1] < 0.14);
    assert!(before[0] == 0.0 && before[2] < 0.14 && after[2] > 0.9 && after[1] < 0.14);

    let read =
        |from: &str, to: &str| throng_formats::scene::read(&text(&scene.replace(from, to)), 0);
    assert_eq!(
        read("texting", "txting").unwrap().warnings[0].to_string(),
        "test:2: no motion style has `txting` in its name"
    );
    let error = read(r#"to: "delighted""#, r#"to: "delighted", other_to: "delihgted""#)
        .err()
        .unwrap()
        .to_string();
    assert!(
        error.contains("test:6: unknown social state or graph") && error.contains("delighted"),
        "{error}"
    );
}
