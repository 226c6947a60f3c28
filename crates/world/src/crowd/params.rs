//! A crowd's speed, spacing, figure and ground.

use std::sync::Arc;

use glam::{Affine2, Vec2};
use throng_methods::field::WalkableRegion;
use throng_methods::formation::{Figure, SlotLayout};

use super::tempo::Tempo;

/// The properties of a crowd that do not depend on who is in it.
#[derive(Clone)]
pub struct CrowdParams {
    /// The cruising speed in metres per second.
    pub(crate) speed: f32,
    /// The usual distance between neighbours, in metres.
    pub spacing: f32,
    pub(crate) figure: Figure,
    /// The radius of its smallest member, and the diagonal of its scene, in metres.
    pub(crate) smallest_radius: f32,
    pub(crate) scene_diagonal: f32,
    /// The ground that its members can walk on. It also holds their radius.
    pub region: Arc<WalkableRegion>,
    /// The transforms of one lap of its patrol. The patrol ends when a visitor takes control.
    pub(crate) patrol: Option<Arc<[Affine2]>>,
}

impl CrowdParams {
    /// The crowd's tempo when it is calm.
    pub(crate) fn tempo(&self) -> Tempo {
        Tempo::new(self.speed, self.smallest_radius, self.scene_diagonal)
    }

    /// Adapts to a merger with another crowd, by taking the lower speed and the larger bodies.
    pub(crate) fn merge_with(&mut self, other: Self) {
        self.speed = self.speed.min(other.speed);
        self.smallest_radius = self.smallest_radius.min(other.smallest_radius);
        if other.region.radius > self.region.radius {
            self.spacing = self.spacing.max(other.spacing);
            self.region = other.region;
        }
    }

    /// Lays out the figure for `count` people round `centre`.
    pub(crate) fn lay_out(&self, count: usize, centre: Vec2, heading: Vec2) -> SlotLayout {
        let min_spacing = self.min_spacing().min(self.spacing);
        let mut layout = self.figure.lay_out(
            count,
            self.spacing,
            min_spacing,
            heading,
            self.region.inner.size(),
        );
        for slot in &mut layout.slots {
            *slot += centre;
        }
        layout
    }

    /// The least spacing in metres. It is more than a body's width because a figure's slots are not
    /// quite evenly spread.
    pub fn min_spacing(&self) -> f32 {
        2.4 * self.region.radius
    }
}
