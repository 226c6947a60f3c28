//! Work that is too long for one tick, and runs on another thread while the ticks go on.
//!
//! A job works on a copy of its inputs, and its result is taken after a fixed number of ticks. If it is
//! not ready by then, that tick waits. So the tracks do not depend on how fast the job ran.

use std::sync::Arc;
use std::thread::{Builder, JoinHandle};

enum JobState<T> {
    Running(JoinHandle<T>),
    Done(T),
}

/// If it is dropped, it runs to its end and its result is thrown away.
pub(crate) struct Job<T> {
    state: JobState<T>,
    ticks_left: usize,
}

impl<T: Send + 'static> Job<T> {
    pub(crate) fn start(ticks: usize, work: impl Fn() -> T + Send + Sync + 'static) -> Self {
        let work = Arc::new(work);
        let shared = Arc::clone(&work);
        let state = match Builder::new().name("job".into()).spawn(move || shared()) {
            Ok(thread) => JobState::Running(thread),
            // With no thread to be had, this tick is long, but the result is the same.
            Err(_) => JobState::Done(work()),
        };
        Self { state, ticks_left: ticks }
    }

    /// Counts one tick, and returns whether the result is now due.
    pub(crate) fn tick(&mut self) -> bool {
        self.ticks_left = self.ticks_left.saturating_sub(1);
        self.ticks_left == 0
    }

    pub(crate) fn wait(self) -> T {
        match self.state {
            JobState::Running(thread) => {
                thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            }
            JobState::Done(result) => result,
        }
    }
}
