use glam::Vec2;

/// Where something is, and the unit direction of its own x axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pose {
    pub position: Vec2,
    pub heading: Vec2,
}

impl Pose {
    pub fn local(self, point: Vec2) -> Vec2 {
        let offset = point - self.position;
        Vec2::new(self.heading.dot(offset), self.heading.perp_dot(offset))
    }

    pub fn world(self, local: Vec2) -> Vec2 {
        self.position + self.heading.rotate(local)
    }

    pub fn lerp(self, to: Self, share: f32) -> Self {
        Self {
            position: self.position.lerp(to.position, share),
            heading: self.heading.lerp(to.heading, share).normalize_or(to.heading),
        }
    }
}
