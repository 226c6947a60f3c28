//! Starts and runs a [`ContinuumFlow`], in which people go to goals without a formation.

use std::sync::Arc;

use glam::Vec2;

use crate::agents::NO_FORMATION;
use crate::continuum_flow::ContinuumFlow;
use crate::world::World;

impl World {
    /// Dissolves all crowds. Everyone then stands until they are sent somewhere with
    /// [`Self::send_people`].
    pub fn start_continuum_flow(&mut self) {
        let widest = self
            .crowds
            .iter()
            .max_by(|a, b| a.params.region.radius.total_cmp(&b.params.region.radius));
        if let Some(crowd) = widest.filter(|_| self.story.is_none()) {
            let region = Arc::clone(&crowd.params.region);
            self.continuum_flow =
                Some(ContinuumFlow::new(&self.terrain, region, crowd.tempo, self.agents.count()));
            self.crowds.clear();
            self.agents.crowd_index.fill(NO_FORMATION);
        }
    }

    /// Sends people to a point by continuum crowds. Their indices must be in ascending order.
    pub fn send_people(&mut self, people: &[u32], to: Vec2) {
        if let Some(flow) = &mut self.continuum_flow {
            flow.send(people, to);
        }
    }

    pub(super) fn run_continuum_flow(&mut self) {
        if let Some(flow) = &mut self.continuum_flow {
            flow.update(&self.agents);
        }
    }
}
