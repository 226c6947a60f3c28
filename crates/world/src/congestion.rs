//! Where people are held up. Density alone would mark every formation as a jam, so each person
//! counts by how much of the speed that they want they are not getting.

use glam::Vec2;

use super::Agents;
use throng_methods::geometry::{Grid, Rect};

/// Ticks between observations, and the share of the picture that each replaces.
const EVERY: u64 = 10;
const FRESH: f32 = 0.12;
/// One person a square metre at a standstill leaves `1 / (1 + DRAG)` of the flow.
const DRAG: f32 = 3.0;

pub struct Congestion {
    grid: Grid,
    /// People held up, a square metre.
    held: Vec<f32>,
}

impl Congestion {
    pub fn new(scene: Rect) -> Self {
        let grid = Grid::covering(scene, 1.0, 60_000);
        Self { grid, held: vec![0.0; grid.count()] }
    }

    pub fn observe(&mut self, agents: &Agents, tick: u64) {
        if !tick.is_multiple_of(EVERY) {
            return;
        }
        for held in &mut self.held {
            *held = if *held < 1e-4 { 0.0 } else { *held * (1.0 - FRESH) };
        }
        for (agent, mind) in agents.mind.iter().enumerate() {
            let (heading, wish) = mind.wanted.normalize_and_length();
            let shortfall = (wish - (agents.velocity[agent] - mind.footing.carried).dot(heading))
                / agents.speed[agent];
            if shortfall > 0.2 {
                let amount = FRESH * shortfall.min(1.0) / self.grid.cell.powi(2);
                let (cells, across) = self.grid.surrounding(agents.position[agent]);
                cells
                    .into_iter()
                    .zip(Grid::weights(across))
                    .for_each(|(cell, weight)| self.held[cell] += amount * weight);
            }
        }
    }

    /// The share of the free speed that is left at a place.
    pub fn flow(&self, point: Vec2) -> f32 {
        1.0 / (1.0 + DRAG * self.grid.sample(&self.held, point))
    }
}
