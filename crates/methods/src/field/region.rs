//! The connected piece of ground that a body of one size can walk over.

use std::sync::Arc;

use glam::Vec2;

use super::bottlenecks::Bottlenecks;
use super::distance::DistanceField;
use crate::geometry::{Grid, Rect};

/// The gap in metres between a standing body and any wall.
const STANDING_GAP: f32 = 0.06;
const UNASSIGNED: u32 = u32::MAX;

/// A connected set of cells of the distance field in which a body of `radius` fits.
pub struct WalkableRegion {
    pub radius: f32,
    pub distance: Arc<DistanceField>,
    /// The scene shrunk by `radius`, which is where a body's centre may be.
    pub inner: Rect,
    /// Whether there is a gap that a body fits through, but that coarse cells may miss.
    pub has_tight_gaps: bool,
    /// For each cell of the distance field, the nearest cell of the region.
    nearest: Vec<u32>,
    /// `inner` shrunk by [`STANDING_GAP`], which is where a standing body's centre may be.
    standing: Rect,
    /// One bit for each cell, set if a body can stand at every point of the cell.
    clear_cells: Vec<u64>,
}

impl WalkableRegion {
    /// Finds the connected component that holds most of `points`, preferring those large enough for
    /// one body at each point, and the largest in a tie. Returns `None` if no body fits anywhere.
    pub fn containing(
        distance: &Arc<DistanceField>,
        bottlenecks: &Bottlenecks,
        scene: Rect,
        radius: f32,
        points: &[Vec2],
    ) -> Option<Self> {
        let grid = distance.grid;
        let inner = scene.grown(-radius);
        let has_tight_gaps = bottlenecks.need_finer_cells_than(2.0 * grid.cell_size, radius);
        let min_clearance = min_clearance(radius, has_tight_gaps, grid.cell_size);
        let (labels, sizes) = label_components(&grid, |cell| {
            distance.values[cell] >= min_clearance && inner.contains(grid.centre(cell))
        });

        let mut votes = vec![0_usize; sizes.len()];
        for &point in points {
            let label = labels[grid.index_at(point)];
            if label != UNASSIGNED {
                votes[label as usize] += 1;
            }
        }
        // A component that is too small for the crowd loses, however many people start in it.
        let needed = points.len() as f32 * (2.0 * radius / grid.cell_size).powi(2) / 2.0;
        let chosen = (0..sizes.len())
            .max_by_key(|&label| (sizes[label] as f32 >= needed, votes[label], sizes[label]))?;

        let mut nearest = vec![UNASSIGNED; grid.cell_count()];
        let mut clear_cells = vec![0; grid.cell_count().div_ceil(64)];
        for cell in (0..grid.cell_count()).filter(|&cell| labels[cell] == chosen as u32) {
            nearest[cell] = cell as u32;
            let is_clear = distance.values[cell] > radius + STANDING_GAP + grid.cell_size;
            clear_cells[cell / 64] |= u64::from(is_clear) << (cell % 64);
        }
        let standing = inner.grown(-STANDING_GAP);
        let mut region = Self {
            radius,
            distance: Arc::clone(distance),
            inner,
            has_tight_gaps,
            nearest,
            standing,
            clear_cells,
        };
        region.spread_nearest();
        Some(region)
    }

    /// The least distance from a wall at which a cell of this size is open.
    #[inline]
    pub fn min_clearance(&self, cell_size: f32) -> f32 {
        min_clearance(self.radius, self.has_tight_gaps, cell_size)
    }

    #[inline]
    pub fn contains(&self, point: Vec2) -> bool {
        let cell = self.distance.grid.index_at(point);
        self.nearest[cell] as usize == cell
    }

    /// Whether two regions of the same scene share a cell. They may be for bodies of different
    /// sizes.
    pub fn overlaps(&self, other: &Self) -> bool {
        let shared =
            |(cell, (&a, &b)): (usize, (&u32, &u32))| a as usize == cell && b as usize == cell;
        self.nearest.iter().zip(&other.nearest).enumerate().any(shared)
    }

    /// Whether a body can stand here and walk to the rest of the region.
    pub fn admits(&self, point: Vec2) -> bool {
        let grid = &self.distance.grid;
        let (cells, _) = grid.surrounding_cells(point);
        self.inner.contains(point)
            && self.distance.at(point) >= self.radius.max(0.71 * grid.cell_size)
            && cells.iter().any(|&cell| self.nearest[cell] as usize == cell)
    }

    /// Whether a body can walk the straight line, brushing past corners.
    pub fn can_walk_straight(&self, from: Vec2, to: Vec2) -> bool {
        self.distance.is_line_clear(from, to, 0.7 * self.radius)
    }

    /// The nearest position to `point` at which a body can stand.
    #[inline(always)]
    pub fn nearest_standing_point(&self, point: Vec2) -> Vec2 {
        let clamped = self.standing.clamp(point);
        let cell = self.distance.grid.index_at(clamped);
        if self.clear_cells[cell / 64] >> (cell % 64) & 1 == 1 {
            clamped
        } else {
            self.move_clear_of_walls(clamped, cell)
        }
    }

    /// The slow path of [`Self::nearest_standing_point`], for a point near a wall or outside the
    /// region.
    fn move_clear_of_walls(&self, clamped: Vec2, cell: usize) -> Vec2 {
        let (grid, wanted) = (&self.distance.grid, self.radius + STANDING_GAP);
        let fallback = grid.centre(self.nearest[cell] as usize);
        let start = if self.admits(clamped) { clamped } else { fallback };
        let short = (wanted - self.distance.at(start)).max(0.0);
        let eased = self.standing.clamp(start + self.distance.gradient(start, 0.0) * short);
        if self.admits(eased) { eased } else { fallback }
    }

    /// Fills in `nearest` for the cells outside the region, in one sweep down the grid and one up.
    /// Each cell takes the best answer of the neighbours that were visited before it.
    fn spread_nearest(&mut self) {
        let grid = self.distance.grid;
        let offer = |nearest: &mut [u32], cell: usize, from: Option<usize>| {
            let Some(offered) =
                from.map(|from| nearest[from]).filter(|&offered| offered != UNASSIGNED)
            else {
                return;
            };
            let gap = |to: u32| grid.centre(to as usize).distance_squared(grid.centre(cell));
            if nearest[cell] == UNASSIGNED
                || (nearest[cell] as usize != cell && gap(offered) < gap(nearest[cell]))
            {
                nearest[cell] = offered;
            }
        };
        // These index the result of `Grid::side_neighbours`.
        let [left, right, above, below] = [0, 1, 2, 3];
        let downwards = (0..grid.rows).map(|row| (row, above));
        let upwards = (0..grid.rows).rev().map(|row| (row, below));
        for (row, vertical) in downwards.chain(upwards) {
            let cells = row * grid.columns..(row + 1) * grid.columns;
            for cell in cells.clone() {
                offer(&mut self.nearest, cell, grid.side_neighbours(cell)[vertical]);
                offer(&mut self.nearest, cell, grid.side_neighbours(cell)[left]);
            }
            for cell in cells.rev() {
                offer(&mut self.nearest, cell, grid.side_neighbours(cell)[right]);
            }
        }
    }
}

/// A little less than the radius lets a chain of cells through a slanting gap that a body just fits.
/// At least half a cell keeps the two sides of a thin wall apart.
#[inline]
fn min_clearance(radius: f32, has_tight_gaps: bool, cell_size: f32) -> f32 {
    (if has_tight_gaps { 0.92 * radius } else { radius }).max(0.51 * cell_size)
}

/// Finds the connected components of the free cells by flood fill. Returns each cell's component,
/// or [`UNASSIGNED`], and each component's number of cells.
fn label_components(grid: &Grid, is_free: impl Fn(usize) -> bool) -> (Vec<u32>, Vec<usize>) {
    let mut labels = vec![UNASSIGNED; grid.cell_count()];
    let mut sizes = Vec::new();
    let mut stack = Vec::new();
    for start in 0..grid.cell_count() {
        let mut size = 0_usize;
        stack.push(start);
        while let Some(cell) = stack.pop() {
            if labels[cell] == UNASSIGNED && is_free(cell) {
                labels[cell] = sizes.len() as u32;
                size += 1;
                stack.extend(grid.side_neighbours(cell).into_iter().flatten());
            }
        }
        if size > 0 {
            sizes.push(size);
        }
    }
    (labels, sizes)
}
