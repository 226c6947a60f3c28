//! Fits a style's neighbour potential by iterative Boltzmann inversion (Reith et al. 2003).
//!
//! A trial crowd walks in the style. Whatever it does more often than the source gets a higher
//! energy, and whatever it does less often a lower one. The caller runs the trial, so that the fit
//! allows for the bodies and the steering that the style will be shown with. The finished potential
//! is fixed: a running crowd never compares itself with the source.

use super::neighbourhood::{Neighbourhood, neighbourhoods};
use super::potential::{ENTRIES, MAX_ENERGY, NeighbourPotential};
use super::recording::CrowdRecording;

/// The source is thinned to about this many sightings.
const MAX_SIGHTINGS: usize = 60_000;
/// The number of times that the potential is corrected.
const ROUNDS: usize = 80;
/// The finished potential is the mean over this many of the last rounds.
const AVERAGED_ROUNDS: usize = 30;
/// The change in an entry's energy in one round, for each unit of the logarithm of its excess.
const LEARNING_RATE: f32 = 0.35;
/// The share of each energy that is forgotten in a round. It limits the entries that the trial crowd
/// cannot match, such as those that a wall of the source caused.
const DECAY: f32 = 0.01;
/// Entries that are rarer than this share of their table are mostly noise, and change slowly.
const RARE_FREQUENCY: f32 = 0.001;

/// A fit in progress.
pub struct PotentialFit {
    /// How much each entry of the potential counts in the source.
    source_frequencies: Vec<f32>,
    current: NeighbourPotential,
    /// The sum of the energies over the later rounds.
    sums: Vec<f32>,
    round: usize,
}

impl PotentialFit {
    /// Starts from a potential of zero, which chooses `share` of the steps. Returns `None` if
    /// nobody in the recordings has a neighbour.
    pub fn new(recordings: &[CrowdRecording], share: f32) -> Option<Self> {
        let of_recording =
            |recording| neighbourhoods(recording, MAX_SIGHTINGS / recordings.len() + 1);
        let source: Vec<Neighbourhood> = recordings.iter().flat_map(of_recording).collect();
        let current = (!source.is_empty()).then(|| NeighbourPotential::flat(&source, share))?;
        let source_frequencies = current.frequencies(&source);
        Some(Self { source_frequencies, current, sums: vec![0.0; ENTRIES], round: 0 })
    }

    /// The potential that the trial crowd should use next, or `None` once the fit is done.
    pub fn next_trial(&self) -> Option<&NeighbourPotential> {
        (self.round < ROUNDS).then_some(&self.current)
    }

    /// Corrects the potential by a recording of the trial crowd.
    pub fn correct(&mut self, trial: &CrowdRecording) {
        let found = self.current.frequencies(&neighbourhoods(trial, MAX_SIGHTINGS));
        let pairs = found.iter().zip(&self.source_frequencies);
        for (energy, (found, wanted)) in self.current.energies.iter_mut().zip(pairs) {
            // This is close to the logarithm of their ratio, but stays between -2 and 2.
            let excess = 2.0 * (found - wanted) / (found + wanted + 2.0 * RARE_FREQUENCY);
            *energy =
                (*energy * (1.0 - DECAY) + LEARNING_RATE * excess).clamp(-MAX_ENERGY, MAX_ENERGY);
        }
        self.round += 1;
        if self.round > ROUNDS - AVERAGED_ROUNDS {
            for (sum, energy) in self.sums.iter_mut().zip(&self.current.energies) {
                *sum += energy;
            }
        }
    }

    /// The mean of the last rounds' potentials, which has less noise than any one of them.
    pub fn finish(mut self) -> NeighbourPotential {
        self.current.energies = self.sums.iter().map(|sum| sum / AVERAGED_ROUNDS as f32).collect();
        self.current
    }
}
