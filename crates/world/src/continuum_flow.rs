//! People who are sent to goals by continuum crowds (Treuille et al. 2006), with no formation. The
//! study's mouse moves them so, as in Henry (2016, section 4.2).
//!
//! Those who share a goal are a group. Each group has a travel field over the crowd's speed field, and
//! its members go down that field at the speed that the crowd ahead of them allows.

use std::sync::Arc;

use glam::Vec2;
use throng_methods::field::{CostMap, FastMarcher, SpeedField, TravelField, WalkableRegion};
use throng_methods::geometry::Grid;

use crate::agents::Agents;
use crate::crowd::Tempo;
use crate::intent::RouteChoice;
use crate::navigation::{route_down_field, whole_scene_grid};
use crate::terrain::Terrain;

/// One field is recomputed in each tick, so this limits the work of a tick.
const MAX_FIELD_CELLS: usize = 20_000;
/// The first of a group stops within this many metres of the goal.
const ARRIVAL_DISTANCE: f32 = 0.35;
/// The others stop when they are within this many body radii of someone who has arrived.
const GATHERING_GAP: f32 = 3.2;
/// Near the people who have arrived, the speed is at most this many metres a second for each metre
/// still to go, plus [`FINAL_SPEED`].
const BRAKING_GAIN: f32 = 4.0;
const FINAL_SPEED: f32 = 1.5;

/// The people who were sent to one goal.
struct GoalGroup {
    field: TravelField,
    /// Those who are on their way.
    going: Vec<u32>,
    arrived: Vec<u32>,
}

pub(crate) struct ContinuumFlow {
    /// The tempo of a dash. People go as fast as they would for a finger, so that neither way of
    /// steering is favoured.
    pub(crate) tempo: Tempo,
    region: Arc<WalkableRegion>,
    speeds: SpeedField,
    /// The costs of the empty ground.
    ground: CostMap,
    /// The costs with the crowd on it.
    map: CostMap,
    marcher: FastMarcher,
    /// The one whose field is due to be recomputed is last.
    groups: Vec<GoalGroup>,
    /// The velocity that each person wants.
    pub(crate) velocities: Vec<Vec2>,
}

impl ContinuumFlow {
    pub(crate) fn new(
        terrain: &Terrain,
        region: Arc<WalkableRegion>,
        tempo: Tempo,
        people: usize,
    ) -> Self {
        let grid = whole_scene_grid(terrain, &region, MAX_FIELD_CELLS);
        let mut ground = CostMap::over(grid);
        ground.fill(grid, |point| {
            terrain.travel_conditions(&region, tempo.dash_speed(), grid.cell_size, point)
        });
        Self {
            tempo: tempo.dashing(),
            region,
            speeds: SpeedField::new(Grid::covering(terrain.rect, 1.0, MAX_FIELD_CELLS)),
            map: ground.clone(),
            ground,
            marcher: FastMarcher::default(),
            groups: Vec::new(),
            velocities: vec![Vec2::ZERO; people],
        }
    }

    /// Makes a new group of these people, whose indices are in ascending order.
    pub(crate) fn send(&mut self, people: &[u32], to: Vec2) {
        for group in &mut self.groups {
            group.going.retain(|person| people.binary_search(person).is_err());
            group.arrived.retain(|person| people.binary_search(person).is_err());
        }
        let field =
            TravelField { goal: self.region.nearest_standing_point(to), values: Vec::new() };
        self.groups.push(GoalGroup { field, going: people.to_vec(), arrived: Vec::new() });
    }

    pub(crate) fn is_moving(&self) -> bool {
        !self.groups.is_empty()
    }

    /// Recomputes one group's field, and everyone's velocity.
    pub(crate) fn update(&mut self, agents: &Agents) {
        self.groups.retain(|group| !group.going.is_empty());
        self.velocities.fill(Vec2::ZERO);
        let Some(mut due) = self.groups.pop() else { return };
        let (region, top_speed) = (&self.region, self.tempo.dash_speed());
        self.speeds.update(&agents.position, &agents.velocity, top_speed);
        self.map.fill_slowed(&self.ground, |point| self.speeds.shares_at(point));
        let goal = due.field.goal;
        self.marcher.run(&self.map, &mut due.field, goal, |cell| {
            region.distance.is_line_clear(goal, cell, 0.0)
        });
        self.groups.insert(0, due);

        for group in self.groups.iter_mut().filter(|group| !group.field.values.is_empty()) {
            group.note_arrivals(agents, region);
            for &person in &group.going {
                let at = agents.position[person as usize];
                let (straight, distance) = (group.field.goal - at).normalize_and_length();
                let heading = match route_down_field(region, &self.map, &group.field, at) {
                    _ if distance < 2.0 * self.map.grid.cell_size => straight,
                    RouteChoice::Heading(heading) => heading,
                    _ => Vec2::ZERO,
                };
                let braked = FINAL_SPEED
                    + BRAKING_GAIN * (distance - 0.6 * group.gathering_radius()).max(0.0);
                self.velocities[person as usize] =
                    heading * braked.min(top_speed * self.speeds.share_towards(at, heading));
            }
        }
    }
}

impl GoalGroup {
    /// The metres from the goal within which there is room for one more, even in a corner.
    fn gathering_radius(&self) -> f32 {
        0.5 + 0.6 * (self.arrived.len() as f32).sqrt()
    }

    fn note_arrivals(&mut self, agents: &Agents, region: &WalkableRegion) {
        let (goal, radius) = (self.field.goal, self.gathering_radius());
        let has_arrived = |person: &mut u32| {
            let (at, reach) = (
                agents.position[*person as usize],
                GATHERING_GAP * agents.radius[*person as usize],
            );
            let is_beside = |other: &u32| {
                let other = agents.position[*other as usize];
                other.distance(at) < reach && region.distance.is_line_clear(at, other, 0.0)
            };
            at.distance(goal) < ARRIVAL_DISTANCE
                || at.distance(goal) < radius && self.arrived.iter().any(is_beside)
        };
        let newcomers: Vec<u32> = self.going.extract_if(.., has_arrived).collect();
        self.arrived.extend(newcomers);
    }
}
