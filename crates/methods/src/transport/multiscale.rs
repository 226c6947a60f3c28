//! Near-optimal assignment for large crowds, from coarse to fine.
//!
//! Both sets of points are halved again and again, as in a k-d tree. A few large groups are matched
//! by an auction in which every pair is allowed. At each finer level, a source bids only for the
//! parts of those groups that were attractive at the coarser level, starting from that level's
//! prices.

use glam::Vec2;

use super::auction::{Auction, CandidateTarget};
use super::exact::transport;
use crate::geometry::{Rect, centroid};

/// The most groups at the coarsest level.
const MAX_COARSEST_GROUPS: usize = 64;
/// The number of parts into which each level splits a group.
const PARTS: usize = 4;
/// How many coarser groups a source may bid for the parts of, beside the one that its own group
/// won.
const SHORTLIST: usize = 5;
/// The auction's epsilon in each round, as a share of the squared size of a group.
const EPSILON_SHARES: [f32; 2] = [0.7, 0.15];

/// A point, with its index in the caller's list.
#[derive(Clone, Copy)]
struct IndexedPoint {
    position: Vec2,
    index: u32,
}

/// Returns each source's target. There must be at least as many targets as sources.
pub(crate) fn assign(sources: &[Vec2], targets: &[Vec2]) -> Vec<u32> {
    if sources.len() < targets.len() {
        let chosen = choose_targets(sources, targets);
        let places: Vec<Vec2> = chosen.iter().map(|&target| targets[target]).collect();
        return assign(sources, &places).iter().map(|&i| chosen[i as usize] as u32).collect();
    }
    // The finest groups hold two to four points.
    let depth = sources.len().div_ceil(PARTS).next_power_of_two().trailing_zeros();
    let (from, to) = (MedianTree::new(sources, depth), MedianTree::new(targets, depth));
    let mut counts = vec![sources.len(), 1 << depth];
    while let Some(&finer) = counts.last().filter(|&&count| count > MAX_COARSEST_GROUPS) {
        counts.push(finer / PARTS);
    }
    let mut coarser: Option<AuctionLevel> = None;
    for &count in counts.iter().rev() {
        let mut level = AuctionLevel {
            sources: from.centres(count),
            targets: to.centres(count),
            auction: Auction::default(),
        };
        let size = match &coarser {
            Some(coarser) => level.refine_from(coarser),
            None => level.start_coarsest(),
        };
        for share in EPSILON_SHARES {
            level.auction.run(share * size.max(1e-6));
        }
        coarser = Some(level);
    }
    let mut assignment = vec![0; sources.len()];
    for (source, target) in
        from.points.iter().zip(coarser.into_iter().flat_map(|level| level.auction.won))
    {
        assignment[source.index as usize] = to.points[target as usize].index;
    }
    assignment
}

/// The indices in group number `group`, when `count` items are cut into `groups` equal runs.
fn group_range(group: usize, groups: usize, count: usize) -> std::ops::Range<usize> {
    group * count / groups..(group + 1) * count / groups
}

/// An implicit k-d tree: the points are ordered so that each half, quarter and so on of the list is
/// a compact group.
struct MedianTree {
    points: Vec<IndexedPoint>,
}

impl MedianTree {
    /// The points are centred on their mean, which keeps precision. Moving a whole set changes the
    /// cost of every matching by the same amount.
    fn new(points: &[Vec2], depth: u32) -> Self {
        let centre = centroid(points.iter().copied());
        let mut points: Vec<IndexedPoint> = points
            .iter()
            .zip(0..)
            .map(|(point, index)| IndexedPoint { position: point - centre, index })
            .collect();
        let count = points.len();
        for groups in (0..depth).map(|level| 1 << level) {
            for group in 0..groups {
                let members = &mut points[group_range(group, groups, count)];
                let size = Rect::bounding(members.iter().map(|member| member.position)).size();
                // The slight slant breaks ties between the points of one row or column.
                let axis =
                    if size.x >= size.y { Vec2::new(1.0, 1e-3) } else { Vec2::new(1e-3, 1.0) };
                let half = group_range(2 * group, 2 * groups, count).len();
                members.select_nth_unstable_by(half, |a, b| {
                    a.position.dot(axis).total_cmp(&b.position.dot(axis))
                });
            }
        }
        Self { points }
    }

    fn group(&self, group: usize, groups: usize) -> &[IndexedPoint] {
        &self.points[group_range(group, groups, self.points.len())]
    }

    fn centres(&self, groups: usize) -> Vec<Vec2> {
        (0..groups)
            .map(|group| centroid(self.group(group, groups).iter().map(|member| member.position)))
            .collect()
    }
}

/// The centres of the groups at one level of the trees, and the auction between them.
struct AuctionLevel {
    sources: Vec<Vec2>,
    targets: Vec<Vec2>,
    auction: Auction,
}

impl AuctionLevel {
    fn candidate(&self, source: usize, target: usize) -> CandidateTarget {
        CandidateTarget {
            target: target as u32,
            cost: self.sources[source].distance_squared(self.targets[target]),
        }
    }

    /// Sets up the coarsest level, where every source may bid for every target, and runs two rough
    /// rounds. Returns an estimate of the squared size of a group.
    fn start_coarsest(&mut self) -> f32 {
        let count = self.sources.len();
        let candidates =
            (0..count * count).map(|pair| self.candidate(pair / count, pair % count)).collect();
        self.auction =
            Auction { candidates, width: count, prices: vec![0.0; count], won: Vec::new() };
        let whole = Rect::bounding(self.sources.iter().chain(&self.targets).copied())
            .size()
            .length_squared()
            .max(1e-6);
        for share in [0.1, 0.02] {
            self.auction.run(share * whole);
        }
        whole / MAX_COARSEST_GROUPS as f32 / 4.0
    }

    /// Sets up the candidates and the starting prices from the result of the coarser level. Returns
    /// an estimate of the squared size of a group.
    fn refine_from(&mut self, coarser: &Self) -> f32 {
        let (count, groups) = (self.sources.len(), coarser.sources.len());
        let parts = |group: u32| group_range(group as usize, groups, count);
        let price = |group: u32| coarser.auction.prices[group as usize];
        let width = (SHORTLIST + 1) * PARTS + 1;
        let mut candidates = Vec::with_capacity(count * width);
        let mut prices = vec![f32::MIN; count];
        let mut size = 0.0;
        // Each source may also bid for the part that it would get if the parts of matched groups
        // were paired in order. So a complete matching exists, and the auction must end.
        let mut fallbacks = coarser.auction.won.iter().flat_map(|&group| parts(group));
        let mut ranked = Vec::new();
        for (group, &won) in coarser.auction.won.iter().enumerate() {
            let centre = coarser.sources[group];
            let paid = centre.distance_squared(coarser.targets[won as usize]) + price(won);
            for source in parts(group as u32) {
                let total = |target: u32| {
                    self.sources[source].distance_squared(coarser.targets[target as usize])
                        + price(target)
                };
                let rivals = coarser
                    .auction
                    .candidates_of(group)
                    .iter()
                    .filter(|candidate| candidate.target != won && candidate.cost.is_finite());
                ranked.clear();
                ranked.extend(rivals.map(|candidate| (total(candidate.target), candidate.target)));
                if ranked.len() > SHORTLIST {
                    ranked.select_nth_unstable_by(SHORTLIST, |(a, _), (b, _)| a.total_cmp(b));
                }
                let first = candidates.len();
                for target in ranked
                    .iter()
                    .take(SHORTLIST)
                    .map(|&(_, group)| group)
                    .chain([won])
                    .flat_map(parts)
                {
                    candidates.push(self.candidate(source, target));
                    // A target's starting price is high enough that no coarser group would prefer
                    // it to the one that it won.
                    prices[target] =
                        prices[target].max(paid - centre.distance_squared(self.targets[target]));
                }
                let fallback = fallbacks.next().filter(|&target| {
                    candidates[first..].iter().all(|candidate| candidate.target as usize != target)
                });
                if let Some(target) = fallback {
                    candidates.push(self.candidate(source, target));
                }
                candidates
                    .resize(first + width, CandidateTarget { target: 0, cost: f32::INFINITY });
                size += self.sources[source].distance(centre)
                    * self.targets[source].distance(coarser.targets[group]);
            }
        }
        self.auction = Auction { candidates, width, prices, won: Vec::new() };
        size / count as f32
    }
}

/// Picks as many targets as there are sources, by exact transport between groups of each.
fn choose_targets(sources: &[Vec2], targets: &[Vec2]) -> Vec<usize> {
    let (from, mut to) = (PointGroups::new(sources), PointGroups::new(targets));
    let shipments =
        transport(&from.sizes, &to.sizes, |a, b| from.centres[a].distance_squared(to.centres[b]));
    let mut chosen = Vec::with_capacity(sources.len());
    for shipment in shipments {
        let distance =
            |target: &usize| targets[*target].distance_squared(from.centres[shipment.source]);
        let members = &mut to.members[shipment.target];
        members.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        chosen.extend(members.drain(..shipment.amount as usize));
    }
    chosen
}

/// Points divided into at most 256 compact groups of nearly equal size.
struct PointGroups {
    centres: Vec<Vec2>,
    sizes: Vec<u32>,
    /// The indices of the points in each group.
    members: Vec<Vec<usize>>,
}

impl PointGroups {
    fn new(points: &[Vec2]) -> Self {
        const MAX_DEPTH: u32 = 8;
        let depth = points.len().ilog2().min(MAX_DEPTH);
        let tree = MedianTree::new(points, depth);
        let members = |group| {
            tree.group(group, 1 << depth).iter().map(|member| member.index as usize).collect()
        };
        let members: Vec<Vec<usize>> = (0..1 << depth).map(members).collect();
        let centres = members
            .iter()
            .map(|group| centroid(group.iter().map(|&member| points[member])))
            .collect();
        let sizes = members.iter().map(|group| group.len() as u32).collect();
        Self { centres, sizes, members }
    }
}
