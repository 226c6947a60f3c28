//! The lanes of a two-way flow: bands along the flow in which most people go the same way.

use glam::{FloatExt, Vec2};
use serde::{Deserialize, Serialize};

/// The metres of sideways offset that each bin of the correlation covers.
const BIN_WIDTH: f32 = 0.25;
const BINS: usize = 20;
/// Pairs count if they are within this many metres of each other along the flow.
const MAX_LENGTHWISE_OFFSET: f32 = 4.0;
/// Each bin starts with this many uncorrelated pairs, so that a few chance meetings make no lanes.
const PRIOR_PAIRS: f32 = 40.0;
/// The limits of a pair of lanes' width, in metres.
const MIN_PAIR_WIDTH: f32 = 1.5;
const MAX_PAIR_WIDTH: f32 = 16.0;

#[derive(Clone, Copy, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Lanes {
    /// The metres across one lane of each direction.
    pub pair_width: f32,
    /// From 0 if the directions are mixed, to 1 if everyone follows someone who goes their way.
    pub segregation: f32,
}

impl Default for Lanes {
    fn default() -> Self {
        Self { pair_width: 7.0, segregation: 0.0 }
    }
}

impl Lanes {
    /// The metres within which [`LaneCorrelation`] uses a pair.
    pub(super) const REACH: f32 = 6.5;

    pub(super) fn lerp(self, other: Self, share: f32) -> Self {
        Self {
            pair_width: self.pair_width.lerp(other.pair_width, share),
            segregation: self.segregation.lerp(other.segregation, share),
        }
    }

    pub(super) fn is_valid(self) -> bool {
        (0.5..=50.0).contains(&self.pair_width) && (0.0..=1.0).contains(&self.segregation)
    }
}

/// Counts how often two people go the same way, by how far apart they are across the flow.
#[derive(Default)]
pub(super) struct LaneCorrelation {
    pairs: [f32; BINS],
    opposed_pairs: [f32; BINS],
}

impl LaneCorrelation {
    /// Adds two people. Their `offset` has x along the flow.
    pub(super) fn add(&mut self, offset: Vec2, are_opposed: bool) {
        let bin = (offset.y.abs() / BIN_WIDTH) as usize;
        if bin < BINS && offset.x.abs() < MAX_LENGTHWISE_OFFSET {
            self.pairs[bin] += 1.0;
            self.opposed_pairs[bin] += f32::from(are_opposed);
        }
    }

    /// The lanes of a flow in which the share `opposed` goes against the rest.
    ///
    /// In sharp lanes the correlation falls in a straight line from 1, and the area under it gives
    /// their width.
    pub(super) fn lanes(&self, opposed: f32) -> Lanes {
        let by_chance = (2.0 * opposed * (1.0 - opposed)).max(1e-3);
        let correlation = |bin: usize| {
            (self.pairs[bin] - self.opposed_pairs[bin] / by_chance)
                / (self.pairs[bin] + PRIOR_PAIRS)
        };
        let segregation = correlation(0).clamp(0.0, 1.0);
        // Only the first lane counts, so the curve may not rise again.
        let falling = (0..BINS).scan(segregation, |lowest, bin| {
            *lowest = correlation(bin).clamp(0.0, *lowest);
            Some(*lowest)
        });
        let area = falling.sum::<f32>() * BIN_WIDTH / segregation.max(0.05);
        Lanes {
            pair_width: (4.0 * area / by_chance).clamp(MIN_PAIR_WIDTH, MAX_PAIR_WIDTH),
            segregation,
        }
    }
}
