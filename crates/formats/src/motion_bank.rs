//! Reads and writes motion banks: sets of primitive motion clips on Throng's skeleton.

use std::io::{self, Write};
use std::path::Path;
use std::sync::{Arc, LazyLock};

use glam::{Vec2, Vec3};
use serde::{Deserialize, Serialize};
use throng_methods::motion::{Clip, ClipFrame, JOINTS, MotionBank, MotionKind};

use crate::ron_file::{self, Version};
use crate::text::{FileError, SizeLimit, TextFile};

/// A stored frame holds x, y and z of each joint, then the contact time of each foot.
const VALUES_PER_FRAME: usize = 3 * JOINTS + 2;
/// The number of frames in one cycle of a gait. The last repeats the first.
const GAIT_FRAMES: usize = 33;
const MAX_CLIPS: usize = 1000;

static STARTER_CLIPS: LazyLock<Vec<Clip>> = LazyLock::new(|| {
    let body = include_str!("../../../datasets/starter-motions.ron").into();
    parse(&TextFile { name: "built-in starter-motions.ron".into(), body }).expect("it is tested")
});

#[derive(Deserialize)]
#[serde(rename = "MotionBank", deny_unknown_fields)]
struct MotionBankFile {
    #[serde(default, rename = "version")]
    _version: Version<1>,
    clips: Vec<CheckedClip>,
}

/// A [`Clip`] as it is written in the file.
#[derive(Deserialize, Serialize)]
#[serde(rename = "Stored", deny_unknown_fields)]
struct StoredClip {
    kind: MotionKind,
    name: String,
    quarters: [f32; 4],
    speed: f32,
    turn: f32,
    energy: Vec2,
    /// Positions are in millimetres, and contact times in milliseconds.
    frames: Vec<Vec<i16>>,
}

/// A clip whose values have been found to be in range.
#[derive(Deserialize)]
#[serde(try_from = "StoredClip")]
struct CheckedClip(Clip);

impl TryFrom<StoredClip> for CheckedClip {
    type Error = String;

    fn try_from(stored: StoredClip) -> Result<Self, String> {
        let StoredClip { kind, name, quarters, speed, turn, energy, frames } = stored;
        let count = if kind.is_gait() { GAIT_FRAMES..=GAIT_FRAMES } else { 2..=2000 };
        if !count.contains(&frames.len())
            || frames.iter().any(|frame| frame.len() != VALUES_PER_FRAME)
        {
            return Err(format!(
                "the clip needs {} to {} frames of {VALUES_PER_FRAME} values",
                count.start(),
                count.end()
            ));
        }
        let min_speed = if kind.is_gait() { 0.1 } else { 0.0 };
        let is_in_range = quarters.iter().all(|seconds| (0.01..20.0).contains(seconds))
            && (min_speed..30.0).contains(&speed)
            && turn.abs() < 10.0
            && energy.abs().cmplt(Vec2::splat(50.0)).all();
        if !is_in_range {
            return Err("the clip's times, speed, turn or energy are out of range".into());
        }
        let frames = frames.iter().map(|values| decode_frame(values)).collect();
        Ok(Self(Clip { kind, name, quarters, speed, turn_rate: turn, energy, frames }))
    }
}

fn decode_frame(values: &[i16]) -> ClipFrame {
    let values: Vec<f32> = values.iter().map(|&value| f32::from(value) / 1000.0).collect();
    let pose = std::array::from_fn(|joint| Vec3::from_slice(&values[3 * joint..]));
    ClipFrame { pose, contact: Vec2::from_slice(&values[3 * JOINTS..]) }
}

fn encode_frame(frame: &ClipFrame) -> Vec<i16> {
    let values = frame.pose.iter().flat_map(Vec3::to_array).chain(frame.contact.to_array());
    values.map(|value| (value * 1000.0).round() as i16).collect()
}

/// The bank of generated clips that is built into the program.
pub fn starters() -> Arc<MotionBank> {
    static BANK: LazyLock<Arc<MotionBank>> = LazyLock::new(|| Arc::new(with_starters(&[])));
    Arc::clone(&BANK)
}

/// A bank of `clips`, with starter clips for whatever they lack.
pub fn with_starters(clips: &[Clip]) -> MotionBank {
    MotionBank::new(clips, &STARTER_CLIPS).expect("the starters have every kind")
}

/// Reads a venue's bank and fills its gaps with starter clips. With no path, it returns the starter
/// bank.
pub fn load(path: Option<&Path>) -> Result<Arc<MotionBank>, FileError> {
    let Some(path) = path else { return Ok(starters()) };
    Ok(Arc::new(with_starters(&parse(&TextFile::read(path, SizeLimit::SETTINGS)?)?)))
}

pub fn parse(text: &TextFile) -> Result<Vec<Clip>, FileError> {
    let clips = ron_file::parse::<MotionBankFile>(text)?.clips;
    if clips.len() > MAX_CLIPS {
        return Err(FileError::whole_file(
            &text.name,
            format!("past the limit of {MAX_CLIPS} clips"),
        ));
    }
    Ok(clips.into_iter().map(|CheckedClip(clip)| clip).collect())
}

pub fn write(out: &mut impl Write, clips: &[Clip]) -> io::Result<()> {
    writeln!(out, "// Made by `throng motions build`. Each clip is named after its source.")?;
    writeln!(out, "MotionBank(version: 1, clips: [")?;
    // Adding zero turns -0.0 into 0.0.
    let rounded = |value: f32| (value * 1e4).round() / 1e4 + 0.0;
    for clip in clips {
        let stored = StoredClip {
            kind: clip.kind,
            name: clip.name.clone(),
            quarters: clip.quarters.map(|seconds| rounded(seconds).max(0.01)),
            speed: rounded(clip.speed),
            turn: rounded(clip.turn_rate),
            energy: clip.energy.map(rounded),
            frames: clip.frames.iter().map(encode_frame).collect(),
        };
        writeln!(out, "{},", ron::to_string(&stored).map_err(io::Error::other)?)?;
    }
    writeln!(out, "])")
}
