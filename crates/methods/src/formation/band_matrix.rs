//! Cholesky factorisation of a symmetric band matrix, which solves for x and y together.
//!
//! The mesh is a lattice, so its matrix is already banded and needs no sparse reordering.

use glam::DVec2;

/// The lower half of a symmetric positive definite band matrix.
#[derive(Default)]
pub(crate) struct BandMatrix {
    /// The number of entries to the left of the diagonal in each row.
    width: usize,
    /// `width + 1` entries for each row, ending with the diagonal. After [`Self::factorise`] they
    /// hold the lower factor, with the reciprocal of its diagonal.
    entries: Vec<f64>,
}

/// One row of the lower factor.
struct FactorRow<'a> {
    /// The first column inside the band.
    first: usize,
    /// The entries from that column up to the diagonal.
    left: &'a [f64],
    inverse_diagonal: f64,
}

impl BandMatrix {
    /// Makes this a zero matrix with `size` rows.
    pub(crate) fn reset(&mut self, size: usize, width: usize) {
        self.width = width;
        self.entries.clear();
        self.entries.resize(size * (width + 1), 0.0);
    }

    /// Adds to an entry. Entries above the diagonal are ignored, because they mirror those below.
    pub(crate) fn add(&mut self, row: usize, column: usize, value: f64) {
        if column <= row {
            let index = self.index(row, column);
            self.entries[index] += value;
        }
    }

    pub(crate) fn factorise(&mut self) {
        for row in 0..self.entries.len() / (self.width + 1) {
            let first = row.saturating_sub(self.width);
            for column in first..=row {
                let run = |row| &self.entries[self.index(row, first)..self.index(row, column)];
                let overlap: f64 = run(row).iter().zip(run(column)).map(|(a, b)| a * b).sum();
                let index = self.index(row, column);
                let rest = self.entries[index] - overlap;
                self.entries[index] = if column == row {
                    1.0 / rest.max(1e-12).sqrt()
                } else {
                    rest * self.entries[self.index(column, column)]
                };
            }
        }
    }

    /// Replaces the right-hand side in `values` with the solution. The matrix must be factorised.
    pub(crate) fn solve(&self, values: &mut [DVec2]) {
        for row in 0..values.len() {
            let FactorRow { first, left, inverse_diagonal } = self.row(row);
            // Two sums, so that each addition need not wait for the last.
            let terms = left.iter().zip(&values[first..row]).map(|(entry, value)| entry * value);
            let (one, two) =
                terms.fold((DVec2::ZERO, values[row]), |(one, two), term| (two, one - term));
            values[row] = (one + two) * inverse_diagonal;
        }
        for row in (0..values.len()).rev() {
            let FactorRow { first, left, inverse_diagonal } = self.row(row);
            values[row] *= inverse_diagonal;
            let solved = values[row];
            for (entry, value) in left.iter().zip(&mut values[first..row]) {
                *value -= entry * solved;
            }
        }
    }

    fn row(&self, row: usize) -> FactorRow<'_> {
        let (first, diagonal) = (row.saturating_sub(self.width), self.index(row, row));
        FactorRow {
            first,
            left: &self.entries[self.index(row, first)..diagonal],
            inverse_diagonal: self.entries[diagonal],
        }
    }

    fn index(&self, row: usize, column: usize) -> usize {
        (row + 1) * self.width + column
    }
}
