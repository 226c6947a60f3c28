//! The state of the simulated world, and the queries that span its parts.

use std::sync::Arc;

use glam::{Vec2, Vec3};
use throng_methods::collision::{Avoidance, BroadPhase, ContactSolver, RightOfWay};
use throng_methods::motion::{MotionBank, StyleSelector};

use crate::agents::{Agents, CrowdId};
use crate::continuum_flow::ContinuumFlow;
use crate::crowd::Crowd;
use crate::crowd::template::CrowdTemplate;
use crate::event::WorldEvent;
use crate::flock::Flock;
use crate::navigation::Congestion;
use crate::reaction::{Commotion, Hands};
use crate::scene::Scene;
use crate::story::{Story, WorldActors};
use crate::styled_flow::StyledFlow;
use crate::terrain::{Terrain, route_faults};
use crate::time::TICKS_PER_SECOND;

/// Parts of the simulation that an experiment can switch off, to measure what they are worth. All
/// are on in a new world.
#[derive(Clone, Copy, Debug)]
pub struct FeatureSwitches {
    /// Whether people may change slots after their first assignment.
    pub reassignment: bool,
    /// Whether a mesh slows down for people who have fallen behind.
    pub feedback: bool,
    /// Whether travel fields take jams into account.
    pub congestion: bool,
    /// Whether an overstretched mesh tears.
    pub tearing: bool,
    /// Whether styles of motion are chosen for variety. If not, they are drawn at random.
    pub selection: bool,
    /// Whether people who block each other give way.
    pub right_of_way: bool,
}

/// Everything that the simulation needs to go from one tick to the next.
pub struct World {
    pub scene: Arc<Scene>,
    /// The motion clips with which people are animated.
    pub bank: Arc<MotionBank>,
    pub terrain: Terrain,
    pub agents: Agents,
    /// The crowds that keep a formation.
    pub crowds: Vec<Crowd>,
    /// Which people are near each other.
    pub broad_phase: BroadPhase<Vec2>,
    pub flock: Flock,
    pub story: Option<Story>,
    /// Set while everyone moves in a learnt style.
    pub styled_flow: Option<StyledFlow>,
    /// Set while people are sent to goals without a formation.
    pub(crate) continuum_flow: Option<ContinuumFlow>,
    /// If it is not empty, each person's style of walking, which then never changes.
    pub fixed_walks: Vec<u8>,
    pub switches: FeatureSwitches,
    /// The number of ticks that have been run.
    pub ticks: u64,
    /// The fingers that people notice.
    pub hands: Hands,
    pub(crate) commotion: Commotion,
    /// Whether anyone was still reacting or trailing behind in the last tick.
    pub(crate) is_anyone_reacting: bool,
    pub(crate) style_selector: StyleSelector,
    /// The last person to have had a turn at choosing a style of motion.
    pub(crate) last_styled_person: usize,
    /// The scene's crowds as they were at the start.
    pub(crate) templates: Vec<CrowdTemplate>,
    pub(crate) next_crowd_id: CrowdId,
    /// What has happened since [`World::drain_events`] was last called.
    pub(crate) events: Vec<WorldEvent>,
    pub(crate) congestion: Congestion,
    pub(crate) avoidance: Avoidance,
    pub(crate) right_of_way: RightOfWay,
    pub(crate) contact_solver: ContactSolver,
    /// The index of the crowd whose turn it is to have its route fields worked on.
    pub(crate) next_routed_crowd: usize,
}

impl World {
    /// Takes what has happened since the last call. Whoever steps a world for long must call this.
    pub fn drain_events(&mut self) -> impl Iterator<Item = WorldEvent> {
        self.events.drain(..)
    }

    /// The number of people and birds.
    pub fn head_count(&self) -> usize {
        self.agents.count() + self.flock.birds.len()
    }

    /// The simulated time since the start.
    pub fn seconds(&self) -> f64 {
        self.ticks as f64 / f64::from(TICKS_PER_SECOND)
    }

    /// A person's slot, or the place where they have stopped short of it. For someone in no
    /// formation, it is the point that they are steering for.
    pub fn goal_of(&self, agent: usize) -> Vec2 {
        let crowd = self.crowds.get(self.agents.crowd_index[agent] as usize);
        let slot = crowd.map(|crowd| crowd.goal_of(&self.agents, agent));
        self.agents.reaction[agent]
            .resting_place
            .or(slot)
            .unwrap_or(self.agents.steering[agent].goal)
    }

    /// Where the story is taking a bird.
    pub fn goal_of_bird(&self, bird: usize) -> Vec2 {
        self.story
            .as_ref()
            .map_or(Vec2::ZERO, |story| story.intents[self.agents.count() + bird].goal)
    }

    /// The top of a person's head, or the position of a bird. Birds are numbered after the people.
    pub fn head_of(&self, actor: usize) -> Vec3 {
        match actor.checked_sub(self.agents.count()) {
            Some(bird) => self.flock.birds[bird].position,
            None => self.agents.position[actor].extend(
                self.agents.animation[actor].elevation
                    + 1.75 * self.agents.appearance[actor].height,
            ),
        }
    }

    /// Adds a round obstacle that visitors can drag, on free ground as close as possible to `near`.
    /// If there are too many already, the oldest is removed.
    pub fn drop_obstacle(&mut self, near: Vec2, radius: f32) {
        self.terrain.drop_obstacle(near, radius, &self.agents);
    }

    /// For each moving obstacle whose route cannot work, its index among the scene's obstacles, and
    /// the reason. The world must not have run yet.
    pub fn route_faults(&self) -> Vec<(usize, String)> {
        let obstacles = self.scene.obstacles.iter().enumerate();
        // The movers begin with the obstacles that move, in the scene's order.
        let moving: Vec<usize> = obstacles
            .filter(|(_, obstacle)| !obstacle.is_static())
            .map(|(index, _)| index)
            .collect();
        route_faults(&self.terrain)
            .into_iter()
            .map(|fault| (moving[fault.mover], fault.text))
            .collect()
    }

    /// The people and birds, as a story sees them.
    pub(crate) fn actors(&self) -> WorldActors<'_> {
        WorldActors {
            agents: &self.agents,
            broad_phase: &self.broad_phase,
            flock: &self.flock,
            terrain: &self.terrain,
        }
    }

    /// Updates each person's crowd and colours after the list of crowds has changed. The members of
    /// a crowd with new slots take them in order, until they are matched.
    pub(crate) fn update_memberships(&mut self) {
        for (index, crowd) in self.crowds.iter().enumerate() {
            for (&agent, slot) in crowd.members.iter().zip(0..) {
                let agent = agent as usize;
                self.agents.crowd_index[agent] = index as u32;
                self.agents.crowd_id[agent] = crowd.id;
                self.agents.appearance[agent].change_hue(crowd.hue);
                if crowd.needs_assignment {
                    self.agents.slot[agent] = slot;
                }
            }
        }
    }
}
