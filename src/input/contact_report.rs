//! What a device says about one contact at one instant.

use throng_methods::touch::Touch;

/// A touch as its device gave it, before clean-up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ContactReport {
    pub touch: Touch,
    /// False until the device has reported both axes. Until then the position is a guess.
    pub has_position: bool,
    /// The contact's width. It is 0 if the device does not say, and infinite if the device itself
    /// calls the contact a palm.
    pub width_mm: f32,
}

impl From<Touch> for ContactReport {
    fn from(touch: Touch) -> Self {
        Self { touch, has_position: true, width_mm: 0.0 }
    }
}
