//! A crowd's travel fields: one for each cluster of slots, in a window round the crowd and its slots.
//!
//! A chart is drafted over several ticks and then replaces the one in use. Every slot is in sight
//! of its cluster's goal, so whoever descends that field comes to see their slot.

use glam::Vec2;

use super::agents::Way;
use throng_methods::field::{CostMap, Going, Marcher, Region, TravelField};
use throng_methods::geometry::{Grid, Rect};

/// The cells that are settled in one tick.
pub const CELLS_A_TICK: usize = 5000;
const MOST_CLUSTERS: usize = 24;
/// Metres: the radius that clusters are split down to, and the furthest that sight is checked.
const CLUSTER_RADIUS: f32 = 4.5;
const SIGHT_CHECKED: f32 = 16.0;
/// Added to a slot's distance from a goal that it cannot see.
const UNSEEN: f32 = 1e4;
/// Metres from a slot within which one sidestep is tried before any field.
const SIDESTEP_RANGE: f32 = 5.0;
/// Metres of detour that are taken for the field's own error.
const NOISE: f32 = 0.6;
/// Metres of detour that call for small clusters.
const DETOUR: f32 = 5.0;

/// How hard a field looks for a way. It rises when someone cannot be reached.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Effort {
    #[default]
    Near,
    Wide,
    Whole,
}

impl Effort {
    pub const ALL: [Self; 3] = [Self::Near, Self::Wide, Self::Whole];

    /// Cells over `core` and the ground round it, on the lines of the distance field's grid.
    pub fn window(self, region: &Region, core: Rect) -> Grid {
        let fine = region.distance.grid;
        let margin = 12.0_f32.max(0.5 * core.size().max_element());
        let (margin, finest, most) = match self {
            Self::Near => (margin, 2.0, 15_000.0),
            Self::Wide => (3.0 * margin, 2.0, 60_000.0),
            Self::Whole => (f32::MAX / 4.0, 1.0, 600_000.0),
        };
        let (first, last) = fine.span(core.grown(margin));
        let count = (last - first + 1).as_vec2();
        let factor = (count.element_product() / most).sqrt().ceil().max(finest);
        let cells = (count / factor).ceil().as_uvec2().max(glam::UVec2::splat(2));
        let origin = fine.origin + first.as_vec2() * fine.cell;
        Grid { origin, cell: fine.cell * factor, columns: cells.x as usize, rows: cells.y as usize }
    }
}

#[derive(Default)]
pub struct Chart {
    map: CostMap,
    fields: Vec<TravelField>,
    /// How many of the fields are in use; the rest keep their memory for the next draft.
    clusters: usize,
    cluster_of: Vec<u8>,
}

impl Chart {
    pub fn clusters(&self) -> usize {
        self.clusters
    }

    pub fn cluster_of(&self, slot: usize) -> usize {
        self.cluster_of.get(slot).map_or(0, |&cluster| cluster.into())
    }

    /// How much longer than the straight line the way from a point to a cluster is.
    pub fn excess(&self, cluster: usize, point: Vec2) -> Option<f32> {
        let field = self.fields[..self.clusters].get(cluster)?;
        Some(field.at(&self.map, point)? - field.goal.distance(point))
    }

    /// The length of the way from a point to a slot, from the two excesses and the straight line.
    pub fn travel(straight: f32, from: Option<f32>, to: Option<f32>) -> f32 {
        let detour = from.zip(to).map_or(0.0, |(from, to)| from - to);
        straight + (detour - NOISE).max(0.0)
    }

    /// How to set out for a slot: straight where that is as good as anything, else down the field.
    pub fn way(&self, region: &Region, from: Vec2, (slot, place): (usize, Vec2)) -> Way {
        let distance = from.distance(place);
        let clear = distance < region.radius || region.sees(from, place);
        if let Some(way) =
            (!clear && distance < SIDESTEP_RANGE).then(|| sidestep(region, from, place)).flatten()
        {
            return way;
        }
        let Some(field) = self.fields[..self.clusters].get(self.cluster_of(slot)) else {
            return Way::Straight;
        };
        if clear && (distance < 1.0 || self.is_even(field, from, place)) {
            return Way::Straight;
        }
        if field.goal.distance(from) < 1.5 * self.map.grid.cell && region.sees(from, field.goal) {
            return Way::Straight;
        }
        way_down(region, &self.map, field, from)
    }

    fn way_is_barred(&self, region: &Region, from: Vec2, (slot, place): (usize, Vec2)) -> bool {
        self.excess(self.cluster_of(slot), from).is_none()
            && self.way(region, from, (slot, place)) == Way::Barred
    }

    /// Whether walking straight to a slot costs about as little as the field promises.
    fn is_even(&self, field: &TravelField, from: Vec2, place: Vec2) -> bool {
        let straight = self.map.along(from, place);
        match (field.at(&self.map, from), field.at(&self.map, place)) {
            // Beside the slot, a field to the cluster's goal has nothing to say.
            (Some(here), Some(there)) if straight.is_finite() && here < there + CLUSTER_RADIUS => {
                true
            }
            (Some(here), _) => {
                let bound = here + field.goal.distance(place);
                straight <= bound + NOISE && self.map.along(from, field.goal) <= 1.04 * here + NOISE
            }
            (None, _) => straight.is_finite(),
        }
    }
}

/// A way round something small, by one corner.
pub fn sidestep(region: &Region, from: Vec2, to: Vec2) -> Option<Way> {
    let turns = [0.35, -0.35, 0.7, -0.7, 1.05, -1.05].map(Vec2::from_angle);
    let mut corners = turns.into_iter().map(|turn| from + turn.rotate(to - from) * 0.5 / turn.x);
    let corner = corners.find(|&corner| {
        region.admits(corner) && region.sees(from, corner) && region.sees(corner, to)
    })?;
    Some(Way::Heading((corner - from).normalize_or_zero()))
}

pub fn way_down(region: &Region, map: &CostMap, field: &TravelField, from: Vec2) -> Way {
    let in_the_open = region.distance.at(from) > 4.0 * map.grid.cell;
    let descent =
        field.descent(map, from, |cell| in_the_open || region.distance.sees(from, cell, 0.0));
    descent.map_or(Way::Barred, Way::Heading)
}

#[derive(Default)]
pub struct Routes {
    pub chart: Chart,
    draft: Chart,
    marcher: Marcher,
    /// The slots as they were when the draft began, and each one's distance from its cluster's goal.
    slots: Vec<(Vec2, f32)>,
    drafting: bool,
    effort: Effort,
    /// Many people have a detour before them. Where they come round it decides who should take
    /// which slot, so the clusters are then made as small as their number allows.
    is_detoured: bool,
}

impl Routes {
    /// For when the slots have been laid out anew.
    pub fn forget(&mut self) {
        self.chart.clusters = 0;
        self.drafting = false;
        self.relax();
    }

    pub fn relax(&mut self) {
        self.effort = Effort::Near;
    }

    /// Works on the draft until the budget of cells is spent or the draft is done.
    pub fn advance(
        &mut self,
        region: &Region,
        slots: &[Vec2],
        people: impl Iterator<Item = (usize, Vec2)> + Clone,
        going: impl Fn(f32, Vec2) -> Option<Going>,
        mut budget: usize,
    ) {
        if !self.drafting {
            let core =
                Rect::around(slots.iter().copied().chain(people.clone().map(|person| person.1)));
            let grid = self.effort.window(region, core);
            self.draft.map.fill(grid, |point| going(grid.cell, point));
            self.draft.clusters = 0;
            self.draft.cluster_of.resize(slots.len(), 0);
            self.slots.clear();
            self.slots.extend(slots.iter().map(|&place| (place, f32::MAX)));
            self.drafting = self.add_cluster(region);
            budget = budget.saturating_sub(grid.count() / 3);
        }
        while self.drafting
            && self.marcher.advance(
                &self.draft.map,
                &mut self.draft.fields[self.draft.clusters - 1],
                &mut budget,
            )
        {
            budget = budget.saturating_sub(slots.len() / 2);
            if !self.add_cluster(region) {
                self.drafting = false;
                std::mem::swap(&mut self.chart, &mut self.draft);
                let chart = &self.chart;
                let has_detour = |&(slot, from): &(usize, Vec2)| {
                    let excess = |point| chart.excess(chart.cluster_of(slot), point);
                    Chart::travel(0.0, excess(from), excess(slots[slot])) > DETOUR
                };
                self.is_detoured = 4 * people.clone().filter(has_detour).count() > slots.len();
                let mut people = people.clone();
                if people
                    .any(|(slot, from)| self.chart.way_is_barred(region, from, (slot, slots[slot])))
                {
                    self.effort =
                        if self.effort == Effort::Near { Effort::Wide } else { Effort::Whole };
                }
            }
        }
    }

    /// Makes the worst-served slot the goal of a new cluster. False if all are served well enough.
    fn add_cluster(&mut self, region: &Region) -> bool {
        let draft = &mut self.draft;
        let radius = if self.is_detoured { 0.0 } else { CLUSTER_RADIUS };
        let centre = throng_methods::geometry::centroid(self.slots.iter().map(|slot| slot.0));
        let need = |slot: &(Vec2, f32)| {
            if draft.clusters == 0 { -slot.0.distance(centre) } else { slot.1 }
        };
        let worst = self.slots.iter().max_by(|a, b| need(a).total_cmp(&need(b)));
        let Some(&(goal, _)) =
            worst.filter(|slot| slot.1 > radius && draft.clusters < MOST_CLUSTERS)
        else {
            return false;
        };
        let sees = |point: Vec2, clearance: f32| region.distance.sees(goal, point, clearance);
        for ((place, served), cluster) in self.slots.iter_mut().zip(&mut draft.cluster_of) {
            let mut distance = place.distance(goal);
            if distance < *served
                && (distance > SIGHT_CHECKED || !sees(*place, 0.75 * region.radius))
            {
                distance += UNSEEN;
            }
            if distance < *served {
                (*served, *cluster) = (distance, draft.clusters as u8);
            }
        }
        draft.fields.resize_with(draft.fields.len().max(draft.clusters + 1), TravelField::default);
        self.marcher
            .start(&draft.map, &mut draft.fields[draft.clusters], goal, |cell| sees(cell, 0.0));
        draft.clusters += 1;
        true
    }
}
