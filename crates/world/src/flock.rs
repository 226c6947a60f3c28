//! Birds. They fly in three dimensions, use the same broad phase and behaviour graphs as people,
//! and treat every obstacle as a column of unlimited height.

use glam::{Vec2, Vec3};
use rayon::prelude::*;
use throng_methods::collision::{Body, BroadPhase};
use throng_methods::geometry::{hash_direction, hash_fraction};

use crate::agents::{CrowdId, MIN_PARALLEL_BATCH};
use crate::appearance::Appearance;
use crate::intent::{Intent, RouteChoice};
use crate::terrain::Terrain;
use crate::time::TICK;

/// The lowest that birds fly, in metres.
pub(crate) const MIN_ALTITUDE: f32 = 0.8;
/// The highest that birds fly, in metres.
pub(crate) const MAX_ALTITUDE: f32 = 6.0;
/// Birds whose bodies are within this many metres are always neighbours.
const NEIGHBOUR_RANGE: f32 = 0.8;
/// How many times in a tick the birds that touch are pushed apart.
const SEPARATION_SWEEPS: usize = 2;
/// A bird's greatest acceleration, in metres per second squared.
const MAX_ACCELERATION: f32 = 16.0;
/// How strongly a bird accelerates towards the velocity that it wants.
const GOAL_GAIN: f32 = 1.6;
/// How strongly a bird accelerates towards its neighbours' mean velocity.
const ALIGNMENT_GAIN: f32 = 2.2;
/// How strongly a bird accelerates towards its neighbours' mean position.
const COHESION_GAIN: f32 = 1.2;
/// The acceleration between two birds that are about to touch, in metres per second squared.
const SEPARATION: f32 = 14.0;
/// How many seconds ahead a bird looks for collisions with other birds.
const LOOK_AHEAD: f32 = 0.25;
/// The least speed, as a share of the cruising speed. Birds cannot hover.
const MIN_SPEED_FACTOR: f32 = 0.45;
/// The greatest speed, as a multiple of the cruising speed.
const MAX_SPEED_FACTOR: f32 = 1.6;

/// One bird. Its `z` coordinate is the height above the ground.
#[derive(Clone, Copy)]
pub struct Bird {
    pub position: Vec3,
    /// The position a tick ago.
    pub previous_position: Vec3,
    pub velocity: Vec3,
    pub radius: f32,
    /// The cruising speed in metres per second.
    pub(crate) speed: f32,
    /// The phase of its wingbeat, from 0 to 1.
    pub wing_phase: f32,
    pub crowd: CrowdId,
    pub appearance: Appearance,
}

impl Bird {
    fn body(&self) -> Body<Vec3> {
        Body { position: self.position, step: self.velocity * TICK, radius: self.radius }
    }
}

/// All the birds in the world, with a broad phase of their own.
pub struct Flock {
    pub birds: Vec<Bird>,
    pub broad_phase: BroadPhase<Vec3>,
    /// Scratch space for the velocities that steering chooses.
    velocities: Vec<Vec3>,
}

impl Flock {
    pub(crate) fn new(birds: Vec<Bird>, scene: Vec2) -> Self {
        let space = if birds.is_empty() { Vec3::ONE } else { scene.extend(MAX_ALTITUDE) };
        Self {
            broad_phase: BroadPhase::new(space, NEIGHBOUR_RANGE, birds.len(), |bird| {
                birds[bird].body()
            }),
            birds,
            velocities: Vec::new(),
        }
    }

    /// Advances every bird by one tick. `intents` has one entry for each bird.
    pub(crate) fn fly(&mut self, intents: &[Intent], terrain: &Terrain) {
        let mut velocities = std::mem::take(&mut self.velocities);
        let birds = intents.par_iter().enumerate().with_min_len(MIN_PARALLEL_BATCH);
        birds
            .map(|(bird, intent)| self.steer(bird, intent, terrain))
            .collect_into_vec(&mut velocities);
        for (bird, &velocity) in self.birds.iter_mut().zip(&velocities) {
            let effort = (velocity - bird.velocity).length() / (MAX_ACCELERATION * TICK)
                + velocity.z.max(0.0) / bird.speed;
            bird.wing_phase = (bird.wing_phase + (2.2 + 2.5 * effort) * TICK).fract();
            bird.previous_position = bird.position;
            bird.velocity = velocity;
            bird.position += velocity * TICK;
            bird.appearance.fade();
        }
        self.velocities = velocities;
        self.separate();
        self.keep_out_of_obstacles(terrain);
        self.broad_phase.advance(|bird| self.birds[bird].body());
    }

    /// A bird's next velocity, from its goal, the three rules of flocking, and the obstacles ahead.
    fn steer(&self, index: usize, intent: &Intent, terrain: &Terrain) -> Vec3 {
        let bird = &self.birds[index];
        let (place, ground_velocity) = (bird.position.truncate(), bird.velocity.truncate());
        let heading = match intent.route {
            _ if intent.is_idle => {
                Vec2::from_angle(0.9).rotate(ground_velocity.normalize_or(Vec2::X))
            }
            RouteChoice::Heading(heading) => heading,
            RouteChoice::Straight | RouteChoice::Barred => {
                (intent.goal - place).normalize_or_zero()
            }
        };
        // The wanted height varies slowly over the scene, so that whole streams rise and fall
        // together.
        let swell = 0.22 * (0.27 * place.x + 0.17 * place.y).sin()
            + 0.5 * (hash_fraction(bird.appearance.seed) - 0.5);
        let climb =
            0.8 * (MIN_ALTITUDE + (0.45 + swell) * (MAX_ALTITUDE - MIN_ALTITUDE) - bird.position.z);
        let mut acceleration =
            ((heading * bird.speed * intent.pace).extend(climb) - bird.velocity) * GOAL_GAIN;

        let (mut drift_sum, mut offset_sum, mut count) = (Vec3::ZERO, Vec3::ZERO, 0.0_f32);
        for other in
            self.broad_phase.neighbours(index).iter().map(|&other| &self.birds[other as usize])
        {
            let (offset, drift) = (other.position - bird.position, other.velocity - bird.velocity);
            let soon =
                (-offset.dot(drift) / drift.length_squared().max(1e-6)).clamp(0.0, LOOK_AHEAD);
            let (direction, miss) = (offset + drift * soon).normalize_and_length();
            acceleration -=
                direction * SEPARATION * (2.0 - miss / (bird.radius + other.radius)).max(0.0);
            drift_sum += drift;
            offset_sum += offset;
            count += 1.0;
        }
        acceleration += (drift_sum * ALIGNMENT_GAIN + offset_sum * COHESION_GAIN) / count.max(1.0);

        let ahead = place + ground_velocity * 2.0 * LOOK_AHEAD;
        let swerve = [place.midpoint(ahead), ahead]
            .map(|point| terrain.obstacle_field(point, ground_velocity.normalize_or_zero()));
        let inwards = terrain.rect.grown(-1.0).clamp(ahead) - ahead;
        acceleration += ((swerve[0] + swerve[1]) * 0.6 * MAX_ACCELERATION
            + inwards * 0.5 * MAX_ACCELERATION)
            .extend(0.0);
        let velocity = bird.velocity + acceleration.clamp_length_max(MAX_ACCELERATION) * TICK;
        let longest = (0.9 * bird.radius / TICK).min(MAX_SPEED_FACTOR * bird.speed);
        let (direction, speed) = velocity.normalize_and_length();
        direction * speed.max(MIN_SPEED_FACTOR * bird.speed).min(longest)
    }

    /// Pushes apart the birds that touch.
    fn separate(&mut self) {
        let count = self.birds.len();
        for a in (0..SEPARATION_SWEEPS).flat_map(|_| 0..count) {
            for b in self.broad_phase.neighbours(a).iter().map(|&b| b as usize).filter(|&b| b > a) {
                let apart = self.birds[b].position - self.birds[a].position;
                let reach = self.birds[a].radius + self.birds[b].radius;
                if apart.length_squared() < reach * reach {
                    let push = apart.normalize_or(hash_direction(a as u32).extend(0.0))
                        * (reach - apart.length())
                        / 2.0;
                    self.birds[a].position -= push;
                    self.birds[b].position += push;
                }
            }
        }
    }

    /// Limits each bird's step so that it stays out of obstacles and within the allowed heights.
    fn keep_out_of_obstacles(&mut self, terrain: &Terrain) {
        for bird in &mut self.birds {
            let from = bird.previous_position.truncate();
            let to = terrain.push_out(
                from + (bird.position.truncate() - from).clamp_length_max(0.9 * bird.radius),
                bird.radius,
            );
            let is_clear = terrain.walls.clearance(to) > 0.9 * bird.radius;
            bird.position = if is_clear { to } else { from }
                .extend(bird.position.z.clamp(MIN_ALTITUDE, MAX_ALTITUDE));
        }
    }
}
