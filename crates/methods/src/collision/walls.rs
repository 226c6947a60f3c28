//! The exact surfaces of the static obstacles, indexed by a grid.

use glam::Vec2;

use crate::geometry::{Area, Buckets, Grid, Rect, nearest_on_segment};

/// Long sides are cut into pieces of at most this many metres, so that each lies in few cells.
const MAX_WALL_LENGTH: f32 = 4.0;

/// All points within `radius` of a segment. A piece of a polygon's side has no radius, and a circle
/// has a segment of no length.
#[derive(Clone, Copy)]
pub struct Wall {
    from: Vec2,
    to: Vec2,
    radius: f32,
}

impl Wall {
    /// The distance from the surface, and the direction away from it.
    pub(crate) fn distance_and_normal(&self, point: Vec2) -> (f32, Vec2) {
        let (direction, distance) =
            (point - nearest_on_segment(self.from, self.to, point)).normalize_and_length();
        (distance - self.radius, direction)
    }

    pub fn bounds(&self) -> Rect {
        Rect::bounding([self.from, self.to]).grown(self.radius)
    }
}

/// The walls of all static obstacles, with a grid that lists those near each cell.
pub struct Walls {
    walls: Vec<Wall>,
    grid: Grid,
    buckets: Buckets,
}

impl Walls {
    /// Collects the outlines of `areas`. Later queries find every wall within `range` metres.
    pub fn new<'a>(scene: Rect, areas: impl Iterator<Item = &'a Area>, range: f32) -> Self {
        let mut walls = Vec::new();
        for area in areas {
            match area {
                &Area::Circle { centre, radius } => {
                    walls.push(Wall { from: centre, to: centre, radius })
                }
                Area::Polygon(polygon) => {
                    for (a, b) in polygon.sides() {
                        let pieces = (a.distance(b) / MAX_WALL_LENGTH).ceil().max(1.0);
                        let at = |piece: u32| a.lerp(b, piece as f32 / pieces);
                        walls.extend((0..pieces as u32).map(|piece| Wall {
                            from: at(piece),
                            to: at(piece + 1),
                            radius: 0.0,
                        }));
                    }
                }
            }
        }
        walls.retain(|wall| wall.bounds().overlaps(scene.grown(range)));
        let grid = Grid::covering(scene, 1.5, 250_000);
        let mut buckets = Buckets::default();
        let entries = (walls.iter().zip(0..)).flat_map(|(wall, index)| {
            grid.cells_in(wall.bounds().grown(range)).map(move |cell| (cell, index))
        });
        buckets.fill(grid.cell_count(), entries);
        Self { walls, grid, buckets }
    }

    pub fn all(&self) -> &[Wall] {
        &self.walls
    }

    /// Every wall within range of a point, and some that are a little further away.
    #[inline]
    pub fn near(&self, point: Vec2) -> impl Iterator<Item = &Wall> {
        self.buckets.get(self.grid.index_at(point)).iter().map(|&wall| &self.walls[wall as usize])
    }

    /// The distance to the nearest wall in range, for a point outside every obstacle.
    pub fn clearance(&self, point: Vec2) -> f32 {
        let surfaces = self.near(point).map(|wall| wall.distance_and_normal(point));
        surfaces.fold(f32::MAX, |least, (distance, _)| least.min(distance))
    }

    /// Moves a disc out of each wall that it overlaps, and returns its new centre.
    pub fn push_out(&self, point: Vec2, radius: f32) -> Vec2 {
        self.near(point).fold(point, |point, wall| {
            let (distance, away) = wall.distance_and_normal(point);
            point + away * (radius - distance).max(0.0)
        })
    }
}
