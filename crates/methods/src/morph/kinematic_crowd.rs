//! Runs a synthesis without collisions. This is cheap enough for the small previews on the palette.

use std::sync::Arc;

use glam::Vec2;

use super::domain::SynthesisDomain;
use super::model::CrowdModel;
use super::recording::{CrowdRecording, TRACK_STEP_SECONDS, TrackRecorder};
use super::synthesis::Synthesis;
use crate::geometry::Rect;

/// A crowd on a wrapping square, in which everyone moves at exactly their preferred velocity.
pub struct KinematicCrowd {
    pub synthesis: Synthesis,
    pub positions: Vec<Vec2>,
    /// The side of the square, in metres.
    side: f32,
    velocities: Vec<Vec2>,
}

impl KinematicCrowd {
    pub fn new(model: Arc<CrowdModel>, people: usize, seed: u64) -> Self {
        let side = model.square_side(people);
        let domain = SynthesisDomain::Wrapping(Rect::from_size(Vec2::splat(side)));
        let (synthesis, positions) = Synthesis::new(model, domain, people, seed, &|_| true);
        Self { velocities: synthesis.preferred.clone(), synthesis, positions, side }
    }

    pub fn step(&mut self, seconds: f32) {
        self.synthesis.step(&self.positions, &self.velocities, seconds, &|_| true);
        self.velocities.clone_from(&self.synthesis.preferred);
        for (position, velocity) in self.positions.iter_mut().zip(&self.velocities) {
            *position = self.synthesis.domain().wrapped(*position + velocity * seconds);
        }
    }

    /// Lets the crowd settle for `settling_seconds`, and then records it for `seconds`.
    pub fn record(mut self, settling_seconds: f32, seconds: f32) -> CrowdRecording {
        for _ in 0..(settling_seconds / TRACK_STEP_SECONDS) as u32 {
            self.step(TRACK_STEP_SECONDS);
        }
        let mut recorder = TrackRecorder::default();
        for _ in 0..(seconds / TRACK_STEP_SECONDS) as u32 {
            self.step(TRACK_STEP_SECONDS);
            recorder.record_step(&self.positions, self.side / 2.0);
        }
        recorder.finish()
    }
}
