//! ORCA collision avoidance from `dodgy_2d`, with a grid in place of its own check of all pairs.
//! Each agent avoids its ten nearest neighbours within 3 m, and looks 2 s ahead. The lamp posts are
//! left out.

use std::borrow::Cow;

use dodgy_2d::{Agent, AvoidanceOptions};
use glam::Vec2;
use throng_methods::geometry::{Buckets, Grid, Rect};
use throng_world::TICK;

use crate::counterflow::SPEED;

const MAX_NEIGHBOURS: usize = 10;
/// Metres. The search tries the shorter range first, which at this density is nearly always enough.
const SEARCH_RANGES: [f32; 2] = [1.5, 3.0];

pub struct Orca {
    agents: Vec<Agent>,
    preferred_velocities: Vec<dodgy_2d::Vec2>,
    velocities: Vec<dodgy_2d::Vec2>,
    grid: Grid,
    buckets: Buckets,
}

fn position(agent: &Agent) -> Vec2 {
    agent.position.to_array().into()
}

impl Orca {
    pub fn new(positions: &[Vec2], directions: &[Vec2], scene: Rect) -> Self {
        let agent = |position: &Vec2| Agent {
            position: position.to_array().into(),
            velocity: dodgy_2d::Vec2::ZERO,
            radius: 0.25,
            avoidance_responsibility: 1.0,
        };
        Self {
            agents: positions.iter().map(agent).collect(),
            preferred_velocities: directions
                .iter()
                .map(|direction| (direction * SPEED).to_array().into())
                .collect(),
            velocities: Vec::new(),
            grid: Grid::covering(scene, SEARCH_RANGES[0], usize::MAX),
            buckets: Buckets::default(),
        }
    }

    pub fn positions(&self) -> Vec<Vec2> {
        self.agents.iter().map(position).collect()
    }

    pub fn step(&mut self) {
        let Self { agents, preferred_velocities, velocities, grid, buckets } = self;
        let options = AvoidanceOptions {
            obstacle_margin: 0.1,
            time_horizon: 2.0,
            obstacle_time_horizon: 2.0,
        };
        buckets.fill(
            grid.cell_count(),
            agents.iter().map(|agent| grid.index_at(position(agent))).zip(0..),
        );
        velocities.clear();
        let (mut near, mut neighbours) = (Vec::<u64>::new(), Vec::new());
        for ((agent, preferred), index) in agents.iter().zip(preferred_velocities).zip(0..) {
            for range in SEARCH_RANGES {
                let (first, last) =
                    grid.cell_range(Rect::centred(position(agent), Vec2::splat(2.0 * range)));
                near.clear();
                for row in first.y..=last.y {
                    for &other in buckets
                        .get_range(grid.index(first.with_y(row)), grid.index(last.with_y(row)))
                    {
                        let distance_squared =
                            agents[other as usize].position.distance_squared(agent.position);
                        if distance_squared < range * range && other != index {
                            // Packed so that the keys sort by distance, with the index in the low bits.
                            near.push(
                                u64::from(distance_squared.to_bits()) << 32 | u64::from(other),
                            );
                        }
                    }
                }
                if near.len() >= MAX_NEIGHBOURS {
                    near.select_nth_unstable(MAX_NEIGHBOURS - 1);
                    break;
                }
            }
            neighbours.clear();
            let nearest = near.iter().take(MAX_NEIGHBOURS);
            neighbours.extend(nearest.map(|&other| Cow::Borrowed(&agents[other as u32 as usize])));
            velocities.push(agent.compute_avoiding_velocity(
                &neighbours,
                &[],
                *preferred,
                SPEED,
                TICK,
                &options,
            ));
        }
        for (agent, &velocity) in agents.iter_mut().zip(&*velocities) {
            agent.velocity = velocity;
            agent.position += velocity * TICK;
        }
    }
}
