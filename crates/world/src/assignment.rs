//! Who takes which slot, by squared travel cost.
//!
//! Neighbours trade slots all the time. Now and then, while anyone is far from their slot, the
//! whole crowd is matched afresh. Either way a change must save a margin, so ties never flicker.

use std::hint::select_unpredictable;

use glam::Vec2;

use super::routes::Chart;
use super::{Agents, Crowd, World};
use throng_methods::collision::BroadPhase;

/// Each person looks for a trade once in this many ticks.
const TRADE_EVERY: usize = 6;
/// The saving that a change must bring each person, in squared spacings.
const MARGIN: f32 = 0.04;
/// The people of a large crowd who are matched in one tick.
const MATCHED_A_TICK: usize = 300;

impl World {
    pub(super) fn assign_slots(&mut self) {
        for (index, crowd) in self.crowds.iter_mut().enumerate() {
            let every = 30.max(crowd.members.len() / 6) as u64;
            // In a twist everyone is a little behind, and trading would undo it. Only an obstacle
            // holds anyone back by more.
            let may_change = self.switches.reassignment
                && (!crowd.formation.is_performing()
                    || crowd.worst_lag > 2.5 * crowd.formation.spacing().max(1.0));
            let is_due = (self.ticks + 7 * index as u64).is_multiple_of(every)
                && crowd.worst_lag > 1.5 * crowd.nature.spacing;
            if std::mem::take(&mut crowd.unassigned) {
                crowd.match_afresh(&mut self.agents);
            } else if !may_change {
                crowd.matching = None;
            } else if is_due || crowd.matching.is_some() {
                crowd.go_on_matching(&mut self.agents, MATCHED_A_TICK);
            } else if crowd.is_restless() {
                crowd.trade(&mut self.agents, &self.broad, self.ticks);
            }
        }
    }
}

impl Crowd {
    pub(super) fn cost(&self, from: Vec2, slot: usize) -> f32 {
        let (chart, place) = (&self.routes.chart, self.formation.slots.places[slot]);
        let cluster = chart.cluster_of(slot);
        Chart::travel(
            from.distance(place),
            chart.excess(cluster, from),
            chart.excess(cluster, place),
        )
        .powi(2)
    }

    pub(super) fn margin(&self) -> f32 {
        MARGIN * self.nature.spacing * self.nature.spacing
    }

    fn trade(&self, agents: &mut Agents, broad: &BroadPhase<Vec2>, tick: u64) {
        let places = &self.formation.slots.places;
        for a in self
            .members
            .iter()
            .skip(tick as usize % TRADE_EVERY)
            .step_by(TRADE_EVERY)
            .map(|&a| a as usize)
        {
            broad.expect(a + 2 * TRADE_EVERY);
            let (here, mine) = (agents.position[a], agents.slot[a] as usize);
            if here.distance(places[mine]) < 0.3 * self.nature.spacing {
                continue;
            }
            // The straight lines pick the partner, and the travel costs have the last word.
            let mut best = 0;
            for &b in broad.neighbours(a) {
                // A stranger is weighed as if in this very slot, which saves nothing and needs no branch.
                let is_mate = agents.crowd[b as usize] == agents.crowd[a];
                let slot = select_unpredictable(is_mate, agents.slot[b as usize] as usize, mine);
                let saving = (here - agents.position[b as usize]).dot(places[slot] - places[mine]);
                best = best.max(i64::from(saving.to_bits().cast_signed()) << 32 | i64::from(b));
            }
            if f32::from_bits((best >> 32) as u32) > self.margin() {
                let b = best as u32 as usize;
                let (there, theirs) = (agents.position[b], agents.slot[b] as usize);
                let before = self.cost(here, mine) + self.cost(there, theirs);
                if self.cost(here, theirs) + self.cost(there, mine) < before - 2.0 * self.margin() {
                    agents.slot.swap(a, b);
                }
            }
        }
    }
}
