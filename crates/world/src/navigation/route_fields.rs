//! The travel fields that lead a crowd's members to their slots.
//!
//! The slots are grouped into clusters, each with one field. Goals are chosen so that a slot is in
//! sight of its cluster's goal, and so whoever descends that field comes to see their slot.

use glam::Vec2;
use throng_methods::field::{CostMap, TravelField, WalkableRegion};

use super::heading::{route_by_one_corner, route_down_field};
use crate::intent::RouteChoice;

/// Clusters are added until every slot is within this many metres of its cluster's goal.
pub(super) const CLUSTER_RADIUS: f32 = 4.5;
/// Within this many metres of a hidden slot, a route with one corner is tried before the field.
const SIDESTEP_RANGE: f32 = 5.0;
/// A detour of up to this many metres is put down to the field's own error.
const FIELD_ERROR: f32 = 0.6;

/// One travel field for each cluster of a crowd's slots, over a shared cost map.
#[derive(Default)]
pub(crate) struct RouteFields {
    pub(super) map: CostMap,
    pub(super) fields: Vec<TravelField>,
    /// How many of the fields are in use. The rest are kept so that their memory can be reused.
    pub(super) cluster_count: usize,
    /// The cluster of each slot.
    pub(super) cluster_of: Vec<u8>,
}

impl RouteFields {
    pub(crate) fn cluster_count(&self) -> usize {
        self.cluster_count
    }

    pub(crate) fn cluster_of(&self, slot: usize) -> usize {
        self.cluster_of.get(slot).map_or(0, |&cluster| cluster.into())
    }

    /// The travel cost from a point to a cluster's goal, minus the straight distance. Returns
    /// `None` if the cluster has no field or the field does not reach the point.
    pub(crate) fn excess(&self, cluster: usize, point: Vec2) -> Option<f32> {
        let field = self.fields[..self.cluster_count].get(cluster)?;
        Some(field.at(&self.map, point)? - field.goal.distance(point))
    }

    /// Estimates the travel cost from a point to a slot. `straight` is the distance between them,
    /// and `from` and `to` are their values of [`Self::excess`] for the slot's cluster.
    pub(crate) fn travel_cost(straight: f32, from: Option<f32>, to: Option<f32>) -> f32 {
        let detour = from.zip(to).map_or(0.0, |(from, to)| from - to);
        straight + (detour - FIELD_ERROR).max(0.0)
    }

    /// How to set out for a slot at `place`: straight if that is as good as any route, and
    /// otherwise down the field of its cluster.
    pub(crate) fn choose_route(
        &self,
        region: &WalkableRegion,
        from: Vec2,
        slot: usize,
        place: Vec2,
    ) -> RouteChoice {
        let distance = from.distance(place);
        let clear = distance < region.radius || region.can_walk_straight(from, place);
        if !clear
            && distance < SIDESTEP_RANGE
            && let Some(route) = route_by_one_corner(region, from, place)
        {
            return route;
        }
        let Some(field) = self.fields[..self.cluster_count].get(self.cluster_of(slot)) else {
            return RouteChoice::Straight;
        };
        if clear && (distance < 1.0 || self.is_straight_as_cheap(field, from, place)) {
            return RouteChoice::Straight;
        }
        if field.goal.distance(from) < 1.5 * self.map.grid.cell_size
            && region.can_walk_straight(from, field.goal)
        {
            return RouteChoice::Straight;
        }
        route_down_field(region, &self.map, field, from)
    }

    /// Whether no route to a slot is known.
    pub(super) fn is_barred(
        &self,
        region: &WalkableRegion,
        from: Vec2,
        slot: usize,
        place: Vec2,
    ) -> bool {
        self.excess(self.cluster_of(slot), from).is_none()
            && self.choose_route(region, from, slot, place) == RouteChoice::Barred
    }

    /// Whether walking straight to a slot costs about as little as the field promises.
    fn is_straight_as_cheap(&self, field: &TravelField, from: Vec2, place: Vec2) -> bool {
        let straight = self.map.line_cost(from, place);
        match (field.at(&self.map, from), field.at(&self.map, place)) {
            // Close to the slot, the field says nothing useful, because it leads to the cluster's
            // goal.
            (Some(here), Some(there)) if straight.is_finite() && here < there + CLUSTER_RADIUS => {
                true
            }
            (Some(here), _) => {
                let bound = here + field.goal.distance(place);
                straight <= bound + FIELD_ERROR
                    && self.map.line_cost(from, field.goal) <= 1.04 * here + FIELD_ERROR
            }
            (None, _) => straight.is_finite(),
        }
    }
}
