//! Fast marching: the least cost from everywhere to one goal. Second order, because first-order
//! marching is several per cent too long on the diagonals near the goal.

use glam::{Vec2, Vec4};

use super::cost::{CostMap, DIRECTIONS, strides};
use super::eikonal;
use crate::geometry::lanes::prefetch;
use crate::geometry::{Calendar, Grid, Rect};

/// The front is sorted only to within this share of an open cell's cost (Yatziv et al. 2006), and
/// only so many of those shares ahead.
const GRAIN: f32 = 0.125;
const AHEAD: usize = 256;
/// The trial value of a cell that is done with.
const SETTLED: f32 = -1.0;
/// Cells round the goal that start from their exact distance.
const EXACT_WITHIN: f32 = 2.5;

/// Values for the cells of a [`CostMap`]; infinite where the goal cannot be reached.
#[derive(Clone, Default)]
pub struct TravelField {
    pub goal: Vec2,
    pub values: Vec<f32>,
}

impl TravelField {
    /// The cost from a point. Nothing if none of the cells round it has been reached.
    #[inline]
    pub fn at(&self, map: &CostMap, point: Vec2) -> Option<f32> {
        let (cells, across) = map.grid.surrounding(point);
        let values = Vec4::from(cells.map(|cell| self.values[cell]));
        let is_reached = values.cmplt(Vec4::INFINITY);
        let reached = |all: Vec4| Vec4::select(is_reached, all, Vec4::ZERO);
        let weights = reached(Vec4::from(Grid::weights(across)) + 1e-4);
        is_reached.any().then(|| reached(values).dot(weights) / weights.element_sum())
    }

    /// The way downhill. `sees` says whether a cell's centre is on this side of any wall.
    pub fn descent(&self, map: &CostMap, point: Vec2, sees: impl Fn(Vec2) -> bool) -> Option<Vec2> {
        let grid = &map.grid;
        let blended: Vec2 = (self.reached_around(grid, point))
            .filter(|&(cell, _)| sees(grid.centre(cell)))
            .map(|(cell, weight)| self.downhill(map, cell) * weight)
            .sum();
        blended.try_normalize().or_else(|| {
            // Hard against a wall, the nearest open cells are further off.
            let nearby = grid.within(Rect::centred(point, Vec2::splat(5.0 * grid.cell)));
            let total = |cell: usize| self.values[cell] + 2.0 * grid.centre(cell).distance(point);
            let best = (nearby
                .filter(|&cell| self.values[cell].is_finite() && sees(grid.centre(cell))))
            .min_by(|&a, &b| total(a).total_cmp(&total(b)))?;
            (grid.centre(best) - point).try_normalize()
        })
    }

    /// The way from a point down to the goal, a point for about every cell, without the start.
    pub fn route(&self, map: &CostMap, from: Vec2) -> Vec<Vec2> {
        let mut route = Vec::new();
        let mut place = from;
        while place.distance(self.goal) > 2.0 * map.grid.cell
            && route.len() < 4 * (map.grid.columns + map.grid.rows)
        {
            let Some(direction) = self.descent(map, place, |_| true) else { break };
            place += direction * map.grid.cell * 0.7;
            route.push(place);
        }
        route.push(self.goal);
        route
    }

    fn reached_around(&self, grid: &Grid, point: Vec2) -> impl Iterator<Item = (usize, f32)> {
        let (cells, across) = grid.surrounding(point);
        let weights = Grid::weights(across).map(|weight| weight + 1e-4);
        cells.into_iter().zip(weights).filter(|&(cell, _)| self.values[cell].is_finite())
    }

    fn downhill(&self, map: &CostMap, cell: usize) -> Vec2 {
        let sides = map.grid.sides(cell);
        let drop = |side: usize| match sides[side] {
            Some(next) if map.costs[cell][side].is_finite() => {
                (self.values[cell] - self.values[next]).max(0.0)
            }
            _ => 0.0,
        };
        let steeper = |a: usize, b: usize| {
            let side = if drop(a) >= drop(b) { a } else { b };
            // Dividing by the squared cost turns the slope into the heading where costs differ by direction.
            DIRECTIONS[side] * drop(side) / map.costs[cell][side].powi(2)
        };
        (steeper(0, 1) + steeper(2, 3)).normalize_or_zero()
    }
}

/// A march in progress. It can be spread over several ticks.
#[derive(Default)]
pub struct Marcher {
    front: Calendar<u32, AHEAD>,
    /// The grain that is being settled, the grains in a metre, and the entries of the front.
    now: u32,
    grains: f32,
    waiting: usize,
    trial: Vec<f32>,
    /// The cells beside those of one grain, with their estimates.
    beside: Vec<u32>,
    estimates: Vec<f32>,
}

impl Marcher {
    /// `sees` says whether the goal has a clear line to a point close by.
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
            values.reserve(grid.count().next_power_of_two());
            values.resize(grid.count(), f32::INFINITY);
        }
        self.front.clear();
        (self.now, self.grains, self.waiting) = (0, (GRAIN * grid.cell).recip(), 0);
        for cell in grid.within(Rect::centred(goal, Vec2::splat(2.0 * EXACT_WITHIN * grid.cell))) {
            let centre = grid.centre(cell);
            if map.is_open(cell)
                && centre.distance(goal) <= EXACT_WITHIN * grid.cell
                && sees(centre)
            {
                let near = centre.distance(goal) < grid.cell;
                let value = if near { centre.distance(goal) } else { map.along(centre, goal) };
                self.offer(cell, value);
                field.values[cell] = value;
            }
        }
    }

    /// Makes a whole cell part of the goal of a march that has just been started.
    pub fn add_goal(&mut self, map: &CostMap, field: &mut TravelField, cell: usize) {
        if map.is_open(cell) {
            self.offer(cell, 0.0);
            field.values[cell] = 0.0;
        }
    }

    /// Settles cells until it has taken all of `budget`. True once the field is whole.
    ///
    /// A whole grain is settled before any estimate is made, so that the processor can work on many at once.
    pub fn advance(&mut self, map: &CostMap, field: &mut TravelField, budget: &mut usize) -> bool {
        self.beside.reserve(2048);
        self.estimates.reserve(2048);
        while *budget > 0 && self.waiting > 0 {
            *budget = budget.saturating_sub(self.settle(map, &mut field.values));
            self.now += 1;
            eikonal::estimate(map, &field.values, &self.beside, &mut self.estimates);
            for next in 0..self.beside.len() {
                self.offer(self.beside[next] as usize, self.estimates[next]);
            }
            self.beside.clear();
            self.estimates.clear();
        }
        self.waiting == 0
    }

    /// The whole march at once.
    pub fn run(
        &mut self,
        map: &CostMap,
        field: &mut TravelField,
        goal: Vec2,
        sees: impl Fn(Vec2) -> bool,
    ) {
        self.start(map, field, goal, sees);
        self.advance(map, field, &mut { usize::MAX });
    }

    /// Lists the open cells beside those that it settles, and returns how many those were.
    fn settle(&mut self, map: &CostMap, values: &mut [f32]) -> usize {
        let (strides, too_far, mut settled) =
            (strides(&map.grid), (self.now + 2) as f32 / self.grains, 0);
        while let Some(cell) = self.front.pop(self.now).map(|cell| cell as usize) {
            self.waiting -= 1;
            let value = self.trial[cell];
            if value > too_far {
                self.queue(cell);
            } else if value != SETTLED {
                (values[cell], self.trial[cell]) = (value, SETTLED);
                settled += 1;
                let links = usize::from(map.links[cell]);
                let side = |side: usize| {
                    cell.wrapping_add(strides[side] & (links >> side & 1).wrapping_neg()) as u32
                };
                self.beside.extend([side(0), side(1), side(2), side(3)]);
            }
        }
        // Every cell is written, and only the open ones are kept: there is no branch to miss.
        let mut open = 0;
        for next in 0..self.beside.len() {
            let cell = self.beside[next] as usize;
            self.beside[open] = cell as u32;
            open += usize::from(values[cell] > f32::MAX);
            prefetch(&map.costs[cell]);
        }
        self.beside.truncate(open);
        settled
    }

    #[inline]
    fn offer(&mut self, cell: usize, value: f32) {
        if value < self.trial[cell] {
            self.trial[cell] = value;
            self.queue(cell);
        }
    }

    /// What lies too far ahead is queued again when its turn comes too soon.
    #[inline(always)]
    fn queue(&mut self, cell: usize) {
        let grain = self.grain(self.trial[cell]).clamp(self.now, self.now + AHEAD as u32 - 1);
        self.front.push(grain, cell as u32);
        self.waiting += 1;
    }

    #[inline]
    fn grain(&self, value: f32) -> u32 {
        (value * self.grains) as i32 as u32
    }
}
