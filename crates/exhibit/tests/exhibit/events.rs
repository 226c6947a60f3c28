//! What a tick reports, checked against what can be seen in the world.

use glam::Vec2;
use throng_exhibit::Event;
use throng_testing::{Script, Trial, scene};
use throng_world::WorldEvent;

/// Landings and footfalls, which come with every touch and dash, are left out.
fn world_events(trial: &Trial) -> Vec<WorldEvent> {
    let of_world = |event: &Event| match *event {
        Event::World(WorldEvent::Landed { .. } | WorldEvent::Footfall { .. }) => None,
        Event::World(event) => Some(event),
        _ => None,
    };
    trial.events.iter().filter_map(of_world).collect()
}

#[test]
fn a_tap_is_reported_and_a_hold_or_a_drag_is_not() {
    let script = Script::default()
        .stroke((0.0, 2.0), &[(10.0, 10.0)])
        .stroke((2.5, 2.7), &[(20.0, 10.0), (24.0, 10.0), (20.0, 10.0)])
        .tap(3.0, (50.0, 30.0));
    let mut trial = Trial::new(&scene("(agents: 9)", ""), script);
    let mut events = trial.wait(4.0).events.clone();
    let is_landing = |event: &&Event| matches!(event, Event::World(WorldEvent::Landed { .. }));
    assert_eq!(events.iter().filter(is_landing).count(), 3);
    events.retain(|event| !matches!(event, Event::World(_)));
    let is_the_tap = |at: Vec2| at.distance(Vec2::new(50.0, 30.0)) < 1e-3;
    assert!(matches!(events[..], [Event::Tap { at }] if is_the_tap(at)), "{events:?}");
}

#[test]
fn a_tear_and_a_merge_are_each_reported_once() {
    let script = Script::default()
        .stroke((0.0, 2.0), &[(28.0, 18.0), (10.0, 18.0)])
        .stroke((0.0, 2.0), &[(36.0, 18.0), (54.0, 18.0)])
        .stroke((14.0, 15.0), &[(53.0, 18.0), (11.0, 18.0)]);
    let mut trial = Trial::new(&scene("(agents: 100, centre: (32, 18))", ""), script);
    assert_eq!(trial.wait(13.0).world().crowds.len(), 2);
    let [WorldEvent::Torn { kept: 0, torn: 1, at }] = world_events(&trial)[..] else {
        panic!("{:?}", trial.events)
    };
    assert!(at.distance(Vec2::new(32.0, 18.0)) < 3.0, "{at}");

    assert_eq!(trial.wait(25.0).world().crowds.len(), 1);
    let [_, WorldEvent::Merged { host, joined, at }, WorldEvent::Cheered { .. }] =
        world_events(&trial)[..]
    else {
        panic!("{:?}", trial.events)
    };
    assert!(host == trial.world().crowds[0].id && joined != host);
    assert!(at.distance(trial.centre(0)) < 1.0, "{at}");
}

#[test]
fn everyone_who_crosses_a_river_splashes_on_its_near_bank() {
    let river = "patches: [(area: Rectangle(from: (28, 0), to: (34, 36)), motion: Swim)]";
    let script = Script::default().stroke((0.0, 1.0), &[(14.0, 18.0), (50.0, 18.0)]);
    let mut trial = Trial::new(&scene("(agents: 25, centre: (14, 18))", river), script);
    trial.journey(60.0);
    let mut swimmers = Vec::new();
    for event in world_events(&trial) {
        let WorldEvent::Splash { agent, at } = event else { panic!("{event:?}") };
        assert!((28.0..28.3).contains(&at.x), "{at}");
        swimmers.push(agent);
    }
    swimmers.sort_unstable();
    assert_eq!(swimmers, (0..25).collect::<Vec<_>>());
}
