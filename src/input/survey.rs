//! What the input devices are, without taking any of them.

use std::io;
use std::path::PathBuf;

use super::device::Protocol;
use super::panel::Candidate;
use super::scanner::Scanner;
use throng_formats::settings::DeviceChoice;
use throng_formats::text::printable;
use throng_methods::touch::PanelSize;

pub struct Found {
    pub name: String,
    /// The contacts that it can report at once, if it says.
    pub slots: Option<usize>,
    pub size: Option<PanelSize>,
}

/// The panels that the kiosk would read, and the devices that cannot be looked at.
pub fn survey(choice: &DeviceChoice) -> Vec<(PathBuf, io::Result<Found>)> {
    let scanner = Scanner::new(choice.clone());
    let look = |path: &PathBuf| {
        let device = Candidate::open(path)?.description;
        Ok(scanner.surface(&device).map_err(io::Error::other)?.map(|surface| Found {
            name: printable(&device.name).to_string(),
            slots: match surface.protocol {
                Protocol::Slots(slots) => Some(slots),
                Protocol::Lists => None,
                Protocol::Single => Some(1),
            },
            size: surface.stated_size(),
        }))
    };
    scanner
        .nodes()
        .into_iter()
        .filter_map(|path| look(&path).transpose().map(|found| (path, found)))
        .collect()
}
