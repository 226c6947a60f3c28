//! The stars of a round, and where they lie.

use glam::Vec2;
use rand::{RngExt, SeedableRng};
use throng_methods::geometry::Rect;
use throng_world::World;

use crate::dock::clear_ground;
use crate::viewport::{Edge, Viewport};

const STARS: usize = 10;
/// Each star takes the best of this many open places.
const CANDIDATES: usize = 3;
/// The most random places that are tried for one star.
const MAX_TRIES: usize = 200;
/// Half the width and the whole depth of the ground that a sign can cover, in viewport units.
const SIGN_EXTENT: Vec2 = Vec2::new(42.0, 9.0);

#[derive(Clone, Copy)]
pub struct Star {
    pub at: Vec2,
    /// Seconds since it was picked up. `None` while it lies there.
    pub collected_ago: Option<f32>,
}

/// Spreads stars over ground that the crowd can reach and that no dock or sign covers. Each takes,
/// of a few random places, the one furthest from the stars before it.
pub(crate) fn scatter(seed: u64, viewport: &Viewport, world: &World) -> Vec<Star> {
    let mut random = rand_pcg::Pcg32::seed_from_u64(seed);
    let mut stars = Vec::<Star>::new();
    let Some(crowd) = world.crowds.first() else { return stars };
    let (scene, clear) = (world.scene.rect().grown(-2.5), clear_ground(viewport).grown(-1.5));
    let is_open = |&at: &Vec2| {
        clear.contains(at)
            && !is_under_sign(at, clear, viewport)
            && crowd.params.region.admits(at)
            && world.terrain.distance.at(at) > 1.4
            && crowd.distance_to(&world.agents, at) > 3.0
    };
    for _ in 0..STARS {
        let anywhere = |_| scene.min + scene.size() * Vec2::from(random.random::<[f32; 2]>());
        let candidates = (0..MAX_TRIES).map(anywhere).filter(is_open).take(CANDIDATES);
        let room =
            |at: &Vec2| stars.iter().map(|star| star.at.distance(*at)).fold(f32::MAX, f32::min);
        if let Some(at) = candidates.max_by(|a, b| room(a).total_cmp(&room(b))) {
            stars.push(Star { at, collected_ago: None });
        }
    }
    stars
}

/// The sign stands at the top of a wall, and by the middle of any of a table's docks.
fn is_under_sign(point: Vec2, clear: Rect, viewport: &Viewport) -> bool {
    let edges = if viewport.is_table { viewport.edges() } else { &[Edge::Top] };
    let (offset, sign) = (point - clear.centre(), SIGN_EXTENT * viewport.unit());
    edges.iter().any(|edge| {
        offset.dot(edge.along()).abs() < sign.x
            && offset.dot(edge.outward()) > edge.half_extent(clear).y - sign.y
    })
}
