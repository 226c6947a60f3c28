//! Presents the terrain to a crowd's formation.

use glam::Vec2;
use throng_methods::field::WalkableRegion;
use throng_methods::formation::Surroundings;
use throng_methods::geometry::Rect;

use super::{FIELD_RANGE, Terrain};

/// How many metres the obstacles' velocity field moves a vertex of the mesh at full strength.
const FIELD_PUSH: f32 = 0.55;

/// The terrain, together with the region of it that one crowd can walk on.
pub(crate) struct CrowdTerrain<'a> {
    pub(crate) terrain: &'a Terrain,
    pub(crate) region: &'a WalkableRegion,
}

impl Surroundings for CrowdTerrain<'_> {
    fn bounds(&self) -> Rect {
        self.region.inner
    }

    fn obstacle_push(&self, point: Vec2, travel: Vec2) -> Vec2 {
        self.terrain.obstacle_field(point, travel) * FIELD_PUSH
    }

    #[inline(always)]
    fn nearest_standing_point(&self, point: Vec2) -> Vec2 {
        self.region.nearest_standing_point(if self.terrain.movers.is_empty() {
            point
        } else {
            self.clear_of_movers(point)
        })
    }

    fn admits(&self, point: Vec2) -> bool {
        self.region.admits(point)
            && self.terrain.clearance(point, self.region.radius) >= self.region.radius
    }

    fn has_moving_obstacle_near(&self, area: Rect) -> bool {
        self.terrain
            .solid_movers()
            .any(|mover| !mover.is_resting() && mover.bounds().grown(FIELD_RANGE).overlaps(area))
    }
}

impl CrowdTerrain<'_> {
    /// Moves a point out of the lanes of the moving obstacles, and off the obstacles themselves.
    fn clear_of_movers(&self, point: Vec2) -> Vec2 {
        let aside = self.terrain.solid_movers().fold(point, |point, mover| {
            mover
                .lane(point, self.region.radius, Vec2::ZERO)
                .map_or(point, |(out, depth)| point + out * depth.max(0.0))
        });
        self.terrain.push_off_movers(aside, self.region.radius + 0.1)
    }
}
