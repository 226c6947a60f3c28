//! Maps positions from a panel's own axes to the screen's.
//!
//! Reading evdev directly bypasses the compositor's calibration, so it has to be done here.

use glam::{Affine2, Vec2};
use throng_formats::settings::PanelSettings;
use throng_methods::geometry::Rect;
use throng_methods::touch::PanelSize;

use super::contact_report::ContactReport;

/// The tile of a panel that has the screen to itself.
pub const WHOLE_SCREEN: Rect = Rect { min: Vec2::ZERO, max: Vec2::ONE };

/// The top two rows of a 3 × 3 matrix, as in `LIBINPUT_CALIBRATION_MATRIX`.
type LibinputMatrix = [f32; 6];

const QUARTER_TURN: LibinputMatrix = [0.0, -1.0, 1.0, 1.0, 0.0, 0.0];
const FLIP_X: LibinputMatrix = [-1.0, 0.0, 1.0, 0.0, 1.0, 0.0];
const FLIP_Y: LibinputMatrix = [1.0, 0.0, 0.0, 0.0, -1.0, 1.0];

/// The transform from panel to screen. Positions on both run from 0 to 1 on each axis.
#[derive(Clone, Copy, Debug)]
pub struct Calibration {
    screen_from_panel: Affine2,
    configured_size: Option<PanelSize>,
}

impl Calibration {
    /// Combines the settings' matrix, rotation and flips, which apply in that order.
    pub fn new(panel: &PanelSettings) -> Self {
        let mut screen_from_panel = affine(panel.matrix);
        for _ in 0..panel.rotation / 90 {
            screen_from_panel = affine(QUARTER_TURN) * screen_from_panel;
        }
        if panel.flip_x {
            screen_from_panel = affine(FLIP_X) * screen_from_panel;
        }
        if panel.flip_y {
            screen_from_panel = affine(FLIP_Y) * screen_from_panel;
        }
        Self { screen_from_panel, configured_size: panel.size_mm }
    }

    /// Returns one libinput matrix that applies this calibration and then `correction`.
    pub fn corrected_matrix(&self, correction: Affine2) -> [f32; 6] {
        let [a, d, b, e, c, f] = (correction * self.screen_from_panel).to_cols_array();
        [a, b, c, d, e, f]
    }

    /// Maps a position on the panel to the screen, and clamps it to the screen's edges.
    pub fn apply(&self, position: Vec2) -> Vec2 {
        self.screen_from_panel.transform_point2(position).clamp(Vec2::ZERO, Vec2::ONE)
    }

    /// Calibrates a report of a panel that covers `tile` of the screen, before calibration.
    pub fn apply_to_report(&self, report: &mut ContactReport, tile: Rect) {
        report.touch.position = self.apply(tile.min + report.touch.position * tile.size());
        if let Some(outline) = &mut report.outline {
            outline.half_axis =
                self.screen_from_panel.transform_vector2(outline.half_axis * tile.size());
        }
    }

    /// Returns the panel's size along the screen's axes. A size in the settings comes first.
    /// Otherwise it is the size that the device states, or the default, turned with the panel.
    pub fn size(&self, stated: Option<PanelSize>) -> PanelSize {
        let size = stated.unwrap_or(PanelSize::DEFAULT);
        self.configured_size.unwrap_or(if self.is_turned() { size.turned() } else { size })
    }

    /// Whether the panel's x axis runs up or down the screen.
    pub fn is_turned(&self) -> bool {
        let x_axis = self.screen_from_panel.matrix2.x_axis;
        x_axis.y.abs() > x_axis.x.abs()
    }
}

fn affine([a, b, c, d, e, f]: LibinputMatrix) -> Affine2 {
    Affine2::from_cols_array(&[a, d, b, e, c, f])
}
