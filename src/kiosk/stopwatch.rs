//! Times the phases of a tick from outside, since the tick itself reads no clock.

use std::time::Instant;

use throng_world::TickPhase;

use crate::ui::PhaseTimings;

pub struct Stopwatch {
    last: Instant,
    pub timings: PhaseTimings,
}

impl Stopwatch {
    pub fn start() -> Self {
        Self { last: Instant::now(), timings: PhaseTimings::default() }
    }

    /// Adds the time since the last lap to a phase.
    pub fn lap(&mut self, phase: TickPhase) {
        let now = Instant::now();
        self.timings[phase as usize] +=
            1000.0 * (now - std::mem::replace(&mut self.last, now)).as_secs_f32();
    }
}
