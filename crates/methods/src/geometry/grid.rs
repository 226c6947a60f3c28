//! A uniform grid of square cells, with look-up and bilinear interpolation.

use glam::{IVec2, Vec2};

use super::rect::Rect;

/// The layout of square cells over a rectangle. It holds no values: its users keep them in
/// row-major arrays, and each value belongs to the centre of its cell.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Grid {
    /// The top left corner of the first cell.
    pub origin: Vec2,
    /// The length of a cell's side.
    pub cell_size: f32,
    pub columns: usize,
    pub rows: usize,
}

impl Grid {
    /// Covers `rect` with cells of side `min_cell_size`, or with larger ones if that would take
    /// many more than `max_cells`. There are at least two rows and two columns.
    pub fn covering(rect: Rect, min_cell_size: f32, max_cells: usize) -> Self {
        let size = rect.size();
        let cell = min_cell_size
            .max((size.element_product() / max_cells as f32).sqrt())
            .max(size.max_element() / max_cells as f32);
        let count = |length: f32| ((length / cell).ceil() as usize).max(2);
        Self { origin: rect.min, cell_size: cell, columns: count(size.x), rows: count(size.y) }
    }

    pub fn cell_count(&self) -> usize {
        self.columns * self.rows
    }

    pub fn rect(&self) -> Rect {
        let size = Vec2::new(self.columns as f32, self.rows as f32) * self.cell_size;
        Rect { min: self.origin, max: self.origin + size }
    }

    /// The column and row under a point, or the nearest ones for a point outside.
    #[inline]
    pub(crate) fn locate(&self, point: Vec2) -> IVec2 {
        let last = IVec2::new(self.columns as i32 - 1, self.rows as i32 - 1);
        ((point - self.origin) / self.cell_size).as_ivec2().max(IVec2::ZERO).min(last)
    }

    /// The row-major index of the cell with this column and row.
    #[inline]
    pub fn index(&self, cell: IVec2) -> usize {
        cell.y as usize * self.columns + cell.x as usize
    }

    /// The index of the cell under a point, or of the nearest cell for a point outside.
    #[inline]
    pub fn index_at(&self, point: Vec2) -> usize {
        self.index(self.locate(point))
    }

    pub fn centre(&self, index: usize) -> Vec2 {
        let cell = Vec2::new((index % self.columns) as f32, (index / self.columns) as f32);
        self.origin + (cell + 0.5) * self.cell_size
    }

    /// The column and row of the top left and of the bottom right cell that a rectangle touches.
    #[inline]
    pub fn cell_range(&self, rect: Rect) -> (IVec2, IVec2) {
        (self.locate(rect.min), self.locate(rect.max))
    }

    /// The index of every cell that a rectangle touches.
    pub fn cells_in(&self, rect: Rect) -> impl Iterator<Item = usize> + Clone + use<> {
        let (first, last) = self.cell_range(rect);
        let columns = self.columns;
        (first.y as usize..=last.y as usize).flat_map(move |row| {
            row * columns + first.x as usize..row * columns + last.x as usize + 1
        })
    }

    /// The cells to the left, to the right, above and below. Those beyond the edge are `None`.
    pub(crate) fn side_neighbours(&self, index: usize) -> [Option<usize>; 4] {
        let column = index % self.columns;
        [
            (column > 0).then(|| index - 1),
            (column + 1 < self.columns).then_some(index + 1),
            index.checked_sub(self.columns),
            Some(index + self.columns).filter(|&below| below < self.cell_count()),
        ]
    }

    /// The four cells whose centres surround a point, and the point's position between those
    /// centres, from 0 to 1 on each axis.
    #[inline]
    pub fn surrounding_cells(&self, point: Vec2) -> ([usize; 4], Vec2) {
        let place = (point - self.origin) / self.cell_size - 0.5;
        let last = IVec2::new(self.columns as i32 - 2, self.rows as i32 - 2);
        let corner = place.as_ivec2().max(IVec2::ZERO).min(last);
        let first = self.index(corner);
        let across = (place - corner.as_vec2()).clamp(Vec2::ZERO, Vec2::ONE);
        ([first, first + 1, first + self.columns, first + self.columns + 1], across)
    }

    /// The bilinear weights of the four cells that [`Self::surrounding_cells`] returns.
    #[inline]
    pub fn bilinear_weights(across: Vec2) -> [f32; 4] {
        let back = 1.0 - across;
        [back.x * back.y, across.x * back.y, back.x * across.y, across.x * across.y]
    }

    /// Interpolates bilinearly between `values`, which has one entry for each cell.
    #[inline]
    pub fn sample(&self, values: &[f32], point: Vec2) -> f32 {
        let (cells, across) = self.surrounding_cells(point);
        cells
            .iter()
            .zip(Self::bilinear_weights(across))
            .map(|(&cell, weight)| values[cell] * weight)
            .sum()
    }
}
