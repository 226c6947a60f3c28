//! The signed distance to the obstacles that stand still, and the velocity field that they raise.

use glam::Vec2;

use crate::collision::Walls;
use crate::geometry::{Area, Grid, Rect};

const FINEST_CELL: f32 = 0.2;
const MOST_CELLS: usize = 2_000_000;

pub struct DistanceField {
    pub grid: Grid,
    /// Metres, negative inside an obstacle, and cut off at [`Self::FAR`] either way.
    pub values: Vec<f32>,
}

impl DistanceField {
    pub const FAR: f32 = 4.0;

    pub fn new<'a>(scene: Rect, walls: &Walls, areas: impl Iterator<Item = &'a Area>) -> Self {
        let grid = Grid::covering(scene, FINEST_CELL, MOST_CELLS);
        let mut values = vec![Self::FAR; grid.count()];
        for wall in walls.all() {
            for cell in grid.within(wall.bounds().grown(Self::FAR)) {
                values[cell] = values[cell].min(wall.away(grid.centre(cell)).0.abs());
            }
        }
        for area in areas {
            area.fill(&grid, |cell| values[cell] = -values[cell].abs());
        }
        Self { grid, values }
    }

    #[inline]
    pub fn at(&self, point: Vec2) -> f32 {
        self.grid.sample(&self.values, point)
    }

    /// Points away from the nearest surface. It shrinks to nothing midway between two.
    pub fn gradient(&self, point: Vec2, over: f32) -> Vec2 {
        let step = over.max(self.grid.cell);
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
    pub fn sees(&self, from: Vec2, to: Vec2, clearance: f32) -> bool {
        let (direction, length) = (to - from).normalize_and_length();
        // A wall thinner than a cell may not bring the sampled distance below half a cell.
        let clearance = clearance.max(0.55 * self.grid.cell);
        let mut along = 0.0;
        while along < length {
            let room = self.at(from + direction * along) - clearance;
            if room < 0.0 {
                return false;
            }
            along += room.max(0.5 * self.grid.cell);
        }
        true
    }
}
