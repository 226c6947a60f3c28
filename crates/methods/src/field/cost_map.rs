//! The cost of crossing a metre of ground in each direction (Henry 2016, equation 5.5).
//!
//! A metre of open ground costs 1.

use glam::{Vec2, Vec4};

use crate::geometry::Grid;

/// The weight of path length. It and [`TIME_WEIGHT`] sum to 1.
const LENGTH_WEIGHT: f32 = 0.2;
/// The weight of travel time.
const TIME_WEIGHT: f32 = 0.8;
/// The weight of discomfort.
const DISCOMFORT_WEIGHT: f32 = 1.0;

/// The directions of a cell's four costs, in the order of [`Grid::side_neighbours`].
pub(crate) const DIRECTIONS: [Vec2; 4] = [Vec2::NEG_X, Vec2::X, Vec2::NEG_Y, Vec2::Y];

/// What decides the cost of travel at one place. Speeds are shares of the cruising speed.
#[derive(Clone, Copy, Debug)]
pub struct TravelConditions {
    /// The speed that the terrain allows.
    pub speed: f32,
    /// The share of `speed` that congestion leaves, from near 0 to 1.
    pub congestion_factor: f32,
    /// An extra cost for each metre, for ground that people would rather avoid.
    pub discomfort: f32,
    /// The velocity of the ground itself, as on a conveyor.
    pub ground_velocity: Vec2,
    /// The direction of a one-way patch, or zero.
    pub one_way: Vec2,
}

impl TravelConditions {
    pub const OPEN: Self = Self {
        speed: 1.0,
        congestion_factor: 1.0,
        discomfort: 0.0,
        ground_velocity: Vec2::ZERO,
        one_way: Vec2::ZERO,
    };

    /// The cost of a metre in each of [`DIRECTIONS`]. It is infinite where travel is barred.
    #[inline]
    fn costs(&self) -> [f32; 4] {
        let along = |vector: Vec2| Vec4::new(-vector.x, vector.x, -vector.y, vector.y);
        let speed = along(self.ground_velocity) + self.speed;
        let is_barred =
            speed.cmplt(Vec4::splat(0.02)) | along(self.one_way).cmplt(Vec4::splat(-0.1));
        let cost = (LENGTH_WEIGHT * self.congestion_factor
            + TIME_WEIGHT
            + DISCOMFORT_WEIGHT * self.discomfort)
            / (self.congestion_factor * speed);
        Vec4::select(is_barred, Vec4::INFINITY, cost).into()
    }
}

/// What to add to a cell's index, with wrapping, to go in each of [`DIRECTIONS`].
pub(super) fn strides(grid: &Grid) -> [usize; 4] {
    [usize::MAX, 1, grid.columns.wrapping_neg(), grid.columns]
}

/// The cost of travel in every cell of a grid.
#[derive(Clone, Default)]
pub struct CostMap {
    pub grid: Grid,
    /// The cost of a metre out of each cell in each of [`DIRECTIONS`]; infinite where barred.
    pub(crate) costs: Vec<[f32; 4]>,
    /// For each cell, bits 0 to 3 say whether it has a neighbour in each of [`DIRECTIONS`]. Bits 4
    /// to 7 say whether a second-order stencil may be used in that direction: there are two more
    /// cells, and the nearer has the same cost as this one.
    pub(super) links: Vec<u8>,
}

impl CostMap {
    /// An empty map over `grid`. [`Self::fill`] must be called before it is used.
    pub fn over(grid: Grid) -> Self {
        Self { grid, ..Self::default() }
    }

    /// Recomputes the map over `grid`. `conditions` returns `None` where nobody can stand.
    pub fn fill(&mut self, grid: Grid, conditions: impl Fn(Vec2) -> Option<TravelConditions>) {
        self.grid = grid;
        self.costs.clear();
        for row in 0..grid.rows {
            let centre = |column: usize| {
                grid.origin + (Vec2::new(column as f32, row as f32) + 0.5) * grid.cell_size
            };
            let costs = |column| {
                conditions(centre(column))
                    .map_or([f32::INFINITY; 4], |conditions| conditions.costs())
            };
            self.costs.extend((0..grid.columns).map(costs));
        }
        self.update_links();
    }

    /// Makes this a copy of `ground` on which people go at only a share of their speed.
    /// `speed_shares` gives that share at a point, for each of [`DIRECTIONS`].
    pub fn fill_slowed(&mut self, ground: &Self, speed_shares: impl Fn(Vec2) -> Vec4) {
        self.grid = ground.grid;
        self.costs.clear();
        self.costs.extend(ground.costs.iter().enumerate().map(|(cell, &costs)| {
            let slowing = LENGTH_WEIGHT + TIME_WEIGHT / speed_shares(ground.grid.centre(cell));
            (Vec4::from(costs) * slowing).to_array()
        }));
        self.update_links();
    }

    fn update_links(&mut self) {
        let grid = self.grid;
        self.links.clear();
        for row in 0..grid.rows {
            self.links.extend((0..grid.columns).map(|column| {
                let (cell, mut links) = (row * grid.columns + column, 0);
                let cells_beyond = [column, grid.columns - 1 - column, row, grid.rows - 1 - row];
                for (side, stride) in strides(&grid).into_iter().enumerate() {
                    let is_even = cells_beyond[side] > 1
                        && self.costs[cell.wrapping_add(stride)][side] == self.costs[cell][side];
                    links |=
                        u8::from(cells_beyond[side] > 0) << side | u8::from(is_even) << (4 + side);
                }
                links
            }));
        }
    }

    /// Whether a cell can be left in at least one direction.
    pub(crate) fn is_open(&self, cell: usize) -> bool {
        self.costs[cell].iter().any(|cost| cost.is_finite())
    }

    /// The cost of the straight line between two points. Blocked cells count as open ground, so the
    /// caller must check that the line is clear, with the finer distance field.
    pub fn line_cost(&self, from: Vec2, to: Vec2) -> f32 {
        const MAX_SAMPLES: f32 = 40.0;
        let (direction, length) = (to - from).normalize_and_length();
        let samples = (length / self.grid.cell_size).ceil().clamp(1.0, MAX_SAMPLES);
        let sides = [usize::from(direction.x > 0.0), 2 + usize::from(direction.y > 0.0)];
        let shares = (direction * direction).to_array();
        let cost = |sample: u32| {
            let cell = self.grid.index_at(from.lerp(to, (sample as f32 + 0.5) / samples));
            let part = |axis: usize| {
                if shares[axis] > 0.02 {
                    shares[axis] * self.costs[cell][sides[axis]]
                } else {
                    shares[axis]
                }
            };
            if self.is_open(cell) { part(0) + part(1) } else { 1.0 }
        };
        (0..samples as u32).map(cost).sum::<f32>() * length / samples
    }
}
