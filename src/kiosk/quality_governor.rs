//! Lowers the drawing quality while frames run late, and now and then tries the next better one.

use strum::VariantArray;

use crate::render::Quality;

/// A frame is late if it takes this many of the screen's refresh periods.
const LATE_PERIODS: f32 = 1.4;
/// Frames are judged in batches that last at least this many seconds.
const BATCH_SECONDS: f32 = 2.0;
/// A batch also has at least this many frames.
const BATCH_FRAMES: u32 = 8;
/// Seconds of punctual frames before a better level is first tried.
const FIRST_RETRY_DELAY: f32 = 20.0;
/// Each failed try doubles the delay, up to this.
const MAX_RETRY_DELAY: f32 = 1800.0;

#[derive(Default)]
struct FrameBatch {
    seconds: f32,
    frames: u32,
    late: u32,
}

pub struct QualityGovernor {
    /// An index into the qualities, where 0 is the best.
    level: usize,
    retry_delay: f32,
    batch: FrameBatch,
    /// Seconds since a batch last had too many late frames, or the level changed.
    punctual: f32,
    /// Whether the present level is a better one that is being tried.
    is_trying: bool,
}

impl Default for QualityGovernor {
    fn default() -> Self {
        Self {
            level: 0,
            retry_delay: FIRST_RETRY_DELAY,
            batch: FrameBatch::default(),
            punctual: 0.0,
            is_trying: false,
        }
    }
}

impl QualityGovernor {
    pub fn quality(&self) -> Quality {
        Quality::VARIANTS[self.level]
    }

    /// Counts a frame that came `interval` seconds after the last, on a screen that refreshes every
    /// `period` seconds. It is the share of late frames that matters, and not how late they are, so
    /// one long wait for a sleeping monitor changes nothing.
    pub fn count(&mut self, interval: f32, period: f32) {
        self.batch.seconds += interval.min(BATCH_SECONDS);
        self.batch.frames += 1;
        self.batch.late += u32::from(interval > LATE_PERIODS * period.max(1.0 / 60.0));
        if self.batch.seconds < BATCH_SECONDS || self.batch.frames < BATCH_FRAMES {
            return;
        }
        let batch = std::mem::take(&mut self.batch);
        let share = batch.late as f32 / batch.frames as f32;
        self.punctual = if share < 0.1 { self.punctual + batch.seconds } else { 0.0 };
        if share > 0.5 {
            self.level = (self.level + 1).min(Quality::VARIANTS.len() - 1);
            if std::mem::take(&mut self.is_trying) {
                self.retry_delay = (2.0 * self.retry_delay).min(MAX_RETRY_DELAY);
            }
        } else if self.punctual > self.retry_delay {
            if self.is_trying {
                self.retry_delay = FIRST_RETRY_DELAY;
            }
            self.is_trying = self.level > 0;
            self.punctual = 0.0;
            self.level = self.level.saturating_sub(1);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The quality of each frame of an hour, on a machine that takes these seconds for each level.
    fn hour(governor: &mut QualityGovernor, costs: [f32; 4], period: f32) -> Vec<Quality> {
        let (mut seen, mut time) = (Vec::new(), 0.0);
        while time < 3600.0 {
            let interval = (costs[governor.level] / period).ceil() * period;
            governor.count(interval, period);
            seen.push(governor.quality());
            time += f64::from(interval);
        }
        seen
    }

    #[test]
    fn it_settles_on_the_best_level_that_keeps_up_and_comes_back() {
        let governor = &mut QualityGovernor::default();
        let slow = hour(governor, [0.05, 0.025, 0.013, 0.01], 1.0 / 60.0);
        let at = |level| slow.iter().filter(|&&seen| seen == level).count();
        assert!(at(Quality::Low) > slow.len() * 99 / 100 && at(Quality::Lowest) == 0);
        assert!(slow.windows(2).filter(|pair| pair[0] != pair[1]).count() < 20);
        assert_eq!(hour(governor, [0.01; 4], 1.0 / 60.0).pop(), Some(Quality::Full));
    }

    #[test]
    fn neither_a_slow_screen_nor_a_night_asleep_is_lateness() {
        let governor = &mut QualityGovernor::default();
        governor.count(40_000.0, 1.0 / 30.0);
        assert!(hour(governor, [0.02; 4], 1.0 / 30.0).iter().all(|&seen| seen == Quality::Full));
    }
}
