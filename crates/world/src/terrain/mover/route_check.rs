//! Finds the routes of moving obstacles that cannot work, so that a scene's author can be told.

use glam::Vec2;

use super::Mover;
use super::junctions::Sample;
use crate::terrain::Terrain;

/// An obstacle may graze a wall by this many metres.
const TOLERANCE: f32 = 0.15;

/// What is wrong with the route of one moving obstacle.
pub(crate) struct RouteFault {
    /// An index into the terrain's movers.
    pub(crate) mover: usize,
    pub(crate) text: String,
}

pub(crate) fn route_faults(terrain: &Terrain) -> Vec<RouteFault> {
    let mut faults = Vec::new();
    for (index, mover) in terrain.movers.iter().enumerate() {
        let (route, mut report) =
            (&mover.junctions.route, |text: String| faults.push(RouteFault { mover: index, text }));
        if let Some(Vec2 { x, y }) =
            route.samples.windows(2).find_map(|pair| hits_a_wall(terrain, mover, pair))
        {
            report(format!(
                "this obstacle's `route` runs into a fixed obstacle near ({x:.1}, {y:.1}), and it will drive through that"
            ));
        }
        if route.has_no_place_to_wait() {
            report("all of this obstacle's `route` is in the way of another's, so it has no place to wait, and they will drive through each other".into());
        }
    }
    faults
}

/// Where some part of a mover touches a static obstacle on its way from one sample to the next.
fn hits_a_wall(terrain: &Terrain, mover: &Mover, pair: &[Sample]) -> Option<Vec2> {
    let inner = (mover.half_size - TOLERANCE).max(Vec2::ZERO);
    let across = [-1.0, -0.5, 0.0, 0.5, 1.0];
    let points = across.into_iter().flat_map(|x| across.map(|y| inner * Vec2::new(x, y)));
    points
        .filter(|&point| {
            mover.prop.area().signed_distance(point) < -0.9 * TOLERANCE || point == Vec2::ZERO
        })
        .find_map(|point| {
            let (from, to) = (pair[0].pose.to_world(point), pair[1].pose.to_world(point));
            let is_in_scene = terrain.rect.contains(from) && terrain.rect.contains(to);
            (is_in_scene && !terrain.distance.is_line_clear(from, to, 0.0)).then_some(to)
        })
}
