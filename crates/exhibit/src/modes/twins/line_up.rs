//! One round of the twins test: people who look the same walk on the spot, and the visitor picks two
//! who walk alike.

use glam::Vec2;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;
use throng_methods::motion::{AnimationState, Dealing, deal_walks};
use throng_world::scene::Hue;
use throng_world::{Appearance, TICK, World};

use crate::viewport::Viewport;

/// The number of styles among the people. It is less than their number, so there are always twins.
const POOL_SIZE: usize = 8;
/// Each person stands up to this many metres from their even place along a belt.
const MAX_JITTER: f32 = 0.2;
/// A touch picks the nearest person within this many metres of the middle of their body.
const PICK_REACH: f32 = 1.0;
/// A round that takes longer ends by itself, and counts as this many seconds.
const MAX_SECONDS: f32 = 45.0;
/// Seconds in which people get into their stride, before the clock starts.
const WARM_UP_SECONDS: f32 = 1.0;
/// Seconds for which a wrong pair stays marked. No other can be picked meanwhile, so guessing is slow.
const MISS_SECONDS: f32 = 1.5;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Outcome {
    Searching,
    /// The two who are picked are not twins.
    Missed,
    Found,
    TimedOut,
}

pub(super) struct LineUp {
    pub(super) dealing: Dealing,
    pub(super) outcome: Outcome,
    /// The seconds of searching. It is negative during the warm-up.
    pub(super) seconds: f32,
    /// The seconds since the outcome last changed.
    pub(super) outcome_seconds: f32,
    pub(super) picked: Vec<u32>,
}

impl LineUp {
    /// Makes everyone in the world look the same, and gives them their places and their walks.
    pub(super) fn new(dealing: Dealing, seed: u64, world: &mut World) -> Self {
        let mut random = Pcg32::seed_from_u64(seed);
        let jittered =
            |place: &Vec2| place + Vec2::X * random.random_range(-MAX_JITTER..MAX_JITTER);
        let places: Vec<Vec2> = places_on_belts(world).iter().map(jittered).collect();
        if let [crowd] = &world.crowds[..] {
            world.arrange_crowds(&places, crowd.params.spacing, &[(0..places.len()).collect()]);
        }
        world.fixed_walks = deal_walks(&world.bank, &places, POOL_SIZE, dealing, &mut random);
        // The first shade of each hue is the one that is easiest to tell from the other hues'.
        let look = (random.random::<u16>().into()..)
            .find(|&seed| Appearance::shade_of(seed) == 0)
            .unwrap_or(0);
        for (appearance, animation) in
            world.agents.appearance.iter_mut().zip(&mut world.agents.animation)
        {
            appearance.seed = look;
            appearance.height = 1.0;
            // Everyone sets off together, so twins stay in step.
            *animation = AnimationState::new(Vec2::X, 0.0, None);
        }
        Self {
            dealing,
            outcome: Outcome::Searching,
            seconds: -WARM_UP_SECONDS,
            outcome_seconds: 0.0,
            picked: Vec::new(),
        }
    }

    pub(super) fn is_over(&self) -> bool {
        matches!(self.outcome, Outcome::Found | Outcome::TimedOut)
    }

    /// A finger has landed on the ground. Picking someone again lets them go.
    pub(super) fn pick(&mut self, at: Vec2, viewport: &Viewport, world: &mut World) {
        // On a wall, a body lies above its feet.
        let feet = at + Vec2::Y * if viewport.is_table { 0.0 } else { 0.7 };
        let distances = (0..).zip(world.agents.position.iter().map(|person| person.distance(feet)));
        let nearest = distances.min_by(|a, b| a.1.total_cmp(&b.1));
        let Some((person, ..PICK_REACH)) = nearest.filter(|_| self.outcome == Outcome::Searching)
        else {
            return;
        };
        match self.picked[..] {
            [first] if first == person => self.picked.clear(),
            [first] => {
                self.picked.push(person);
                let are_twins =
                    world.fixed_walks[first as usize] == world.fixed_walks[person as usize];
                self.conclude(if are_twins { Outcome::Found } else { Outcome::Missed }, world);
            }
            _ => self.picked.push(person),
        }
        self.colour_picked(world);
    }

    pub(super) fn tick(&mut self, world: &mut World) {
        self.outcome_seconds += TICK;
        if self.is_over() {
            return;
        }
        self.seconds += TICK;
        if self.seconds >= MAX_SECONDS {
            self.picked.clear();
            self.conclude(Outcome::TimedOut, world);
        } else if self.outcome == Outcome::Missed && self.outcome_seconds > MISS_SECONDS {
            self.picked.clear();
            self.outcome = Outcome::Searching;
            self.colour_picked(world);
        }
    }

    fn colour_picked(&self, world: &mut World) {
        if !self.is_over() {
            for (person, appearance) in (0..).zip(&mut world.agents.appearance) {
                appearance.change_hue(if self.picked.contains(&person) {
                    Hue::Yellow
                } else {
                    appearance.original_hue
                });
            }
        }
    }

    /// At the end of a round, each style gets a colour of its own, which shows all the twins.
    fn conclude(&mut self, outcome: Outcome, world: &mut World) {
        self.outcome = outcome;
        self.outcome_seconds = 0.0;
        if self.is_over() {
            self.seconds = self.seconds.clamp(0.0, MAX_SECONDS);
            let mut used = world.fixed_walks.clone();
            used.sort_unstable();
            used.dedup();
            for (appearance, style) in world.agents.appearance.iter_mut().zip(&world.fixed_walks) {
                let rank = used.partition_point(|other| other < style);
                appearance.change_hue(Hue::ALL[rank % Hue::ALL.len()]);
            }
        }
    }
}

/// A place for each person, evenly spaced along the scene's patches, which are its belts.
fn places_on_belts(world: &World) -> Vec<Vec2> {
    let (belts, people) = (&world.scene.patches, world.agents.count());
    if belts.is_empty() {
        return world.agents.position.clone();
    }
    let per_belt = people.div_ceil(belts.len());
    let place = |person: usize| {
        let belt = belts[person / per_belt].area.bounds();
        let share = ((person % per_belt) as f32 + 0.5) / per_belt as f32;
        belt.centre().with_x(belt.min.x + share * belt.size().x)
    };
    (0..people).map(place).collect()
}
