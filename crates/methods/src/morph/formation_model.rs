//! Tests whether a person's neighbourhood is consistent with a style, and finds the move that would
//! make it more so (Ju et al. 2010, section 4.1).

use glam::{UVec2, Vec2};
use smallvec::SmallVec;

use super::lattice::Lattice;
use super::style::FormationDistribution;
use crate::geometry::{centroid, smoothstep};

/// The number of cells along each side of a slot's density grid, which spans the neighbourhood.
const GRID_CELLS: usize = 100;
/// Neighbours count within this many radii, so that one who has strayed just outside is drawn back.
pub(super) const NEIGHBOUR_REACH: f32 = 1.2;
/// The error, in radii, of leaving a neighbour without a slot, on top of their distance inside the
/// rim of the neighbourhood.
const UNMATCHED_ERROR: f32 = 0.45;
/// The error, in radii, of leaving a slot empty.
const EMPTY_SLOT_ERROR: f32 = 0.15;

/// The offsets to a person's neighbours, in that person's own frame.
pub(super) type NeighbourOffsets = SmallVec<[Vec2; 16]>;

/// A style's upper-level distributions, prepared so that neighbourhoods can be tested quickly.
#[derive(Clone)]
pub(super) struct FormationModel {
    /// The radius of a neighbourhood, in metres.
    radius: f32,
    distributions: Vec<Vec<NeighbourSlot>>,
    /// From 0 for a random scatter to 1 for a perfectly regular formation.
    pub(crate) regularity: f32,
    /// The lattice that people stand on, if the formation is regular and repeats in two directions.
    pub(crate) lattice: Option<Lattice>,
}

impl FormationModel {
    pub(crate) fn new(distributions: &[FormationDistribution], radius: f32) -> Self {
        let prepare = |distribution: &FormationDistribution| {
            distribution.slots.iter().map(|samples| NeighbourSlot::new(samples, radius)).collect()
        };
        let prepared: Vec<Vec<NeighbourSlot>> = distributions.iter().map(prepare).collect();
        let mut total_spread = 0.0;
        let mut total_weight = 0.0;
        for (slots, distribution) in prepared.iter().zip(distributions) {
            for slot in slots {
                total_spread += slot.spread * distribution.weight;
                total_weight += distribution.weight;
            }
        }
        let regularity = if total_weight > 0.0 {
            smoothstep(0.22, 0.08, total_spread / total_weight / radius)
        } else {
            0.0
        };
        let commonest: Vec<Vec2> =
            prepared.iter().take(1).flatten().map(|slot| slot.mean).collect();
        let lattice = Lattice::through(&commonest).filter(|_| regularity > 0.8);
        Self { radius, distributions: prepared, regularity, lattice }
    }

    /// Finds the distribution that a neighbourhood is most like. `neighbours` must be nearest
    /// first.
    pub(crate) fn fit(&self, neighbours: &[Vec2]) -> FormationFit<'_> {
        let fits = self.distributions.iter().map(|slots| self.fit_slots(slots, neighbours));
        fits.min_by(|a, b| a.cost.total_cmp(&b.cost)).unwrap_or(FormationFit::empty(self))
    }

    /// Gives each neighbour in turn the best slot that is still free, or none if that costs less.
    fn fit_slots<'a>(
        &'a self,
        slots: &'a [NeighbourSlot],
        neighbours: &[Vec2],
    ) -> FormationFit<'a> {
        let mut fit = FormationFit::empty(self);
        let mut taken_mask = 0_u32;
        for &offset in neighbours {
            let mut best_error =
                (self.radius - offset.length()).max(0.0) + UNMATCHED_ERROR * self.radius;
            let mut best_slot = None;
            for (index, slot) in
                slots.iter().enumerate().filter(|(index, _)| taken_mask & 1 << index == 0)
            {
                let error = slot.error(offset).length();
                if error < best_error {
                    best_error = error;
                    best_slot = Some(index);
                }
            }
            taken_mask |= best_slot.map_or(0, |index| 1 << index);
            fit.matches.push(SlotMatch { offset, slot: best_slot.map(|index| &slots[index]) });
            fit.cost += best_error * best_error;
        }
        let empty_slots = slots.len() as u32 - taken_mask.count_ones();
        fit.cost += empty_slots as f32 * (EMPTY_SLOT_ERROR * self.radius).powi(2);
        fit
    }
}

/// A neighbour, and the slot that they were given.
#[derive(Clone, Copy)]
struct SlotMatch<'a> {
    offset: Vec2,
    slot: Option<&'a NeighbourSlot>,
}

/// One person's neighbours, matched to the slots of one distribution.
pub(super) struct FormationFit<'a> {
    model: &'a FormationModel,
    matches: SmallVec<[SlotMatch<'a>; 16]>,
    /// The sum of the squared errors, in square metres.
    cost: f32,
}

impl<'a> FormationFit<'a> {
    fn empty(model: &'a FormationModel) -> Self {
        Self { model, matches: SmallVec::new(), cost: 0.0 }
    }

    /// Whether the neighbourhood would be consistent with the distribution if the person moved by
    /// `shift`. Every neighbour within the radius must lie where their slot is dense enough, but
    /// slots may be empty. Each step of `looseness` lowers that threshold by a standard deviation.
    pub(crate) fn is_consistent(&self, shift: Vec2, looseness: u8) -> bool {
        let radius = self.model.radius;
        self.matches.iter().all(|&SlotMatch { offset, slot }| {
            let offset = offset - shift;
            offset.length() > radius
                || slot.is_some_and(|slot| {
                    f32::from(slot.density[grid_cell(offset, radius)])
                        >= slot.min_density(looseness)
                })
        })
    }

    /// The move that would bring the neighbourhood nearest to the distribution.
    pub(crate) fn correction(&self) -> Vec2 {
        let FormationModel { radius, regularity, .. } = *self.model;
        centroid(self.matches.iter().filter_map(|&SlotMatch { offset, slot }| match slot {
            // In an irregular crowd, drawing people to the middles of the slots would clump them.
            Some(slot) => Some(slot.error(offset) * regularity),
            // A neighbour who has no slot should be outside the neighbourhood.
            None => {
                (offset.length() < radius).then(|| offset - offset.normalize_or_zero() * radius)
            }
        }))
    }
}

/// Where one neighbour tends to be.
#[derive(Clone)]
struct NeighbourSlot {
    mean: Vec2,
    /// The root mean square of the samples' distances from the mean.
    spread: f32,
    /// For each cell of the grid, row by row, the number of samples near it.
    density: Vec<u8>,
    /// The mean of that density at the samples themselves. It is at least 2.
    mean_density: f32,
    /// The standard deviation of the density at the samples.
    density_deviation: f32,
}

impl NeighbourSlot {
    fn new(samples: &[Vec2], radius: f32) -> Self {
        let count = samples.len() as f32;
        let mean = centroid(samples.iter().copied());
        let spread = (samples.iter().map(|sample| sample.distance_squared(mean)).sum::<f32>()
            / count)
            .sqrt();
        let density = density_grid(samples, spread, radius);
        let at_samples =
            || samples.iter().map(|&sample| f32::from(density[grid_cell(sample, radius)]));
        let mean_density = at_samples().sum::<f32>() / count;
        let variance =
            at_samples().map(|density| (density - mean_density).powi(2)).sum::<f32>() / count;
        Self {
            mean,
            spread,
            density,
            mean_density: mean_density.max(2.0),
            density_deviation: variance.sqrt(),
        }
    }

    /// The vector to a point from the edge of the slot's samples. It is zero among them.
    fn error(&self, point: Vec2) -> Vec2 {
        (point - self.mean) - (point - self.mean).clamp_length_max(1.2 * self.spread)
    }

    /// The lowest density at which a neighbour is consistent with this slot.
    fn min_density(&self, looseness: u8) -> f32 {
        let threshold = self.mean_density - f32::from(2 + looseness) * self.density_deviation;
        threshold.clamp(f32::from(looseness < 2), 0.6 * self.mean_density)
    }
}

/// Adds up a disc round each sample.
fn density_grid(samples: &[Vec2], spread: f32, radius: f32) -> Vec<u8> {
    let cell_size = 2.0 * radius / GRID_CELLS as f32;
    // The paper's disc is always a fifth of the radius, which would let a rank of soldiers go
    // ragged.
    let disc_radius = (2.0 * spread).clamp(2.0 * cell_size, radius / 5.0) / cell_size;
    let span = |middle: f32, half: f32| {
        (middle - half).ceil().max(0.0) as usize..((middle + half + 1.0) as usize).min(GRID_CELLS)
    };
    let mut density = vec![0; GRID_CELLS * GRID_CELLS];
    for centre in samples.iter().map(|sample| (sample + radius) / cell_size - 0.5) {
        for row in span(centre.y, disc_radius) {
            let half_width =
                (disc_radius * disc_radius - (row as f32 - centre.y).powi(2)).max(0.0).sqrt();
            for column in span(centre.x, half_width) {
                density[row * GRID_CELLS + column] += 1;
            }
        }
    }
    density
}

/// The index in a density grid of the cell nearest to an offset.
fn grid_cell(offset: Vec2, radius: f32) -> usize {
    let cell = ((offset / radius + 1.0) * (GRID_CELLS / 2) as f32)
        .as_uvec2()
        .min(UVec2::splat(GRID_CELLS as u32 - 1));
    cell.y as usize * GRID_CELLS + cell.x as usize
}
