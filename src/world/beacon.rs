//! The travel field to where a crowd is bound. It routes a call, and is the field that visitors see.

use std::sync::Arc;

use glam::Vec2;

use super::Terrain;
use super::routes::Effort;
use crate::field::{CostMap, Marcher, Region, TravelField};
use crate::geometry::Rect;

/// A field sampled for drawing.
pub struct Contours {
    pub window: Rect,
    /// Row by row: by how much the cost exceeds the straight distance to the goal, if it can be
    /// reached. Adding the distance to a finger keeps the rings under it between refreshes.
    pub excess: Vec<Option<f32>>,
}

impl Contours {
    pub const COLUMNS: usize = 128;
    pub const ROWS: usize = 80;

    /// Blurs along one axis, which takes the grid's steps out of the lines. It stops at walls.
    fn soften(&mut self, stride: usize) {
        let sharp = self.excess.clone();
        for middle in stride..sharp.len() - stride {
            if let (Some(a), Some(b), Some(c)) =
                (sharp[middle - stride], sharp[middle], sharp[middle + stride])
                && (a - c).abs() < 8.0 * self.window.size().x / Self::COLUMNS as f32
            {
                self.excess[middle] = Some((a + b + c) / 3.0);
            }
        }
    }
}

#[derive(Default)]
pub struct Beacon {
    map: CostMap,
    field: TravelField,
    marcher: Marcher,
    pub contours: Option<Arc<Contours>>,
}

impl Beacon {
    pub fn goal(&self) -> Option<Vec2> {
        self.contours.is_some().then_some(self.field.goal)
    }

    /// The way from one point to another, without the first.
    pub fn route(
        &mut self,
        terrain: &Terrain,
        region: &Region,
        speed: f32,
        from: Vec2,
        to: Vec2,
    ) -> Vec<Vec2> {
        let start = region.place(from);
        for effort in Effort::ALL {
            self.aim(terrain, region, speed, (start, to), effort);
            if let Some(cost) = self.field.at(&self.map, start) {
                // A formation flows round small things, so only a real detour is worth making.
                let straight = self.map.along(start, to);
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

    pub fn aim(
        &mut self,
        terrain: &Terrain,
        region: &Region,
        speed: f32,
        (from, to): (Vec2, Vec2),
        effort: Effort,
    ) {
        let goal = region.place(to);
        let grid = effort.window(region, Rect::around([from, goal]).grown(4.0));
        self.map.fill(grid, |point| terrain.going(region, speed, grid.cell, point));
        self.marcher
            .run(&self.map, &mut self.field, goal, |cell| region.distance.sees(goal, cell, 0.0));

        let window = grid.rect();
        let size = Vec2::new(Contours::COLUMNS as f32, Contours::ROWS as f32);
        let excess = (0..Contours::COLUMNS * Contours::ROWS).map(|sample| {
            let place =
                Vec2::new((sample % Contours::COLUMNS) as f32, (sample / Contours::COLUMNS) as f32);
            let point = window.min + window.size() * (place + 0.5) / size;
            self.field.at(&self.map, point).map(|cost| cost - point.distance(goal))
        });
        let mut contours = Contours { window, excess: excess.collect() };
        for stride in [1, Contours::COLUMNS, 1, Contours::COLUMNS] {
            contours.soften(stride);
        }
        self.contours = Some(Arc::new(contours));
    }
}
