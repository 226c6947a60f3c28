//! Raises events when actors meet, touch and part.
//!
//! The broad phase's collision events say which bounds have met, which happens up to a metre before
//! the bodies do. Only those pairs are measured here.

use super::BehaviourEngine;
use super::state::ActorEvent;
use crate::behaviour::bodies::ActorBodies;
use crate::behaviour::rules::{SOCIAL, Trigger};

/// The ticks between the times that one actor looks round.
const INTERVAL: u64 = 3;
/// Actors meet when the gap between them falls below the first of these distances in metres, and part
/// when it rises above the second.
const MEETING_GAPS: [f32; 2] = [1.6, 1.95];
/// The same for touching, which is being within the reach of an arm.
pub const TOUCHING_GAPS: [f32; 2] = [0.3, 0.5];

/// Another actor whom one has met, and not yet parted from.
#[derive(Clone, Copy)]
pub(super) struct Encounter {
    other: usize,
    pub(super) is_touching: bool,
}

impl BehaviourEngine {
    pub(super) fn report_encounters(&mut self, bodies: &impl ActorBodies) {
        let takes_part = |actor: usize| self.actors[actor].cursors[SOCIAL].is_some();
        let due = self.encounters.iter_mut().enumerate().skip((self.now % INTERVAL) as usize);
        for (actor, encounters) in
            due.step_by(INTERVAL as usize).filter(|(actor, _)| takes_part(*actor))
        {
            let mut raise = |other: usize, trigger: Trigger| {
                self.pending.push(ActorEvent::caused_by(other, actor, trigger));
            };
            let has_gone =
                |encounter: &mut Encounter| bodies.gap(actor, encounter.other) > MEETING_GAPS[1];
            for Encounter { other, .. } in encounters.extract_if(.., has_gone) {
                raise(other, Trigger::Parts);
            }
            for other in bodies.neighbours(actor).filter(|&other| takes_part(other)) {
                if bodies.gap(actor, other) < MEETING_GAPS[0]
                    && encounters.iter().all(|encounter| encounter.other != other)
                    && bodies.can_talk(actor, other)
                {
                    encounters.push(Encounter { other, is_touching: false });
                    raise(other, Trigger::Meets);
                }
            }
            for Encounter { other, is_touching } in encounters {
                let was_touching = *is_touching;
                *is_touching = bodies.gap(actor, *other) < TOUCHING_GAPS[usize::from(was_touching)]
                    && bodies.can_talk(actor, *other);
                if *is_touching && !was_touching {
                    raise(*other, Trigger::Touches);
                }
            }
        }
    }
}
