//! Moving everyone as far as walls, other bodies and their own legs allow.

use glam::Vec2;

use super::{Agents, TICK, Terrain, World};
use throng_methods::collision::Confinement;

/// The share of a radius that must be left between a body's centre and a wall.
const LEAST_CLEARANCE: f32 = 0.96;

struct Ground<'a> {
    agents: &'a Agents,
    terrain: &'a Terrain,
}

impl Confinement for Ground<'_> {
    #[inline(always)]
    fn confine(&self, agent: usize, wish: Vec2) -> (Vec2, bool) {
        let (from, radius) = (self.agents.position[agent], self.agents.radius[agent]);
        let stride = self.agents.stride_now(agent);
        let limited = |to: Vec2| {
            let step = to - from;
            if step.length_squared() > stride * stride {
                from + step.normalize() * stride
            } else {
                to
            }
        };
        let wish = limited(wish);
        if self.terrain.is_open(wish, radius) {
            return (wish, false);
        }
        let one_way = self.one_way(agent, wish);
        let wish = wish - one_way * (wish - from).dot(one_way).min(0.0);
        (limited(self.terrain.push_out(wish, radius)), true)
    }

    #[inline]
    fn allows(&self, agent: usize, place: Vec2) -> bool {
        let (from, radius) = (self.agents.position[agent], self.agents.radius[agent]);
        if self.terrain.is_open(place, radius) {
            return true;
        }
        // Whoever has been brushed by a moving obstacle must still be able to leave it.
        let clearance = self.terrain.clearance(place, radius);
        (clearance >= LEAST_CLEARANCE * radius || clearance >= self.terrain.clearance(from, radius))
            && (place - from).dot(self.one_way(agent, place)) >= -1e-5
    }
}

impl Ground<'_> {
    /// The direction that a step to `place` may not go against, or zero.
    fn one_way(&self, agent: usize, place: Vec2) -> Vec2 {
        match self.agents.mind[agent].footing.one_way {
            Vec2::ZERO if self.terrain.has_one_ways => self.terrain.footing(place).one_way,
            underfoot => underfoot,
        }
    }
}

impl World {
    pub(super) fn resolve_contacts(&mut self) {
        let mut next = std::mem::take(&mut self.agents.spare);
        let ground = Ground { agents: &self.agents, terrain: &self.terrain };
        self.resolver.resolve(
            (&self.agents.position, &self.agents.radius),
            &mut next,
            &self.broad,
            &ground,
        );

        if let Some(story) = &self.story {
            self.flock.fly(&story.intents[self.agents.count()..], &self.terrain);
        }

        let agents = &mut self.agents;
        agents.spare = std::mem::replace(&mut agents.position, next);
        for ((velocity, to), from) in
            agents.velocity.iter_mut().zip(&agents.position).zip(&agents.spare)
        {
            *velocity = (to - from) * TICK.recip();
        }
    }
}
