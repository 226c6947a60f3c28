//! Which way up a symbol is meant. On a wall it is upright. On a table it is seen from the edge at
//! which its maker stands, which is probably the nearest one.

use glam::Vec2;

use super::stroke::Stroke;
use crate::geometry::Rect;
use crate::touch::PanelSize;

/// The direction "to the right" for someone at the bottom, left, top and right edge.
const RIGHTWARDS: [Vec2; 4] = [Vec2::X, Vec2::Y, Vec2::NEG_X, Vec2::NEG_Y];
/// An edge that is further off than the nearest by the table's shorter side counts against a match
/// by this much more.
const REACH_PENALTY: f32 = 0.9;

/// For each edge, the factor on the distance to a symbol that is seen from there. It is infinite if
/// the maker cannot be there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Viewpoint([f32; 4]);

impl Viewpoint {
    pub const WALL: Self = Self([1.0, f32::INFINITY, f32::INFINITY, f32::INFINITY]);

    /// For a maker who may stand anywhere round a table, or before a wall.
    pub fn guess(strokes: &[Stroke], panel: PanelSize, is_table: bool) -> Self {
        if !is_table || strokes.iter().all(Vec::is_empty) {
            return Self::WALL;
        }
        let at = Rect::bounding(strokes.iter().flatten().map(|point| point.position)).centre();
        let size = panel.millimetres();
        let reaches = [size.y - at.y, at.x, at.y, size.x - at.x];
        let nearest = reaches.into_iter().fold(f32::MAX, f32::min);
        Self(reaches.map(|reach| 1.0 + REACH_PENALTY * (reach - nearest) / size.min_element()))
    }

    /// For a maker who is known to stand at an edge, numbered clockwise from 0 at the bottom.
    pub fn at_edge(edge: u8) -> Self {
        Self([0, 1, 2, 3].map(|other| if other == edge % 4 { 1.0 } else { f32::INFINITY }))
    }

    /// Each direction that may be the maker's right, with its factor.
    pub(super) fn candidates(self) -> impl Iterator<Item = (Vec2, f32)> {
        RIGHTWARDS.into_iter().zip(self.0).filter(|(_, factor)| factor.is_finite())
    }

    /// The direction that is most probably the maker's right.
    pub fn likeliest(self) -> Vec2 {
        let best = self.candidates().min_by(|(_, a), (_, b)| a.total_cmp(b));
        best.map_or(Vec2::X, |(rightwards, _)| rightwards)
    }
}
