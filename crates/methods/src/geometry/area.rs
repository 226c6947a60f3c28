//! Areas of ground, such as the outline of an obstacle or a patch.

use glam::Vec2;

use super::grid::Grid;
use super::polygon::{Polygon, nearest_on_segment};
use super::rect::Rect;

/// A circle or a polygon on the ground.
#[derive(Clone, Debug, PartialEq)]
pub enum Area {
    Circle { centre: Vec2, radius: f32 },
    Polygon(Polygon),
}

impl Area {
    pub fn bounds(&self) -> Rect {
        match self {
            Self::Circle { centre, radius } => Rect::centred(*centre, Vec2::splat(2.0 * radius)),
            Self::Polygon(polygon) => Rect::bounding(polygon.corners().iter().copied()),
        }
    }

    #[inline]
    pub fn contains(&self, point: Vec2) -> bool {
        match self {
            Self::Circle { centre, radius } => point.distance_squared(*centre) < radius * radius,
            Self::Polygon(polygon) => polygon.contains(point),
        }
    }

    /// The distance from the boundary, which is negative inside.
    pub fn signed_distance(&self, point: Vec2) -> f32 {
        let (distance, _) = self.distance_and_normal(point);
        distance
    }

    /// The distance from the boundary, negative inside, and the direction in which it grows.
    pub fn distance_and_normal(&self, point: Vec2) -> (f32, Vec2) {
        match self {
            Self::Circle { centre, radius } => {
                let (direction, distance) = (point - centre).normalize_and_length();
                (distance - radius, direction)
            }
            Self::Polygon(polygon) => {
                let offsets = polygon.sides().map(|(a, b)| point - nearest_on_segment(a, b, point));
                let nearest =
                    offsets.min_by(|a, b| a.length_squared().total_cmp(&b.length_squared()));
                let (direction, distance) = nearest.unwrap_or_default().normalize_and_length();
                if polygon.contains(point) {
                    (-distance, -direction)
                } else {
                    (distance, direction)
                }
            }
        }
    }

    /// Draws `tries` random points in the bounding box and yields those that fall inside the area.
    /// `random` must return numbers from 0 to 1.
    pub fn samples(
        &self,
        tries: usize,
        mut random: impl FnMut() -> f32,
    ) -> impl Iterator<Item = Vec2> {
        let bounds = self.bounds();
        (0..tries)
            .map(move |_| bounds.min + bounds.size() * Vec2::new(random(), random()))
            .filter(|&point| self.contains(point))
    }

    /// The same area after a rigid motion, which `to` applies to a point.
    pub fn mapped(&self, to: impl Fn(Vec2) -> Vec2) -> Self {
        match self {
            &Self::Circle { centre, radius } => Self::Circle { centre: to(centre), radius },
            Self::Polygon(polygon) => Self::Polygon(polygon.mapped(to)),
        }
    }

    /// The boundary as corners, clockwise on the screen. A circle gets enough to look round.
    pub fn outline(&self) -> Vec<Vec2> {
        match self {
            Self::Circle { centre, radius } => {
                let count = (radius.sqrt() * 40.0).clamp(16.0, 720.0) as usize;
                let step = std::f32::consts::TAU / count as f32;
                (0..count).map(|i| centre + radius * Vec2::from_angle(i as f32 * step)).collect()
            }
            Self::Polygon(polygon) => polygon.corners().to_vec(),
        }
    }

    /// Visits the index of every cell whose centre is inside.
    pub fn for_each_cell(&self, grid: &Grid, mut visit: impl FnMut(usize)) {
        let (first, last) = grid.cell_range(self.bounds());
        let mut crossings = Vec::new();
        for row in first.y..=last.y {
            let y = grid.origin.y + (row as f32 + 0.5) * grid.cell_size;
            crossings.clear();
            match self {
                Self::Circle { centre, radius } => {
                    let half = (radius * radius - (y - centre.y).powi(2)).max(0.0).sqrt();
                    crossings.extend([centre.x - half, centre.x + half]);
                }
                Self::Polygon(polygon) => crossings.extend(polygon.crossings_at(y)),
            }
            crossings.sort_by(f32::total_cmp);
            let column = |x: f32| {
                (((x - grid.origin.x) / grid.cell_size - 0.5).ceil() as usize).min(grid.columns)
            };
            let start = row as usize * grid.columns;
            for pair in crossings.chunks_exact(2) {
                (start + column(pair[0])..start + column(pair[1])).for_each(&mut visit);
            }
        }
    }
}
