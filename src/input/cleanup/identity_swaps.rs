//! Recognises an id that the device has passed from one finger to another.
//!
//! Where several contacts jump to each other's places, each is matched to its own finger again.
//! A lone jump that no finger could make starts a new contact.

use throng_methods::touch::{Touch, TouchId};
use throng_methods::transport::assign_exactly;

use super::prediction::ContactPredictor;
use super::thresholds::CleanupThresholds;

/// A contact that is reported this far from its predicted position may have swapped with another.
const MIN_SWAP_JUMP_MM: f32 = 25.0;
/// Contacts are matched anew only if that cuts their prediction error to below this fraction.
const MAX_ERROR_RATIO: f32 = 0.35;
/// A jump no longer than this is always possible.
const MAX_JUMP_MM: f32 = 200.0;
/// A longer jump is possible up to this speed.
const MAX_SPEED_MM_PER_SECOND: f32 = 12_000.0;

/// Whether `touch` is too far from the contact to come from the same finger.
pub fn is_impossible_jump(
    predictor: &ContactPredictor,
    touch: Touch,
    thresholds: &CleanupThresholds,
) -> bool {
    let reach = MAX_JUMP_MM.max(MAX_SPEED_MM_PER_SECOND * predictor.seconds_until(touch.time));
    predictor.error_mm(touch, thresholds) > reach
}

/// A move that the device reports, with the contact to which the device ascribes it.
pub struct ReportedMove {
    pub contact_index: usize,
    pub predictor: ContactPredictor,
    pub touch: Touch,
}

/// A contact, and the id under which the device now reports its finger.
pub struct IdCorrection {
    pub contact_index: usize,
    pub device_id: TouchId,
}

/// Finds the contacts that have swapped ids among the moves of one frame.
pub fn find_swaps(
    moves: impl Iterator<Item = ReportedMove>,
    thresholds: &CleanupThresholds,
) -> Vec<IdCorrection> {
    let jumps: Vec<ReportedMove> = moves
        .filter(|step| step.predictor.error_mm(step.touch, thresholds) > MIN_SWAP_JUMP_MM)
        .collect();
    if jumps.len() < 2 {
        return Vec::new();
    }
    let error = |contact: usize, report: usize| {
        jumps[contact].predictor.error_mm(jumps[report].touch, thresholds)
    };
    let rematched: Vec<(usize, usize)> = assign_exactly(jumps.len(), jumps.len(), error)
        .into_iter()
        .flatten()
        .map(|report| report as usize)
        .enumerate()
        .filter(|(contact, report)| contact != report)
        .collect();
    let before: f32 = rematched.iter().map(|&(contact, _)| error(contact, contact)).sum();
    let after: f32 = rematched.iter().map(|&(contact, report)| error(contact, report)).sum();
    let correction = |(contact, report): (usize, usize)| IdCorrection {
        contact_index: jumps[contact].contact_index,
        device_id: jumps[report].touch.id,
    };
    if after < MAX_ERROR_RATIO * before {
        rematched.into_iter().map(correction).collect()
    } else {
        Vec::new()
    }
}
