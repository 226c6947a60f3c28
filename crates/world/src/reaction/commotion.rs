//! Tells wild play, such as a scribble or a flurry of touches, from deliberate play.

use crate::time::TICK;

/// A spell of play is over this many seconds after the last finger has lifted.
const PAUSE_SECONDS: f32 = 2.7;
/// Play is wild from this level on. A landing adds 1, and so does a tick of scribbling.
const WILD_LEVEL: f32 = 5.5;
const MAX_LEVEL: f32 = 12.0;
/// The level falls by this much in each second for which a crowd is held.
const CALMING_RATE: f32 = 1.0;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Play {
    Deliberate,
    Wild,
}

/// How wild the play has been since the last pause.
#[derive(Default)]
pub(crate) struct Commotion {
    level: f32,
    /// The seconds since a finger last held a crowd, until the spell of play is over.
    quiet_seconds: Option<f32>,
}

impl Commotion {
    pub(crate) fn add(&mut self) {
        self.level = (self.level + 1.0).min(MAX_LEVEL);
        self.quiet_seconds = Some(0.0);
    }

    /// `is_held` says whether a finger holds any crowd. In the tick in which a spell of play is
    /// over, this returns what kind it was.
    pub(crate) fn tick(&mut self, is_held: bool) -> Option<Play> {
        if is_held {
            self.level = (self.level - CALMING_RATE * TICK).max(0.0);
            self.quiet_seconds = Some(0.0);
        }
        *self.quiet_seconds.as_mut()? += TICK;
        self.quiet_seconds.take_if(|seconds| *seconds >= PAUSE_SECONDS)?;
        Some(if std::mem::take(&mut self.level) >= WILD_LEVEL {
            Play::Wild
        } else {
            Play::Deliberate
        })
    }
}
