//! Palm rejection: a contact that is too wide for a finger, or that the device itself calls a
//! palm, is no finger. It stays a palm until it lifts, even if it narrows again.

use glam::Vec2;
use throng_methods::touch::{PalmShape, PanelSize};

use super::thresholds::CleanupThresholds;
use crate::input::contact_report::ContactReport;

/// The width assumed for a panel that states no size. It is small, so that contacts seem narrow:
/// taking a finger for a palm is the worse mistake.
const ASSUMED_PANEL_WIDTH_MM: f32 = 300.0;

/// A palm's outline follows its device only once it has changed by this much, so that noise does
/// not keep the people round it shuffling.
const MIN_RESHAPE_MM: f32 = 6.0;

/// The outline of a contact that is too wide for a finger, or `None` if it is not.
pub fn palm_shape(report: &ContactReport, thresholds: &CleanupThresholds) -> Option<PalmShape> {
    if report.width_mm <= thresholds.palm_mm {
        return None;
    }
    let length_mm = |shape: &PalmShape| {
        shape.width_mm + thresholds.distance_mm(shape.half_axis, -shape.half_axis)
    };
    // A device that calls a contact a palm does not always measure it.
    let stated = report.outline.filter(|shape| length_mm(shape) > thresholds.palm_mm);
    let of_width = report.width_mm.is_finite().then(|| PalmShape::disc(report.width_mm));
    Some(stated.or(of_width).unwrap_or(PalmShape::TYPICAL))
}

/// Whether a palm has changed enough for that to be passed on.
pub fn has_reshaped(old: PalmShape, new: PalmShape, thresholds: &CleanupThresholds) -> bool {
    let turned =
        [new.half_axis, -new.half_axis].map(|axis| thresholds.distance_mm(old.half_axis, axis));
    (old.width_mm - new.width_mm).abs().max(turned[0].min(turned[1])) > MIN_RESHAPE_MM
}

/// Converts a device's `ABS_MT_TOUCH_MAJOR` values into the widths that [`palm_shape`] judges.
#[derive(Clone, Copy, Debug)]
pub struct ContactWidthScale {
    mm_per_unit: f32,
    /// The panel's size, if it states one.
    stated_size: Option<PanelSize>,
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
        Self { mm_per_unit, stated_size }
    }

    /// The outline of a contact whose ellipse has these axes. `angle` is that of the major axis,
    /// in radians clockwise from straight up. Without it, or without a minor axis, it is a disc.
    pub fn outline(self, major: i32, minor: i32, angle: Option<f32>) -> PalmShape {
        // For an obstacle, the likeliest size is better than the cautious one.
        let panel = self.stated_size.unwrap_or(PanelSize::DEFAULT);
        let likely =
            self.stated_size.map_or(panel.millimetres().x / ASSUMED_PANEL_WIDTH_MM, |_| 1.0);
        let sides_mm = Vec2::new(major.max(0) as f32, minor as f32) * self.mm_per_unit * likely;
        match angle.filter(|_| minor > 0) {
            Some(angle) => {
                PalmShape::oblong(sides_mm, Vec2::from_angle(angle).rotate(Vec2::NEG_Y), panel)
            }
            None => PalmShape::disc(sides_mm.x),
        }
    }

    /// A contact that the device marks as a palm is infinitely wide, so it exceeds any threshold.
    pub fn width_mm(self, touch_major: i32, is_marked_as_palm: bool) -> f32 {
        if is_marked_as_palm { f32::INFINITY } else { touch_major as f32 * self.mm_per_unit }
    }
}
