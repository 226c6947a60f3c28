//! Turns the input of devices and recordings into one stream of calibrated, cleaned touches.
//!
//! ```text
//! panel | evemu file -> decoder -+-> calibration -+-> clean-up -> contact table -> touch sender
//! TUIO tracker ------------------+                |                    ^
//! touch log, window touches ----------------------+                    |
//! mouse ---------------------------------------------------------------+
//! ```

mod calibration;
mod cleanup;
mod clock;
mod contact_report;
mod contact_table;
mod event_loop;
mod panel;
mod recorded_gestures;
mod replay;
mod thread;
mod touch_sender;
mod tuio;
mod window;

pub use calibration::Calibration;
pub use event_loop::{Fingers, InputSources};
pub use panel::{DetectedPanel, EventObserver, InspectedDevice, detect_panels};
pub use recorded_gestures::gestures_by_gap;
pub use replay::{Replay, ReplayOptions};
pub use thread::InputThread;
pub use tuio::TuioDecoder;
pub use window::WindowInput;
