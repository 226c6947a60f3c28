//! The fields phase: updates the congestion map and the travel fields.

use crate::navigation::CELLS_PER_TICK;
use crate::world::World;

impl World {
    pub(super) fn refresh_fields(&mut self) {
        if self.switches.congestion && self.terrain.has_features() {
            self.congestion.observe(&self.agents, self.ticks);
        }
        for crowd in &mut self.crowds {
            crowd.refresh_goal_field(&self.terrain, self.ticks);
        }
        if let Some(story) = &mut self.story {
            story.refresh_fields(&self.terrain, &self.congestion);
        }
        if self.terrain.has_features() {
            self.refresh_next_route_fields();
        }
    }

    /// Works on the route fields of one moving crowd. The crowds take turns, so that the cost of a
    /// tick does not grow with their number.
    fn refresh_next_route_fields(&mut self) {
        let (first, count) = (self.next_routed_crowd, self.crowds.len());
        let mut turns = (first..first + count).map(|turn| turn % count);
        if let Some(index) = turns.find(|&index| self.crowds[index].is_moving()) {
            let crowd = &mut self.crowds[index];
            let budget = (CELLS_PER_TICK as f32 * crowd.route_budget_share()) as usize;
            crowd.advance_route_fields(&self.agents, &self.terrain, &self.congestion, budget);
            self.next_routed_crowd = index + 1;
        }
    }
}
