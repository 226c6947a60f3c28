//! A travel field to each place that a story sends anyone to, refreshed in turn so that jams and
//! moved obstacles divert people.

use std::sync::Arc;

use glam::Vec2;

use crate::Terrain;
use crate::agents::Way;
use crate::congestion::Congestion;
use crate::routes::{CELLS_A_TICK, sidestep, way_down};
use throng_methods::behaviour::{Goal, Places, Rules, SPATIAL, each};
use throng_methods::field::{CostMap, Going, Marcher, Region, TravelField};
use throng_methods::geometry::Grid;

/// The cells of all the fields together, and of any one.
const ALL_CELLS: usize = 2_000_000;
const MOST_CELLS: usize = 150_000;

pub struct Wayfinder {
    pub region: Arc<Region>,
    map: CostMap,
    /// By place; empty for a place that is nobody's goal.
    fields: Vec<TravelField>,
    wanted: Places,
    /// The places still to do in this round, the first of which is being drafted.
    round: Places,
    draft: TravelField,
    marcher: Marcher,
}

impl Wayfinder {
    pub fn new(rules: &Rules, region: Arc<Region>, terrain: &Terrain) -> Self {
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
        let most = (ALL_CELLS / (wanted.count_ones() as usize).max(1)).min(MOST_CELLS);
        // The smallest bodies use the narrowest doors, which need the finest cells.
        let cell = terrain.distance.grid.cell * if region.radius < 0.2 { 1.0 } else { 2.0 };
        let map = CostMap::over(Grid::covering(terrain.rect, cell, most));
        let fields = vec![TravelField::default(); rules.places.len()];
        let mut wayfinder = Self {
            region,
            map,
            fields,
            wanted,
            round: 0,
            draft: TravelField::default(),
            marcher: Marcher::default(),
        };
        wayfinder.work(rules, terrain, |_| 1.0, usize::MAX);
        wayfinder
    }

    pub fn refresh(&mut self, rules: &Rules, terrain: &Terrain, congestion: &Congestion) {
        self.work(rules, terrain, |point| congestion.flow(point), CELLS_A_TICK);
    }

    /// The cost of the way to a place, if there is one.
    pub fn cost(&self, place: usize, from: Vec2) -> Option<f32> {
        let field = &self.fields[place];
        let cell = self.map.grid.cell;
        // Hard against a wall, the cells all round may be closed.
        let out = || from + self.region.distance.gradient(from, 0.0).normalize_or_zero() * cell;
        field.at(&self.map, from).or_else(|| field.at(&self.map, out()))
    }

    /// How to set out for a `spot`, which lies in or beside a place if one is given.
    pub fn way(&self, place: Option<usize>, from: Vec2, spot: Vec2) -> Way {
        let is_clear = self.region.sees(from, spot);
        let field = place.map(|place| &self.fields[place]);
        let far = field
            .and_then(|field| field.at(&self.map, from))
            .filter(|&cost| cost > self.map.grid.cell);
        match (field, far) {
            (Some(field), Some(cost))
                if !is_clear
                    || self.map.along(from, spot) > 1.15 * cost.max(from.distance(spot)) + 0.5 =>
            {
                way_down(&self.region, &self.map, field, from)
            }
            _ if is_clear => Way::Straight,
            (Some(field), None) if field.at(&self.map, from).is_none() => {
                way_down(&self.region, &self.map, field, from)
            }
            _ => sidestep(&self.region, from, spot).unwrap_or_default(),
        }
    }

    fn work(
        &mut self,
        rules: &Rules,
        terrain: &Terrain,
        flow: impl Fn(Vec2) -> f32,
        mut budget: usize,
    ) {
        if self.round == 0 && self.wanted != 0 {
            let grid = self.map.grid;
            self.map.fill(grid, |point| {
                Some(Going {
                    flow: flow(point),
                    ..terrain.going(&self.region, 1.4, grid.cell, point)?
                })
            });
            self.round = self.wanted;
            self.start(rules);
            budget = budget.saturating_sub(grid.count() / 3);
        }
        while let Some(place) = each(self.round).next()
            && self.marcher.advance(&self.map, &mut self.draft, &mut budget)
        {
            std::mem::swap(&mut self.fields[place], &mut self.draft);
            self.round &= !(1 << place);
            self.start(rules);
        }
    }

    fn start(&mut self, rules: &Rules) {
        if let Some(area) = each(self.round).next().map(|place| &rules.places[place].area) {
            let middle = self.region.place(area.bounds().centre());
            let region = &self.region;
            self.marcher.start(&self.map, &mut self.draft, middle, |cell| {
                region.distance.sees(middle, cell, 0.0)
            });
            area.fill(&self.map.grid, |cell| {
                self.marcher.add_goal(&self.map, &mut self.draft, cell)
            });
        }
    }
}
