//! Finds out whether this machine is fast enough for a large scene, by running it for a moment.

use std::time::{Duration, Instant};

use throng_world::{TICK, World};

/// The ticks that are timed. They are the first, in which nobody is asleep yet, and they cost about as
/// much as one visitor's play does later.
const TICKS: usize = 31;
/// The median tick may take this share of its time. The rest is left for the snapshot.
const MAX_SHARE: f32 = 0.85;
/// A machine that has taken this long is too slow, and the trial ends.
const MAX_DURATION: Duration = Duration::from_secs(2);

/// The median time of a tick.
pub fn time_a_tick(mut world: World) -> Duration {
    let (start, mut times) = (Instant::now(), Vec::new());
    while times.len() < TICKS && (times.is_empty() || start.elapsed() < MAX_DURATION) {
        let before = Instant::now();
        world.step(drop);
        times.push(before.elapsed());
    }
    times.sort_unstable();
    times[times.len() / 2]
}

pub fn is_fast_enough(tick: Duration) -> bool {
    tick.as_secs_f32() < MAX_SHARE * TICK
}
