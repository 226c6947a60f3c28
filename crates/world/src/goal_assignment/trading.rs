//! Improves the assignment locally, by letting neighbours swap slots.

use std::hint::select_unpredictable;

use glam::Vec2;
use throng_methods::collision::BroadPhase;

use super::costs::SlotCosts;
use crate::agents::Agents;

/// Each person looks for a trade once in this many ticks.
const TRADE_INTERVAL: usize = 6;

/// Lets each member whose turn it is swap slots with a neighbour, if that lowers their total cost.
pub(crate) fn trade_slots(
    members: &[u32],
    costs: &SlotCosts<'_>,
    agents: &mut Agents,
    broad_phase: &BroadPhase<Vec2>,
    tick: u64,
) {
    let places = costs.places;
    let due = members.iter().skip(tick as usize % TRADE_INTERVAL).step_by(TRADE_INTERVAL);
    for a in due.map(|&a| a as usize) {
        broad_phase.prefetch_neighbours(a + 2 * TRADE_INTERVAL);
        let (here, mine) = (agents.home(a), agents.slot[a] as usize);
        if here.distance(places[mine]) < 0.3 * costs.spacing {
            continue;
        }
        // Straight-line distances pick the partner, and travel costs then decide whether to trade.
        // The saving is packed above the partner's index, so that `max` finds the best without a
        // branch.
        let mut best = 0;
        for &b in broad_phase.neighbours(a) {
            // A member of another crowd is treated as holding the same slot, which saves nothing.
            let is_mate = agents.crowd_index[b as usize] == agents.crowd_index[a];
            let slot = select_unpredictable(is_mate, agents.slot[b as usize] as usize, mine);
            let saving =
                (agents.position[a] - agents.position[b as usize]).dot(places[slot] - places[mine]);
            best = best.max(i64::from(saving.to_bits().cast_signed()) << 32 | i64::from(b));
        }
        if f32::from_bits((best >> 32) as u32) > costs.margin() {
            let b = best as u32 as usize;
            let (there, theirs) = (agents.home(b), agents.slot[b] as usize);
            let before = costs.cost(here, mine) + costs.cost(there, theirs);
            if costs.cost(here, theirs) + costs.cost(there, mine) < before - 2.0 * costs.margin() {
                agents.slot.swap(a, b);
            }
        }
    }
}
