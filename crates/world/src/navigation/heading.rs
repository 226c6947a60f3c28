//! Chooses a heading for someone who cannot walk straight to their goal.

use glam::Vec2;
use throng_methods::field::{CostMap, TravelField, WalkableRegion};

use crate::intent::RouteChoice;

/// Looks for a route round a small obstacle that has a single corner, and returns its first
/// heading.
pub(crate) fn route_by_one_corner(
    region: &WalkableRegion,
    from: Vec2,
    to: Vec2,
) -> Option<RouteChoice> {
    let turns = [0.35, -0.35, 0.7, -0.7, 1.05, -1.05].map(Vec2::from_angle);
    let mut corners = turns.into_iter().map(|turn| from + turn.rotate(to - from) * 0.5 / turn.x);
    let corner = corners.find(|&corner| {
        region.admits(corner)
            && region.can_walk_straight(from, corner)
            && region.can_walk_straight(corner, to)
    })?;
    Some(RouteChoice::Heading((corner - from).normalize_or_zero()))
}

/// The heading down a travel field, ignoring the cells that lie behind a wall.
pub(crate) fn route_down_field(
    region: &WalkableRegion,
    map: &CostMap,
    field: &TravelField,
    from: Vec2,
) -> RouteChoice {
    let in_the_open = region.distance.at(from) > 4.0 * map.grid.cell_size;
    let descent = field
        .descent(map, from, |cell| in_the_open || region.distance.is_line_clear(from, cell, 0.0));
    descent.map_or(RouteChoice::Barred, RouteChoice::Heading)
}
