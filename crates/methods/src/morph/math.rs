//! Small numerical helpers that learning and synthesis share.

use glam::Vec2;

/// The item that is `share` of the way through a list, from 0 to 1. For a sorted list that is a
/// quantile. The list must not be empty.
pub(super) fn item_at_share<T: Copy>(items: &[T], share: f32) -> T {
    items[((share * items.len() as f32) as usize).min(items.len() - 1)]
}

pub(super) fn sorted(values: impl Iterator<Item = f32>) -> Vec<f32> {
    let mut values: Vec<f32> = values.collect();
    values.sort_by(f32::total_cmp);
    values
}

/// Sorts offsets by their length, shortest first.
pub(super) fn sort_nearest_first(offsets: &mut [Vec2]) {
    offsets.sort_by(|a, b| a.length_squared().total_cmp(&b.length_squared()));
}

/// Expresses a vector in the frame whose x axis is the unit vector `heading`.
pub(super) fn to_local(heading: Vec2, vector: Vec2) -> Vec2 {
    Vec2::new(heading.dot(vector), heading.perp_dot(vector))
}
