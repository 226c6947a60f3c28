//! Very large scenes: the trial that decides whether they are offered, the lens, and graphics memory.

use std::time::Duration;

use glam::{UVec2, Vec2};
use throng::render::{FrameInputs, Layers, OffscreenRenderer};
use throng_exhibit::TextKey;
use throng_methods::touch::Finger;

use crate::support::{Script, Trial, Workdir, built_in_scene, can_draw, differences, pixels};
use crate::visitor::Visitor;

#[test]
fn a_large_scene_is_offered_only_after_it_has_passed_its_trial() {
    let dir = Workdir::new();
    dir.write("light.ron", "Scene(size: (30, 20), crowds: [(agents: 4)])");
    dir.write("heavy.ron", "Scene(size: (30, 20), crowds: [(agents: 40)])");
    let mut visitor = Visitor::new(&dir, r#"Settings(large_scenes: ["light.ron", "heavy.ron"])"#);
    let offered = |visitor: &mut Visitor| {
        visitor.press(TextKey::Scene);
        let found = ["light.ron", "heavy.ron"]
            .map(|name| visitor.button(TextKey::Scene, Some(name)).is_some());
        visitor.press(TextKey::Scene);
        found
    };
    assert_eq!(offered(&mut visitor), [false, false]);
    let a_millisecond_each =
        |world: throng_world::World| Duration::from_millis(world.agents.count() as u64);
    for _ in 0..3 {
        if let Some(news) = visitor.kiosk.workers.io.try_a_large_scene(a_millisecond_each) {
            visitor.kiosk.deliver(news);
        }
    }
    visitor.wait(0.1);
    assert_eq!(offered(&mut visitor), [true, false]);
    visitor.pick(TextKey::Scene, "light.ron");
    assert_eq!(visitor.world().agents.count(), 4);
}

#[test]
fn a_lens_beside_the_finger_shows_the_people_under_it_enlarged() {
    if !can_draw() {
        return;
    }
    let size = UVec2::new(960, 540);
    let changed_by_a_person = |scene_size: &str, at: Vec2| {
        let finger = [Finger { id: None, position: Vec2::splat(0.5) }];
        let pictures = [at, Vec2::splat(5.0)].map(|Vec2 { x, y }| {
            let scene =
                format!("Scene(size: {scene_size}, crowds: [(agents: 1, centre: ({x}, {y}))])");
            pixels(
                &Trial::new(&scene, Script::default()).wait(0.5).snapshot(),
                Layers::default(),
                &finger,
                size,
            )
        });
        // Only what is well above the finger counts, and not the corner to which the person was moved.
        differences(&pictures, size)
            .into_iter()
            .filter(|pixel| pixel.y < 240.0 && pixel.x > 300.0)
            .count()
    };
    assert!(changed_by_a_person("(448, 252)", Vec2::new(224.0, 126.0)) > 150);
    assert_eq!(changed_by_a_person("(448, 252)", Vec2::new(274.0, 126.0)), 0);
    assert_eq!(changed_by_a_person("(96, 54)", Vec2::new(48.0, 27.0)), 0);
}

#[test]
fn graphics_memory_with_moving_props_stays_within_its_stated_bound() {
    if !can_draw() {
        return;
    }
    let snapshot = Trial::new(&built_in_scene("traffic"), Script::default()).snapshot();
    for (size, bound_mb) in [(UVec2::new(1920, 1080), 120), (UVec2::new(3840, 2160), 250)] {
        let mut renderer = OffscreenRenderer::open().unwrap();
        let inputs = FrameInputs {
            snapshot: &snapshot,
            tick_fraction: 1.0,
            fingers: &[],
            layers: Layers::default(),
            size,
        };
        renderer.draw(&inputs, Default::default()).unwrap();
        let Some(bytes) = renderer.allocated_bytes() else { return };
        let megabytes = bytes / 1_000_000;
        println!("{size}: {megabytes} MB");
        assert!((30..bound_mb).contains(&megabytes));
    }
}
