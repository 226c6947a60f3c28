//! The contacts phase: moves everyone as far as walls, other bodies and their top speed allow.

use glam::Vec2;
use throng_methods::collision::{GroundConstraint, StepLength};

use crate::agents::Agents;
use crate::continuum_flow::ContinuumFlow;
use crate::terrain::Terrain;
use crate::time::TICK;
use crate::world::World;

/// The least distance from a body's centre to an obstacle, as a share of its radius.
const MIN_CLEARANCE: f32 = 0.96;

/// Tells the contact solver where the terrain and each person's top speed let them step.
struct TerrainConstraint<'a> {
    agents: &'a Agents,
    terrain: &'a Terrain,
}

impl GroundConstraint for TerrainConstraint<'_> {
    #[inline(always)]
    fn constrain(&self, agent: usize, wanted: Vec2) -> (Vec2, bool) {
        let (from, radius) = (self.agents.position[agent], self.agents.radius[agent]);
        let max_step = self.agents.step_limit(agent);
        let limited = |to: Vec2| {
            let step = to - from;
            if step.length_squared() > max_step * max_step {
                from + step.normalize() * max_step
            } else {
                to
            }
        };
        let wanted = limited(wanted);
        if self.terrain.is_open(wanted, radius) {
            return (wanted, false);
        }
        let one_way = self.one_way(agent, wanted);
        let wanted = wanted - one_way * (wanted - from).dot(one_way).min(0.0);
        let wanted = self.terrain.palms.limit_step(from, wanted, radius);
        (limited(self.terrain.push_out(wanted, radius)), true)
    }

    #[inline]
    fn allows(&self, agent: usize, place: Vec2) -> bool {
        let (from, radius) = (self.agents.position[agent], self.agents.radius[agent]);
        if self.terrain.is_open(place, radius) {
            return true;
        }
        // Whoever has been brushed by a moving obstacle must still be able to leave it.
        let clearance = self.terrain.clearance(place, radius);
        let palms = &self.terrain.palms;
        let is_under_palm =
            palms.clearance(place) < (MIN_CLEARANCE * radius).min(palms.clearance(from) - 1e-4);
        !is_under_palm
            && (clearance >= MIN_CLEARANCE * radius
                || clearance >= self.terrain.clearance(from, radius))
            && (place - from).dot(self.one_way(agent, place)) >= -1e-5
    }
}

impl TerrainConstraint<'_> {
    /// The direction that a step to `place` may not go against, or zero.
    fn one_way(&self, agent: usize, place: Vec2) -> Vec2 {
        match self.agents.steering[agent].footing.one_way {
            Vec2::ZERO if self.terrain.has_one_ways => self.terrain.footing(place).one_way,
            underfoot => underfoot,
        }
    }
}

impl World {
    /// Corrects the steps that steering chose and takes them. The birds move here too.
    pub(super) fn resolve_contacts(&mut self) {
        let mut next = std::mem::take(&mut self.agents.next_position);
        let is_any_dashing = self.crowds.iter().any(|crowd| crowd.tempo.is_raised())
            || self.continuum_flow.as_ref().is_some_and(ContinuumFlow::is_moving);
        self.contact_solver.steps =
            if is_any_dashing { StepLength::Long } else { StepLength::Ordinary };
        let ground = TerrainConstraint { agents: &self.agents, terrain: &self.terrain };
        self.contact_solver.resolve(
            &self.agents.position,
            &self.agents.radius,
            &mut next,
            &self.broad_phase,
            &ground,
        );

        if let Some(story) = &self.story {
            self.flock.fly(&story.intents[self.agents.count()..], &self.terrain);
        }

        let agents = &mut self.agents;
        agents.previous_position = std::mem::replace(&mut agents.position, next);
        for ((velocity, to), from) in
            agents.velocity.iter_mut().zip(&agents.position).zip(&agents.previous_position)
        {
            *velocity = (to - from) * TICK.recip();
        }
    }
}
