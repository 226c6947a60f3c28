//! How the scene lies on the glass. The ground maps linearly, so a person stands under the finger.

use glam::Vec2;

use throng_methods::geometry::Rect;
use throng_methods::touch::PanelSize;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stage {
    /// The ground that the screen shows: the whole scene, and more where their shapes differ.
    pub view: Rect,
    pub panel: PanelSize,
    /// On a table people are seen from above, and visitors stand on every side.
    pub is_table: bool,
    /// Millimetres from the floor to the bottom of a wall's picture.
    pub mounting: f32,
}

impl Stage {
    /// `screen` is a width and a height in any unit.
    pub fn new(scene: Rect, screen: Vec2, panel: PanelSize, is_table: bool) -> Self {
        let view = Rect::centred(scene.centre(), screen * (scene.size() / screen).max_element());
        Self { view, panel, is_table, mounting: 700.0 }
    }

    pub fn world_from_screen(&self, position: Vec2) -> Vec2 {
        self.view.min + position * self.view.size()
    }

    pub fn screen_from_world(&self, point: Vec2) -> Vec2 {
        (point - self.view.min) / self.view.size()
    }

    /// The ground under so many millimetres of glass.
    pub fn metres(&self, millimetres: f32) -> f32 {
        millimetres * self.view.size().length() / self.panel.millimetres().length()
    }

    /// A length that looks the same on every screen: a hundredth of the shorter side.
    pub fn unit(&self) -> f32 {
        self.view.size().min_element() / 100.0
    }
}
