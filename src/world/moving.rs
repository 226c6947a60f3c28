//! The end of a tick: steps are made safe and taken, and limbs follow.

use glam::Vec2;
use rayon::prelude::*;

use super::agents::BATCH;
use super::{Agents, TICK, Terrain, World};
use crate::collision::Confinement;
use crate::formation::Handle;
use crate::geometry::any_direction;

/// The share of a radius that must be left between a body's centre and a wall.
const LEAST_CLEARANCE: f32 = 0.96;
/// Metres from a finger within which people who stand turn to look at it.
const CURIOSITY: f32 = 9.0;

struct Ground<'a> {
    agents: &'a Agents,
    terrain: &'a Terrain,
}

impl Confinement for Ground<'_> {
    fn confine(&self, agent: usize, wish: Vec2) -> Vec2 {
        let (from, radius) = (self.agents.position[agent], self.agents.radius[agent]);
        let limited = |to: Vec2| {
            let (step, stride) = (to - from, self.agents.stride_now(agent));
            if step.length_squared() > stride * stride {
                from + step.normalize() * stride
            } else {
                to
            }
        };
        let wish = limited(wish);
        let one_way = self.one_way(agent, wish);
        limited(self.terrain.push_out(wish - one_way * (wish - from).dot(one_way).min(0.0), radius))
    }

    fn allows(&self, agent: usize, place: Vec2) -> bool {
        let (from, radius) = (self.agents.position[agent], self.agents.radius[agent]);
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
        (next.par_iter_mut().enumerate().with_min_len(BATCH))
            .for_each(|(agent, next)| *next = ground.confine(agent, *next));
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
            *velocity = (to - from) / TICK;
        }
    }

    pub(super) fn choose_motions(&mut self) {
        let handles = self.crowds.iter().flat_map(|crowd| crowd.formation.grips.handles());
        let finger = handles
            .filter(|handle| handle.is_held())
            .max_by_key(|handle| handle.finger)
            .map(Handle::end);
        let Agents { gait, mind, looks, position, velocity, .. } = &mut self.agents;
        let people = gait.par_iter_mut().zip(mind).zip(looks).enumerate().with_min_len(BATCH);
        people.for_each(|(agent, ((gait, mind), looks))| {
            let own = velocity[agent] - mind.footing.carried;
            mind.footing = self.terrain.footing(position[agent]);
            let interest = finger
                .map(|finger| finger - position[agent])
                .filter(|offset| offset.length() < CURIOSITY);
            // With nothing to watch, people turn more or less to the visitor.
            let intent = self.story.as_ref().map(|story| &story.intents[agent]);
            let interest = interest
                .or_else(|| Some(intent?.watching? - position[agent]))
                .unwrap_or_else(|| Vec2::Y + 0.9 * any_direction(looks.seed));
            gait.advance(
                own / looks.height,
                interest,
                mind.footing.action.or_else(|| intent?.action),
                TICK,
            );
            looks.fade();
        });
    }
}
