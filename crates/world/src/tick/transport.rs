//! The transport phase: decides which kind of [goal assignment](crate::goal_assignment) each crowd
//! gets in this tick.

use crate::goal_assignment::trade_slots;
use crate::world::World;

/// How many people of a large crowd are matched in one tick.
const MATCHED_PER_TICK: usize = 300;

impl World {
    pub(super) fn assign_slots(&mut self) {
        for (index, crowd) in self.crowds.iter_mut().enumerate() {
            let matching_interval = 30.max(crowd.members.len() / 6) as u64;
            // While a motion such as a twist plays, everyone is a little behind, and reassigning
            // slots would undo the motion. Only an obstacle holds anyone back by more than this.
            let may_change = self.switches.reassignment
                && (!crowd.formation.is_playing()
                    || crowd.worst_lag > 2.5 * crowd.formation.spacing().max(1.0));
            let is_due = (self.ticks + 7 * index as u64).is_multiple_of(matching_interval)
                && crowd.worst_lag > 1.5 * crowd.params.spacing;
            if std::mem::take(&mut crowd.needs_assignment) {
                crowd.match_afresh(&mut self.agents);
            } else if !may_change {
                crowd.matching = None;
            } else if is_due || crowd.matching.is_some() {
                crowd.continue_matching(&mut self.agents, MATCHED_PER_TICK);
            } else if crowd.is_moving() {
                let costs = crowd.slot_costs();
                trade_slots(
                    &crowd.members,
                    &costs,
                    &mut self.agents,
                    &self.broad_phase,
                    self.ticks,
                );
            }
        }
    }
}
