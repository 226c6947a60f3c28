//! A synthesis on wrapping ground, whose people have no bodies and go just as they prefer. It is
//! cheap enough for trials while learning, and for the palette's little pictures.

use std::sync::Arc;

use glam::Vec2;

use super::Synthesis;
use crate::geometry::Rect;
use crate::morph::{Ground, Model, Recording, STEP, Tracker};

pub struct Sketch {
    pub synthesis: Synthesis,
    pub positions: Vec<Vec2>,
    /// Metres.
    side: f32,
    velocities: Vec<Vec2>,
}

impl Sketch {
    pub fn new(model: Arc<Model>, people: usize, seed: u64) -> Self {
        let side = model.side(people);
        let ground = Ground::Wrapping(Rect::from_size(Vec2::splat(side)));
        let (synthesis, positions) = Synthesis::new(model, ground, people, seed, &|_| true);
        Self { velocities: synthesis.preferred.clone(), synthesis, positions, side }
    }

    pub fn step(&mut self, seconds: f32) {
        self.synthesis.step((&self.positions, &self.velocities), seconds, &|_| true);
        self.velocities.clone_from(&self.synthesis.preferred);
        for (at, velocity) in self.positions.iter_mut().zip(&self.velocities) {
            *at = self.synthesis.ground.wrapped(*at + velocity * seconds);
        }
    }

    /// So many seconds of it, after it has had some to settle.
    pub fn record(mut self, settling: f32, seconds: f32) -> Recording {
        (0..(settling / STEP) as u32).for_each(|_| self.step(STEP));
        let mut tracker = Tracker::default();
        for _ in 0..(seconds / STEP) as u32 {
            self.step(STEP);
            tracker.see(&self.positions, self.side / 2.0);
        }
        tracker.finish()
    }
}
