//! Pigeons that peck on open ground, scatter from hands and feet, and settle together elsewhere.

use std::f32::consts::PI;

use glam::{Vec2, Vec3};
use throng_methods::geometry::{hash_bits, hash_direction, hash_fraction, smoothstep};
use throng_world::{TICK, World, WorldEvent};

use crate::dock::clear_ground;
use crate::event::Event;
use crate::viewport::Viewport;

/// A hand that lands within this many millimetres scares a pigeon.
const HAND_SCARE_MM: f32 = 170.0;
/// The metres within which a runner scares it, and anyone else.
const RUNNER_SCARE: f32 = 4.0;
const WALKER_SCARE: f32 = 1.1;
/// The metres within which one pigeon's take-off scares another.
const FLOCK_SCARE: f32 = 1.6;
/// The radius in metres of the ground over which the flock settles.
const FLOCK_RADIUS: f32 = 2.3;
/// How many places are compared when the flock looks for new ground.
const CANDIDATES: u32 = 24;
/// At most this many people are looked at for each of those places.
const SAMPLED_PEOPLE: usize = 300;
/// The seconds for which a choice of new ground stands.
const CHOICE_SECONDS: f32 = 1.2;
const FLIGHT_SPEED: f32 = 9.0;
const WALKING_SPEED: f32 = 0.35;

/// Places are metres, with `z` above the ground.
#[derive(Clone, Copy)]
pub struct Pigeon {
    pub position: Vec3,
    pub previous_position: Vec3,
    /// A unit vector.
    pub heading: Vec2,
    /// How far through a wingbeat it is, or on the ground through a peck, from 0 to 1.
    pub phase: f32,
    pub seed: u32,
    flight: Option<Flight>,
}

impl Pigeon {
    pub fn is_flying(&self) -> bool {
        self.flight.is_some()
    }

    fn fly(&mut self, mut flight: Flight) {
        flight.progress = (flight.progress + TICK / flight.seconds).min(1.0);
        // It bursts off the ground, and glides in to land.
        let along = 1.0 - (1.0 - flight.progress).powf(1.7);
        let [from, corner, to] = flight.curve;
        let place = from.lerp(corner, along).lerp(corner.lerp(to, along), along);
        self.heading = (place - self.position.truncate()).normalize_or(self.heading);
        self.position = place.extend((2.2 + 2.0 * hash_fraction(self.seed)) * (PI * along).sin());
        self.phase =
            (self.phase + (3.0 + 4.0 * smoothstep(0.6, 0.1, flight.progress)) * TICK).fract();
        self.flight = (flight.progress < 1.0).then_some(flight);
    }

    /// Takes turns at pecking and at taking a few steps, which keep near `ground`.
    fn peck(&mut self, ground: Vec2, world: &World) {
        let spell = ((world.ticks + u64::from(self.seed)) / 50) as u32 ^ self.seed;
        let place = self.position.truncate();
        let is_walking = hash_fraction(spell) < 0.45;
        if is_walking {
            let homewards = (ground - place).clamp_length_max(FLOCK_RADIUS) / FLOCK_RADIUS;
            let wanted = hash_direction(!spell) + 0.7 * homewards;
            self.heading = self.heading.lerp(wanted, 0.15).normalize_or(Vec2::X);
            if is_open(place + self.heading * 0.3, world) {
                self.position += (self.heading * WALKING_SPEED * TICK).extend(0.0);
            }
        }
        let next = self.phase + 2.0 * TICK;
        self.phase =
            if is_walking && (self.phase == 0.0 || next >= 1.0) { 0.0 } else { next.fract() };
    }
}

#[derive(Clone, Copy)]
struct Flight {
    /// The control points of a quadratic Bézier curve on the ground.
    curve: [Vec2; 3],
    seconds: f32,
    progress: f32,
}

pub(crate) struct Pigeons {
    pub(crate) birds: Vec<Pigeon>,
    /// The middle of the ground on which they settle.
    ground: Vec2,
    seconds_since_choice: f32,
}

impl Pigeons {
    pub(super) fn new(world: &World, viewport: &Viewport) -> Self {
        let ground = quiet_ground(None, world, viewport);
        let pigeon = |index: u32| {
            let seed = hash_bits(index);
            let position = landing_place(ground, seed, world).extend(0.0);
            let heading = hash_direction(seed);
            Pigeon {
                position,
                previous_position: position,
                heading,
                phase: 0.0,
                seed,
                flight: None,
            }
        };
        let birds = (0..world.scene.pigeons as u32).map(pigeon).collect();
        Self { birds, ground, seconds_since_choice: CHOICE_SECONDS }
    }

    pub(super) fn tick(&mut self, events: &[Event], world: &World, viewport: &Viewport) {
        self.seconds_since_choice += TICK;
        for index in 0..self.birds.len() {
            let bird = &mut self.birds[index];
            bird.previous_position = bird.position;
            if let Some(flight) = bird.flight {
                bird.fly(flight);
            } else if let Some(threat) = self.threat(index, events, world) {
                self.take_off(index, threat, world, viewport);
            } else {
                self.birds[index].peck(self.ground, world);
            }
        }
    }

    /// The place of whatever scares a pigeon in this tick.
    fn threat(&self, index: usize, events: &[Event], world: &World) -> Option<Vec2> {
        let place = self.birds[index].position.truncate();
        let within = |at: Vec2, range: f32| (at.distance(place) < range).then_some(at);
        let of_event = |event: &Event| match *event {
            Event::World(WorldEvent::Landed { at, radius }) => {
                within(at, radius + world.hands.metres_from_mm(HAND_SCARE_MM))
            }
            Event::World(WorldEvent::Footfall { at, .. }) => within(at, RUNNER_SCARE),
            _ => None,
        };
        // The pigeons take turns at looking round, since that looks at everyone.
        let looks_round = || {
            let is_turn = world.ticks as usize % self.birds.len().min(12) == index % 12;
            let people = world.agents.position.iter().filter_map(|&at| within(at, WALKER_SCARE));
            let palms = world.terrain.palms.all().iter().map(|palm| palm.outline);
            let palms = palms.filter(|palm| palm.distance_and_normal(place).0 < WALKER_SCARE);
            let fleeing = self
                .birds
                .iter()
                .filter(|bird| bird.flight.is_some_and(|flight| flight.progress < 0.15));
            let fleeing = fleeing.filter_map(|bird| within(bird.position.truncate(), FLOCK_SCARE));
            let fingers = world.hands.fingers().filter_map(|at| within(at, 2.0 * WALKER_SCARE));
            let mut threats =
                people.chain(palms.map(|palm| palm.centre())).chain(fleeing).chain(fingers);
            is_turn.then(|| threats.next()).flatten()
        };
        events.iter().find_map(of_event).or_else(looks_round)
    }

    fn take_off(&mut self, index: usize, threat: Vec2, world: &World, viewport: &Viewport) {
        if self.seconds_since_choice >= CHOICE_SECONDS {
            self.ground = quiet_ground(Some(threat), world, viewport);
            self.seconds_since_choice = 0.0;
        }
        let bird = &mut self.birds[index];
        let (from, seed) = (bird.position.truncate(), bird.seed ^ world.ticks as u32);
        let away = ((from - threat).normalize_or_zero() + 0.9 * hash_direction(seed))
            .normalize_or(Vec2::X);
        let corner = world.terrain.rect.clamp(from + away * 11.0);
        let to = landing_place(self.ground, seed, world);
        let length = 0.75 * (from.distance(corner) + corner.distance(to));
        let seconds = (length / FLIGHT_SPEED).clamp(1.2, 3.4) * (0.9 + 0.3 * hash_fraction(seed));
        bird.flight = Some(Flight { curve: [from, corner, to], seconds, progress: 0.0 });
    }
}

fn is_open(place: Vec2, world: &World) -> bool {
    world.terrain.rect.contains(place)
        && world.terrain.distance.at(place) > 0.4
        && world.terrain.footing(place) == Default::default()
}

/// An open place near `ground`.
fn landing_place(ground: Vec2, seed: u32, world: &World) -> Vec2 {
    let place = |attempt: u32| {
        let draw = seed.wrapping_add(attempt);
        ground + hash_direction(draw) * FLOCK_RADIUS * hash_fraction(!draw).sqrt()
    };
    (0..8).map(place).find(|&place| is_open(place, world)).unwrap_or(ground)
}

/// Of some places that no button covers, the one that is furthest from people, walls, palms and
/// the `threat`.
fn quiet_ground(threat: Option<Vec2>, world: &World, viewport: &Viewport) -> Vec2 {
    let clear = clear_ground(viewport).grown(-FLOCK_RADIUS);
    let candidate = |index: u32| {
        let draw = (world.ticks as u32).wrapping_mul(CANDIDATES).wrapping_add(index);
        let place = clear.min + clear.size() * Vec2::new(hash_fraction(draw), hash_fraction(!draw));
        world.terrain.rect.clamp(place)
    };
    let room = |place: Vec2| {
        let people =
            world.agents.position.iter().step_by(1 + world.agents.count() / SAMPLED_PEOPLE);
        let palms =
            world.terrain.palms.all().iter().map(|palm| palm.outline.distance_and_normal(place).0);
        let gaps = people.map(|person| person.distance(place)).chain(palms);
        let gaps = gaps.chain(threat.map(|threat| 0.5 * threat.distance(place)));
        let room = gaps.fold(2.0 * world.terrain.distance.at(place), f32::min);
        if is_open(place, world) { room } else { f32::MIN }
    };
    let rated = (0..CANDIDATES).map(candidate).map(|place| (place, room(place)));
    rated.max_by(|(_, a), (_, b)| a.total_cmp(b)).map_or(clear.centre(), |(place, _)| place)
}
