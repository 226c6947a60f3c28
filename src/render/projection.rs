//! How height shows on the screen and in shadows. `shaders/common.wgsl` does the same on the GPU.
//!
//! The projection is oblique: the ground maps linearly to the screen, and on a wall height leans
//! up the screen. Lengths are metres, with y down the screen and z up from the ground.

use glam::{Vec2, Vec3};
use throng_exhibit::Viewport;
use throng_methods::geometry::Rect;

/// Where the shadow of a point one metre high falls, relative to the ground below the point.
pub const SHADOW_OFFSET: Vec2 = Vec2::new(0.92, 0.42);
const WALL_LEAN: f32 = 0.8;

/// How far up the screen a metre of height is drawn. A table is seen from straight above.
pub fn lean(viewport: &Viewport) -> f32 {
    if viewport.is_table { 0.0 } else { WALL_LEAN }
}

/// Returns the place on the ground that `point` covers on the screen.
pub fn project(viewport: &Viewport, point: Vec3) -> Vec2 {
    point.truncate() - Vec2::Y * lean(viewport) * point.z
}

/// The ground on which the shadow of anything in view can fall.
pub fn shadow_view(viewport: &Viewport) -> Rect {
    Rect { min: viewport.ground.min - 1.0, max: viewport.ground.max + 8.0 }
}
