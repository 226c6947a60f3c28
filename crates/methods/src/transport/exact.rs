//! The transportation problem (Henry 2016, equations 3.5 to 3.8), by shortest augmenting paths.

use std::hint::select_unpredictable;

use fearless_simd::Simd;

use crate::geometry::lanes::{LANES, widely};

/// Stands for a cost that is infinite or no number, so that a search always finds room.
const DEAREST: f32 = 1e12;

/// An amount carried from one source to one target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Flow {
    pub source: usize,
    pub target: usize,
    pub amount: u32,
}

/// Gives each source a target of its own at the least total cost. Surplus sources get none.
pub fn assign_exactly(
    sources: usize,
    targets: usize,
    cost: impl Fn(usize, usize) -> f32,
) -> Vec<Option<u32>> {
    let mut assignment = vec![None; sources];
    for flow in transport(&vec![1; sources], &vec![1; targets], cost) {
        assignment[flow.source] = Some(flow.target as u32);
    }
    assignment
}

/// Carries as much as the lighter side weighs, at the least total cost.
pub fn transport(
    supplies: &[u32],
    demands: &[u32],
    cost: impl Fn(usize, usize) -> f32,
) -> Vec<Flow> {
    let total = |weights: &[u32]| weights.iter().map(|&weight| u64::from(weight)).sum::<u64>();
    if total(supplies) <= total(demands) {
        return Solver::new(supplies.len(), demands, cost).solve(supplies);
    }
    let flows = Solver::new(demands.len(), supplies, |a, b| cost(b, a)).solve(demands);
    flows
        .into_iter()
        .map(|flow| Flow { source: flow.target, target: flow.source, ..flow })
        .collect()
}

struct Solver {
    /// Row by row, one row a source.
    costs: Vec<f32>,
    room: Vec<u32>,
    /// For each target, the sources that send to it and how much.
    senders: Vec<Vec<(usize, u32)>>,
    /// Dual values. Whatever a source sends goes where cost plus price is least.
    prices: Vec<f64>,
    /// The same during a search, but infinite for the targets that it has settled.
    asking: Vec<f64>,
    /// To each target that is not yet settled, and else infinite.
    distance: Vec<f64>,
    settled: Vec<(usize, f64)>,
    /// The source by which each target was reached, and the target from which each source was.
    reached_by: Vec<u32>,
    taken_from: Vec<Option<usize>>,
    visited: Vec<bool>,
}

impl Solver {
    fn new(sources: usize, demands: &[u32], cost: impl Fn(usize, usize) -> f32) -> Self {
        let targets = demands.len();
        let mut costs = Vec::with_capacity(sources * targets);
        for source in 0..sources {
            costs.extend((0..targets).map(|target| cost(source, target).min(DEAREST)));
        }
        Self {
            costs,
            room: demands.to_vec(),
            senders: vec![Vec::new(); targets],
            prices: vec![0.0; targets],
            asking: Vec::new(),
            distance: vec![0.0; targets.next_multiple_of(LANES)],
            settled: Vec::new(),
            reached_by: vec![0; targets],
            taken_from: vec![None; sources],
            visited: vec![false; sources],
        }
    }

    fn solve(mut self, supplies: &[u32]) -> Vec<Flow> {
        for (source, &supply) in supplies.iter().enumerate() {
            let mut left = supply;
            while left > 0 {
                let end = widely!(cheapest_way_to_room(&mut self, source));
                left -= self.send(end, left);
            }
        }
        let flows = self.senders.iter().enumerate().flat_map(|(target, senders)| {
            senders.iter().map(move |&(source, amount)| Flow { source, target, amount })
        });
        flows.collect()
    }

    #[inline(always)]
    fn relax(&mut self, source: usize, from: Option<usize>, base: f64) {
        if std::mem::replace(&mut self.visited[source], true) {
            return;
        }
        self.taken_from[source] = from;
        let offers = self.costs[source * self.room.len()..].iter().zip(&self.asking);
        for ((&cost, price), (best, by)) in
            offers.zip(self.distance.iter_mut().zip(&mut self.reached_by))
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

    fn route(&self, target: usize) -> (usize, Option<usize>) {
        let source = self.reached_by[target] as usize;
        (source, self.taken_from[source])
    }

    /// Sends as much as fits along the route that ends at `end`, and returns that amount.
    fn send(&mut self, end: usize, most: u32) -> u32 {
        let mut amount = most.min(self.room[end]);
        let mut target = end;
        while let (source, Some(from)) = self.route(target) {
            amount = amount.min(*self.carried(source, from));
            target = from;
        }
        self.room[end] -= amount;
        let mut next = Some(end);
        while let Some(target) = next {
            let source;
            (source, next) = self.route(target);
            *self.carried(source, target) += amount;
            if let Some(from) = next {
                *self.carried(source, from) -= amount;
                self.senders[from].retain(|&(_, amount)| amount > 0);
            }
        }
        amount
    }

    fn carried(&mut self, source: usize, target: usize) -> &mut u32 {
        let senders = &mut self.senders[target];
        let place = senders.iter().position(|sender| sender.0 == source).unwrap_or_else(|| {
            senders.push((source, 0));
            senders.len() - 1
        });
        &mut senders[place].1
    }
}

/// Dijkstra's search over the targets. Returns the first one with room. Its loops have no branches,
/// so the compiler makes vector code of them.
#[inline(always)]
fn cheapest_way_to_room<S: Simd>(_: S, solver: &mut Solver, start: usize) -> usize {
    solver.distance.fill(f64::INFINITY);
    solver.visited.fill(false);
    solver.asking.clone_from(&solver.prices);
    solver.relax(start, None, 0.0);
    loop {
        let target = solver.nearest();
        let least = std::mem::replace(&mut solver.distance[target], f64::INFINITY);

        if solver.room[target] > 0 {
            for (settled, distance) in solver.settled.drain(..) {
                solver.prices[settled] += least - distance;
            }
            return target;
        }
        solver.asking[target] = f64::INFINITY;
        solver.settled.push((target, least));
        for sender in 0..solver.senders[target].len() {
            let source = solver.senders[target][sender].0;
            let paid = f64::from(solver.costs[source * solver.room.len() + target]);
            solver.relax(source, Some(target), least - paid - solver.prices[target]);
        }
    }
}
