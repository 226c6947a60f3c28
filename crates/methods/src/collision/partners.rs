//! One body's list of others.

use crate::geometry::lanes::LANES;

/// The last batch is filled up with the owner, so that vector code needs no special end.
pub struct Partners {
    batches: Vec<[u32; LANES]>,
    count: u32,
    owner: u32,
}

impl Partners {
    pub(super) fn new(owner: u32, room: usize) -> Self {
        Self { batches: Vec::with_capacity(room / LANES), count: 0, owner }
    }

    #[inline]
    pub fn all(&self) -> &[u32] {
        &self.batches.as_flattened()[..self.count as usize]
    }

    #[inline]
    pub fn batches(&self) -> &[[u32; LANES]] {
        &self.batches
    }

    /// With no branch on the entries, which no processor could predict.
    #[inline]
    pub(super) fn place_of(&self, other: u32) -> Option<usize> {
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
        let Some(place) = self.place_of(other) else { return };
        self.count -= 1;
        let (entries, last) = (self.batches.as_flattened_mut(), self.count as usize);
        entries[place] = entries[last];
        entries[last] = self.owner;
        self.batches.truncate(last.div_ceil(LANES));
    }
}
