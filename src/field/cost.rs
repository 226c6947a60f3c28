//! What a metre of ground costs to cross (Henry 2016, equation 5.5), in metres of open ground.

use glam::Vec2;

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

    fn cost(&self, direction: Vec2) -> f32 {
        let speed = self.speed + self.carried.dot(direction);
        if speed < 0.02 || self.one_way.dot(direction) < -0.1 {
            return f32::INFINITY;
        }
        (LENGTH * self.flow + TIME + DISCOMFORT * self.discomfort) / (self.flow * speed)
    }
}

#[derive(Clone, Default)]
pub struct CostMap {
    pub grid: Grid,
    /// The cost of a metre out of each cell in each of [`DIRECTIONS`]; infinite where barred.
    pub costs: Vec<[f32; 4]>,
}

impl CostMap {
    /// `going` gives nothing where no one can stand.
    pub fn fill(&mut self, grid: Grid, going: impl Fn(Vec2) -> Option<Going>) {
        self.grid = grid;
        self.costs.clear();
        self.costs.extend((0..grid.count()).map(|cell| match going(grid.centre(cell)) {
            Some(going) => DIRECTIONS.map(|direction| going.cost(direction)),
            None => [f32::INFINITY; 4],
        }));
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
