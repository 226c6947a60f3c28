//! Settles who gives way where people block each other. It is part of the steering phase.

use glam::Vec2;
use throng_methods::collision::{BroadPhase, Pedestrian, Traffic};

use crate::agents::Agents;
use crate::intent::RouteChoice;
use crate::terrain::Terrain;
use crate::time::TICK;
use crate::world::World;

/// The ticks between updates.
const INTERVAL: u64 = 4;
/// Someone who wants less than this share of their cruising speed has all but arrived.
const MIN_GOING_SHARE: f32 = 0.4;
/// In a slower style than this, in metres a second, shuffling is not a sign of being blocked.
const MIN_STYLE_SPEED: f32 = 0.7;

struct WorldTraffic<'a> {
    agents: &'a Agents,
    broad_phase: &'a BroadPhase<Vec2>,
    terrain: &'a Terrain,
    /// The speed that stands in for everyone's cruising speed while they move in a style.
    style_speed: Option<f32>,
}

impl Traffic for WorldTraffic<'_> {
    fn count(&self) -> usize {
        self.agents.count()
    }

    #[inline]
    fn pedestrian(&self, person: usize) -> Pedestrian {
        let (agents, steering) = (self.agents, &self.agents.steering[person]);
        // On slow ground, such as in water, people are not blocked just because they are slow.
        let pace = steering.footing.action.map_or(1.0, |action| self.terrain.pace(action));
        let cruising_speed = pace * self.style_speed.unwrap_or(agents.cruising_speed[person]);
        let is_going = steering.route != RouteChoice::Barred
            && steering.wanted_velocity.length_squared()
                > (MIN_GOING_SHARE * cruising_speed).powi(2);
        Pedestrian {
            position: agents.position[person],
            velocity: agents.velocity[person] - steering.footing.ground_velocity,
            heading: if is_going { agents.heading[person] } else { Vec2::ZERO },
            goal: steering.goal,
            radius: agents.radius[person],
            cruising_speed,
            is_dashing: agents.dash_step[person] > agents.max_step[person],
        }
    }

    fn is_in_sight(&self, from: Vec2, to: Vec2) -> bool {
        self.terrain.distance.is_line_clear(from, to, 0.0)
    }

    fn neighbours(&self, person: usize) -> impl Iterator<Item = usize> {
        self.broad_phase.neighbours(person).iter().map(|&other| other as usize)
    }

    #[inline]
    fn clearance(&self, point: Vec2) -> f32 {
        let edges = self.terrain.rect;
        let to_edge = (point - edges.min).min(edges.max - point).min_element();
        if self.terrain.has_features() {
            self.terrain.distance.at(point).min(to_edge)
        } else {
            to_edge
        }
    }
}

impl World {
    pub(super) fn settle_right_of_way(&mut self) {
        if self.switches.right_of_way && self.ticks.is_multiple_of(INTERVAL) {
            let (agents, broad_phase, terrain) = (&self.agents, &self.broad_phase, &self.terrain);
            let style_speed =
                self.styled_flow.as_ref().map(|flow| flow.synthesis.pace().max(MIN_STYLE_SPEED));
            let traffic = WorldTraffic { agents, broad_phase, terrain, style_speed };
            self.right_of_way.update(&traffic, INTERVAL as f32 * TICK);
        }
    }
}
