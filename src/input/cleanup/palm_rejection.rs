//! Palm rejection: a contact that is too wide for a finger, or that the device itself calls a
//! palm, is cancelled. It stays ignored until it lifts, even if it narrows again.

use throng_methods::touch::PanelSize;

use super::thresholds::CleanupThresholds;
use crate::input::contact_report::ContactReport;

/// The width assumed for a panel that states no size. It is small, so that contacts seem narrow:
/// taking a finger for a palm is the worse mistake.
const ASSUMED_PANEL_WIDTH_MM: f32 = 300.0;

pub fn is_palm(report: &ContactReport, thresholds: &CleanupThresholds) -> bool {
    report.width_mm > thresholds.palm_mm
}

/// Converts a device's `ABS_MT_TOUCH_MAJOR` values into the widths that [`is_palm`] judges.
#[derive(Clone, Copy, Debug)]
pub struct ContactWidthScale {
    mm_per_unit: f32,
}

impl ContactWidthScale {
    /// `units_per_mm` is the resolution of `ABS_MT_TOUCH_MAJOR`, or 0 if the device states none.
    /// It is trusted only if the device also states a believable size. Otherwise widths are taken
    /// to be in the units of the x axis, of which `x_axis_span` cross the panel.
    pub fn new(units_per_mm: i32, stated_size: Option<PanelSize>, x_axis_span: f32) -> Self {
        let mm_per_unit = match stated_size {
            Some(_) if units_per_mm > 0 => 1.0 / units_per_mm as f32,
            Some(size) => size.millimetres().x / x_axis_span,
            None => ASSUMED_PANEL_WIDTH_MM / x_axis_span,
        };
        Self { mm_per_unit }
    }

    /// A contact that the device marks as a palm is infinitely wide, so it exceeds any threshold.
    pub fn width_mm(self, touch_major: i32, is_marked_as_palm: bool) -> f32 {
        if is_marked_as_palm { f32::INFINITY } else { touch_major as f32 * self.mm_per_unit }
    }
}
