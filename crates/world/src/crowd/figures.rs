//! A crowd takes a new shape.

use std::sync::Arc;

use glam::Vec2;

use super::Crowd;
use throng_methods::formation::{Figure, Layout, Stencil};
use throng_methods::geometry::{Rect, centroid};

impl Crowd {
    /// Changes figure where the formation is, and keeps following the hands.
    pub fn take_figure(&mut self, figure: Figure) {
        self.nature.figure = figure;
        self.form_at(self.formation.centre());
    }

    /// The same, but moved and tightened as far as it takes to be seen whole on this ground.
    pub fn show_figure(&mut self, figure: Figure, ground: Rect) {
        self.nature.figure = figure;
        let layout = self.nature.lay_out(self.members.len(), self.formation.centre(), self.heading);
        let (extent, room) = (
            Rect::around(layout.slots.iter().copied()),
            ground.size() - 0.1 * ground.size().min_element(),
        );
        let scale = (room / extent.size())
            .min_element()
            .max(self.nature.closest() / layout.spacing)
            .min(1.0);
        let slack = (room - scale * extent.size()).max(Vec2::ZERO);
        let middle = Rect::centred(ground.centre(), slack).clamp(extent.centre());
        self.lay_out(moved(layout, [extent.centre(), middle], scale));
        self.hinge();
    }

    /// Fills an outline that was drawn on the ground, enlarged if it cannot hold everyone.
    pub fn fill(&mut self, stencil: Stencil) {
        let layout = stencil.fill(self.members.len());
        let (centre, scale) = (
            centroid(layout.slots.iter().copied()),
            (self.nature.closest() / layout.spacing).max(1.0),
        );
        self.formation.grips.clear();
        self.nature.figure = Figure::Upright(Arc::new(stencil));
        self.destination = centre;
        self.lay_out(moved(layout, [centre; 2], scale));
    }

    pub(crate) fn form_at(&mut self, centre: Vec2) {
        self.lay_out(self.nature.lay_out(self.members.len(), centre, self.heading));
        self.hinge();
    }

    pub(crate) fn hinge(&mut self) {
        if matches!(self.nature.figure, Figure::Mouth(_)) {
            self.formation.hinge(self.heading);
        }
    }

    fn lay_out(&mut self, layout: Layout) {
        self.formation.replace(&layout.slots, layout.spacing, self.nature.region.radius);
        self.routes.forget();
        self.unassigned = true;
    }
}

/// Scaled about `from`, which is moved to `to`.
fn moved(Layout { slots, spacing }: Layout, [from, to]: [Vec2; 2], scale: f32) -> Layout {
    Layout {
        slots: slots.iter().map(|slot| to + (slot - from) * scale).collect(),
        spacing: spacing * scale,
    }
}
