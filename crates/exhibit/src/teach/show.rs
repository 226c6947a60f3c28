//! The crowd's part in a lesson: it takes its places unseen, performs, rests, and begins again.

use glam::Vec2;

use crate::gestures::Plan;
use throng_methods::gesture::{Body, Prompt};
use throng_world::{TICK, World};

/// Seconds that people take to come or go, stand before they start, and rest at the end.
const FADE: f32 = 0.3;
const READY: f32 = 0.7;
const REST: f32 = 1.1;
const LONGEST: f32 = 8.0;

/// The centre and the radius of the ground that the crowd performs on.
pub fn ring(world: &World) -> (Vec2, f32) {
    (world.scene.rect().centre(), 0.365 * world.scene.size.min_element())
}

enum Beat {
    Leaving,
    Ready(Vec<Body>),
    Moving,
    Resting,
}

pub struct Show {
    pub prompt: Prompt,
    /// From 0, gone, to 1. Walking back would look like the opposite motion.
    pub presence: f32,
    /// Whether the motion has been seen to its end.
    pub is_seen: bool,
    /// Whether the crowd only takes its places, for the visitor to move it.
    waits: bool,
    beat: Beat,
    seconds: f32,
}

impl Show {
    pub fn new(prompt: Prompt, presence: f32) -> Self {
        Self { prompt, presence, is_seen: false, waits: false, beat: Beat::Leaving, seconds: 0.0 }
    }

    pub fn hand_over(&mut self) {
        *self = Self { waits: true, ..Self::new(self.prompt, self.presence) };
    }

    /// `may_repeat` lets it begin again after its rest.
    pub fn tick(&mut self, world: &mut World, may_repeat: bool) {
        self.seconds += TICK;
        let is_leaving = matches!(self.beat, Beat::Leaving);
        self.presence =
            (self.presence + if is_leaving { -TICK } else { TICK } / FADE).clamp(0.0, 1.0);
        let is_still = || world.crowds.iter().all(|crowd| crowd.formation.is_free());
        let next = match &mut self.beat {
            Beat::Leaving if self.presence == 0.0 => Beat::Ready(take_places(&self.prompt, world)),
            Beat::Ready(bodies) if self.seconds > READY && !self.waits => {
                start(std::mem::take(bodies), world);
                Beat::Moving
            }
            Beat::Moving if is_still() || self.seconds > LONGEST => {
                self.is_seen = true;
                Beat::Resting
            }
            Beat::Resting if self.seconds > REST && may_repeat => Beat::Leaving,
            _ => return,
        };
        (self.beat, self.seconds) = (next, 0.0);
    }
}

fn take_places(prompt: &Prompt, world: &mut World) -> Vec<Body> {
    let Some(spacing) = world.crowds.first().map(|crowd| crowd.nature.spacing) else {
        return Vec::new();
    };
    let (people, (centre, radius)) = (world.agents.count(), ring(world));
    let staging = prompt.stage(people, spacing, (centre, 0.93 * radius));
    let groups = if prompt.motion.class.joins() {
        staging.bodies.iter().map(|body| body.members.clone()).collect()
    } else {
        vec![(0..people).collect()]
    };
    world.pose(&staging.places, staging.spacing, &groups);
    staging.bodies
}

fn start(bodies: Vec<Body>, world: &mut World) {
    let plan = match <[Body; 2]>::try_from(bodies) {
        Ok([left, right]) if world.crowds.len() == 2 => {
            Some(Plan::Join([(0, left.maps), (1, right.maps)]))
        }
        Ok(halves) => Some(Plan::Split(0, halves)),
        Err(mut whole) => whole.pop().map(|body| Plan::Move(0, body.maps)),
    };
    plan.into_iter().for_each(|plan| plan.carry_out(1.0, world));
}
