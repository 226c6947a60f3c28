//! How an actor moves through its graphs: which transition an event causes, and what entering a
//! state does.

use std::sync::Arc;

use rand::RngExt;

use super::BehaviourEngine;
use super::state::{ActorEvent, ActorState, StateCursor, StateVisit, Timer};
use crate::behaviour::bodies::ActorBodies;
use crate::behaviour::rules::{Announcement, Condition, Effect, PRIMITIVE, Rules, SOCIAL, Trigger};

impl BehaviourEngine {
    /// Applies one tick of the present states' mood changes, and raises an event for each level
    /// that a mood has passed.
    pub(super) fn change_moods(&mut self, actor: usize, rules: &Rules) {
        let ActorState { cursors, entries, moods, previous_moods, .. } = &mut self.actors[actor];
        let states = (0..3).filter_map(|level| {
            cursors[level].map(|at| (level, &rules.graphs[level][at.graph].states[at.state]))
        });

        for (mood, value) in moods.iter_mut().enumerate() {
            *value =
                (*value + states.clone().map(|(_, state)| state.moods[mood]).sum::<f32>()).max(0.0);
        }
        let before = std::mem::replace(previous_moods, *moods);
        for (level, state) in states.filter(|_| before != *moods) {
            let passed = state
                .triggers()
                .filter(|&(_, trigger)| trigger.is_met_by(moods) && !trigger.is_met_by(&before));
            let only = Some(StateVisit { level, entry: entries[level] });
            self.pending.extend(passed.map(|(_, trigger)| ActorEvent::new(actor, trigger, only)));
        }
    }

    /// Offers an event to each level from the top down, until one takes a transition.
    pub(super) fn handle(&mut self, event: ActorEvent, rules: &Rules, bodies: &impl ActorBodies) {
        let actor = event.actor;
        let other = event.other.or(self.actors[actor].partner);
        for level in 0..3 {
            let visit = StateVisit { level, entry: self.actors[actor].entries[level] };
            let is_for_it = event.only.is_none_or(|only| only == visit);
            let Some(cursor) = self.actors[actor].cursors[level].filter(|_| is_for_it) else {
                continue;
            };
            let state = &rules.graphs[level][cursor.graph].states[cursor.state];
            if !state
                .transitions
                .iter()
                .any(|transition| transition.trigger.responds_to(event.trigger))
            {
                continue;
            }
            let roll = self.random.random::<f32>();
            let possible = state.transitions.iter().filter(|transition| {
                transition.trigger.responds_to(event.trigger)
                    && transition
                        .conditions
                        .iter()
                        .all(|&condition| self.holds(actor, other, condition, bodies))
                    && transition.other_to.is_none_or(|role| {
                        other.is_some_and(|other| self.state_of_role(other, role).is_some())
                    })
            });
            // If the chances sum to less than 1, the rest is the chance of staying in the state.
            let mut draw =
                roll * possible.clone().map(|transition| transition.chance).sum::<f32>().max(1.0);
            let chosen = possible.clone().find(|transition| {
                draw -= transition.chance;
                draw < 0.0
            });
            if let Some(transition) = chosen {
                self.actors[actor].partner = other;
                if let Some((other, role)) = other.zip(transition.other_to) {
                    self.actors[other].partner = Some(actor);
                    self.enter(other, SOCIAL, self.state_of_role(other, role), bodies);
                }
                self.enter(
                    actor,
                    level,
                    Some(StateCursor { state: transition.to, ..cursor }),
                    bodies,
                );
                return;
            }
            // A timer whose event caused no transition starts again.
            for (transition, trigger) in state.triggers() {
                if trigger == event.trigger {
                    self.start_timer(actor, level, transition, trigger);
                }
            }
        }
    }

    /// A condition on the `other` actor never holds if there is none.
    fn holds(
        &self,
        actor: usize,
        other: Option<usize>,
        condition: Condition,
        bodies: &impl ActorBodies,
    ) -> bool {
        match condition {
            Condition::Alone(alone) => {
                bodies.neighbours(actor).any(|other| bodies.can_talk(actor, other)) != alone
            }
            Condition::Knows { news, expected } => self.known(actor, news).is_some() == expected,
            Condition::Inside { places, expected } => {
                (self.actors[actor].inside & places != 0) == expected
            }
            Condition::Above { mood, level } => self.mood(actor, mood) > level,
            Condition::Below { mood, level } => self.mood(actor, mood) < level,
            Condition::OtherIs { role, expected } => {
                other.is_some_and(|other| self.has_role(other, role) == expected)
            }
            Condition::OtherKnows { news, expected } => {
                other.is_some_and(|other| self.known(other, news).is_some() == expected)
            }
            Condition::SameCrowd(expected) => {
                other.is_some_and(|other| (bodies.crowd(other) == bodies.crowd(actor)) == expected)
            }
            Condition::OtherIsPartner(expected) => {
                other.is_some() && (other == self.actors[actor].partner) == expected
            }
            Condition::Near { role, metres, expected } => {
                let nearest = self.nearest_of_role(actor, role, bodies);
                nearest.is_some_and(|other| bodies.gap(actor, other) < metres) == expected
            }
        }
    }

    /// Starts the timer of a transition, if its trigger is [`Trigger::After`].
    fn start_timer(&mut self, actor: usize, level: usize, transition: usize, trigger: Trigger) {
        if let Trigger::After { soonest, latest } = trigger {
            let timer = Timer::Transition {
                level: level as u8,
                entry: self.actors[actor].entries[level],
                transition: transition as u32,
            };
            let ticks = self.random.random_range(soonest..=latest);
            self.set_timer(ticks.into(), actor, timer);
        }
    }

    /// Enters a state, and starts the levels below it afresh.
    pub(super) fn enter(
        &mut self,
        actor: usize,
        level: usize,
        cursor: Option<StateCursor>,
        bodies: &impl ActorBodies,
    ) {
        let rules = Arc::clone(&self.rules);
        let own = &mut self.actors[actor];
        own.cursors[level] = cursor;
        own.entries[level] = own.entries[level].wrapping_add(1);
        let entries = own.entries;
        if level == SOCIAL {
            self.add_to_roles(actor);
        }
        let state = cursor.map(|cursor| &rules.graphs[level][cursor.graph].states[cursor.state]);
        if let Some(state) = state {
            for &effect in &state.effects {
                self.apply(actor, effect, bodies);
            }
            for (transition, trigger) in state.triggers() {
                self.start_timer(actor, level, transition, trigger);
                // What is already true counts as having just happened, or the new state would miss
                // it.
                let is_already_true = match trigger {
                    Trigger::Hears(news) => self.known(actor, news).is_some(),
                    Trigger::Forgets(news) => self.known(actor, news).is_none(),
                    Trigger::Enters(places) => self.actors[actor].inside & places != 0,
                    _ => trigger.is_met_by(&self.actors[actor].moods),
                };
                if is_already_true {
                    let only = Some(StateVisit { level, entry: entries[level] });
                    self.pending.push(ActorEvent::new(actor, trigger, only));
                }
                if trigger == Trigger::Touches {
                    self.encounters[actor]
                        .iter_mut()
                        .for_each(|encounter| encounter.is_touching = false);
                }
            }
            if state.is_end && level > SOCIAL {
                let above = StateVisit { level: level - 1, entry: entries[level - 1] };
                self.pending.push(ActorEvent::new(actor, Trigger::Done, Some(above)));
            }
        }
        if level < PRIMITIVE {
            self.enter(
                actor,
                level + 1,
                state.and_then(|state| state.runs).map(|graph| StateCursor { graph, state: 0 }),
                bodies,
            );
        }
    }

    fn apply(&mut self, actor: usize, effect: Effect, bodies: &impl ActorBodies) {
        match effect {
            Effect::Signal(signal) => {
                for other in bodies.neighbours(actor) {
                    if bodies.can_talk(actor, other) {
                        self.pending.push(ActorEvent::caused_by(
                            actor,
                            other,
                            Trigger::Feels(signal),
                        ));
                    }
                }
            }
            Effect::Start(news) => {
                self.receive_news(None, actor, news, self.new_item(news, bodies.position(actor)))
            }
            Effect::Post(news) => {
                self.announce(Announcement::Post(news), bodies.position(actor), bodies)
            }
            Effect::Set { mood, level } => self.actors[actor].moods[mood] = level,
            Effect::Add { mood, amount } => {
                self.actors[actor].moods[mood] = (self.mood(actor, mood) + amount).max(0.0)
            }
            Effect::ForgetVisits => self.actors[actor].visited = 0,
        }
    }
}
