//! Everyone's state, as one array for each property.

use glam::Vec2;

use super::TICK;
use super::scene::{CrowdPlan, Footing, Hue};
use crate::collision::Body;
use crate::geometry::{any_direction, scatter};
use crate::motion::Gait;

/// Nobody goes faster than this many times their cruising speed, even when pushed.
const TOP_SPEED: f32 = 1.7;
/// A step is at most this many radii, so that it cannot cross a wall of any thinness.
const LONGEST_STEP: f32 = 1.5;
/// The least that one thread takes on. Smaller crowds are not worth waking a second for.
pub const BATCH: usize = 512;

#[derive(Default)]
pub struct Agents {
    pub position: Vec<Vec2>,
    /// The position a tick ago. During a tick, the position to come.
    pub spare: Vec<Vec2>,
    pub velocity: Vec<Vec2>,
    pub radius: Vec<f32>,
    /// Metres a second when cruising.
    pub speed: Vec<f32>,
    /// The most metres that can be moved in a tick.
    pub stride: Vec<f32>,
    /// An index into the world's crowds, and one into that crowd's slots.
    pub crowd: Vec<u32>,
    pub slot: Vec<u32>,
    pub mind: Vec<Mind>,
    pub gait: Vec<Gait>,
    pub looks: Vec<Looks>,
}

/// What a person has decided.
#[derive(Clone, Copy, Default)]
pub struct Mind {
    pub wanted: Vec2,
    pub way: Way,
    /// The acceleration that avoids coming collisions.
    pub dodge: Vec2,
    pub footing: Footing,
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
}

impl Looks {
    pub(super) fn wear(&mut self, hue: Hue) {
        if hue != self.hue {
            (self.former, self.hue, self.fading) = (self.hue, hue, 1.0);
        }
    }
}

impl Agents {
    pub fn count(&self) -> usize {
        self.position.len()
    }

    /// `carry` is the speed of the fastest moving ground.
    pub(super) fn add(
        &mut self,
        plan: &CrowdPlan,
        (crowd, slot): (usize, usize),
        position: Vec2,
        footing: Footing,
        seed: u32,
        carry: f32,
    ) {
        let is_child = scatter(seed ^ 1) < 0.08;
        let height = if is_child { 0.72 } else { 0.9 } + 0.16 * scatter(seed ^ 2);
        let facing = plan.goal.map_or(Vec2::Y, |goal| (goal - plan.centre).normalize_or(Vec2::Y));
        self.position.push(position);
        self.spare.push(position);
        self.velocity.push(Vec2::ZERO);
        self.radius.push(plan.radius);
        self.speed.push(plan.speed);
        self.stride.push(((TOP_SPEED * plan.speed + carry) * TICK).min(LONGEST_STEP * plan.radius));
        self.crowd.push(crowd as u32);
        self.slot.push(slot as u32);
        self.mind.push(Mind { footing, ..Mind::default() });
        self.gait.push(Gait::new(
            (facing + 0.8 * any_direction(seed)).normalize(),
            scatter(seed ^ 3),
            footing.action,
        ));
        let hue = plan.colour.unwrap_or_default();
        self.looks.push(Looks { seed, height, hue, former: hue, fading: 0.0 });
    }

    /// The most that the next step may be.
    pub(super) fn stride_now(&self, agent: usize) -> f32 {
        ((TOP_SPEED * self.speed[agent] + self.mind[agent].footing.carried.length()) * TICK)
            .min(self.stride[agent])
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
