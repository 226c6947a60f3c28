//! How the scene lies on the glass. The ground maps linearly, so a person stands under the finger.

use glam::Vec2;
use throng_methods::geometry::Rect;
use throng_methods::touch::{PanelSize, Touch};

/// A side of the screen, at which a visitor can stand. A wall has only the bottom one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Edge {
    #[default]
    Bottom,
    Left,
    Top,
    Right,
}

impl Edge {
    pub(crate) const ALL: [Self; 4] = [Self::Bottom, Self::Left, Self::Top, Self::Right];

    /// The direction on the ground in which text reads for someone who stands at this edge.
    pub fn along(self) -> Vec2 {
        [Vec2::X, Vec2::Y, Vec2::NEG_X, Vec2::NEG_Y][self as usize]
    }

    /// The direction from the middle of the screen towards this edge.
    pub(crate) fn outward(self) -> Vec2 {
        self.along().perp()
    }

    /// Half the width and half the depth of `rect`, as seen from this edge.
    pub(crate) fn half_extent(self, rect: Rect) -> Vec2 {
        self.along().rotate(rect.size()).abs() / 2.0
    }
}

/// The part of the ground that the screen shows, and the glass that it is shown on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Viewport {
    /// In metres: the whole scene, and more ground where the screen has another shape.
    pub ground: Rect,
    pub panel: PanelSize,
    /// On a table people are seen from above, and visitors stand on every side.
    pub is_table: bool,
    /// Millimetres from the floor to the bottom of a wall's picture.
    pub(crate) bottom_mm: f32,
}

impl Viewport {
    /// The usual height of a wall's picture above the floor.
    pub(crate) const DEFAULT_BOTTOM_MM: f32 = 700.0;

    /// A viewport that shows exactly `scene`.
    pub fn spanning(scene: Rect, panel: PanelSize, is_table: bool) -> Self {
        let ground = scene;
        Self { ground, panel, is_table, bottom_mm: Self::DEFAULT_BOTTOM_MM }
            .fitted(scene, scene.size())
    }

    /// The same glass, showing all of `scene` on a screen whose width and height are in the
    /// proportions of `screen`.
    pub fn fitted(self, scene: Rect, screen: Vec2) -> Self {
        let size = screen * (scene.size() / screen).max_element();
        Self { ground: Rect::centred(scene.centre(), size), ..self }
    }

    /// `position` runs from 0 to 1 on each axis, from the top left.
    pub fn world_from_screen(&self, position: Vec2) -> Vec2 {
        self.ground.min + position * self.ground.size()
    }

    pub fn screen_from_world(&self, point: Vec2) -> Vec2 {
        (point - self.ground.min) / self.ground.size()
    }

    /// Where a touch is on the glass, in millimetres from the top left.
    pub(crate) fn millimetres(&self, touch: &Touch) -> Vec2 {
        touch.position * self.panel.millimetres()
    }

    /// The ground under a point of the glass that is given in millimetres from the top left.
    pub(crate) fn world_from_glass(&self, millimetres: Vec2) -> Vec2 {
        self.world_from_screen(millimetres / self.panel.millimetres())
    }

    /// The metres of ground under a length of glass.
    pub fn metres_from_mm(&self, millimetres: f32) -> f32 {
        millimetres * self.ground.size().length() / self.panel.millimetres().length()
    }

    /// A hundredth of the screen's shorter side, in metres of ground. A length in these units
    /// looks the same on every screen.
    pub fn unit(&self) -> f32 {
        self.ground.size().min_element() / 100.0
    }

    /// Half the screen's width and half its depth as seen from an edge, in [`Self::unit`]s.
    pub fn half_extent_in_units(&self, edge: Edge) -> Vec2 {
        edge.half_extent(self.ground) / self.unit()
    }

    /// The edges at which visitors stand.
    pub(crate) fn edges(&self) -> &'static [Edge] {
        if self.is_table { &Edge::ALL } else { &[Edge::Bottom] }
    }

    /// Of the edges at which visitors stand, the one nearest to a point of the ground.
    pub(crate) fn nearest_edge(&self, point: Vec2) -> Edge {
        let offset = point - self.ground.centre();
        let gap = |edge: &Edge| edge.half_extent(self.ground).y - edge.outward().dot(offset);
        self.edges().iter().copied().min_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or_default()
    }
}
