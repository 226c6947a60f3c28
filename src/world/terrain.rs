//! The ground: obstacles, patches, and what they mean for a person, a field and a formation.

use std::sync::Arc;

use glam::Vec2;

use super::scene::{Patch, Scene};
use crate::collision::Walls;
use crate::field::{DistanceField, Going, Region};
use crate::formation::Surroundings;
use crate::geometry::{Buckets, Grid, Rect};
use crate::motion::Action;

/// Metres: how far the obstacles' velocity field reaches, and how far it moves a vertex.
const FIELD_RANGE: f32 = 1.6;
const FIELD_PUSH: f32 = 0.55;
/// Metres from a wall, beyond a body's radius, within which walking is uncomfortable.
const SHY: f32 = 0.35;

/// What is underfoot.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Footing {
    pub action: Option<Action>,
    /// The ground's own velocity.
    pub carried: Vec2,
    /// The only direction allowed, or zero.
    pub one_way: Vec2,
}

pub struct Terrain {
    pub rect: Rect,
    pub walls: Walls,
    pub distance: Arc<DistanceField>,
    patches: Vec<Patch>,
    patch_grid: Grid,
    patches_by_cell: Buckets,
}

impl Terrain {
    pub fn new(scene: &Scene) -> Self {
        let rect = scene.rect();
        let widest = scene.crowds.iter().map(|crowd| crowd.radius).fold(0.0, f32::max);
        let areas = || scene.obstacles.iter().map(|obstacle| &obstacle.area);
        let walls = Walls::new(rect, areas(), 2.0 * widest + 0.5);
        let distance = Arc::new(DistanceField::new(rect, &walls, areas()));
        let patches = scene.patches.clone();
        let patch_grid = Grid::covering(rect, 2.0, 10_000);
        let mut patches_by_cell = Buckets::default();
        let cells = (patches.iter().zip(0..)).flat_map(|(patch, index)| {
            patch_grid.within(patch.area.bounds()).map(move |cell| (cell, index))
        });
        patches_by_cell.fill(patch_grid.count(), cells);
        Self { rect, walls, distance, patches, patch_grid, patches_by_cell }
    }

    /// Without any, the straight line is always the best way.
    pub fn has_features(&self) -> bool {
        !self.walls.all().is_empty() || !self.patches.is_empty()
    }

    /// Where patches overlap, the later one counts.
    pub fn footing(&self, point: Vec2) -> Footing {
        let nearby = self.patches_by_cell.get(self.patch_grid.index_at(point));
        let patch = nearby
            .iter()
            .rev()
            .map(|&patch| &self.patches[patch as usize])
            .find(|patch| patch.area.contains(point));
        patch.map_or(Footing::default(), |patch| Footing {
            action: patch.motion,
            ..Footing::default()
        })
    }

    /// The obstacles' velocity field, at most 1 long.
    pub fn obstacle_field(&self, point: Vec2, travel: Vec2) -> Vec2 {
        self.distance.velocity(point, FIELD_RANGE, travel)
    }

    /// The going in a cell of side `cell`, for a crowd that cruises at `speed`.
    pub(super) fn going(
        &self,
        region: &Region,
        speed: f32,
        cell: f32,
        point: Vec2,
    ) -> Option<Going> {
        let clearance = self.distance.at(point);
        // Half a cell keeps a field from leaking through a thin wall.
        if clearance < region.radius.max(0.51 * cell) * 0.999
            || !region.contains(region.inner.clamp(point))
        {
            return None;
        }
        let footing = self.footing(point);
        Some(Going {
            speed: footing.action.map_or(1.0, Action::speed),
            flow: 1.0,
            discomfort: 0.4 * (1.0 - (clearance - region.radius) / SHY).clamp(0.0, 1.0),
            carried: footing.carried / speed,
            one_way: footing.one_way,
        })
    }
}

/// The terrain as one crowd's formation meets it.
pub(super) struct Turf<'a> {
    pub terrain: &'a Terrain,
    pub region: &'a Region,
}

impl Surroundings for Turf<'_> {
    fn bounds(&self) -> Rect {
        self.region.inner
    }

    fn push(&self, point: Vec2, travel: Vec2) -> Vec2 {
        self.terrain.obstacle_field(point, travel) * FIELD_PUSH
    }

    fn place(&self, point: Vec2) -> Vec2 {
        self.region.place(point)
    }

    fn admits(&self, point: Vec2) -> bool {
        self.region.admits(point) && self.terrain.walls.clearance(point) >= self.region.radius
    }

    fn stirs(&self, _area: Rect) -> bool {
        false
    }
}
