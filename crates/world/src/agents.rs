//! The state of every person, stored as one array for each property.

use glam::Vec2;
use throng_methods::collision::Body;
use throng_methods::geometry::{hash_direction, hash_fraction};
use throng_methods::motion::AnimationState;

use crate::appearance::Appearance;
use crate::intent::RouteChoice;
use crate::reaction::ReactionState;
use crate::scene::{CrowdPlan, Footing};
use crate::time::TICK;

/// Identifies a crowd for as long as it exists, unlike its index in the world's list.
pub type CrowdId = u32;

/// Nobody exceeds this multiple of their cruising speed, except in a dash or if a story asks.
const MAX_SPEED_FACTOR: f32 = 1.7;
/// A step is at most this many body radii, so that it cannot pass through even the thinnest wall.
const MAX_STEP_RADII: f32 = 1.5;
/// A dash's step is at most this many metres, so that the broad phase's neighbours include everyone
/// whom it could touch.
const MAX_DASH_STEP: f32 = 0.7;
/// The fewest people that a thread is given to work on. Waking another thread for fewer is not
/// worth its cost.
pub(crate) const MIN_PARALLEL_BATCH: usize = 512;

/// The crowd index of someone who is in no formation, and follows a story or a flow.
pub(crate) const NO_FORMATION: u32 = u32::MAX;

/// The longest step in metres that a body of `radius` may take in a dash.
pub(crate) fn longest_safe_step(radius: f32) -> f32 {
    (MAX_STEP_RADII * radius).min(MAX_DASH_STEP)
}

/// Every person in the world. A person is identified by their index into these arrays.
#[derive(Default)]
pub struct Agents {
    pub position: Vec<Vec2>,
    /// The position one tick ago.
    pub previous_position: Vec<Vec2>,
    /// The position that steering has chosen, before contacts correct it. It is filled only between
    /// those two phases, and borrows the memory of `previous_position` for that time.
    pub(crate) next_position: Vec<Vec2>,
    pub velocity: Vec<Vec2>,
    pub radius: Vec<f32>,
    /// The cruising speed in metres per second.
    pub cruising_speed: Vec<f32>,
    /// The speed in metres per second that they never exceed, even when pushed.
    pub(crate) max_speed: Vec<f32>,
    /// The longest step in metres that they can take in a tick on the fastest conveyor.
    pub(crate) max_step: Vec<f32>,
    /// The longer step that they may take in this tick because their crowd is dashing, or 0.
    pub(crate) dash_step: Vec<f32>,
    /// The unit direction in which each wanted to go in the last tick, or zero.
    pub(crate) heading: Vec<Vec2>,
    /// The id of their crowd.
    pub crowd_id: Vec<CrowdId>,
    /// The index of their crowd in the world's list, or [`NO_FORMATION`].
    pub crowd_index: Vec<u32>,
    /// The index of their slot in their crowd's formation.
    pub slot: Vec<u32>,
    pub steering: Vec<SteeringState>,
    pub(crate) reaction: Vec<ReactionState>,
    pub animation: Vec<AnimationState>,
    /// Whether they are due to choose a new style of motion.
    pub(crate) needs_style: Vec<bool>,
    pub appearance: Vec<Appearance>,
}

/// What steering has decided for one person, and remembers from tick to tick.
#[derive(Clone, Copy, Default)]
pub struct SteeringState {
    /// The point that they are heading for.
    pub goal: Vec2,
    /// How far from their place they want to be, because they are reacting or trailing behind.
    pub(crate) offset: Vec2,
    /// How fast that offset is changing, in metres per second.
    pub(crate) offset_velocity: Vec2,
    /// Whether a hand is near, so that they move quickly.
    pub(crate) is_alert: bool,
    /// The velocity that they would take if nobody else were near.
    pub(crate) wanted_velocity: Vec2,
    /// For someone who follows a story, the velocity that they have chosen through the crowd.
    pub(crate) chosen_velocity: Vec2,
    pub(crate) route: RouteChoice,
    /// The acceleration that avoids the collisions that they see coming.
    pub(crate) avoidance: Vec2,
    /// The ground that they are on.
    pub footing: Footing,
}

/// What differs between the members of a crowd when they are added.
pub(crate) struct NewAgent {
    pub(crate) position: Vec2,
    pub(crate) speed: f32,
    /// The greatest multiple of their cruising speed that a story may ask of them.
    pub(crate) top_pace: f32,
    pub(crate) footing: Footing,
    pub(crate) appearance: Appearance,
    pub(crate) crowd_id: CrowdId,
    pub(crate) crowd_index: u32,
    pub(crate) slot: u32,
}

impl Agents {
    pub fn count(&self) -> usize {
        self.position.len()
    }

    /// Adds a person. `max_ground_speed` is the speed of the scene's fastest conveyor.
    pub(crate) fn add(&mut self, plan: &CrowdPlan, agent: NewAgent, max_ground_speed: f32) {
        let NewAgent {
            position,
            speed,
            top_pace,
            footing,
            appearance,
            crowd_id,
            crowd_index: crowd,
            slot,
        } = agent;
        let facing = plan.goal.map_or(Vec2::Y, |goal| (goal - plan.centre).normalize_or(Vec2::Y));
        self.position.push(position);
        self.previous_position.push(position);
        self.velocity.push(Vec2::ZERO);
        self.radius.push(plan.radius);
        self.cruising_speed.push(speed);
        let limit = MAX_SPEED_FACTOR.max(1.1 * top_pace) * speed;
        self.max_speed.push(limit);
        self.max_step.push(((limit + max_ground_speed) * TICK).min(MAX_STEP_RADII * plan.radius));
        self.dash_step.push(0.0);
        self.reaction.push(ReactionState::default());
        self.heading.push(Vec2::ZERO);
        self.crowd_id.push(crowd_id);
        self.crowd_index.push(crowd);
        self.slot.push(slot);
        self.steering.push(SteeringState { footing, goal: position, ..SteeringState::default() });
        self.animation.push(AnimationState::new(
            (facing + 0.8 * hash_direction(appearance.seed)).normalize(),
            hash_fraction(appearance.seed ^ 3),
            footing.action,
        ));
        self.needs_style.push(true);
        let height = if plan.marches { appearance.height.max(0.96) } else { appearance.height };
        let priorities = plan.priorities.and_then(|list| list.try_into().ok());
        self.appearance.push(Appearance {
            marches: plan.marches,
            priorities,
            height,
            ..appearance
        });
    }

    /// Puts a person at a position at once, standing still.
    pub(crate) fn teleport(&mut self, agent: usize, place: Vec2) {
        self.position[agent] = place;
        self.previous_position[agent] = place;
        self.velocity[agent] = Vec2::ZERO;
        self.steering[agent] = SteeringState { goal: place, ..SteeringState::default() };
        self.reaction[agent] = ReactionState::default();
    }

    /// Where a person would be if they were not reacting or trailing behind. Goal assignment goes
    /// by this, so that it does not work against those.
    #[inline]
    pub(crate) fn home(&self, agent: usize) -> Vec2 {
        self.position[agent] - self.steering[agent].offset
    }

    /// The longest step in metres that a person can take in this tick, on the ground that they are
    /// on.
    #[inline]
    pub(crate) fn step_limit(&self, agent: usize) -> f32 {
        let (longest, own) = (self.max_step[agent], self.max_speed[agent] * TICK);
        // They are equal in a scene with no conveyor.
        let ordinary = if own >= longest {
            longest
        } else {
            longest.min(own + self.steering[agent].footing.ground_velocity.length() * TICK)
        };
        ordinary.max(self.dash_step[agent])
    }

    /// The person as the broad phase sees them, enlarged by their longest step.
    pub(crate) fn body(&self, agent: usize) -> Body<Vec2> {
        Body {
            position: self.position[agent],
            step: self.velocity[agent] * TICK,
            radius: self.radius[agent] + self.max_step[agent],
        }
    }
}
