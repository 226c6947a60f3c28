//! Finds and grabs the panels among the input devices. Panels are plugged in and out while the
//! program runs, so the scan is repeated.

use std::collections::BTreeMap;
use std::io::ErrorKind;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use throng_formats::evemu::DeviceDescription;
use throng_formats::settings::{DeviceChoice, PanelTile};
use throng_formats::text::printable;
use throng_methods::geometry::Rect;
use tracing::{info, warn};

use super::capabilities::TouchCapabilities;
use super::grabbed_device::{OpenedDevice, Panel};

/// Tells a device node from an earlier one at the same path. A replugged device may get its old
/// path, but never its old inode and change time.
#[derive(PartialEq)]
struct NodeIdentity {
    inode: u64,
    changed_seconds: i64,
    changed_nanoseconds: i64,
}

/// Why a scan did not grab a device.
#[derive(PartialEq)]
enum ScanOutcome {
    /// It is not a panel that the settings ask for. Opening some devices wakes them, so it is not
    /// opened again.
    Unwanted,
    /// It could not be opened, used or grabbed, and is tried again. The reason is logged once.
    Failed(String),
}

struct SkippedNode {
    identity: NodeIdentity,
    outcome: ScanOutcome,
}

/// Looks for the panels that the settings ask for.
pub struct Scanner {
    choice: DeviceChoice,
    /// The devices that the latest scan did not grab.
    skipped: BTreeMap<PathBuf, SkippedNode>,
}

impl Scanner {
    pub fn new(choice: DeviceChoice) -> Self {
        Self { choice, skipped: BTreeMap::new() }
    }

    /// Opens and grabs the wanted panels, other than those that are grabbed already.
    pub fn scan(&mut self, already_grabbed: &[&Path]) -> Vec<(PathBuf, Panel)> {
        let mut earlier = std::mem::take(&mut self.skipped);
        let mut found = Vec::new();
        for path in self.device_paths() {
            if already_grabbed.contains(&path.as_path()) {
                continue;
            }
            let Ok(node) = path.metadata() else { continue };
            let identity = NodeIdentity {
                inode: node.ino(),
                changed_seconds: node.ctime(),
                changed_nanoseconds: node.ctime_nsec(),
            };
            let previous = earlier
                .remove(&path)
                .filter(|node| node.identity == identity)
                .map(|node| node.outcome);
            let outcome = match previous {
                Some(ScanOutcome::Unwanted) => ScanOutcome::Unwanted,
                _ => match self.try_grab(&path) {
                    Ok(Some(panel)) => {
                        info!(
                            "reading the panel \"{}\" at {}",
                            printable(&panel.description.name),
                            path.display()
                        );
                        found.push((path, panel));
                        continue;
                    }
                    Ok(None) => ScanOutcome::Unwanted,
                    Err(reason) => {
                        if previous != Some(ScanOutcome::Failed(reason.clone())) {
                            warn!("{}: {reason}", path.display());
                        }
                        ScanOutcome::Failed(reason)
                    }
                },
            };
            self.skipped.insert(path, SkippedNode { identity, outcome });
        }
        found
    }

    /// Lists the device nodes that may be panels.
    pub fn device_paths(&self) -> Vec<PathBuf> {
        match &self.choice {
            DeviceChoice::Off => Vec::new(),
            DeviceChoice::Path(path) => vec![path.clone()],
            DeviceChoice::Auto | DeviceChoice::Name(_) => {
                let entries = std::fs::read_dir("/dev/input").into_iter().flatten().flatten();
                let events = entries
                    .filter(|entry| entry.file_name().as_encoded_bytes().starts_with(b"event"));
                let mut device_paths: Vec<PathBuf> = events.map(|entry| entry.path()).collect();
                device_paths.sort();
                device_paths
            }
        }
    }

    /// Returns `None` for a device that is not wanted, and an error for one that the settings name
    /// but that reports no touches.
    pub fn capabilities_if_wanted(
        &self,
        device: &DeviceDescription,
    ) -> Result<Option<TouchCapabilities>, String> {
        let name = printable(&device.name);
        match &self.choice {
            DeviceChoice::Name(part) if !name_contains(device, part) => Ok(None),
            DeviceChoice::Auto => Ok(TouchCapabilities::from_description(device, false).ok()),
            _ => TouchCapabilities::from_description(device, true)
                .map(Some)
                .map_err(|kind| format!("\"{name}\" is {kind}")),
        }
    }

    fn try_grab(&self, path: &Path) -> Result<Option<Panel>, String> {
        let candidate = OpenedDevice::open(path).map_err(|error| match error.kind() {
            ErrorKind::PermissionDenied => {
                "no permission to read it; if it is the panel, add this user to the group `input`"
                    .into()
            }
            _ => format!("cannot open it as an input device: {error}"),
        })?;
        let name = printable(&candidate.description.name);
        let Some(capabilities) = self.capabilities_if_wanted(&candidate.description)? else {
            return Ok(None);
        };
        candidate.grab(capabilities).map(Some).map_err(|error| match error.kind() {
            ErrorKind::ResourceBusy => format!("another program has grabbed the panel \"{name}\""),
            _ => format!("cannot grab the panel \"{name}\": {error}"),
        })
    }
}

fn name_contains(device: &DeviceDescription, part: &str) -> bool {
    device.name.to_lowercase().contains(&part.to_lowercase())
}

/// Returns the part of the screen that a panel covers: the area of the first tile that names the
/// panel, or else the whole screen.
pub fn tile_area(tiles: &[PanelTile], path: &Path, device: &DeviceDescription) -> Rect {
    let names_this_panel = |tile: &&PanelTile| match &tile.device {
        DeviceChoice::Auto => true,
        DeviceChoice::Name(part) => name_contains(device, part),
        DeviceChoice::Path(named) => named.canonicalize().ok() == path.canonicalize().ok(),
        DeviceChoice::Off => false,
    };
    tiles.iter().find(names_this_panel).map_or(Rect::from_size(glam::Vec2::ONE), |tile| tile.area)
}
