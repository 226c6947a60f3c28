//! Whether a neighbourhood is one that the style has, and if not, which way it lies (section 4.1).

use glam::Vec2;
use smallvec::SmallVec;

use super::lattice::Lattice;
use super::style::Distribution;
use crate::geometry::centroid;

/// The side of a density grid, in cells.
const CELLS: usize = 100;
/// Neighbours count within this many radii, so that one who has strayed just outside is drawn back.
pub const REACH: f32 = 1.2;
/// In radii: how ill a neighbour must fit before it had better be out of the neighbourhood, and
/// what an empty slot costs.
const BANISHED: f32 = 0.45;
const VACANT: f32 = 0.15;

pub type Neighbours = SmallVec<[Vec2; 16]>;

struct Slot {
    mean: Vec2,
    /// The root mean square of its samples' distances from that.
    spread: f32,
    /// The samples near each cell, and the mean and deviation of that count at the samples themselves.
    density: Vec<u8>,
    usual: (f32, f32),
}

pub struct Formation {
    radius: f32,
    distributions: Vec<Vec<Slot>>,
    /// From 0 for a random scatter to 1 for a lattice.
    pub regularity: f32,
    pub lattice: Option<Lattice>,
}

/// The distribution that a neighbourhood is most like, and the slot of each neighbour.
pub struct Fit<'a> {
    formation: &'a Formation,
    matches: SmallVec<[(Vec2, Option<&'a Slot>); 16]>,
    cost: f32,
}

impl Formation {
    pub fn new(distributions: &[Distribution], radius: f32) -> Self {
        let slots = |distribution: &Distribution| {
            distribution.slots.iter().map(|samples| Slot::new(samples, radius)).collect()
        };
        let built: Vec<Vec<Slot>> = distributions.iter().map(slots).collect();
        let weighted = built
            .iter()
            .zip(distributions)
            .flat_map(|(slots, own)| slots.iter().map(|slot| (slot.spread, own.weight)));
        let (spread, weight) = weighted
            .fold((0.0, 0.0), |sum, (spread, weight)| (sum.0 + spread * weight, sum.1 + weight));
        let regularity = if weight > 0.0 {
            crate::geometry::smoothstep(0.22, 0.08, spread / weight / radius)
        } else {
            0.0
        };
        let means: Vec<Vec2> = built.iter().take(1).flatten().map(|slot| slot.mean).collect();
        let lattice = Lattice::through(&means).filter(|_| regularity > 0.8);
        Self { radius, distributions: built, regularity, lattice }
    }

    /// `neighbours` are nearest first, and each takes the best slot that is left.
    pub fn fit(&self, neighbours: &[Vec2]) -> Fit<'_> {
        let fits = self.distributions.iter().map(|slots| {
            let (mut fit, mut taken) =
                (Fit { formation: self, matches: SmallVec::new(), cost: 0.0 }, 0_u32);
            for &neighbour in neighbours {
                let outside =
                    ((self.radius - neighbour.length()).max(0.0) + BANISHED * self.radius, None);
                let free = slots.iter().enumerate().filter(|(index, _)| taken & 1 << index == 0);
                let errors =
                    free.map(|(index, slot)| (slot.error(neighbour).length(), Some(index)));
                let (error, slot) =
                    errors.fold(outside, |best, other| if other.0 < best.0 { other } else { best });
                taken |= slot.map_or(0, |index| 1 << index);
                fit.matches.push((neighbour, slot.map(|index| &slots[index])));
                fit.cost += error * error;
            }
            fit.cost +=
                (slots.len() as u32 - taken.count_ones()) as f32 * (VACANT * self.radius).powi(2);
            fit
        });
        fits.min_by(|a, b| a.cost.total_cmp(&b.cost)).unwrap_or(Fit {
            formation: self,
            matches: SmallVec::new(),
            cost: 0.0,
        })
    }
}

impl Fit<'_> {
    /// Whether it would be consistent after a move by `shift`. Each step of `looseness` lowers the
    /// threshold by a standard deviation. A slot may be empty.
    pub fn holds(&self, shift: Vec2, looseness: u8) -> bool {
        let radius = self.formation.radius;
        self.matches.iter().all(|&(neighbour, slot)| {
            let at = neighbour - shift;
            at.length() > radius
                || slot.is_some_and(|slot| {
                    let least = slot.usual.0 - f32::from(2 + looseness) * slot.usual.1;
                    f32::from(slot.density[cell(at, radius)])
                        >= least.clamp(f32::from(looseness < 2), 0.6 * slot.usual.0)
                })
        })
    }

    /// The move that would bring it nearest to the distribution.
    pub fn pull(&self) -> Vec2 {
        let Formation { radius, regularity, .. } = *self.formation;
        centroid(self.matches.iter().filter_map(|&(neighbour, slot)| {
            match slot {
                // In a scatter a slot is no place to make for, and drawing people to it would clump them.
                Some(slot) => Some(slot.error(neighbour) * regularity),
                None => (neighbour.length() < radius)
                    .then(|| neighbour - neighbour.normalize_or_zero() * radius),
            }
        }))
    }
}

impl Slot {
    fn new(samples: &[Vec2], radius: f32) -> Self {
        let mean = centroid(samples.iter().copied());
        let spread = (samples.iter().map(|sample| sample.distance_squared(mean)).sum::<f32>()
            / samples.len() as f32)
            .sqrt();
        // The paper's fifth of the radius would let a rank of soldiers go ragged.
        let pitch = 2.0 * radius / CELLS as f32;
        let kernel = (2.0 * spread).clamp(2.0 * pitch, radius / 5.0) / pitch;
        let mut density = vec![0; CELLS * CELLS];
        for centre in samples.iter().map(|sample| (sample + radius) / pitch - 0.5) {
            let span = |middle: f32, half: f32| {
                (middle - half).ceil().max(0.0) as usize
                    ..((middle + half + 1.0) as usize).min(CELLS)
            };
            for row in span(centre.y, kernel) {
                let half = (kernel * kernel - (row as f32 - centre.y).powi(2)).max(0.0).sqrt();
                span(centre.x, half).for_each(|column| density[row * CELLS + column] += 1);
            }
        }
        let counts = || samples.iter().map(|&sample| f32::from(density[cell(sample, radius)]));
        let usual = counts().sum::<f32>() / samples.len() as f32;
        let deviation = (counts().map(|count| (count - usual).powi(2)).sum::<f32>()
            / samples.len() as f32)
            .sqrt();
        Self { mean, spread, usual: (usual.max(2.0), deviation), density }
    }

    /// From the edge of its samples to a point.
    fn error(&self, point: Vec2) -> Vec2 {
        (point - self.mean) - (point - self.mean).clamp_length_max(1.2 * self.spread)
    }
}

fn cell(point: Vec2, radius: f32) -> usize {
    let cell = ((point / radius + 1.0) * (CELLS / 2) as f32)
        .as_uvec2()
        .min(glam::UVec2::splat(CELLS as u32 - 1));
    cell.y as usize * CELLS + cell.x as usize
}
