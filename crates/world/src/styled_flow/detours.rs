//! Takes the people of a styled crowd round walls and through doors.
//!
//! A style knows only the path, and a visitor may draw that through a wall. Someone who is about to
//! walk into a large obstacle leaves the style, and follows a travel field to a waypoint further
//! along the path. They take up the style again when the way is clear.

use std::collections::VecDeque;

use glam::Vec2;
use throng_methods::field::{CostMap, FastMarcher, TravelField, WalkableRegion};
use throng_methods::morph::{CrowdPath, PathPosition, Synthesis, SynthesisDomain};

use crate::intent::RouteChoice;
use crate::navigation::{CELLS_PER_TICK, route_down_field, whole_scene_grid};
use crate::terrain::Terrain;

/// The metres of path between waypoints.
const WAYPOINT_SPACING: f32 = 4.0;
/// People look this many metres ahead for an obstacle.
const LOOK_AHEAD: f32 = 2.5;
/// An obstacle that adds fewer metres than this to the way is passed without leaving the style.
const MIN_DETOUR: f32 = 1.0;
/// The ticks between the times that one person checks their way.
const CHECK_INTERVAL: u64 = 6;
/// The most fields that are kept. The oldest is dropped first.
const MAX_FIELDS: usize = 32;
const MAX_FIELD_CELLS: usize = 60_000;

/// A waypoint's number. Its progress along the path is that many times [`WAYPOINT_SPACING`].
type Waypoint = i32;

#[derive(Clone, Copy)]
struct Detour {
    to: Waypoint,
    heading: Vec2,
}

pub(crate) struct Detours {
    region: WalkableRegion,
    map: CostMap,
    /// The fields to the waypoints that anyone has needed, oldest first.
    fields: VecDeque<(Waypoint, TravelField)>,
    /// The field that is being computed.
    draft: Option<(Waypoint, TravelField)>,
    marcher: FastMarcher,
    /// For each person.
    detours: Vec<Option<Detour>>,
}

impl Detours {
    /// For people of this radius who stand at these positions. Returns `None` if there is nothing
    /// to go round.
    pub(crate) fn new(terrain: &Terrain, radius: f32, positions: &[Vec2]) -> Option<Self> {
        if !terrain.has_features() {
            return None;
        }
        let region = WalkableRegion::containing(
            &terrain.distance,
            &terrain.bottlenecks,
            terrain.rect,
            radius,
            positions,
        )?;
        let grid = whole_scene_grid(terrain, &region, MAX_FIELD_CELLS);
        let mut map = CostMap::over(grid);
        map.fill(grid, |point| terrain.travel_conditions(&region, 1.4, grid.cell_size, point));
        Some(Self {
            region,
            map,
            fields: VecDeque::new(),
            draft: None,
            marcher: FastMarcher::default(),
            detours: vec![None; positions.len()],
        })
    }

    /// Forgets the waypoints of the old path.
    pub(crate) fn path_changed(&mut self) {
        self.fields.clear();
        self.draft = None;
        self.detours.fill(None);
    }

    /// The unit direction of a person's detour, if they are on one.
    pub(crate) fn heading(&self, agent: usize) -> Option<Vec2> {
        self.detours[agent].map(|detour| detour.heading)
    }

    /// Does one tick's share of computing fields, and of checking people's ways.
    pub(crate) fn update(&mut self, synthesis: &Synthesis, positions: &[Vec2], tick: u64) {
        let SynthesisDomain::Along(path) = synthesis.domain() else { return };
        if let Some((_, field)) = &mut self.draft
            && self.marcher.advance(&self.map, field, &mut { CELLS_PER_TICK })
        {
            self.fields.drain(..self.fields.len().saturating_sub(MAX_FIELDS - 1));
            self.fields.extend(self.draft.take());
        }
        for agent in
            ((tick % CHECK_INTERVAL) as usize..positions.len()).step_by(CHECK_INTERVAL as usize)
        {
            self.detours[agent] = self.check(
                path,
                synthesis.path_position(agent),
                positions[agent],
                self.detours[agent],
            );
        }
    }

    /// The detour that someone at `at` should be on now.
    fn check(
        &mut self,
        path: &CrowdPath,
        on_path: PathPosition,
        at: Vec2,
        current: Option<Detour>,
    ) -> Option<Detour> {
        let ahead = at + path.heading(on_path.progress) * on_path.direction * LOOK_AHEAD;
        let is_blocked = !self.region.can_walk_straight(at, ahead);
        if !is_blocked && current.is_none() {
            return None;
        }
        let to = current.map_or_else(|| self.next_waypoint(path, on_path), |detour| detour.to);
        let Some((_, field)) = self.fields.iter().find(|(waypoint, _)| *waypoint == to) else {
            self.start_field(path, to);
            return None;
        };
        let straight = at.distance(field.goal);
        let is_needed = match current {
            Some(_) => {
                straight > 1.0 && (is_blocked || !self.region.can_walk_straight(at, field.goal))
            }
            None => field
                .at(&self.map, at)
                .is_none_or(|cost| cost > self.map.line_cost(at, field.goal) + MIN_DETOUR),
        };
        match route_down_field(&self.region, &self.map, field, at) {
            RouteChoice::Heading(heading) if is_needed => Some(Detour { to, heading }),
            _ => None,
        }
    }

    /// The first waypoint beyond what a person can see ahead, passing over any in an obstacle.
    fn next_waypoint(
        &self,
        path: &CrowdPath,
        PathPosition { progress, direction }: PathPosition,
    ) -> Waypoint {
        let first = ((progress * direction + LOOK_AHEAD + 1.0) / WAYPOINT_SPACING).ceil();
        let onward = |skipped: u8| ((first + f32::from(skipped)) * direction) as Waypoint;
        let is_free =
            |waypoint: &Waypoint| self.region.admits(path.at(*waypoint as f32 * WAYPOINT_SPACING));
        (0..8).map(onward).find(is_free).unwrap_or(onward(0))
    }

    fn start_field(&mut self, path: &CrowdPath, waypoint: Waypoint) {
        if self.draft.is_none() {
            let region = &self.region;
            let goal = region.nearest_standing_point(path.at(waypoint as f32 * WAYPOINT_SPACING));
            let mut field = TravelField::default();
            self.marcher.start(&self.map, &mut field, goal, |cell| {
                region.distance.is_line_clear(goal, cell, 0.0)
            });
            self.draft = Some((waypoint, field));
        }
    }
}
