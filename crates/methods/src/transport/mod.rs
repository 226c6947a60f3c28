//! Mass transport and assignment: who goes where, at the least total cost.
//!
//! Costs are squared distances. With plain distances, sending the last row of a shifted crowd to
//! the front would cost no more than everyone taking one step.

mod auction;
mod exact;
mod multiscale;

pub use exact::{Shipment, assign_exactly, transport};
use glam::Vec2;

/// Problems with up to this many sources and targets are solved exactly.
pub const MAX_EXACT_SIZE: usize = 200;

/// Gives each source a target of its own, and returns each source's target. If there are more
/// sources than targets, some get `None`.
pub fn assign(sources: &[Vec2], targets: &[Vec2]) -> Vec<Option<u32>> {
    if sources.len() > targets.len() {
        return invert(&assign(targets, sources), sources.len());
    }
    if sources.len() <= 4 || sources.len() * targets.len() <= MAX_EXACT_SIZE * MAX_EXACT_SIZE {
        assign_exactly(sources.len(), targets.len(), |source, target| {
            sources[source].distance_squared(targets[target])
        })
    } else {
        multiscale::assign(sources, targets).into_iter().map(Some).collect()
    }
}

/// Changes the permutation `current` towards `proposed`. The difference consists of cycles, and a
/// cycle is adopted only if it saves more than `margin` for each of its members, so that near ties
/// never make people swap.
pub fn adopt_cheaper_cycles(
    current: &mut [u32],
    proposed: &[u32],
    margin: f32,
    cost: impl Fn(usize, usize) -> f32,
) {
    const SEEN: u32 = u32::MAX;
    let mut holder = vec![SEEN; current.len()];
    for (source, &target) in current.iter().enumerate() {
        holder[target as usize] = source as u32;
    }
    let mut cycle = Vec::new();
    for start in 0..current.len() {
        cycle.clear();
        let mut saving = 0.0;
        let mut next = std::mem::replace(&mut holder[current[start] as usize], SEEN);
        while next != SEEN {
            let source = next as usize;
            cycle.push(source);
            let (old, new) = (current[source] as usize, proposed[source] as usize);
            saving += f64::from(cost(source, old) - cost(source, new) - margin);
            next = std::mem::replace(&mut holder[new], SEEN);
        }
        if saving > 0.0 {
            for &source in &cycle {
                current[source] = proposed[source];
            }
        }
    }
}

fn invert(assignment: &[Option<u32>], targets: usize) -> Vec<Option<u32>> {
    let mut inverse = vec![None; targets];
    for (source, target) in assignment.iter().enumerate() {
        if let Some(target) = target {
            inverse[*target as usize] = Some(source as u32);
        }
    }
    inverse
}

#[cfg(test)]
mod tests;
