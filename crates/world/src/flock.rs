//! Birds. They fly in three dimensions on the same events and graphs as people, and take every
//! obstacle for a column that reaches the sky.

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use super::agents::{BATCH, Looks, Way};
use super::story::Intent;
use super::{CrowdId, TICK, Terrain};
use throng_methods::collision::{Body, BroadPhase};
use throng_methods::geometry::{any_direction, scatter};

/// Metres between which they fly.
pub const FLOOR: f32 = 0.8;
pub const CEILING: f32 = 6.0;
const SIGHT: f32 = 0.8;
const SWEEPS: usize = 2;
/// Metres a second squared.
const AGILITY: f32 = 16.0;
/// The pulls, each in 1/s, towards the wanted velocity, the neighbours' velocity and their middle.
const PURPOSE: f32 = 1.6;
const ALIGNMENT: f32 = 2.2;
const COHESION: f32 = 1.2;
/// The push between two that touch, in metres a second squared, and the seconds that they look ahead.
const SEPARATION: f32 = 14.0;
const FORESIGHT: f32 = 0.25;
/// No bird can hover. Shares of the cruising speed.
const SLOWEST: f32 = 0.45;
const FASTEST: f32 = 1.6;

#[derive(Clone, Copy)]
pub struct Bird {
    pub position: Vec3,
    /// The position a tick ago.
    pub before: Vec3,
    pub velocity: Vec3,
    pub radius: f32,
    pub speed: f32,
    /// The phase of its wingbeat, from 0 to 1.
    pub beat: f32,
    pub crowd: CrowdId,
    pub looks: Looks,
}

impl Bird {
    fn body(&self) -> Body<Vec3> {
        Body { position: self.position, step: self.velocity * TICK, radius: self.radius }
    }
}

pub struct Flock {
    pub birds: Vec<Bird>,
    pub broad: BroadPhase<Vec3>,
    velocities: Vec<Vec3>,
}

impl Flock {
    pub(super) fn new(birds: Vec<Bird>, scene: Vec2) -> Self {
        let space = if birds.is_empty() { Vec3::ONE } else { scene.extend(CEILING) };
        Self {
            broad: BroadPhase::new(space, SIGHT, birds.len(), |bird| birds[bird].body()),
            birds,
            velocities: Vec::new(),
        }
    }

    pub(super) fn fly(&mut self, intents: &[Intent], terrain: &Terrain) {
        let mut velocities = std::mem::take(&mut self.velocities);
        let birds = intents.par_iter().enumerate().with_min_len(BATCH);
        birds
            .map(|(bird, intent)| self.steer(bird, intent, terrain))
            .collect_into_vec(&mut velocities);
        for (bird, &velocity) in self.birds.iter_mut().zip(&velocities) {
            let effort = (velocity - bird.velocity).length() / (AGILITY * TICK)
                + velocity.z.max(0.0) / bird.speed;
            bird.beat = (bird.beat + (2.2 + 2.5 * effort) * TICK).fract();
            (bird.before, bird.velocity) = (bird.position, velocity);
            bird.position += velocity * TICK;
            bird.looks.fade();
        }
        self.velocities = velocities;
        self.part(terrain);
        self.broad.advance(|bird| self.birds[bird].body());
    }

    fn steer(&self, index: usize, intent: &Intent, terrain: &Terrain) -> Vec3 {
        let bird = &self.birds[index];
        let (place, level) = (bird.position.truncate(), bird.velocity.truncate());
        let heading = match intent.way {
            _ if intent.is_idle => Vec2::from_angle(0.9).rotate(level.normalize_or(Vec2::X)),
            Way::Heading(heading) => heading,
            Way::Straight | Way::Barred => (intent.goal - place).normalize_or_zero(),
        };
        // A slow swell through the hall lifts and lowers whole streams together.
        let swell =
            0.22 * (0.27 * place.x + 0.17 * place.y).sin() + 0.5 * (scatter(bird.looks.seed) - 0.5);
        let climb = 0.8 * (FLOOR + (0.45 + swell) * (CEILING - FLOOR) - bird.position.z);
        let mut urge =
            ((heading * bird.speed * intent.pace).extend(climb) - bird.velocity) * PURPOSE;

        let (mut flow, mut middle, mut count) = (Vec3::ZERO, Vec3::ZERO, 0.0_f32);
        for other in self.broad.neighbours(index).iter().map(|&other| &self.birds[other as usize]) {
            let (offset, drift) = (other.position - bird.position, other.velocity - bird.velocity);
            let soon =
                (-offset.dot(drift) / drift.length_squared().max(1e-6)).clamp(0.0, FORESIGHT);
            let (direction, miss) = (offset + drift * soon).normalize_and_length();
            urge -= direction * SEPARATION * (2.0 - miss / (bird.radius + other.radius)).max(0.0);
            (flow, middle, count) = (flow + drift, middle + offset, count + 1.0);
        }
        urge += (flow * ALIGNMENT + middle * COHESION) / count.max(1.0);

        let ahead = place + level * 2.0 * FORESIGHT;
        let swerve = [place.midpoint(ahead), ahead]
            .map(|point| terrain.obstacle_field(point, level.normalize_or_zero()));
        let inwards = terrain.rect.grown(-1.0).clamp(ahead) - ahead;
        urge += ((swerve[0] + swerve[1]) * 0.6 * AGILITY + inwards * 0.5 * AGILITY).extend(0.0);
        let velocity = bird.velocity + urge.clamp_length_max(AGILITY) * TICK;
        let longest = (0.9 * bird.radius / TICK).min(FASTEST * bird.speed);
        let (direction, speed) = velocity.normalize_and_length();
        direction * speed.max(SLOWEST * bird.speed).min(longest)
    }

    /// Pushes apart those that touch, and keeps all of them out of the columns.
    fn part(&mut self, terrain: &Terrain) {
        let count = self.birds.len();
        for a in (0..SWEEPS).flat_map(|_| 0..count) {
            for b in self.broad.neighbours(a).iter().map(|&b| b as usize).filter(|&b| b > a) {
                let (apart, reach) = (
                    self.birds[b].position - self.birds[a].position,
                    self.birds[a].radius + self.birds[b].radius,
                );
                if apart.length_squared() < reach * reach {
                    let push = apart.normalize_or(any_direction(a as u32).extend(0.0))
                        * (reach - apart.length())
                        / 2.0;
                    self.birds[a].position -= push;
                    self.birds[b].position += push;
                }
            }
        }
        for bird in &mut self.birds {
            let from = bird.before.truncate();
            let to = terrain.push_out(
                from + (bird.position.truncate() - from).clamp_length_max(0.9 * bird.radius),
                bird.radius,
            );
            let is_clear = terrain.walls.clearance(to) > 0.9 * bird.radius;
            bird.position =
                if is_clear { to } else { from }.extend(bird.position.z.clamp(FLOOR, CEILING));
        }
    }
}
