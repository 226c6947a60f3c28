//! Helpers for SIMD code that works on eight values at a time.
//!
//! The instruction set is chosen at run time. Code that uses these helpers must keep to operations
//! that round alike on every processor, so that tracks do not depend on that choice.

use std::ops::Sub;

use fearless_simd::prelude::*;
use fearless_simd::{f32x4, f32x8, mask32x8, u32x8};
use glam::Vec2;

/// The number of values in a SIMD vector.
pub const LANES: usize = 8;

/// Calls a function with the best available instruction set as an extra first argument.
///
/// The function and everything that it calls must be `#[inline(always)]`, or they are compiled for
/// the baseline instruction set.
macro_rules! dispatch_simd {
    ($function:ident($($argument:expr),*)) => {
        fearless_simd::dispatch!(fearless_simd::Level::new(), simd => $function(simd, $($argument),*))
    };
}
pub(crate) use dispatch_simd;

/// Eight vectors in the plane.
#[derive(Clone, Copy)]
pub(crate) struct Vec2x8<S: Simd> {
    pub(crate) x: f32x8<S>,
    pub(crate) y: f32x8<S>,
}

impl<S: Simd> Vec2x8<S> {
    #[inline(always)]
    pub(crate) fn splat(simd: S, vector: Vec2) -> Self {
        Self { x: f32x8::splat(simd, vector.x), y: f32x8::splat(simd, vector.y) }
    }

    #[inline(always)]
    pub(crate) fn load(simd: S, vectors: &[Vec2; LANES]) -> Self {
        let (low, high) = bytemuck::cast_slice(vectors).split_at(LANES);
        let (x, y) = f32x8::from_slice(simd, low).deinterleave(f32x8::from_slice(simd, high));
        Self { x, y }
    }

    #[inline(always)]
    pub(crate) fn to_array(self) -> [Vec2; LANES] {
        let (low, high) = self.x.interleave(self.y);
        bytemuck::cast([low.to_array(), high.to_array()])
    }

    #[inline(always)]
    pub(crate) fn dot(self, other: Self) -> f32x8<S> {
        self.x * other.x + self.y * other.y
    }

    #[inline(always)]
    pub(crate) fn perp_dot(self, other: Self) -> f32x8<S> {
        self.x * other.y - self.y * other.x
    }

    /// Adds up the eight vectors, always in the same order, so that the rounding never differs.
    #[inline(always)]
    pub(crate) fn sum(self) -> Vec2 {
        let ((left, right), (upper, lower)) = (self.x.split(), self.y.split());
        let (x, y) = ((left + right).to_array(), (upper + lower).to_array());
        Vec2::new((x[0] + x[2]) + (x[1] + x[3]), (y[0] + y[2]) + (y[1] + y[3]))
    }
}

impl<S: Simd> Sub for Vec2x8<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y }
    }
}

/// Reads group number `part`, four floats, from each of the eight rows that `indices` names, and
/// transposes them. The first result holds floats 0 and 1 of every row, and the second holds floats
/// 2 and 3.
#[inline(always)]
pub(crate) fn gather<S: Simd, const PARTS: usize>(
    simd: S,
    rows: &[[[f32; 4]; PARTS]],
    indices: &[u32; LANES],
    part: usize,
) -> [Vec2x8<S>; 2] {
    let mut halves = [[f32x4::splat(simd, 0.0); 4]; 2];
    for (half, indices) in halves.iter_mut().zip(indices.as_chunks::<4>().0) {
        for (row, &index) in half.iter_mut().zip(indices) {
            *row = f32x4::load_array_ref(simd, &rows[index as usize][part]);
        }
        let [a, b, c, d] = *half;
        let ((low, high), (other_low, other_high)) = (a.interleave(c), b.interleave(d));
        let ((x, y), (z, w)) = (low.interleave(other_low), high.interleave(other_high));
        *half = [x, y, z, w];
    }
    let [low, high] = halves;
    [
        Vec2x8 { x: low[0].combine(high[0]), y: low[1].combine(high[1]) },
        Vec2x8 { x: low[2].combine(high[2]), y: low[3].combine(high[3]) },
    ]
}

/// A list to which the lanes that a mask selects are appended without branching on the mask.
#[derive(Default)]
pub(crate) struct MaskedList {
    entries: Vec<u32>,
    count: usize,
}

impl MaskedList {
    /// Empties the list and makes room for `capacity` entries.
    pub(crate) fn reset(&mut self, capacity: usize) {
        self.entries.resize(self.entries.len().max(capacity), 0);
        self.count = 0;
    }

    pub(crate) fn as_slice(&self) -> &[u32] {
        &self.entries[..self.count]
    }

    /// Appends the lanes of `entries` that are set in `mask`.
    #[inline(always)]
    pub(crate) fn push_masked<S: Simd>(&mut self, entries: u32x8<S>, mask: mask32x8<S>) {
        if self.entries.len() < self.count + LANES {
            self.entries.resize(2 * self.count + LANES, 0);
        }
        entries.compress(mask).store_slice(&mut self.entries[self.count..][..LANES]);
        self.count += (mask.to_bitmask() as u8).count_ones() as usize;
    }
}

/// Asks the processor to load memory that will be read soon. The neighbour lists of a large crowd
/// do not fit in the fastest caches.
#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T]) {
    #[cfg(target_arch = "x86_64")]
    for line in 0..size_of_val(items).div_ceil(64) {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        #[allow(unsafe_code)]
        // SAFETY: every x86-64 has SSE, and a prefetch neither reads nor writes for the program.
        unsafe {
            _mm_prefetch::<_MM_HINT_T0>(items.as_ptr().cast::<i8>().wrapping_add(64 * line));
        }
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = items;
}
