//! The simulated world, and the phases of its tick.
//!
//! A tick reads no clock, file or global random source, and budgets its work by count. Whatever
//! runs in parallel writes only its own person's state, so the number of threads changes nothing.

mod agents;
mod assignment;
mod beacon;
mod congestion;
mod crowd;
mod flock;
mod flowing;
mod founding;
mod matching;
mod movers;
mod moving;
mod patrol;
mod regrouping;
mod routes;
pub mod scene;
mod steering;
mod story;
mod styling;
mod terrain;

pub use agents::{Agents, Looks};
pub use beacon::Contours;
pub use crowd::{Crowd, CrowdId};
pub use flock::{Bird, Flock};
pub use flowing::Flow;
pub use founding::Remark;
pub use movers::{Mover, Prop};
pub use story::{SPARK_LIFE, Story};
pub use terrain::Terrain;

use std::sync::Arc;

use glam::Vec2;

use self::congestion::Congestion;
use self::founding::Origin;
use self::scene::Scene;
use throng_methods::collision::{BroadPhase, Passers, Resolver};
use throng_methods::motion::{Bank, Chooser};

pub const TICKS_PER_SECOND: u32 = 60;
/// Seconds.
pub const TICK: f32 = 1.0 / TICKS_PER_SECOND as f32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TickPhase {
    Behaviour,
    Mesh,
    Fields,
    Transport,
    Steering,
    Contacts,
    Events,
    Motion,
    Styles,
}

impl TickPhase {
    pub const ALL: [Self; 9] = [
        Self::Behaviour,
        Self::Mesh,
        Self::Fields,
        Self::Transport,
        Self::Steering,
        Self::Contacts,
        Self::Events,
        Self::Motion,
        Self::Styles,
    ];

    pub fn name(self) -> &'static str {
        [
            "behaviour",
            "mesh",
            "fields",
            "transport",
            "steering",
            "contacts",
            "events",
            "motion",
            "styles",
        ][self as usize]
    }
}

/// Parts of the method that an experiment can switch off to see what they are worth.
#[derive(Clone, Copy, Debug)]
pub struct Switches {
    pub reassignment: bool,
    pub feedback: bool,
    pub congestion: bool,
    pub tearing: bool,
    /// Without it, styles are drawn by lot.
    pub selection: bool,
}

pub struct World {
    pub scene: Arc<Scene>,
    pub bank: Arc<Bank>,
    pub terrain: Terrain,
    pub agents: Agents,
    pub crowds: Vec<Crowd>,
    pub broad: BroadPhase<Vec2>,
    pub flock: Flock,
    pub story: Option<Story>,
    pub flow: Option<Flow>,
    pub switches: Switches,
    pub ticks: u64,
    /// Where visitors' fingers are, the newest last.
    pub fingers: Vec<Vec2>,
    chooser: Chooser,
    /// The last person to have had a turn at choosing a style.
    styling: usize,
    origins: Vec<Origin>,
    next_id: CrowdId,
    congestion: Congestion,
    passers: Passers,
    resolver: Resolver,
    /// The crowd whose fields are refreshed next.
    charting: usize,
}

impl World {
    /// `done` hears of each phase as it ends, so that a caller can time them.
    pub fn step(&mut self, mut done: impl FnMut(TickPhase)) {
        movers::advance(&mut self.terrain.movers, &self.agents);
        self.run_story();
        self.run_flow();
        done(TickPhase::Behaviour);
        self.regroup();
        self.advance_formations();
        done(TickPhase::Mesh);
        self.refresh_fields();
        done(TickPhase::Fields);
        self.assign_slots();
        done(TickPhase::Transport);
        self.steer();
        done(TickPhase::Steering);
        self.resolve_contacts();
        self.wrap_round();
        done(TickPhase::Contacts);
        self.broad.advance(|agent| self.agents.body(agent));
        done(TickPhase::Events);
        self.choose_motions();
        done(TickPhase::Motion);
        self.choose_styles();
        done(TickPhase::Styles);
        self.ticks += 1;
    }

    /// People and birds.
    pub fn head_count(&self) -> usize {
        self.agents.count() + self.flock.birds.len()
    }

    pub fn seconds(&self) -> f64 {
        self.ticks as f64 / f64::from(TICKS_PER_SECOND)
    }

    /// A person's slot, or where their part in the story is taking them.
    pub fn goal_of(&self, agent: usize) -> Vec2 {
        let crowd = self.crowds.get(self.agents.crowd[agent] as usize);
        crowd.map_or(self.agents.mind[agent].goal, |crowd| crowd.goal_of(&self.agents, agent))
    }

    /// Where the story is taking a bird.
    pub fn goal_of_bird(&self, bird: usize) -> Vec2 {
        self.story
            .as_ref()
            .map_or(Vec2::ZERO, |story| story.intents[self.agents.count() + bird].goal)
    }

    fn advance_formations(&mut self) {
        for crowd in &mut self.crowds {
            crowd.patrol(&self.agents);
            crowd.advance(&self.agents, &self.terrain, self.switches.feedback);
        }
        for index in 0..self.crowds.len() {
            self.seat_among_others(index);
        }
    }

    /// One crowd's fields are worked on in a tick, so the cost does not grow with their number.
    fn refresh_fields(&mut self) {
        if self.switches.congestion && self.terrain.has_features() {
            self.congestion.observe(&self.agents, self.ticks);
        }
        for crowd in &mut self.crowds {
            crowd.aim_beacon(&self.terrain, self.ticks);
        }
        if let Some(story) = &mut self.story {
            story.refresh_fields(&self.terrain, &self.congestion);
        }
        let count = self.crowds.len();
        let mut turns = (self.charting..self.charting + count).map(|turn| turn % count);
        if let Some(index) =
            turns.find(|&index| self.terrain.has_features() && self.crowds[index].is_restless())
        {
            let crowd = &mut self.crowds[index];
            let budget = (routes::CELLS_A_TICK as f32 * crowd.need_of_routes()) as usize;
            crowd.chart(&self.agents, &self.terrain, &self.congestion, budget);
            self.charting = index + 1;
        }
    }
}
