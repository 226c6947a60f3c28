//! Each person picks a step: towards their slot, round the obstacles, aside for others.

use glam::Vec2;
use rayon::prelude::*;

use super::agents::{BATCH, Mind, Way};
use super::{Agents, Crowd, TICK, Terrain, World};
use crate::collision::{BroadPhase, Encounter, keep_off};
use crate::motion::Action;

/// Ticks between one person's looks at the route, and at who is coming.
const ROUTE_EVERY: u64 = 6;
const DODGE_EVERY: u64 = 4;
/// Metres a second for each metre from the slot, and seconds to take up a new velocity. Their
/// product is a quarter, which arrives as fast as can be without overshooting.
const ARRIVAL: f32 = 1.9;
const RESPONSE: f32 = 0.13;
/// Metres a second squared.
const ACCELERATION: f32 = 12.0;
const HARDEST_DODGE: f32 = 14.0;
/// A straggler on open ground may go this many times the cruising speed.
const HURRY: f32 = 1.55;
/// Seconds ahead that people look for strangers, and for their own, whom they expect to stop.
const STRANGERS: f32 = 2.0;
const COMPANIONS: f32 = 0.5;

/// Seconds of their present velocity by which people choose which side of a lane to leave by.
const MOMENTUM: f32 = 0.6;
/// Metres a second for each metre into a lane.
const CLEARING: f32 = 3.0;

struct Street<'a> {
    agents: &'a Agents,
    crowds: &'a [Crowd],
    terrain: &'a Terrain,
    broad: &'a BroadPhase<Vec2>,
    tick: u64,
}

impl World {
    /// Leaves the wished-for positions in `agents.spare`.
    pub(super) fn steer(&mut self) {
        let (mut minds, mut next) =
            (std::mem::take(&mut self.agents.mind), std::mem::take(&mut self.agents.spare));
        let street = Street {
            agents: &self.agents,
            crowds: &self.crowds,
            terrain: &self.terrain,
            broad: &self.broad,
            tick: self.ticks,
        };
        (minds.par_iter_mut().zip(&mut next).enumerate().with_min_len(BATCH))
            .for_each(|(agent, (mind, next))| *next = street.step(agent, mind));
        (self.agents.mind, self.agents.spare) = (minds, next);
    }
}

impl Street<'_> {
    fn step(&self, agent: usize, mind: &mut Mind) -> Vec2 {
        let agents = self.agents;
        let crowd = &self.crowds[agents.crowd[agent] as usize];
        let (position, slot) = (agents.position[agent], agents.slot[agent] as usize);
        let goal = crowd.formation.slots.places[slot];
        let is_turn = |every: u64| (self.tick + agent as u64).is_multiple_of(every);

        if self.terrain.has_features() && is_turn(ROUTE_EVERY) {
            mind.way = crowd.routes.chart.way(&crowd.nature.region, position, (slot, goal));
        }
        mind.wanted = self.give_way(agent, self.wanted(agent, crowd, mind));
        if is_turn(DODGE_EVERY) {
            mind.dodge = self.dodge(agent);
        }
        let polite = self.broad.contacts(agent).iter().map(|&other| other as usize).fold(
            mind.wanted,
            |wanted, other| {
                keep_off(
                    wanted,
                    agents.position[other] - position,
                    agents.radius[agent] + agents.radius[other],
                    agents.velocity[other],
                )
            },
        );
        let own = agents.velocity[agent] - mind.footing.carried;
        let urge = ((polite - own) / RESPONSE).clamp_length_max(ACCELERATION) + mind.dodge;
        position + (agents.velocity[agent] + urge * TICK) * TICK
    }

    fn wanted(&self, agent: usize, crowd: &Crowd, mind: &Mind) -> Vec2 {
        let agents = self.agents;
        let slots = &crowd.formation.slots;
        let slot = agents.slot[agent] as usize;
        let offset = slots.places[slot] - agents.position[agent];
        let action = agents.gait[agent].acting().or(mind.footing.action);
        let top = agents.speed[agent]
            * action.map_or(if crowd.is_led { HURRY } else { 1.0 }, Action::speed);
        let direct = offset * ARRIVAL + slots.steps[slot] / TICK - mind.footing.carried;
        match mind.way {
            Way::Heading(heading) => heading * direct.length().max(0.5 * top).min(top),
            // With no way through, whoever has come to a stop waits there.
            Way::Barred
                if agents.velocity[agent].dot(offset.normalize_or_zero()) < 0.1
                    && self.is_hemmed_in(agent, offset) =>
            {
                Vec2::ZERO
            }
            Way::Straight | Way::Barred => direct.clamp_length_max(top),
        }
    }

    /// People in the lane of a moving obstacle leave it, and those beside it let it pass.
    fn give_way(&self, agent: usize, wanted: Vec2) -> Vec2 {
        let agents = self.agents;
        let (position, radius) = (agents.position[agent], agents.radius[agent]);
        self.terrain.solid_movers().fold(wanted, |wanted, mover| {
            let Some((out, depth)) =
                mover.lane(position, radius, agents.velocity[agent] * MOMENTUM)
            else {
                return wanted;
            };
            // With a wall on the nearer side, the way out is across the lane.
            let is_walled = |out: Vec2, depth: f32| {
                !self.terrain.distance.sees(position, position + out * depth, 0.5 * radius)
            };
            let (out, depth) = match mover.lane(position, radius, out * -1e3) {
                Some(other)
                    if depth > 0.3 && is_walled(out, depth) && !is_walled(other.0, other.1) =>
                {
                    other
                }
                _ => (out, depth),
            };
            let needed = (depth * CLEARING).min(HURRY * agents.speed[agent]);
            (wanted + out * (needed - wanted.dot(out)).max(0.0))
                .clamp_length_max(wanted.length().max(needed))
        })
    }

    fn is_hemmed_in(&self, agent: usize, towards: Vec2) -> bool {
        let agents = self.agents;
        let radius = agents.radius[agent];
        let ahead = agents.position[agent] + towards.normalize_or_zero() * radius;
        let in_the_way = |&other: &u32| {
            ahead.distance(agents.position[other as usize])
                < 1.2 * (radius + agents.radius[other as usize])
        };
        self.terrain.footing(ahead).one_way.dot(towards) < 0.0
            || self.broad.contacts(agent).iter().any(in_the_way)
    }

    fn dodge(&self, agent: usize) -> Vec2 {
        let agents = self.agents;
        let dodges = self.broad.neighbours(agent).iter().map(|&other| {
            let other = other as usize;
            let encounter = Encounter {
                offset: agents.position[other] - agents.position[agent],
                closing: agents.velocity[agent] - agents.velocity[other],
                reach: agents.radius[agent] + agents.radius[other],
            };
            encounter.dodge(if agents.crowd[other] == agents.crowd[agent] {
                COMPANIONS
            } else {
                STRANGERS
            })
        });
        dodges.sum::<Vec2>().clamp_length_max(HARDEST_DODGE)
    }
}
