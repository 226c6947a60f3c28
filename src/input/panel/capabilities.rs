//! Decides from a device's description whether it is a touchscreen, and how to read its values.

use glam::Vec2;
use throng_formats::evemu::{AxisRange, DeviceDescription, EventCode};
use throng_methods::touch::PanelSize;

use super::codes::*;
use crate::input::cleanup::ContactWidthScale;

/// No real panel has this many slots. The limit keeps a false description from using up memory.
const MAX_SLOTS: usize = 1024;

/// The kernel's ways of reporting contacts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Protocol {
    /// Multitouch protocol A: every frame lists all contacts.
    A,
    /// Multitouch protocol B: each contact has a slot, and only changes are sent.
    B { slots: usize },
    /// One contact, reported with `ABS_X`, `ABS_Y` and a key.
    SingleTouch,
}

/// How a device reports touches.
#[derive(Clone, Copy, Debug)]
pub struct TouchCapabilities {
    pub protocol: Protocol,
    /// The ranges of the x and y axes.
    pub axes: [AxisRange; 2],
    /// The key that is down while anything touches the device.
    pub touch_key: Option<u16>,
    /// The resolution of a contact's width in units a millimetre, or 0 if the device states none.
    width_resolution: i32,
    /// The orientation that means a quarter turn clockwise, or 0 if the device reports none.
    quarter_turn: i32,
}

impl TouchCapabilities {
    /// With `any_device`, touchpads and pens are accepted too. The error says what the device is,
    /// in words that can follow "the device is".
    pub fn from_description(device: &DeviceDescription, any_device: bool) -> Result<Self, String> {
        let axis_pair = |x, y| {
            let axes = [*device.axes.get(&x)?, *device.axes.get(&y)?];
            axes.iter().all(|axis| axis.max > axis.min).then_some(axes)
        };
        let has_key = |key: &u16| device.codes.contains(&EventCode { kind: KEY, code: *key });
        let touch_key = [BTN_TOUCH, BTN_LEFT].into_iter().find(has_key);
        let (protocol, axes) =
            match (axis_pair(MT_X, MT_Y), device.axes.get(&MT_SLOT), axis_pair(X, Y)) {
                (Some(axes), Some(slots), _) => {
                    (Protocol::B { slots: (slots.max.max(0) as usize + 1).min(MAX_SLOTS) }, axes)
                }
                (Some(axes), None, _) => (Protocol::A, axes),
                (None, _, Some(axes)) if touch_key.is_some() => (Protocol::SingleTouch, axes),
                _ if has_key(&BTN_LEFT) && has_relative_axes(device) => {
                    return Err(
                        "a mouse, not a touchscreen: it reports no absolute position".into()
                    );
                }
                _ => return Err("not a touchscreen: it reports no position with a touch".into()),
            };
        if !any_device && let Some(kind) = other_device_kind(device, protocol) {
            return Err(format!("{kind}, not a touchscreen"));
        }
        Ok(Self {
            protocol,
            axes,
            // On a multitouch device the left button is a click, which says nothing of fingers.
            touch_key: touch_key
                .filter(|&key| key == BTN_TOUCH || protocol == Protocol::SingleTouch),
            width_resolution: device.axes.get(&MT_MAJOR).map_or(0, |axis| axis.resolution),
            quarter_turn: device.axes.get(&MT_ORIENTATION).map_or(0, |axis| axis.max),
        })
    }

    /// Returns the size that the axes' resolutions imply, if it is believable. Many panels wrongly
    /// claim 1 unit a millimetre.
    pub fn stated_size(&self) -> Option<PanelSize> {
        let size = Vec2::from(self.axes.map(|axis| span(axis) as f32 / axis.resolution as f32));
        let believable = self.axes.iter().all(|axis| axis.resolution > 1)
            && size.min_element() >= 30.0
            && size.max_element() <= 5000.0_f32.min(6.0 * size.min_element());
        if believable { PanelSize::new(size).ok() } else { None }
    }

    /// The radians clockwise from straight up that a contact's orientation means.
    pub fn contact_angle(&self, orientation: i32) -> Option<f32> {
        let turns = orientation as f32 / self.quarter_turn as f32;
        (self.quarter_turn > 0).then_some(turns * std::f32::consts::FRAC_PI_2)
    }

    pub fn width_scale(&self) -> ContactWidthScale {
        ContactWidthScale::new(self.width_resolution, self.stated_size(), span(self.axes[0]) as f32)
    }

    /// Maps a value of the x axis (0) or the y axis (1) to the range from 0 to 1.
    pub fn normalise(&self, axis: usize, value: i32) -> f32 {
        let axis = self.axes[axis];
        ((f64::from(value) - f64::from(axis.min)) / span(axis)).clamp(0.0, 1.0) as f32
    }
}

fn span(axis: AxisRange) -> f64 {
    f64::from(axis.max) - f64::from(axis.min)
}

fn has_relative_axes(device: &DeviceDescription) -> bool {
    device.codes.iter().any(|event| event.kind == REL)
}

/// Names the kind of device, if it is not a touchscreen. Many touchscreens lack `INPUT_PROP_DIRECT`
/// and pens have it, so this looks for what a touchscreen would not have.
fn other_device_kind(device: &DeviceDescription, protocol: Protocol) -> Option<&'static str> {
    let key = |code| device.codes.contains(&EventCode { kind: KEY, code });
    let property = |property| device.properties.contains(&property);
    let direct = property(PROP_DIRECT);
    if (key(BTN_TOOL_PEN) || key(BTN_STYLUS)) && (protocol == Protocol::SingleTouch || !direct) {
        Some("a pen tablet")
    } else if !direct && (key(BTN_TOOL_FINGER) || property(PROP_BUTTONPAD)) {
        Some("a touchpad")
    } else if !direct && (property(PROP_POINTER) || has_relative_axes(device)) {
        Some("a mouse")
    } else {
        None
    }
}
