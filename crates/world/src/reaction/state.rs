//! What one person remembers of their reactions from tick to tick.

use glam::Vec2;
use throng_methods::motion::MotionKind;

use crate::time::TICK;

/// The seconds for which someone who has been displaced tries to reach the exact spot.
const TRYING_SECONDS: f32 = 0.7;
/// A displacement counts as unchanged while it stays within this many metres.
const STEADY_RANGE: f32 = 0.04;

/// Something that a person is looking at.
#[derive(Clone, Copy)]
pub(crate) struct Interest {
    pub(crate) at: Vec2,
    /// The seconds for which they will go on looking.
    pub(crate) seconds_left: f32,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct ReactionState {
    pub(crate) interest: Option<Interest>,
    /// The looping clip with which they answer a hand.
    pub(crate) stance: Option<MotionKind>,
    /// Where they look while nothing is happening. It is zero until it has been chosen.
    pub(crate) gaze: Vec2,
    /// How far they trail behind their moving slot.
    pub(crate) trailing: Vec2,
    /// Where they stopped when their crowd was exhausted. It takes the place of their slot.
    pub(crate) resting_place: Option<Vec2>,
    /// How far they have walked towards a palm, to look at it.
    pub(crate) approach: Vec2,
    /// Grows by 1 in each second of dashing, and fades in rest.
    pub(crate) exertion: f32,
    /// The displacement that has been asked of them lately, and for how long it has been.
    steady_displacement: Vec2,
    steady_seconds: f32,
    /// The displacement that they have settled for instead.
    accepted: Option<Vec2>,
}

impl ReactionState {
    /// The displacement to aim for, given the one that is `asked` and the one that they have
    /// `reached`. People who have made room for a hand may be in each other's way. So once nothing
    /// has changed for a while, whoever `may_stay` stays where they are, and nobody jostles.
    pub(crate) fn settle_for(&mut self, asked: Vec2, reached: Vec2, may_stay: bool) -> Vec2 {
        if asked == Vec2::ZERO || asked.distance(self.steady_displacement) > STEADY_RANGE {
            (self.steady_displacement, self.steady_seconds, self.accepted) = (asked, 0.0, None);
        }
        self.steady_seconds += TICK;
        if !may_stay {
            self.accepted = None;
        } else if self.steady_seconds > TRYING_SECONDS {
            self.accepted = Some(reached);
        }
        self.accepted.unwrap_or(asked)
    }

    pub(crate) fn has_settled(&self) -> bool {
        self.accepted.is_some()
    }

    pub(crate) fn is_active(&self) -> bool {
        self.interest.is_some()
            || self.resting_place.is_some()
            || self.trailing != Vec2::ZERO
            || self.approach != Vec2::ZERO
    }
}
