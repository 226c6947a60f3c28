//! Lowers the drawing quality while frames run late, and now and then tries the next better one.

use crate::render::Quality;

/// A frame is late if it takes this many of the screen's periods.
const LATE: f32 = 1.4;
/// The least seconds and frames on which a level is judged.
const TRIAL: (f32, u32) = (2.0, 8);
/// Seconds of punctual frames before a better level is tried. A failed try doubles them.
const PATIENCE: (f32, f32) = (20.0, 1800.0);

pub struct Governor {
    level: usize,
    patience: f32,
    /// Of the present trial.
    seconds: f32,
    frames: u32,
    late: u32,
    /// Seconds since a frame was last late too often, or the level changed.
    punctual: f32,
    is_trying: bool,
}

impl Default for Governor {
    fn default() -> Self {
        Self {
            level: 0,
            patience: PATIENCE.0,
            seconds: 0.0,
            frames: 0,
            late: 0,
            punctual: 0.0,
            is_trying: false,
        }
    }
}

impl Governor {
    pub fn quality(&self) -> Quality {
        Quality::ALL[self.level]
    }

    /// Takes the seconds since the last frame, and those between the screen's refreshes. Frames are
    /// counted, not timed, so one long wait for a sleeping monitor changes nothing.
    pub fn count(&mut self, interval: f32, period: f32) {
        self.seconds += interval.min(TRIAL.0);
        self.frames += 1;
        self.late += u32::from(interval > LATE * period.max(1.0 / 60.0));
        if self.seconds < TRIAL.0 || self.frames < TRIAL.1 {
            return;
        }
        let share = self.late as f32 / self.frames as f32;
        self.punctual = if share < 0.1 { self.punctual + self.seconds } else { 0.0 };
        (self.seconds, self.frames, self.late) = (0.0, 0, 0);
        if share > 0.5 {
            self.level = (self.level + 1).min(Quality::ALL.len() - 1);
            if std::mem::take(&mut self.is_trying) {
                self.patience = (2.0 * self.patience).min(PATIENCE.1);
            }
        } else if self.punctual > self.patience {
            if self.is_trying {
                self.patience = PATIENCE.0;
            }
            (self.is_trying, self.punctual) = (self.level > 0, 0.0);
            self.level = self.level.saturating_sub(1);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The quality of each frame of an hour, on a machine that takes these seconds for each level.
    fn hour(governor: &mut Governor, costs: [f32; 4], period: f32) -> Vec<Quality> {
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
        let governor = &mut Governor::default();
        let slow = hour(governor, [0.05, 0.025, 0.013, 0.01], 1.0 / 60.0);
        let at = |level| slow.iter().filter(|&&seen| seen == level).count();
        assert!(at(Quality::Low) > slow.len() * 99 / 100 && at(Quality::Lowest) == 0);
        assert!(slow.windows(2).filter(|pair| pair[0] != pair[1]).count() < 20);
        assert_eq!(hour(governor, [0.01; 4], 1.0 / 60.0).pop(), Some(Quality::Full));
    }

    #[test]
    fn neither_a_slow_screen_nor_a_night_asleep_is_lateness() {
        let governor = &mut Governor::default();
        governor.count(40_000.0, 1.0 / 30.0);
        assert!(hour(governor, [0.02; 4], 1.0 / 30.0).iter().all(|&seen| seen == Quality::Full));
    }
}
