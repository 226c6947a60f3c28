//! Rough pictures of where people stand, to compare with a figure.

use glam::Vec2;
use throng_methods::geometry::Rect;

/// People's places as shares of the rectangle round them.
pub fn normalised(people: &[Vec2]) -> Vec<Vec2> {
    let bounds = Rect::bounding(people.iter().copied());
    people.iter().map(|person| (person - bounds.min) / bounds.size()).collect()
}

/// A rough picture: `#` where someone stands near the middle of a cell.
pub fn sketch(people: &[Vec2], columns: usize, rows: usize) -> Vec<String> {
    let (people, cells) = (normalised(people), Vec2::new(columns as f32, rows as f32));
    let is_taken = |column: usize, row: usize| {
        people.iter().any(|person| {
            (person * cells - Vec2::new(column as f32, row as f32) - 0.5).abs().max_element() < 0.25
        })
    };
    (0..rows)
        .map(|row| {
            (0..columns).map(|column| if is_taken(column, row) { '#' } else { '.' }).collect()
        })
        .collect()
}
