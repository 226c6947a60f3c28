//! The interface through which a formation learns about the ground.

use glam::Vec2;

use crate::geometry::Rect;

/// What a formation needs to know about the ground and its obstacles.
pub trait Surroundings {
    /// The rectangle in which people's centres may be.
    fn bounds(&self) -> Rect;
    /// The displacement by which obstacles push a vertex at `point`. `travel` is the formation's
    /// velocity as a share of its cruising speed.
    fn obstacle_push(&self, point: Vec2, travel: Vec2) -> Vec2;
    /// The nearest position to `point` at which a person can stand.
    fn nearest_standing_point(&self, point: Vec2) -> Vec2;
    /// Whether a person can stand at `point`.
    fn admits(&self, point: Vec2) -> bool;
    /// Whether a moving obstacle is near enough to affect `area`.
    fn has_moving_obstacle_near(&self, area: Rect) -> bool;
}
