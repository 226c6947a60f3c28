//! The figures that a crowd can form, and how their slots are laid out.

use std::f32::consts::{PI, TAU};
use std::sync::Arc;

use glam::Vec2;

use super::loose_layout::loosen;
use super::placement::{SlotLayout, square_layout};
use super::stencil::Stencil;
use crate::geometry::centroid;

/// Half the angle of the open mouth as it is laid out, in radians.
pub(super) const MOUTH_HALF_ANGLE: f32 = 0.6;

/// The outline that a crowd forms.
#[derive(Clone, Debug, Default)]
pub enum Figure {
    #[default]
    Square,
    /// A figure whose x axis is turned to the direction in which the crowd last moved.
    Pointing(Arc<Stencil>),
    /// A pointing figure that also opens and shuts as the crowd moves.
    Mouth(Arc<Stencil>),
    /// A figure that is never turned.
    Upright(Arc<Stencil>),
    /// Another figure, in which people stand loosely and in groups of friends.
    Loose(Arc<Figure>),
}

impl Figure {
    /// Friends in a loose figure stand this multiple of the least spacing apart.
    pub const FRIEND_SPACING: f32 = 1.06;

    pub fn loosened(self) -> Self {
        if self.is_loose() { self } else { Self::Loose(Arc::new(self)) }
    }

    pub fn is_loose(&self) -> bool {
        matches!(self, Self::Loose(_))
    }

    pub fn disc() -> Self {
        Self::Upright(Stencil::of_polygon(
            (0..96).map(|corner| Vec2::from_angle(TAU * corner as f32 / 96.0)),
        ))
    }

    pub fn mouth() -> Self {
        let rim = (0..=96).map(|corner| {
            Vec2::from_angle(
                MOUTH_HALF_ANGLE + (TAU - 2.0 * MOUTH_HALF_ANGLE) * corner as f32 / 96.0,
            )
        });
        Self::Mouth(Stencil::of_polygon(rim.chain([Vec2::ZERO])))
    }

    pub fn star() -> Self {
        let corner = |corner: u32| {
            Vec2::from_angle(PI * (corner as f32 / 5.0 - 0.5))
                * if corner.is_multiple_of(2) { 1.0 } else { 0.45 }
        };
        Self::Upright(Stencil::of_polygon((0..10).map(corner)))
    }

    pub fn arrow() -> Self {
        let corners =
            [(0.0, -1.0), (4.0, -1.0), (4.0, -2.8), (7.6, 0.0), (4.0, 2.8), (4.0, 1.0), (0.0, 1.0)];
        Self::Pointing(Stencil::of_polygon(corners.map(Vec2::from)))
    }

    pub fn letter_l() -> Self {
        Self::Upright(Stencil::of_polygon(
            [(0.0, 0.0), (2.0, 0.0), (2.0, 4.0), (5.0, 4.0), (5.0, 6.0), (0.0, 6.0)]
                .map(Vec2::from),
        ))
    }

    /// Lays out `count` slots centred on the origin. They are `spacing` apart, or as little as
    /// `min_spacing` if the figure would not otherwise fit in a rectangle of size `room`.
    pub fn lay_out(
        &self,
        count: usize,
        spacing: f32,
        min_spacing: f32,
        heading: Vec2,
        room: Vec2,
    ) -> SlotLayout {
        let (stencil, turn) = match self {
            Self::Square => return SlotLayout { slots: square_layout(count, spacing), spacing },
            Self::Loose(exact) => {
                let layout = exact.lay_out(count, spacing, min_spacing, heading, room);
                let friend_distance = (Self::FRIEND_SPACING * min_spacing).min(layout.spacing);
                return loosen(layout, friend_distance);
            }
            Self::Pointing(stencil) | Self::Mouth(stencil) => (stencil, heading),
            Self::Upright(stencil) => (stencil, Vec2::X),
        };
        let SlotLayout { slots, spacing: pitch } = stencil.fill(count);
        let centre = centroid(slots.iter().copied());
        let slots: Vec<Vec2> =
            slots.iter().map(|slot| turn.rotate(slot - centre) / pitch).collect();
        // The figure is placed by its centroid, so it must fit on whichever side reaches further.
        let extent = 2.0 * slots.iter().fold(Vec2::ZERO, |reach, slot| reach.max(slot.abs())) + 1.0;
        let spacing = spacing.min((room / extent).min_element().max(min_spacing));
        SlotLayout { slots: slots.iter().map(|slot| slot * spacing).collect(), spacing }
    }
}
