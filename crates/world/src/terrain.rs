//! The ground: obstacles, patches, and what they mean for a person, a field and a formation.

use std::sync::Arc;

use glam::Vec2;

use super::movers::{Mover, Prop};
use super::scene::{Footing, Obstacle, Patch, Route, Scene};
use throng_methods::collision::Walls;
use throng_methods::field::{DistanceField, Going, Region};
use throng_methods::formation::Surroundings;
use throng_methods::geometry::{Buckets, Grid, Rect};
use throng_methods::motion::{Action, Bank};

/// Metres: how far the obstacles' velocity field reaches, and how far it moves a vertex.
const FIELD_RANGE: f32 = 1.6;
const FIELD_PUSH: f32 = 0.55;
/// Metres from a wall, beyond a body's radius, within which walking is uncomfortable.
const SHY: f32 = 0.35;
/// The discomfort of the ground under a moving obstacle that has stopped.
const PARKED: f32 = 60.0;

pub struct Terrain {
    pub rect: Rect,
    pub walls: Walls,
    pub distance: Arc<DistanceField>,
    pub movers: Vec<Mover>,
    pub has_patches: bool,
    pub has_one_ways: bool,
    bank: Arc<Bank>,
    /// Those that lie still.
    patches: Vec<Patch>,
    patch_grid: Grid,
    patches_by_cell: Buckets,
    /// For the same cells.
    plain: Vec<bool>,
}

impl Terrain {
    /// Metres: see [`Self::is_plain`].
    pub const PLAIN: f32 = 1.5;

    /// The share of the speed on open ground at which an action is done, as its clip has it.
    pub fn pace(&self, action: Action) -> f32 {
        self.bank.pace(action)
    }

    pub fn new(scene: &Scene, bank: Arc<Bank>) -> Self {
        let rect = scene.rect();
        let widest = scene.crowds.iter().map(|crowd| crowd.radius).fold(0.0, f32::max);
        let areas = || {
            scene
                .obstacles
                .iter()
                .filter(|obstacle| obstacle.is_still())
                .map(|obstacle| &obstacle.area)
        };
        let walls = Walls::new(rect, areas(), 2.0 * widest + 0.5);
        let distance = Arc::new(DistanceField::new(rect, &walls, areas()));
        let obstacles = scene.obstacles.iter().filter_map(|obstacle| {
            let prop = |area| Prop::Obstacle(Obstacle { area, route: None, ..*obstacle });

            (!obstacle.is_still()).then(|| {
                Mover::new(&obstacle.area, obstacle.route.as_ref().unwrap_or(&Route::NONE), prop)
            })
        });
        let roamers = scene.patches.iter().filter_map(|patch| {
            let prop = |area| Prop::Patch(Patch { area, route: None, ..*patch });
            Some(Mover::new(&patch.area, patch.route.as_ref()?, prop))
        });
        let movers: Vec<Mover> = obstacles.chain(roamers).collect();
        let patches: Vec<Patch> =
            scene.patches.iter().filter(|patch| patch.route.is_none()).cloned().collect();
        let patch_grid = Grid::covering(rect, 2.0, 10_000);
        let mut patches_by_cell = Buckets::default();
        let cells = (patches.iter().zip(0..)).flat_map(|(patch, index)| {
            patch_grid.within(patch.area.bounds()).map(move |cell| (cell, index))
        });
        patches_by_cell.fill(patch_grid.count(), cells);
        let mut plain = vec![movers.is_empty(); patch_grid.count()];
        let features = walls.all().iter().map(|wall| wall.bounds());
        for bounds in features.chain(patches.iter().map(|patch| patch.area.bounds())) {
            patch_grid
                .within(bounds.grown(Self::PLAIN + widest))
                .for_each(|cell| plain[cell] = false);
        }
        let has_one_ways = scene.patches.iter().any(|patch| patch.footing.one_way != Vec2::ZERO);
        Self {
            rect,
            walls,
            distance,
            movers,
            has_patches: !scene.patches.is_empty(),
            has_one_ways,
            patches,
            bank,
            patch_grid,
            patches_by_cell,
            plain,
        }
    }

    /// Without any, the straight line is always the best way.
    pub fn has_features(&self) -> bool {
        !self.walls.all().is_empty() || !self.patches.is_empty() || !self.movers.is_empty()
    }

    /// Whether a body is sure to meet no wall or patch within [`Self::PLAIN`] of here.
    #[inline]
    pub fn is_plain(&self, point: Vec2) -> bool {
        self.plain[self.patch_grid.index_at(point)]
    }

    /// A quick test that nothing can hinder a body here. It may miss some places that are open.
    #[inline(always)]
    pub fn is_open(&self, point: Vec2, radius: f32) -> bool {
        self.movers.is_empty()
            && !self.has_one_ways
            && (point - self.rect.min).min(self.rect.max - point).min_element() >= radius
            && self.walls.near(point).next().is_none()
    }

    pub fn solid_movers(&self) -> impl Iterator<Item = &Mover> {
        self.movers.iter().filter(|mover| mover.is_solid())
    }

    /// The distance from a point outside all obstacles, still or moving, to the nearest, as far
    /// as it matters to a body of `radius`.
    pub fn clearance(&self, point: Vec2, radius: f32) -> f32 {
        let moving = self.solid_movers().filter_map(|mover| mover.away(point, radius));
        moving.fold(self.walls.clearance(point), |least, (distance, _)| least.min(distance))
    }

    /// The nearest place at which a body touches nothing, for a point that is nearly clear.
    pub fn push_out(&self, point: Vec2, radius: f32) -> Vec2 {
        self.rect
            .grown(-radius)
            .clamp(self.walls.push_out(self.push_off_movers(point, radius), radius))
    }

    fn push_off_movers(&self, point: Vec2, radius: f32) -> Vec2 {
        self.solid_movers().fold(point, |point, mover| {
            mover
                .away(point, radius)
                .map_or(point, |(distance, away)| point + away * (radius - distance).max(0.0))
        })
    }

    /// Where patches overlap, the later one counts, and a moving one before a still one.
    #[inline]
    pub fn footing(&self, point: Vec2) -> Footing {
        let is_bare = self.movers.is_empty()
            && (self.patches.is_empty() || self.patches_near(point).is_empty());
        if is_bare { Footing::default() } else { self.look_underfoot(point) }
    }

    #[inline]
    fn patches_near(&self, point: Vec2) -> &[u32] {
        self.patches_by_cell.get(self.patch_grid.index_at(point))
    }

    fn look_underfoot(&self, point: Vec2) -> Footing {
        for mover in self.movers.iter().rev() {
            if let Prop::Patch(patch) = &*mover.prop
                && mover.away(point, 0.0).is_some_and(|(distance, _)| distance < 0.0)
            {
                return patch.footing;
            }
        }
        let nearby = self.patches_near(point);
        let patch = nearby
            .iter()
            .rev()
            .map(|&patch| &self.patches[patch as usize])
            .find(|patch| patch.area.contains(point));
        patch.map_or(Footing::default(), |patch| patch.footing)
    }

    /// The obstacles' velocity field, at most 1 long.
    pub fn obstacle_field(&self, point: Vec2, travel: Vec2) -> Vec2 {
        let lanes = self.solid_movers().filter_map(|mover| mover.lane(point, 0.0, Vec2::ZERO));
        let moving: Vec2 =
            lanes.map(|(out, depth)| out * (1.0 + depth / FIELD_RANGE).clamp(0.0, 1.0)).sum();
        let resting = self
            .solid_movers()
            .filter(|mover| mover.is_resting())
            .filter_map(|mover| mover.away(point, FIELD_RANGE));
        let moving = moving
            + resting
                .map(|(distance, away)| away * (1.0 - distance / FIELD_RANGE).clamp(0.0, 1.0))
                .sum::<Vec2>();
        (self.distance.velocity(point, FIELD_RANGE, travel) + moving).clamp_length_max(1.0)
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
        // What is under way will have gone by the time that anyone gets there.
        let mut stopped = self.solid_movers().filter(|mover| mover.speed < 0.3);
        let is_parked_on = stopped.any(|mover| {
            mover.away(point, region.radius).is_some_and(|(distance, _)| distance < region.radius)
        });
        Some(Going {
            speed: footing.action.map_or(1.0, |action| self.pace(action)),
            flow: 1.0,
            discomfort: 0.4 * (1.0 - (clearance - region.radius) / SHY).clamp(0.0, 1.0)
                + if is_parked_on { PARKED } else { 0.0 },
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

    #[inline(always)]
    fn place(&self, point: Vec2) -> Vec2 {
        self.region.place(if self.terrain.movers.is_empty() {
            point
        } else {
            self.clear_of_movers(point)
        })
    }

    fn admits(&self, point: Vec2) -> bool {
        self.region.admits(point)
            && self.terrain.clearance(point, self.region.radius) >= self.region.radius
    }

    fn stirs(&self, area: Rect) -> bool {
        self.terrain
            .solid_movers()
            .any(|mover| !mover.is_resting() && mover.bounds().grown(FIELD_RANGE).overlaps(area))
    }
}

impl Turf<'_> {
    fn clear_of_movers(&self, point: Vec2) -> Vec2 {
        let aside = self.terrain.solid_movers().fold(point, |point, mover| {
            mover
                .lane(point, self.region.radius, Vec2::ZERO)
                .map_or(point, |(out, depth)| point + out * depth.max(0.0))
        });
        self.terrain.push_off_movers(aside, self.region.radius + 0.1)
    }
}
