//! One body's list of neighbours or contacts, stored in batches for SIMD code.

use crate::geometry::simd::LANES;

/// An unordered list of bodies. The last batch is padded with the list's owner, so that SIMD code
/// needs no special case at the end.
pub(crate) struct NeighbourList {
    batches: Vec<[u32; LANES]>,
    count: u32,
    owner: u32,
}

impl NeighbourList {
    pub(super) fn new(owner: u32, capacity: usize) -> Self {
        Self { batches: Vec::with_capacity(capacity / LANES), count: 0, owner }
    }

    #[inline]
    pub(crate) fn all(&self) -> &[u32] {
        &self.batches.as_flattened()[..self.count as usize]
    }

    #[inline]
    pub(crate) fn batches(&self) -> &[[u32; LANES]] {
        &self.batches
    }

    /// The index of a body in the list. It does not branch on the entries, because the processor
    /// could not predict such branches.
    #[inline]
    pub(super) fn position_of(&self, other: u32) -> Option<usize> {
        let mut found = [0; LANES];
        for (batch, first) in self.batches.iter().zip((1..).step_by(LANES)) {
            for (lane, found) in found.iter_mut().enumerate() {
                *found |= if batch[lane] == other { first + lane as u32 } else { 0 };
            }
        }
        (found.into_iter().fold(0, |all, found| all | found) as usize).checked_sub(1)
    }

    #[inline]
    pub(super) fn add(&mut self, other: u32) {
        if (self.count as usize).is_multiple_of(LANES) {
            self.batches.push([self.owner; LANES]);
        }
        self.batches.as_flattened_mut()[self.count as usize] = other;
        self.count += 1;
    }

    #[inline]
    pub(super) fn remove(&mut self, other: u32) {
        let Some(place) = self.position_of(other) else { return };
        self.count -= 1;
        let (entries, last) = (self.batches.as_flattened_mut(), self.count as usize);
        entries[place] = entries[last];
        entries[last] = self.owner;
        self.batches.truncate(last.div_ceil(LANES));
    }
}
