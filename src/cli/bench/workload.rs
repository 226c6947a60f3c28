//! The generated scene and touches on which the tick is timed.

use glam::Vec2;
use throng_formats::scene;
use throng_formats::text::TextFile;
use throng_methods::touch::{Phase, Touch};
use throng_world::World;

/// A scene of one square crowd, with trees in its way.
pub fn grove(agents: u32) -> anyhow::Result<World> {
    let side = (agents as f32).sqrt().ceil();
    let size = Vec2::new(side + 50.0, side + 20.0);
    let tree = |tree: u32| {
        format!(
            "(area: Circle(centre: ({}, {}), radius: 0.5)),",
            side + 9.0 + 7.0 * (tree % 2) as f32,
            8.0 + 6.0 * tree as f32
        )
    };
    let trees: String = (0..side as u32 / 6 + 2).map(tree).collect();
    let crowd = format!("(agents: {agents}, centre: ({}, {}))", side / 2.0 + 4.0, size.y / 2.0);
    let body =
        format!("Scene(size: ({}, {}), crowds: [{crowd}], obstacles: [{trees}])", size.x, size.y);
    Ok(scene::read(&TextFile { name: "grove".into(), body }, 0)?.value)
}

/// Two fingers on each crowd, which carry it towards the middle of the scene and sway it.
pub fn dragging_touches(world: &World, seconds: f64) -> Vec<Touch> {
    let frames = (seconds * 60.0) as u32;
    let mut touches = Vec::new();
    for frame in 0..=frames {
        let time = frame as f32 / 60.0;
        let phase = if frame == 0 {
            Phase::Down
        } else if frame == frames {
            Phase::Up
        } else {
            Phase::Move
        };
        for (crowd, id) in world.crowds.iter().zip((0..).step_by(2)) {
            let centre = crowd.formation.centre();
            let reach = 0.25 * (crowd.members.len() as f32).sqrt() * crowd.formation.spacing();
            let heading = (world.scene.size / 2.0 - centre).normalize_or(Vec2::X);
            let middle = centre + heading * 30.0 * (0.1 * time).sin();
            let across =
                Vec2::from_angle(1.5 * time.sin() / reach.max(3.0)).rotate(heading.perp()) * reach;
            for (id, point) in [(id, middle - across), (id + 1, middle + across)] {
                touches.push(Touch {
                    time: time.into(),
                    id,
                    phase,
                    position: (point / world.scene.size).clamp(Vec2::ZERO, Vec2::ONE),
                    palm: None,
                });
            }
        }
    }
    touches
}
