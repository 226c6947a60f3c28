//! The outlines that a crowd can fill, and slots spread evenly through them.

use std::f32::consts::{PI, TAU};
use std::sync::Arc;

use glam::{UVec2, Vec2};

use super::block;
use crate::geometry::{Buckets, Grid, Rect, centroid};

/// Pixels along the longer side of a stencil made from an outline.
const RESOLUTION: f32 = 400.0;
/// Crowds up to this size are eased into the outline; a larger lattice shows it well as it is.
const EASED_UP_TO: usize = 700;
const EASINGS: usize = 10;
/// Half the angle of the mouth as it is laid out.
pub(super) const GAPE: f32 = 0.6;

#[derive(Clone, Debug, Default)]
pub enum Figure {
    #[default]
    Square,
    /// Points the way that the crowd last went.
    Pointing(Arc<Stencil>),
    /// Points the way too, and opens and shuts as the crowd moves.
    Mouth(Arc<Stencil>),
    Upright(Arc<Stencil>),
}

/// Slots about the origin.
pub struct Layout {
    pub slots: Vec<Vec2>,
    pub spacing: f32,
}

impl Figure {
    pub fn disc() -> Self {
        Self::Upright(Stencil::of_polygon(
            (0..96).map(|corner| Vec2::from_angle(TAU * corner as f32 / 96.0)),
        ))
    }

    pub fn mouth() -> Self {
        let rim = (0..=96)
            .map(|corner| Vec2::from_angle(GAPE + (TAU - 2.0 * GAPE) * corner as f32 / 96.0));
        Self::Mouth(Stencil::of_polygon(rim.chain([Vec2::ZERO])))
    }

    pub fn star() -> Self {
        let corner = |corner: u32| {
            Vec2::from_angle(PI * (corner as f32 / 5.0 - 0.5))
                * if corner.is_multiple_of(2) { 1.0 } else { 0.45 }
        };
        Self::Upright(Stencil::of_polygon((0..10).map(corner)))
    }

    pub fn arrow() -> Self {
        let corners =
            [(0.0, -1.0), (4.0, -1.0), (4.0, -2.8), (7.6, 0.0), (4.0, 2.8), (4.0, 1.0), (0.0, 1.0)];
        Self::Pointing(Stencil::of_polygon(corners.map(Vec2::from)))
    }

    pub fn letter_l() -> Self {
        Self::Upright(Stencil::of_polygon(
            [(0.0, 0.0), (2.0, 0.0), (2.0, 4.0), (5.0, 4.0), (5.0, 6.0), (0.0, 6.0)]
                .map(Vec2::from),
        ))
    }

    /// Slots `spacing` apart, or closer, down to `closest`, if the figure would not fit in `room`.
    pub fn lay_out(
        &self,
        count: usize,
        (spacing, closest): (f32, f32),
        heading: Vec2,
        room: Vec2,
    ) -> Layout {
        let (stencil, turn) = match self {
            Self::Square => return Layout { slots: block(count, spacing), spacing },
            Self::Pointing(stencil) | Self::Mouth(stencil) => (stencil, heading),
            Self::Upright(stencil) => (stencil, Vec2::X),
        };
        let Layout { slots, spacing: pitch } = stencil.fill(count);
        let centre = centroid(slots.iter().copied());
        let slots: Vec<Vec2> =
            slots.iter().map(|slot| turn.rotate(slot - centre) / pitch).collect();
        // It will be placed by its centroid, so its longer side of that is what must fit.
        let extent = 2.0 * slots.iter().fold(Vec2::ZERO, |reach, slot| reach.max(slot.abs())) + 1.0;
        let spacing = spacing.min((room / extent).min_element().max(closest));
        Layout { slots: slots.iter().map(|slot| slot * spacing).collect(), spacing }
    }
}

/// Any outline, as pixels that are inked or not.
#[derive(Debug)]
pub struct Stencil {
    grid: Grid,
    inked: Vec<bool>,
    /// The inked area, in the grid's units.
    pub area: f32,
}

impl Stencil {
    /// Nothing if no pixel is inked.
    pub fn of_pixels(size: UVec2, is_inked: impl Fn(UVec2) -> bool) -> Option<Self> {
        let pixels = || (0..size.y).flat_map(|y| (0..size.x).map(move |x| UVec2::new(x, y)));
        let ink = Rect::around(
            pixels().filter(|&pixel| is_inked(pixel)).map(|pixel| pixel.as_vec2() + 0.5),
        )
        .grown(0.5);
        let grid = Grid::covering(ink, ink.size().max_element() / (2.0 * RESOLUTION), 160_000);
        let inked = (0..grid.count())
            .map(|cell| grid.centre(cell))
            .map(|point| ink.contains(point) && is_inked(point.as_uvec2().min(size - 1)));
        Self::new(grid, inked.collect())
    }

    /// Whatever a closed line winds round. The line may cross itself.
    pub fn of_outline(outline: &[Vec2]) -> Option<Self> {
        let bounds = Rect::around(outline.iter().copied());
        let swept: f32 = outline
            .windows(2)
            .map(|side| (side[0] - outline[0]).perp_dot(side[1] - outline[0]).abs())
            .sum();
        if swept <= 1e-4 * bounds.size().length_squared() {
            return None;
        }
        let grid =
            Grid::covering(bounds, bounds.size().max_element().max(1e-3) / RESOLUTION, usize::MAX);
        let mut turns = vec![0_i32; grid.count()];
        for (a, b) in outline.iter().zip(outline.iter().cycle().skip(1)) {
            for row in grid.locate(a.min(*b)).y..=grid.locate(a.max(*b)).y {
                let y = grid.origin.y + (row as f32 + 0.5) * grid.cell;
                let column = (((a.x + (y - a.y) / (b.y - a.y) * (b.x - a.x) - grid.origin.x)
                    / grid.cell)
                    .round() as usize)
                    .min(grid.columns);
                if (a.y > y) != (b.y > y) && column < grid.columns {
                    turns[row as usize * grid.columns + column] += if b.y > a.y { 1 } else { -1 };
                }
            }
        }
        let winding = turns.chunks(grid.columns).flat_map(|row| {
            row.iter().scan(0, |sum, turn| {
                *sum += turn;
                Some(*sum != 0)
            })
        });
        Self::new(grid, winding.collect())
    }

    fn of_polygon(corners: impl IntoIterator<Item = Vec2>) -> Arc<Self> {
        Arc::new(
            Self::of_outline(&corners.into_iter().collect::<Vec<_>>())
                .expect("the built-in figures have an inside"),
        )
    }

    fn new(grid: Grid, inked: Vec<bool>) -> Option<Self> {
        let area = inked.iter().filter(|&&inked| inked).count() as f32 * grid.cell * grid.cell;
        (area > 0.0).then_some(Self { grid, inked, area })
    }

    pub fn contains(&self, point: Vec2) -> bool {
        self.grid.rect().contains(point) && self.inked[self.grid.index_at(point)]
    }

    /// Exactly `count` slots, where the stencil lies and at its own size.
    pub fn fill(&self, count: usize) -> Layout {
        let spacing = (self.area / count as f32).sqrt();
        let mut slots = self.lattice(count);
        if count <= EASED_UP_TO {
            let samples = self.lattice(24 * count);
            (0..EASINGS).for_each(|_| ease(&mut slots, &samples, spacing));
        }
        Layout { slots, spacing }
    }

    /// The coarsest honeycomb with enough inked points, less its surplus, which is taken evenly.
    fn lattice(&self, count: usize) -> Vec<Vec2> {
        let mut pitch = 1.09 * (self.area / count as f32).sqrt();
        loop {
            let points: Vec<Vec2> = super::seating::honeycomb(self.grid.rect(), pitch)
                .filter(|&point| self.contains(point))
                .collect();
            if points.len() >= count {
                return (0..count).map(|slot| points[slot * points.len() / count]).collect();
            }
            pitch *= 0.997 * (points.len() as f32 / count as f32).sqrt().max(0.8);
        }
    }
}

/// One step of Lloyd's relaxation: each slot moves to the middle of the ink that is nearest to it.
fn ease(slots: &mut [Vec2], samples: &[Vec2], spacing: f32) {
    let grid = Grid::covering(Rect::around(samples.iter().copied()), spacing, 1 << 16);
    let mut buckets = Buckets::default();
    buckets.fill(
        grid.count(),
        slots.iter().zip(0..).map(|(&slot, index)| (grid.index_at(slot), index)),
    );
    let mut shares = vec![(Vec2::ZERO, 0.0); slots.len()];
    for &sample in samples {
        let distance = |slot: &&u32| slots[**slot as usize].distance_squared(sample);
        let nearby = grid
            .within(Rect::centred(sample, Vec2::splat(2.4 * spacing)))
            .flat_map(|cell| buckets.get(cell));
        if let Some(&slot) = nearby.min_by(|a, b| distance(a).total_cmp(&distance(b))) {
            shares[slot as usize].0 += sample - slots[slot as usize];
            shares[slot as usize].1 += 1.0;
        }
    }
    slots
        .iter_mut()
        .zip(shares)
        .for_each(|(slot, (sum, count))| *slot += sum / f32::max(count, 1.0));
}
