//! A travel field to each place that a story sends anyone to. The fields are recomputed in turn, so
//! that jams and moved obstacles divert people.

use std::sync::Arc;

use glam::Vec2;
use throng_methods::behaviour::{Goal, PlaceSet, Rules, SPATIAL, place_indices};
use throng_methods::field::{CostMap, FastMarcher, TravelConditions, TravelField, WalkableRegion};

use crate::intent::RouteChoice;
use crate::navigation::{
    CELLS_PER_TICK, Congestion, route_by_one_corner, route_down_field, whole_scene_grid,
};
use crate::terrain::Terrain;

/// The most cells in all the fields together.
const MAX_TOTAL_CELLS: usize = 2_000_000;
/// The most cells in one field.
const MAX_FIELD_CELLS: usize = 150_000;

/// The travel fields to a story's places, which share one cost map.
pub(crate) struct PlaceFields {
    /// The ground that the story's largest bodies can walk on.
    pub(crate) region: Arc<WalkableRegion>,
    map: CostMap,
    /// The field to each place. It is empty for a place that is nobody's goal.
    fields: Vec<TravelField>,
    /// The places that need a field.
    wanted: PlaceSet,
    /// The places whose fields are still to be recomputed in this round.
    remaining: PlaceSet,
    /// The unfinished field to the first place in `remaining`.
    draft: TravelField,
    marcher: FastMarcher,
}

impl PlaceFields {
    /// Computes all the fields at once.
    pub(crate) fn new(rules: &Rules, region: Arc<WalkableRegion>, terrain: &Terrain) -> Self {
        let goals = rules.graphs[SPATIAL].iter().flat_map(|graph| &graph.states).map(|state| {
            match state.goal {
                Goal::Nearest(places)
                | Goal::Any(places)
                | Goal::Unvisited(places)
                | Goal::Queue(places) => places,
                _ => 0,
            }
        });
        let wanted = goals
            .chain(rules.places.iter().map(|place| place.sign))
            .fold(0, |all, places| all | places);
        let max_cells =
            (MAX_TOTAL_CELLS / (wanted.count_ones() as usize).max(1)).min(MAX_FIELD_CELLS);
        let map = CostMap::over(whole_scene_grid(terrain, &region, max_cells));
        let fields = vec![TravelField::default(); rules.places.len()];
        let mut place_fields = Self {
            region,
            map,
            fields,
            wanted,
            remaining: 0,
            draft: TravelField::default(),
            marcher: FastMarcher::default(),
        };
        place_fields.advance(rules, terrain, |_| 1.0, usize::MAX);
        place_fields
    }

    /// Does one tick's share of recomputing the fields.
    pub(crate) fn refresh(&mut self, rules: &Rules, terrain: &Terrain, congestion: &Congestion) {
        self.advance(rules, terrain, |point| congestion.speed_factor(point), CELLS_PER_TICK);
    }

    /// The cost of travel to a place, or `None` if it cannot be reached.
    pub(crate) fn cost(&self, place: usize, from: Vec2) -> Option<f32> {
        let field = &self.fields[place];
        let cell = self.map.grid.cell_size;
        // Hard against a wall, the cells all round may be closed.
        let out = || from + self.region.distance.gradient(from, 0.0).normalize_or_zero() * cell;
        field.at(&self.map, from).or_else(|| field.at(&self.map, out()))
    }

    /// How to set out for `spot`. If `place` is given, the spot lies in or beside it, and its field
    /// can be used.
    pub(crate) fn choose_route(&self, place: Option<usize>, from: Vec2, spot: Vec2) -> RouteChoice {
        let is_clear = self.region.can_walk_straight(from, spot);
        let field = place.map(|place| &self.fields[place]);
        let far = field
            .and_then(|field| field.at(&self.map, from))
            .filter(|&cost| cost > self.map.grid.cell_size);
        match (field, far) {
            (Some(field), Some(cost))
                if !is_clear
                    || self.map.line_cost(from, spot)
                        > 1.15 * cost.max(from.distance(spot)) + 0.5 =>
            {
                route_down_field(&self.region, &self.map, field, from)
            }
            _ if is_clear => RouteChoice::Straight,
            (Some(field), None) if field.at(&self.map, from).is_none() => {
                route_down_field(&self.region, &self.map, field, from)
            }
            _ => route_by_one_corner(&self.region, from, spot).unwrap_or_default(),
        }
    }

    /// Goes on with the round for about `budget` cells. A new round starts by refilling the cost
    /// map.
    fn advance(
        &mut self,
        rules: &Rules,
        terrain: &Terrain,
        congestion_at: impl Fn(Vec2) -> f32,
        mut budget: usize,
    ) {
        if self.remaining == 0 && self.wanted != 0 {
            let grid = self.map.grid;
            self.map.fill(grid, |point| {
                Some(TravelConditions {
                    congestion_factor: congestion_at(point),
                    ..terrain.travel_conditions(&self.region, 1.4, grid.cell_size, point)?
                })
            });
            self.remaining = self.wanted;
            self.start(rules);
            budget = budget.saturating_sub(grid.cell_count() / 3);
        }
        while let Some(place) = place_indices(self.remaining).next()
            && self.marcher.advance(&self.map, &mut self.draft, &mut budget)
        {
            std::mem::swap(&mut self.fields[place], &mut self.draft);
            self.remaining &= !(1 << place);
            self.start(rules);
        }
    }

    /// Starts the march to the first remaining place, if there is one.
    fn start(&mut self, rules: &Rules) {
        if let Some(area) =
            place_indices(self.remaining).next().map(|place| &rules.places[place].area)
        {
            let middle = self.region.nearest_standing_point(area.bounds().centre());
            let region = &self.region;
            self.marcher.start(&self.map, &mut self.draft, middle, |cell| {
                region.distance.is_line_clear(middle, cell, 0.0)
            });
            area.for_each_cell(&self.map.grid, |cell| {
                self.marcher.add_goal(&self.map, &mut self.draft, cell)
            });
        }
    }
}
