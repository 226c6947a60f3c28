//! A whole recording on Throng's skeleton, and the basic measurements that are made on it.

use glam::{Vec2, Vec3Swizzles};

use super::energy::kinetic_energy;
use super::sampling::{FrameSpan, TAKE_FRAME_RATE};
use crate::motion::skeleton::*;

/// A recording that has been retargeted, with the floor at height 0.
pub struct Take {
    /// One for each frame, at [`TAKE_FRAME_RATE`].
    pub(crate) poses: Vec<Pose>,
    /// The performer's size divided by the skeleton's.
    pub(crate) scale: f32,
    /// For each frame, the kinetic energy in joules of the upper and of the lower body.
    pub(super) energy: Vec<Vec2>,
}

impl Take {
    pub(crate) fn new(poses: Vec<Pose>, scale: f32) -> Self {
        Self { energy: kinetic_energy(&poses), poses, scale }
    }

    pub fn seconds(&self) -> f32 {
        self.last_frame() as f32 / TAKE_FRAME_RATE
    }

    pub(super) fn last_frame(&self) -> usize {
        self.poses.len() - 1
    }

    /// Extends a span by some frames at each end, as far as the take allows.
    pub(super) fn widen(&self, span: FrameSpan, frames: usize) -> FrameSpan {
        FrameSpan {
            from: span.from.saturating_sub(frames),
            to: (span.to + frames).min(self.last_frame()),
        }
    }

    /// The point on the ground below the pelvis.
    pub(super) fn ground_position(&self, frame: usize) -> Vec2 {
        self.poses[frame][PELVIS].xy()
    }

    pub(super) fn ground_path(&self, span: FrameSpan) -> Vec<Vec2> {
        span.frames().map(|frame| self.ground_position(frame)).collect()
    }

    /// How much the poses at the two ends of a span differ. This is the root mean square distance
    /// between their joints, in metres, once they are aligned on the ground. Frames just before and
    /// after each end are compared, so that velocities count too (Kovar et al. 2002).
    pub(super) fn seam_error(&self, FrameSpan { from, to }: FrameSpan) -> f32 {
        let before = from.min(to).min(2);
        let after = (self.last_frame() - from.max(to)).min(2);
        let [first, second] = [from, to].map(|frame| {
            let origin = self.poses[frame][PELVIS].with_z(0.0);
            [frame - before, frame + after]
                .map(|frame| self.poses[frame].map(|joint| joint - origin))
        });
        let pairs = || first.as_flattened().iter().zip(second.as_flattened());
        let fit: Vec2 =
            pairs().map(|(a, b)| Vec2::new(a.xy().dot(b.xy()), a.xy().perp_dot(b.xy()))).sum();
        let rotation = fit.normalize_or(Vec2::X);
        let squared_error: f32 =
            pairs().map(|(a, b)| turned(*a, rotation).distance_squared(*b)).sum();
        (squared_error / (2 * JOINTS) as f32).sqrt()
    }

    /// For each foot, and each frame of a span but the last, whether the foot is planted. A planted
    /// foot is low and slow. `speed` is the body's, in metres a second.
    pub(super) fn foot_contacts(&self, span: FrameSpan, speed: f32) -> [Vec<bool>; 2] {
        let poses = &self.poses;
        [0, 1].map(|side| {
            let heights = poses[span.frames()].iter().map(|pose| sole_height(pose, side));
            let floor = heights.fold(f32::MAX, f32::min);
            let is_planted = |frame: usize| {
                let (before, after) = (frame.saturating_sub(1), frame + 1);
                let moved = (poses[after][TOE[side]] - poses[before][TOE[side]]).xy().length();
                sole_height(&poses[frame], side) < floor + 0.05
                    && moved * TAKE_FRAME_RATE / ((after - before) as f32) < 0.3 + 0.25 * speed
            };
            span.loop_frames().map(is_planted).collect()
        })
    }
}
