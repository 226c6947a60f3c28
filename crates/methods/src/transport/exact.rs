//! The transportation problem (Henry 2016, equations 3.5 to 3.8), by shortest augmenting paths.

use std::hint::select_unpredictable;

use fearless_simd::Simd;

use crate::geometry::simd::{LANES, dispatch_simd};

/// Replaces a cost that is infinite or NaN, so that a search always finds a target with room.
const MAX_COST: f32 = 1e12;

/// An amount carried from one source to one target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shipment {
    pub source: usize,
    pub target: usize,
    pub amount: u32,
}

/// Gives each source a target of its own at the least total cost. Surplus sources get `None`.
pub fn assign_exactly(
    sources: usize,
    targets: usize,
    cost: impl Fn(usize, usize) -> f32,
) -> Vec<Option<u32>> {
    let mut assignment = vec![None; sources];
    for shipment in transport(&vec![1; sources], &vec![1; targets], cost) {
        assignment[shipment.source] = Some(shipment.target as u32);
    }
    assignment
}

/// Moves the smaller of the total supply and the total demand, at the least total cost.
pub fn transport(
    supplies: &[u32],
    demands: &[u32],
    cost: impl Fn(usize, usize) -> f32,
) -> Vec<Shipment> {
    let total = |weights: &[u32]| weights.iter().map(|&weight| u64::from(weight)).sum::<u64>();
    if total(supplies) <= total(demands) {
        return TransportSolver::new(supplies.len(), demands, cost).solve(supplies);
    }
    let shipments = TransportSolver::new(demands.len(), supplies, |a, b| cost(b, a)).solve(demands);
    shipments
        .into_iter()
        .map(|shipment| Shipment { source: shipment.target, target: shipment.source, ..shipment })
        .collect()
}

/// What one source sends to a target.
#[derive(Clone, Copy)]
struct Delivery {
    source: usize,
    amount: u32,
}

/// Solves a problem whose total supply is no greater than its total demand.
struct TransportSolver {
    /// The cost matrix, with one row for each source.
    costs: Vec<f32>,
    /// The demand of each target that has not yet been met.
    unmet_demand: Vec<u32>,
    /// What each target receives.
    deliveries: Vec<Vec<Delivery>>,
    /// The dual value of each target. A source sends only where cost plus price is least.
    prices: Vec<f64>,
    /// A copy of `prices` during a search, made infinite for the targets that it has settled.
    search_prices: Vec<f64>,
    /// The distance to each target during a search, made infinite once the target is settled.
    distance: Vec<f64>,
    /// The targets that the search has settled, each with its distance.
    settled: Vec<(usize, f64)>,
    /// For each target, the source from which the search reached it.
    reached_by: Vec<u32>,
    /// For each source, the target from which the search reached it, or `None` for the start.
    taken_from: Vec<Option<usize>>,
    /// For each source, whether the search has reached it.
    visited: Vec<bool>,
}

impl TransportSolver {
    fn new(sources: usize, demands: &[u32], cost: impl Fn(usize, usize) -> f32) -> Self {
        let targets = demands.len();
        let mut costs = Vec::with_capacity(sources * targets);
        for source in 0..sources {
            costs.extend((0..targets).map(|target| cost(source, target).min(MAX_COST)));
        }
        Self {
            costs,
            unmet_demand: demands.to_vec(),
            deliveries: vec![Vec::new(); targets],
            prices: vec![0.0; targets],
            search_prices: Vec::new(),
            distance: vec![0.0; targets.next_multiple_of(LANES)],
            settled: Vec::new(),
            reached_by: vec![0; targets],
            taken_from: vec![None; sources],
            visited: vec![false; sources],
        }
    }

    fn solve(mut self, supplies: &[u32]) -> Vec<Shipment> {
        for (source, &supply) in supplies.iter().enumerate() {
            let mut left = supply;
            while left > 0 {
                let end = dispatch_simd!(shortest_augmenting_path(&mut self, source));
                left -= self.send(end, left);
            }
        }
        let shipments = self.deliveries.iter().enumerate().flat_map(|(target, deliveries)| {
            deliveries.iter().map(move |&Delivery { source, amount }| Shipment {
                source,
                target,
                amount,
            })
        });
        shipments.collect()
    }

    /// Updates the distance to every target by way of `source`, which was reached at distance
    /// `base`.
    #[inline(always)]
    fn relax(&mut self, source: usize, from: Option<usize>, base: f64) {
        if std::mem::replace(&mut self.visited[source], true) {
            return;
        }
        self.taken_from[source] = from;
        let costs_and_prices =
            self.costs[source * self.unmet_demand.len()..].iter().zip(&self.search_prices);
        for ((&cost, price), (best, by)) in
            costs_and_prices.zip(self.distance.iter_mut().zip(&mut self.reached_by))
        {
            let distance = base + f64::from(cost) + price;
            let is_nearer = distance < *best;
            *by = if is_nearer { source as u32 } else { *by };
            *best = if is_nearer { distance } else { *best };
        }
    }

    /// The unsettled target at the least distance.
    #[inline(always)]
    fn nearest(&self) -> usize {
        let (mut least, mut batches) = ([f64::INFINITY; LANES], [0; LANES]);
        for (batch, distances) in self.distance.as_chunks::<LANES>().0.iter().enumerate() {
            for lane in 0..LANES {
                let is_nearer = distances[lane] < least[lane];
                least[lane] = if is_nearer { distances[lane] } else { least[lane] };
                batches[lane] = if is_nearer { batch } else { batches[lane] };
            }
        }
        let lane = (1..LANES)
            .fold(0, |best, lane| select_unpredictable(least[lane] < least[best], lane, best));
        batches[lane] * LANES + lane
    }

    /// One step back along the shortest path: the source that reached `target`, and the target
    /// before it.
    fn predecessors(&self, target: usize) -> (usize, Option<usize>) {
        let source = self.reached_by[target] as usize;
        (source, self.taken_from[source])
    }

    /// Sends up to `max_amount` along the augmenting path that ends at `end`, and returns how much
    /// fitted.
    fn send(&mut self, end: usize, max_amount: u32) -> u32 {
        let mut amount = max_amount.min(self.unmet_demand[end]);
        let mut target = end;
        while let (source, Some(from)) = self.predecessors(target) {
            amount = amount.min(*self.amount_sent(source, from));
            target = from;
        }
        self.unmet_demand[end] -= amount;
        let mut next = Some(end);
        while let Some(target) = next {
            let (source, previous) = self.predecessors(target);
            next = previous;
            *self.amount_sent(source, target) += amount;
            if let Some(from) = next {
                *self.amount_sent(source, from) -= amount;
                self.deliveries[from].retain(|delivery| delivery.amount > 0);
            }
        }
        amount
    }

    /// The amount that a source sends to a target.
    fn amount_sent(&mut self, source: usize, target: usize) -> &mut u32 {
        let deliveries = &mut self.deliveries[target];
        let place =
            deliveries.iter().position(|delivery| delivery.source == source).unwrap_or_else(|| {
                deliveries.push(Delivery { source, amount: 0 });
                deliveries.len() - 1
            });
        &mut deliveries[place].amount
    }
}

/// Dijkstra's search from a source. Returns the nearest target whose demand is not yet met, and
/// updates the prices. The inner loops have no branches, so that the compiler vectorises them.
#[inline(always)]
fn shortest_augmenting_path<S: Simd>(_: S, solver: &mut TransportSolver, start: usize) -> usize {
    solver.distance.fill(f64::INFINITY);
    solver.visited.fill(false);
    solver.search_prices.clone_from(&solver.prices);
    solver.relax(start, None, 0.0);
    loop {
        let target = solver.nearest();
        let least = std::mem::replace(&mut solver.distance[target], f64::INFINITY);

        if solver.unmet_demand[target] > 0 {
            for (settled, distance) in solver.settled.drain(..) {
                solver.prices[settled] += least - distance;
            }
            return target;
        }
        solver.search_prices[target] = f64::INFINITY;
        solver.settled.push((target, least));
        for delivery in 0..solver.deliveries[target].len() {
            let source = solver.deliveries[target][delivery].source;
            let paid = f64::from(solver.costs[source * solver.unmet_demand.len() + target]);
            solver.relax(source, Some(target), least - paid - solver.prices[target]);
        }
    }
}
