//! The neighbour potential of a style: an energy that is low for the neighbourhoods that its people
//! seek, and high for those that they avoid.
//!
//! The energy is a sum of table entries, and each table is interpolated linearly between knots. The
//! knots are quantiles of the source, so one size of table suits a jam and an empty street alike.

use glam::{FloatExt, Vec2};
use serde::{Deserialize, Serialize};

use super::math::{item_at_share, sorted};
use super::neighbourhood::{NEIGHBOUR_COUNT, Neighbour, Neighbourhood};

/// The quantiles at which the knots of each quantity lie.
const DISTANCE_SHARES: [f32; DISTANCES] = [0.01, 0.08, 0.22, 0.4, 0.58, 0.75, 0.88, 0.97];
const SPEED_SHARES: [f32; SPEEDS] = [0.08, 0.45, 0.82, 0.97];
const RELATIVE_SPEED_SHARES: [f32; RELATIVE_SPEEDS] = [0.08, 0.3, 0.55, 0.78, 0.95];
/// The knots of alignment: opposed, crossing, and going the same way.
const ALIGNMENT_KNOTS: [f32; ALIGNMENTS] = [-0.8, 0.2, 0.95];

const DISTANCES: usize = 8;
const BEARINGS: usize = 8;
const ALIGNMENTS: usize = 3;
const SPEEDS: usize = 4;
const RELATIVE_SPEEDS: usize = 5;

/// The three tables lie one after another. The first is by distance, bearing and alignment.
const ALIGNMENT_TABLE: usize = 0;
/// By distance, bearing and the person's own speed.
const SPEED_TABLE: usize = ALIGNMENT_TABLE + DISTANCES * BEARINGS * ALIGNMENTS;
/// By distance and relative speed.
const RELATIVE_SPEED_TABLE: usize = SPEED_TABLE + DISTANCES * BEARINGS * SPEEDS;
pub(super) const ENTRIES: usize = RELATIVE_SPEED_TABLE + DISTANCES * RELATIVE_SPEEDS;

/// How much each neighbour counts, nearest first.
const RANK_WEIGHTS: [f32; NEIGHBOUR_COUNT] = [1.0, 0.3, 0.1];
/// No entry is further than this from zero.
pub(super) const MAX_ENERGY: f32 = 20.0;

/// An energy for every neighbourhood. A difference of 1 makes a step e times less likely.
#[derive(Clone, Deserialize, Serialize)]
#[serde(rename = "Potential", deny_unknown_fields)]
pub struct NeighbourPotential {
    /// The share of steps that are chosen by this potential. The others are chosen by the formation
    /// distributions.
    pub share: f32,
    /// The knots of a neighbour's distance, in metres.
    pub(super) distances: [f32; DISTANCES],
    /// The knots of a person's own speed, in metres a second.
    speeds: [f32; SPEEDS],
    /// The knots of a neighbour's relative speed, in metres a second.
    relative_speeds: [f32; RELATIVE_SPEEDS],
    /// The entries of the tables.
    pub energies: Vec<f32>,
}

impl NeighbourPotential {
    /// A potential of zero everywhere, with knots that suit these neighbourhoods. There must be at
    /// least one.
    pub(super) fn flat(source: &[Neighbourhood], share: f32) -> Self {
        let neighbours = || source.iter().flat_map(|own| own.neighbours.iter().take(2));
        Self {
            share,
            distances: knots(neighbours().map(|other| other.offset.length()), DISTANCE_SHARES),
            speeds: knots(source.iter().map(|own| own.speed), SPEED_SHARES),
            relative_speeds: knots(
                neighbours().map(|other| other.relative_speed),
                RELATIVE_SPEED_SHARES,
            ),
            energies: vec![0.0; ENTRIES],
        }
    }

    /// The energy of someone who has this speed and these neighbours, nearest first.
    pub(super) fn energy(&self, speed: f32, neighbours: &[Neighbour]) -> f32 {
        let mut energy = 0.0;
        self.for_each_entry(speed, neighbours, |entry, weight| {
            energy += self.energies[entry] * weight
        });
        energy
    }

    /// How much each entry counts in these neighbourhoods, as a share of its table.
    ///
    /// In the table by speed, the speeds' parts are nearly evened out. The potential then says where
    /// the neighbours of a fast or a slow person are, and mostly leaves the mix of speeds to the
    /// segments. Otherwise it would work against the feedback that holds the mean speed.
    pub(super) fn frequencies(&self, neighbourhoods: &[Neighbourhood]) -> Vec<f32> {
        let mut sums = vec![0.0; ENTRIES];
        for own in neighbourhoods {
            self.for_each_entry(own.speed, &own.neighbours, |entry, weight| sums[entry] += weight);
        }
        let total = sums[RELATIVE_SPEED_TABLE..].iter().sum::<f32>().max(1e-9);
        let by_speed = &mut sums[SPEED_TABLE..RELATIVE_SPEED_TABLE];
        for knot in 0..SPEEDS {
            let part = by_speed.iter().skip(knot).step_by(SPEEDS).sum::<f32>().max(1e-3 * total);
            let scale = (total / part / SPEEDS as f32).powf(0.75);
            by_speed.iter_mut().skip(knot).step_by(SPEEDS).for_each(|sum| *sum *= scale);
        }
        sums.iter().map(|sum| sum / total).collect()
    }

    /// Calls `visit` with each entry that counts in a neighbourhood, and with its weight.
    #[inline]
    fn for_each_entry(
        &self,
        speed: f32,
        neighbours: &[Neighbour],
        mut visit: impl FnMut(usize, f32),
    ) {
        let speeds = surrounding_knots(&self.speeds, speed);
        for (neighbour, rank_weight) in neighbours.iter().zip(RANK_WEIGHTS) {
            let bearings = surrounding_bearings(neighbour.offset);
            let alignments = surrounding_knots(&ALIGNMENT_KNOTS, neighbour.alignment);
            let relative_speeds =
                surrounding_knots(&self.relative_speeds, neighbour.relative_speed);
            for (distance, weight) in surrounding_knots(&self.distances, neighbour.offset.length())
            {
                let weight = weight * rank_weight;
                for (bearing, bearing_weight) in bearings {
                    let (place, weight) = (distance * BEARINGS + bearing, weight * bearing_weight);
                    for (knot, share) in alignments {
                        visit(ALIGNMENT_TABLE + place * ALIGNMENTS + knot, weight * share);
                    }
                    for (knot, share) in speeds {
                        visit(SPEED_TABLE + place * SPEEDS + knot, weight * share);
                    }
                }
                for (knot, share) in relative_speeds {
                    visit(RELATIVE_SPEED_TABLE + distance * RELATIVE_SPEEDS + knot, weight * share);
                }
            }
        }
    }

    /// The potential that is `share` of the way from this one to `other`. Each side's tables count
    /// in proportion to how much that side uses them.
    pub(super) fn lerp(&self, other: &Self, share: f32) -> Self {
        let used = self.share.lerp(other.share, share);
        let towards = (other.share * share / used.max(1e-6)).min(1.0);
        let between = |(own, other): (&f32, &f32)| own.lerp(*other, towards);
        Self {
            share: used,
            distances: lerp_knots(self.distances, other.distances, towards),
            speeds: lerp_knots(self.speeds, other.speeds, towards),
            relative_speeds: lerp_knots(self.relative_speeds, other.relative_speeds, towards),
            energies: self.energies.iter().zip(&other.energies).map(between).collect(),
        }
    }

    /// This potential for a blend with a style that has none. `weight` is this side's part of the
    /// blend, and the blend's neighbourhoods are `scale` times as large as this side's.
    pub(super) fn diluted(&self, weight: f32, scale: f32) -> Self {
        let distances = self.distances.map(|distance| distance * scale);
        Self { share: self.share * weight, distances, ..self.clone() }
    }

    pub(super) fn is_valid(&self) -> bool {
        let are_knots = |knots: &[f32]| {
            knots.is_sorted() && knots.iter().all(|knot| (0.0..=1e4).contains(knot))
        };
        (0.0..=1.0).contains(&self.share)
            && are_knots(&self.distances)
            && are_knots(&self.speeds)
            && are_knots(&self.relative_speeds)
            && self.energies.len() == ENTRIES
            && self.energies.iter().all(|energy| energy.abs() <= MAX_ENERGY)
    }
}

/// The quantiles of some values, limited to a size that a style file accepts.
fn knots<const N: usize>(values: impl Iterator<Item = f32>, shares: [f32; N]) -> [f32; N] {
    let values = sorted(values);
    shares.map(|share| item_at_share(&values, share).min(30.0))
}

fn lerp_knots<const N: usize>(from: [f32; N], to: [f32; N], share: f32) -> [f32; N] {
    std::array::from_fn(|knot| from[knot] * (1.0 - share) + to[knot] * share)
}

/// The knots on either side of a value, each with its weight. Beyond the ends, the end knot has all
/// the weight.
#[inline]
fn surrounding_knots<const N: usize>(knots: &[f32; N], value: f32) -> [(usize, f32); 2] {
    let below = knots[1..N - 1].iter().filter(|&&knot| knot <= value).count();
    let span = (knots[below + 1] - knots[below]).max(1e-4);
    let share = ((value - knots[below]) / span).clamp(0.0, 1.0);
    [(below, 1.0 - share), (below + 1, share)]
}

/// The same for the eight compass directions on either side of an offset. The angle is measured
/// along the unit diamond, which is exact at those directions and needs no trigonometry.
#[inline]
fn surrounding_bearings(offset: Vec2) -> [(usize, f32); 2] {
    let along = offset.x / offset.abs().element_sum().max(1e-9);
    let eighths = if offset.y >= 0.0 { 2.0 - 2.0 * along } else { 6.0 + 2.0 * along };
    let below = eighths as usize;
    let share = eighths - below as f32;
    [(below % BEARINGS, 1.0 - share), ((below + 1) % BEARINGS, share)]
}
