//! The signed distance to the static obstacles, and the velocity field that pushes away from them.

use glam::Vec2;

use crate::collision::Walls;
use crate::geometry::{Area, Grid, Rect};

/// The side of a cell in metres, unless the scene needs more than [`MAX_CELLS`] of them.
const MIN_CELL_SIZE: f32 = 0.2;
const MAX_CELLS: usize = 2_000_000;

/// The signed distance from the centre of each cell to the nearest static obstacle.
pub struct DistanceField {
    pub grid: Grid,
    /// Distances in metres, negative inside an obstacle and clamped to ±[`Self::MAX_DISTANCE`].
    pub(crate) values: Vec<f32>,
}

impl DistanceField {
    /// The greatest distance that the field stores, in metres.
    pub(crate) const MAX_DISTANCE: f32 = 4.0;

    /// Builds the field. `walls` must be the outlines of `areas`.
    pub fn new<'a>(scene: Rect, walls: &Walls, areas: impl Iterator<Item = &'a Area>) -> Self {
        let grid = Grid::covering(scene, MIN_CELL_SIZE, MAX_CELLS);
        let mut values = vec![Self::MAX_DISTANCE; grid.cell_count()];
        for wall in walls.all() {
            for cell in grid.cells_in(wall.bounds().grown(Self::MAX_DISTANCE)) {
                let (distance, _) = wall.distance_and_normal(grid.centre(cell));
                values[cell] = values[cell].min(distance.abs());
            }
        }
        for area in areas {
            area.for_each_cell(&grid, |cell| values[cell] = -values[cell].abs());
        }
        Self { grid, values }
    }

    /// The distance at a point, interpolated between cells.
    #[inline]
    pub fn at(&self, point: Vec2) -> f32 {
        self.grid.sample(&self.values, point)
    }

    /// The gradient by central differences over `half_width` metres, or one cell if that is more.
    /// It points away from the nearest surface, and shrinks to zero midway between two.
    pub fn gradient(&self, point: Vec2, half_width: f32) -> Vec2 {
        let step = half_width.max(self.grid.cell_size);
        let slope = |axis: Vec2| self.at(point + axis * step) - self.at(point - axis * step);
        Vec2::new(slope(Vec2::X), slope(Vec2::Y)) / (2.0 * step)
    }

    /// The obstacles' velocity field (Henry 2016, equations 3.2 and 3.3): 1 at a surface, falling
    /// to 0 at `range`. It follows the distance gradient rather than the line from an obstacle's
    /// centre, which is wrong inside a concave one, and turns along the surface with `travel`.
    pub fn velocity(&self, point: Vec2, range: f32, travel: Vec2) -> Vec2 {
        let strength = (1.0 - self.at(point) / range).min(1.0);
        if strength <= 0.0 {
            return Vec2::ZERO;
        }
        let away = self.gradient(point, 0.4);
        let head_on = (-away.dot(travel)).max(0.0);
        (away + away.perp() * away.perp().dot(travel) * head_on) * strength
    }

    /// Whether the straight line keeps `clearance` metres from every obstacle.
    pub fn is_line_clear(&self, from: Vec2, to: Vec2, clearance: f32) -> bool {
        let (direction, length) = (to - from).normalize_and_length();
        // A wall thinner than a cell may not bring the sampled distance below half a cell.
        let clearance = clearance.max(0.55 * self.grid.cell_size);
        let mut along = 0.0;
        while along < length {
            let room = self.at(from + direction * along) - clearance;
            if room < 0.0 {
                return false;
            }
            along += room.max(0.5 * self.grid.cell_size);
        }
        true
    }
}
