//! The steering phase: each person chooses a step towards their goal, round obstacles and aside for
//! other people.

use std::mem::take;

use glam::Vec2;
use rayon::prelude::*;
use throng_methods::collision::{
    Avoidance, BroadPhase, Duty, Headway, RightOfWay, WalkerBatch, limit_approach,
};
use throng_methods::geometry::simd::LANES;
use throng_methods::motion::Action;

use crate::agents::{Agents, MIN_PARALLEL_BATCH, NO_FORMATION, SteeringState};
use crate::continuum_flow::ContinuumFlow;
use crate::crowd::{Crowd, HURRY_FACTOR};
use crate::intent::{Intent, RouteChoice};
use crate::reaction::Hands;
use crate::styled_flow::StyledFlow;
use crate::terrain::Terrain;
use crate::time::TICK;
use crate::world::World;

/// The ticks between the times that one person checks their route.
const ROUTE_INTERVAL: u64 = 6;
/// The ticks between the times that one person looks for coming collisions.
const AVOIDANCE_INTERVAL: u64 = 4;
/// The wanted speed in metres per second for each metre from the goal.
const ARRIVAL_GAIN: f32 = 1.9;
/// The seconds that it takes to adopt a new velocity. Its product with [`ARRIVAL_GAIN`] is about a
/// quarter, which gives the fastest arrival that does not overshoot.
const RESPONSE_TIME: f32 = 0.13;
/// The greatest acceleration towards the wanted velocity, in metres per second squared.
const MAX_ACCELERATION: f32 = 12.0;
/// The greatest acceleration to avoid collisions, in metres per second squared.
const MAX_AVOIDANCE: f32 = 14.0;
/// The least tempo of someone who is getting out of a hand's way.
const MIN_ALERT_TEMPO: f32 = 2.4;
/// In a large scene it is higher, so that they accelerate as fast on the glass. Its square is the
/// metres that lie under this many millimetres.
const ALERT_REACH_MM: f32 = 140.0;
/// Above this tempo people respond no faster, because they would overshoot within a tick.
const MAX_RESPONSE_TEMPO: f32 = 4.0;
/// A jump or a climb takes a fixed time, so it speeds up no further than this tempo.
const MAX_LEAP_TEMPO: f32 = 2.2;

/// People leave a moving obstacle's lane on the side that they would be on after this many seconds.
const LANE_LOOK_AHEAD: f32 = 0.6;
/// The speed of leaving a lane, in metres per second for each metre inside it.
const LANE_EXIT_GAIN: f32 = 3.0;

/// Below this speed in metres per second, someone counts as standing.
const IDLE_SPEED: f32 = 0.1;

/// Everything that steering reads. It is shared between threads, and none of it changes meanwhile.
struct SteeringContext<'a> {
    agents: &'a Agents,
    crowds: &'a [Crowd],
    /// What the story asks of each person. It is empty if there is no story.
    intents: &'a [Intent],
    styled_flow: Option<&'a StyledFlow>,
    continuum_flow: Option<&'a ContinuumFlow>,
    hands: &'a Hands,
    terrain: &'a Terrain,
    broad_phase: &'a BroadPhase<Vec2>,
    avoidance: &'a Avoidance,
    right_of_way: &'a RightOfWay,
    /// The tempo of those who are getting out of a hand's way.
    alert_tempo: f32,
    tick: u64,
}

impl World {
    /// Chooses each person's step, and leaves the result in `agents.next_position`.
    pub(super) fn steer(&mut self) {
        let agents = &mut self.agents;
        // A flow does its own looking ahead, so its people avoid each other only as companions do.
        let flow_group = (self.styled_flow.is_some() || self.continuum_flow.is_some()).then_some(0);
        let flow_tempo = self.continuum_flow.as_ref().map(|flow| flow.tempo);
        self.avoidance.clear();
        for (agent, &crowd) in agents.crowd_index.iter().enumerate() {
            let tempo = self.crowds.get(crowd as usize).map(|crowd| crowd.tempo).or(flow_tempo);
            agents.dash_step[agent] = tempo.map_or(0.0, |tempo| tempo.sprint_speed() * TICK);
            self.avoidance.add(
                agents.position[agent],
                agents.velocity[agent],
                agents.heading[agent],
                agents.radius[agent],
                (crowd != NO_FORMATION).then_some(crowd).or(flow_group),
            );
        }
        // The arrays to be written are taken out, so that the rest can be shared between threads.
        let mut states = take(&mut agents.steering);
        let mut next = take(&mut agents.previous_position);
        let mut headings = take(&mut agents.heading);
        let context = SteeringContext {
            agents: &self.agents,
            crowds: &self.crowds,
            intents: self.story.as_ref().map_or(&[], |story| &story.intents),
            styled_flow: self.styled_flow.as_ref(),
            continuum_flow: self.continuum_flow.as_ref(),
            hands: &self.hands,
            terrain: &self.terrain,
            broad_phase: &self.broad_phase,
            avoidance: &self.avoidance,
            right_of_way: &self.right_of_way,
            alert_tempo: (self.hands.metres_from_mm(ALERT_REACH_MM).sqrt()).max(MIN_ALERT_TEMPO),
            tick: self.ticks,
        };
        let groups = states
            .par_chunks_mut(LANES)
            .zip(next.par_chunks_mut(LANES))
            .zip(headings.par_chunks_mut(LANES));
        groups.enumerate().with_min_len(MIN_PARALLEL_BATCH / LANES).for_each(
            |(group, ((states, next), headings))| {
                context.step(group * LANES, states, next);
                for (heading, state) in headings.iter_mut().zip(states) {
                    let speed = state.wanted_velocity.length();
                    *heading = if speed > IDLE_SPEED {
                        state.wanted_velocity * speed.recip()
                    } else {
                        Vec2::ZERO
                    };
                }
            },
        );
        self.agents.steering = states;
        self.agents.next_position = next;
        self.agents.heading = headings;
    }
}

impl SteeringContext<'_> {
    /// Whether a job that each person does once in `interval` ticks is due for this person.
    fn is_turn(&self, agent: usize, interval: u64) -> bool {
        (self.tick + agent as u64).is_multiple_of(interval)
    }

    /// How many times faster than usual a person responds.
    #[inline]
    fn tempo(&self, agent: usize, state: &SteeringState) -> f32 {
        let crowd = self.crowds.get(self.agents.crowd_index[agent] as usize);
        let own = if state.is_alert { self.alert_tempo } else { 1.0 };
        let tempo = crowd.map(|crowd| &crowd.tempo).or(self.continuum_flow.map(|flow| &flow.tempo));
        tempo.map_or(own, |tempo| tempo.factor.max(own))
    }

    /// Steers up to eight people, starting with the one at index `first`.
    fn step(&self, first: usize, states: &mut [SteeringState], next: &mut [Vec2]) {
        let (agents, mut walkers) = (self.agents, WalkerBatch::default());
        for (lane, state) in states.iter_mut().enumerate().take(LANES) {
            walkers.wanted[lane] = self.decide(first + lane, state);
            walkers.bodies[lane] = (first + lane) as u32;
            walkers.goal_velocities[lane] = state.wanted_velocity;
            walkers.contacts[lane] = self.broad_phase.contacts(first + lane);
        }
        for (lane, limited) in
            self.avoidance.limit_approaches(&walkers).into_iter().enumerate().take(states.len())
        {
            let (state, velocity) = (&states[lane], agents.velocity[first + lane]);
            let tempo = self.tempo(first + lane, state);
            let acceleration = (limited - (velocity - state.footing.ground_velocity))
                * (tempo.min(MAX_RESPONSE_TEMPO) * RESPONSE_TIME.recip());
            let most = MAX_ACCELERATION * tempo * tempo;
            let acceleration =
                acceleration * (most / acceleration.length().max(most)) + state.avoidance;
            next[lane] = agents.position[first + lane] + (velocity + acceleration * TICK) * TICK;
        }
    }

    /// Updates a person's steering state, and returns the velocity that they would take if nobody
    /// were touching them.
    #[inline]
    fn decide(&self, agent: usize, state: &mut SteeringState) -> Vec2 {
        let possible = match self.crowds.get(self.agents.crowd_index[agent] as usize) {
            Some(crowd) => self.velocity_in_formation(agent, crowd, state),
            None => match (self.styled_flow, self.continuum_flow) {
                (Some(flow), _) => self.velocity_in_style(agent, flow, state),
                (_, Some(flow)) => self.velocity_in_continuum(agent, flow, state),
                _ => self.velocity_in_story(agent, state) + state.offset_velocity,
            },
        };
        // A visitor's hand comes before anyone's right of way.
        let duty = if state.is_alert { Duty::None } else { self.right_of_way.duty(agent) };
        let possible = duty.applied_to(possible);
        if self.is_turn(agent, AVOIDANCE_INTERVAL) {
            self.broad_phase.prefetch_neighbours(agent + 2 * AVOIDANCE_INTERVAL as usize);
            let dodge =
                self.avoidance.acceleration(agent, self.broad_phase.neighbour_batches(agent));
            state.avoidance = dodge * (MAX_AVOIDANCE / dodge.length().max(MAX_AVOIDANCE));
        }
        let possible = if self.terrain.palms.is_empty() {
            possible
        } else {
            self.avoid_palms(agent, state, possible)
        };
        if self.terrain.movers.is_empty() { possible } else { self.avoid_movers(agent, possible) }
    }

    /// The top speed that the ground allows. On open ground it is `speed_factor` times the cruising
    /// speed.
    #[inline]
    fn top_speed(&self, agent: usize, state: &SteeringState, speed_factor: f32) -> f32 {
        let action = self.agents.animation[agent].action().or(state.footing.action);
        self.agents.cruising_speed[agent]
            * action
                .map_or(speed_factor, |action| self.terrain.pace(action) * speed_factor.min(1.0))
    }

    /// The velocity of someone who is heading for a slot. People in formation keep no time gap to
    /// those ahead.
    fn velocity_in_formation(
        &self,
        agent: usize,
        crowd: &Crowd,
        state: &mut SteeringState,
    ) -> Vec2 {
        let (position, slot) = (self.agents.position[agent], self.agents.slot[agent] as usize);
        let slots = &crowd.formation.slots;
        let tempo = self.tempo(agent, state).min(MAX_RESPONSE_TEMPO);
        state.goal = slots.places[slot] + state.offset;
        let route_interval =
            if crowd.tempo.factor > 2.0 { ROUTE_INTERVAL / 2 } else { ROUTE_INTERVAL };
        if self.terrain.has_features() && self.is_turn(agent, route_interval) {
            let is_at_hand = position.distance_squared(state.goal) < Terrain::PLAIN_RANGE.powi(2)
                && self.terrain.is_plain(position);
            state.route = if is_at_hand {
                RouteChoice::Straight
            } else {
                crowd.routes.fields.choose_route(&crowd.params.region, position, slot, state.goal)
            };
        }
        let hurries = crowd.is_led || state.is_alert;
        let calm_top = self.top_speed(agent, state, if hurries { HURRY_FACTOR } else { 1.0 });
        let top = match self.agents.animation[agent].action().or(state.footing.action) {
            Some(Action::Crawl | Action::Duck | Action::Swim) => calm_top * crowd.tempo.factor,
            Some(_) => calm_top * crowd.tempo.factor.min(MAX_LEAP_TEMPO),
            None => calm_top.max(crowd.tempo.sprint_speed()),
        };
        let goal_velocity = slots.steps[slot] * TICK.recip() + state.offset_velocity;
        state.wanted_velocity = self.velocity_along_route(
            agent,
            state,
            (state.goal - position) * ARRIVAL_GAIN * tempo
                + goal_velocity.clamp_length_max(2.0 * top),
            top,
        );
        state.wanted_velocity
    }

    /// The velocity of someone who follows a learnt style. They keep no time gap either, and their
    /// goal is where they would be in a second.
    fn velocity_in_style(
        &self,
        agent: usize,
        flow: &StyledFlow,
        state: &mut SteeringState,
    ) -> Vec2 {
        let position = self.agents.position[agent];
        let wanted = flow.wanted_velocity(self.terrain, agent, position);
        let wanted = self.hands.steer_round(position, wanted) + state.offset_velocity;
        state.wanted_velocity = wanted.clamp_length_max(self.top_speed(agent, state, HURRY_FACTOR));
        state.goal = position + state.wanted_velocity;
        state.wanted_velocity
    }

    /// The velocity of someone who is moved by continuum crowds.
    fn velocity_in_continuum(
        &self,
        agent: usize,
        flow: &ContinuumFlow,
        state: &mut SteeringState,
    ) -> Vec2 {
        let action = self.agents.animation[agent].action().or(state.footing.action);
        state.wanted_velocity =
            flow.velocities[agent] * action.map_or(1.0, |action| self.terrain.pace(action));
        state.goal = self.agents.position[agent] + state.wanted_velocity.clamp_length_max(1.0);
        state.wanted_velocity
    }

    /// The velocity of someone who follows the story. They pick a line through the crowd and keep a
    /// time gap to those ahead.
    fn velocity_in_story(&self, agent: usize, state: &mut SteeringState) -> Vec2 {
        let (agents, intent) = (self.agents, &self.intents[agent]);
        let (position, radius) = (agents.position[agent], agents.radius[agent]);
        state.goal = intent.goal;
        state.route = intent.route;
        let top = self.top_speed(agent, state, intent.pace);
        let direct = (state.goal + state.offset - position)
            * if intent.is_passing { 10.0 * ARRIVAL_GAIN } else { ARRIVAL_GAIN };
        state.wanted_velocity = if intent.is_idle {
            Vec2::ZERO
        } else {
            self.velocity_along_route(agent, state, direct, top)
        };
        let (heading, speed) = state.wanted_velocity.normalize_and_length();
        let range = if intent.is_passing || state.route != RouteChoice::Straight {
            f32::MAX
        } else {
            position.distance(state.goal)
        };
        // The last step to a spot needs no line through the crowd.
        if speed < IDLE_SPEED || range < 3.0 * radius {
            state.chosen_velocity = state.wanted_velocity;
        } else if self.is_turn(agent, AVOIDANCE_INTERVAL) {
            let mut headway = Headway::new(heading, self.terrain.bottlenecks.nearness(position));
            for other in self.broad_phase.neighbours(agent).iter().map(|&other| other as usize) {
                let offset = agents.position[other] - position;
                if offset.length_squared() < range * range && Some(other) != intent.target {
                    headway.add_neighbour(
                        offset,
                        radius + agents.radius[other],
                        self.avoidance.heading(other),
                    );
                }
            }
            let is_open = |direction: Vec2| {
                self.terrain.distance.at(position + direction * 3.0 * radius) > radius
            };
            state.chosen_velocity =
                headway.choose(speed, state.chosen_velocity.normalize_or_zero(), is_open);
        }
        state.chosen_velocity
    }

    /// The velocity along the person's route, relative to the ground under them and no faster than
    /// `top`. `direct` is the velocity that would be best if nothing were in the way.
    #[inline(always)]
    fn velocity_along_route(
        &self,
        agent: usize,
        state: &SteeringState,
        direct: Vec2,
        top: f32,
    ) -> Vec2 {
        let offset = state.goal - self.agents.position[agent];
        let direct = direct - state.footing.ground_velocity;
        let has_stopped = || self.agents.velocity[agent].dot(offset.normalize_or_zero()) < 0.1;
        match state.route {
            RouteChoice::Heading(heading) => heading * direct.length().max(0.5 * top).min(top),
            // With no way through, whoever has come to a stop waits there.
            RouteChoice::Barred if has_stopped() && self.is_hemmed_in(agent, offset) => Vec2::ZERO,
            RouteChoice::Straight | RouteChoice::Barred => {
                direct * (top / direct.length().max(top).max(1e-9))
            }
        }
    }

    fn avoid_palms(&self, agent: usize, state: &SteeringState, wanted: Vec2) -> Vec2 {
        let (position, radius) = (self.agents.position[agent], self.agents.radius[agent]);
        self.terrain.palms.steer_round(position, radius, wanted, state.goal)
    }

    /// Adjusts a velocity so that the person leaves the lanes of moving obstacles, does not enter
    /// them, and does not press against an obstacle that is at rest.
    fn avoid_movers(&self, agent: usize, wanted: Vec2) -> Vec2 {
        let agents = self.agents;
        let (position, radius) = (agents.position[agent], agents.radius[agent]);
        self.terrain.solid_movers().fold(wanted, |wanted, mover| {
            if let Some((distance, away)) =
                mover.distance_and_normal(position, radius + 0.5).filter(|_| mover.is_resting())
            {
                return limit_approach(
                    wanted,
                    -away * (distance + 1.0),
                    radius + 1.1,
                    Vec2::ZERO,
                    false,
                );
            }
            let Some((out, depth)) =
                mover.lane(position, radius, agents.velocity[agent] * LANE_LOOK_AHEAD)
            else {
                return wanted;
            };
            // With a wall on the nearer side, the way out is across the lane.
            let is_walled = |out: Vec2, depth: f32| {
                !self.terrain.distance.is_line_clear(position, position + out * depth, 0.5 * radius)
            };
            let (out, depth) = match mover.lane(position, radius, out * -1e3) {
                Some((far_out, far_depth))
                    if depth > 0.3 && is_walled(out, depth) && !is_walled(far_out, far_depth) =>
                {
                    (far_out, far_depth)
                }
                _ => (out, depth),
            };
            let needed = (depth * LANE_EXIT_GAIN).min(HURRY_FACTOR * agents.cruising_speed[agent]);
            (wanted + out * (needed - wanted.dot(out)).max(0.0))
                .clamp_length_max(wanted.length().max(needed))
        })
    }

    /// Whether a one-way patch or another person blocks the next step in a direction.
    fn is_hemmed_in(&self, agent: usize, towards: Vec2) -> bool {
        let agents = self.agents;
        let radius = agents.radius[agent];
        let ahead = agents.position[agent] + towards.normalize_or_zero() * radius;
        let in_the_way = |&other: &u32| {
            ahead.distance(agents.position[other as usize])
                < 1.2 * (radius + agents.radius[other as usize])
        };
        self.terrain.footing(ahead).one_way.dot(towards) < 0.0
            || self.broad_phase.contacts(agent).iter().any(in_the_way)
    }
}
