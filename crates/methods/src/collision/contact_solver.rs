//! The contact solver, which corrects the steps that people want so that nobody overlaps.
//!
//! Overlapping pairs are first pushed apart in a few sweeps of relaxation. If a pair still overlaps
//! too deeply, the step of one of the two is shortened, in the end to nothing. Standing still is
//! always safe, so the limit on overlap holds in any jam.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, u32x8};
use glam::Vec2;
use rayon::prelude::*;

use super::broad_phase::{BroadPhase, StepLength};
use crate::geometry::simd::{LANES, MaskedList, Vec2x8, dispatch_simd, gather};

/// The most sweeps of relaxation in a tick.
const MAX_SWEEPS: usize = 8;
/// The distance to which relaxation pushes a pair, as a multiple of the sum of their radii.
const TARGET_SEPARATION: f32 = 1.02;
/// The least distance allowed between a pair, as a multiple of the sum of their radii.
const MIN_SEPARATION: f32 = 0.97;
/// Only pairs closer than this multiple of the sum of their radii take part in relaxation.
const CANDIDATE_SEPARATION: f32 = 1.17;
/// A step is halved at most this many times. After that the body stays where it is.
const MAX_HALVINGS: u8 = 2;

/// The limits that the ground puts on a body's step.
pub trait GroundConstraint: Sync {
    /// Returns the nearest position to `wanted` that the body may step to, and whether that
    /// position must still be checked with [`Self::allows`].
    fn constrain(&self, body: usize, wanted: Vec2) -> (Vec2, bool);
    /// Whether the body may step to `position`.
    fn allows(&self, body: usize, position: Vec2) -> bool;
}

/// The working memory of the contact solver, which is reused from tick to tick.
#[derive(Default)]
pub struct ContactSolver {
    /// Long steps cost more, because more pairs must be looked at.
    pub steps: StepLength,
    /// Each body's `[x, y, radius, 0]` at its next position, laid out for [`gather`].
    bodies: Vec<[[f32; 4]; 1]>,
    /// The first and the second body of each pair that is close enough to be relaxed.
    pairs: [MaskedList; 2],
    /// The same pairs in batches of eight, in the order of a sweep.
    batches: Vec<[[u32; LANES]; 2]>,
    /// The bodies that the current sweep has moved. After the sweeps, the bodies still to check.
    pushed: Vec<u32>,
    /// For each body, whether the current sweep has moved it.
    is_pushed: Vec<bool>,
    /// For each body, whether it has been near an obstacle or been moved by any sweep.
    needs_check: Vec<bool>,
    /// For each body, how many times its step has been halved.
    halvings: Vec<u8>,
}

impl ContactSolver {
    /// Corrects the wanted positions in `next`. No step may be longer than [`Self::steps`] says.
    pub fn resolve(
        &mut self,
        positions: &[Vec2],
        radii: &[f32],
        next: &mut [Vec2],
        broad_phase: &BroadPhase<Vec2>,
        ground: &impl GroundConstraint,
    ) {
        self.needs_check.resize(next.len(), false);
        let bodies = next.par_iter_mut().zip(&mut self.needs_check).enumerate();
        bodies.with_min_len(2048).for_each(|(body, (next, needs_check))| {
            (*next, *needs_check) = ground.constrain(body, *next);
        });
        self.bodies.clear();
        self.bodies.extend(next.iter().zip(radii).map(|(at, &radius)| [[at.x, at.y, radius, 0.0]]));
        for side in &mut self.pairs {
            side.reset(4 * next.len());
        }
        self.pushed.reserve(2 * next.len());
        dispatch_simd!(find_pairs(&self.bodies, broad_phase, self.steps, &mut self.pairs));
        self.batch_pairs();
        self.is_pushed.resize(next.len(), false);

        for _ in 0..MAX_SWEEPS {
            if !self.sweep(next, ground) {
                break;
            }
        }
        self.shorten_steps(positions, radii, next, broad_phase, ground);
    }

    /// Cuts the list of pairs into at most eight runs, one for each SIMD lane. The runs are long
    /// enough to lie in different parts of the crowd. Unused lanes pair body 0 with itself.
    fn batch_pairs(&mut self) {
        let count = self.pairs[0].as_slice().len();
        let run = count.div_ceil(LANES).max(count.min(64));
        self.batches.clear();
        self.batches.reserve(64 + self.bodies.len() / 2);
        self.batches.resize(run, [[0; LANES]; 2]);
        for (side, bodies) in self.pairs.iter().enumerate() {
            for (lane, bodies) in bodies.as_slice().chunks(run.max(1)).enumerate() {
                for (batch, &body) in self.batches.iter_mut().zip(bodies) {
                    batch[side][lane] = body;
                }
            }
        }
    }

    /// Relaxes every pair once. Returns whether any body moved.
    fn sweep(&mut self, next: &mut [Vec2], ground: &impl GroundConstraint) -> bool {
        dispatch_simd!(relax(self));
        let moved = !self.pushed.is_empty();
        for body in self.pushed.drain(..).map(|body| body as usize) {
            self.is_pushed[body] = false;
            self.needs_check[body] = true;
            let position = &mut self.bodies[body][0];
            let (confined, _) = ground.constrain(body, Vec2::from_slice(position));
            next[body] = confined;
            next[body].write_to_slice(position);
        }
        moved
    }

    /// Shortens steps until none leads into a deep overlap or to a position that the ground
    /// forbids.
    fn shorten_steps(
        &mut self,
        positions: &[Vec2],
        radii: &[f32],
        next: &mut [Vec2],
        broad_phase: &BroadPhase<Vec2>,
        ground: &impl GroundConstraint,
    ) {
        self.halvings.clear();
        self.halvings.resize(next.len(), 0);
        // Two bodies that no sweep has moved are not too close.
        self.pushed.extend((0..next.len() as u32).filter(|&body| self.needs_check[body as usize]));
        while let Some(body) = self.pushed.pop() {
            let a = body as usize;
            let too_deep = |b: &usize| {
                let least = (MIN_SEPARATION * (radii[a] + radii[*b])).powi(2);
                // A pair that overlapped before this tick is exempt, so that it can move apart.
                next[a].distance_squared(next[*b]) < least
                    && positions[a].distance_squared(positions[*b]) >= least
            };
            let others = broad_phase.within_reach(a, self.steps).all();
            let yielder = match others.iter().map(|&b| b as usize).find(too_deep) {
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
            self.halvings[yielder] += 1;
            let halved = (positions[yielder] + next[yielder]) / 2.0;
            next[yielder] =
                if self.halvings[yielder] > MAX_HALVINGS { positions[yielder] } else { halved };
            self.pushed.extend([body, yielder as u32]);
        }
    }
}

/// Lists each pair of contacts that is within [`CANDIDATE_SEPARATION`] once.
#[inline(always)]
fn find_pairs<S: Simd>(
    simd: S,
    bodies: &[[[f32; 4]; 1]],
    broad_phase: &BroadPhase<Vec2>,
    steps: StepLength,
    [firsts, seconds]: &mut [MaskedList; 2],
) {
    for (&[[x, y, radius, _]], a) in bodies.iter().zip(0_u32..) {
        for batch in broad_phase.within_reach(a as usize, steps).batches() {
            let [places, Vec2x8 { x: radii, .. }] = gather(simd, bodies, batch, 0);
            let (apart, reach) = (places - Vec2x8::splat(simd, Vec2::new(x, y)), radii + radius);
            let others = u32x8::load_array_ref(simd, batch);
            let is_close = others.simd_gt(a)
                & apart.dot(apart).simd_lt(reach * reach * CANDIDATE_SEPARATION.powi(2));
            firsts.push_masked(u32x8::splat(simd, a), is_close);
            seconds.push_masked(others, is_close);
        }
    }
}

/// Pushes apart each pair that is too close, eight pairs at a time.
#[inline(always)]
fn relax<S: Simd>(
    simd: S,
    ContactSolver { bodies, batches, pushed, is_pushed, .. }: &mut ContactSolver,
) {
    for [one, other] in &*batches {
        let exists = !u32x8::load_array_ref(simd, one)
            .simd_eq(u32x8::load_array_ref(simd, other))
            .to_bitmask();
        let ([from, own], [to, its]) =
            (gather(simd, bodies, one, 0), gather(simd, bodies, other, 0));
        let (apart, target) = (to - from, (own.x + its.x) * TARGET_SEPARATION);
        // The dead band lets a settled jam be perfectly still.
        let mut too_close =
            apart.dot(apart).simd_lt((target - 1e-3) * (target - 1e-3)).to_bitmask() & exists;
        if too_close == 0 {
            continue;
        }
        let distance = apart.dot(apart).sqrt();
        let share = (target / distance - 1.0) * 0.5;
        let is_apart = distance.simd_gt(1e-9);
        let x = is_apart.select(apart.x * share, target * 0.5);
        let pushes =
            Vec2x8 { x, y: is_apart.select(apart.y * share, f32x8::splat(simd, 1e-3)) }.to_array();
        while too_close != 0 {
            let lane = too_close.trailing_zeros() as usize % LANES;
            for (body, push) in [(one[lane], -pushes[lane]), (other[lane], pushes[lane])] {
                let position = &mut bodies[body as usize][0];
                *position = (glam::Vec4::from(*position) + push.extend(0.0).extend(0.0)).into();
                // Pushing and then truncating lists the body once, without a branch.
                let listed = pushed.len()
                    + usize::from(!std::mem::replace(&mut is_pushed[body as usize], true));
                pushed.push(body);
                pushed.truncate(listed);
            }
            too_close &= too_close - 1;
        }
    }
}
