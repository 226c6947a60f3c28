//! From devices and recordings to calibrated, cleaned touches.
//!
//! ```text
//! panel | evemu file -> decoder -> calibration -+-> clean-up -> roster -> outbox
//! touch log, window touches --------------------+                ^
//! mouse ---------------------------------------------------------+
//! ```

mod calibration;
mod cleanup;
mod codes;
mod decoder;
mod device;
mod ioctl;
mod live;
mod outbox;
mod panel;
mod reader;
mod replay;
mod roster;
mod scanner;
mod survey;
mod thread;
mod tuio;
mod window;

pub use calibration::Calibration;
pub use live::Observer;
pub use reader::{Fingers, Sources};
pub use replay::{ReadOptions, Replay};
pub use survey::{Found, survey};
pub use thread::InputThread;
pub use tuio::Cursors;
pub use window::WindowInput;

use throng_methods::touch::Touch;

/// A touch as its device gave it, before clean-up.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Report {
    touch: Touch,
    /// False while an axis has never been reported, so that the position is a guess.
    placed: bool,
    /// Millimetres across: 0 if the device does not say, infinite if it calls this a palm.
    width: f32,
}

impl From<Touch> for Report {
    fn from(touch: Touch) -> Self {
        Self { touch, placed: true, width: 0.0 }
    }
}
