//! The mesh phase: every formation follows its handles, its motion or its patrol.

use glam::Vec2;
use throng_methods::formation::{Footprint, Packing};
use throng_methods::geometry::Rect;

use crate::terrain::surroundings::CrowdTerrain;
use crate::world::World;

impl World {
    pub(super) fn advance_formations(&mut self) {
        // Those whom a dash has pushed aside come back just as briskly.
        let is_any_dashing = self.crowds.iter().any(|crowd| crowd.tempo.is_raised());
        for crowd in &mut self.crowds {
            if is_any_dashing && crowd.formation.is_free() && crowd.worst_lag > crowd.params.spacing
            {
                crowd.hurry();
            }
            crowd.patrol(&self.agents);
            crowd.advance(&self.agents, &self.terrain, self.switches.feedback);
        }
        for index in 0..self.crowds.len() {
            self.settle_among_others(index);
        }
    }

    /// Gives a formation that has just come to rest its final places, clear of the formations that
    /// came to rest before it, and of people who have stopped short of theirs.
    pub(crate) fn settle_among_others(&mut self, index: usize) {
        let slots = &self.crowds[index].formation.slots;
        if !slots.needs_settling() {
            return;
        }
        let nearby = Rect::bounding(slots.places.iter().copied()).grown(20.0);
        let mut taken = Vec::new();
        for (_, other) in self.crowds.iter().enumerate().filter(|&(other, _)| other != index) {
            let slots = &other.formation.slots;
            let footprint = |centre: Vec2| Footprint { centre, radius: slots.radius() };
            if other.exhausted_seconds.is_some() {
                taken.extend(other.positions(&self.agents).map(footprint));
            } else if !slots.is_awake() && !slots.needs_settling() {
                taken.extend(slots.places.iter().copied().map(footprint));
            }
        }
        taken.retain(|taken| nearby.contains(taken.centre));
        let crowd = &mut self.crowds[index];
        let packing = if crowd.params.figure.is_loose() { Packing::Loose } else { Packing::Tight };
        crowd.formation.slots.settle(
            &taken,
            packing,
            &CrowdTerrain { terrain: &self.terrain, region: &crowd.params.region },
        );
    }
}
