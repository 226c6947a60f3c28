//! Touch panels that are read directly through Linux's evdev interface.

mod capabilities;
mod codes;
mod decoder;
mod detection;
mod grabbed_device;
mod ioctl;
mod reader;
mod scanner;

pub use capabilities::TouchCapabilities;
pub use decoder::Decoder;
pub use detection::{DetectedPanel, InspectedDevice, detect_panels};
pub use reader::{EventObserver, PanelReader};
pub use scanner::Scanner;
