//! The transportation problem (Henry 2016, equations 3.5 to 3.8), by shortest augmenting paths.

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

/// Carries as much as the lighter side weighs, at the least total cost. Costs must be finite.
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
    distance: Vec<f64>,
    /// How each target was reached: by which source, taken from which other target.
    route: Vec<(usize, Option<usize>)>,
    /// The targets not yet settled, then the settled ones.
    order: Vec<usize>,
    visited: Vec<bool>,
}

impl Solver {
    fn new(sources: usize, demands: &[u32], cost: impl Fn(usize, usize) -> f32) -> Self {
        let targets = demands.len();
        let mut costs = Vec::with_capacity(sources * targets);
        for source in 0..sources {
            costs.extend((0..targets).map(|target| cost(source, target)));
        }
        Self {
            costs,
            room: demands.to_vec(),
            senders: vec![Vec::new(); targets],
            prices: vec![0.0; targets],
            distance: vec![0.0; targets],
            route: vec![(0, None); targets],
            order: (0..targets).collect(),
            visited: vec![false; sources],
        }
    }

    fn solve(mut self, supplies: &[u32]) -> Vec<Flow> {
        for (source, &supply) in supplies.iter().enumerate() {
            let mut left = supply;
            while left > 0 {
                let end = self.cheapest_way_to_room(source);
                left -= self.send(end, left);
            }
        }
        let flows = self.senders.iter().enumerate().flat_map(|(target, senders)| {
            senders.iter().map(move |&(source, amount)| Flow { source, target, amount })
        });
        flows.collect()
    }

    /// Dijkstra's search over the targets. Returns the first one with room.
    fn cheapest_way_to_room(&mut self, start: usize) -> usize {
        let mut open = self.order.len();
        self.distance.fill(f64::INFINITY);
        self.visited.fill(false);
        self.relax(start, None, 0.0, open);
        loop {
            let mut nearest = 0;
            let mut least = f64::INFINITY;
            for (place, &target) in self.order[..open].iter().enumerate() {
                if self.distance[target] < least {
                    (nearest, least) = (place, self.distance[target]);
                }
            }
            open -= 1;
            self.order.swap(nearest, open);
            let target = self.order[open];
            if self.room[target] > 0 {
                for &settled in &self.order[open..] {
                    self.prices[settled] += least - self.distance[settled];
                }
                return target;
            }
            for sender in 0..self.senders[target].len() {
                let source = self.senders[target][sender].0;
                let paid = f64::from(self.costs[source * self.room.len() + target]);
                self.relax(source, Some(target), least - paid - self.prices[target], open);
            }
        }
    }

    fn relax(&mut self, source: usize, from: Option<usize>, base: f64, open: usize) {
        if std::mem::replace(&mut self.visited[source], true) {
            return;
        }
        let costs = &self.costs[source * self.room.len()..][..self.room.len()];
        for &target in &self.order[..open] {
            let distance = base + f64::from(costs[target]) + self.prices[target];
            if distance < self.distance[target] {
                self.distance[target] = distance;
                self.route[target] = (source, from);
            }
        }
    }

    /// Sends as much as fits along the route that ends at `end`, and returns that amount.
    fn send(&mut self, end: usize, most: u32) -> u32 {
        let mut amount = most.min(self.room[end]);
        let mut target = end;
        while let (source, Some(from)) = self.route[target] {
            amount = amount.min(*self.carried(source, from));
            target = from;
        }
        self.room[end] -= amount;
        let mut next = Some(end);
        while let Some(target) = next {
            let source;
            (source, next) = self.route[target];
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
