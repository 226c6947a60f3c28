//! A thread's sign to the watchdog that it is still making progress.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Clones share one flag: a thread keeps one, and the watchdog another.
#[derive(Clone, Default)]
pub struct Heartbeat(Arc<AtomicBool>);

impl Heartbeat {
    pub fn beat(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether every one of them has beaten since the last time that this returned true.
    pub fn all_have_beaten(heartbeats: &[Self]) -> bool {
        let have_beaten = heartbeats.iter().all(|heartbeat| heartbeat.0.load(Ordering::Relaxed));
        if have_beaten {
            for heartbeat in heartbeats {
                heartbeat.0.store(false, Ordering::Relaxed);
            }
        }
        have_beaten
    }
}
