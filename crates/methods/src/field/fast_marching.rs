//! The fast marching method, which computes the least cost from every cell to a goal.
//!
//! It is second order, because first-order marching overestimates by several per cent on the
//! diagonals near the goal.

use glam::Vec2;

use super::cost_map::{CostMap, strides};
use super::eikonal;
use super::travel_field::TravelField;
use crate::geometry::simd::prefetch;
use crate::geometry::{CalendarQueue, Rect};

/// The front is sorted only into buckets (Yatziv et al. 2006). Each is this share of the cost of an
/// open cell wide.
const BUCKET_WIDTH: f32 = 0.125;
/// The number of buckets. A cell that belongs beyond the last waits in the last.
const BUCKET_COUNT: usize = 256;
/// The trial value of a cell whose cost is final.
const SETTLED: f32 = -1.0;
/// Cells within this many cell sides of the goal start from the cost of the straight line.
const SEED_RADIUS_CELLS: f32 = 2.5;

/// The state of a march in progress, which can be spread over several ticks.
#[derive(Default)]
pub struct FastMarcher {
    front: CalendarQueue<u32, BUCKET_COUNT>,
    /// The bucket that is being settled.
    current_bucket: u32,
    /// The number of buckets for each unit of cost.
    buckets_per_cost: f32,
    /// The number of entries in `front`.
    front_size: usize,
    /// Each cell's best estimate so far, or [`SETTLED`].
    trial: Vec<f32>,
    /// The unsettled neighbours of the cells that were settled from the current bucket.
    neighbours: Vec<u32>,
    /// A new estimate for each cell in `neighbours`.
    estimates: Vec<f32>,
}

impl FastMarcher {
    /// Clears `field` and starts a march from `goal`. `sees` says whether the goal has a clear line
    /// to a point close by.
    pub fn start(
        &mut self,
        map: &CostMap,
        field: &mut TravelField,
        goal: Vec2,
        sees: impl Fn(Vec2) -> bool,
    ) {
        let grid = &map.grid;
        field.goal = goal;
        for values in [&mut field.values, &mut self.trial] {
            values.clear();
            values.reserve(grid.cell_count().next_power_of_two());
            values.resize(grid.cell_count(), f32::INFINITY);
        }
        self.front.clear();
        self.current_bucket = 0;
        self.buckets_per_cost = (BUCKET_WIDTH * grid.cell_size).recip();
        self.front_size = 0;
        for cell in grid
            .cells_in(Rect::centred(goal, Vec2::splat(2.0 * SEED_RADIUS_CELLS * grid.cell_size)))
        {
            let centre = grid.centre(cell);
            if map.is_open(cell)
                && centre.distance(goal) <= SEED_RADIUS_CELLS * grid.cell_size
                && sees(centre)
            {
                let near = centre.distance(goal) < grid.cell_size;
                let value = if near { centre.distance(goal) } else { map.line_cost(centre, goal) };
                self.lower_trial(cell, value);
                field.values[cell] = value;
            }
        }
    }

    /// Makes a whole cell part of the goal of a march that has just been started.
    pub fn add_goal(&mut self, map: &CostMap, field: &mut TravelField, cell: usize) {
        if map.is_open(cell) {
            self.lower_trial(cell, 0.0);
            field.values[cell] = 0.0;
        }
    }

    /// Settles about `budget` cells and subtracts them from it. Returns whether the field is
    /// complete.
    ///
    /// A whole bucket is settled before any estimate is made, so that the estimates can be computed
    /// eight at a time.
    pub fn advance(&mut self, map: &CostMap, field: &mut TravelField, budget: &mut usize) -> bool {
        self.neighbours.reserve(2048);
        self.estimates.reserve(2048);
        while *budget > 0 && self.front_size > 0 {
            *budget = budget.saturating_sub(self.settle(map, &mut field.values));
            self.current_bucket += 1;
            eikonal::estimate(map, &field.values, &self.neighbours, &mut self.estimates);
            for next in 0..self.neighbours.len() {
                self.lower_trial(self.neighbours[next] as usize, self.estimates[next]);
            }
            self.neighbours.clear();
            self.estimates.clear();
        }
        self.front_size == 0
    }

    /// Computes the whole field at once. The arguments are those of [`Self::start`].
    pub fn run(
        &mut self,
        map: &CostMap,
        field: &mut TravelField,
        goal: Vec2,
        sees: impl Fn(Vec2) -> bool,
    ) {
        self.start(map, field, goal, sees);
        let mut budget = usize::MAX;
        self.advance(map, field, &mut budget);
    }

    /// Settles the cells of the current bucket and lists their unsettled neighbours in
    /// `neighbours`. Returns the number of cells settled.
    fn settle(&mut self, map: &CostMap, values: &mut [f32]) -> usize {
        let strides = strides(&map.grid);
        let too_far = (self.current_bucket + 2) as f32 / self.buckets_per_cost;
        let mut settled = 0;
        while let Some(cell) = self.front.pop(self.current_bucket).map(|cell| cell as usize) {
            self.front_size -= 1;
            let value = self.trial[cell];
            if value > too_far {
                self.queue(cell);
            } else if value != SETTLED {
                values[cell] = value;
                self.trial[cell] = SETTLED;
                settled += 1;
                let links = usize::from(map.links[cell]);
                let side = |side: usize| {
                    cell.wrapping_add(strides[side] & (links >> side & 1).wrapping_neg()) as u32
                };
                self.neighbours.extend([side(0), side(1), side(2), side(3)]);
            }
        }
        // To avoid an unpredictable branch, every cell is written, and the count advances only for
        // those that have no value yet.
        let mut open = 0;
        for next in 0..self.neighbours.len() {
            let cell = self.neighbours[next] as usize;
            self.neighbours[open] = cell as u32;
            open += usize::from(values[cell] > f32::MAX);
            prefetch(&map.costs[cell]);
        }
        self.neighbours.truncate(open);
        settled
    }

    /// Lowers a cell's trial value to `value`, if that is less.
    #[inline]
    fn lower_trial(&mut self, cell: usize, value: f32) {
        if value < self.trial[cell] {
            self.trial[cell] = value;
            self.queue(cell);
        }
    }

    /// Adds a cell to the front. One that lies beyond the last bucket goes into the last, and is
    /// queued again when that bucket's turn comes.
    #[inline(always)]
    fn queue(&mut self, cell: usize) {
        let bucket = self
            .bucket(self.trial[cell])
            .clamp(self.current_bucket, self.current_bucket + BUCKET_COUNT as u32 - 1);
        self.front.push(bucket, cell as u32);
        self.front_size += 1;
    }

    #[inline]
    fn bucket(&self, value: f32) -> u32 {
        (value * self.buckets_per_cost) as i32 as u32
    }
}
