//! Times the event-driven broad phase beside two simpler ways to find the same neighbours.

use std::hint::black_box;
use std::time::Instant;

use glam::Vec2;
use rand::{RngExt, SeedableRng};
use throng_methods::collision::{Body, BroadPhase};
use throng_methods::geometry::{Buckets, Grid, Rect};
use throng_world::TICK;

/// A walker's radius, in metres.
const RADIUS: f32 = 0.25;
/// Walkers are neighbours if the gap between them is less than this many metres.
const SIGHT: f32 = 1.5;
/// The same limit, measured between their centres.
const REACH: f32 = SIGHT + 2.0 * RADIUS;
/// Metres a second.
const SPEED: f32 = 1.4;
/// Ticks that run before the timing starts.
const WARM_UP_TICKS: u32 = 120;
const TIMED_TICKS: u32 = 120;
/// Checking all pairs of more agents than this would take minutes.
const MAX_ALL_PAIRS_AGENTS: usize = 10_000;

/// What each method costs for one agent in one tick.
pub struct BroadPhaseCosts {
    pub events_ns: f64,
    pub grid_ns: f64,
    /// `None` if there are too many agents to try it.
    pub all_pairs_ns: Option<f64>,
    /// How many events the broad phase fired.
    pub fired: f64,
}

/// Times `count` walkers on one thread. There is one to a square metre, and each follows a gentle
/// curve of their own.
pub fn measure(count: usize) -> BroadPhaseCosts {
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
    let mut broad_phase = BroadPhase::new(scene.max, SIGHT, count, |body| bodies[body]);
    let mut search = NeighbourSearch {
        grid: Grid::covering(scene, REACH, usize::MAX),
        buckets: Buckets::default(),
        found: Vec::new(),
    };
    let (mut event_seconds, mut grid_seconds, mut all_pairs_seconds) = (0.0, 0.0, 0.0);
    let (mut samples, mut fired) = (0, 0);
    for tick in 0..WARM_UP_TICKS + TIMED_TICKS {
        for (body, turn) in bodies.iter_mut().zip(&turns) {
            let next = body.position + body.step;
            body.step =
                turn.rotate(Vec2::select(next.cmpeq(scene.clamp(next)), body.step, -body.step));
            body.position += body.step;
        }
        let seconds = seconds_taken(|| broad_phase.advance(|body| bodies[body]));
        if tick >= WARM_UP_TICKS {
            event_seconds += seconds;
            fired += broad_phase.events().len();
            grid_seconds += seconds_taken(|| search.by_grid(&bodies));
            if count <= MAX_ALL_PAIRS_AGENTS && tick.is_multiple_of(20) {
                all_pairs_seconds += seconds_taken(|| search.by_all_pairs(&bodies));
                samples += 1;
            }
        }
    }
    let nanoseconds_each =
        |seconds: f64, ticks: u32| 1e9 * seconds / f64::from(ticks) / count as f64;
    BroadPhaseCosts {
        fired: fired as f64 / f64::from(TIMED_TICKS) / count as f64,
        events_ns: nanoseconds_each(event_seconds, TIMED_TICKS),
        grid_ns: nanoseconds_each(grid_seconds, TIMED_TICKS),
        all_pairs_ns: (samples > 0).then(|| nanoseconds_each(all_pairs_seconds, samples)),
    }
}

fn seconds_taken(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

/// The two simpler methods. Both list every body's neighbours, as the broad phase does.
struct NeighbourSearch {
    grid: Grid,
    buckets: Buckets,
    found: Vec<u32>,
}

impl NeighbourSearch {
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
