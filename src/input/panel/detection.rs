//! Lists the connected panels without grabbing them, for `throng doctor`.

use std::io;
use std::path::PathBuf;

use throng_formats::settings::DeviceChoice;
use throng_formats::text::printable;
use throng_methods::touch::PanelSize;

use super::capabilities::Protocol;
use super::grabbed_device::OpenedDevice;
use super::scanner::Scanner;

/// A connected panel, as it describes itself.
pub struct DetectedPanel {
    pub name: String,
    /// How many contacts it can report at once, if it says.
    pub slots: Option<usize>,
    /// Its physical size, if it states a believable one.
    pub size: Option<PanelSize>,
}

/// An input device that may be a panel.
pub struct InspectedDevice {
    pub path: PathBuf,
    pub panel: io::Result<DetectedPanel>,
}

/// Lists the panels that the kiosk would read. A device that cannot be opened, or that `choice`
/// names but that reports no touches, is listed with an error.
pub fn detect_panels(choice: &DeviceChoice) -> Vec<InspectedDevice> {
    let scanner = Scanner::new(choice.clone());
    let inspect = |path: &PathBuf| {
        let device = OpenedDevice::open(path)?.description;
        Ok(scanner.capabilities_if_wanted(&device).map_err(io::Error::other)?.map(|capabilities| {
            DetectedPanel {
                name: printable(&device.name).to_string(),
                slots: match capabilities.protocol {
                    Protocol::B { slots } => Some(slots),
                    Protocol::A => None,
                    Protocol::SingleTouch => Some(1),
                },
                size: capabilities.stated_size(),
            }
        }))
    };
    scanner
        .device_paths()
        .into_iter()
        .filter_map(|path| inspect(&path).transpose().map(|panel| InspectedDevice { path, panel }))
        .collect()
}
