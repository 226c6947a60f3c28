//! How the kiosk is doing: a line for `systemctl status`, and `status.json` for scripts.

use std::io::Write;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use serde::Serialize;
use throng_formats::atomic_file::AtomicFile;

use crate::render::Quality;

const REPORT_INTERVAL: Duration = Duration::from_secs(2);

/// The names of the fields are keys of `status.json`.
#[derive(Serialize)]
pub struct Status {
    pub panels: usize,
    #[serde(rename = "is_resting")]
    pub is_asleep: bool,
    pub visits_today: u32,
    pub donations_today: u32,
    /// Why the venue's files are not the ones that are running.
    pub fault: Option<String>,
    pub quality: Quality,
}

#[derive(Serialize)]
struct StatusFile<'a> {
    version: u32,
    frames_per_second: f32,
    #[serde(flatten)]
    status: &'a Status,
}

pub struct StatusReporter {
    /// `None` unless systemd has given the service a runtime directory.
    path: Option<PathBuf>,
    /// Drawn since the last report.
    frames: u32,
    last_report: Instant,
}

impl StatusReporter {
    pub fn new() -> Self {
        let folder = std::env::var_os("RUNTIME_DIRECTORY").map(PathBuf::from);
        let path = folder.map(|folder| folder.join("status.json"));
        Self { path, frames: 0, last_report: Instant::now() }
    }

    pub fn count_frame(&mut self) {
        self.frames += 1;
    }

    pub fn is_due(&self) -> bool {
        self.last_report.elapsed() >= REPORT_INTERVAL
    }

    /// Writes the status file, and returns the status as one line.
    pub fn report(&mut self, status: &Status) -> String {
        let seconds =
            std::mem::replace(&mut self.last_report, Instant::now()).elapsed().as_secs_f32();
        let rate = std::mem::take(&mut self.frames) as f32 / seconds;
        let frames_per_second = (10.0 * rate).round() / 10.0;
        if let Err(error) = self.write(&StatusFile { version: 1, frames_per_second, status }) {
            tracing::warn!("{error}; there will be no status file");
            self.path = None;
        }
        format!(
            "{}; panels: {}; today's visits: {}, donations: {}{}{}",
            if status.is_asleep { "Resting".into() } else { format!("{rate:.0} frames a second") },
            status.panels,
            status.visits_today,
            status.donations_today,
            if status.fault.is_some() { "; the settings have a fault" } else { "" },
            if status.quality == Quality::Full { "" } else { "; the drawing quality is lowered" },
        )
    }

    fn write(&self, contents: &StatusFile<'_>) -> anyhow::Result<()> {
        let Some(path) = &self.path else { return Ok(()) };
        let mut file = AtomicFile::public(path)?;
        writeln!(file, "{}", serde_json::to_string(contents)?)?;
        Ok(file.commit()?)
    }
}
