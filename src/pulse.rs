//! A thread's sign that it is making progress.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

#[derive(Clone, Default)]
pub struct Pulse(Arc<AtomicBool>);

impl Pulse {
    pub fn beat(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Since this was last true.
    pub fn all_have_beaten(pulses: &[Self]) -> bool {
        let have = pulses.iter().all(|pulse| pulse.0.load(Ordering::Relaxed));
        pulses.iter().filter(|_| have).for_each(|pulse| pulse.0.store(false, Ordering::Relaxed));
        have
    }
}
