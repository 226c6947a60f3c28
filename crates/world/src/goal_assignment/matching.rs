//! Matches a whole crowd to its slots. A large crowd is cut into parts, so that the work can be
//! spread over several ticks.

use glam::Vec2;
use throng_methods::geometry::{Grid, Rect, centroid};
use throng_methods::transport::{self, MAX_EXACT_SIZE};

use super::costs::SlotCosts;
use crate::agents::Agents;
use crate::navigation::RouteFields;

/// A large crowd is cut into about this many groups at most, which are sent to the clusters of
/// slots.
const MAX_GROUPS: usize = 200;

/// A matching that has not yet been finished.
pub(crate) struct Matching {
    /// The parts that are still to be matched.
    parts: Vec<MatchingPart>,
    /// The new slot of each member, for the parts that have been matched.
    proposed: Vec<u32>,
}

/// Some people, and as many slots for them to share out.
struct MatchingPart {
    /// Indices into the crowd's members.
    people: Vec<usize>,
    slots: Vec<usize>,
}

/// Continues an `unfinished` matching, or starts a new one, and matches about `budget` people.
/// Returns the matching if it is still unfinished.
///
/// A finished matching is adopted only where it is an improvement for the positions that people
/// have by then, so it does no harm if they have moved in the meantime.
pub(crate) fn match_crowd(
    unfinished: Option<Matching>,
    members: &[u32],
    costs: &SlotCosts<'_>,
    agents: &mut Agents,
    mut budget: usize,
) -> Option<Matching> {
    let people: Vec<Vec2> = members.iter().map(|&agent| agents.home(agent as usize)).collect();
    let Matching { mut parts, mut proposed } = unfinished.unwrap_or_else(|| {
        if people.len() <= MAX_EXACT_SIZE {
            Matching { parts: Vec::new(), proposed: match_exactly(costs, &people) }
        } else {
            Matching { parts: send_to_clusters(costs, &people), proposed: vec![0; people.len()] }
        }
    });
    let pick = |points: &[Vec2], indices: &[usize]| {
        indices.iter().map(|&index| points[index]).collect::<Vec<_>>()
    };
    while let Some(part) = parts.pop_if(|_| budget > 0) {
        let matched =
            transport::assign(&pick(&people, &part.people), &pick(costs.places, &part.slots));
        for (&person, slot) in part.people.iter().zip(matched.into_iter().flatten()) {
            proposed[person] = part.slots[slot as usize] as u32;
        }
        budget = budget.saturating_sub(part.people.len());
    }
    if !parts.is_empty() {
        return Some(Matching { parts, proposed });
    }
    let mut slots: Vec<u32> = members.iter().map(|&agent| agents.slot[agent as usize]).collect();
    transport::adopt_cheaper_cycles(&mut slots, &proposed, costs.margin(), |member, slot| {
        costs.cost(people[member], slot)
    });
    for (&agent, slot) in members.iter().zip(slots) {
        agents.slot[agent as usize] = slot;
    }
    None
}

/// The best slot for each person. The costs are those of [`SlotCosts::cost`], with each field
/// sampled only once for each person and slot.
fn match_exactly(costs: &SlotCosts<'_>, people: &[Vec2]) -> Vec<u32> {
    let (fields, places) = (costs.fields, costs.places);
    let clusters = fields.cluster_count().max(1);
    let from: Vec<_> = people
        .iter()
        .flat_map(|&person| (0..clusters).map(move |cluster| fields.excess(cluster, person)))
        .collect();
    let cluster_of = |slot: usize| fields.cluster_of(slot).min(clusters - 1);
    let to: Vec<_> =
        (0..places.len()).map(|slot| fields.excess(cluster_of(slot), places[slot])).collect();
    let matched = transport::assign_exactly(people.len(), places.len(), |person, slot| {
        RouteFields::travel_cost(
            people[person].distance(places[slot]),
            from[person * clusters + cluster_of(slot)],
            to[slot],
        )
        .powi(2)
    });
    matched.into_iter().flatten().collect()
}

/// Cuts the problem into one part for each cluster of slots, by sending groups of people to the
/// clusters at the least travel cost. Within a part, straight-line distances are enough.
fn send_to_clusters(costs: &SlotCosts<'_>, people: &[Vec2]) -> Vec<MatchingPart> {
    let (fields, places) = (costs.fields, costs.places);
    if fields.cluster_count() < 2 {
        let all = || (0..people.len()).collect();
        return vec![MatchingPart { people: all(), slots: all() }];
    }
    let grid = Grid::covering(Rect::bounding(people.iter().copied()), costs.spacing, MAX_GROUPS);
    let mut groups =
        group_by_key(people, grid.cell_count(), |person| grid.index_at(people[person]));
    let clusters = group_by_key(places, fields.cluster_count(), |slot| fields.cluster_of(slot));
    let sizes =
        |sets: &[PointSet]| sets.iter().map(|set| set.members.len() as u32).collect::<Vec<_>>();
    let shipments = transport::transport(&sizes(&groups), &sizes(&clusters), |group, cluster| {
        costs.cost(people[groups[group].representative], clusters[cluster].representative)
    });
    let mut bound_for = vec![Vec::new(); clusters.len()];
    for shipment in shipments {
        let members = &mut groups[shipment.source].members;
        let target = places[clusters[shipment.target].representative];
        members.sort_by(|&a, &b| {
            people[a].distance_squared(target).total_cmp(&people[b].distance_squared(target))
        });
        bound_for[shipment.target].extend(members.drain(..shipment.amount as usize));
    }
    bound_for
        .into_iter()
        .zip(clusters)
        .map(|(people, cluster)| MatchingPart { people, slots: cluster.members })
        .collect()
}

/// A group of points, given by their indices.
struct PointSet {
    members: Vec<usize>,
    /// The member nearest to the mean.
    representative: usize,
}

/// Sorts the points into groups by `key`, which must be less than `keys`. Empty groups are left
/// out.
fn group_by_key(points: &[Vec2], keys: usize, key: impl Fn(usize) -> usize) -> Vec<PointSet> {
    let mut sets = vec![Vec::new(); keys];
    for point in 0..points.len() {
        sets[key(point)].push(point);
    }
    let with_representative = |members: Vec<usize>| {
        let mean = centroid(members.iter().map(|&member| points[member]));
        let off = |member: &&usize| points[**member].distance_squared(mean);
        Some(PointSet {
            representative: *members.iter().min_by(|a, b| off(a).total_cmp(&off(b)))?,
            members,
        })
    };
    sets.into_iter().filter_map(with_representative).collect()
}
