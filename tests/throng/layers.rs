//! What is drawn beside the people reaches the picture, in its place.

use glam::{UVec2, Vec2};
use throng::render::Layers;
use throng_exhibit::Snapshot;
use throng_methods::geometry::Rect;

use crate::support::{SIZE, Script, Trial, differences, pixels, scene};

const SCREEN: UVec2 = UVec2::new(960, 540);

/// A block of 7 by 7 m that has just been told to go from (12, 18) to (44, 18).
fn setting_out(is_gesture: bool) -> Snapshot {
    let post = "obstacles: [(area: Circle(centre: (30, 8), radius: 1))]";
    let path = [(12.0, 18.0), (44.0, 18.0), (44.0, 18.0)];
    let script = Script::default().stroke((0.0, 1.2), &path);
    let scene = scene("(agents: 49, centre: (12, 18))", post);
    let mut trial = if is_gesture {
        Trial::gesturing(&scene, script)
    } else {
        Trial::with(&scene, script, |setup| setup.options.shows_bounds = true)
    };
    trial.wait(0.8).snapshot()
}

/// The ground on which two pictures differ.
fn changed(with: (&Snapshot, Layers), without: &Snapshot) -> Rect {
    let pictures = [with, (without, Layers::default())]
        .map(|(shown, layers)| pixels(shown, layers, &[], SCREEN));
    let places = differences(&pictures, SCREEN);
    assert!(places.len() > 100, "{:?}: {} pixels", with.1, places.len());
    Rect::bounding(places.into_iter().map(|place| place / SCREEN.as_vec2() * SIZE))
}

#[test]
fn the_net_and_the_bounds_lie_on_the_crowd_and_the_field_round_its_goal() {
    let (snapshot, none) = (setting_out(false), Layers::default());
    let plain = Snapshot { bounds: Vec::new(), flashes: Vec::new(), ..snapshot.clone() };
    let crowd = Rect::bounding(snapshot.people.iter().map(|person| person.position));
    let net = (&plain, Layers { mesh: true, ..none });
    for shown in [net, (&snapshot, Layers { bounds: true, ..none })] {
        let drawn = changed(shown, &plain);
        // The crowd is dashing along x, where the net leads it and the bounds are longer.
        let margins = (drawn.min - crowd.min).abs().max((drawn.max - crowd.max).abs());
        assert!(margins.x < 5.0 && margins.y < 2.0, "{drawn:?} {crowd:?}");
    }
    let field = changed((&plain, Layers { fields: true, ..none }), &plain);
    assert!(field.contains(Vec2::new(50.0, 26.0)), "{field:?}");
}

#[test]
fn ghosts_are_drawn_as_far_as_the_crowd_would_go() {
    let snapshot = setting_out(true);
    let mut plain = snapshot.clone();
    let ghosts = std::mem::take(&mut plain.hud.overlay.gestures[0].ghost_paths);
    let (drawn, ways) = (
        changed((&snapshot, Layers::default()), &plain),
        Rect::bounding(ghosts.into_iter().flatten()),
    );
    assert!(ways.max.x > 40.0 && drawn.max.distance(ways.max) < 2.0, "{drawn:?} {ways:?}");
}
