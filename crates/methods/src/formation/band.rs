//! Cholesky for a narrow symmetric band, with x and y solved side by side.
//!
//! The mesh is a lattice, so its matrix is banded as it stands and needs no sparse ordering.

use glam::DVec2;

#[derive(Default)]
pub struct Band {
    /// Entries left of the diagonal in each row.
    width: usize,
    /// Row by row, `width + 1` each, ending on the diagonal. Once factorised, the lower factor,
    /// with the diagonal inverted.
    entries: Vec<f64>,
}

impl Band {
    pub fn reset(&mut self, size: usize, width: usize) {
        self.width = width;
        self.entries.clear();
        self.entries.resize(size * (width + 1), 0.0);
    }

    /// Entries above the diagonal mirror those below, and are ignored.
    pub fn add(&mut self, row: usize, column: usize, value: f64) {
        if column <= row {
            let place = self.place(row, column);
            self.entries[place] += value;
        }
    }

    pub fn factorise(&mut self) {
        for row in 0..self.entries.len() / (self.width + 1) {
            let first = row.saturating_sub(self.width);
            for column in first..=row {
                let run = |row| &self.entries[self.place(row, first)..self.place(row, column)];
                let overlap: f64 = run(row).iter().zip(run(column)).map(|(a, b)| a * b).sum();
                let place = self.place(row, column);
                let rest = self.entries[place] - overlap;
                self.entries[place] = if column == row {
                    1.0 / rest.max(1e-12).sqrt()
                } else {
                    rest * self.entries[self.place(column, column)]
                };
            }
        }
    }

    pub fn solve(&self, values: &mut [DVec2]) {
        for row in 0..values.len() {
            let (first, left, inverse) = self.row(row);
            // Two sums, so that each addition need not wait for the last.
            let terms = left.iter().zip(&values[first..row]).map(|(entry, value)| entry * value);
            let (one, two) =
                terms.fold((DVec2::ZERO, values[row]), |(one, two), term| (two, one - term));
            values[row] = (one + two) * inverse;
        }
        for row in (0..values.len()).rev() {
            let (first, left, inverse) = self.row(row);
            values[row] *= inverse;
            let solved = values[row];
            left.iter()
                .zip(&mut values[first..row])
                .for_each(|(entry, value)| *value -= entry * solved);
        }
    }

    fn row(&self, row: usize) -> (usize, &[f64], f64) {
        let (first, diagonal) = (row.saturating_sub(self.width), self.place(row, row));
        (first, &self.entries[self.place(row, first)..diagonal], self.entries[diagonal])
    }

    fn place(&self, row: usize, column: usize) -> usize {
        (row + 1) * self.width + column
    }
}
