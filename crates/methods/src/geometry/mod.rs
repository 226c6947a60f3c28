//! Plain shapes, grids and containers. Lengths are metres from the top left, with y downwards.

mod area;
mod buckets;
mod calendar;
mod grid;
pub mod lanes;
mod polygon;
mod pose;
mod rect;

pub use area::Area;
pub use buckets::Buckets;
pub use calendar::Calendar;
pub use grid::Grid;
pub use polygon::{Polygon, convex_hull, nearest_on_segment};
pub use pose::Pose;
pub use rect::Rect;

use glam::Vec2;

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

/// Well-mixed bits from a number, for variety that must repeat from run to run.
pub fn scramble(value: u32) -> u32 {
    let mut bits = value.wrapping_add(0x9e37_79b9);
    bits = (bits ^ (bits >> 16)).wrapping_mul(0x85eb_ca6b);
    bits = (bits ^ (bits >> 13)).wrapping_mul(0xc2b2_ae35);
    bits ^ (bits >> 16)
}

/// [`scramble`] as a fraction from 0 up to 1.
pub fn scatter(value: u32) -> f32 {
    (scramble(value) >> 8) as f32 / (1 << 24) as f32
}

/// A unit direction that differs from number to number, for parting points that coincide.
pub fn any_direction(value: u32) -> Vec2 {
    Vec2::from_angle(scatter(value) * std::f32::consts::TAU)
}

/// Points spread evenly over the unit disc, as the seeds of a sunflower are.
pub fn sunflower(count: usize) -> impl Iterator<Item = Vec2> {
    const GOLDEN_ANGLE: f32 = 2.399_963;
    (0..count).map(move |seed| {
        Vec2::from_angle(GOLDEN_ANGLE * seed as f32) * ((seed as f32 + 0.5) / count as f32).sqrt()
    })
}
