//! Everyone's state, as one array for each property.

use glam::Vec2;

use super::scene::{CrowdPlan, Footing, Hue};
use super::{CrowdId, TICK};
use throng_methods::collision::Body;
use throng_methods::geometry::{any_direction, scatter};
use throng_methods::motion::Gait;

/// Nobody goes faster than this many times their cruising speed, unless a story says to.
const TOP_SPEED: f32 = 1.7;
/// A step is at most this many radii, so that it cannot cross a wall of any thinness.
const LONGEST_STEP: f32 = 1.5;
/// The least that one thread takes on. Smaller crowds are not worth waking a second for.
pub const BATCH: usize = 512;

/// The crowd of someone who follows the story rather than a formation.
pub const FREE: u32 = u32::MAX;

#[derive(Default)]
pub struct Agents {
    pub position: Vec<Vec2>,
    /// The position a tick ago. During a tick, the position to come.
    pub spare: Vec<Vec2>,
    pub velocity: Vec<Vec2>,
    pub radius: Vec<f32>,
    /// Metres a second when cruising.
    pub speed: Vec<f32>,
    /// Metres a second that they never exceed, even when pushed.
    pub limit: Vec<f32>,
    /// The most metres that can be moved in a tick, on any conveyor.
    pub stride: Vec<f32>,
    /// The unit direction in which each wanted to go in the last tick, or zero.
    pub heading: Vec<Vec2>,
    /// The number of each one's crowd.
    pub crowd_id: Vec<CrowdId>,
    /// An index into the world's crowds, or [`FREE`], and one into that crowd's slots.
    pub crowd: Vec<u32>,
    pub slot: Vec<u32>,
    pub mind: Vec<Mind>,
    pub gait: Vec<Gait>,
    /// Whether each is due to choose a style.
    pub restyles: Vec<bool>,
    pub looks: Vec<Looks>,
}

/// What a person has decided.
#[derive(Clone, Copy, Default)]
pub struct Mind {
    pub goal: Vec2,
    pub wanted: Vec2,
    /// A free walker's chosen line through the crowd, with the speed that it allows.
    pub line: Vec2,
    pub way: Way,
    /// The acceleration that avoids coming collisions.
    pub dodge: Vec2,
    pub footing: Footing,
    /// The ticks for which someone in a formation has wanted to go and has not moved.
    pub held: u16,
    /// The fading velocity with which they make way for someone who is penned in.
    pub aside: Vec2,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Way {
    #[default]
    Straight,
    Heading(Vec2),
    /// No route is known.
    Barred,
}

#[derive(Clone, Copy)]
pub struct Looks {
    /// Decides skin, hair and clothes.
    pub seed: u32,
    /// As a share of 1.75 m.
    pub height: f32,
    /// The colours of their crowd and of their last one, and how much of those is left.
    pub hue: Hue,
    pub former: Hue,
    pub fading: f32,
    /// The colours that they began in.
    pub native: Hue,
    pub marches: bool,
}

impl Looks {
    pub(super) fn new(seed: u32, hue: Hue) -> Self {
        let is_child = scatter(seed ^ 1) < 0.08;
        let height = if is_child { 0.72 } else { 0.9 } + 0.16 * scatter(seed ^ 2);
        Self { seed, height, hue, former: hue, fading: 0.0, native: hue, marches: false }
    }

    /// One tick of taking on new colours.
    pub(super) fn fade(&mut self) {
        const SECONDS: f32 = 0.8;
        self.fading = (self.fading - TICK / SECONDS).max(0.0);
    }

    pub(super) fn wear(&mut self, hue: Hue) {
        if hue != self.hue {
            (self.former, self.hue, self.fading) = (self.hue, hue, 1.0);
        }
    }
}

pub(super) struct Newcomer {
    pub position: Vec2,
    pub speed: f32,
    pub top_pace: f32,
    pub footing: Footing,
    pub looks: Looks,
    pub crowd_id: CrowdId,
    pub crowd: u32,
    pub slot: u32,
}

impl Agents {
    pub fn count(&self) -> usize {
        self.position.len()
    }

    /// `carry` is the speed of the fastest moving ground.
    pub(super) fn add(&mut self, plan: &CrowdPlan, newcomer: Newcomer, carry: f32) {
        let Newcomer { position, speed, top_pace, footing, looks, crowd_id, crowd, slot } =
            newcomer;
        let facing = plan.goal.map_or(Vec2::Y, |goal| (goal - plan.centre).normalize_or(Vec2::Y));
        self.position.push(position);
        self.spare.push(position);
        self.velocity.push(Vec2::ZERO);
        self.radius.push(plan.radius);
        self.speed.push(speed);
        let limit = TOP_SPEED.max(1.1 * top_pace) * speed;
        self.limit.push(limit);
        self.stride.push(((limit + carry) * TICK).min(LONGEST_STEP * plan.radius));
        self.heading.push(Vec2::ZERO);
        self.crowd_id.push(crowd_id);
        self.crowd.push(crowd);
        self.slot.push(slot);
        self.mind.push(Mind { footing, goal: position, ..Mind::default() });
        self.gait.push(Gait::new(
            (facing + 0.8 * any_direction(looks.seed)).normalize(),
            scatter(looks.seed ^ 3),
            footing.action,
        ));
        self.restyles.push(true);
        let height = if plan.marches { looks.height.max(0.96) } else { looks.height };
        self.looks.push(Looks { marches: plan.marches, height, ..looks });
    }

    pub(super) fn put(&mut self, agent: usize, place: Vec2) {
        (self.position[agent], self.spare[agent]) = (place, place);
        self.velocity[agent] = Vec2::ZERO;
        self.mind[agent] = Mind { goal: place, ..Mind::default() };
    }

    /// The most that the next step may be.
    #[inline]
    pub(super) fn stride_now(&self, agent: usize) -> f32 {
        let (most, own) = (self.stride[agent], self.limit[agent] * TICK);
        // They are equal in a scene with no conveyor.
        if own >= most {
            most
        } else {
            most.min(own + self.mind[agent].footing.carried.length() * TICK)
        }
    }

    /// For the broad phase: a body that takes in wherever the next step can lead.
    pub(super) fn body(&self, agent: usize) -> Body<Vec2> {
        Body {
            position: self.position[agent],
            step: self.velocity[agent] * TICK,
            radius: self.radius[agent] + self.stride[agent],
        }
    }
}
