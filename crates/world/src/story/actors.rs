//! Presents the world's people and birds to the behaviour engine as one list of actors.

use glam::Vec2;
use throng_methods::behaviour::ActorBodies;
use throng_methods::collision::BroadPhase;

use crate::agents::Agents;
use crate::flock::Flock;
use crate::terrain::Terrain;

/// The bodies of a story's actors: first the people, then the birds.
pub(crate) struct WorldActors<'a> {
    pub(crate) agents: &'a Agents,
    pub(crate) broad_phase: &'a BroadPhase<Vec2>,
    pub(crate) flock: &'a Flock,
    pub(crate) terrain: &'a Terrain,
}

impl WorldActors<'_> {
    /// The actor's index in the flock, or `None` for a person.
    pub(super) fn bird(&self, actor: usize) -> Option<usize> {
        actor.checked_sub(self.agents.count())
    }

    fn radius(&self, actor: usize) -> f32 {
        self.bird(actor)
            .map_or_else(|| self.agents.radius[actor], |bird| self.flock.birds[bird].radius)
    }

    pub(super) fn velocity(&self, actor: usize) -> Vec2 {
        let of_bird = |bird: usize| self.flock.birds[bird].velocity.truncate();
        self.bird(actor).map_or_else(|| self.agents.velocity[actor], of_bird)
    }

    /// As a share of 1.75 m. A bird counts as a person of that height.
    pub(super) fn height(&self, actor: usize) -> f32 {
        self.agents.appearance.get(actor).map_or(1.0, |looks| looks.height)
    }
}

impl ActorBodies for WorldActors<'_> {
    fn position(&self, actor: usize) -> Vec2 {
        self.bird(actor).map_or_else(
            || self.agents.position[actor],
            |bird| self.flock.birds[bird].position.truncate(),
        )
    }

    fn gap(&self, a: usize, b: usize) -> f32 {
        self.position(a).distance(self.position(b)) - self.radius(a) - self.radius(b)
    }

    fn crowd(&self, actor: usize) -> u32 {
        self.bird(actor)
            .map_or_else(|| self.agents.crowd_id[actor], |bird| self.flock.birds[bird].crowd)
    }

    fn neighbours(&self, actor: usize) -> impl Iterator<Item = usize> {
        let (list, first) = match self.bird(actor) {
            Some(bird) => (self.flock.broad_phase.neighbours(bird), self.agents.count()),
            None => (self.broad_phase.neighbours(actor), 0),
        };
        list.iter().map(move |&other| first + other as usize)
    }

    fn can_talk(&self, a: usize, b: usize) -> bool {
        // Neighbours who have parted stay listed until one of their bounds is reset.
        let have_met = match (self.bird(a), self.bird(b)) {
            (Some(a), Some(b)) => self.flock.broad_phase.are_in_sight(a, b),
            _ => self.broad_phase.are_in_sight(a, b),
        };
        have_met && self.terrain.distance.is_line_clear(self.position(a), self.position(b), 0.0)
    }
}
