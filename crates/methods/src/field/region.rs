//! The connected piece of ground that a body of one size can walk over.

use std::sync::Arc;

use glam::Vec2;

use super::DistanceField;
use crate::geometry::Rect;

/// Metres that a standing place keeps from walls, beyond the body's radius.
const ELBOW_ROOM: f32 = 0.06;
const NOWHERE: u32 = u32::MAX;

pub struct Region {
    pub radius: f32,
    pub distance: Arc<DistanceField>,
    /// Where a body's centre may be.
    pub inner: Rect,
    /// For each cell of the distance field, the nearest cell of the region.
    nearest: Vec<u32>,
    /// Where a standing place may be, and a bit for each cell that is one all over.
    standing: Rect,
    roomy: Vec<u64>,
}

impl Region {
    /// The piece that holds most of `points`, or else the one nearest to them. Nothing if no
    /// body fits anywhere.
    pub fn around(
        distance: &Arc<DistanceField>,
        scene: Rect,
        radius: f32,
        points: &[Vec2],
    ) -> Option<Self> {
        let grid = distance.grid;
        let inner = scene.grown(-radius);
        // Half a cell keeps the two sides of a thin wall apart.
        let least = radius.max(0.51 * grid.cell);
        let is_free =
            |cell: usize| distance.values[cell] >= least && inner.contains(grid.centre(cell));

        let mut pieces = vec![NOWHERE; grid.count()];
        let mut sizes = Vec::new();
        let mut stack = Vec::new();
        for start in 0..grid.count() {
            let mut size = 0_usize;
            stack.push(start);
            while let Some(cell) = stack.pop() {
                if pieces[cell] == NOWHERE && is_free(cell) {
                    pieces[cell] = sizes.len() as u32;
                    size += 1;
                    stack.extend(grid.sides(cell).into_iter().flatten());
                }
            }
            sizes.extend((size > 0).then_some(size));
        }
        let mut votes = vec![0_usize; sizes.len()];
        for piece in points
            .iter()
            .map(|&point| pieces[grid.index_at(point)])
            .filter(|&piece| piece != NOWHERE)
        {
            votes[piece as usize] += 1;
        }
        // A cranny that cannot hold the crowd is no home for it, however many start there.
        let needed = points.len() as f32 * (2.0 * radius / grid.cell).powi(2) / 2.0;
        let chosen = (0..sizes.len())
            .max_by_key(|&piece| (sizes[piece] as f32 >= needed, votes[piece], sizes[piece]))?;

        let own = |(piece, cell): (&u32, u32)| if *piece == chosen as u32 { cell } else { NOWHERE };
        let nearest = pieces.iter().zip(0..).map(own).collect();
        let mut roomy = vec![0; grid.count().div_ceil(64)];
        for (cell, &piece) in pieces.iter().enumerate() {
            let is_roomy =
                piece == chosen as u32 && distance.values[cell] > radius + ELBOW_ROOM + grid.cell;
            roomy[cell / 64] |= u64::from(is_roomy) << (cell % 64);
        }
        let (distance, standing) = (Arc::clone(distance), inner.grown(-ELBOW_ROOM));
        let mut region = Self { radius, distance, inner, nearest, standing, roomy };
        region.spread_nearest();
        Some(region)
    }

    pub fn contains(&self, point: Vec2) -> bool {
        let cell = self.distance.grid.index_at(point);
        self.nearest[cell] as usize == cell
    }

    /// Whether the two are the same ground, apart from what the bodies' sizes change.
    pub fn joins(&self, other: &Self) -> bool {
        let shared =
            |(cell, (&a, &b)): (usize, (&u32, &u32))| a as usize == cell && b as usize == cell;
        self.nearest.iter().zip(&other.nearest).enumerate().any(shared)
    }

    /// Whether a body can stand here and walk to the rest of the region.
    pub fn admits(&self, point: Vec2) -> bool {
        let grid = &self.distance.grid;
        self.inner.contains(point)
            && self.distance.at(point) >= self.radius.max(0.71 * grid.cell)
            && grid.surrounding(point).0.iter().any(|&cell| self.nearest[cell] as usize == cell)
    }

    /// Whether a body can walk the straight line, brushing past corners.
    pub fn sees(&self, from: Vec2, to: Vec2) -> bool {
        self.distance.sees(from, to, 0.7 * self.radius)
    }

    /// The nearest place to stand.
    #[inline(always)]
    pub fn place(&self, point: Vec2) -> Vec2 {
        let clamped = self.standing.clamp(point);
        let cell = self.distance.grid.index_at(clamped);
        if self.roomy[cell / 64] >> (cell % 64) & 1 == 1 {
            clamped
        } else {
            self.make_room(clamped, cell)
        }
    }

    fn make_room(&self, clamped: Vec2, cell: usize) -> Vec2 {
        let (grid, wanted) = (&self.distance.grid, self.radius + ELBOW_ROOM);
        let sure = grid.centre(self.nearest[cell] as usize);
        let start = if self.admits(clamped) { clamped } else { sure };
        let short = (wanted - self.distance.at(start)).max(0.0);
        let eased = self.standing.clamp(start + self.distance.gradient(start, 0.0) * short);
        if self.admits(eased) { eased } else { sure }
    }

    /// Two sweeps in which each cell takes the best answer of the cells before it.
    fn spread_nearest(&mut self) {
        let grid = self.distance.grid;
        let offer = |nearest: &mut [u32], cell: usize, from: Option<usize>| {
            let Some(offered) =
                from.map(|from| nearest[from]).filter(|&offered| offered != NOWHERE)
            else {
                return;
            };
            let gap = |to: u32| grid.centre(to as usize).distance_squared(grid.centre(cell));
            if nearest[cell] == NOWHERE
                || (nearest[cell] as usize != cell && gap(offered) < gap(nearest[cell]))
            {
                nearest[cell] = offered;
            }
        };
        let rows =
            (0..grid.rows).map(|row| (row, 2)).chain((0..grid.rows).rev().map(|row| (row, 3)));
        for (row, vertical) in rows {
            let cells = row * grid.columns..(row + 1) * grid.columns;
            for cell in cells.clone() {
                offer(&mut self.nearest, cell, grid.sides(cell)[vertical]);
                offer(&mut self.nearest, cell, grid.sides(cell)[0]);
            }
            for cell in cells.rev() {
                offer(&mut self.nearest, cell, grid.sides(cell)[1]);
            }
        }
    }
}
