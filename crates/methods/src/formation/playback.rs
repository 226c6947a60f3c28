//! Plays a motion on the whole mesh. The motion is a sequence of affine transforms of the ground.

use glam::{Affine2, Vec2};

use crate::geometry::Rect;

/// A motion that is being played, and how far it has got.
pub(crate) struct MotionPlayback {
    transforms: Vec<Affine2>,
    /// The position in the motion, as a fractional index into `transforms`.
    progress: f32,
    /// The corners of the formation's bounding box. No point inside it moves faster than they do.
    corners: [Vec2; 4],
    /// The speed of playback, as a share of the crowd's cruising speed.
    pub(super) pace: f32,
}

impl MotionPlayback {
    /// Starts a motion of the rectangle `moved`. The first transform must be the identity.
    pub(crate) fn new(transforms: Vec<Affine2>, moved: Rect, pace: f32) -> Self {
        Self { transforms, progress: 0.0, corners: moved.corners(), pace }
    }

    pub(crate) fn is_over(&self) -> bool {
        self.progress + 1.0 >= self.transforms.len() as f32
    }

    /// The transform at the end of the motion.
    pub(crate) fn final_transform(&self) -> Affine2 {
        self.transforms.last().copied().unwrap_or_default()
    }

    /// Plays on until the fastest corner has moved `stride` metres, and returns the transform there.
    pub(crate) fn advance(&mut self, stride: f32) -> Affine2 {
        let mut left = stride;
        while !self.is_over() {
            let (from, to) = (
                self.transforms[self.progress as usize],
                self.transforms[self.progress as usize + 1],
            );
            let steps = self
                .corners
                .map(|corner| from.transform_point2(corner).distance(to.transform_point2(corner)));
            let length = steps.into_iter().fold(1e-6, f32::max);
            let share = self.progress.fract() + left / length;
            if share < 1.0 {
                self.progress = self.progress.floor() + share;
                let matrix = from.matrix2 * (1.0 - share) + to.matrix2 * share;
                return Affine2::from_mat2_translation(
                    matrix,
                    from.translation.lerp(to.translation, share),
                );
            }
            self.progress = self.progress.floor() + 1.0;
            left = (share - 1.0) * length;
        }
        self.final_transform()
    }
}
