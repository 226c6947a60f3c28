//! `throng styles synthesize`: simulates a crowd in a style or a blend, on ground that wraps round.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Context;
use clap::{Args, value_parser};
use serde_json::json;
use throng_formats::library::Library;
use throng_formats::text::FileError;
use throng_formats::tracks::{TrackSample, TrackWriter};
use throng_formats::{crowd_styles, motion_bank, output};
use throng_methods::morph::{
    self, CrowdModel, CrowdRecording, CrowdStatistics, CrowdStyle, TRACK_STEP_SECONDS,
    TrackRecorder,
};
use throng_world::{TICKS_PER_SECOND, World};

use super::print_statistics;
use crate::cli::options::{seconds, within};
use crate::cli::progress::Progress;

/// The last seconds of a synthesis, over which it is measured.
const MEASURED_SECONDS: f64 = 10.0;

/// A synthesis on ground that wraps round.
pub(super) struct SynthesisRun {
    pub(super) people: usize,
    pub(super) seed: u64,
    pub(super) seconds: f64,
    /// The last seconds, which are recorded.
    pub(super) recorded_seconds: f64,
}

#[derive(Args)]
pub struct Synthesize {
    /// A style's file or name, with its weight in the blend
    #[arg(required = true, value_name = "STYLE[:WEIGHT]", value_parser = parse_weighted_style)]
    parts: Vec<WeightedStyle>,
    /// How many people
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=200_000))]
    agents: u32,
    /// How long to simulate
    #[arg(long, value_name = "S", value_parser = seconds)]
    seconds: f64,
    /// Write everyone's position. Whoever re-enters gets a new id
    #[arg(long, value_name = "OUT.csv")]
    tracks: Option<PathBuf>,
    /// The same seed gives the same tracks
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Ticks between rows of the tracks; there are 60 ticks a second
    #[arg(long, value_name = "TICKS", default_value_t = 6, value_parser = value_parser!(u64).range(1..))]
    every: u64,
    /// Where styles are looked for by name [default: ~/.local/share/throng]
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

/// One part of a blend.
#[derive(Clone)]
struct WeightedStyle {
    /// A style's name, or the path of its file.
    name: String,
    weight: f32,
}

/// Parses `STYLE[:WEIGHT]`. The name of a file that exists is taken whole, even if it has a colon.
fn parse_weighted_style(text: &str) -> Result<WeightedStyle, String> {
    match text.rsplit_once(':').filter(|_| !Path::new(text).exists()) {
        Some((name, weight)) => {
            Ok(WeightedStyle { name: name.into(), weight: within(0.0, 1e6)(weight)? })
        }
        None => Ok(WeightedStyle { name: text.into(), weight: 1.0 }),
    }
}

impl Synthesize {
    pub(super) fn run(self) -> anyhow::Result<()> {
        let library = Library::new(self.data);
        let parts = self
            .parts
            .iter()
            .map(|part| Ok((crowd_styles::find(&library, &part.name)?, part.weight)));
        let parts = parts.collect::<Result<Vec<_>, FileError>>()?;
        let style = morph::blend(parts.iter().map(|(style, weight)| (style, *weight)))
            .context("at least one weight must be above 0")?;
        output::check(self.tracks.as_deref().as_slice())?;
        let mut tracks = self.tracks.as_deref().map(TrackWriter::create).transpose()?;
        let write = |world: &World| match &mut tracks {
            Some(tracks) if world.ticks.is_multiple_of(self.every) => {
                Ok(tracks.write(&TrackSample::of(world))?)
            }
            _ => Ok(()),
        };
        let run = SynthesisRun {
            people: self.agents as usize,
            seed: self.seed,
            seconds: self.seconds,
            recorded_seconds: MEASURED_SECONDS,
        };
        let last = synthesize(style, &run, write)?;
        tracks.map(TrackWriter::finish).transpose()?;
        let text = format!(
            "{} people, over the last {} s:",
            self.agents,
            self.seconds.min(MEASURED_SECONDS)
        );
        print_statistics(
            self.json,
            &text,
            json!({"agents": self.agents}),
            &CrowdStatistics::of(&[last]),
        )
    }
}

/// Runs a crowd in this style, and returns a recording of its last seconds. `on_tick` is called before
/// each tick, and after the last.
pub(super) fn synthesize(
    style: CrowdStyle,
    &SynthesisRun { people, seed, seconds, recorded_seconds }: &SynthesisRun,
    mut on_tick: impl FnMut(&World) -> anyhow::Result<()>,
) -> anyhow::Result<CrowdRecording> {
    let model = Arc::new(CrowdModel::new(style));
    let max_jump = model.square_side(people) / 2.0;
    let mut world = World::wrapping(model, people, motion_bank::starters(), seed)
        .map_err(anyhow::Error::msg)?;
    let (mut recorder, rate) = (TrackRecorder::default(), TICKS_PER_SECOND as f32);
    let ticks = (seconds * f64::from(rate)).round() as u64;
    let progress = Progress::steps("Synthesising", ticks);
    loop {
        on_tick(&world)?;
        if world.seconds() >= seconds - recorded_seconds
            && world.ticks.is_multiple_of((TRACK_STEP_SECONDS * rate).round() as u64)
        {
            recorder.record_step(&world.agents.position, max_jump);
        }
        if world.ticks >= ticks {
            return Ok(recorder.finish());
        }
        world.step(drop);
        progress.advance();
    }
}
