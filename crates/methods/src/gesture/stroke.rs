//! The path of one finger, from landing to lifting.

use glam::Vec2;
use serde::{Deserialize, Serialize};

/// The reports of one finger, in order of time.
pub type Stroke = Vec<StrokePoint>;

/// One report of a finger. Files hold it as the bare pair `(seconds, position)`.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(from = "(f32, Vec2)", into = "(f32, Vec2)")]
pub struct StrokePoint {
    /// The time since the gesture began.
    pub seconds: f32,
    /// Millimetres on the panel.
    pub position: Vec2,
}

impl From<(f32, Vec2)> for StrokePoint {
    fn from((seconds, position): (f32, Vec2)) -> Self {
        Self { seconds, position }
    }
}

impl From<StrokePoint> for (f32, Vec2) {
    fn from(point: StrokePoint) -> Self {
        (point.seconds, point.position)
    }
}

/// Whether all times and positions are finite and below a million, and each stroke is in time
/// order.
pub fn are_valid_strokes(strokes: &[Stroke]) -> bool {
    let is_in_range = |point: &StrokePoint| {
        point.seconds.abs() < 1e6 && point.position.abs().cmplt(Vec2::splat(1e6)).all()
    };
    strokes.iter().flatten().all(is_in_range)
        && strokes.iter().all(|stroke| stroke.is_sorted_by_key(|point| point.seconds))
}
