//! Keeps a crowd's [`RouteFields`] up to date. A new set is computed over several ticks, and then
//! replaces the one in use.

use glam::Vec2;
use throng_methods::field::{FastMarcher, TravelConditions, TravelField, WalkableRegion};
use throng_methods::geometry::{Rect, centroid};

use super::route_fields::{CLUSTER_RADIUS, RouteFields};
use super::search_extent::SearchExtent;

/// The most clusters, and so the most fields, for one crowd.
const MAX_CLUSTERS: usize = 24;
/// A slot that is more than this many metres from a goal counts as out of its sight.
const MAX_SIGHT_DISTANCE: f32 = 16.0;
/// The metres added to a slot's distance from a goal that it cannot see.
const OUT_OF_SIGHT_PENALTY: f32 = 1e4;
/// A detour of more than this many metres counts towards making the clusters smaller.
const LONG_DETOUR: f32 = 5.0;

/// A slot as it was when the draft began.
#[derive(Clone, Copy)]
struct DraftSlot {
    place: Vec2,
    /// The distance to the goal of its cluster, including any penalty for being out of its sight.
    goal_distance: f32,
}

/// A crowd's route fields, and the unfinished draft of the next ones.
#[derive(Default)]
pub(crate) struct RoutePlanner {
    /// The fields that are in use.
    pub(crate) fields: RouteFields,
    draft: RouteFields,
    marcher: FastMarcher,
    slots: Vec<DraftSlot>,
    is_drafting: bool,
    extent: SearchExtent,
    /// Whether over a quarter of the people have a long detour ahead. Where they come out of it
    /// decides who should take which slot, so the clusters are then made as small as their number
    /// allows.
    is_detoured: bool,
}

impl RoutePlanner {
    /// Discards the fields and the draft. Call it when the slots have been laid out anew.
    pub(crate) fn clear(&mut self) {
        self.fields.cluster_count = 0;
        self.is_drafting = false;
        self.reset_extent();
    }

    /// Makes the next draft cover only the ground near the crowd again.
    pub(crate) fn reset_extent(&mut self) {
        self.extent = SearchExtent::Near;
    }

    /// Works on the draft until about `budget` cells are settled or the draft is finished.
    ///
    /// `people` yields each member's slot and position. `conditions` takes the size and the centre
    /// of a cell.
    pub(crate) fn advance(
        &mut self,
        region: &WalkableRegion,
        slots: &[Vec2],
        people: impl Iterator<Item = (usize, Vec2)> + Clone,
        conditions: impl Fn(f32, Vec2) -> Option<TravelConditions>,
        mut budget: usize,
    ) {
        if !self.is_drafting {
            let positions = people.clone().map(|(_, position)| position);
            let core = Rect::bounding(slots.iter().copied().chain(positions));
            let grid = self.extent.window(region, core);
            self.draft.map.fill(grid, |point| conditions(grid.cell_size, point));
            self.draft.cluster_count = 0;
            self.draft.cluster_of.resize(slots.len(), 0);
            self.slots.clear();
            self.slots
                .extend(slots.iter().map(|&place| DraftSlot { place, goal_distance: f32::MAX }));
            self.is_drafting = self.add_cluster(region);
            budget = budget.saturating_sub(grid.cell_count() / 3);
        }
        while self.is_drafting
            && self.marcher.advance(
                &self.draft.map,
                &mut self.draft.fields[self.draft.cluster_count - 1],
                &mut budget,
            )
        {
            budget = budget.saturating_sub(slots.len() / 2);
            if !self.add_cluster(region) {
                self.finish_draft(region, slots, people.clone());
            }
        }
    }

    /// Puts the draft into use, and decides from it how the next one is to be made.
    fn finish_draft(
        &mut self,
        region: &WalkableRegion,
        slots: &[Vec2],
        mut people: impl Iterator<Item = (usize, Vec2)> + Clone,
    ) {
        self.is_drafting = false;
        std::mem::swap(&mut self.fields, &mut self.draft);
        let fields = &self.fields;
        let has_detour = |&(slot, from): &(usize, Vec2)| {
            let excess = |point| fields.excess(fields.cluster_of(slot), point);
            RouteFields::travel_cost(0.0, excess(from), excess(slots[slot])) > LONG_DETOUR
        };
        self.is_detoured = 4 * people.clone().filter(has_detour).count() > slots.len();
        if people.any(|(slot, from)| fields.is_barred(region, from, slot, slots[slot])) {
            self.extent = if self.extent == SearchExtent::Near {
                SearchExtent::Wide
            } else {
                SearchExtent::Whole
            };
        }
    }

    /// Starts a new cluster, whose goal is the slot that is furthest from its present one. The
    /// first goal is the most central slot. Returns `false` if no more clusters are needed or
    /// allowed.
    fn add_cluster(&mut self, region: &WalkableRegion) -> bool {
        let draft = &mut self.draft;
        let radius = if self.is_detoured { 0.0 } else { CLUSTER_RADIUS };
        let centre = centroid(self.slots.iter().map(|slot| slot.place));
        let need = |slot: &DraftSlot| {
            if draft.cluster_count == 0 { -slot.place.distance(centre) } else { slot.goal_distance }
        };
        let worst = self.slots.iter().max_by(|a, b| need(a).total_cmp(&need(b)));
        let Some(&DraftSlot { place: goal, .. }) =
            worst.filter(|slot| slot.goal_distance > radius && draft.cluster_count < MAX_CLUSTERS)
        else {
            return false;
        };
        let sees =
            |point: Vec2, clearance: f32| region.distance.is_line_clear(goal, point, clearance);
        for (DraftSlot { place, goal_distance }, cluster) in
            self.slots.iter_mut().zip(&mut draft.cluster_of)
        {
            let mut distance = place.distance(goal);
            if distance < *goal_distance
                && (distance > MAX_SIGHT_DISTANCE || !sees(*place, 0.75 * region.radius))
            {
                distance += OUT_OF_SIGHT_PENALTY;
            }
            if distance < *goal_distance {
                *goal_distance = distance;
                *cluster = draft.cluster_count as u8;
            }
        }
        draft
            .fields
            .resize_with(draft.fields.len().max(draft.cluster_count + 1), TravelField::default);
        self.marcher.start(&draft.map, &mut draft.fields[draft.cluster_count], goal, |cell| {
            sees(cell, 0.0)
        });
        draft.cluster_count += 1;
        true
    }
}
