//! Times learning a crowd style, blending styles, and simulating a large crowd in one style.

use std::sync::Arc;
use std::time::Instant;

use anyhow::Context;
use throng_formats::library::Library;
use throng_formats::{crowd_styles, motion_bank};
use throng_methods::morph::{self, CrowdModel, CrowdStatistics, KinematicCrowd};
use throng_world::{TICKS_PER_SECOND, World, fit_potential};

use super::step_time::StepTime;

/// The size of the crowd that is simulated.
pub const AGENTS: u32 = 2000;

/// Times each step. The style is learnt from a generated recording of 100 people who stroll for two
/// minutes.
pub fn measure() -> anyhow::Result<[StepTime; 3]> {
    let all = crowd_styles::all(&Library::default())
        .into_iter()
        .map(|(_, style)| style)
        .collect::<Result<Vec<_>, _>>()?;
    let all = &all[..8];
    let stroll = Arc::new(CrowdModel::new(crowd_styles::find(&Library::default(), "stroll")?));
    let street = [KinematicCrowd::new(Arc::clone(&stroll), 100, 0).record(0.0, 120.0)];

    let start = Instant::now();
    morph::learn(&street, &CrowdStatistics::of(&street))
        .and_then(|style| fit_potential(style, &street, &motion_bank::starters()))
        .map_err(anyhow::Error::msg)?;
    let learning = start.elapsed().as_secs_f64();

    let start = Instant::now();
    CrowdModel::new(
        morph::blend(all.iter().map(|style| (style, 1.0))).context("there are no styles")?,
    );
    let blending = start.elapsed().as_secs_f64();

    let mut world = World::wrapping(stroll, AGENTS as usize, motion_bank::starters(), 0)
        .map_err(anyhow::Error::msg)?;
    let start = Instant::now();
    for _ in 0..10 * TICKS_PER_SECOND {
        world.step(drop);
    }
    Ok([
        StepTime { step: "learning", seconds: learning },
        StepTime { step: "blend of 8", seconds: blending },
        StepTime { step: "a second", seconds: start.elapsed().as_secs_f64() / 10.0 },
    ])
}
