//! `throng styles learn`: learns a crowd style from trajectories, and compares a synthesis with them.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::ensure;
use clap::Args;
use serde_json::json;
use throng_formats::atomic_file::AtomicFile;
use throng_formats::text::FileError;
use throng_formats::trajectories::{self, LengthUnit, Trajectories, TrajectoryHints};
use throng_formats::{crowd_styles, motion_bank, output};
use throng_methods::morph::{self, CrowdRecording, CrowdStatistics, CrowdStyle};
use throng_world::fit_potential;

use super::print_statistics;
use super::synthesize::{SynthesisRun, synthesize};
use crate::cli::options::{rounded, within};
use crate::cli::print_message;
use crate::cli::progress::Progress;
use crate::report::style_comparison::StyleComparison;

/// A crowd whose mean speed in metres a second is outside this range gets a warning.
const USUAL_SPEEDS: std::ops::Range<f32> = 0.01..2.0;
/// A crowd whose mean speed is above this is refused.
const MAX_SPEED: f32 = 7.0;
/// The synthesis that `learn` compares with the source. Its seed is not one that fitting uses.
const COMPARED_SYNTHESIS: SynthesisRun =
    SynthesisRun { people: 200, seed: 1000, seconds: 60.0, recorded_seconds: 40.0 };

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
    /// Draw the source beside a synthesis, and beside strangers from unrelated moments
    #[arg(long, value_name = "OUT.svg", value_parser = parse_svg_path)]
    picture: Option<PathBuf>,
    /// Print one JSON object for each file, and one for the style
    #[arg(long)]
    json: bool,
}

fn parse_svg_path(text: &str) -> Result<PathBuf, &'static str> {
    text.to_lowercase()
        .ends_with(".svg")
        .then(|| text.into())
        .ok_or("the picture is an SVG file, so its name must end in .svg")
}

impl Learn {
    pub(super) fn run(self) -> anyhow::Result<()> {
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
        let learn = || {
            fit_potential(
                morph::learn(&recordings, &source)?,
                &recordings,
                &motion_bank::starters(),
            )
        };
        let style = Progress::during("Learning", learn)
            .map_err(|cause| FileError::whole_file(names.join(", "), cause))?;
        let mut out = AtomicFile::public(&self.out)?;
        crowd_styles::write(&mut out, &style, &names.join(", "))?;
        out.commit()?;

        let synthesis = synthesize(style.clone(), &COMPARED_SYNTHESIS, |_| Ok(()))?;
        let comparison = StyleComparison::new(&recordings, synthesis);
        if let Some(path) = &self.picture {
            let mut file = AtomicFile::public(path)?;
            file.write_all(comparison.picture().as_bytes())?;
            file.commit()?;
        }
        Ok(writeln!(std::io::stdout(), "{}", self.summary(&style, &comparison))?)
    }

    /// What was learnt, and how a synthesis of it compares with the source.
    fn summary(&self, style: &CrowdStyle, comparison: &StyleComparison<'_>) -> String {
        let (distributions, group, density) =
            (style.upper.len(), style.mean_group_size(), style.density);
        let rows = comparison.rows();
        if !self.json {
            return format!(
                "{}: {distributions} distributions, {group:.2} people a group, {density:.2} people a square metre\n{}",
                self.out.display(),
                comparison.table()
            );
        }
        let mut facts = json!({"style": self.out.to_string_lossy(), "distributions": distributions, "group_size": rounded(group, 2), "density": rounded(density, 3)});
        facts["opposed"] = rounded(style.opposed, 3).into();
        facts["way_to_strangers"] = comparison.way_to_strangers().map(|way| rounded(way, 3)).into();
        for row in rows {
            let [source, synthesis, strangers] =
                row.values.map(|value| value.map(|value| rounded(value, 3)));
            facts[row.key] =
                json!({"source": source, "synthesis": synthesis, "strangers": strangers});
        }
        facts.to_string()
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
