//! What a device says about one contact at one instant.

use throng_formats::touch_log::LoggedTouch;
use throng_methods::touch::{PalmShape, Touch};

/// A touch as its device gave it, before clean-up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ContactReport {
    pub touch: Touch,
    /// False until the device has reported both axes. Until then the position is a guess.
    pub has_position: bool,
    /// The contact's width. It is 0 if the device does not say, and infinite if the device itself
    /// calls the contact a palm.
    pub width_mm: f32,
    /// Its outline, if the device says more than a width. It is used only if the contact is a palm.
    pub outline: Option<PalmShape>,
}

impl From<Touch> for ContactReport {
    fn from(touch: Touch) -> Self {
        Self { touch, has_position: true, width_mm: 0.0, outline: None }
    }
}

impl From<LoggedTouch> for ContactReport {
    fn from(LoggedTouch { touch, width_mm }: LoggedTouch) -> Self {
        Self { width_mm, ..touch.into() }
    }
}
