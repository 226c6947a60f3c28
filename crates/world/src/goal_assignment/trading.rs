//! Improves the assignment locally, by letting neighbours swap slots.

use std::hint::select_unpredictable;

use glam::Vec2;
use rayon::prelude::*;
use throng_methods::collision::BroadPhase;

use super::costs::SlotCosts;
use crate::agents::Agents;

/// Each person looks for a trade once in this many ticks.
const TRADE_INTERVAL: usize = 6;
/// In a crowd of at least this many, all the partners are looked for at once, on several threads.
const MIN_PARALLEL_MEMBERS: usize = 3000;

/// Lets each member whose turn it is swap slots with a neighbour, if that lowers their total cost.
/// `partners` is scratch space.
pub(crate) fn trade_slots(
    members: &[u32],
    costs: &SlotCosts<'_>,
    agents: &mut Agents,
    broad_phase: &BroadPhase<Vec2>,
    tick: u64,
    partners: &mut Vec<Option<u32>>,
) {
    let due = members.get(tick as usize % TRADE_INTERVAL..).unwrap_or_default();
    partners.clear();
    if members.len() >= MIN_PARALLEL_MEMBERS {
        let all = due.par_iter().step_by(TRADE_INTERVAL).with_min_len(256);
        partners.par_extend(all.map(|&a| find_partner(a as usize, costs, agents, broad_phase)));
    }
    for (turn, a) in due.iter().step_by(TRADE_INTERVAL).map(|&a| a as usize).enumerate() {
        let found = partners.get(turn).copied();
        if let Some(b) = found.unwrap_or_else(|| find_partner(a, costs, agents, broad_phase))
            && is_worth_trading(a, b as usize, costs, agents)
        {
            agents.slot.swap(a, b as usize);
        }
    }
}

/// The neighbour with whom a trade would be best by straight-line distances, if it is worth making.
#[inline]
fn find_partner(
    a: usize,
    costs: &SlotCosts<'_>,
    agents: &Agents,
    broad_phase: &BroadPhase<Vec2>,
) -> Option<u32> {
    let (places, mine) = (costs.places, agents.slot[a] as usize);
    broad_phase.prefetch_neighbours(a + 2 * TRADE_INTERVAL);
    if agents.home(a).distance(places[mine]) < 0.3 * costs.spacing {
        return None;
    }
    // The saving is packed above the partner's index, so that `max` finds the best without a branch.
    let mut best = 0;
    for &b in broad_phase.neighbours(a) {
        // A member of another crowd is treated as holding the same slot, which saves nothing.
        let is_mate = agents.crowd_index[b as usize] == agents.crowd_index[a];
        let slot = select_unpredictable(is_mate, agents.slot[b as usize] as usize, mine);
        let saving =
            (agents.position[a] - agents.position[b as usize]).dot(places[slot] - places[mine]);
        best = best.max(i64::from(saving.to_bits().cast_signed()) << 32 | i64::from(b));
    }
    let is_promising = f32::from_bits((best >> 32) as u32) > costs.margin();
    Some(best as u32).filter(|&b| is_promising && is_worth_trading(a, b as usize, costs, agents))
}

/// Whether swapping two people's slots lowers their costs of travel by enough.
fn is_worth_trading(a: usize, b: usize, costs: &SlotCosts<'_>, agents: &Agents) -> bool {
    let (here, mine) = (agents.home(a), agents.slot[a] as usize);
    let (there, theirs) = (agents.home(b), agents.slot[b] as usize);
    let before = costs.cost(here, mine) + costs.cost(there, theirs);
    costs.cost(here, theirs) + costs.cost(there, mine) < before - 2.0 * costs.margin()
}
