//! The mouth that opens and shuts as its crowd moves.

use std::f32::consts::PI;

use glam::Vec2;

use super::figure::GAPE;
use super::mesh::{Anchor, Mesh};
use crate::geometry::{Pose, Rect, centroid};

/// Radians by which each lip swings either way from its middle position.
const SWING: f32 = 0.22;
/// The lips' top speed, as a share of the crowd's.
const HASTE: f32 = 0.35;

pub struct Jaw {
    hinge: Vec2,
    /// The direction of the back of the head.
    back: Vec2,
    radius: f32,
    phase: f32,
    /// The slots, then the net's knots, on the lattice as it was built.
    points: Vec<Vec2>,
}

impl Jaw {
    pub fn new(slots: &[Vec2], knots: impl Iterator<Item = Vec2>, heading: Vec2) -> Self {
        let centre = centroid(slots.iter().copied());
        let head = Pose { position: centre, heading };
        let local = Rect::around(slots.iter().map(|&slot| head.local(slot)));
        let radius = (local.size().y / 2.0).max(0.1);
        let hinge = centre + heading * (local.min.x + radius);
        Self {
            hinge,
            back: -heading,
            radius,
            phase: 0.0,
            points: slots.iter().copied().chain(knots).collect(),
        }
    }

    /// Swings on by what `distance` metres of travel allow, and anchors every point anew.
    pub fn swing<'a>(
        &mut self,
        distance: f32,
        mesh: &Mesh,
        anchors: impl Iterator<Item = &'a mut Anchor>,
    ) {
        self.phase = (self.phase + HASTE * distance / (SWING * self.radius)) % (2.0 * PI);
        let stretch = SWING * (1.0 - self.phase.cos()) / (PI - GAPE);
        for (anchor, point) in anchors.zip(&self.points) {
            let offset = point - self.hinge;
            let from_back = self.back.perp_dot(offset).atan2(self.back.dot(offset));
            *anchor = mesh
                .anchor_as_built(self.hinge + Vec2::from_angle(from_back * stretch).rotate(offset));
        }
    }
}
