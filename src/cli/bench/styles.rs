//! Learning a style, blending styles, and a large crowd in one.

use std::sync::Arc;
use std::time::Instant;

use anyhow::Context;

use throng_formats::library::Library;
use throng_formats::{crowd_styles, motion_bank};
use throng_methods::morph::{self, CrowdModel, CrowdStatistics, KinematicCrowd};
use throng_world::{TICKS_PER_SECOND, World};

pub const AGENTS: u32 = 2000;

/// Seconds for each step, on one thread. The street is generated: 100 strollers for two minutes.
pub fn measure() -> anyhow::Result<[(&'static str, f64); 3]> {
    let all = crowd_styles::all(&Library::default())
        .into_iter()
        .map(|style| style.1)
        .collect::<Result<Vec<_>, _>>()?;
    let stroll = Arc::new(CrowdModel::new(crowd_styles::find(&Library::default(), "stroll")?));
    let street = [KinematicCrowd::new(Arc::clone(&stroll), 100, 0).record(0.0, 120.0)];

    let begun = Instant::now();
    morph::learn(&street, &CrowdStatistics::of(&street)).map_err(anyhow::Error::msg)?;
    let learning = begun.elapsed().as_secs_f64();

    let begun = Instant::now();
    CrowdModel::new(
        morph::blend(all.iter().map(|style| (style, 1.0))).context("there are no styles")?,
    );
    let blending = begun.elapsed().as_secs_f64();

    let mut world = World::wrapping(stroll, AGENTS as usize, motion_bank::starters(), 0)
        .map_err(anyhow::Error::msg)?;
    let begun = Instant::now();
    (0..10 * TICKS_PER_SECOND).for_each(|_| world.step(drop));
    Ok([
        ("learning", learning),
        ("blend of 8", blending),
        ("a second", begun.elapsed().as_secs_f64() / 10.0),
    ])
}
