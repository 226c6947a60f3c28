//! Shows a ghost hand to a visitor who hesitates. The mode chooses what the hand does.

use throng_world::TICK;

use crate::ghost_hand::{GhostGesture, GhostHand};

/// Seconds without a touch on the ground before the first hint, and between one hint and the next.
const HESITATION_SECONDS: f32 = 7.0;

/// It is reset to its default whenever a visitor touches the ground, or the mode changes.
#[derive(Default)]
pub(crate) struct Hints {
    /// Seconds since the reset, or since the last hint began.
    seconds: f32,
    shown: usize,
    gesture: Option<GhostGesture>,
}

impl Hints {
    /// `choose` is given the number of hints so far. No new hint begins unless `may_begin` is true.
    pub(crate) fn tick(
        &mut self,
        may_begin: bool,
        choose: impl FnOnce(usize) -> Option<GhostGesture>,
    ) {
        self.seconds += TICK;
        if self.seconds > HESITATION_SECONDS && may_begin {
            *self = Self { seconds: 0.0, shown: self.shown + 1, gesture: choose(self.shown) };
        }
    }

    pub(crate) fn hands(&self) -> impl Iterator<Item = GhostHand> {
        self.gesture.iter().flat_map(|gesture| gesture.hands(self.seconds))
    }
}
