//! The ground with its obstacles and patches, and the queries that people, fields and formations
//! make of it.

mod mover;
mod palms;
pub(crate) mod surroundings;

use std::sync::Arc;

use glam::Vec2;
pub(crate) use mover::route_faults;
pub use mover::{Mover, Prop};
pub use palms::{Palm, Palms};
use throng_methods::collision::Walls;
use throng_methods::field::{Bottlenecks, DistanceField, TravelConditions, WalkableRegion};
use throng_methods::geometry::{Area, Buckets, Capsule, Grid, Rect};
use throng_methods::motion::{Action, MotionBank};
use throng_methods::touch::TouchId;

use self::mover::MIN_GAP;
use crate::agents::Agents;
use crate::scene::{Footing, Obstacle, Patch, Route, Scene};

/// How many metres from an obstacle its velocity field reaches.
const FIELD_RANGE: f32 = 1.6;
/// Walking is uncomfortable when the gap between a body and a wall is less than this many metres.
const WALL_DISCOMFORT_RANGE: f32 = 0.35;
/// The discomfort of the ground under a palm, or under a moving obstacle that has stopped.
const PARKED_DISCOMFORT: f32 = 60.0;

/// Everything on the ground that affects how people move.
pub struct Terrain {
    pub rect: Rect,
    /// The exact outlines of the static obstacles.
    pub(crate) walls: Walls,
    /// The distance to the static obstacles.
    pub distance: Arc<DistanceField>,
    pub(crate) bottlenecks: Bottlenecks,
    pub movers: Vec<Mover>,
    pub palms: Palms,
    pub(crate) has_patches: bool,
    pub(crate) has_one_ways: bool,
    bank: Arc<MotionBank>,
    /// The patches that do not move.
    patches: Vec<Patch>,
    patch_grid: Grid,
    /// For each cell of `patch_grid`, the indices of the patches that may cover it.
    patches_by_cell: Buckets,
    /// For each cell of `patch_grid`, the answer of [`Self::is_plain`].
    plain: Vec<bool>,
}

impl Terrain {
    /// The distance in metres for which [`Self::is_plain`] vouches.
    pub(crate) const PLAIN_RANGE: f32 = 1.5;

    /// The speed at which an action is done, as a share of the speed on open ground. It comes from
    /// the action's motion clip.
    pub(crate) fn pace(&self, action: Action) -> f32 {
        self.bank.relative_speed(action)
    }

    pub(crate) fn new(scene: &Scene, bank: Arc<MotionBank>) -> Self {
        let rect = scene.rect();
        let max_radius = scene.crowds.iter().map(|crowd| crowd.radius).fold(0.0, f32::max);
        let areas = || {
            scene
                .obstacles
                .iter()
                .filter(|obstacle| obstacle.is_static())
                .map(|obstacle| &obstacle.area)
        };
        let walls = Walls::new(rect, areas(), 2.0 * max_radius + 0.5);
        let distance = Arc::new(DistanceField::new(rect, &walls, areas()));
        let movers = movers_of(scene);
        let patches: Vec<Patch> =
            scene.patches.iter().filter(|patch| patch.route.is_none()).cloned().collect();
        let patch_grid = Grid::covering(rect, 2.0, 10_000);
        let mut patches_by_cell = Buckets::default();
        let cells = (patches.iter().zip(0..)).flat_map(|(patch, index)| {
            patch_grid.cells_in(patch.area.bounds()).map(move |cell| (cell, index))
        });
        patches_by_cell.fill(patch_grid.cell_count(), cells);
        let mut plain = vec![movers.is_empty(); patch_grid.cell_count()];
        let features = walls.all().iter().map(|wall| wall.bounds());
        for bounds in features.chain(patches.iter().map(|patch| patch.area.bounds())) {
            for cell in patch_grid.cells_in(bounds.grown(Self::PLAIN_RANGE + max_radius)) {
                plain[cell] = false;
            }
        }
        let has_one_ways = scene.patches.iter().any(|patch| patch.footing.one_way != Vec2::ZERO);
        Self {
            rect,
            walls,
            bottlenecks: Bottlenecks::find(rect, areas(), &distance),
            distance,
            movers,
            palms: Palms::default(),
            has_patches: !scene.patches.is_empty(),
            has_one_ways,
            patches,
            bank,
            patch_grid,
            patches_by_cell,
            plain,
        }
    }

    /// Advances the moving obstacles and patches by one tick.
    pub(crate) fn advance_movers(&mut self, agents: &Agents) {
        mover::advance(&mut self.movers, agents, &self.distance);
        self.palms.tick();
    }

    /// Lays a palm on the ground or moves it. Returns whether it is new.
    pub(crate) fn place_palm(&mut self, id: TouchId, outline: Capsule) -> bool {
        const PASSAGE_WIDTH: f32 = 0.8;
        let [a, b] = outline.ends;
        let closes_a_gap = (0..=8_u8).any(|eighth| {
            let point = self.rect.clamp(a.lerp(b, f32::from(eighth) / 8.0));
            self.distance.at(point) < outline.radius + PASSAGE_WIDTH
        });
        self.palms.place(id, outline, closes_a_gap)
    }

    /// Adds a round obstacle that visitors can drag, on free ground as close as possible to `near`.
    /// If there are too many already, the oldest is removed.
    pub(crate) fn drop_obstacle(&mut self, near: Vec2, radius: f32, agents: &Agents) {
        const MAX_MOVABLE: usize = 8;
        let is_free = |&centre: &Vec2| {
            let mut bodies = agents.position.iter().zip(&agents.radius);
            self.rect.grown(-radius).contains(centre)
                && self.distance.at(centre) > radius.min(3.0)
                && self.solid_movers().all(|mover| {
                    mover
                        .distance_and_normal(centre, radius)
                        .is_none_or(|(distance, _)| distance > radius)
                })
                && bodies.all(|(place, own)| place.distance(centre) > radius + own + MIN_GAP)
        };
        let mut spiral = (0..1500).map(|turn| {
            near + Vec2::from_angle(2.4 * turn as f32) * 0.6 * radius * (turn as f32).sqrt()
        });
        let Some(centre) = spiral.find(is_free) else { return };
        if self.movers.iter().filter(|mover| mover.is_movable()).count() >= MAX_MOVABLE
            && let Some(oldest) = self.movers.iter().position(Mover::is_movable)
        {
            self.movers.remove(oldest);
        }
        let prop = |area| {
            Prop::Obstacle(Obstacle { area, look: None, height: None, movable: true, route: None })
        };
        self.movers.push(Mover::new(&Area::Circle { centre, radius }, &Route::NONE, prop));
    }

    /// Whether there is any obstacle or patch. If not, the straight line is always the best route.
    pub(crate) fn has_features(&self) -> bool {
        !self.walls.all().is_empty() || !self.patches.is_empty() || !self.movers.is_empty()
    }

    /// Whether a body is sure to meet no obstacle or patch within [`Self::PLAIN_RANGE`] of a point.
    #[inline]
    pub(crate) fn is_plain(&self, point: Vec2) -> bool {
        self.plain[self.patch_grid.index_at(point)]
    }

    /// A quick test that nothing can hinder a body at a point. It may return `false` for open
    /// ground.
    #[inline(always)]
    pub(crate) fn is_open(&self, point: Vec2, radius: f32) -> bool {
        self.movers.is_empty()
            && (self.palms.is_empty() || self.palms.clearance(point) >= radius)
            && !self.has_one_ways
            && (point - self.rect.min).min(self.rect.max - point).min_element() >= radius
            && self.walls.near(point).next().is_none()
    }

    /// The movers that are obstacles.
    pub fn solid_movers(&self) -> impl Iterator<Item = &Mover> {
        self.movers.iter().filter(|mover| mover.is_solid())
    }

    /// The distance from a point outside all obstacles to the nearest one, static or moving.
    /// Obstacles too far away to touch a body of `radius` may be left out.
    pub(crate) fn clearance(&self, point: Vec2, radius: f32) -> f32 {
        let moving =
            self.solid_movers().filter_map(|mover| mover.distance_and_normal(point, radius));
        moving.fold(self.walls.clearance(point), |least, (distance, _)| least.min(distance))
    }

    /// Moves a body that slightly overlaps obstacles or the scene's edge clear of them.
    pub(crate) fn push_out(&self, point: Vec2, radius: f32) -> Vec2 {
        self.rect
            .grown(-radius)
            .clamp(self.walls.push_out(self.push_off_movers(point, radius), radius))
    }

    fn push_off_movers(&self, point: Vec2, radius: f32) -> Vec2 {
        self.solid_movers().fold(point, |point, mover| {
            mover
                .distance_and_normal(point, radius)
                .map_or(point, |(distance, away)| point + away * (radius - distance).max(0.0))
        })
    }

    /// The ground at a point. Where patches overlap, a moving one beats a static one, and a later
    /// one beats an earlier one.
    #[inline]
    pub fn footing(&self, point: Vec2) -> Footing {
        let is_bare = self.movers.is_empty()
            && (self.patches.is_empty() || self.patches_near(point).is_empty());
        if is_bare { Footing::default() } else { self.find_footing(point) }
    }

    #[inline]
    fn patches_near(&self, point: Vec2) -> &[u32] {
        self.patches_by_cell.get(self.patch_grid.index_at(point))
    }

    fn find_footing(&self, point: Vec2) -> Footing {
        for mover in self.movers.iter().rev() {
            if let Prop::Patch(patch) = &*mover.prop
                && mover.distance_and_normal(point, 0.0).is_some_and(|(distance, _)| distance < 0.0)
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

    /// The velocity field of all obstacles, static and moving, with a length of at most 1.
    pub fn obstacle_field(&self, point: Vec2, travel: Vec2) -> Vec2 {
        let lanes = self.solid_movers().filter_map(|mover| mover.lane(point, 0.0, Vec2::ZERO));
        let moving: Vec2 =
            lanes.map(|(out, depth)| out * (1.0 + depth / FIELD_RANGE).clamp(0.0, 1.0)).sum();
        let resting = self
            .solid_movers()
            .filter(|mover| mover.is_resting())
            .filter_map(|mover| mover.distance_and_normal(point, FIELD_RANGE));
        let moving = moving
            + resting
                .map(|(distance, away)| away * (1.0 - distance / FIELD_RANGE).clamp(0.0, 1.0))
                .sum::<Vec2>();
        (self.distance.velocity(point, FIELD_RANGE, travel) + moving).clamp_length_max(1.0)
    }

    /// The conditions at the centre of a cost map's cell of side `cell`, without congestion, for a
    /// crowd that cruises at `speed`. Returns `None` where its members cannot stand.
    #[inline]
    pub(crate) fn travel_conditions(
        &self,
        region: &WalkableRegion,
        speed: f32,
        cell: f32,
        point: Vec2,
    ) -> Option<TravelConditions> {
        let clearance = self.distance.at(point);
        if clearance < region.min_clearance(cell) * 0.999
            || !region.contains(region.inner.clamp(point))
        {
            return None;
        }
        let footing = self.footing(point);
        // An obstacle that is moving will have gone by the time anyone gets there.
        let mut stopped = self.solid_movers().filter(|mover| mover.speed < 0.3);
        let is_parked_on = stopped.any(|mover| {
            mover
                .distance_and_normal(point, region.radius)
                .is_some_and(|(distance, _)| distance < region.radius)
        }) || self.palms.lying().any(|palm| {
            palm.closes_a_gap && palm.outline.distance_and_normal(point).0 < region.radius
        });
        Some(TravelConditions {
            speed: footing.action.map_or(1.0, |action| self.pace(action)),
            congestion_factor: 1.0,
            discomfort: 0.4
                * (1.0 - (clearance - region.radius) / WALL_DISCOMFORT_RANGE).clamp(0.0, 1.0)
                + if is_parked_on { PARKED_DISCOMFORT } else { 0.0 },
            ground_velocity: footing.ground_velocity / speed,
            one_way: footing.one_way,
        })
    }
}

/// The scene's obstacles that move or can be dragged, followed by its patches that move.
fn movers_of(scene: &Scene) -> Vec<Mover> {
    let obstacles =
        scene.obstacles.iter().filter(|obstacle| !obstacle.is_static()).map(|obstacle| {
            let prop = |area| Prop::Obstacle(Obstacle { area, route: None, ..*obstacle });
            Mover::new(&obstacle.area, obstacle.route.as_ref().unwrap_or(&Route::NONE), prop)
        });
    let patches = scene.patches.iter().filter_map(|patch| {
        let prop = |area| Prop::Patch(Patch { area, route: None, ..*patch });
        Some(Mover::new(&patch.area, patch.route.as_ref()?, prop))
    });
    let mut movers: Vec<Mover> = obstacles.chain(patches).collect();
    mover::find_junctions(&mut movers);
    movers
}
