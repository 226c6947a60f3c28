//! The space in which a crowd is synthesised.

use glam::Vec2;

use super::path::CrowdPath;
use crate::geometry::Rect;

/// Where a synthesised crowd is, and which way it is going.
#[derive(Clone)]
pub enum SynthesisDomain {
    /// A rectangle whose opposite edges are joined. The main flow is along x.
    Wrapping(Rect),
    /// Open ground, on which the crowd keeps together and follows a path.
    Along(CrowdPath),
}

impl SynthesisDomain {
    /// The shortest vector from one position to another, which may cross a joined edge.
    pub fn offset(&self, from: Vec2, to: Vec2) -> Vec2 {
        match self {
            Self::Wrapping(rect) => (to - from) - rect.size() * ((to - from) / rect.size()).round(),
            Self::Along(_) => to - from,
        }
    }

    /// Brings a position that has crossed a joined edge back in at the opposite one.
    pub fn wrapped(&self, point: Vec2) -> Vec2 {
        match self {
            Self::Wrapping(rect) => rect.min + (point - rect.min).rem_euclid(rect.size()),
            Self::Along(_) => point,
        }
    }
}
