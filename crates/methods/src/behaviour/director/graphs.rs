//! One actor's way through its graphs: which edge takes an event, and what entering a state does.

use std::sync::Arc;

use rand::RngExt;

use super::{Actor, Company, Cursor, Director, Event, Timer};
use crate::behaviour::rules::*;

impl Director {
    pub(super) fn change_moods(&mut self, actor: usize, rules: &Rules) {
        let Actor { cursors, entries, moods, noticed, .. } = &mut self.actors[actor];
        let states = (0..3).filter_map(|level| {
            cursors[level].map(|at| (level, &rules.graphs[level][at.graph].states[at.state]))
        });

        for (mood, value) in moods.iter_mut().enumerate() {
            *value =
                (*value + states.clone().map(|(_, state)| state.moods[mood]).sum::<f32>()).max(0.0);
        }
        let before = std::mem::replace(noticed, *moods);
        for (level, state) in states.filter(|_| before != *moods) {
            let passed = state
                .triggers()
                .filter(|&(_, trigger)| trigger.is_met_by(moods) && !trigger.is_met_by(&before));
            self.pending.extend(passed.map(|(_, trigger)| Event {
                actor,
                trigger,
                only: Some((level, entries[level])),
            }));
        }
    }

    /// The highest level with an edge for the event takes it.
    pub(super) fn handle(&mut self, event: Event, rules: &Rules, company: &impl Company) {
        let actor = event.actor;
        for level in 0..3 {
            let is_for_it =
                event.only.is_none_or(|only| only == (level, self.actors[actor].entries[level]));
            let Some(cursor) = self.actors[actor].cursors[level].filter(|_| is_for_it) else {
                continue;
            };
            let state = &rules.graphs[level][cursor.graph].states[cursor.state];
            let has_edge = state.edges.iter().any(|edge| edge.on.answers(event.trigger));
            let luck = if has_edge { self.random.random::<f32>() } else { continue };
            let open = state.edges.iter().filter(|edge| {
                edge.on.answers(event.trigger)
                    && edge
                        .conditions
                        .iter()
                        .all(|&condition| self.holds(actor, condition, company))
            });
            // Chances that sum to less than 1 leave the rest to staying.
            let mut draw = luck * open.clone().map(|edge| edge.chance).sum::<f32>().max(1.0);
            let chosen = open.clone().find(|edge| {
                draw -= edge.chance;
                draw < 0.0
            });
            if let Some(edge) = chosen {
                return self.enter(
                    actor,
                    level,
                    Some(Cursor { state: edge.to, ..cursor }),
                    company,
                );
            }
            state
                .triggers()
                .filter(|own| own.1 == event.trigger)
                .for_each(|(edge, trigger)| self.arm(actor, level, edge, trigger));
        }
    }

    pub(super) fn holds(&self, actor: usize, condition: Condition, company: &impl Company) -> bool {
        match condition {
            Condition::Alone(alone) => {
                company.neighbours(actor).any(|other| company.can_talk(actor, other)) != alone
            }
            Condition::Knows(news, knows) => self.known(actor, news).is_some() == knows,
            Condition::Inside(places, inside) => {
                (self.actors[actor].inside & places != 0) == inside
            }
            Condition::Above(mood, level) => self.mood(actor, mood) > level,
            Condition::Below(mood, level) => self.mood(actor, mood) < level,
        }
    }

    pub(super) fn arm(&mut self, actor: usize, level: usize, edge: usize, trigger: Trigger) {
        if let Trigger::After(soonest, latest) = trigger {
            let timer = Timer::Edge {
                level: level as u8,
                entry: self.actors[actor].entries[level],
                edge: edge as u32,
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
        cursor: Option<Cursor>,
        company: &impl Company,
    ) {
        let rules = Arc::clone(&self.rules);
        let own = &mut self.actors[actor];
        own.cursors[level] = cursor;
        own.entries[level] = own.entries[level].wrapping_add(1);
        let entries = own.entries;
        let state = cursor.map(|cursor| &rules.graphs[level][cursor.graph].states[cursor.state]);
        if let Some(state) = state {
            state.effects.iter().for_each(|&effect| self.apply(actor, effect, company));
            for (edge, trigger) in state.triggers() {
                self.arm(actor, level, edge, trigger);
                // What is so already counts as having just happened, or it would be missed.
                let is_so = match trigger {
                    Trigger::Hears(news) => self.known(actor, news).is_some(),
                    Trigger::Forgets(news) => self.known(actor, news).is_none(),
                    Trigger::Enters(places) => self.actors[actor].inside & places != 0,
                    _ => trigger.is_met_by(&self.actors[actor].moods),
                };
                self.pending.extend(is_so.then_some(Event {
                    actor,
                    trigger,
                    only: Some((level, entries[level])),
                }));
            }
            if state.is_end && level > SOCIAL {
                self.pending.push(Event {
                    actor,
                    trigger: Trigger::Done,
                    only: Some((level - 1, entries[level - 1])),
                });
            }
        }
        if level < PRIMITIVE {
            self.enter(
                actor,
                level + 1,
                state.and_then(|state| state.runs).map(|graph| Cursor { graph, state: 0 }),
                company,
            );
        }
    }

    pub(super) fn apply(&mut self, actor: usize, effect: Effect, company: &impl Company) {
        match effect {
            Effect::Signal(signal) => {
                let within_earshot =
                    company.neighbours(actor).filter(|&other| company.can_talk(actor, other));
                within_earshot.for_each(|other| self.raise(other, Trigger::Feels(signal)));
            }
            Effect::Start(news) => {
                self.hear(None, actor, news, self.fresh(news, company.position(actor)))
            }
            Effect::Post(news) => {
                self.announce(Announcement::Post(news), company.position(actor), company)
            }
            Effect::Set(mood, level) => self.actors[actor].moods[mood] = level,
            Effect::Add(mood, amount) => {
                self.actors[actor].moods[mood] = (self.mood(actor, mood) + amount).max(0.0)
            }
            Effect::ForgetVisits => self.actors[actor].visited = 0,
        }
    }
}
