//! The travel field to where a crowd is bound. It routes a call, and is the field that visitors see.

use std::sync::Arc;

use glam::Vec2;

use super::Terrain;
use super::routes::Effort;
use throng_methods::field::{CostMap, Marcher, Region, TravelField};
use throng_methods::geometry::Rect;

/// A field sampled for drawing.
#[derive(Clone, Default)]
pub struct Contours {
    pub window: Rect,
    /// Row by row: by how much the cost exceeds the straight distance to the goal, or infinity if it
    /// cannot be reached. Adding the distance to a finger keeps the rings under it between refreshes.
    pub excess: Vec<f32>,
}

impl Contours {
    pub const COLUMNS: usize = 128;
    pub const ROWS: usize = 80;

    /// Blurs along one axis, which takes the grid's steps out of the lines. It stops at walls.
    fn soften(&mut self, stride: usize, sharp: &mut Vec<f32>) {
        let step = 8.0 * self.window.size().x / Self::COLUMNS as f32;
        sharp.clone_from(&self.excess);
        let sides = sharp.iter().zip(&sharp[2 * stride..]);
        for (middle, (a, c)) in self.excess[stride..].iter_mut().zip(sides) {
            *middle = if (a - c).abs() < step { (a + *middle + c) * (1.0 / 3.0) } else { *middle };
        }
    }
}

#[derive(Default)]
pub struct Beacon {
    map: CostMap,
    field: TravelField,
    marcher: Marcher,
    pub contours: Option<Arc<Contours>>,
    /// Earlier ones, to be used again once no snapshot shows them.
    retired: Vec<Arc<Contours>>,
    sharp: Vec<f32>,
}

impl Beacon {
    /// To within what its grid can tell apart.
    pub fn is_aimed_at(&self, place: Vec2) -> bool {
        self.contours.is_some() && self.field.goal.distance(place) <= self.map.grid.cell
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

        self.retired.extend(self.contours.take());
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
            contours.soften(stride, &mut self.sharp);
        }
    }
}
