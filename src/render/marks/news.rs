//! Marks for news that passes from one character in a story to another.

use glam::Vec2;

use super::mark::Mark;
use crate::render::frame_inputs::Shot;
use crate::render::palette::{self, OFF_WHITE};
use crate::render::projection::project;
use throng_methods::geometry::smoothstep;
use throng_world::SPARK_LIFE;

/// Adds a line that travels from teller to hearer, and an exclamation mark if a person hears it.
pub fn add_news(inputs: &Shot<'_>, marks: &mut Vec<Mark>) {
    let stage = &inputs.snapshot.stage;
    let unit = stage.unit();
    for telling in &inputs.snapshot.tellings {
        let colour = palette::crowd_colour(telling.hue);
        let progress = telling.age / SPARK_LIFE;
        let alpha = smoothstep(1.0, 0.6, progress);
        let hearer = project(stage, telling.hearer);
        if let Some(teller) = telling.teller {
            let teller = project(stage, teller);
            let tail = teller.lerp(hearer, smoothstep(0.2, 0.8, progress));
            let tip = teller.lerp(hearer, smoothstep(0.0, 0.25, progress));
            marks.push(Mark::line([tail, tip], 0.2 * unit, colour, 0.8 * alpha).on_top());
        }
        if telling.is_person {
            let size = 1.05 * unit * smoothstep(0.1, 0.3, progress);
            let centre = hearer - Vec2::Y * size * (1.0 + 0.4 * progress);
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
