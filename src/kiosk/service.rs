//! What systemd is told: that the kiosk is up, that it still makes progress, and how it is doing.

use std::io::Write;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use sd_notify::NotifyState;
use serde::Serialize;

use crate::pulse::Pulse;
use crate::render::Quality;
use throng_formats::output::Output;

const EVERY: Duration = Duration::from_secs(2);

#[derive(Serialize)]
pub struct Status {
    pub panels: usize,
    pub is_resting: bool,
    pub visits_today: u32,
    pub donations_today: u32,
    /// Why the venue's files are not the ones that are running.
    pub fault: Option<String>,
    pub quality: Quality,
}

#[derive(Serialize)]
struct Bulletin<'a> {
    version: u32,
    frames_per_second: f32,
    #[serde(flatten)]
    status: &'a Status,
}

pub struct Service {
    pulses: Vec<Pulse>,
    file: Option<PathBuf>,
    frames: u32,
    since: Instant,
    is_ready: bool,
}

impl Service {
    /// The pulses are those of every thread but this one.
    pub fn new(pulses: Vec<Pulse>) -> Self {
        let file = std::env::var_os("RUNTIME_DIRECTORY")
            .map(|folder| PathBuf::from(folder).join("status.json"));
        Self { pulses, file, frames: 0, since: Instant::now(), is_ready: false }
    }

    pub fn count_frame(&mut self) {
        self.frames += 1;
    }

    /// Called whenever the event loop turns. It turns without frames too, so a monitor that
    /// sleeps is no hang.
    pub fn report(&mut self, status: impl FnOnce() -> Status) {
        if self.since.elapsed() < EVERY {
            return;
        }
        let seconds = std::mem::replace(&mut self.since, Instant::now()).elapsed().as_secs_f32();
        let (status, rate) = (status(), std::mem::take(&mut self.frames) as f32 / seconds);
        let line = format!(
            "{}; panels: {}; today's visits: {}, donations: {}{}{}",
            if status.is_resting { "Resting".into() } else { format!("{rate:.0} frames a second") },
            status.panels,
            status.visits_today,
            status.donations_today,
            if status.fault.is_some() { "; the settings have a fault" } else { "" },
            if status.quality == Quality::Full { "" } else { "; the drawing quality is lowered" },
        );
        let mut news = vec![NotifyState::Status(&line)];
        // WATCHDOG_PID is the compositor's, so this does not ask whether a watchdog is wanted.
        if Pulse::all_have_beaten(&self.pulses) {
            news.push(NotifyState::Watchdog);
            news.extend(
                (!std::mem::replace(&mut self.is_ready, true)).then_some(NotifyState::Ready),
            );
        }
        // If systemd does not hear, its watchdog has the remedy.
        let _ = sd_notify::notify(&news);
        let frames_per_second = (10.0 * rate).round() / 10.0;
        if let Err(error) = self.write(&Bulletin { version: 1, frames_per_second, status: &status })
        {
            tracing::warn!("{error}; there will be no status file");
            self.file = None;
        }
    }

    fn write(&self, bulletin: &Bulletin<'_>) -> anyhow::Result<()> {
        let Some(path) = &self.file else { return Ok(()) };
        let mut file = Output::public(path)?;
        writeln!(file, "{}", serde_json::to_string(bulletin)?)?;
        Ok(file.finish()?)
    }
}

/// A kiosk with one thread fewer is of no use, and the service starts a whole one.
pub fn end_on_any_panic() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        report(panic);
        std::process::exit(1);
    }));
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_panic_in_any_thread_ends_the_program() {
        const ROLE: &str = "THRONG_TEST_PANICS";
        if std::env::var_os(ROLE).is_some() {
            super::end_on_any_panic();
            return drop(std::thread::spawn(|| panic!("a worker's fault")).join());
        }
        let mut again = std::process::Command::new(std::env::current_exe().unwrap());
        let output =
            again.args(["--nocapture", "a_panic_in_any_thread"]).env(ROLE, "1").output().unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert!(String::from_utf8_lossy(&output.stderr).contains("a worker's fault"));
    }
}
