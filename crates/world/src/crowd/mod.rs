//! One crowd: its people, its formation, and what hands can ask of it.

mod figures;

use std::sync::Arc;

use glam::{Affine2, Vec2};

use super::beacon::{Beacon, Contours};
use super::congestion::Congestion;
use super::matching::Matching;
use super::routes::{Effort, Routes};
use super::scene::Hue;
use super::terrain::Turf;
use super::{Agents, TICK, Terrain, World};
use throng_methods::field::{Going, Region};
use throng_methods::formation::{Figure, Formation, Handle, Layout};
use throng_methods::geometry::{Rect, centroid, smoothstep};
use throng_methods::touch::TouchId;

/// Stays with a crowd for life, unlike its place in the world's list.
pub type CrowdId = u32;

/// Metres of mean lag at which the mesh starts to brake, and at which it only creeps.
const KEEPING_UP: f32 = 0.7;
const LEFT_BEHIND: f32 = 2.0;
/// The share of full pace that the mesh keeps, whoever is stuck.
const CREEP: f32 = 0.12;
/// Metres: no one person counts for more lag than this.
const LONGEST_LAG: f32 = 6.0;
/// Metres from its people beyond which a formation is brought back to them when touched.
const ADRIFT: f32 = 4.0;
/// Ticks between refreshes of the beacon under a moving finger.
const BEACON_EVERY: u64 = 8;

/// What a crowd is like, whoever is in it.
#[derive(Clone)]
pub struct Nature {
    /// Metres a second.
    pub speed: f32,
    pub spacing: f32,
    pub figure: Figure,
    pub region: Arc<Region>,
    /// The maps of its round, until a hand takes it off that.
    pub patrol: Option<Arc<[Affine2]>>,
}

impl Nature {
    /// A merged crowd must suit the slower and the larger of the two.
    pub(super) fn take_in(&mut self, guest: Self) {
        self.speed = self.speed.min(guest.speed);
        if guest.region.radius > self.region.radius {
            (self.spacing, self.region) = (self.spacing.max(guest.spacing), guest.region);
        }
    }

    pub(super) fn lay_out(&self, count: usize, centre: Vec2, heading: Vec2) -> Layout {
        let spacings = (self.spacing, self.closest().min(self.spacing));
        let mut layout = self.figure.lay_out(count, spacings, heading, self.region.inner.size());
        layout.slots.iter_mut().for_each(|slot| *slot += centre);
        layout
    }

    /// The least spacing for a figure whose slots are not quite even.
    pub fn closest(&self) -> f32 {
        2.4 * self.region.radius
    }
}

pub struct Crowd {
    pub id: CrowdId,
    pub hue: Hue,
    pub nature: Nature,
    pub members: Vec<u32>,
    pub formation: Formation,
    /// Metres from people to their slots: the mean without the worst, and the worst.
    pub lag: f32,
    pub worst_lag: f32,
    /// Whether a hand has set it going. Only then do stragglers hurry.
    pub is_led: bool,
    /// Eases towards 1 while it is bound somewhere, and while a finger is on it.
    pub activity: f32,
    pub grasp: f32,
    /// Where it is bound, or last was.
    pub destination: Vec2,
    /// The way that it last went.
    pub(super) heading: Vec2,
    /// Its last handle has just reached the end of its trail, or its motion has ended.
    pub(super) is_let_go: bool,
    /// The crowd that it is on its way to join.
    pub(super) partner: Option<CrowdId>,
    /// The checkpoint that it is on.
    pub(super) checkpoint: Option<usize>,
    pub(super) routes: Routes,
    /// The slots are to be assigned from scratch.
    pub(super) unassigned: bool,
    pub(super) matching: Option<Matching>,
    beacon: Beacon,
}

impl Crowd {
    pub(super) fn new(
        id: CrowdId,
        hue: Hue,
        nature: Nature,
        members: Vec<u32>,
        (slots, spacing): (&[Vec2], f32),
    ) -> Self {
        Self {
            id,
            hue,
            members,
            formation: Formation::new(slots, spacing, nature.region.radius),
            lag: 0.0,
            worst_lag: 0.0,
            is_led: false,
            activity: 0.0,
            grasp: 0.0,
            destination: centroid(slots.iter().copied()),
            nature,
            heading: Vec2::X,
            is_let_go: false,
            partner: None,
            checkpoint: None,
            routes: Routes::default(),
            unassigned: true,
            matching: None,
            beacon: Beacon::default(),
        }
    }

    pub fn positions<'a>(&'a self, agents: &'a Agents) -> impl Iterator<Item = Vec2> + Clone + 'a {
        self.members.iter().map(|&agent| agents.position[agent as usize])
    }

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

    pub fn contours(&self) -> Option<&Arc<Contours>> {
        self.beacon.contours.as_ref()
    }

    /// A finger lands on the crowd.
    pub fn grab(&mut self, agents: &Agents, finger: TouchId, at: Vec2) {
        self.heed(agents);
        self.formation.grips.grab(finger, at);
    }

    /// A finger on empty ground asks the crowd to come.
    pub fn call(&mut self, agents: &Agents, terrain: &Terrain, finger: TouchId, to: Vec2) {
        self.heed(agents);
        let from = self.formation.centre();
        let route = self.beacon.route(terrain, &self.nature.region, self.nature.speed, from, to);
        self.formation.grips.call(finger, from, route);
    }

    /// Plays a gesture's motion. Everyone keeps their slot, or a twist would be undone.
    pub fn perform(
        &mut self,
        agents: &Agents,
        maps: Vec<Affine2>,
        pace: f32,
        partner: Option<CrowdId>,
    ) {
        self.heed(agents);
        self.formation.perform(maps, pace);
        self.partner = partner;
        self.destination = self.formation.performing_towards().unwrap_or(self.destination);
    }

    /// Whether the two stand on connected ground.
    pub fn can_join(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.nature.region, &other.nature.region)
            || self.nature.region.joins(&other.nature.region)
    }

    pub(super) fn patrol(&mut self, agents: &Agents) {
        if let Some(round) = self.nature.patrol.clone().filter(|_| self.formation.is_free()) {
            self.perform(agents, round.to_vec(), 1.0, None);
            self.nature.patrol = Some(round);
        }
    }

    /// Whether anything is still to happen without a new touch.
    pub(super) fn is_restless(&self) -> bool {
        self.formation.slots.is_awake() || self.worst_lag > 0.2 * self.nature.spacing
    }

    /// The share of a tick's cells that it needs. Old routes will do while everyone keeps up.
    pub(super) fn need_of_routes(&self) -> f32 {
        let behind = smoothstep(KEEPING_UP, LEFT_BEHIND, self.lag);
        let lost = smoothstep(ADRIFT, 2.0 * ADRIFT, self.worst_lag);
        if self.routes.chart.clusters() == 0 { 1.0 } else { behind.max(lost).max(0.25) }
    }

    /// The mesh waits for a crowd that has fallen behind (Henry 2016, section 5.3.5).
    pub(super) fn advance(&mut self, agents: &Agents, terrain: &Terrain, feedback: bool) {
        self.measure_lag(agents);
        let pace = if feedback {
            1.0 - (1.0 - CREEP) * smoothstep(KEEPING_UP, LEFT_BEHIND, self.lag)
        } else {
            1.0
        };
        let stride = self.nature.speed * TICK;
        let was_busy = !self.formation.is_free();
        self.formation.step(pace * stride, stride, &Turf { terrain, region: &self.nature.region });

        let grips = &self.formation.grips;
        self.is_let_go = was_busy && self.formation.is_free();
        if self.formation.travel().length() > 0.1 {
            self.heading = self.formation.travel().normalize();
        }
        let ease = |value: f32, on: bool| {
            (value + if on { 5.0 * TICK } else { -0.8 * TICK }).clamp(0.0, 1.0)
        };
        self.activity = ease(
            self.activity,
            self.nature.patrol.is_none() && (!self.formation.is_free() || self.lag > KEEPING_UP),
        );
        self.grasp = ease(self.grasp, grips.is_held());
        if !grips.is_empty() {
            self.destination = centroid(grips.handles().map(Handle::end));
        } else if self.lag > LEFT_BEHIND && self.contours().is_none() {
            self.destination = self.formation.centre();
        }
    }

    pub(super) fn aim_beacon(&mut self, terrain: &Terrain, tick: u64) {
        let is_turn = (tick + u64::from(self.id)).is_multiple_of(BEACON_EVERY);
        let is_off = || !self.beacon.is_aimed_at(self.nature.region.place(self.destination));
        if self.activity > 0.0 && is_turn && is_off() {
            let ends = (self.formation.centre(), self.destination);
            self.beacon.aim(terrain, &self.nature.region, self.nature.speed, ends, Effort::Near);
        }
    }

    pub(super) fn chart(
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
        let going = |cell, point| {
            let going = terrain.going(&self.nature.region, self.nature.speed, cell, point)?;
            Some(Going { flow: congestion.flow(point), ..going })
        };
        self.routes.advance(
            &self.nature.region,
            &self.formation.slots.places,
            people,
            going,
            budget,
        );
    }

    /// A hand takes hold of the people that it sees, wherever their slots have gone ahead to.
    fn heed(&mut self, agents: &Agents) {
        (self.is_led, self.partner, self.nature.patrol) = (true, None, None);
        self.routes.relax();
        let drift = centroid(self.positions(agents)) - self.formation.centre();
        if !self.formation.grips.is_held() && drift.length() > ADRIFT {
            self.formation.grips.clear();
            self.formation.translate(drift);
            self.routes.forget();
        }
    }

    fn measure_lag(&mut self, agents: &Agents) {
        let (mut sum, mut worst) = (0.0, 0.0_f32);
        for agent in self.members.iter().map(|&agent| agent as usize) {
            let lag = agents.position[agent].distance(self.goal_of(agents, agent));
            sum += lag.min(LONGEST_LAG);
            worst = if lag > worst { lag } else { worst };
        }
        let others = self.members.len() - 1;
        self.lag = if others == 0 { sum } else { (sum - worst.min(LONGEST_LAG)) / others as f32 };
        self.worst_lag = worst;
    }
}

impl World {
    /// A formation that has come to rest leaves free the places of those that rested first.
    pub(super) fn seat_among_others(&mut self, index: usize) {
        let slots = &self.crowds[index].formation.slots;
        if !slots.is_unseated() {
            return;
        }
        let nearby = Rect::around(slots.places.iter().copied()).grown(20.0);
        let others = self
            .crowds
            .iter()
            .map(|crowd| &crowd.formation.slots)
            .filter(|slots| !slots.is_awake() && !slots.is_unseated());
        let taken: Vec<(Vec2, f32)> = others
            .flat_map(|slots| slots.places.iter().map(|&place| (place, slots.radius())))
            .filter(|taken| nearby.contains(taken.0))
            .collect();
        let crowd = &mut self.crowds[index];
        crowd
            .formation
            .slots
            .settle(&taken, &Turf { terrain: &self.terrain, region: &crowd.nature.region });
    }
}
