//! A position and an orientation in the plane.

use glam::Vec2;

/// A position and an orientation in the plane, which define a local frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pose2d {
    pub position: Vec2,
    /// The unit direction of the local x axis.
    pub heading: Vec2,
}

impl Pose2d {
    /// Converts a point from world coordinates to this pose's frame.
    #[inline]
    pub fn to_local(self, point: Vec2) -> Vec2 {
        let offset = point - self.position;
        Vec2::new(self.heading.dot(offset), self.heading.perp_dot(offset))
    }

    /// Converts a point from this pose's frame to world coordinates.
    pub fn to_world(self, local: Vec2) -> Vec2 {
        self.position + self.heading.rotate(local)
    }

    /// Interpolates from this pose, at a `share` of 0, to `to`, at a `share` of 1.
    pub fn lerp(self, to: Self, share: f32) -> Self {
        Self {
            position: self.position.lerp(to.position, share),
            heading: self.heading.lerp(to.heading, share).normalize_or(to.heading),
        }
    }
}
