//! Fast marching: the least cost from everywhere to one goal. Second order, because first-order
//! marching is several per cent too long on the diagonals near the goal.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::Vec2;

use super::cost::{CostMap, DIRECTIONS};
use crate::geometry::{Grid, Rect};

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
    pub fn at(&self, map: &CostMap, point: Vec2) -> Option<f32> {
        let (mut sum, mut total) = (0.0, 0.0);
        for (cell, weight) in self.reached_around(&map.grid, point) {
            sum += self.values[cell] * weight;
            total += weight;
        }
        (total > 0.0).then(|| sum / total)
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
    /// The value's bits above the cell's index; positive floats sort as their bits do.
    front: BinaryHeap<Reverse<u64>>,
    trial: Vec<f32>,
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
            values.resize(grid.count(), f32::INFINITY);
        }
        self.front.clear();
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

    /// Settles up to `budget` cells, and takes them from it. True once the field is whole.
    pub fn advance(&mut self, map: &CostMap, field: &mut TravelField, budget: &mut usize) -> bool {
        while *budget > 0 {
            let Some(Reverse(entry)) = self.front.pop() else { return true };
            let (value, cell) = (f32::from_bits((entry >> 32) as u32), entry as u32 as usize);
            if value > self.trial[cell] {
                continue;
            }
            *budget -= 1;
            field.values[cell] = value;
            for next in map.grid.sides(cell).into_iter().flatten() {
                if field.values[next].is_infinite() {
                    self.offer(next, estimate(map, &field.values, next));
                }
            }
        }
        self.front.is_empty()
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

    fn offer(&mut self, cell: usize, value: f32) {
        if value < self.trial[cell] {
            self.trial[cell] = value;
            self.front.push(Reverse(u64::from(value.to_bits()) << 32 | cell as u64));
        }
    }
}

/// Solves the eikonal equation at a cell from its settled neighbours.
fn estimate(map: &CostMap, values: &[f32], cell: usize) -> f32 {
    let grid = &map.grid;
    let costs = &map.costs[cell];
    let (row, column) = (cell / grid.columns, cell % grid.columns);
    // The value to start from and the cost of the step, towards one side with `room` cells beyond.
    let towards = |side: usize, stride: isize, room: usize| {
        if room == 0 {
            return (f32::INFINITY, 0.0);
        }
        let next = cell.wrapping_add_signed(stride);
        let (near, step) = (values[next], costs[side] * grid.cell);
        let far = if room > 1 { values[next.wrapping_add_signed(stride)] } else { f32::INFINITY };
        // The wider stencil holds only where the ground is even.
        if far <= near && map.costs[next][side] == costs[side] && near - far <= 1.01 * step {
            ((4.0 * near - far) / 3.0, step * (2.0 / 3.0))
        } else {
            (near, step)
        }
    };
    let cheaper = |a: (f32, f32), b: (f32, f32)| if a.0 + a.1 <= b.0 + b.1 { a } else { b };
    let across = grid.columns as isize;
    let (a, p) = cheaper(towards(0, -1, column), towards(1, 1, grid.columns - 1 - column));
    let (b, q) = cheaper(towards(2, -across, row), towards(3, across, grid.rows - 1 - row));
    let alone = (a + p).min(b + q);
    if alone <= a.max(b) || (p + q).is_infinite() {
        return alone;
    }
    let (p2, q2) = (p * p, q * q);
    (a * q2 + b * p2 + p * q * (p2 + q2 - (a - b) * (a - b)).max(0.0).sqrt()) / (p2 + q2)
}
