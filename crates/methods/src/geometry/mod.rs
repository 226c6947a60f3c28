//! Shapes, grids, containers and small numeric helpers that all the methods share.
//!
//! Lengths are in metres from the top left of the scene, and y points down.

mod area;
mod buckets;
mod calendar_queue;
mod capsule;
mod grid;
mod hash;
mod polygon;
mod pose;
mod rect;
pub mod simd;

pub use area::Area;
pub use buckets::Buckets;
pub(crate) use calendar_queue::CalendarQueue;
pub use capsule::Capsule;
use glam::Vec2;
pub use grid::Grid;
pub use hash::{hash_bits, hash_direction, hash_fraction};
pub(crate) use polygon::convex_hull;
pub use polygon::{Polygon, nearest_on_segment};
pub use pose::Pose2d;
pub use rect::Rect;

/// The mean of some points, summed in double precision. Zero if there are none.
pub fn centroid(points: impl IntoIterator<Item = Vec2>) -> Vec2 {
    let (sum, count) = points
        .into_iter()
        .fold((glam::DVec2::ZERO, 0u32), |(sum, count), point| (sum + point.as_dvec2(), count + 1));
    (sum / f64::from(count.max(1))).as_vec2()
}

/// Eases from 0 at `from` to 1 at `to`.
pub fn smoothstep(from: f32, to: f32, value: f32) -> f32 {
    let t = ((value - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

/// Points spread evenly over the unit disc, as the seeds of a sunflower are.
pub fn sunflower(count: usize) -> impl Iterator<Item = Vec2> {
    const GOLDEN_ANGLE: f64 = 2.399_963_229_728_653;
    (0..count).map(move |seed| {
        let angle = GOLDEN_ANGLE * seed as f64 % std::f64::consts::TAU;
        Vec2::from_angle(angle as f32) * ((seed as f32 + 0.5) / count as f32).sqrt()
    })
}
