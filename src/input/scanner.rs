//! Finds the panels among the input devices, again and again, for they come and go.

use std::collections::BTreeMap;
use std::io::ErrorKind;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use tracing::{info, warn};

use super::device::Surface;
use super::panel::{Candidate, Panel};
use throng_formats::evemu::Description;
use throng_formats::settings::{DeviceChoice, Tile};
use throng_formats::text::printable;
use throng_methods::geometry::Rect;

/// A device node's inode and change time. A replugged device may get its old path, never these.
type Identity = (u64, i64, i64);

enum Verdict {
    /// In use or not wanted. Opening some devices wakes them, so it is left alone.
    Settled,
    /// It could not be had, and is tried again. The reason is logged once.
    Failed(String),
}

pub struct Scanner {
    choice: DeviceChoice,
    seen: BTreeMap<PathBuf, (Identity, Verdict)>,
}

impl Scanner {
    pub fn new(choice: DeviceChoice) -> Self {
        Self { choice, seen: BTreeMap::new() }
    }

    /// Opens and grabs the panels that are new since the last scan. `held` are the open ones.
    pub fn scan(&mut self, held: &[&Path]) -> Vec<(PathBuf, Panel)> {
        let mut earlier = std::mem::take(&mut self.seen);
        let mut found = Vec::new();
        for path in self.nodes().into_iter().filter(|path| !held.contains(&path.as_path())) {
            let Ok(node) = path.metadata() else { continue };
            let identity = (node.ino(), node.ctime(), node.ctime_nsec());
            let known =
                earlier.remove(&path).filter(|known| known.0 == identity).map(|known| known.1);
            let verdict = match known {
                Some(Verdict::Settled) => Verdict::Settled,
                _ => match self.take(&path) {
                    Ok(Some(panel)) => {
                        info!(
                            "reading the panel \"{}\" at {}",
                            printable(&panel.description.name),
                            path.display()
                        );
                        found.push((path, panel));
                        continue;
                    }
                    Ok(None) => Verdict::Settled,
                    Err(reason) => {
                        if !matches!(&known, Some(Verdict::Failed(said)) if *said == reason) {
                            warn!("{}: {reason}", path.display());
                        }
                        Verdict::Failed(reason)
                    }
                },
            };
            self.seen.insert(path, (identity, verdict));
        }
        found
    }

    pub fn nodes(&self) -> Vec<PathBuf> {
        match &self.choice {
            DeviceChoice::Off => Vec::new(),
            DeviceChoice::Path(path) => vec![path.clone()],
            DeviceChoice::Auto | DeviceChoice::Name(_) => {
                let entries = std::fs::read_dir("/dev/input").into_iter().flatten().flatten();
                let events = entries
                    .filter(|entry| entry.file_name().as_encoded_bytes().starts_with(b"event"));
                let mut nodes: Vec<PathBuf> = events.map(|entry| entry.path()).collect();
                nodes.sort();
                nodes
            }
        }
    }

    /// Nothing for a device that is not wanted.
    pub fn surface(&self, device: &Description) -> Result<Option<Surface>, String> {
        let name = printable(&device.name);
        match &self.choice {
            DeviceChoice::Name(part) if !is_named(device, part) => Ok(None),
            DeviceChoice::Auto => Ok(Surface::of(device, false).ok()),
            _ => {
                Surface::of(device, true).map(Some).map_err(|kind| format!("\"{name}\" is {kind}"))
            }
        }
    }

    fn take(&self, path: &Path) -> Result<Option<Panel>, String> {
        let candidate = Candidate::open(path).map_err(|error| match error.kind() {
            ErrorKind::PermissionDenied => {
                "no permission to read it; if it is the panel, add this user to the group `input`"
                    .into()
            }
            _ => format!("cannot open it as an input device: {error}"),
        })?;
        let name = printable(&candidate.description.name);
        let Some(surface) = self.surface(&candidate.description)? else { return Ok(None) };
        candidate.grab(surface).map(Some).map_err(|error| match error.kind() {
            ErrorKind::ResourceBusy => format!("another program has grabbed the panel \"{name}\""),
            _ => format!("cannot grab the panel \"{name}\": {error}"),
        })
    }
}

fn is_named(device: &Description, part: &str) -> bool {
    device.name.to_lowercase().contains(&part.to_lowercase())
}

/// The part of the picture that a panel covers: that of the first tile to name it, or else all.
pub fn area_of(tiles: &[Tile], path: &Path, device: &Description) -> Rect {
    let is_its = |tile: &&Tile| match &tile.device {
        DeviceChoice::Auto => true,
        DeviceChoice::Name(part) => is_named(device, part),
        DeviceChoice::Path(named) => named.canonicalize().ok() == path.canonicalize().ok(),
        DeviceChoice::Off => false,
    };
    tiles.iter().find(is_its).map_or(Rect::from_size(glam::Vec2::ONE), |tile| tile.area)
}
