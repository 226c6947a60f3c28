//! From the panel's own axes to the picture's. Raw evdev bypasses the compositor's calibration.

use glam::{Affine2, Vec2};

use throng_formats::settings::Panel;
use throng_methods::touch::PanelSize;

#[derive(Clone, Copy, Debug)]
pub struct Calibration {
    screen_from_panel: Affine2,
    size: Option<PanelSize>,
}

impl Calibration {
    /// The matrix applies first, then the rotation, then the flips.
    pub fn new(panel: &Panel) -> Self {
        let affine = |[a, b, c, d, e, f]: [f32; 6]| Affine2::from_cols_array(&[a, d, b, e, c, f]);
        let mut screen_from_panel = affine(panel.matrix);
        let steps = [
            (panel.rotation / 90, [0.0, -1.0, 1.0, 1.0, 0.0, 0.0]),
            (panel.flip_x.into(), [-1.0, 0.0, 1.0, 0.0, 1.0, 0.0]),
            (panel.flip_y.into(), [1.0, 0.0, 0.0, 0.0, -1.0, 1.0]),
        ];
        for (times, step) in steps {
            for _ in 0..times {
                screen_from_panel = affine(step) * screen_from_panel;
            }
        }
        Self { screen_from_panel, size: panel.size_mm }
    }

    /// The matrix that does all of this, and then a correction.
    pub fn corrected(&self, correction: Affine2) -> [f32; 6] {
        let [a, d, b, e, c, f] = (correction * self.screen_from_panel).to_cols_array();
        [a, b, c, d, e, f]
    }

    pub fn apply(&self, position: Vec2) -> Vec2 {
        self.screen_from_panel.transform_point2(position).clamp(Vec2::ZERO, Vec2::ONE)
    }

    /// The glass as the picture lies on it: from the settings, or else as the device states it.
    pub fn size(&self, stated: Option<PanelSize>) -> PanelSize {
        let x_axis = self.screen_from_panel.matrix2.x_axis;
        let size = stated.unwrap_or(PanelSize::DEFAULT);
        self.size.unwrap_or(if x_axis.y.abs() > x_axis.x.abs() { size.turned() } else { size })
    }
}
