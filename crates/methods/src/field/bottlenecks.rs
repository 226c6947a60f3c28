//! Finds the doors and other narrow gaps between the static obstacles.

use glam::Vec2;

use super::distance::DistanceField;
use crate::collision::Walls;
use crate::geometry::{Area, Grid, Rect, nearest_on_segment, smoothstep};

/// A gap of more than this many metres is no bottleneck.
const MAX_WIDTH: f32 = 4.0;
/// Nobody fits through a gap of less than this many metres.
const MIN_WIDTH: f32 = 0.2;
/// A bottleneck is felt fully within the first of these distances in metres, and not beyond the second.
const FELT_WITHIN: [f32; 2] = [2.0, 3.5];

/// The gaps between a corner or a pillar and whatever is opposite. A long corridor therefore has a
/// bottleneck only at each end.
pub struct Bottlenecks {
    /// Each one's width in metres.
    widths: Vec<f32>,
    grid: Grid,
    /// For each cell, the answer of [`Self::nearness`].
    nearness: Vec<f32>,
}

impl Bottlenecks {
    /// `distance` must be that of the `areas`.
    pub fn find<'a>(
        scene: Rect,
        areas: impl Iterator<Item = &'a Area> + Clone,
        distance: &DistanceField,
    ) -> Self {
        let grid = Grid::covering(scene, 0.5, 100_000);
        let mut found = Self { widths: Vec::new(), grid, nearness: vec![0.0; grid.cell_count()] };
        let walls = Walls::new(scene, areas.clone(), MAX_WIDTH);
        let mut add_gaps_from = |corner: Vec2| {
            let opposite = walls.near(corner).map(|wall| {
                let (distance, away) = wall.distance_and_normal(corner);
                corner - away * distance
            });
            let (Rect { min, max }, Vec2 { x, y }) = (scene, corner);
            let on_edges = [(min.x, y), (max.x, y), (x, min.y), (x, max.y)].map(Vec2::from);
            for other in opposite.chain(on_edges).filter(|_| scene.contains(corner)) {
                let width = corner.distance(other);
                // In a real gap, nothing is nearer to the middle than its two sides.
                let room = || distance.at(corner.midpoint(other)) + 0.6 * distance.grid.cell_size;
                if (MIN_WIDTH..MAX_WIDTH).contains(&width) && room() > 0.5 * width {
                    found.add([corner, other]);
                }
            }
        };
        for area in areas {
            area.outline().into_iter().for_each(&mut add_gaps_from);
        }
        found
    }

    fn add(&mut self, [from, to]: [Vec2; 2]) {
        let [full, none] = FELT_WITHIN;
        self.widths.push(from.distance(to));
        for cell in self.grid.cells_in(Rect::bounding([from, to]).grown(none)) {
            let centre = self.grid.centre(cell);
            let distance = centre.distance(nearest_on_segment(from, to, centre));
            self.nearness[cell] = self.nearness[cell].max(smoothstep(none, full, distance));
        }
    }

    /// From 1 in and beside a bottleneck, to 0 away from all.
    #[inline]
    pub fn nearness(&self, point: Vec2) -> f32 {
        self.grid.sample(&self.nearness, point)
    }

    /// Whether a body of `radius` fits through a gap that a grid with such cells might miss.
    pub(super) fn need_finer_cells_than(&self, cell_size: f32, radius: f32) -> bool {
        let at_risk = 2.0 * radius..2.0 * radius + std::f32::consts::SQRT_2 * cell_size;
        self.widths.iter().any(|width| at_risk.contains(width))
    }
}
