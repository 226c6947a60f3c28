//! How fast a formation may move in one tick.

/// A handle aims to catch up with its finger in this many ticks.
const CATCH_UP_TICKS: f32 = 11.0;

/// The speeds of a crowd, in metres per tick.
#[derive(Clone, Copy)]
pub struct Pace {
    /// Its usual speed.
    pub cruise: f32,
    /// The speed that its people are ready for now. It lies between the other two.
    pub limit: f32,
    /// Its speed when it runs as fast as it can.
    pub dash: f32,
    /// The share of any speed that is left after slowing down for those who have fallen behind.
    pub feedback: f32,
}

impl Pace {
    /// The pace of a crowd that never hurries.
    pub fn steady(cruise: f32) -> Self {
        Self { cruise, limit: cruise, dash: cruise, feedback: 1.0 }
    }

    /// The metres that a handle moves in this tick, if it is `backlog` metres behind its finger.
    pub(super) fn stride(&self, backlog: f32) -> f32 {
        self.feedback * catch_up_speed(backlog).min(self.limit).max(self.cruise)
    }
}

/// The metres per tick at which a handle would like to use up `backlog` metres of trail.
pub(super) fn catch_up_speed(backlog: f32) -> f32 {
    backlog / CATCH_UP_TICKS
}
