//! The broad phase beside two simpler ways to find the same neighbours.

use std::hint::black_box;
use std::time::Instant;

use glam::Vec2;
use rand::{RngExt, SeedableRng};

use throng_methods::collision::{Body, BroadPhase};
use throng_methods::geometry::{Buckets, Grid, Rect};
use throng_world::TICK;

const RADIUS: f32 = 0.25;
const SIGHT: f32 = 1.5;
const REACH: f32 = SIGHT + 2.0 * RADIUS;
const SPEED: f32 = 1.4;
/// Ticks before the timing starts, and ticks timed.
const WARM_UP: u32 = 120;
const TICKS: u32 = 120;
/// Checking all pairs of more than this would take minutes.
const ALL_PAIRS_UP_TO: usize = 10_000;

/// Nanoseconds for each agent in a tick.
pub struct Costs {
    pub events: f64,
    pub grid: f64,
    pub all_pairs: Option<f64>,
    /// Not a time: the events fired for each agent in a tick.
    pub fired: f64,
}

/// One walker a square metre, each going a way of their own on a gentle curve, on one thread.
pub fn measure(count: usize) -> Costs {
    let scene = Rect::from_size(Vec2::splat((count as f32).sqrt()));
    let mut random = rand_pcg::Pcg32::seed_from_u64(0);
    let mut bodies: Vec<Body<Vec2>> = (0..count)
        .map(|body| Body {
            position: (Vec2::new(body as f32 % scene.max.x, body as f32 / scene.max.x)
                + Vec2::new(random.random(), random.random()))
            .min(scene.max),
            step: Vec2::from_angle(random.random_range(0.0..6.3)) * SPEED * TICK,
            radius: RADIUS,
        })
        .collect();
    let turns: Vec<Vec2> =
        (0..count).map(|_| Vec2::from_angle(random.random_range(-0.4..0.4) * TICK)).collect();
    let mut broad = BroadPhase::new(scene.max, SIGHT, count, |body| bodies[body]);
    let mut search = Search {
        grid: Grid::covering(scene, REACH, usize::MAX),
        buckets: Buckets::default(),
        found: Vec::new(),
    };
    let mut seconds = [0.0; 3];
    let (mut samples, mut fired) = (0, 0);
    for tick in 0..WARM_UP + TICKS {
        for (body, turn) in bodies.iter_mut().zip(&turns) {
            let next = body.position + body.step;
            body.step =
                turn.rotate(Vec2::select(next.cmpeq(scene.clamp(next)), body.step, -body.step));
            body.position += body.step;
        }
        let events = timed(|| broad.advance(|body| bodies[body]));
        if tick >= WARM_UP {
            seconds[0] += events;
            fired += broad.events().len();
            seconds[1] += timed(|| search.by_grid(&bodies));
            if count <= ALL_PAIRS_UP_TO && tick.is_multiple_of(20) {
                seconds[2] += timed(|| search.by_all_pairs(&bodies));
                samples += 1;
            }
        }
    }
    let each = |seconds: f64, ticks: u32| 1e9 * seconds / f64::from(ticks) / count as f64;
    Costs {
        fired: fired as f64 / f64::from(TICKS) / count as f64,
        events: each(seconds[0], TICKS),
        grid: each(seconds[1], TICKS),
        all_pairs: (samples > 0).then(|| each(seconds[2], samples)),
    }
}

fn timed(work: impl FnOnce()) -> f64 {
    let begun = Instant::now();
    work();
    begun.elapsed().as_secs_f64()
}

/// Both list every body's neighbours, as the broad phase does.
struct Search {
    grid: Grid,
    buckets: Buckets,
    found: Vec<u32>,
}

impl Search {
    fn by_grid(&mut self, bodies: &[Body<Vec2>]) {
        let grid = &self.grid;
        self.buckets.fill(
            grid.cell_count(),
            bodies.iter().zip(0..).map(|(body, index)| (grid.index_at(body.position), index)),
        );
        self.found.clear();
        for body in bodies {
            let (first, last) =
                grid.cell_range(Rect::centred(body.position, Vec2::splat(2.0 * REACH)));
            for row in first.y..=last.y {
                let run = self
                    .buckets
                    .get_range(grid.index(first.with_y(row)), grid.index(last.with_y(row)));
                self.found
                    .extend(run.iter().filter(|&&other| are_near(body, &bodies[other as usize])));
            }
        }
        black_box(&self.found);
    }

    fn by_all_pairs(&mut self, bodies: &[Body<Vec2>]) {
        self.found.clear();
        for (body, index) in bodies.iter().zip(0..) {
            let earlier = bodies.iter().zip(0..index).filter(|(other, _)| are_near(body, other));
            self.found.extend(earlier.flat_map(|(_, other)| [index, other]));
        }
        black_box(&self.found);
    }
}

fn are_near(a: &Body<Vec2>, b: &Body<Vec2>) -> bool {
    a.position.distance_squared(b.position) < REACH * REACH
}
