//! What kind of device a description stands for, and how to read its numbers.

use glam::Vec2;

use super::codes::*;
use throng_formats::evemu::{Axis, Description};
use throng_methods::touch::PanelSize;

/// More slots than any panel has. The cap keeps a false description from claiming the memory.
const MAX_SLOTS: usize = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Protocol {
    /// Protocol B: each contact has a slot, and only changes are sent.
    Slots(usize),
    /// Protocol A: every frame lists all contacts.
    Lists,
    Single,
}

/// A device that reports positions.
#[derive(Clone, Copy, Debug)]
pub struct Surface {
    pub protocol: Protocol,
    pub axes: [Axis; 2],
    /// The key that says whether anything touches.
    pub touch_key: Option<u16>,
    /// Units a millimetre of a contact's width, if the device states them.
    width_resolution: i32,
}

impl Surface {
    /// With `any_device`, touchpads and pens pass too. The error says what the device is.
    pub fn of(device: &Description, any_device: bool) -> Result<Self, String> {
        let pair = |x, y| {
            let axes = [*device.axes.get(&x)?, *device.axes.get(&y)?];
            axes.iter().all(|axis| axis.max > axis.min).then_some(axes)
        };
        let has_key = |key: &u16| device.codes.contains(&(KEY, *key));
        let touch_key = [BTN_TOUCH, BTN_LEFT].into_iter().find(has_key);
        let (protocol, axes) = match (pair(MT_X, MT_Y), device.axes.get(&MT_SLOT), pair(X, Y)) {
            (Some(axes), Some(slots), _) => {
                (Protocol::Slots((slots.max.max(0) as usize + 1).min(MAX_SLOTS)), axes)
            }
            (Some(axes), None, _) => (Protocol::Lists, axes),
            (None, _, Some(axes)) if touch_key.is_some() => (Protocol::Single, axes),
            _ if has_key(&BTN_LEFT) && has_relative_axes(device) => {
                return Err("a mouse, not a touchscreen: it reports no absolute position".into());
            }
            _ => return Err("not a touchscreen: it reports no position with a touch".into()),
        };
        if let Some(kind) = other_kind(device, protocol).filter(|_| !any_device) {
            return Err(format!("{kind}, not a touchscreen"));
        }
        Ok(Self {
            protocol,
            axes,
            // On a multitouch device the left button is a click, which says nothing of fingers.
            touch_key: touch_key.filter(|&key| key == BTN_TOUCH || protocol == Protocol::Single),
            width_resolution: device.axes.get(&MT_MAJOR).map_or(0, |axis| axis.resolution),
        })
    }

    /// The size that the resolutions imply, if believable. Many panels claim 1 unit a millimetre.
    pub fn stated_size(&self) -> Option<PanelSize> {
        let size = Vec2::from(self.axes.map(|axis| span(axis) as f32 / axis.resolution as f32));
        let believable = self.axes.iter().all(|axis| axis.resolution > 1)
            && size.min_element() >= 30.0
            && size.max_element() <= 5000.0_f32.min(6.0 * size.min_element());
        PanelSize::new(size).ok().filter(|_| believable)
    }

    /// Millimetres for each unit of a contact's width.
    pub fn width_scale(&self) -> f32 {
        // Taking a finger for a palm is the worse mistake, so an unknown panel counts as small.
        const SMALL_PANEL: f32 = 300.0;
        if self.width_resolution > 0 && self.stated_size().is_some() {
            return 1.0 / self.width_resolution as f32;
        }
        self.stated_size().map_or(SMALL_PANEL, |size| size.millimetres().x)
            / span(self.axes[0]) as f32
    }

    /// A value of the `axis`th axis, from 0 to 1.
    pub fn fraction(&self, axis: usize, value: i32) -> f32 {
        let axis = self.axes[axis];
        ((f64::from(value) - f64::from(axis.min)) / span(axis)).clamp(0.0, 1.0) as f32
    }
}

fn span(axis: Axis) -> f64 {
    f64::from(axis.max) - f64::from(axis.min)
}

fn has_relative_axes(device: &Description) -> bool {
    device.codes.iter().any(|code| code.0 == REL)
}

/// Many touchscreens lack `INPUT_PROP_DIRECT` and pens have it, so this looks for what a
/// touchscreen would not have.
fn other_kind(device: &Description, protocol: Protocol) -> Option<&'static str> {
    let key = |key| device.codes.contains(&(KEY, key));
    let property = |property| device.properties.contains(&property);
    let direct = property(PROP_DIRECT);
    if (key(BTN_TOOL_PEN) || key(BTN_STYLUS)) && (protocol == Protocol::Single || !direct) {
        Some("a pen tablet")
    } else if !direct && (key(BTN_TOOL_FINGER) || property(PROP_BUTTONPAD)) {
        Some("a touchpad")
    } else if !direct && (property(PROP_POINTER) || has_relative_axes(device)) {
        Some("a mouse")
    } else {
        None
    }
}
