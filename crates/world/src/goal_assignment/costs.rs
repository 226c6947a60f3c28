//! What it costs to send a person to a slot.

use glam::Vec2;

use crate::navigation::RouteFields;

/// The saving that a change must bring each person, in squared spacings.
const MIN_SAVING: f32 = 0.04;

/// A crowd's slots, with the fields that give the cost of travel to them.
pub(crate) struct SlotCosts<'a> {
    pub(crate) places: &'a [Vec2],
    pub(crate) fields: &'a RouteFields,
    /// The crowd's usual distance between neighbours, in metres.
    pub(crate) spacing: f32,
}

impl SlotCosts<'_> {
    /// The squared cost of travel from a point to a slot.
    pub(crate) fn cost(&self, from: Vec2, slot: usize) -> f32 {
        let (place, cluster) = (self.places[slot], self.fields.cluster_of(slot));
        let excess = |point| self.fields.excess(cluster, point);
        RouteFields::travel_cost(from.distance(place), excess(from), excess(place)).powi(2)
    }

    /// The saving in [`Self::cost`] that a change must bring each person.
    pub(crate) fn margin(&self) -> f32 {
        MIN_SAVING * self.spacing * self.spacing
    }
}
