//! Matching a whole crowd to its slots. A large one is cut into parts, which can be spread over ticks.

use glam::Vec2;

use super::routes::Chart;
use super::{Agents, Crowd};
use throng_methods::geometry::{Grid, Rect, centroid};
use throng_methods::transport::{self, EXACT_UP_TO};

/// The most groups that a large crowd is cut into, to be sent to the clusters of slots.
const GROUPS: usize = 200;

pub(super) struct Matching {
    /// The people, as indices into the members, and the slots of each part that is still to do.
    parts: Vec<[Vec<usize>; 2]>,
    proposed: Vec<u32>,
}

impl Crowd {
    pub(super) fn match_afresh(&mut self, agents: &mut Agents) {
        self.matching = None;
        self.go_on_matching(agents, usize::MAX);
    }

    /// Starts if need be, and matches about `budget` people. The outcome is weighed against where
    /// everyone is by then, so a slow one does no harm.
    pub(super) fn go_on_matching(&mut self, agents: &mut Agents, mut budget: usize) {
        let people: Vec<Vec2> = self.positions(agents).collect();
        let Matching { mut parts, mut proposed } = self.matching.take().unwrap_or_else(|| {
            if people.len() <= EXACT_UP_TO {
                Matching { parts: Vec::new(), proposed: self.match_exactly(&people) }
            } else {
                Matching { parts: self.send_to_clusters(&people), proposed: vec![0; people.len()] }
            }
        });
        let pick = |points: &[Vec2], which: &[usize]| {
            which.iter().map(|&index| points[index]).collect::<Vec<_>>()
        };
        while let Some([members, slots]) = parts.pop_if(|_| budget > 0) {
            let matched = transport::assign(
                &pick(&people, &members),
                &pick(&self.formation.slots.places, &slots),
            );
            for (&person, slot) in members.iter().zip(matched.into_iter().flatten()) {
                proposed[person] = slots[slot as usize] as u32;
            }
            budget = budget.saturating_sub(members.len());
        }
        if !parts.is_empty() {
            self.matching = Some(Matching { parts, proposed });
            return;
        }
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
    fn send_to_clusters(&self, people: &[Vec2]) -> Vec<[Vec<usize>; 2]> {
        let (chart, places) = (&self.routes.chart, &self.formation.slots.places);
        if chart.clusters() < 2 {
            return vec![[(); 2].map(|()| (0..people.len()).collect())];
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
        bound_for
            .into_iter()
            .zip(clusters)
            .map(|(members, cluster)| [members, cluster.members])
            .collect()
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
