//! What keeps the crowd under the finger: no allocation, and no waiting. Nothing here is timed.

use std::time::Duration;

use glam::{UVec2, Vec2};
use throng::input::{InputSources, InputThread, WindowInput};
use throng_formats::settings::{DeviceChoice, Settings};
use throng_methods::touch::{Phase, Touch};

use crate::support::{Workdir, differences, pixels};
use crate::visitor::Visitor;

fn visitor(dir: &Workdir) -> Visitor {
    dir.write(
        "scene.ron",
        "(size: (64, 36), crowds: [(agents: 600, centre: (24, 18), spacing: 0.9)], \
         obstacles: [(area: Circle(centre: (60, 4), radius: 1))])",
    );
    Visitor::new(dir, r#"Settings(scene: "scene.ron", display: (mount: Table))"#)
}

#[test]
fn a_steady_tick_and_its_snapshot_allocate_nothing() {
    // Allocations are counted for one thread, so all the work is kept on it.
    rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(|| {
        let dir = Workdir::new();
        let mut visitor = visitor(&dir);
        let (mut snapshot, exhibit) = (visitor.snapshot(), &mut visitor.kiosk.exhibit);
        let mut inputs = throng_exhibit::Inputs::default();
        // Two fingers carry the crowd round a circle, once in every 300 ticks.
        let mut lap = |lap: u32| {
            for tick in 300 * lap..300 * (lap + 1) {
                let round = Vec2::from_angle(std::f32::consts::TAU * (tick % 300) as f32 / 300.0);
                let finger = |id: u64| Touch {
                    palm: None,
                    time: f64::from(tick) / 60.0,
                    id,
                    phase: if tick == 0 { Phase::Down } else { Phase::Move },
                    position: (Vec2::new(20.0 + 8.0 * id as f32, 18.0) + 1.5 * round)
                        / Vec2::new(64.0, 36.0),
                };
                inputs.touches.extend([0, 1].map(finger));
                exhibit.tick(&mut inputs);
                exhibit.update_snapshot(&mut snapshot);
            }
            assert!(exhibit.world.agents.velocity.iter().all(|velocity| velocity.length() > 1.0));
        };
        let counts =
            [0, 1, 2, 3, 4].map(|nth| allocation_counter::measure(|| lap(nth)).count_total);
        assert!(counts[0] > 0 && counts[3..] == [0; 2], "{counts:?}");
    });
}

#[test]
fn a_ring_is_in_the_very_next_frame_with_no_tick_between() {
    let mut settings = Settings::default();
    settings.panel.device = DeviceChoice::Off;
    let (touches, _unread) = crossbeam_channel::bounded(16);
    let mut input = InputThread::spawn(&settings, InputSources::default(), touches).unwrap();
    let position = Vec2::new(0.8, 0.6);
    input.send(WindowInput::Touch { id: 1, phase: Phase::Down, position });
    let down = &input.wait_for_fingers(Duration::from_secs(100)).down;

    let snapshot = &visitor(&Workdir::new()).snapshot();
    let size = UVec2::new(640, 360);
    let pictures =
        [&down[..], &[]].map(|fingers| pixels(snapshot, Default::default(), fingers, size));
    let changed = differences(&pictures, size);
    assert!(changed.len() > 200);
    assert!(crate::support::middle(&changed).distance(position * size.as_vec2()) < 2.0);
}
