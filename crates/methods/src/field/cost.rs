//! What a metre of ground costs to cross (Henry 2016, equation 5.5), in metres of open ground.

use glam::{Vec2, Vec4};

use crate::geometry::Grid;

/// The weights of path length, time and discomfort. The first two sum to 1.
const LENGTH: f32 = 0.2;
const TIME: f32 = 0.8;
const DISCOMFORT: f32 = 1.0;

/// The order of a cell's costs, which is that of [`Grid::sides`].
pub const DIRECTIONS: [Vec2; 4] = [Vec2::NEG_X, Vec2::X, Vec2::NEG_Y, Vec2::Y];

/// The going at one place. Speeds are shares of the cruising speed.
#[derive(Clone, Copy, Debug)]
pub struct Going {
    /// What the terrain allows.
    pub speed: f32,
    /// What congestion leaves of that, from near 0 to 1.
    pub flow: f32,
    pub discomfort: f32,
    /// The ground's own velocity.
    pub carried: Vec2,
    /// The direction of a one-way patch, or zero.
    pub one_way: Vec2,
}

impl Going {
    pub const OPEN: Self =
        Self { speed: 1.0, flow: 1.0, discomfort: 0.0, carried: Vec2::ZERO, one_way: Vec2::ZERO };

    /// In each of [`DIRECTIONS`].
    #[inline]
    fn costs(&self) -> [f32; 4] {
        let along = |vector: Vec2| Vec4::new(-vector.x, vector.x, -vector.y, vector.y);
        let speed = along(self.carried) + self.speed;
        let is_barred =
            speed.cmplt(Vec4::splat(0.02)) | along(self.one_way).cmplt(Vec4::splat(-0.1));
        let cost = (LENGTH * self.flow + TIME + DISCOMFORT * self.discomfort) / (self.flow * speed);
        Vec4::select(is_barred, Vec4::INFINITY, cost).into()
    }
}

/// What to add to a cell's index, with wrapping, to go in each of [`DIRECTIONS`].
pub(super) fn strides(grid: &Grid) -> [usize; 4] {
    [usize::MAX, 1, grid.columns.wrapping_neg(), grid.columns]
}

#[derive(Clone, Default)]
pub struct CostMap {
    pub grid: Grid,
    /// The cost of a metre out of each cell in each of [`DIRECTIONS`]; infinite where barred.
    pub costs: Vec<[f32; 4]>,
    /// For each cell, a bit for each side that has a cell; then one for each side that has two,
    /// with the first as costly to cross that way as this.
    pub(super) links: Vec<u8>,
}

impl CostMap {
    /// [`Self::fill`] must come before any use.
    pub fn over(grid: Grid) -> Self {
        Self { grid, ..Self::default() }
    }

    /// `going` gives nothing where no one can stand.
    pub fn fill(&mut self, grid: Grid, going: impl Fn(Vec2) -> Option<Going>) {
        self.grid = grid;
        self.costs.clear();
        for row in 0..grid.rows {
            let centre = |column: usize| {
                grid.origin + (Vec2::new(column as f32, row as f32) + 0.5) * grid.cell
            };
            let costs =
                |column| going(centre(column)).map_or([f32::INFINITY; 4], |going| going.costs());
            self.costs.extend((0..grid.columns).map(costs));
        }
        self.links.clear();
        for row in 0..grid.rows {
            self.links.extend((0..grid.columns).map(|column| {
                let (cell, mut links) = (row * grid.columns + column, 0);
                let rooms = [column, grid.columns - 1 - column, row, grid.rows - 1 - row];
                for (side, stride) in strides(&grid).into_iter().enumerate() {
                    let is_even = rooms[side] > 1
                        && self.costs[cell.wrapping_add(stride)][side] == self.costs[cell][side];
                    links |= u8::from(rooms[side] > 0) << side | u8::from(is_even) << (4 + side);
                }
                links
            }));
        }
    }

    pub fn is_open(&self, cell: usize) -> bool {
        self.costs[cell].iter().any(|cost| cost.is_finite())
    }

    /// The cost of the straight line, with blocked cells counted as open: whether the line is
    /// clear is for the distance field to say, which is finer.
    pub fn along(&self, from: Vec2, to: Vec2) -> f32 {
        const MOST_SAMPLES: f32 = 40.0;
        let (direction, length) = (to - from).normalize_and_length();
        let samples = (length / self.grid.cell).ceil().clamp(1.0, MOST_SAMPLES);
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
