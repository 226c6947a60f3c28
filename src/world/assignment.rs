//! Who takes which slot, by squared travel cost.
//!
//! Neighbours trade slots all the time. Now and then, while anyone is far from their slot, the
//! whole crowd is matched afresh. Either way a change must save a margin, so ties never flicker.

use glam::Vec2;

use super::routes::Chart;
use super::{Agents, Crowd, World};
use crate::collision::BroadPhase;
use crate::geometry::{Grid, Rect, centroid};
use crate::transport::{self, EXACT_UP_TO};

/// Each person looks for a trade once in this many ticks.
const TRADE_EVERY: usize = 6;
/// The saving that a change must bring each person, in squared spacings.
const MARGIN: f32 = 0.04;
/// The most groups that a large crowd is cut into, to be sent to the clusters of slots.
const GROUPS: usize = 200;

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
            if std::mem::take(&mut crowd.unassigned) || (is_due && may_change) {
                crowd.match_afresh(&mut self.agents);
            } else if may_change && crowd.is_restless() {
                crowd.trade(&mut self.agents, &self.broad, self.ticks);
            }
        }
    }
}

impl Crowd {
    fn cost(&self, from: Vec2, slot: usize) -> f32 {
        let (chart, place) = (&self.routes.chart, self.formation.slots.places[slot]);
        let cluster = chart.cluster_of(slot);
        Chart::travel(
            from.distance(place),
            chart.excess(cluster, from),
            chart.excess(cluster, place),
        )
        .powi(2)
    }

    fn margin(&self) -> f32 {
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
            let (here, mine) = (agents.position[a], agents.slot[a] as usize);
            if here.distance(places[mine]) < 0.3 * self.nature.spacing {
                continue;
            }
            // The straight lines pick the partner, and the travel costs have the last word.
            let saving = |b: usize| {
                (here - agents.position[b]).dot(places[agents.slot[b] as usize] - places[mine])
            };
            let mates = broad
                .neighbours(a)
                .iter()
                .map(|&b| b as usize)
                .filter(|&b| agents.crowd[b] == agents.crowd[a]);
            let best = mates.map(|b| (saving(b), b)).max_by(|x, y| x.0.total_cmp(&y.0));
            if let Some((_, b)) = best.filter(|best| best.0 > self.margin()) {
                let (there, theirs) = (agents.position[b], agents.slot[b] as usize);
                let before = self.cost(here, mine) + self.cost(there, theirs);
                if self.cost(here, theirs) + self.cost(there, mine) < before - 2.0 * self.margin() {
                    agents.slot.swap(a, b);
                }
            }
        }
    }

    pub(super) fn match_afresh(&self, agents: &mut Agents) {
        let people: Vec<Vec2> = self.positions(agents).collect();
        let proposed = if people.len() <= EXACT_UP_TO {
            self.match_exactly(&people)
        } else {
            self.match_by_clusters(&people)
        };
        let mut slots: Vec<u32> =
            self.members.iter().map(|&agent| agents.slot[agent as usize]).collect();
        transport::adopt_cheaper_cycles(&mut slots, &proposed, self.margin(), |member, slot| {
            self.cost(people[member], slot)
        });
        self.members
            .iter()
            .zip(slots)
            .for_each(|(&agent, slot)| agents.slot[agent as usize] = slot);
    }

    fn match_exactly(&self, people: &[Vec2]) -> Vec<u32> {
        let (chart, places) = (&self.routes.chart, &self.formation.slots.places);
        let clusters = chart.clusters().max(1);
        let from: Vec<_> = people
            .iter()
            .flat_map(|&person| (0..clusters).map(move |cluster| chart.excess(cluster, person)))
            .collect();
        let cluster_of = |slot: usize| chart.cluster_of(slot).min(clusters - 1);
        let to: Vec<_> =
            (0..places.len()).map(|slot| chart.excess(cluster_of(slot), places[slot])).collect();
        let matched = transport::assign_exactly(people.len(), places.len(), |person, slot| {
            Chart::travel(
                people[person].distance(places[slot]),
                from[person * clusters + cluster_of(slot)],
                to[slot],
            )
            .powi(2)
        });
        matched.into_iter().flatten().collect()
    }

    /// Groups of people go to clusters of slots by travel cost; straight lines decide within each.
    fn match_by_clusters(&self, people: &[Vec2]) -> Vec<u32> {
        let (chart, places) = (&self.routes.chart, &self.formation.slots.places);
        if chart.clusters() < 2 {
            return transport::assign(people, places).into_iter().flatten().collect();
        }
        let grid =
            Grid::covering(Rect::around(people.iter().copied()), self.nature.spacing, GROUPS);
        let mut groups = gather(people, grid.count(), |person| grid.index_at(people[person]));
        let clusters = gather(places, chart.clusters(), |slot| chart.cluster_of(slot));
        let sizes =
            |sets: &[Set]| sets.iter().map(|set| set.members.len() as u32).collect::<Vec<_>>();
        let flows = transport::transport(&sizes(&groups), &sizes(&clusters), |group, cluster| {
            self.cost(people[groups[group].middle], clusters[cluster].middle)
        });
        let mut bound_for = vec![Vec::new(); clusters.len()];
        for flow in flows {
            let (members, target) =
                (&mut groups[flow.source].members, places[clusters[flow.target].middle]);
            members.sort_by(|&a, &b| {
                people[a].distance_squared(target).total_cmp(&people[b].distance_squared(target))
            });
            bound_for[flow.target].extend(members.drain(..flow.amount as usize));
        }
        let mut proposed = vec![0; people.len()];
        for (members, cluster) in bound_for.iter().zip(&clusters) {
            let pick = |points: &[Vec2], which: &[usize]| {
                which.iter().map(|&index| points[index]).collect::<Vec<_>>()
            };
            let matched =
                transport::assign(&pick(people, members), &pick(places, &cluster.members));
            for (&person, slot) in members.iter().zip(matched.into_iter().flatten()) {
                proposed[person] = cluster.members[slot as usize] as u32;
            }
        }
        proposed
    }
}

struct Set {
    members: Vec<usize>,
    /// The member nearest to the mean.
    middle: usize,
}

/// The points sorted into sets by `key`, without the sets that are empty.
fn gather(points: &[Vec2], keys: usize, key: impl Fn(usize) -> usize) -> Vec<Set> {
    let mut sets = vec![Vec::new(); keys];
    (0..points.len()).for_each(|point| sets[key(point)].push(point));
    let with_middle = |members: Vec<usize>| {
        let mean = centroid(members.iter().map(|&member| points[member]));
        let off = |member: &&usize| points[**member].distance_squared(mean);
        Some(Set { middle: *members.iter().min_by(|a, b| off(a).total_cmp(&off(b)))?, members })
    };
    sets.into_iter().filter_map(with_middle).collect()
}
