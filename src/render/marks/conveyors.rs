//! The moving chevrons on conveyor belts. The belts themselves are scenery.

use glam::Vec2;
use throng_methods::geometry::{Pose2d, Rect, smoothstep};
use throng_world::scene::Patch;

use super::mark::Mark;
use crate::render::frame_inputs::FrameInputs;
use crate::render::palette::OFF_WHITE;

/// Adds chevrons that ride each fixed belt at the belt's own speed.
pub fn add_chevrons(inputs: &FrameInputs<'_>, marks: &mut Vec<Mark>) {
    for patch in &inputs.snapshot.scene.patches {
        if patch.route.is_none() && patch.footing.ground_velocity != Vec2::ZERO {
            add_belt_chevrons(inputs, patch, marks);
        }
    }
}

fn add_belt_chevrons(inputs: &FrameInputs<'_>, patch: &Patch, marks: &mut Vec<Mark>) {
    let (heading, speed) = patch.footing.ground_velocity.normalize_and_length();
    // In the belt's own frame it runs along x.
    let belt = Pose2d { position: patch.area.bounds().centre(), heading };
    let bounds =
        Rect::bounding(patch.area.outline().into_iter().map(|corner| belt.to_local(corner)));
    let size = bounds.size();
    let spacing = (4.0 * inputs.snapshot.viewport.unit()).max(size.max_element() / 80.0);
    let rows = (size.y / spacing).round().max(1.0);
    let shift = (inputs.simulated_seconds() * f64::from(speed) % f64::from(spacing)) as f32;
    let arm = 0.26 * spacing.min(size.y);
    for column in 0..=(size.x / spacing) as u32 {
        for row in 0..rows as u32 {
            let tip = bounds.min
                + Vec2::new(column as f32 * spacing + shift, size.y * (row as f32 + 0.5) / rows);
            // A chevron fades out as it nears the belt's edge.
            let (signed_distance, _) =
                patch.area.distance_and_normal(belt.to_world(tip - Vec2::X * arm / 2.0));
            let alpha = 0.7 * smoothstep(0.5 * arm, 1.4 * arm, -signed_distance);
            for side in [-1.0, 1.0] {
                let ends = [tip, tip + Vec2::new(-arm, side * arm)].map(|end| belt.to_world(end));
                marks.push(Mark::line(ends, 0.3 * arm, OFF_WHITE, alpha));
            }
        }
    }
}
