//! The path of one finger, from landing to lifting.

use glam::Vec2;

/// The reports of one finger. Each is a time in seconds and a position on the panel in millimetres.
pub type Stroke = Vec<(f32, Vec2)>;

/// Whether all times and positions are finite and below a million, and each stroke is in time
/// order.
pub fn are_valid_strokes(strokes: &[Stroke]) -> bool {
    let is_in_range = |(time, position): &(f32, Vec2)| {
        time.abs() < 1e6 && position.abs().cmplt(Vec2::splat(1e6)).all()
    };
    strokes.iter().flatten().all(is_in_range)
        && strokes.iter().all(|stroke| stroke.is_sorted_by_key(|&(time, _)| time))
}
