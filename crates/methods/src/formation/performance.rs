//! A motion that the whole mesh plays: a map of the ground for each moment.

use glam::{Affine2, Vec2};

use crate::geometry::Rect;

pub struct Performance {
    maps: Vec<Affine2>,
    /// Between two of the maps.
    moment: f32,
    /// The corners of what is moved, which go fastest.
    corners: [Vec2; 4],
    /// A share of the crowd's cruising speed.
    pace: f32,
}

impl Performance {
    /// The first map must be the identity.
    pub fn new(maps: Vec<Affine2>, moved: Rect, pace: f32) -> Self {
        Self { maps, moment: 0.0, corners: moved.corners(), pace }
    }

    pub fn is_over(&self) -> bool {
        self.moment + 1.0 >= self.maps.len() as f32
    }

    pub fn last(&self) -> Affine2 {
        self.maps.last().copied().unwrap_or_default()
    }

    /// Goes on until the fastest corner has moved `stride` at full pace, and returns the map there.
    pub fn advance(&mut self, stride: f32) -> Affine2 {
        let mut left = stride * self.pace;
        while !self.is_over() {
            let (from, to) = (self.maps[self.moment as usize], self.maps[self.moment as usize + 1]);
            let steps = self
                .corners
                .map(|corner| from.transform_point2(corner).distance(to.transform_point2(corner)));
            let length = steps.into_iter().fold(1e-6, f32::max);
            let share = self.moment.fract() + left / length;
            if share < 1.0 {
                self.moment = self.moment.floor() + share;
                let matrix = from.matrix2 * (1.0 - share) + to.matrix2 * share;
                return Affine2::from_mat2_translation(
                    matrix,
                    from.translation.lerp(to.translation, share),
                );
            }
            (self.moment, left) = (self.moment.floor() + 1.0, (share - 1.0) * length);
        }
        self.last()
    }
}
