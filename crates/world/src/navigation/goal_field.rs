//! The travel field to a crowd's destination. It gives the route when a touch calls the crowd, and
//! visitors see it as contour lines on the ground.

use std::sync::Arc;

use glam::Vec2;
use strum::VariantArray;
use throng_methods::field::{CostMap, FastMarcher, TravelField, WalkableRegion};
use throng_methods::geometry::Rect;

use super::search_extent::SearchExtent;
use crate::terrain::Terrain;

/// A travel field, sampled on a fixed grid for drawing.
#[derive(Clone, Default)]
pub struct Contours {
    /// The part of the ground that the samples cover.
    pub window: Rect,
    /// For each sample, row by row, the travel cost minus the straight distance to the goal, or
    /// infinity where the goal cannot be reached. The renderer adds the distance to the finger,
    /// which keeps the contours centred on it between updates.
    pub excess: Vec<f32>,
}

impl Contours {
    pub const COLUMNS: usize = 128;
    pub const ROWS: usize = 80;

    /// Blurs along the axis on which neighbouring samples are `stride` apart, to hide the grid in
    /// the contour lines. It does not blur across walls. `unblurred` is scratch space.
    fn blur(&mut self, stride: usize, unblurred: &mut Vec<f32>) {
        let step = 8.0 * self.window.size().x / Self::COLUMNS as f32;
        unblurred.clone_from(&self.excess);
        let sides = unblurred.iter().zip(&unblurred[2 * stride..]);
        for (middle, (a, c)) in self.excess[stride..].iter_mut().zip(sides) {
            *middle = if (a - c).abs() < step { (a + *middle + c) * (1.0 / 3.0) } else { *middle };
        }
    }
}

/// A travel field to one goal, with its contours.
#[derive(Default)]
pub(crate) struct GoalField {
    map: CostMap,
    field: TravelField,
    marcher: FastMarcher,
    pub(crate) contours: Option<Arc<Contours>>,
    /// Earlier contours, whose memory is reused once no snapshot holds them.
    retired: Vec<Arc<Contours>>,
    /// Scratch space for blurring the contours.
    unblurred: Vec<f32>,
}

impl GoalField {
    /// Whether the field's goal is within one cell of `place`.
    pub(crate) fn leads_to(&self, place: Vec2) -> bool {
        self.contours.is_some() && self.field.goal.distance(place) <= self.map.grid.cell_size
    }

    /// Computes the field to `to`, and returns the route there from `from`, without its start. The
    /// search widens until it finds a route. If it finds none, the route is a straight line.
    pub(crate) fn route(
        &mut self,
        terrain: &Terrain,
        region: &WalkableRegion,
        speed: f32,
        from: Vec2,
        to: Vec2,
    ) -> Vec<Vec2> {
        let start = region.nearest_standing_point(from);
        for &extent in SearchExtent::VARIANTS {
            self.compute(terrain, region, speed, start, to, extent);
            if let Some(cost) = self.field.at(&self.map, start) {
                // A formation flows round small things, so only a real detour is worth making.
                let straight = self.map.line_cost(start, to);
                let is_direct = (cost - straight).abs() < 0.05 * straight + 0.6
                    && cost < 1.1 * start.distance(to) + 1.0;
                let mut route =
                    if is_direct { Vec::new() } else { self.field.route(&self.map, start) };
                route.push(to);
                return route;
            }
        }
        vec![to]
    }

    /// Computes the field to `to` and its contours, over a window that also holds `from`.
    pub(crate) fn compute(
        &mut self,
        terrain: &Terrain,
        region: &WalkableRegion,
        speed: f32,
        from: Vec2,
        to: Vec2,
        extent: SearchExtent,
    ) {
        let goal = region.nearest_standing_point(to);
        let grid = extent.window(region, Rect::bounding([from, goal]).grown(4.0));
        self.map
            .fill(grid, |point| terrain.travel_conditions(region, speed, grid.cell_size, point));
        self.marcher.run(&self.map, &mut self.field, goal, |cell| {
            region.distance.is_line_clear(goal, cell, 0.0)
        });

        self.update_contours();
    }

    fn update_contours(&mut self) {
        let (grid, goal) = (self.map.grid, self.field.goal);
        if let Some(old) = self.contours.take() {
            self.retired.push(old);
        }
        let unused = self.retired.iter().position(|old| Arc::strong_count(old) == 1);
        let fresh = unused.map(|old| self.retired.swap_remove(old)).unwrap_or_default();
        let contours = Arc::make_mut(self.contours.insert(fresh));
        contours.window = grid.rect();
        let pitch = grid.rect().size() / Vec2::new(Contours::COLUMNS as f32, Contours::ROWS as f32);
        contours.excess.clear();
        for row in 0..Contours::ROWS {
            contours.excess.extend((0..Contours::COLUMNS).map(|column| {
                let point = grid.origin + pitch * (Vec2::new(column as f32, row as f32) + 0.5);
                self.field
                    .at(&self.map, point)
                    .map_or(f32::INFINITY, |cost| cost - point.distance(goal))
            }));
        }
        for stride in [1, Contours::COLUMNS, 1, Contours::COLUMNS] {
            contours.blur(stride, &mut self.unblurred);
        }
    }
}
