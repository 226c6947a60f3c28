//! Near-optimal assignment for large crowds, from coarse to fine.
//!
//! Both sets are cut in two at equal counts, again and again. A few large groups are matched by
//! auction, with every pair on offer. Each finer level bids only for the parts of the groups that
//! the coarser prices make attractive, and starts from those prices.

use glam::Vec2;

use super::auction::{Auction, Offer};
use crate::geometry::{Rect, centroid};

/// Groups at the coarsest level are at most this many.
const COARSEST: usize = 64;
/// Each level splits a group into this many.
const PARTS: usize = 4;
/// The coarser groups whose parts a source may bid for, beside the one that its own group won.
const SHORTLIST: usize = 5;
/// The slack of each round of an auction, as a share of the groups' squared size.
const SLACKS: [f32; 2] = [0.7, 0.15];

type Indexed = (Vec2, u32);

/// There must be at least as many targets as sources.
pub fn assign(sources: &[Vec2], targets: &[Vec2]) -> Vec<u32> {
    if sources.len() < targets.len() {
        let chosen = choose_targets(sources, targets);
        let places: Vec<Vec2> = chosen.iter().map(|&target| targets[target]).collect();
        return assign(sources, &places).iter().map(|&i| chosen[i as usize] as u32).collect();
    }
    // The finest groups hold two to four points.
    let depth = sources.len().div_ceil(PARTS).next_power_of_two().trailing_zeros();
    let (from, to) = (Tree::new(sources, depth), Tree::new(targets, depth));
    let mut counts = vec![sources.len(), 1 << depth];
    while let Some(&finer) = counts.last().filter(|&&count| count > COARSEST) {
        counts.push(finer / PARTS);
    }
    let mut coarser: Option<Level> = None;
    for &count in counts.iter().rev() {
        let mut level = Level {
            sources: from.centres(count),
            targets: to.centres(count),
            auction: Auction::default(),
        };
        let size = match &coarser {
            Some(coarser) => level.inherit(coarser),
            None => level.offer_everything(),
        };
        SLACKS.into_iter().for_each(|share| level.auction.settle(share * size.max(1e-6)));
        coarser = Some(level);
    }
    let mut assignment = vec![0; sources.len()];
    for (source, target) in
        from.points.iter().zip(coarser.into_iter().flat_map(|level| level.auction.won))
    {
        assignment[source.1 as usize] = to.points[target as usize].1;
    }
    assignment
}

/// The members of the `group`th of `groups` equal runs of `count` things.
fn run(group: usize, groups: usize, count: usize) -> std::ops::Range<usize> {
    group * count / groups..(group + 1) * count / groups
}

/// Points in an order in which every run of a half, a quarter and so on is compact.
struct Tree {
    points: Vec<Indexed>,
}

impl Tree {
    /// Moving a whole set changes every matching's cost alike, and a centred one keeps precision.
    fn new(points: &[Vec2], depth: u32) -> Self {
        let centre = centroid(points.iter().copied());
        let mut points: Vec<Indexed> = points.iter().map(|point| point - centre).zip(0..).collect();
        let count = points.len();
        for groups in (0..depth).map(|level| 1 << level) {
            for group in 0..groups {
                let members = &mut points[run(group, groups, count)];
                let size = Rect::around(members.iter().map(|member| member.0)).size();
                // The slant orders the points of one row or column.
                let axis =
                    if size.x >= size.y { Vec2::new(1.0, 1e-3) } else { Vec2::new(1e-3, 1.0) };
                let half = run(2 * group, 2 * groups, count).len();
                members
                    .select_nth_unstable_by(half, |a, b| a.0.dot(axis).total_cmp(&b.0.dot(axis)));
            }
        }
        Self { points }
    }

    fn group(&self, group: usize, groups: usize) -> &[Indexed] {
        &self.points[run(group, groups, self.points.len())]
    }

    fn centres(&self, groups: usize) -> Vec<Vec2> {
        (0..groups)
            .map(|group| centroid(self.group(group, groups).iter().map(|member| member.0)))
            .collect()
    }
}

struct Level {
    sources: Vec<Vec2>,
    targets: Vec<Vec2>,
    auction: Auction,
}

impl Level {
    fn offer(&self, source: usize, target: usize) -> Offer {
        Offer {
            target: target as u32,
            cost: self.sources[source].distance_squared(self.targets[target]),
        }
    }

    /// Returns the squared size of a group, as [`Self::inherit`] does.
    fn offer_everything(&mut self) -> f32 {
        let count = self.sources.len();
        let offers =
            (0..count * count).map(|pair| self.offer(pair / count, pair % count)).collect();
        self.auction = Auction { offers, width: count, prices: vec![0.0; count], won: Vec::new() };
        let whole = Rect::around(self.sources.iter().chain(&self.targets).copied())
            .size()
            .length_squared()
            .max(1e-6);
        [0.1, 0.02].into_iter().for_each(|share| self.auction.settle(share * whole));
        whole / COARSEST as f32 / 4.0
    }

    /// Makes the offers and the first prices from the coarser level's outcome.
    fn inherit(&mut self, coarser: &Self) -> f32 {
        let (count, groups) = (self.sources.len(), coarser.sources.len());
        let parts = |group: u32| run(group as usize, groups, count);
        let price = |group: u32| coarser.auction.prices[group as usize];
        let width = (SHORTLIST + 1) * PARTS + 1;
        let mut offers = Vec::with_capacity(count * width);
        let mut prices = vec![f32::MIN; count];
        let mut size = 0.0;
        // Pairing the parts off in order is always possible, so with it the auction must end.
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
                    .offers_to(group)
                    .iter()
                    .filter(|offer| offer.target != won && offer.cost.is_finite());
                ranked.clear();
                ranked.extend(rivals.map(|offer| (total(offer.target), offer.target)));
                if ranked.len() > SHORTLIST {
                    ranked.select_nth_unstable_by(SHORTLIST, |a, b| a.0.total_cmp(&b.0));
                }
                let first = offers.len();
                for target in
                    ranked.iter().take(SHORTLIST).map(|rival| rival.1).chain([won]).flat_map(parts)
                {
                    offers.push(self.offer(source, target));
                    // No target starts cheaper than would tempt a coarser group away from its own.
                    prices[target] =
                        prices[target].max(paid - centre.distance_squared(self.targets[target]));
                }
                let fallback = fallbacks.next().filter(|&target| {
                    offers[first..].iter().all(|offer| offer.target as usize != target)
                });
                offers.extend(fallback.map(|target| self.offer(source, target)));
                offers.resize(first + width, Offer { target: 0, cost: f32::INFINITY });
                size += self.sources[source].distance(centre)
                    * self.targets[source].distance(coarser.targets[group]);
            }
        }
        self.auction = Auction { offers, width, prices, won: Vec::new() };
        size / count as f32
    }
}

/// Picks as many targets as there are sources, by exact transport between groups of each.
fn choose_targets(sources: &[Vec2], targets: &[Vec2]) -> Vec<usize> {
    const MOST_DEPTH: u32 = 8;
    let groups = |points: &[Vec2]| {
        let depth = points.len().ilog2().min(MOST_DEPTH);
        let tree = Tree::new(points, depth);
        let members =
            |group| tree.group(group, 1 << depth).iter().map(|member| member.1 as usize).collect();
        let members: Vec<Vec<usize>> = (0..1 << depth).map(members).collect();
        let centres: Vec<Vec2> = members
            .iter()
            .map(|group| centroid(group.iter().map(|&member| points[member])))
            .collect();
        (centres, members.iter().map(|group| group.len() as u32).collect::<Vec<_>>(), members)
    };
    let ((from, supplies, _), (to, demands, mut members)) = (groups(sources), groups(targets));
    let mut chosen = Vec::with_capacity(sources.len());
    for flow in super::transport(&supplies, &demands, |a, b| from[a].distance_squared(to[b])) {
        let distance = |target: &usize| targets[*target].distance_squared(from[flow.source]);
        members[flow.target].sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        chosen.extend(members[flow.target].drain(..flow.amount as usize));
    }
    chosen
}
