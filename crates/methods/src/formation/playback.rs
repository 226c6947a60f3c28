//! Plays a motion on a formation. The whole mesh follows a sequence of affine maps of the ground,
//! and each slot may go its own way on top of that.

use glam::{Affine2, Vec2};

use crate::geometry::{Rect, centroid};

/// A motion of a formation, step by step.
#[derive(Clone, Default)]
pub struct FormationMotion {
    /// For each step, the map from where things start to where they are. The first is the identity.
    pub maps: Vec<Affine2>,
    /// For each slot and step, how far the slot is from where the map puts it. It may be empty.
    pub offsets: Vec<Vec<Vec2>>,
}

impl From<Vec<Affine2>> for FormationMotion {
    fn from(maps: Vec<Affine2>) -> Self {
        Self { maps, offsets: Vec::new() }
    }
}

impl FormationMotion {
    /// The motion in which each slot takes one of these paths, which have the same length. The mesh
    /// goes with their centre.
    pub(crate) fn along(paths: &[&[Vec2]]) -> Self {
        let steps = paths.first().map_or(0, |path| path.len());
        let shifts: Vec<Vec2> = (0..steps)
            .map(|step| centroid(paths.iter().map(|path| path[step] - path[0])))
            .collect();
        let offsets = |path: &&[Vec2]| {
            path.iter().zip(&shifts).map(|(point, shift)| point - path[0] - shift).collect()
        };
        Self {
            offsets: paths.iter().map(offsets).collect(),
            maps: shifts.into_iter().map(Affine2::from_translation).collect(),
        }
    }

    /// The path of a slot that starts at `start`.
    pub fn path(&self, slot: usize, start: Vec2) -> impl Iterator<Item = Vec2> {
        let offset =
            move |step: usize| self.offsets.get(slot).map_or(Vec2::ZERO, |path| path[step]);
        self.maps
            .iter()
            .enumerate()
            .map(move |(step, map)| map.transform_point2(start) + offset(step))
    }
}

/// A motion that is being played, and how far it has got.
pub(crate) struct MotionPlayback {
    motion: FormationMotion,
    /// For each step, the most metres that any slot moves from it to the next.
    step_lengths: Vec<f32>,
    /// The position in the motion, as a fractional index of its steps.
    progress: f32,
    /// The speed of playback, as a share of the crowd's cruising speed.
    pub(super) pace: f32,
}

impl MotionPlayback {
    /// Starts a motion of slots that are at `starts`.
    pub(crate) fn new(motion: FormationMotion, starts: &[Vec2], pace: f32) -> Self {
        let mut step_lengths = vec![1e-6_f32; motion.maps.len().saturating_sub(1)];
        // Under affine maps alone, no point moves faster than the corners of the bounding box.
        let corners = Rect::bounding(starts.iter().copied()).corners();
        let fastest = if motion.offsets.is_empty() { &corners } else { starts };
        for (slot, &start) in fastest.iter().enumerate() {
            let mut last = start;
            for (length, point) in step_lengths.iter_mut().zip(motion.path(slot, start).skip(1)) {
                *length = length.max(point.distance(std::mem::replace(&mut last, point)));
            }
        }
        Self { motion, step_lengths, progress: 0.0, pace }
    }

    pub(crate) fn is_over(&self) -> bool {
        self.progress >= self.step_lengths.len() as f32
    }

    /// The map at the end of the motion.
    pub(crate) fn final_transform(&self) -> Affine2 {
        self.motion.maps.last().copied().unwrap_or_default()
    }

    /// Plays on until the fastest slot has moved `stride` metres, and returns the map there.
    pub(crate) fn advance(&mut self, stride: f32) -> Affine2 {
        let mut left = stride;
        while !self.is_over() {
            let step = self.progress as usize;
            let share = self.progress.fract() + left / self.step_lengths[step];
            if share < 1.0 {
                self.progress = self.progress.floor() + share;
                let (from, to) = (self.motion.maps[step], self.motion.maps[step + 1]);
                let matrix = from.matrix2 * (1.0 - share) + to.matrix2 * share;
                return Affine2::from_mat2_translation(
                    matrix,
                    from.translation.lerp(to.translation, share),
                );
            }
            self.progress = self.progress.floor() + 1.0;
            left = (share - 1.0) * self.step_lengths[step];
        }
        self.final_transform()
    }

    /// How far a slot is now from where the mesh puts it.
    #[inline]
    pub(super) fn offset(&self, slot: usize) -> Vec2 {
        let Some(path) = self.motion.offsets.get(slot) else { return Vec2::ZERO };
        let step = (self.progress as usize).min(path.len() - 1);
        path[step].lerp(path[(step + 1).min(path.len() - 1)], self.progress.fract())
    }

    /// The most metres that any slot is now from where the mesh puts it.
    pub(super) fn largest_offset(&self) -> f32 {
        (0..self.motion.offsets.len()).map(|slot| self.offset(slot).length()).fold(0.0, f32::max)
    }
}
