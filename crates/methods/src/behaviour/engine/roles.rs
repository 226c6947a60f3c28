//! Finds actors by their roles.

use super::BehaviourEngine;
use super::state::StateCursor;
use crate::behaviour::bodies::ActorBodies;
use crate::behaviour::rules::SOCIAL;

/// The ticks between the times that each role's members are listed afresh.
const LISTING_INTERVAL: u64 = 6;
/// A search looks at the actor's neighbours, and at no more than this many others.
const MAX_CANDIDATES: usize = 512;

impl BehaviourEngine {
    /// The other actor of the last transition that had one.
    pub fn partner(&self, actor: usize) -> Option<usize> {
        self.actors[actor].partner
    }

    pub(super) fn has_role(&self, actor: usize, role: usize) -> bool {
        let cursor = self.actors[actor].cursors[SOCIAL];
        cursor.is_some_and(|cursor| self.rules.roles[role].contains(&(cursor.graph, cursor.state)))
    }

    /// The first state of an actor's own social graph that belongs to a role, if there is one.
    pub(super) fn state_of_role(&self, actor: usize, role: usize) -> Option<StateCursor> {
        let own = self.actors[actor].cursors[SOCIAL]?.graph;
        let &(graph, state) = self.rules.roles[role].iter().find(|(graph, _)| *graph == own)?;
        Some(StateCursor { graph, state })
    }

    /// Lists an actor who has just entered a social state. Those who have left are dropped later.
    pub(super) fn add_to_roles(&mut self, actor: usize) {
        for role in 0..self.role_members.len() {
            if self.has_role(actor, role) {
                self.role_members[role].push(actor);
            }
        }
    }

    pub(super) fn list_role_members(&mut self) {
        if self.now.is_multiple_of(LISTING_INTERVAL) {
            let mut lists = std::mem::take(&mut self.role_members);
            for (role, members) in lists.iter_mut().enumerate() {
                members.clear();
                members.extend((0..self.actors.len()).filter(|&actor| self.has_role(actor, role)));
            }
            self.role_members = lists;
        }
    }

    /// The nearest other actor who has a role. Among very many, it may be only one of the nearest.
    pub fn nearest_of_role(
        &self,
        actor: usize,
        role: usize,
        bodies: &impl ActorBodies,
    ) -> Option<usize> {
        let (members, at) = (&self.role_members[role], bodies.position(actor));
        let sample = members.iter().copied().step_by(members.len().div_ceil(MAX_CANDIDATES).max(1));
        let distance = |other: usize| bodies.position(other).distance_squared(at);
        (sample.chain(bodies.neighbours(actor)))
            .filter(|&other| other != actor && self.has_role(other, role))
            .min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
    }
}
