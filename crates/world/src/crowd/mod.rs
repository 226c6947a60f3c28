//! One crowd: its members, its formation, and what touches can ask of it.

mod figures;
mod params;
mod patrol;
pub(crate) mod template;
mod tempo;

use std::sync::Arc;

use glam::Vec2;
pub(crate) use params::CrowdParams;
pub(crate) use patrol::lap_transforms;
pub(crate) use tempo::HURRY_FACTOR;
pub use tempo::Tempo;
use throng_methods::field::TravelConditions;
use throng_methods::formation::{Formation, FormationMotion, Handle};
use throng_methods::geometry::{centroid, smoothstep};
use throng_methods::touch::TouchId;

use crate::agents::{Agents, CrowdId};
use crate::goal_assignment::{Matching, SlotCosts, match_crowd};
use crate::navigation::{Congestion, Contours, GoalField, RoutePlanner, SearchExtent};
use crate::scene::Hue;
use crate::terrain::Terrain;
use crate::terrain::surroundings::CrowdTerrain;
use crate::time::TICK;

/// The mean lag in metres at which the mesh starts to slow down.
const BRAKING_LAG: f32 = 0.7;
/// The mean lag in metres at which the mesh has slowed to [`MIN_PACE`].
const STALLING_LAG: f32 = 2.0;
/// The share of the cruising speed that the mesh keeps, however far behind its people are.
const MIN_PACE: f32 = 0.12;
/// No one person adds more than this many metres to the sum of the lags.
const MAX_COUNTED_LAG: f32 = 6.0;
/// A formation that is more than this many metres from its people is moved back to them when
/// touched.
const MAX_DRIFT: f32 = 4.0;
/// The ticks between updates of the goal field while the destination moves.
const GOAL_FIELD_INTERVAL: u64 = 8;

/// A crowd that has been let go brings in its stragglers in about this many seconds.
const ROUND_UP_SECONDS: f32 = 0.5;
/// A crowd calms down once nobody is more than this many metres from their slot.
const CALM_LAG: f32 = 0.15;
/// Up to this multiple of the cruising speed, people can follow a motion without a dash.
const UNHURRIED_PACE: f32 = 1.3;

/// A group of people who keep a formation.
pub struct Crowd {
    pub id: CrowdId,
    pub hue: Hue,
    pub params: CrowdParams,
    /// The indices of its people in [`Agents`].
    pub members: Vec<u32>,
    pub formation: Formation,
    /// The mean distance in metres from its people to their slots, leaving out the furthest.
    pub lag: f32,
    /// The greatest distance in metres from one of its people to their slot.
    pub worst_lag: f32,
    /// Whether it has been set in motion. Only then do stragglers hurry.
    pub(crate) is_led: bool,
    /// Whether a visitor has set it in motion. Only then does it dash.
    pub(crate) is_brisk: bool,
    pub tempo: Tempo,
    /// The seconds since its people stopped where they were. They stay until its next command.
    pub(crate) exhausted_seconds: Option<f32>,
    /// Whether its latest command was to form a figure.
    pub(crate) is_forming: bool,
    /// Whether it will cheer when its figure is complete.
    pub(crate) cheers_on_arrival: bool,
    /// The seconds since it began to cheer, while it does.
    pub(crate) cheering: Option<f32>,
    /// The seconds for which its people have been puzzled by a gesture, while they are.
    pub(crate) puzzled: Option<f32>,
    /// Rises to 1 while the crowd is on its way somewhere, and falls to 0 afterwards.
    pub activity: f32,
    /// Rises to 1 while a finger holds the crowd, and falls to 0 afterwards.
    pub grasp: f32,
    /// Where it is going, or where it last went.
    pub destination: Vec2,
    /// The unit direction in which it last moved.
    pub(crate) heading: Vec2,
    /// Whether its last handle has just reached the end of its trail, or its motion has just ended.
    pub(crate) just_released: bool,
    /// The crowd that it is on its way to join.
    pub(crate) merge_target: Option<CrowdId>,
    /// The index of the checkpoint that it is on.
    pub(crate) checkpoint: Option<usize>,
    pub(crate) routes: RoutePlanner,
    /// Whether the slots are new, and must be assigned from scratch.
    pub(crate) needs_assignment: bool,
    /// A matching that is being spread over several ticks.
    pub(crate) matching: Option<Matching>,
    goal_field: GoalField,
}

impl Crowd {
    pub(crate) fn new(
        id: CrowdId,
        hue: Hue,
        params: CrowdParams,
        members: Vec<u32>,
        slots: &[Vec2],
        spacing: f32,
    ) -> Self {
        Self {
            id,
            hue,
            members,
            formation: Formation::new(slots, spacing, params.region.radius),
            lag: 0.0,
            worst_lag: 0.0,
            is_led: false,
            is_brisk: false,
            tempo: params.tempo(),
            exhausted_seconds: None,
            is_forming: false,
            cheers_on_arrival: false,
            cheering: None,
            puzzled: None,
            activity: 0.0,
            grasp: 0.0,
            destination: centroid(slots.iter().copied()),
            params,
            heading: Vec2::X,
            just_released: false,
            merge_target: None,
            checkpoint: None,
            routes: RoutePlanner::default(),
            needs_assignment: true,
            matching: None,
            goal_field: GoalField::default(),
        }
    }

    pub fn positions<'a>(&'a self, agents: &'a Agents) -> impl Iterator<Item = Vec2> + Clone + 'a {
        self.members.iter().map(|&agent| agents.position[agent as usize])
    }

    /// The position of a member's slot.
    pub fn goal_of(&self, agents: &Agents, agent: usize) -> Vec2 {
        self.formation.slots.places[agents.slot[agent] as usize]
    }

    /// Metres from a point to the nearest member.
    pub fn distance_to(&self, agents: &Agents, point: Vec2) -> f32 {
        self.positions(agents)
            .map(|position| position.distance_squared(point))
            .fold(f32::MAX, f32::min)
            .sqrt()
    }

    /// The contours of the travel field to its destination, once one has been computed.
    pub fn contours(&self) -> Option<&Arc<Contours>> {
        self.goal_field.contours.as_ref()
    }

    /// Lets a finger that has landed on the crowd take hold of it.
    pub fn grab(&mut self, agents: &Agents, finger: TouchId, at: Vec2) {
        self.begin_command(agents);
        self.hurry();
        self.formation.grips.grab(finger, at);
    }

    /// Calls the crowd to a finger that has landed on empty ground.
    pub fn call(&mut self, agents: &Agents, terrain: &Terrain, finger: TouchId, to: Vec2) {
        self.begin_command(agents);
        self.hurry();
        let from = self.formation.centre();
        let route =
            self.goal_field.route(terrain, &self.params.region, self.params.speed, from, to);
        self.formation.grips.call(finger, from, route);
    }

    /// Plays a motion, whose offsets are in the order of the members, at `pace` times the cruising
    /// speed. If `partner` is given, the crowd merges with that crowd at the end.
    pub fn play_motion(
        &mut self,
        agents: &Agents,
        mut motion: FormationMotion,
        pace: f32,
        partner: Option<CrowdId>,
    ) {
        self.begin_command(agents);
        let mut by_slot = vec![Vec::new(); motion.offsets.len()];
        for (offsets, &agent) in motion.offsets.drain(..).zip(&self.members) {
            by_slot[agents.slot[agent as usize] as usize] = offsets;
        }
        self.formation.play(FormationMotion { offsets: by_slot, ..motion }, pace);
        self.merge_target = partner;
        self.destination = self.formation.playback_destination().unwrap_or(self.destination);
    }

    /// Where each member's slot is, which is where a motion starts from. If the formation has run
    /// far ahead, they are given as if it had been moved back to its people.
    pub fn starting_places(&self, agents: &Agents) -> Vec<Vec2> {
        let drift = centroid(self.positions(agents)) - self.formation.centre();
        let shift = if drift.length() > MAX_DRIFT { drift } else { Vec2::ZERO };
        self.members.iter().map(|&agent| self.goal_of(agents, agent as usize) + shift).collect()
    }

    /// Lets the crowd dash to carry out its latest command, as a visitor expects.
    pub fn hurry(&mut self) {
        self.is_led = true;
        self.is_brisk = true;
    }

    /// Breaks off the motion that is playing, if any.
    pub fn stop_motion(&mut self) {
        if self.params.patrol.is_none() {
            self.formation.stop_playback();
            self.merge_target = None;
        }
    }

    /// The multiple of the cruising speed that is a dash.
    pub fn dash_pace(&self) -> f32 {
        self.tempo.dash_speed() / self.params.speed
    }

    /// Whether the two crowds stand on connected ground.
    pub fn can_join(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.params.region, &other.params.region)
            || self.params.region.overlaps(&other.params.region)
    }

    /// Starts the next lap of its patrol, if it has one and the last lap is over.
    pub(crate) fn patrol(&mut self, agents: &Agents) {
        if let Some(lap) = self.params.patrol.clone().filter(|_| self.formation.is_free()) {
            self.play_motion(agents, lap.to_vec().into(), 1.0, None);
            self.params.patrol = Some(lap);
        }
    }

    /// Whether its slots are still moving, or someone has yet to reach their slot.
    pub(crate) fn is_moving(&self) -> bool {
        self.formation.slots.is_awake() || self.worst_lag > 0.2 * self.params.spacing
    }

    /// The share of a tick's budget for fields that it needs. Old fields will do while everyone
    /// keeps up.
    pub(crate) fn route_budget_share(&self) -> f32 {
        let behind = smoothstep(BRAKING_LAG, STALLING_LAG, self.lag);
        let lost = smoothstep(MAX_DRIFT, 2.0 * MAX_DRIFT, self.worst_lag);
        if self.routes.fields.cluster_count() == 0 { 1.0 } else { behind.max(lost).max(0.25) }
    }

    /// Advances the formation by one tick. With `feedback`, the mesh slows down for people who have
    /// fallen behind (Henry 2016, section 5.3.5).
    pub(crate) fn advance(&mut self, agents: &Agents, terrain: &Terrain, feedback: bool) {
        self.measure_lag(agents);
        self.exhausted_seconds = self.exhausted_seconds.map(|seconds| seconds + TICK);
        let feedback = if feedback {
            1.0 - (1.0 - MIN_PACE) * smoothstep(BRAKING_LAG, STALLING_LAG, self.lag)
        } else {
            1.0
        };
        self.tempo.follow(
            self.wanted_speed(),
            self.worst_lag < CALM_LAG || !self.is_brisk || self.formation.grips.is_held(),
        );
        let was_busy = !self.formation.is_free();
        self.formation.step(
            self.tempo.pace(feedback),
            &CrowdTerrain { terrain, region: &self.params.region },
        );

        let grips = &self.formation.grips;
        self.just_released = was_busy && self.formation.is_free();
        if self.formation.travel().length() > 0.1 {
            self.heading = self.formation.travel().normalize();
        }
        let ease = |value: f32, on: bool| {
            (value + if on { 5.0 * TICK } else { -0.8 * TICK }).clamp(0.0, 1.0)
        };
        self.activity = ease(
            self.activity,
            self.params.patrol.is_none() && (!self.formation.is_free() || self.lag > BRAKING_LAG),
        );
        self.grasp = ease(self.grasp, grips.is_held());
        if !grips.is_empty() {
            self.destination = centroid(grips.handles().map(Handle::end));
        } else if self.lag > STALLING_LAG && self.contours().is_none() {
            self.destination = self.formation.centre();
        }
    }

    /// The speed in metres per second that would keep up with the hand, or that would soon bring in
    /// the stragglers once the hand has gone.
    fn wanted_speed(&self) -> f32 {
        let of_formation = self.formation.wanted_speed(self.params.speed * TICK) / TICK;
        if !self.is_brisk {
            0.0
        } else if self.formation.is_playing() {
            if of_formation > UNHURRIED_PACE * self.params.speed { of_formation } else { 0.0 }
        } else if self.formation.grips.is_held() {
            of_formation
        } else {
            of_formation.max(self.worst_lag / ROUND_UP_SECONDS)
        }
    }

    /// Recomputes the goal field if the destination has moved and it is this crowd's turn.
    pub(crate) fn refresh_goal_field(&mut self, terrain: &Terrain, tick: u64) {
        let is_turn = (tick + u64::from(self.id)).is_multiple_of(GOAL_FIELD_INTERVAL);
        let is_outdated = || {
            !self.goal_field.leads_to(self.params.region.nearest_standing_point(self.destination))
        };
        if self.activity > 0.0 && is_turn && is_outdated() {
            let (from, to) = (self.formation.centre(), self.destination);
            self.goal_field.compute(
                terrain,
                &self.params.region,
                self.params.speed,
                from,
                to,
                SearchExtent::Near,
            );
        }
    }

    /// Works on the next route fields, for about `budget` cells.
    pub(crate) fn advance_route_fields(
        &mut self,
        agents: &Agents,
        terrain: &Terrain,
        congestion: &Congestion,
        budget: usize,
    ) {
        let people = self
            .members
            .iter()
            .map(|&agent| (agents.slot[agent as usize] as usize, agents.position[agent as usize]));
        let conditions = |cell, point| {
            let uncongested =
                terrain.travel_conditions(&self.params.region, self.params.speed, cell, point)?;
            Some(TravelConditions {
                congestion_factor: congestion.speed_factor(point),
                ..uncongested
            })
        };
        self.routes.advance(
            &self.params.region,
            &self.formation.slots.places,
            people,
            conditions,
            budget,
        );
    }

    pub(crate) fn slot_costs(&self) -> SlotCosts<'_> {
        SlotCosts {
            places: &self.formation.slots.places,
            fields: &self.routes.fields,
            spacing: self.params.spacing,
        }
    }

    /// Matches everyone to the slots at once, discarding any unfinished matching.
    pub(crate) fn match_afresh(&mut self, agents: &mut Agents) {
        self.matching = None;
        self.continue_matching(agents, usize::MAX);
    }

    /// Starts or continues a matching of the whole crowd, for about `budget` people.
    pub(crate) fn continue_matching(&mut self, agents: &mut Agents, budget: usize) {
        let unfinished = self.matching.take();
        self.matching = match_crowd(unfinished, &self.members, &self.slot_costs(), agents, budget);
    }

    /// Prepares to follow a new command. A formation that has run far ahead is first moved back to
    /// its people, because they are what the visitor is pointing at.
    fn begin_command(&mut self, agents: &Agents) {
        self.is_led = true;
        self.is_brisk = false;
        self.exhausted_seconds = None;
        self.is_forming = false;
        self.cheers_on_arrival = false;
        self.cheering = None;
        self.puzzled = None;
        self.merge_target = None;
        self.params.patrol = None;
        self.routes.reset_extent();
        let drift = centroid(self.positions(agents)) - self.formation.centre();
        if !self.formation.grips.is_held() && drift.length() > MAX_DRIFT {
            self.formation.grips.clear();
            self.formation.translate(drift);
            self.routes.clear();
        }
    }

    fn measure_lag(&mut self, agents: &Agents) {
        let (mut sum, mut worst) = (0.0, 0.0_f32);
        for agent in self.members.iter().map(|&agent| agent as usize) {
            let lag = agents.home(agent).distance(self.goal_of(agents, agent));
            sum += lag.min(MAX_COUNTED_LAG);
            worst = if lag > worst { lag } else { worst };
        }
        let others = self.members.len() - 1;
        self.lag =
            if others == 0 { sum } else { (sum - worst.min(MAX_COUNTED_LAG)) / others as f32 };
        self.worst_lag = worst;
    }
}
