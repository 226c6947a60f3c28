//! `throng motions inspect`, `build` and `generate`: turn motion capture into a motion bank.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::ensure;
use clap::{Args, Subcommand};
use glam::Vec3;
use throng_formats::atomic_file::AtomicFile;
use throng_formats::mocap::{self, MocapOverrides, bvh};
use throng_formats::text::{FileError, WithWarnings, printable, suggestion};
use throng_formats::{motion_bank, output};
use throng_methods::motion::capture::{RetargetedTake, TakeAnalysis};
use throng_methods::motion::{Clip, DroppedClip, MotionKind, PrunedClips, prune, starter};

use super::options::{rounded, within};
use super::print_message;
use crate::report::motion_plots::{contact_sheet, energy_plot};

/// How many levels of folders are searched for clips.
const MAX_FOLDER_DEPTH: u32 = 8;

#[derive(Subcommand)]
pub enum Motions {
    /// Say what a BVH or AMC clip shows
    Inspect(Inspect),
    /// Make a motion bank for the kiosk from a folder of clips
    Build(Build),
    /// Write the generated starter clips as BVH files
    Generate {
        /// The folder for them
        #[arg(long, value_name = "DIR")]
        out: PathBuf,
    },
}

#[derive(Args)]
struct ClipOptions {
    /// Frames a second [default: as a BVH file states; 120 for AMC]
    #[arg(long, value_name = "N", value_parser = within(4.0, 2000.0))]
    fps: Option<f32>,
    /// Metres in one of the file's units [default: from the length of the legs]
    #[arg(long, value_name = "METRES", value_parser = within(1e-6, 1000.0))]
    unit: Option<f32>,
    /// The axis that points up [default: from the feet to the head]
    #[arg(long, value_name = "AXIS", allow_hyphen_values = true, value_parser = parse_axis)]
    up: Option<Vec3>,
    /// Names for joints that are not found by themselves
    #[arg(long, value_name = "MAP.ron")]
    joints: Option<PathBuf>,
    /// The skeleton of AMC clips [default: the one beside each]
    #[arg(long, value_name = "FILE.asf")]
    skeleton: Option<PathBuf>,
    /// What the clips show [default: a folder's name, such as `walk`, else what they look like]
    #[arg(long, value_parser = parse_kind)]
    kind: Option<MotionKind>,
}

#[derive(Args)]
pub struct Inspect {
    /// A BVH or AMC file
    clip: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: ClipOptions,
}

#[derive(Args)]
pub struct Build {
    /// Its BVH and AMC files are read, and those of the folders in it
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The bank. A contact sheet and a plot of the styles' energy go beside it
    #[arg(long, value_name = "BANK")]
    out: PathBuf,
    #[command(flatten)]
    reading: ClipOptions,
}

fn parse_axis(text: &str) -> Result<Vec3, &'static str> {
    let name = text.trim_start_matches('-').to_lowercase();
    let axis = ["x", "y", "z"]
        .iter()
        .position(|axis| *axis == name)
        .ok_or("expected x, y, z, -x, -y or -z")?;
    Ok(Vec3::AXES[axis] * if text.starts_with('-') { -1.0 } else { 1.0 })
}

fn parse_kind(text: &str) -> Result<MotionKind, String> {
    let found = MotionKind::ALL.into_iter().find(|kind| kind.name().eq_ignore_ascii_case(text));
    found.ok_or_else(|| suggestion(text, MotionKind::ALL.map(MotionKind::name)))
}

impl Motions {
    pub fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Inspect(inspect) => inspect.run(),
            Self::Build(build) => build.run(),
            Self::Generate { out } => generate(&out),
        }
    }
}

struct AnalysedClip {
    analysis: TakeAnalysis,
    /// The file's frame count, rate, unit and up axis, as a JSON object.
    facts: serde_json::Value,
    warnings: Vec<FileError>,
}

impl ClipOptions {
    fn overrides(&self) -> Result<MocapOverrides, FileError> {
        let joints = self.joints.as_deref().map(mocap::read_joint_map).transpose()?;
        Ok(MocapOverrides {
            rate: self.fps,
            skeleton: self.skeleton.clone(),
            joints: joints.unwrap_or_default(),
        })
    }

    /// Reads and analyses one file. `kind` says what it shows, unless `--kind` was given.
    fn analyse(
        &self,
        path: &Path,
        overrides: &MocapOverrides,
        kind: Option<MotionKind>,
    ) -> Result<AnalysedClip, FileError> {
        let WithWarnings { value: capture, warnings } = mocap::read(path, overrides)?;
        let unit = self.unit.unwrap_or_else(|| capture.guess_unit());
        let up = self.up.unwrap_or_else(|| capture.guess_up());
        let RetargetedTake { take, skipped_frames } = capture
            .retarget(unit, up)
            .map_err(|cause| FileError::whole_file(path.display(), cause))?;
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        let up = format!(
            "{}{}",
            if up.element_sum() < 0.0 { "-" } else { "" },
            ["x", "y", "z"][up.abs().max_position()]
        );
        let facts = serde_json::json!({
            "frames": capture.frames.len(), "frames_left_out": skipped_frames, "fps": rounded(capture.rate, 2),
            "seconds": rounded(take.seconds(), 2), "unit_m": rounded(unit, 6), "up": up,
        });
        Ok(AnalysedClip { analysis: take.analyse(&name, self.kind.or(kind)), facts, warnings })
    }
}

fn summary(analysis: &TakeAnalysis) -> String {
    let stride = analysis.stride_seconds.map(|seconds| format!(", a stride of {seconds:.2} s"));
    let (kind, speed, clips) = (analysis.kind.name(), analysis.speed, analysis.clips.len());
    format!("{kind}, {speed:.2} m/s{}; primitives: {clips}", stride.unwrap_or_default())
}

impl Inspect {
    fn run(self) -> anyhow::Result<()> {
        let AnalysedClip { analysis, mut facts, warnings } =
            self.reading.analyse(&self.clip, &self.reading.overrides()?, None)?;
        for warning in warnings {
            print_message("warning", warning);
        }
        let mut out = std::io::stdout().lock();
        if !self.json {
            writeln!(out, "{}: {}", self.clip.display(), summary(&analysis))?;
            let mut facts = facts.as_object().into_iter().flatten();
            return Ok(facts.try_for_each(|(name, value)| writeln!(out, "  {name}: {value}"))?);
        }
        facts["kind"] = analysis.kind.name().into();
        facts["speed"] = rounded(analysis.speed, 3).into();
        facts["stride_seconds"] = analysis.stride_seconds.map(|seconds| rounded(seconds, 3)).into();
        facts["turn_left_deg_per_s"] = rounded(-analysis.turn_rate.to_degrees(), 1).into();
        facts["energy"] = analysis.energy.to_array().map(|part| rounded(part, 3)).into();
        facts["primitives"] = analysis.clips.len().into();
        Ok(writeln!(out, "{facts}")?)
    }
}

impl Build {
    fn run(self) -> anyhow::Result<()> {
        let paths = find_clip_files(&self.folder, MAX_FOLDER_DEPTH)?;
        let overrides = self.reading.overrides()?;
        ensure!(
            !paths.is_empty(),
            FileError::whole_file(self.folder.display(), "it holds no BVH or AMC file")
        );
        let picture_paths =
            ["sheet.svg", "energy.svg"].map(|ending| self.out.with_extension(ending));
        let outputs = [&*self.out, &picture_paths[0], &picture_paths[1]];
        paths.iter().for_each(|path| output::note_input(path));
        output::check(&outputs)?;
        let mut out = AtomicFile::public(&self.out)?;
        let (mut clips, mut faulty) = (Vec::new(), 0);
        for (path, number) in paths.iter().zip(1..) {
            let folder_kind = path
                .parent()
                .and_then(Path::file_name)
                .and_then(|name| parse_kind(name.to_str()?).ok());
            match self.reading.analyse(path, &overrides, folder_kind) {
                Ok(AnalysedClip { analysis, warnings, .. }) => {
                    for warning in warnings {
                        print_message("warning", warning);
                    }
                    let name = printable(&path.display().to_string());
                    print_message(
                        &format!("[{number}/{}] {name}", paths.len()),
                        summary(&analysis),
                    );
                    clips.extend(analysis.clips);
                }
                Err(error) => {
                    print_message("warning", format_args!("{error}; it is left out"));
                    faulty += 1;
                }
            }
        }
        ensure!(
            !clips.is_empty(),
            FileError::whole_file(
                self.folder.display(),
                "no clip in it has a whole primitive motion"
            )
        );
        let PrunedClips { kept: clips, dropped } = prune(clips);
        for DroppedClip { clip, reason } in dropped {
            print_message("pruned", format_args!("{}: {reason}", printable(&clip.name)));
        }
        // Skeletons are found only as the clips are read.
        output::check(&outputs)?;
        motion_bank::write(&mut out, &clips)?;
        out.commit()?;
        for (path, picture) in
            picture_paths.iter().zip([contact_sheet(&clips), energy_plot(&clips)])
        {
            let mut file = AtomicFile::public(path)?;
            file.write_all(picture.as_bytes())?;
            file.commit()?;
        }
        let mut out = std::io::stdout().lock();
        writeln!(
            out,
            "{}: {} clips from {} files; {faulty} could not be read",
            self.out.display(),
            clips.len(),
            paths.len()
        )?;
        for kind in MotionKind::ALL {
            writeln!(out, "  {}", count_line(&clips, kind))?;
        }
        for path in picture_paths {
            writeln!(out, "{}", path.display())?;
        }
        Ok(())
    }
}

/// A line that says how many clips there are of one kind.
fn count_line(clips: &[Clip], kind: MotionKind) -> String {
    let count = |turning: bool| {
        clips.iter().filter(|clip| clip.kind == kind && clip.is_turning() == turning).count()
    };
    let turning =
        if count(true) > 0 { format!(", and {} turning", count(true)) } else { String::new() };
    let styles = if count(false) > 0 {
        count(false).to_string()
    } else {
        "none, so the starters stand in".into()
    };
    format!("{}: {styles}{turning}", kind.name())
}

/// The BVH and AMC files in a folder and up to `depth` levels below it, sorted by path.
fn find_clip_files(folder: &Path, depth: u32) -> Result<Vec<PathBuf>, FileError> {
    let entries = folder.read_dir().map_err(|error| {
        FileError::whole_file(folder.display(), format!("cannot read the folder: {error}"))
    })?;
    let mut found = Vec::new();
    for entry in
        entries.flatten().filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."))
    {
        let path = entry.path();
        if path.is_dir() && depth > 0 {
            found.extend(find_clip_files(&path, depth - 1)?);
        } else if path
            .extension()
            .is_some_and(|own| ["bvh", "amc"].iter().any(|kind| own.eq_ignore_ascii_case(kind)))
        {
            found.push(path);
        }
    }
    found.sort();
    Ok(found)
}

fn generate(folder: &Path) -> anyhow::Result<()> {
    let takes = starter::takes();
    for take in &takes {
        // A reaction is known by the name of its folder.
        let folder = take.reaction().map_or(folder.to_owned(), |kind| folder.join(kind.name()));
        std::fs::create_dir_all(&folder)
            .map_err(|error| FileError::unwritable(folder.display(), error))?;
        let mut file = AtomicFile::public(&folder.join(format!("generated-{}.bvh", take.name)))?;
        bvh::write(&mut file, &take.poses)?;
        file.commit()?;
    }
    Ok(writeln!(std::io::stdout(), "{}: {} generated clips", folder.display(), takes.len())?)
}
