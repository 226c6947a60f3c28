//! The kernel's event codes as plain numbers, which is how recordings hold them.

use evdev::{AbsoluteAxisCode as Abs, EventType, KeyCode, PropType, SynchronizationCode as Syn};

pub const SYN: u16 = EventType::SYNCHRONIZATION.0;
pub const KEY: u16 = EventType::KEY.0;
pub const REL: u16 = EventType::RELATIVE.0;
pub const ABS: u16 = EventType::ABSOLUTE.0;

pub const SYN_REPORT: u16 = Syn::SYN_REPORT.0;
pub const SYN_MT_REPORT: u16 = Syn::SYN_MT_REPORT.0;
pub const SYN_DROPPED: u16 = Syn::SYN_DROPPED.0;

pub const X: u16 = Abs::ABS_X.0;
pub const Y: u16 = Abs::ABS_Y.0;
pub const MT_SLOT: u16 = Abs::ABS_MT_SLOT.0;
pub const MT_MAJOR: u16 = Abs::ABS_MT_TOUCH_MAJOR.0;
pub const MT_MINOR: u16 = Abs::ABS_MT_TOUCH_MINOR.0;
pub const MT_ORIENTATION: u16 = Abs::ABS_MT_ORIENTATION.0;
pub const MT_X: u16 = Abs::ABS_MT_POSITION_X.0;
pub const MT_Y: u16 = Abs::ABS_MT_POSITION_Y.0;
pub const MT_TOOL: u16 = Abs::ABS_MT_TOOL_TYPE.0;
pub const MT_ID: u16 = Abs::ABS_MT_TRACKING_ID.0;

pub const BTN_LEFT: u16 = KeyCode::BTN_LEFT.0;
pub const BTN_TOUCH: u16 = KeyCode::BTN_TOUCH.0;
pub const BTN_TOOL_PEN: u16 = KeyCode::BTN_TOOL_PEN.0;
pub const BTN_TOOL_FINGER: u16 = KeyCode::BTN_TOOL_FINGER.0;
pub const BTN_STYLUS: u16 = KeyCode::BTN_STYLUS.0;

pub const PROP_POINTER: u16 = PropType::POINTER.0;
pub const PROP_DIRECT: u16 = PropType::DIRECT.0;
pub const PROP_BUTTONPAD: u16 = PropType::BUTTONPAD.0;

/// `MT_TOOL_PALM`, which is a value of [`MT_TOOL`].
pub const TOOL_PALM: i32 = 2;
