//! Opens and shuts the mouth figure as its crowd moves.

use std::f32::consts::PI;

use glam::Vec2;

use super::figure::MOUTH_HALF_ANGLE;
use super::mesh::{Anchor, Mesh};
use crate::geometry::{Pose2d, Rect, centroid};

/// The radians by which each lip swings either way from its middle position.
const SWING_ANGLE: f32 = 0.22;
/// The top speed of the lips, as a share of the crowd's speed.
const LIP_SPEED: f32 = 0.35;

/// Animates a mouth by rotating its slots about a hinge and anchoring them to the mesh anew.
pub(crate) struct MouthAnimation {
    hinge: Vec2,
    /// The unit direction from the hinge away from the opening.
    back: Vec2,
    radius: f32,
    /// The position in the cycle of opening and shutting, in radians.
    phase: f32,
    /// The slots and then the wireframe's nodes, on the undeformed lattice with the mouth open.
    points: Vec<Vec2>,
}

impl MouthAnimation {
    pub(crate) fn new(slots: &[Vec2], nodes: impl Iterator<Item = Vec2>, heading: Vec2) -> Self {
        let centre = centroid(slots.iter().copied());
        let head = Pose2d { position: centre, heading };
        let local = Rect::bounding(slots.iter().map(|&slot| head.to_local(slot)));
        let radius = (local.size().y / 2.0).max(0.1);
        let hinge = centre + heading * (local.min.x + radius);
        Self {
            hinge,
            back: -heading,
            radius,
            phase: 0.0,
            points: slots.iter().copied().chain(nodes).collect(),
        }
    }

    /// Advances the animation for `distance` metres of travel, and updates `anchors`, which must be
    /// in the order of `points`.
    pub(crate) fn advance<'a>(
        &mut self,
        distance: f32,
        mesh: &Mesh,
        anchors: impl Iterator<Item = &'a mut Anchor>,
    ) {
        self.phase = (self.phase + LIP_SPEED * distance / (SWING_ANGLE * self.radius)) % (2.0 * PI);
        let stretch = SWING_ANGLE * (1.0 - self.phase.cos()) / (PI - MOUTH_HALF_ANGLE);
        for (anchor, point) in anchors.zip(&self.points) {
            let offset = point - self.hinge;
            let from_back = self.back.perp_dot(offset).atan2(self.back.dot(offset));
            *anchor = mesh
                .anchor_as_built(self.hinge + Vec2::from_angle(from_back * stretch).rotate(offset));
        }
    }
}
