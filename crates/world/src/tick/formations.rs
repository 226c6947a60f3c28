//! The mesh phase: every formation follows its handles, its motion or its patrol.

use throng_methods::formation::Footprint;
use throng_methods::geometry::Rect;

use crate::terrain::surroundings::CrowdTerrain;
use crate::world::World;

impl World {
    pub(super) fn advance_formations(&mut self) {
        for crowd in &mut self.crowds {
            crowd.patrol(&self.agents);
            crowd.advance(&self.agents, &self.terrain, self.switches.feedback);
        }
        for index in 0..self.crowds.len() {
            self.settle_among_others(index);
        }
    }

    /// Gives a formation that has just come to rest its final places, clear of the formations that
    /// came to rest before it.
    pub(crate) fn settle_among_others(&mut self, index: usize) {
        let slots = &self.crowds[index].formation.slots;
        if !slots.needs_settling() {
            return;
        }
        let nearby = Rect::bounding(slots.places.iter().copied()).grown(20.0);
        let others = self
            .crowds
            .iter()
            .map(|crowd| &crowd.formation.slots)
            .filter(|slots| !slots.is_awake() && !slots.needs_settling());
        let taken: Vec<Footprint> = others
            .flat_map(|slots| {
                slots.places.iter().map(|&centre| Footprint { centre, radius: slots.radius() })
            })
            .filter(|taken| nearby.contains(taken.centre))
            .collect();
        let crowd = &mut self.crowds[index];
        crowd
            .formation
            .slots
            .settle(&taken, &CrowdTerrain { terrain: &self.terrain, region: &crowd.params.region });
    }
}
