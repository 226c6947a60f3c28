//! `throng styles learn`, `synthesize` and `generate`: learn crowd styles from trajectories, and
//! simulate crowds in them.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, ensure};
use clap::{Args, Subcommand, value_parser};
use serde_json::json;
use throng_formats::atomic_file::AtomicFile;
use throng_formats::library::Library;
use throng_formats::text::FileError;
use throng_formats::tracks::{TrackSample, TrackWriter};
use throng_formats::trajectories::{self, LengthUnit, Trajectories, TrajectoryHints};
use throng_formats::{crowd_styles, motion_bank, output};
use throng_methods::morph::{
    self, CrowdModel, CrowdRecording, CrowdStatistics, CrowdStyle, RIPLEY_SCALES,
    TRACK_STEP_SECONDS, TrackRecorder, starter,
};
use throng_world::{TICKS_PER_SECOND, World};

use super::options::{rounded, seconds, within};
use super::print_message;
use super::progress::Progress;
use crate::report::style_comparison::{ComparedCrowd, side_by_side};

/// A crowd whose mean speed in metres a second is outside this range gets a warning.
const USUAL_SPEEDS: std::ops::Range<f32> = 0.01..2.0;
/// A crowd whose mean speed is above this is refused.
const MAX_SPEED: f32 = 7.0;
/// The last seconds of a synthesis, over which it is measured.
const MEASURED_SECONDS: f64 = 10.0;

#[derive(Subcommand)]
pub enum Styles {
    /// Learn a crowd style from trajectories
    Learn(Learn),
    /// Generate a crowd from one style or a blend, on open ground that wraps round
    Synthesize(Synthesize),
    /// Write the generated trajectories that the starter styles are learnt from
    Generate {
        /// The folder for them
        #[arg(long, value_name = "DIR")]
        out: PathBuf,
    },
}

#[derive(Args)]
pub struct Learn {
    /// ETH, Social-GAN, Juelich, PeTrack, UCY or CSV files, or Throng's own tracks
    #[arg(required = true, value_name = "TRACKS")]
    files: Vec<PathBuf>,
    /// Put in the data directory, it appears in the kiosk
    #[arg(long, value_name = "STYLE.ron")]
    out: PathBuf,
    /// Frame numbers a second, for files that do not say
    #[arg(long, value_name = "N", value_parser = within(1e-3, 1e6))]
    fps: Option<f32>,
    /// For files that do not say [default: m]
    #[arg(long, value_enum)]
    unit: Option<LengthUnit>,
    /// What the columns are, such as frame,id,x,-,y [default: worked out]
    #[arg(long, value_name = "NAMES", allow_hyphen_values = true)]
    columns: Option<String>,
    /// From a .vsp file's pixels to metres [default: NAME_H.txt beside it, or in aux/]
    #[arg(long, value_name = "FILE")]
    homography: Option<PathBuf>,
    /// Draw the source beside a synthesis
    #[arg(long, value_name = "OUT.svg", value_parser = parse_svg_path)]
    picture: Option<PathBuf>,
    /// Print one JSON object for each file, and one for the style
    #[arg(long)]
    json: bool,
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

fn parse_svg_path(text: &str) -> Result<PathBuf, &'static str> {
    text.to_lowercase()
        .ends_with(".svg")
        .then(|| text.into())
        .ok_or("the picture is an SVG file, so its name must end in .svg")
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

impl Styles {
    pub fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Learn(learn) => learn.run(),
            Self::Synthesize(synthesize) => synthesize.run(),
            Self::Generate { out } => generate(&out),
        }
    }
}

/// Prints `text`, or `facts` as JSON, followed by the statistics.
fn print_statistics(
    as_json: bool,
    text: &str,
    mut facts: serde_json::Value,
    statistics: &CrowdStatistics,
) -> anyhow::Result<()> {
    let CrowdStatistics { speed, spacing, ripley } = *statistics;
    let line = if as_json {
        facts["speed"] = rounded(speed, 3).into();
        facts["spacing"] = spacing.map(|spacing| rounded(spacing, 3)).into();
        facts["ripley_k"] = ripley.map(|ratio| rounded(ratio, 3)).into();
        facts.to_string()
    } else {
        let spacing = spacing.map_or("nobody has a neighbour".into(), |spacing| {
            format!("median spacing {spacing:.2} m")
        });
        format!(
            "{text}\n  mean speed {speed:.2} m/s, {spacing}\n  Ripley's K against chance at {RIPLEY_SCALES:?} m: {ripley:.2?}"
        )
    };
    Ok(writeln!(std::io::stdout(), "{line}")?)
}

impl Learn {
    fn run(self) -> anyhow::Result<()> {
        let hints = TrajectoryHints {
            rate: self.fps.map(f64::from),
            unit: self.unit,
            columns: self.columns.clone(),
            homography: self.homography.clone(),
        };
        let recordings = self
            .files
            .iter()
            .map(|path| self.read(path, &hints))
            .collect::<anyhow::Result<Vec<_>>>()?;
        let names: Vec<_> = self
            .files
            .iter()
            .map(|path| path.file_name().unwrap_or_default().to_string_lossy())
            .collect();
        output::check(
            &[&*self.out].into_iter().chain(self.picture.as_deref()).collect::<Vec<_>>(),
        )?;
        let source = CrowdStatistics::of(&recordings);
        let style = Progress::during("Learning", || morph::learn(&recordings, &source))
            .map_err(|cause| FileError::whole_file(names.join(", "), cause))?;
        let mut out = AtomicFile::public(&self.out)?;
        crowd_styles::write(&mut out, &style, &names.join(", "))?;
        out.commit()?;

        let distributions = style.upper.len();
        let group = style.mean_group_size();
        let density = style.density;
        let line = if self.json {
            json!({"style": self.out.to_string_lossy(), "distributions": distributions, "group_size": rounded(group, 2), "density": rounded(density, 3)}).to_string()
        } else {
            format!(
                "{}: {distributions} distributions, {group:.2} people a group, {density:.2} people a square metre",
                self.out.display()
            )
        };
        if let Some(path) = &self.picture {
            let synthesis = synthesize(style, 200, 0, 20.0, |_| Ok(()))?;
            let synthesised = CrowdStatistics::of(std::slice::from_ref(&synthesis));
            let mut file = AtomicFile::public(path)?;
            file.write_all(
                side_by_side([
                    ComparedCrowd {
                        title: "Source",
                        recording: &recordings[0],
                        statistics: &source,
                    },
                    ComparedCrowd {
                        title: "Synthesis",
                        recording: &synthesis,
                        statistics: &synthesised,
                    },
                ])
                .as_bytes(),
            )?;
            file.commit()?;
        }
        Ok(writeln!(std::io::stdout(), "{line}")?)
    }

    /// Reads one file, checks that its speeds are believable, and prints a summary of it.
    fn read(&self, path: &Path, hints: &TrajectoryHints) -> anyhow::Result<CrowdRecording> {
        let Trajectories {
            recording,
            layout,
            people,
            missing,
            duplicates,
            gaps,
            unit_is_known,
            warnings,
        } = Progress::during("Reading", || trajectories::read(path, hints))?;
        let name = path.display();
        let statistics = CrowdStatistics::of(std::slice::from_ref(&recording));
        for warning in warnings {
            print_message("warning", format_args!("{name}: {warning}"));
        }
        let speed = statistics.speed;
        let advice = if unit_is_known {
            "check --fps and --unit"
        } else {
            "it states no unit and was read as metres, so supply --unit cm, or check --fps"
        };
        ensure!(
            speed < MAX_SPEED,
            FileError::whole_file(
                &name,
                format!("a mean speed of {speed:.1} m/s is absurd; {advice}")
            )
        );
        if !USUAL_SPEEDS.contains(&speed) && recording.point_count() > 100 {
            print_message(
                "warning",
                format_args!(
                    "{name}: a mean speed of {speed:.2} m/s is odd for people walking; check --fps and --unit"
                ),
            );
        }
        let text = format!(
            "{name}: {people} people, read as {layout}; {gaps} gaps, {duplicates} duplicate rows, {missing} rows with missing values"
        );
        let facts = json!({"file": name.to_string(), "layout": layout, "people": people, "gaps": gaps, "duplicates": duplicates, "missing": missing});
        print_statistics(self.json, &text, facts, &statistics)?;
        Ok(recording)
    }
}

impl Synthesize {
    fn run(self) -> anyhow::Result<()> {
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
        let last = synthesize(style, self.agents as usize, self.seed, self.seconds, write)?;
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
fn synthesize(
    style: CrowdStyle,
    people: usize,
    seed: u64,
    seconds: f64,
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
        if world.seconds() >= seconds - MEASURED_SECONDS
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

fn generate(folder: &Path) -> anyhow::Result<()> {
    std::fs::create_dir_all(folder)
        .map_err(|error| FileError::unwritable(folder.display(), error))?;
    for (name, recording) in starter::NAMES.into_iter().zip(starter::recordings()) {
        let mut file = AtomicFile::public(&folder.join(format!("generated-{name}.csv")))?;
        writeln!(file, "time,id,x,y")?;
        for (id, track) in recording.tracks.iter().enumerate() {
            for (step, at) in track.points.iter().enumerate() {
                writeln!(
                    file,
                    "{:.1},{id},{:.3},{:.3}",
                    step as f32 * TRACK_STEP_SECONDS,
                    at.x,
                    at.y
                )?;
            }
        }
        file.commit()?;
    }
    Ok(writeln!(
        std::io::stdout(),
        "{}: {} generated crowds",
        folder.display(),
        starter::NAMES.len()
    )?)
}
