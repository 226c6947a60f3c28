//! Turns the steps that people want into steps that overlap nobody.
//!
//! Contacts are relaxed a few times. Whatever that leaves too deep is then settled by shortening
//! the steps of those involved, in the end to nothing. Standing still is always safe, so the
//! limit holds in any jam.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, u32x8};
use glam::Vec2;
use rayon::prelude::*;

use super::BroadPhase;
use crate::geometry::lanes::{LANES, Sieve, Vectors, gather, widely};

const SWEEPS: usize = 8;
/// Shares of the sum of two radii: the distance that relaxing aims for, and the least allowed.
const AIM: f32 = 1.02;
const LEAST: f32 = 0.97;
/// The share within which a pair is relaxed at all.
const CLOSE: f32 = 1.17;
/// A step is halved this often before it is given up.
const HALVINGS: u8 = 2;

/// What the ground allows.
pub trait Confinement: Sync {
    /// The nearest place to `wish` that the body may step to, and whether it may yet be disallowed.
    fn confine(&self, body: usize, wish: Vec2) -> (Vec2, bool);
    fn allows(&self, body: usize, place: Vec2) -> bool;
}

#[derive(Default)]
pub struct Resolver {
    /// Each body's next place and radius, and the two sides of the pairs that are close.
    bodies: Vec<[[f32; 4]; 1]>,
    pairs: [Sieve; 2],
    /// The same, in the order of a sweep.
    turns: Vec<[[u32; LANES]; 2]>,
    /// The bodies that the current sweep has moved, as a list and as flags.
    pushed: Vec<u32>,
    is_pushed: Vec<bool>,
    /// Whether each has been near anything of the ground's, or moved by a sweep.
    is_suspect: Vec<bool>,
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
        self.is_suspect.resize(next.len(), false);
        let bodies = next.par_iter_mut().zip(&mut self.is_suspect).enumerate();
        bodies.with_min_len(2048).for_each(|(body, (next, is_suspect))| {
            (*next, *is_suspect) = ground.confine(body, *next);
        });
        self.bodies.clear();
        self.bodies.extend(next.iter().zip(radii).map(|(at, &radius)| [[at.x, at.y, radius, 0.0]]));
        self.pairs.iter_mut().for_each(|side| side.reset(4 * next.len()));
        self.pushed.reserve(2 * next.len());
        widely!(find_pairs(&self.bodies, broad, &mut self.pairs));
        self.deal_out();
        self.is_pushed.resize(next.len(), false);

        for _ in 0..SWEEPS {
            if !self.sweep(next, ground) {
                break;
            }
        }
        self.enforce((positions, radii), next, broad, ground);
    }

    /// Cuts the pairs into runs that are worked through side by side. They are long enough to lie in
    /// different parts of the crowd. A body paired with itself fills the gaps.
    fn deal_out(&mut self) {
        let count = self.pairs[0].kept().len();
        let run = count.div_ceil(LANES).max(count.min(64));
        self.turns.clear();
        self.turns.reserve(64 + self.bodies.len() / 2);
        self.turns.resize(run, [[0; LANES]; 2]);
        for (side, bodies) in self.pairs.iter().enumerate() {
            for (lane, bodies) in bodies.kept().chunks(run.max(1)).enumerate() {
                self.turns.iter_mut().zip(bodies).for_each(|(turn, &body)| turn[side][lane] = body);
            }
        }
    }

    fn sweep(&mut self, next: &mut [Vec2], ground: &impl Confinement) -> bool {
        widely!(relax(self));
        let moved = !self.pushed.is_empty();
        for body in self.pushed.drain(..).map(|body| body as usize) {
            (self.is_pushed[body], self.is_suspect[body]) = (false, true);
            let place = &mut self.bodies[body][0];
            next[body] = ground.confine(body, Vec2::from_slice(place)).0;
            next[body].write_to_slice(place);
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
        // Two bodies that no sweep has moved are not too close.
        self.pushed.extend((0..next.len() as u32).filter(|&body| self.is_suspect[body as usize]));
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

#[inline(always)]
fn find_pairs<S: Simd>(
    simd: S,
    bodies: &[[[f32; 4]; 1]],
    broad: &BroadPhase<Vec2>,
    [firsts, seconds]: &mut [Sieve; 2],
) {
    for (&[[x, y, radius, _]], a) in bodies.iter().zip(0_u32..) {
        for batch in broad.batches(a as usize)[1] {
            let [places, Vectors { x: radii, .. }] = gather(simd, bodies, batch, 0);
            let (apart, reach) = (places - Vectors::splat(simd, Vec2::new(x, y)), radii + radius);
            let others = u32x8::load_array_ref(simd, batch);
            let is_close =
                others.simd_gt(a) & apart.dot(apart).simd_lt(reach * reach * CLOSE.powi(2));
            firsts.keep(u32x8::splat(simd, a), is_close);
            seconds.keep(others, is_close);
        }
    }
}

/// Parts each pair in turn.
#[inline(always)]
fn relax<S: Simd>(simd: S, Resolver { bodies, turns, pushed, is_pushed, .. }: &mut Resolver) {
    for [one, other] in &*turns {
        let exists = !u32x8::load_array_ref(simd, one)
            .simd_eq(u32x8::load_array_ref(simd, other))
            .to_bitmask();
        let ([from, own], [to, its]) =
            (gather(simd, bodies, one, 0), gather(simd, bodies, other, 0));
        let (apart, aim) = (to - from, (own.x + its.x) * AIM);
        // The dead band lets a settled jam be perfectly still.
        let mut too_close =
            apart.dot(apart).simd_lt((aim - 1e-3) * (aim - 1e-3)).to_bitmask() & exists;
        if too_close == 0 {
            continue;
        }
        let distance = apart.dot(apart).sqrt();
        let share = (aim / distance - 1.0) * 0.5;
        let is_apart = distance.simd_gt(1e-9);
        let x = is_apart.select(apart.x * share, aim * 0.5);
        let pushes =
            Vectors { x, y: is_apart.select(apart.y * share, f32x8::splat(simd, 1e-3)) }.to_array();
        while too_close != 0 {
            let lane = too_close.trailing_zeros() as usize % LANES;
            for (body, push) in [(one[lane], -pushes[lane]), (other[lane], pushes[lane])] {
                let place = &mut bodies[body as usize][0];
                *place = (glam::Vec4::from(*place) + push.extend(0.0).extend(0.0)).into();
                let listed = pushed.len()
                    + usize::from(!std::mem::replace(&mut is_pushed[body as usize], true));
                pushed.push(body);
                pushed.truncate(listed);
            }
            too_close &= too_close - 1;
        }
    }
}
