//! Fits a crowd style's neighbour potential, with a trial crowd that has real bodies and steering.

use std::sync::Arc;

use throng_methods::morph::{
    CrowdModel, CrowdRecording, CrowdStyle, PotentialFit, TRACK_STEP_SECONDS, TrackRecorder,
};
use throng_methods::motion::MotionBank;

use crate::time::TICKS_PER_SECOND;
use crate::world::World;

/// The size of the trial crowd.
const PEOPLE: usize = 240;
/// The seconds of walking that each correction is based on.
const ROUND_SECONDS: f32 = 2.4;
/// A new crowd is placed after this many rounds, so that the potential suits a crowd that has just
/// set off, and so that one unlucky jam does not decide it.
const ROUNDS_PER_CROWD: u64 = 20;
/// The seconds for which a new crowd walks before it is measured.
const SETTLING_SECONDS: f32 = 8.0;

/// Gives a style that was learnt from `recordings` the potential that reproduces their
/// neighbourhoods. A regular formation needs none, and is returned as it is.
pub fn fit_potential(
    mut style: CrowdStyle,
    recordings: &[CrowdRecording],
    bank: &Arc<MotionBank>,
) -> Result<CrowdStyle, String> {
    let plain = CrowdModel::new(style.clone());
    let share = 1.0 - plain.regularity();
    let Some(mut fit) = PotentialFit::new(recordings, share).filter(|_| share > 0.0) else {
        return Ok(style);
    };
    let next_model =
        |fit: &PotentialFit| Some(Arc::new(plain.with_potential(fit.next_trial()?.clone())));
    let mut seed = 0;
    while let Some(model) = next_model(&fit) {
        let mut world = World::wrapping(model, PEOPLE, Arc::clone(bank), seed)?;
        world.record_styled_flow(SETTLING_SECONDS);
        for _ in 0..ROUNDS_PER_CROWD {
            let (Some(model), Some(flow)) = (next_model(&fit), &mut world.styled_flow) else {
                break;
            };
            flow.synthesis.refine_model(model);
            fit.correct(&world.record_styled_flow(ROUND_SECONDS));
        }
        seed += 1;
    }
    style.potential = Some(fit.finish());
    Ok(style)
}

impl World {
    /// Runs a crowd on ground that wraps round, and returns its tracks.
    fn record_styled_flow(&mut self, seconds: f32) -> CrowdRecording {
        let mut recorder = TrackRecorder::default();
        for _ in 0..(seconds / TRACK_STEP_SECONDS).round() as u32 {
            for _ in 0..(TRACK_STEP_SECONDS * TICKS_PER_SECOND as f32).round() as u32 {
                self.step(drop);
            }
            self.events.clear();
            recorder.record_step(&self.agents.position, self.scene.size.x / 3.0);
        }
        recorder.finish()
    }
}
