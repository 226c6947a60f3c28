//! A field of travel costs to one goal, and the directions and routes that lead down it.

use glam::{Vec2, Vec4};

use super::cost_map::{CostMap, DIRECTIONS};
use crate::geometry::{Grid, Rect};

/// The least cost of travel to a goal from each cell of a [`CostMap`].
#[derive(Clone, Default)]
pub struct TravelField {
    pub goal: Vec2,
    /// The cost from each cell. It is infinite where the goal cannot be reached.
    pub values: Vec<f32>,
}

impl TravelField {
    /// The cost from a point, or `None` if the goal cannot be reached from any cell round it.
    #[inline]
    pub fn at(&self, map: &CostMap, point: Vec2) -> Option<f32> {
        let (cells, across) = map.grid.surrounding_cells(point);
        let values = Vec4::from(cells.map(|cell| self.values[cell]));
        let is_reached = values.cmplt(Vec4::INFINITY);
        let reached = |all: Vec4| Vec4::select(is_reached, all, Vec4::ZERO);
        let weights = reached(Vec4::from(Grid::bilinear_weights(across)) + 1e-4);
        is_reached.any().then(|| reached(values).dot(weights) / weights.element_sum())
    }

    /// The unit direction of steepest descent, or `None` if there is none nearby. `sees` says
    /// whether the line from the point to a cell's centre is free of walls.
    pub fn descent(&self, map: &CostMap, point: Vec2, sees: impl Fn(Vec2) -> bool) -> Option<Vec2> {
        let grid = &map.grid;
        let blended: Vec2 = (self.reached_around(grid, point))
            .filter(|&(cell, _)| sees(grid.centre(cell)))
            .map(|(cell, weight)| self.downhill(map, cell) * weight)
            .sum();
        blended.try_normalize().or_else(|| {
            // Hard against a wall, the nearest open cells are further off.
            let nearby = grid.cells_in(Rect::centred(point, Vec2::splat(5.0 * grid.cell_size)));
            let total = |cell: usize| self.values[cell] + 2.0 * grid.centre(cell).distance(point);
            let best = (nearby
                .filter(|&cell| self.values[cell].is_finite() && sees(grid.centre(cell))))
            .min_by(|&a, &b| total(a).total_cmp(&total(b)))?;
            (grid.centre(best) - point).try_normalize()
        })
    }

    /// Follows the field down from a point to the goal. The route has a point for about every cell,
    /// and leaves out the start.
    pub fn route(&self, map: &CostMap, from: Vec2) -> Vec<Vec2> {
        let mut route = Vec::new();
        let mut place = from;
        while place.distance(self.goal) > 2.0 * map.grid.cell_size
            && route.len() < 4 * (map.grid.columns + map.grid.rows)
        {
            let Some(direction) = self.descent(map, place, |_| true) else { break };
            place += direction * map.grid.cell_size * 0.7;
            route.push(place);
        }
        route.push(self.goal);
        route
    }

    /// The cells round a point that have a finite cost, each with its bilinear weight.
    fn reached_around(&self, grid: &Grid, point: Vec2) -> impl Iterator<Item = (usize, f32)> {
        let (cells, across) = grid.surrounding_cells(point);
        let weights = Grid::bilinear_weights(across).map(|weight| weight + 1e-4);
        cells.into_iter().zip(weights).filter(|&(cell, _)| self.values[cell].is_finite())
    }

    /// The unit direction of steepest descent at a cell, or zero.
    fn downhill(&self, map: &CostMap, cell: usize) -> Vec2 {
        let sides = map.grid.side_neighbours(cell);
        let drop = |side: usize| match sides[side] {
            Some(next) if map.costs[cell][side].is_finite() => {
                (self.values[cell] - self.values[next]).max(0.0)
            }
            _ => 0.0,
        };
        let steeper = |a: usize, b: usize| {
            let side = if drop(a) >= drop(b) { a } else { b };
            // Where costs differ by direction, the best heading is the slope divided by the squared
            // cost.
            DIRECTIONS[side] * drop(side) / map.costs[cell][side].powi(2)
        };
        (steeper(0, 1) + steeper(2, 3)).normalize_or_zero()
    }
}
