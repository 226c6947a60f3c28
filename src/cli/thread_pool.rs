//! Runs a command on a chosen number of threads.

use std::thread::Builder;

/// Runs `work` with that many threads for the parallel phases, or with one for each core.
///
/// It returns only when the threads have ended. A thread that has drawn a picture frees its
/// graphics state as it ends, and the graphics libraries free the same state when the process
/// exits. If the two overlap, the state is freed twice and the program crashes.
pub fn with_threads<T: Send>(
    threads: Option<u16>,
    work: impl FnOnce() -> anyhow::Result<T> + Send,
) -> anyhow::Result<T> {
    let mut handles = Vec::new();
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads.map_or(0, usize::from))
        .spawn_handler(|thread| {
            handles.push(Builder::new().spawn(|| thread.run())?);
            Ok(())
        })
        .build()?;
    let outcome = pool.install(work);
    // Dropping the pool only asks its threads to end. A scope would not do either, since it does
    // not wait for their thread-local state to be freed.
    drop(pool);
    for handle in handles {
        // A panic in `work` has been passed on by `install` already.
        let _ = handle.join();
    }
    outcome
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicBool, Ordering};

    #[test]
    fn the_threads_have_freed_their_state_when_it_returns() {
        static IS_FREED: AtomicBool = AtomicBool::new(false);
        struct SlowToFree;
        impl Drop for SlowToFree {
            fn drop(&mut self) {
                std::thread::sleep(std::time::Duration::from_millis(100));
                IS_FREED.store(true, Ordering::SeqCst);
            }
        }
        thread_local!(static STATE: SlowToFree = const { SlowToFree });
        super::with_threads(Some(2), || STATE.with(|_| Ok(()))).unwrap();
        assert!(IS_FREED.load(Ordering::SeqCst));
    }
}
