//! The clock that gives live touches their times.

use std::time::Duration;

/// Counts seconds from its start on `CLOCK_MONOTONIC`, which also stamps a grabbed panel's events.
#[derive(Clone, Copy)]
pub struct InputClock {
    started_at: f64,
}

impl InputClock {
    pub fn start() -> Self {
        Self { started_at: monotonic_seconds() }
    }

    pub fn now(self) -> f64 {
        monotonic_seconds() - self.started_at
    }

    /// Converts a kernel event's timestamp. An event from before the start gets the time 0.
    pub fn time_of(self, timestamp: Duration) -> f64 {
        (timestamp.as_secs_f64() - self.started_at).max(0.0)
    }
}

fn monotonic_seconds() -> f64 {
    let now = rustix::time::clock_gettime(rustix::time::ClockId::Monotonic);
    now.tv_sec as f64 + now.tv_nsec as f64 * 1e-9
}
