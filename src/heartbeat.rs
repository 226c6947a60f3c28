//! A thread's sign to the watchdog that it is still making progress.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

thread_local! {
    static OF_THIS_THREAD: RefCell<Option<Heartbeat>> = const { RefCell::new(None) };
}

/// Clones share one flag: a thread keeps one, and the watchdog another.
#[derive(Clone, Default)]
pub struct Heartbeat(Arc<AtomicBool>);

impl Heartbeat {
    pub fn beat(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Makes this the heartbeat that [`Self::beat_for_this_thread`] uses.
    pub fn attach_to_this_thread(self) {
        OF_THIS_THREAD.set(Some(self));
    }

    /// For code that waits on another program, and does not know which thread it runs on. A thread
    /// that waits is not hung. This does nothing on a thread that has no heartbeat.
    pub fn beat_for_this_thread() {
        OF_THIS_THREAD.with_borrow(|heartbeat| heartbeat.iter().for_each(Self::beat));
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
