//! A map of where people are held up.
//!
//! Density alone would mark every formation as a jam, so each person counts by how far they fall
//! short of the speed that they want.

use glam::Vec2;
use throng_methods::geometry::{Grid, Rect};

use crate::agents::Agents;

/// The ticks between observations.
const OBSERVATION_INTERVAL: u64 = 10;
/// The weight of each new observation in the running average.
const OBSERVATION_WEIGHT: f32 = 0.12;
/// One stopped person in each square metre leaves `1 / (1 + DRAG)` of the free speed.
const DRAG: f32 = 3.0;

/// A running average of how many people are held up in each cell of the ground.
pub(crate) struct Congestion {
    grid: Grid,
    /// The number of people held up in each square metre, for each cell.
    held_density: Vec<f32>,
}

impl Congestion {
    pub(crate) fn new(scene: Rect) -> Self {
        let grid = Grid::covering(scene, 1.0, 60_000);
        Self { grid, held_density: vec![0.0; grid.cell_count()] }
    }

    /// Adds the present state of the crowd to the average, if this tick is due for it.
    pub(crate) fn observe(&mut self, agents: &Agents, tick: u64) {
        if !tick.is_multiple_of(OBSERVATION_INTERVAL) {
            return;
        }
        for held_density in &mut self.held_density {
            *held_density =
                if *held_density < 1e-4 { 0.0 } else { *held_density * (1.0 - OBSERVATION_WEIGHT) };
        }
        for (agent, steering) in agents.steering.iter().enumerate() {
            let (heading, wanted_speed) = steering.wanted_velocity.normalize_and_length();
            let shortfall = (wanted_speed
                - (agents.velocity[agent] - steering.footing.ground_velocity).dot(heading))
                / agents.cruising_speed[agent];
            if shortfall > 0.2 {
                let amount = OBSERVATION_WEIGHT * shortfall.min(1.0) / self.grid.cell_size.powi(2);
                let (cells, across) = self.grid.surrounding_cells(agents.position[agent]);
                for (cell, weight) in cells.into_iter().zip(Grid::bilinear_weights(across)) {
                    self.held_density[cell] += amount * weight;
                }
            }
        }
    }

    /// The share of the free speed that is left at a place.
    #[inline]
    pub(crate) fn speed_factor(&self, point: Vec2) -> f32 {
        1.0 / (1.0 + DRAG * self.grid.sample(&self.held_density, point))
    }
}
