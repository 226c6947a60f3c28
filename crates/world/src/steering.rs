//! Each person picks a step: towards their slot, round the obstacles, aside for others.

use std::mem::take;

use glam::Vec2;
use rayon::prelude::*;

use super::agents::{BATCH, FREE, Mind, Way};
use super::flowing::round_obstacles;
use super::story::Intent;
use super::{Agents, Crowd, TICK, Terrain, World};
use throng_methods::collision::{BroadPhase, Headway, Passers, Walkers, keep_off};
use throng_methods::geometry::lanes::LANES;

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
/// Ticks for which someone who is penned in waits before asking to be let out.
const PATIENCE: u16 = 180;
/// The share of a step aside that is left after a tick.
const ASIDE_FADES: f32 = 0.975;

/// Seconds of their present velocity by which people choose which side of a lane to leave by.
const MOMENTUM: f32 = 0.6;
/// Metres a second for each metre into a lane.
const CLEARING: f32 = 3.0;

/// Metres a second below which someone is not going anywhere.
const IDLE: f32 = 0.1;

struct Street<'a> {
    agents: &'a Agents,
    crowds: &'a [Crowd],
    intents: &'a [Intent],
    /// The velocities of a learnt style, if the crowd has one.
    preferred: &'a [Vec2],
    terrain: &'a Terrain,
    broad: &'a BroadPhase<Vec2>,
    passers: &'a Passers,
    tick: u64,
}

impl World {
    /// Leaves the wished-for positions in `agents.spare`.
    pub(super) fn steer(&mut self) {
        let agents = &mut self.agents;
        self.passers.clear();
        for (agent, &crowd) in agents.crowd.iter().enumerate() {
            let motion = [agents.position[agent], agents.velocity[agent], agents.heading[agent]];
            self.passers.add(motion, agents.radius[agent], (crowd != FREE).then_some(crowd));
        }
        let (mut minds, mut next, mut headings) =
            (take(&mut agents.mind), take(&mut agents.spare), take(&mut agents.heading));
        let street = Street {
            agents: &self.agents,
            crowds: &self.crowds,
            intents: self.story.as_ref().map_or(&[], |story| &story.intents),
            preferred: self.flow.as_ref().map_or(&[], |flow| &flow.synthesis.preferred),
            terrain: &self.terrain,
            broad: &self.broad,
            passers: &self.passers,
            tick: self.ticks,
        };
        let groups = minds
            .par_chunks_mut(LANES)
            .zip(next.par_chunks_mut(LANES))
            .zip(headings.par_chunks_mut(LANES));
        groups.enumerate().with_min_len(BATCH / LANES).for_each(
            |(group, ((minds, next), headings))| {
                street.step(group * LANES, minds, next);
                for (heading, Mind { wanted, .. }) in headings.iter_mut().zip(minds) {
                    let speed = wanted.length();
                    *heading = if speed > IDLE { *wanted * speed.recip() } else { Vec2::ZERO };
                }
            },
        );
        (self.agents.mind, self.agents.spare, self.agents.heading) = (minds, next, headings);
        self.make_way();
    }

    /// People who stand in their slots would hold a stranger in their midst for ever.
    fn make_way(&mut self) {
        let Agents { mind, position, radius, heading, .. } = &mut self.agents;
        for a in 0..mind.len() {
            if mind[a].held < PATIENCE {
                continue;
            }
            mind[a].held = 0;
            for b in self.broad.neighbours(a).iter().map(|&b| b as usize) {
                let (away, distance) = (position[b] - position[a]).normalize_and_length();
                let reach = radius[a] + radius[b];
                if distance < 2.5 * reach && position[b].distance(mind[b].goal) < 2.0 * reach {
                    let side = heading[a].perp() * heading[a].perp_dot(away).signum();
                    mind[b].aside = (away + side).normalize();
                }
            }
        }
    }
}

impl Street<'_> {
    fn is_turn(&self, agent: usize, every: u64) -> bool {
        (self.tick + agent as u64).is_multiple_of(every)
    }

    /// For up to eight people, from `first` on.
    fn step(&self, first: usize, minds: &mut [Mind], next: &mut [Vec2]) {
        let (agents, mut walkers) = (self.agents, Walkers::default());
        for (lane, mind) in minds.iter_mut().enumerate().take(LANES) {
            walkers.wanted[lane] = self.decide(first + lane, mind);
            (walkers.bodies[lane], walkers.wishes[lane]) = ((first + lane) as u32, mind.wanted);
            walkers.contacts[lane] = self.broad.contacts(first + lane);
        }
        for (lane, polite) in
            self.passers.keep_off(&walkers).into_iter().enumerate().take(minds.len())
        {
            let (mind, velocity) = (&minds[lane], agents.velocity[first + lane]);
            let urge = (polite - (velocity - mind.footing.carried)) * RESPONSE.recip();
            let urge = urge * (ACCELERATION / urge.length().max(ACCELERATION)) + mind.dodge;
            next[lane] = agents.position[first + lane] + (velocity + urge * TICK) * TICK;
        }
    }

    /// The velocity that they would take if nobody were close.
    #[inline]
    fn decide(&self, agent: usize, mind: &mut Mind) -> Vec2 {
        let possible = match self.crowds.get(self.agents.crowd[agent] as usize) {
            Some(crowd) => self.in_formation(agent, crowd, mind),
            None if self.preferred.is_empty() => self.walking_freely(agent, mind),
            None => self.in_style(agent, mind),
        };
        if self.is_turn(agent, DODGE_EVERY) {
            self.broad.expect(agent + 2 * DODGE_EVERY as usize);
            let dodge = self.passers.dodge(agent, self.broad.batches(agent)[0]);
            mind.dodge = dodge * (HARDEST_DODGE / dodge.length().max(HARDEST_DODGE));
        }
        if self.terrain.movers.is_empty() { possible } else { self.give_way(agent, possible) }
    }

    /// The speed that the ground allows. On open ground it is `haste` times the cruising speed.
    #[inline]
    fn top_speed(&self, agent: usize, mind: &Mind, haste: f32) -> f32 {
        let action = self.agents.gait[agent].acting().or(mind.footing.action);
        self.agents.speed[agent]
            * action.map_or(haste, |action| self.terrain.pace(action) * haste.min(1.0))
    }

    /// People in close order keep no time gap, so what they want is what they try.
    fn in_formation(&self, agent: usize, crowd: &Crowd, mind: &mut Mind) -> Vec2 {
        let (position, slot) = (self.agents.position[agent], self.agents.slot[agent] as usize);
        let slots = &crowd.formation.slots;
        mind.goal = slots.places[slot];
        if self.terrain.has_features() && self.is_turn(agent, ROUTE_EVERY) {
            let is_at_hand = position.distance_squared(mind.goal) < Terrain::PLAIN.powi(2)
                && self.terrain.is_plain(position);
            mind.way = if is_at_hand {
                Way::Straight
            } else {
                crowd.routes.chart.way(&crowd.nature.region, position, (slot, mind.goal))
            };
        }
        let top = self.top_speed(agent, mind, if crowd.is_led { HURRY } else { 1.0 });
        mind.wanted = self.wanted(
            agent,
            mind,
            (mind.goal - position) * ARRIVAL + slots.steps[slot] * TICK.recip(),
            top,
        );
        let is_held = (self.agents.velocity[agent].length_squared() < IDLE * IDLE)
            & (mind.wanted.length_squared() > 0.2 * top * top);
        mind.held = (mind.held + 1) * u16::from(is_held);
        if mind.aside.length_squared() > IDLE * IDLE {
            mind.aside *= ASIDE_FADES;
            return mind.aside;
        }
        mind.wanted
    }

    /// They too keep no time gap. Their goal is where they would be in a second.
    fn in_style(&self, agent: usize, mind: &mut Mind) -> Vec2 {
        let position = self.agents.position[agent];
        let wanted = round_obstacles(self.terrain, position, self.preferred[agent]);
        mind.wanted = wanted.clamp_length_max(self.top_speed(agent, mind, HURRY));
        mind.goal = position + mind.wanted;
        mind.wanted
    }

    fn walking_freely(&self, agent: usize, mind: &mut Mind) -> Vec2 {
        let (agents, intent) = (self.agents, &self.intents[agent]);
        let (position, radius) = (agents.position[agent], agents.radius[agent]);
        (mind.goal, mind.way) = (intent.goal, intent.way);
        let top = self.top_speed(agent, mind, intent.pace);
        let direct =
            (mind.goal - position) * if intent.is_passing { 10.0 * ARRIVAL } else { ARRIVAL };
        mind.wanted =
            if intent.is_idle { Vec2::ZERO } else { self.wanted(agent, mind, direct, top) };
        let (heading, speed) = mind.wanted.normalize_and_length();
        let range = if intent.is_passing || mind.way != Way::Straight {
            f32::MAX
        } else {
            position.distance(mind.goal)
        };
        // The last step to a spot needs no line through the crowd.
        if speed < IDLE || range < 3.0 * radius {
            mind.line = mind.wanted;
        } else if self.is_turn(agent, DODGE_EVERY) {
            let mut headway = Headway::new(heading);
            for other in self.broad.neighbours(agent).iter().map(|&other| other as usize) {
                let offset = agents.position[other] - position;
                if offset.length_squared() < range * range {
                    headway.see(offset, radius + agents.radius[other], self.passers.heading(other));
                }
            }
            let is_open = |direction: Vec2| {
                self.terrain.distance.at(position + direction * 3.0 * radius) > radius
            };
            mind.line = headway.choose(speed, mind.line.normalize_or_zero(), is_open);
        }
        mind.line
    }

    /// `direct` is the velocity over the ground that would be best if nothing were in the way.
    #[inline(always)]
    fn wanted(&self, agent: usize, mind: &Mind, direct: Vec2, top: f32) -> Vec2 {
        let offset = mind.goal - self.agents.position[agent];
        let direct = direct - mind.footing.carried;
        let has_stopped = || self.agents.velocity[agent].dot(offset.normalize_or_zero()) < 0.1;
        match mind.way {
            Way::Heading(heading) => heading * direct.length().max(0.5 * top).min(top),
            // With no way through, whoever has come to a stop waits there.
            Way::Barred if has_stopped() && self.is_hemmed_in(agent, offset) => Vec2::ZERO,
            Way::Straight | Way::Barred => direct * (top / direct.length().max(top).max(1e-9)),
        }
    }

    /// People in the lane of a moving obstacle leave it, and those beside it let it pass.
    fn give_way(&self, agent: usize, wanted: Vec2) -> Vec2 {
        let agents = self.agents;
        let (position, radius) = (agents.position[agent], agents.radius[agent]);
        self.terrain.solid_movers().fold(wanted, |wanted, mover| {
            if let Some((distance, away)) =
                mover.away(position, radius + 0.5).filter(|_| mover.is_resting())
            {
                return keep_off(wanted, -away * (distance + 1.0), radius + 1.1, Vec2::ZERO, false);
            }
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
}
