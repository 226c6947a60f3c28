//! A crowd that is being synthesised. It gives each person a preferred velocity; whoever owns the
//! bodies has the last word on where they go.

mod company;
mod deciding;
mod seeding;
mod sketch;

pub use sketch::Sketch;

use std::sync::Arc;

use glam::Vec2;
use rand::SeedableRng;
use rand_pcg::Pcg32;
use smallvec::SmallVec;

use super::formation::REACH;
use super::ground::Index;
use super::style::{LARGEST_GROUP, STEPS, Segment};
use super::{Ground, Model, Path, at_share};

/// Metres a second squared.
const ACCELERATION: f32 = 3.5;
/// Radians a second.
const TURNING: f32 = 2.0;
/// Metres: a crowd spreads this far to either side of its path, and further only if it would be
/// longer than this.
const WIDE: f32 = 2.9;
const WIDEST: f32 = 4.5;
const LONG: f32 = 50.0;
/// Seconds for which the index of who is near is good.
const STALE: f32 = 0.1;

#[derive(Clone, Default)]
struct Walker {
    /// Unit vectors: the frame of their segment, and the same eased.
    heading: Vec2,
    facing: Vec2,
    segment: Segment,
    /// Their node in the present model's graph.
    node: Option<usize>,
    /// Seconds into the segment.
    clock: f32,
    /// The velocity that bends the segment.
    warp: Vec2,
    /// Their representative, if that is someone else, or else their companions.
    leader: Option<usize>,
    companions: SmallVec<[usize; LARGEST_GROUP]>,
    /// From 0 to 1: their place among the style's bearings, which changes now and then, and for life,
    /// that among its groups' shapes and its speeds.
    leaning: f32,
    luck: [f32; 2],
    is_opposed: bool,
    /// Their place on the path.
    progress: f32,
    /// How much longer their way is than the path, on the outside of a gentle bend.
    wheel: f32,
}

pub struct Synthesis {
    pub preferred: Vec<Vec2>,
    model: Arc<Model>,
    ground: Ground,
    walkers: Vec<Walker>,
    index: Index,
    index_age: f32,
    /// The groups of each size.
    census: [u32; LARGEST_GROUP],
    /// The mean of everyone's places on the path.
    progress: f32,
    /// Makes up the speed that dodging and fussy choices cost.
    gain: f32,
    random: Pcg32,
}

impl Synthesis {
    /// Returns where everyone starts, too. `is_open` says where a body may stand.
    pub fn new(
        model: Arc<Model>,
        ground: Ground,
        people: usize,
        seed: u64,
        is_open: &dyn Fn(Vec2) -> bool,
    ) -> (Self, Vec<Vec2>) {
        let mut synthesis = Self {
            preferred: Vec::new(),
            model,
            ground,
            walkers: Vec::new(),
            index: Index::default(),
            index_age: STALE,
            census: [0; LARGEST_GROUP],
            progress: 0.0,
            gain: 1.0,
            random: Pcg32::seed_from_u64(seed),
        };
        let places = synthesis.seed(people, is_open);
        let start =
            |walker: &Walker| synthesis.planned(&synthesis.walkers[walker.leader.unwrap_or(0)]);
        let own = |walker: &Walker| {
            if walker.leader.is_some() { start(walker) } else { synthesis.planned(walker) }
        };
        synthesis.preferred = synthesis.walkers.iter().map(own).collect();
        (synthesis, places)
    }

    pub fn ground(&self) -> &Ground {
        &self.ground
    }

    /// Everyone finishes the segment that they are on, so nothing jumps.
    pub fn restyle(&mut self, model: Arc<Model>) {
        self.model = model;
        self.index_age = STALE;
        self.walkers.iter_mut().for_each(|walker| walker.node = None);
    }

    /// The path should start among the crowd.
    pub fn follow(&mut self, path: Path, positions: &[Vec2]) {
        let reach = self.extent().x.min(30.0);
        for (walker, &at) in self.walkers.iter_mut().zip(positions) {
            walker.progress = path.nearest(at, (-reach - 5.0, 5.0));
        }
        (self.ground, self.progress) = (Ground::Along(path), 0.0);
    }

    /// The path, and the crowd's place on it.
    pub fn path_mut(&mut self) -> Option<(&mut Path, f32)> {
        let Ground::Along(path) = &mut self.ground else { return None };
        Some((path, self.progress))
    }

    /// Everyone who was within a couple of metres of a point a moment ago, and some others.
    pub fn near(&self, at: Vec2) -> impl Iterator<Item = usize> {
        self.index.near(at)
    }

    pub fn progress(&self) -> f32 {
        self.progress
    }

    /// The way for someone who stands to look: at their companions, or else ahead.
    pub fn interest(&self, person: usize, positions: &[Vec2]) -> Vec2 {
        let leader = self.walkers[person].leader.unwrap_or(person);
        let group = self.walkers[leader].companions.iter().copied().chain([leader]);
        let towards: Vec2 =
            group.map(|other| self.ground.offset(positions[person], positions[other])).sum();
        towards.normalize_or(self.walkers[person].facing)
    }

    /// Those whose second is up choose their next. `is_open` says where a body may go.
    pub fn step(
        &mut self,
        (positions, velocities): (&[Vec2], &[Vec2]),
        seconds: f32,
        is_open: &dyn Fn(Vec2) -> bool,
    ) {
        self.index_age += seconds;
        if self.index_age >= STALE {
            self.take_stock(positions, velocities);
        }
        for (person, velocity) in velocities.iter().enumerate().take(self.walkers.len()) {
            let walker = &mut self.walkers[person];
            walker.clock += seconds;
            if let Ground::Along(path) = &self.ground {
                walker.progress += velocity.dot(walker.heading) * seconds / (1.0 + walker.wheel);
                walker.heading = walker
                    .heading
                    .rotate_towards(path.heading(walker.progress), TURNING * seconds)
                    .normalize_or(Vec2::X);
            }
            walker.facing =
                walker.facing.rotate_towards(walker.heading, 1.5 * seconds).normalize_or(Vec2::X);
            if walker.clock >= 1.0 {
                walker.clock -= 1.0;
                self.regroup(person, positions);
                self.decide(person, positions, is_open);
            }
            let wanted = self.walkers[person].leader.map_or_else(
                || self.planned(&self.walkers[person]),
                |leader| self.keeping_up(person, leader, positions),
            );
            self.preferred[person] =
                self.preferred[person].move_towards(wanted, ACCELERATION * seconds);
        }
    }

    fn planned(&self, walker: &Walker) -> Vec2 {
        let step = ((walker.clock * STEPS as f32) as usize).min(STEPS - 1);
        self.drift(walker, walker.segment.0[step]) + walker.warp
    }

    /// One of a segment's velocities, on the ground.
    fn drift(&self, walker: &Walker, velocity: Vec2) -> Vec2 {
        let urge = if let Ground::Along(path) = &self.ground {
            (path.urge - self.model.pace).max(0.0)
        } else {
            0.0
        };
        walker
            .heading
            .rotate((velocity * self.gain + Vec2::X * urge) * Vec2::new(1.0 + walker.wheel, 1.0))
    }

    /// The way that someone means to go.
    fn bearing(&self, walker: &Walker) -> Vec2 {
        match &self.ground {
            Ground::Along(path) => path.heading(walker.progress),
            Ground::Wrapping(_) => {
                Vec2::from_angle(at_share(&self.model.style.bearings, walker.leaning))
                    * if walker.is_opposed { -1.0 } else { 1.0 }
            }
        }
    }

    /// Half the length and the width of the ground that the crowd needs along a path.
    fn extent(&self) -> Vec2 {
        self.extent_for(self.walkers.len())
    }

    fn extent_for(&self, people: usize) -> Vec2 {
        let area = people as f32 / self.model.style.density;
        let width = (area.sqrt() / 2.0).min((area / (2.0 * LONG)).clamp(WIDE, WIDEST));
        Vec2::new(area / (4.0 * width) + 1.0, width)
    }

    /// Metres within which others matter to a choice, a second ahead.
    fn sight(&self) -> f32 {
        (REACH * self.model.style.radius).max(2.0) + 0.5
    }

    fn take_stock(&mut self, positions: &[Vec2], velocities: &[Vec2]) {
        let sight = self.sight();
        self.index.reset(&self.ground, sight);
        positions.iter().for_each(|&at| self.index.push(at));
        let count = positions.len() as f32;
        let (speed, pace) = (
            velocities.iter().map(|velocity| velocity.length()).sum::<f32>() / count,
            self.model.pace,
        );
        let shortfall = if pace > 0.3 && matches!(self.ground, Ground::Wrapping(_)) {
            1.0 - speed / pace
        } else {
            1.0 - self.gain
        };
        self.gain =
            (self.gain + 0.4 * shortfall * std::mem::take(&mut self.index_age)).clamp(0.7, 1.35);
        self.progress = self.walkers.iter().map(|walker| walker.progress).sum::<f32>() / count;
        // The path is extended for months on end.
        if let Ground::Along(path) = &mut self.ground
            && self.progress > 200.0
            && path.end() > 150.0
        {
            path.shorten(100);
            self.walkers.iter_mut().for_each(|walker| walker.progress -= 100.0);
            self.progress -= 100.0;
        }
    }
}
