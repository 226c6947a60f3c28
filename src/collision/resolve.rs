//! Turns the steps that people want into steps that overlap nobody.
//!
//! Contacts are relaxed a few times. Whatever that leaves too deep is then settled by shortening
//! the steps of those involved, in the end to nothing. Standing still is always safe, so the
//! limit holds in any jam.

use glam::Vec2;

use super::BroadPhase;
use crate::geometry::any_direction;

const SWEEPS: usize = 8;
/// Shares of the sum of two radii: the distance that relaxing aims for, and the least allowed.
const AIM: f32 = 1.02;
const LEAST: f32 = 0.97;
/// A step is halved this often before it is given up.
const HALVINGS: u8 = 2;

/// What the ground allows.
pub trait Confinement {
    /// The nearest place to `wish` that the body may step to.
    fn confine(&self, body: usize, wish: Vec2) -> Vec2;
    fn allows(&self, body: usize, place: Vec2) -> bool;
}

#[derive(Default)]
pub struct Resolver {
    pairs: Vec<(u32, u32, f32)>,
    /// The bodies that the current sweep has moved, as a list and as flags.
    pushed: Vec<u32>,
    is_pushed: Vec<bool>,
    halvings: Vec<u8>,
}

impl Resolver {
    /// Corrects `next`. The broad phase's radii must include each body's longest step.
    pub fn resolve(
        &mut self,
        (positions, radii): (&[Vec2], &[f32]),
        next: &mut [Vec2],
        broad: &BroadPhase<Vec2>,
        ground: &impl Confinement,
    ) {
        self.pairs.clear();
        for a in 0..next.len() {
            for &b in broad.contacts(a).iter().filter(|&&b| b as usize > a) {
                let reach = radii[a] + radii[b as usize];
                if next[a].distance_squared(next[b as usize]) < (1.25 * reach).powi(2) {
                    self.pairs.push((a as u32, b, reach));
                }
            }
        }
        self.is_pushed.resize(next.len(), false);
        for _ in 0..SWEEPS {
            if !self.sweep(next, ground) {
                break;
            }
        }
        self.enforce((positions, radii), next, broad, ground);
    }

    fn sweep(&mut self, next: &mut [Vec2], ground: &impl Confinement) -> bool {
        for &(a, b, reach) in &self.pairs {
            let apart = next[b as usize] - next[a as usize];
            // The dead band lets a settled jam be perfectly still.
            if apart.length_squared() < (AIM * reach - 1e-3).powi(2) {
                let direction = apart.try_normalize().unwrap_or_else(|| any_direction(a ^ b));
                let push = direction * (AIM * reach - apart.length()) / 2.0;
                for (body, push) in [(a, -push), (b, push)] {
                    next[body as usize] += push;
                    if !std::mem::replace(&mut self.is_pushed[body as usize], true) {
                        self.pushed.push(body);
                    }
                }
            }
        }
        let moved = !self.pushed.is_empty();
        for body in self.pushed.drain(..).map(|body| body as usize) {
            self.is_pushed[body] = false;
            next[body] = ground.confine(body, next[body]);
        }
        moved
    }

    fn enforce(
        &mut self,
        (positions, radii): (&[Vec2], &[f32]),
        next: &mut [Vec2],
        broad: &BroadPhase<Vec2>,
        ground: &impl Confinement,
    ) {
        self.halvings.clear();
        self.halvings.resize(next.len(), 0);
        self.pushed.extend(
            (0..next.len() as u32).filter(|&body| next[body as usize] != positions[body as usize]),
        );
        while let Some(body) = self.pushed.pop() {
            let a = body as usize;
            let too_deep = |b: &usize| {
                let least = (LEAST * (radii[a] + radii[*b])).powi(2);
                // A pair that is overlapped already must be free to find its way apart.
                next[a].distance_squared(next[*b]) < least
                    && positions[a].distance_squared(positions[*b]) >= least
            };
            let culprit = match broad.contacts(a).iter().map(|&b| b as usize).find(too_deep) {
                // Of the two, the one who steps more towards the other gives way.
                Some(b) => {
                    let towards = positions[b] - positions[a];
                    let (mine, theirs) = (next[a] - positions[a], next[b] - positions[b]);
                    let is_mine = mine != Vec2::ZERO && (mine + theirs).dot(towards) >= 0.0;
                    if is_mine || theirs == Vec2::ZERO { a } else { b }
                }
                None if next[a] != positions[a] && !ground.allows(a, next[a]) => a,
                None => continue,
            };
            self.halvings[culprit] += 1;
            let halved = (positions[culprit] + next[culprit]) / 2.0;
            next[culprit] =
                if self.halvings[culprit] > HALVINGS { positions[culprit] } else { halved };
            self.pushed.extend([body, culprit as u32]);
        }
    }
}
