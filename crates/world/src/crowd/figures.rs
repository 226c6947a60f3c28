//! How a crowd changes to a new figure.

use std::sync::Arc;

use glam::Vec2;
use throng_methods::formation::{Figure, SlotLayout, Stencil};
use throng_methods::geometry::{Rect, centroid};

use super::Crowd;

impl Crowd {
    /// Changes to another figure where the formation is. Fingers that hold the crowd keep hold.
    pub(crate) fn take_figure(&mut self, figure: Figure) {
        self.params.figure = figure;
        self.form_at(self.formation.centre());
    }

    /// Like [`Self::take_figure`], but moves and shrinks the figure as needed to fit it within
    /// `ground`.
    pub fn show_figure(&mut self, figure: Figure, ground: Rect) {
        self.params.figure = figure;
        let layout = self.params.lay_out(self.members.len(), self.formation.centre(), self.heading);
        let extent = Rect::bounding(layout.slots.iter().copied());
        let room = ground.size() - 0.1 * ground.size().min_element();
        let scale = (room / extent.size()).min_element().max(self.min_scale(&layout)).min(1.0);
        let slack = (room - scale * extent.size()).max(Vec2::ZERO);
        let centre = Rect::centred(ground.centre(), slack).clamp(extent.centre());
        self.set_scaled_layout(layout, scale, extent.centre(), centre);
        self.is_forming = true;
        self.cheers_on_arrival = true;
        self.animate_mouth();
    }

    /// Fills an outline that was drawn on the ground, enlarging it if it cannot hold everyone.
    pub fn fill(&mut self, stencil: Stencil) {
        let layout = stencil.fill(self.members.len());
        let centre = centroid(layout.slots.iter().copied());
        let scale = self.min_scale(&layout).max(1.0);
        self.formation.grips.clear();
        self.params.figure = Figure::Upright(Arc::new(stencil));
        self.destination = centre;
        self.is_forming = true;
        self.cheers_on_arrival = true;
        self.set_scaled_layout(layout, scale, centre, centre);
    }

    /// Lays the present figure out anew round `centre`.
    pub(crate) fn form_at(&mut self, centre: Vec2) {
        self.set_layout(&self.params.lay_out(self.members.len(), centre, self.heading));
        self.animate_mouth();
    }

    /// Starts the mouth's animation, if the figure is a mouth.
    pub(super) fn animate_mouth(&mut self) {
        if matches!(self.params.figure, Figure::Mouth(_)) {
            self.formation.animate_mouth(self.heading);
        }
    }

    /// The smallest factor by which a layout can be scaled and still leave room for every body.
    fn min_scale(&self, layout: &SlotLayout) -> f32 {
        self.params.min_spacing() / layout.spacing
    }

    /// Adopts a layout after scaling it about the point `from` and moving that point to `to`.
    fn set_scaled_layout(&mut self, mut layout: SlotLayout, scale: f32, from: Vec2, to: Vec2) {
        for slot in &mut layout.slots {
            *slot = to + (*slot - from) * scale;
        }
        layout.spacing *= scale;
        self.set_layout(&layout);
    }

    fn set_layout(&mut self, layout: &SlotLayout) {
        self.formation.replace(&layout.slots, layout.spacing, self.params.region.radius);
        self.routes.clear();
        self.needs_assignment = true;
        self.cheering = None;
        self.exhausted_seconds = None;
    }
}
