//! Brings people to rest soon after the last finger has lifted.
//!
//! A scribble, or a flurry of touches, leaves crowds tangled up in each other and in the scenery.
//! Nobody meant anything by where the slots ended up, so people stop where they are until the next
//! touch. After deliberate play, only a loose crowd that has all but arrived does so.

use crate::crowd::Crowd;
use crate::reaction::Play;
use crate::time::TICK;
use crate::world::World;

/// Exhausted people brake for this many seconds, and then keep the place that they have reached.
pub(super) const STOPPING_SECONDS: f32 = 0.6;
/// A crowd has all but arrived when nobody is more than this many metres from their slot.
const NEARLY_THERE: f32 = 2.0;
/// A lag of fewer metres than this is too small to see.
const UNSEEN_LAG: f32 = 0.05;

impl World {
    pub(super) fn tire_crowds(&mut self) {
        // The other crowds must keep clear of the places where people have stopped.
        let has_just_stopped = |crowd: &Crowd| {
            let seconds = crowd.exhausted_seconds.unwrap_or(f32::MAX);
            seconds < 1.5 * TICK
                || (STOPPING_SECONDS..STOPPING_SECONDS + 1.5 * TICK).contains(&seconds)
        };
        if self.crowds.iter().any(has_just_stopped) {
            for crowd in self.crowds.iter_mut().filter(|crowd| crowd.worst_lag > UNSEEN_LAG) {
                crowd.formation.slots.unsettle();
            }
        }
        let held = || {
            self.crowds.iter().map(|crowd| &crowd.formation.grips).filter(|grips| grips.is_held())
        };
        if held().any(|grips| grips.is_scribbled()) {
            self.commotion.add();
        }
        let Some(play) = self.commotion.tick(held().next().is_some()) else { return };
        for crowd in &mut self.crowds {
            // A motion or a figure was asked for on purpose.
            if crowd.formation.is_playing() || crowd.is_forming || !crowd.is_brisk {
                continue;
            }
            if stops_short(crowd, play) {
                crowd.exhausted_seconds.get_or_insert(0.0);
                self.is_anyone_reacting = true;
            }
            if play == Play::Wild {
                crowd.formation.grips.clear();
            }
        }
    }
}

fn stops_short(crowd: &Crowd, play: Play) -> bool {
    let is_unfinished = crowd.is_moving() || crowd.worst_lag > UNSEEN_LAG;
    let is_nearly_there = crowd.worst_lag < NEARLY_THERE;
    match (play, crowd.params.figure.is_loose()) {
        (Play::Wild, true) => is_unfinished,
        // An exact figure is finished if that will not take long.
        (Play::Wild, false) => !is_nearly_there,
        (Play::Deliberate, true) => is_unfinished && is_nearly_there && crowd.formation.is_free(),
        (Play::Deliberate, false) => false,
    }
}
