//! The speed field of continuum crowds (Treuille et al. 2006, sections 3 and 4).
//!
//! In a thin crowd people go as fast as the ground allows. In a dense one they go with the flow of
//! those ahead, so walking against it is slow. Travel fields over these speeds lead people round
//! jams and into lanes before they meet.

use glam::{Vec2, Vec4};

use super::cost_map::DIRECTIONS;
use crate::geometry::Grid;

/// Below this density the crowd does not slow anyone. A person adds at most a half to the cells round
/// their own, so nobody is slowed by themselves.
const MIN_DENSITY: f32 = 1.0;
/// Above this density people move only with the flow.
const MAX_DENSITY: f32 = 3.0;
/// The least share of the top speed. The paper's is 0, which would bar every way to a goal that
/// people already stand on.
const MIN_SPEED_SHARE: f32 = 0.1;

/// How fast a person can go from each cell in each direction, given everyone else.
pub struct SpeedField {
    grid: Grid,
    density: Vec<f32>,
    /// For each cell, the sum of the velocities of those who add to its density, weighted alike.
    momentum: Vec<Vec2>,
    /// For each cell, the share of the top speed in each of [`DIRECTIONS`].
    shares: Vec<Vec4>,
}

impl SpeedField {
    /// The cells should be about a metre wide.
    pub fn new(grid: Grid) -> Self {
        let cells = grid.cell_count();
        Self {
            grid,
            density: vec![0.0; cells],
            momentum: vec![Vec2::ZERO; cells],
            shares: vec![Vec4::ONE; cells],
        }
    }

    /// Recomputes the field from everyone's position and velocity.
    pub fn update(&mut self, positions: &[Vec2], velocities: &[Vec2], top_speed: f32) {
        self.density.fill(0.0);
        self.momentum.fill(Vec2::ZERO);
        for (&position, &velocity) in positions.iter().zip(velocities) {
            let (cells, Vec2 { x, y }) = self.grid.surrounding_cells(position);
            let weights = [(1.0 - x).min(1.0 - y), x.min(1.0 - y), (1.0 - x).min(y), x.min(y)];
            for (cell, weight) in cells.into_iter().zip(weights) {
                self.density[cell] += weight;
                self.momentum[cell] += weight * velocity;
            }
        }
        for cell in 0..self.shares.len() {
            let sides = self.grid.side_neighbours(cell);
            // What counts is the crowd in the cell that the person would move into.
            let share = |side: usize| {
                let Some(next) = sides[side].filter(|&next| self.density[next] > MIN_DENSITY)
                else {
                    return 1.0;
                };
                let flow =
                    self.momentum[next].dot(DIRECTIONS[side]) / self.density[next] / top_speed;
                let crowding =
                    ((self.density[next] - MIN_DENSITY) / (MAX_DENSITY - MIN_DENSITY)).min(1.0);
                (1.0 + crowding * (flow.clamp(0.0, 1.0) - 1.0)).max(MIN_SPEED_SHARE)
            };
            self.shares[cell] = Vec4::from_array(std::array::from_fn(share));
        }
    }

    /// The share of the top speed at a point, in each direction of a cost map.
    #[inline]
    pub fn shares_at(&self, point: Vec2) -> Vec4 {
        let (cells, across) = self.grid.surrounding_cells(point);
        let weighted = cells.into_iter().zip(Grid::bilinear_weights(across));
        weighted.map(|(cell, weight)| self.shares[cell] * weight).sum()
    }

    /// The share of the top speed at a point, for someone who goes in a unit direction.
    pub fn share_towards(&self, point: Vec2, direction: Vec2) -> f32 {
        let along = Vec4::from_array(DIRECTIONS.map(|side| side.dot(direction).max(0.0)));
        self.shares_at(point).dot(along * along)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Rect, hash_direction, hash_fraction};

    fn field() -> SpeedField {
        SpeedField::new(Grid::covering(Rect::from_size(Vec2::splat(20.0)), 1.0, 1000))
    }

    #[test]
    fn nobody_is_slowed_by_themselves() {
        let mut field = field();
        for seed in 0..200 {
            let at = 10.0 + 3.0 * hash_fraction(seed) * hash_direction(seed + 999);
            field.update(&[at], &[Vec2::ZERO], 2.0);
            assert!((field.share_towards(at, hash_direction(seed)) - 1.0).abs() < 1e-5);
        }
    }

    #[test]
    fn in_a_dense_crowd_people_go_with_the_flow_and_hardly_against_it() {
        let places: Vec<Vec2> =
            (0..400).map(|n| 5.0 + 0.5 * Vec2::new((n % 20) as f32, (n / 20) as f32)).collect();
        let mut field = field();
        field.update(&places, &vec![Vec2::X * 1.2; 400], 2.0);
        let share = |direction: Vec2| field.share_towards(Vec2::splat(10.0), direction);
        assert!((share(Vec2::X) - 0.6).abs() < 1e-4);
        assert!((share(Vec2::NEG_X) - MIN_SPEED_SHARE).abs() < 1e-4 && share(Vec2::Y) < 0.11);
    }
}
