//! Shapes stored as bitmaps, and slots spread evenly over them.

use std::sync::Arc;

use glam::{UVec2, Vec2};

use super::placement::{SlotLayout, hex_lattice};
use crate::geometry::{Buckets, Grid, Rect};

/// The number of pixels along the longer side of a stencil that is made from an outline.
const RESOLUTION: f32 = 400.0;
/// Up to this many slots are evened out by Lloyd's relaxation. A larger lattice shows the outline
/// well enough as it is.
const MAX_RELAXED_SLOTS: usize = 700;
/// The number of steps of Lloyd's relaxation.
const RELAXATION_STEPS: usize = 10;

/// A shape of any kind, stored as a bitmap. The pixels inside the shape are called inked.
#[derive(Debug)]
pub struct Stencil {
    grid: Grid,
    inked: Vec<bool>,
    /// The inked area, in the grid's units.
    pub area: f32,
}

impl Stencil {
    /// A stencil from a bitmap of `size`, cropped to the ink. Returns `None` if no pixel is inked.
    pub fn of_pixels(size: UVec2, is_inked: impl Fn(UVec2) -> bool) -> Option<Self> {
        let pixels = || (0..size.y).flat_map(|y| (0..size.x).map(move |x| UVec2::new(x, y)));
        let ink = Rect::bounding(
            pixels().filter(|&pixel| is_inked(pixel)).map(|pixel| pixel.as_vec2() + 0.5),
        )
        .grown(0.5);
        let grid = Grid::covering(ink, ink.size().max_element() / (2.0 * RESOLUTION), 160_000);
        let inked = (0..grid.cell_count())
            .map(|cell| grid.centre(cell))
            .map(|point| ink.contains(point) && is_inked(point.as_uvec2().min(size - 1)));
        Self::new(grid, inked.collect())
    }

    /// The area that a closed line encloses, by the non-zero winding rule, so the line may cross
    /// itself. Returns `None` if it encloses next to nothing.
    pub fn of_outline(outline: &[Vec2]) -> Option<Self> {
        let bounds = Rect::bounding(outline.iter().copied());
        let swept: f32 = outline
            .windows(2)
            .map(|side| (side[0] - outline[0]).perp_dot(side[1] - outline[0]).abs())
            .sum();
        if swept <= 1e-4 * bounds.size().length_squared() {
            return None;
        }
        let grid =
            Grid::covering(bounds, bounds.size().max_element().max(1e-3) / RESOLUTION, usize::MAX);
        let mut winding_changes = vec![0_i32; grid.cell_count()];
        for (a, b) in outline.iter().zip(outline.iter().cycle().skip(1)) {
            for row in grid.locate(a.min(*b)).y..=grid.locate(a.max(*b)).y {
                let y = grid.origin.y + (row as f32 + 0.5) * grid.cell_size;
                let column = (((a.x + (y - a.y) / (b.y - a.y) * (b.x - a.x) - grid.origin.x)
                    / grid.cell_size)
                    .round() as usize)
                    .min(grid.columns);
                if (a.y > y) != (b.y > y) && column < grid.columns {
                    winding_changes[row as usize * grid.columns + column] +=
                        if b.y > a.y { 1 } else { -1 };
                }
            }
        }
        let winding = winding_changes.chunks(grid.columns).flat_map(|row| {
            row.iter().scan(0, |sum, turn| {
                *sum += turn;
                Some(*sum != 0)
            })
        });
        Self::new(grid, winding.collect())
    }

    pub(super) fn of_polygon(corners: impl IntoIterator<Item = Vec2>) -> Arc<Self> {
        Arc::new(
            Self::of_outline(&corners.into_iter().collect::<Vec<_>>())
                .expect("the built-in figures have an inside"),
        )
    }

    fn new(grid: Grid, inked: Vec<bool>) -> Option<Self> {
        let area =
            inked.iter().filter(|&&inked| inked).count() as f32 * grid.cell_size * grid.cell_size;
        (area > 0.0).then_some(Self { grid, inked, area })
    }

    pub(crate) fn contains(&self, point: Vec2) -> bool {
        self.grid.rect().contains(point) && self.inked[self.grid.index_at(point)]
    }

    /// Spreads exactly `count` slots evenly over the shape, in the stencil's own coordinates.
    pub fn fill(&self, count: usize) -> SlotLayout {
        let spacing = (self.area / count as f32).sqrt();
        let mut slots = self.lattice(count);
        if count <= MAX_RELAXED_SLOTS {
            let samples = self.lattice(24 * count);
            for _ in 0..RELAXATION_STEPS {
                lloyd_step(&mut slots, &samples, spacing);
            }
        }
        SlotLayout { slots, spacing }
    }

    /// Finds the coarsest hexagonal lattice with at least `count` points on the ink, and drops the
    /// surplus at even intervals.
    fn lattice(&self, count: usize) -> Vec<Vec2> {
        let mut pitch = 1.09 * (self.area / count as f32).sqrt();
        loop {
            let points: Vec<Vec2> = hex_lattice(self.grid.rect(), pitch)
                .filter(|&point| self.contains(point))
                .collect();
            if points.len() >= count {
                return (0..count).map(|slot| points[slot * points.len() / count]).collect();
            }
            pitch *= 0.997 * (points.len() as f32 / count as f32).sqrt().max(0.8);
        }
    }
}

/// One step of Lloyd's relaxation: each slot moves to the mean of the samples nearest to it.
fn lloyd_step(slots: &mut [Vec2], samples: &[Vec2], spacing: f32) {
    let grid = Grid::covering(Rect::bounding(samples.iter().copied()), spacing, 1 << 16);
    let mut buckets = Buckets::default();
    buckets.fill(
        grid.cell_count(),
        slots.iter().zip(0..).map(|(&slot, index)| (grid.index_at(slot), index)),
    );
    let mut offset_sums = vec![Vec2::ZERO; slots.len()];
    let mut counts = vec![0.0_f32; slots.len()];
    for &sample in samples {
        let distance = |slot: &&u32| slots[**slot as usize].distance_squared(sample);
        let nearby = grid
            .cells_in(Rect::centred(sample, Vec2::splat(2.4 * spacing)))
            .flat_map(|cell| buckets.get(cell));
        if let Some(&slot) = nearby.min_by(|a, b| distance(a).total_cmp(&distance(b))) {
            offset_sums[slot as usize] += sample - slots[slot as usize];
            counts[slot as usize] += 1.0;
        }
    }
    for ((slot, sum), count) in slots.iter_mut().zip(offset_sums).zip(counts) {
        *slot += sum / count.max(1.0);
    }
}
