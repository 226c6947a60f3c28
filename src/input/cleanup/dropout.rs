//! Bridges dropouts: a contact that lands soon after another has vanished, and near where that one
//! should be by now, continues it.

use throng_methods::touch::Touch;

use super::prediction::ContactPredictor;
use super::thresholds::CleanupThresholds;

/// How far from its predicted position a vanished contact may return.
const RETURN_RADIUS_MM: f32 = 25.0;
/// The radius grows by this fraction of the distance travelled unseen, to allow for fast strokes.
const RADIUS_GROWTH: f32 = 0.3;

/// Whether a contact has been gone for too long to return.
pub fn is_lift_final(lifted_at: f64, now: f64, thresholds: &CleanupThresholds) -> bool {
    now - lifted_at > thresholds.dropout_seconds
}

/// Returns the prediction error if `landing` is near enough to be the vanished contact's return.
pub fn return_error_mm(
    vanished: &ContactPredictor,
    landing: Touch,
    thresholds: &CleanupThresholds,
) -> Option<f32> {
    let travelled = thresholds.distance_mm(vanished.latest.position, landing.position);
    let radius = RETURN_RADIUS_MM + RADIUS_GROWTH * travelled;
    let error = vanished.error_mm(landing, thresholds);
    (error < radius && thresholds.dropout_seconds > 0.0).then_some(error)
}
