//! Challenge mode: steer the crowd over every star, against the clock (Henry 2016, chapter 4).

mod pointer;
mod study;

pub use study::{Controller, LAYOUTS, Results, Stint, Study, Task};

use glam::Vec2;
use rand::{RngExt, SeedableRng};

use self::pointer::Pointer;
use super::Stage;
use super::dock::{EDGES, clear_ground};
use super::shape::ShapeMode;
use throng_methods::geometry::Rect;
use throng_methods::touch::{Phase, Touch, TouchId};
use throng_world::{TICK, World};

const STARS: usize = 10;
/// Metres within which a person picks one up.
const REACH: f32 = 0.8;
/// Counts of fingers go up to this.
pub const MOST_FINGERS: usize = 10;

#[derive(Clone, Copy)]
pub struct Star {
    pub at: Vec2,
    /// Seconds since it was picked up.
    pub taken: Option<f32>,
}

pub struct Round {
    pub stars: Vec<Star>,
    /// From the first touch.
    pub seconds: Option<f32>,
    pub limit: f32,
    /// An input lasts from a first landing until no finger is down. These are counted by the most
    /// fingers that each had at once.
    pub inputs: [u32; MOST_FINGERS],
    fingers: Vec<TouchId>,
    most_fingers: usize,
    shape: ShapeMode,
    pointer: Option<Pointer>,
}

impl Round {
    pub fn new(
        controller: Controller,
        limit: f32,
        seed: u64,
        stage: &Stage,
        world: &World,
    ) -> Self {
        Self {
            stars: scatter(seed, stage, world)
                .into_iter()
                .map(|at| Star { at, taken: None })
                .collect(),
            seconds: None,
            limit,
            inputs: [0; MOST_FINGERS],
            fingers: Vec::new(),
            most_fingers: 0,
            shape: ShapeMode::default(),
            pointer: (controller == Controller::Mouse).then(Pointer::default),
        }
    }

    pub fn left(&self) -> usize {
        self.stars.iter().filter(|star| star.taken.is_none()).count()
    }

    pub fn is_over(&self) -> bool {
        self.seconds.is_some_and(|seconds| seconds >= self.limit || self.left() == 0)
    }

    pub fn touch(&mut self, touch: &Touch, stage: &Stage, world: &mut World) {
        if touch.phase == Phase::Down && !self.is_over() {
            self.seconds.get_or_insert(0.0);
            self.fingers.push(touch.id);
            self.most_fingers = self.most_fingers.max(self.fingers.len());
        } else if touch.phase.is_end() {
            self.fingers.retain(|&finger| finger != touch.id);
            if self.fingers.is_empty() {
                self.count_input();
            }
        }
        match &mut self.pointer {
            Some(pointer) => pointer.touch(touch, stage, world),
            None => self.shape.touch(touch, stage, world),
        }
    }

    /// True in the tick that ends it.
    pub fn tick(&mut self, stage: &Stage, world: &mut World) -> bool {
        self.shape.tick(stage, world);
        let is_running = self.seconds.is_some() && !self.is_over();
        for star in &mut self.stars {
            let is_reached = || {
                is_running
                    && world.agents.position.iter().any(|person| person.distance(star.at) < REACH)
            };
            star.taken =
                star.taken.map(|seconds| seconds + TICK).or_else(|| is_reached().then_some(0.0));
        }
        self.seconds =
            self.seconds.map(|seconds| if is_running { seconds + TICK } else { seconds });
        let ends = is_running && self.is_over();
        if ends {
            self.count_input();
        }
        ends
    }

    /// The box that is being dragged, and those who are selected.
    pub fn selection(&self) -> (Option<Rect>, &[u32]) {
        self.pointer.as_ref().map_or((None, &[]), |pointer| (pointer.frame(), &pointer.selected))
    }

    fn count_input(&mut self) {
        if let Some(fingers) =
            std::mem::take(&mut self.most_fingers).min(MOST_FINGERS).checked_sub(1)
        {
            self.inputs[fingers] += 1;
        }
    }
}

/// On ground that the crowd can reach and no dock covers, each the furthest of a few from the rest.
fn scatter(seed: u64, stage: &Stage, world: &World) -> Vec<Vec2> {
    let (mut random, mut stars) = (rand_pcg::Pcg32::seed_from_u64(seed), Vec::<Vec2>::new());
    let Some(crowd) = world.crowds.first() else { return stars };
    let (scene, clear) = (world.scene.rect().grown(-2.5), clear_ground(stage).grown(-1.5));
    // The sign stands at the top of a wall, and by the middle of any of a table's docks.
    let is_under_sign = |at: &Vec2| {
        let mut edges = if stage.is_table { &EDGES[..] } else { &EDGES[2..3] }.iter();
        edges.any(|along| {
            let half = clear.half_seen(*along);
            let offset = *at - clear.centre();
            offset.dot(*along).abs() < 42.0 * stage.unit()
                && offset.dot(along.perp()) > half.y - 9.0 * stage.unit()
        })
    };
    let is_open = |at: &Vec2| {
        clear.contains(*at)
            && !is_under_sign(at)
            && crowd.nature.region.admits(*at)
            && world.terrain.distance.at(*at) > 1.4
            && crowd.distance_to(&world.agents, *at) > 3.0
    };
    for _ in 0..STARS {
        let tries =
            (0..200).map(|_| scene.min + scene.size() * Vec2::from(random.random::<[f32; 2]>()));
        let room = |at: &Vec2| stars.iter().map(|star| star.distance(*at)).fold(f32::MAX, f32::min);
        let best = tries.filter(is_open).take(3).max_by(|a, b| room(a).total_cmp(&room(b)));
        stars.extend(best);
    }
    stars
}
