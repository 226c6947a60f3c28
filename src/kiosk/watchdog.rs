//! Feeds systemd's watchdog, but only while every thread makes progress. If one hangs, systemd
//! restarts the kiosk.

use sd_notify::NotifyState;

use crate::heartbeat::Heartbeat;

pub struct Watchdog {
    /// Those of every thread except the main one, which shows that it runs by calling `report`.
    heartbeats: Vec<Heartbeat>,
    has_reported_ready: bool,
}

impl Watchdog {
    pub fn new(heartbeats: Vec<Heartbeat>) -> Self {
        Self { heartbeats, has_reported_ready: false }
    }

    /// Gives systemd a line for `systemctl status`. If every thread has beaten since the watchdog
    /// was last fed, feeds it again, and the first time also says that the kiosk is ready.
    pub fn report(&mut self, status: &str) {
        let mut states = vec![NotifyState::Status(status)];
        // WATCHDOG_PID names the compositor, so asking sd_notify whether a watchdog is wanted
        // would always give no.
        if Heartbeat::all_have_beaten(&self.heartbeats) {
            states.push(NotifyState::Watchdog);
            if !std::mem::replace(&mut self.has_reported_ready, true) {
                states.push(NotifyState::Ready);
            }
        }
        // If the message is lost, the watchdog runs out and systemd restarts the kiosk.
        let _ = sd_notify::notify(&states);
    }
}

/// Makes a panic in any thread end the program. A kiosk that has lost a thread is of no use, and
/// systemd starts a whole one.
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
