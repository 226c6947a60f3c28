//! `throng styles learn`, `synthesize` and `generate`: learn crowd styles from trajectories, and
//! simulate crowds in them.

mod learn;
mod synthesize;

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Subcommand;
use throng_formats::atomic_file::AtomicFile;
use throng_formats::text::FileError;
use throng_methods::morph::{CrowdStatistics, RIPLEY_SCALES, TRACK_STEP_SECONDS, starter};

use self::learn::Learn;
use self::synthesize::Synthesize;
use super::options::rounded;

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
