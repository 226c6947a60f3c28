//! A running story: the behaviour graphs' link to bodies and ground.
//!
//! Its actors are the world's people, then its birds. People in a formation have no part.

mod errand;
mod queue;
mod wayfinder;

pub use errand::Intent;

use std::sync::Arc;

use glam::{Vec2, Vec3};

use self::errand::{Errand, Errands};
use self::queue::Queue;
use self::wayfinder::Wayfinder;
use super::congestion::Congestion;
use super::flock::Flock;
use super::scene::Hue;
use super::{Agents, TICK, Terrain, World};
use throng_methods::behaviour::{Billboards, Company, Director, PRIMITIVE, Rules, SOCIAL};
use throng_methods::collision::{BroadPhase, EventKind};
use throng_methods::field::Region;

/// Ticks between one actor's looks at the billboard and the way.
const LOOK_EVERY: u64 = 6;
/// Seconds for which the passing of news shows.
pub const SPARK_LIFE: f32 = 0.9;

/// News that has just reached someone.
#[derive(Clone, Copy)]
pub struct Spark {
    pub teller: Option<usize>,
    pub hearer: usize,
    pub hue: Hue,
    /// Seconds.
    pub age: f32,
}

pub struct Story {
    pub rules: Arc<Rules>,
    pub director: Director,
    pub sparks: Vec<Spark>,
    pub(super) intents: Vec<Intent>,
    errands: Vec<Errand>,
    billboards: Billboards,
    wayfinder: Wayfinder,
    queues: Vec<Queue>,
}

/// The actors' bodies.
pub struct Cast<'a> {
    pub agents: &'a Agents,
    pub broad: &'a BroadPhase<Vec2>,
    pub flock: &'a Flock,
    pub terrain: &'a Terrain,
}

impl Cast<'_> {
    /// The index of the bird that an actor is.
    fn bird(&self, actor: usize) -> Option<usize> {
        actor.checked_sub(self.agents.count())
    }
}

impl Company for Cast<'_> {
    fn position(&self, actor: usize) -> Vec2 {
        self.bird(actor).map_or_else(
            || self.agents.position[actor],
            |bird| self.flock.birds[bird].position.truncate(),
        )
    }

    fn neighbours(&self, actor: usize) -> impl Iterator<Item = usize> {
        let (list, first) = match self.bird(actor) {
            Some(bird) => (self.flock.broad.neighbours(bird), self.agents.count()),
            None => (self.broad.neighbours(actor), 0),
        };
        list.iter().map(move |&other| first + other as usize)
    }

    fn can_talk(&self, a: usize, b: usize) -> bool {
        // Neighbours who have parted stay listed until one of their bounds is reset.
        let have_met = match (self.bird(a), self.bird(b)) {
            (Some(a), Some(b)) => self.flock.broad.are_in_sight(a, b),
            _ => self.broad.are_in_sight(a, b),
        };
        have_met && self.terrain.distance.sees(self.position(a), self.position(b), 0.0)
    }
}

impl Story {
    pub(super) fn new(
        rules: Arc<Rules>,
        parts: &[Option<usize>],
        region: Arc<Region>,
        seed: u64,
        cast: &Cast<'_>,
    ) -> Self {
        Self {
            director: Director::new(Arc::clone(&rules), parts, seed, cast),
            sparks: Vec::new(),
            intents: (0..parts.len()).map(|actor| Intent::standing(cast.position(actor))).collect(),
            errands: (0..parts.len()).map(|actor| Errand::at(cast.position(actor))).collect(),
            billboards: Billboards::new(cast.terrain.rect, &rules.places),
            wayfinder: Wayfinder::new(&rules, region, cast.terrain),
            queues: vec![Queue::default(); rules.places.len()],
            rules,
        }
    }

    pub(super) fn refresh_fields(&mut self, terrain: &Terrain, congestion: &Congestion) {
        self.wayfinder.refresh(&self.rules, terrain, congestion);
    }

    fn step(&mut self, cast: &Cast<'_>, tick: u64) {
        let meetings = [(cast.broad.fired(), 0), (cast.flock.broad.fired(), cast.agents.count())];
        for (events, first) in meetings.into_iter().filter(|_| !self.rules.news.is_empty()) {
            for event in events.iter().filter(|event| event.kind == EventKind::Colliding) {
                self.director.meet(first + event.body as usize, first + event.other as usize, cast);
            }
        }
        self.director.step(cast);

        let mut errands = Errands {
            rules: &self.rules,
            director: &mut self.director,
            wayfinder: &self.wayfinder,
            queues: &mut self.queues,
            tick,
        };
        for (actor, (errand, intent)) in self.errands.iter_mut().zip(&mut self.intents).enumerate()
        {
            let is_new = errand.number != errands.director.errand_number(actor);
            if errands.director.state(actor, SOCIAL).is_some()
                && (is_new || (tick + actor as u64).is_multiple_of(LOOK_EVERY))
            {
                let position = cast.position(actor);
                errands.director.locate(actor, self.billboards.read(&self.rules.places, position));
                *intent = errands.pursue(actor, errand, position, cast.bird(actor).is_some());
                let manner = errands.director.state(actor, PRIMITIVE);
                (intent.pace, intent.action) =
                    manner.map_or((1.0, None), |state| (state.pace, state.action));
            }
        }

        self.sparks.retain_mut(|spark| {
            spark.age += TICK;
            spark.age < SPARK_LIFE
        });
        let spark = |(teller, hearer, news): (_, _, usize)| Spark {
            teller,
            hearer,
            hue: Hue::ALL[self.rules.news[news].colour],
            age: 0.0,
        };
        self.sparks.extend(self.director.told.drain(..).map(spark));
    }
}

impl World {
    /// A visitor's finger, as an external event.
    pub fn announce_touch(&mut self, at: Vec2) {
        if let Some((story, cast)) = self.story_and_cast() {
            story
                .rules
                .touch
                .iter()
                .for_each(|&announcement| story.director.announce(announcement, at, &cast));
        }
    }

    /// Where the top of an actor's head is.
    pub fn head_of(&self, actor: usize) -> Vec3 {
        match actor.checked_sub(self.agents.count()) {
            Some(bird) => self.flock.birds[bird].position,
            None => self.agents.position[actor]
                .extend(self.agents.gait[actor].elevation + 1.75 * self.agents.looks[actor].height),
        }
    }

    fn story_and_cast(&mut self) -> Option<(&mut Story, Cast<'_>)> {
        let Self { story, agents, broad, flock, terrain, .. } = self;
        Some((story.as_mut()?, Cast { agents, broad, flock, terrain }))
    }

    pub(super) fn run_story(&mut self) {
        let ticks = self.ticks;
        if let Some((story, cast)) = self.story_and_cast() {
            story.step(&cast, ticks);
        }
        let Some(story) = &self.story else { return };
        let looks = self
            .agents
            .looks
            .iter_mut()
            .chain(self.flock.birds.iter_mut().map(|bird| &mut bird.looks));
        for (actor, looks) in looks.enumerate() {
            if let Some(state) = story.director.state(actor, SOCIAL) {
                looks.wear(state.colour.map_or(looks.native, |colour| Hue::ALL[colour]));
            }
        }
    }
}
