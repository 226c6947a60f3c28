//! Marks for news that passes from one character in a story to another.

use glam::Vec2;
use throng_methods::geometry::smoothstep;
use throng_world::SPARK_LIFE;

use super::mark::Mark;
use crate::render::frame_inputs::FrameInputs;
use crate::render::palette::{self, OFF_WHITE};
use crate::render::projection::project;

/// Adds a line that travels from sender to receiver, and an exclamation mark if a person hears it.
pub fn add_news(inputs: &FrameInputs<'_>, marks: &mut Vec<Mark>) {
    let viewport = &inputs.snapshot.viewport;
    let unit = viewport.unit();
    for signal in &inputs.snapshot.signals {
        let colour = palette::crowd_colour(signal.hue);
        let progress = signal.age / SPARK_LIFE;
        let alpha = smoothstep(1.0, 0.6, progress);
        let receiver = project(viewport, signal.receiver);
        if let Some(sender) = signal.sender {
            let sender = project(viewport, sender);
            let tail = sender.lerp(receiver, smoothstep(0.2, 0.8, progress));
            let tip = sender.lerp(receiver, smoothstep(0.0, 0.25, progress));
            marks.push(Mark::line([tail, tip], 0.2 * unit, colour, 0.8 * alpha).on_top());
        }
        if signal.is_for_person {
            let size = 1.05 * unit * smoothstep(0.1, 0.3, progress);
            let centre = receiver - Vec2::Y * size * (1.0 + 0.4 * progress);
            let bar = [centre - Vec2::Y * 0.48 * size, centre + Vec2::Y * 0.05 * size];
            let parts = [
                Mark::dot(centre, 1.15 * size, OFF_WHITE, alpha),
                Mark::dot(centre, size, colour, alpha),
                Mark::line(bar, 0.3 * size, OFF_WHITE, alpha),
                Mark::dot(centre + Vec2::Y * 0.52 * size, 0.17 * size, OFF_WHITE, alpha),
            ];
            marks.extend(parts.map(Mark::on_top));
        }
    }
}
