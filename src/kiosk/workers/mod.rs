//! The two workers, which do whatever is too slow for a tick or needs the disk. Each can run on a
//! thread of its own, or be called directly.

mod content_loader;
pub mod daily_counts;
mod io_worker;
mod operator_requests;
mod store_worker;

use std::thread::JoinHandle;

pub use content_loader::ContentLoader;
use crossbeam_channel::Sender;
pub use io_worker::IoWorker;
pub use store_worker::StoreWorker;

pub struct Workers {
    pub io: IoWorker,
    pub store: StoreWorker,
}

/// A worker on its own thread.
pub struct WorkerThread<Job> {
    jobs: Sender<Job>,
    thread: JoinHandle<()>,
}

impl<Job> WorkerThread<Job> {
    /// This never blocks.
    pub fn send(&self, job: Job) {
        // It fails only if the worker has panicked, which ends the program.
        let _ = self.jobs.send(job);
    }

    /// Waits until the worker has done every job that it has been sent.
    pub fn finish(self) {
        drop(self.jobs);
        // A panic has been logged already.
        let _ = self.thread.join();
    }
}
