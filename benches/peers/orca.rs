//! `dodgy_2d`, with a counting-sort grid in place of its own check of all pairs: the ten nearest
//! within 3 m, and a horizon of 2 s. It is spared the lamp posts.

use std::borrow::Cow;

use dodgy_2d::{Agent, AvoidanceOptions};
use glam::Vec2;
use throng_methods::geometry::{Buckets, Grid, Rect};
use throng_world::TICK;

use crate::counterflow::SPEED;

const NEAREST: usize = 10;
/// Metres. The search tries the shorter range first, which at this density is nearly always enough.
const RANGES: [f32; 2] = [1.5, 3.0];

pub struct Orca {
    agents: Vec<Agent>,
    wishes: Vec<dodgy_2d::Vec2>,
    velocities: Vec<dodgy_2d::Vec2>,
    grid: Grid,
    buckets: Buckets,
}

fn place(agent: &Agent) -> Vec2 {
    agent.position.to_array().into()
}

impl Orca {
    pub fn new(places: &[Vec2], ways: &[Vec2], scene: Rect) -> Self {
        let agent = |place: &Vec2| Agent {
            position: place.to_array().into(),
            velocity: dodgy_2d::Vec2::ZERO,
            radius: 0.25,
            avoidance_responsibility: 1.0,
        };
        Self {
            agents: places.iter().map(agent).collect(),
            wishes: ways.iter().map(|way| (way * SPEED).to_array().into()).collect(),
            velocities: Vec::new(),
            grid: Grid::covering(scene, RANGES[0], usize::MAX),
            buckets: Buckets::default(),
        }
    }

    pub fn positions(&self) -> Vec<Vec2> {
        self.agents.iter().map(place).collect()
    }

    pub fn step(&mut self) {
        let Self { agents, wishes, velocities, grid, buckets } = self;
        let options = AvoidanceOptions {
            obstacle_margin: 0.1,
            time_horizon: 2.0,
            obstacle_time_horizon: 2.0,
        };
        buckets.fill(
            grid.cell_count(),
            agents.iter().map(|agent| grid.index_at(place(agent))).zip(0..),
        );
        velocities.clear();
        let (mut near, mut neighbours) = (Vec::<u64>::new(), Vec::new());
        for ((agent, wish), index) in agents.iter().zip(wishes).zip(0..) {
            for range in RANGES {
                let (first, last) =
                    grid.cell_range(Rect::centred(place(agent), Vec2::splat(2.0 * range)));
                near.clear();
                for row in first.y..=last.y {
                    for &other in buckets
                        .get_range(grid.index(first.with_y(row)), grid.index(last.with_y(row)))
                    {
                        let apart =
                            agents[other as usize].position.distance_squared(agent.position);
                        if apart < range * range && other != index {
                            near.push(u64::from(apart.to_bits()) << 32 | u64::from(other));
                        }
                    }
                }
                if near.len() >= NEAREST {
                    near.select_nth_unstable(NEAREST - 1);
                    break;
                }
            }
            neighbours.clear();
            let nearest = near.iter().take(NEAREST);
            neighbours.extend(nearest.map(|&other| Cow::Borrowed(&agents[other as u32 as usize])));
            velocities.push(agent.compute_avoiding_velocity(
                &neighbours,
                &[],
                *wish,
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
