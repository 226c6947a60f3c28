//! Changes a crowd's figure when it reaches a checkpoint.

use throng_methods::geometry::centroid;

use crate::world::World;

/// The ticks between tests for crowds on checkpoints.
const CHECK_INTERVAL: u64 = 6;

impl World {
    /// Gives a crowd a checkpoint's figure when the mean of its people enters the checkpoint.
    pub(super) fn pass_checkpoints(&mut self) {
        if self.scene.checkpoints.is_empty() || !self.ticks.is_multiple_of(CHECK_INTERVAL) {
            return;
        }
        for crowd in &mut self.crowds {
            let middle = centroid(crowd.positions(&self.agents));
            let checkpoints = &self.scene.checkpoints;
            let on = checkpoints.iter().position(|checkpoint| checkpoint.area.contains(middle));
            let is_well_clear_of = |checkpoint: usize| {
                let distance = checkpoints[checkpoint].area.signed_distance(middle);
                distance > 1.0
            };
            if let Some(checkpoint) = on
                && on != crowd.checkpoint
            {
                // It counts only once, even if the mean sways in and out while the crowd re-forms.
                crowd.checkpoint = on;
                crowd.take_figure(checkpoints[checkpoint].figure.clone());
            } else if crowd.checkpoint.is_some_and(is_well_clear_of) {
                crowd.checkpoint = None;
            }
        }
    }
}
