//! Times work, and prints the results.

use std::time::Instant;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use throng::kiosk::Stopwatch;
use throng::ui::PhaseTimings;
use throng_exhibit::ScriptedExhibit;
use throng_world::TickPhase;

pub fn pool(threads: usize) -> rayon::ThreadPool {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().expect("threads")
}

pub fn milliseconds_taken<T>(work: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    std::hint::black_box(work());
    1000.0 * start.elapsed().as_secs_f64()
}

pub fn quantile(times: &[f64], share: f64) -> f64 {
    let mut times = times.to_vec();
    times.sort_by(f64::total_cmp);
    times[((share * times.len() as f64) as usize).min(times.len() - 1)]
}

/// The median of the milliseconds that `work` takes, over several runs.
pub fn median_of<T>(runs: usize, mut work: impl FnMut() -> T) -> f64 {
    quantile(&(0..runs).map(|_| milliseconds_taken(&mut work)).collect::<Vec<_>>(), 0.5)
}

/// The nanoseconds that one read takes, in a chain of random reads over 4 MiB. That is more than a
/// core's own cache holds, so it shows whether a shared cache is available. The speed of the tick
/// depends on that.
pub fn memory_latency() -> f64 {
    const LINES: usize = 1 << 16;
    let mut order: Vec<usize> = (0..LINES).collect();
    order.shuffle(&mut rand_pcg::Pcg32::seed_from_u64(0));
    let mut lines = vec![[0; 8]; LINES];
    for turn in 0..LINES {
        lines[order[turn]][0] = order[(turn + 1) % LINES];
    }
    1e6 * median_of(15, || (0..LINES).fold(0, |line, _| lines[line][0])) / LINES as f64
}

/// Prints our milliseconds beside a peer's.
pub fn compare(what: &str, ours: f64, peer: &str, theirs: f64) {
    println!("  {what}: {ours:.3} ms; {peer}: {theirs:.3} ms; ratio {:.2}", theirs / ours);
}

/// The milliseconds of each tick of a run, in all and by phase.
#[derive(Default)]
pub struct TickTimes {
    pub times: Vec<f64>,
    phases: Vec<PhaseTimings>,
}

impl TickTimes {
    /// Runs and times one tick. `before` runs first, and is timed as part of it.
    pub fn add(&mut self, run: &mut ScriptedExhibit, before: impl FnOnce(&mut ScriptedExhibit)) {
        let mut watch = Stopwatch::start();
        self.times.push(milliseconds_taken(|| {
            before(run);
            run.tick(|phase| watch.lap(phase));
        }));
        self.phases.push(watch.timings);
    }

    pub fn mean(&self) -> f64 {
        self.times.iter().sum::<f64>() / self.times.len() as f64
    }

    /// The mean of each phase, over the ticks that took at least `min_ms`.
    pub fn profile(&self, min_ms: f64) -> String {
        let ticks = self.phases.iter().zip(&self.times).filter(|&(_, &time)| time >= min_ms);
        let mean = |phase: TickPhase| {
            let sum: f32 = ticks.clone().map(|(phases, _)| phases[phase as usize]).sum();
            format!("{} {:.2}", phase.name(), sum / ticks.clone().count() as f32)
        };
        TickPhase::ALL.map(mean).join(", ")
    }
}
