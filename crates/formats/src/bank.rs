//! Motion banks: primitive clips on Throng's figure, in millimetres and milliseconds.

use std::io::{self, Write};
use std::path::Path;
use std::sync::{Arc, LazyLock};

use glam::{Vec2, Vec3};
use serde::{Deserialize, Serialize};

use super::notation::{self, Version};
use super::text::{FileError, Limit, Text};
use throng_methods::motion::{Bank, Clip, Frame, JOINTS, Kind};

/// A pose, then the two feet's contact.
const VALUES: usize = 3 * JOINTS + 2;
const GAIT_FRAMES: usize = 33;
const MOST_CLIPS: usize = 1000;

static STARTERS: LazyLock<Vec<Clip>> = LazyLock::new(|| {
    let body = include_str!("../../../datasets/starter-motions.ron").into();
    parse(&Text { name: "built-in starter-motions.ron".into(), body }).expect("it is tested")
});

#[derive(Deserialize)]
#[serde(rename = "MotionBank", deny_unknown_fields)]
struct File {
    #[serde(default, rename = "version")]
    _version: Version<1>,
    clips: Vec<Checked>,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    kind: Kind,
    name: String,
    quarters: [f32; 4],
    speed: f32,
    turn: f32,
    energy: Vec2,
    frames: Vec<Vec<i16>>,
}

#[derive(Deserialize)]
#[serde(try_from = "Stored")]
struct Checked(Clip);

impl TryFrom<Stored> for Checked {
    type Error = String;

    fn try_from(
        Stored { kind, name, quarters, speed, turn, energy, frames }: Stored,
    ) -> Result<Self, String> {
        let count = if kind.is_gait() { GAIT_FRAMES..=GAIT_FRAMES } else { 2..=2000 };
        if !count.contains(&frames.len()) || frames.iter().any(|frame| frame.len() != VALUES) {
            return Err(format!(
                "the clip needs {} to {} frames of {VALUES} values",
                count.start(),
                count.end()
            ));
        }
        let is_sound = quarters.iter().all(|seconds| (0.01..20.0).contains(seconds))
            && (if kind.is_gait() { 0.1 } else { 0.0 }..30.0).contains(&speed)
            && turn.abs() < 10.0
            && energy.abs().cmplt(Vec2::splat(50.0)).all();
        let frame = |values: &Vec<i16>| {
            let values: Vec<f32> = values.iter().map(|&value| f32::from(value) / 1000.0).collect();
            let pose = std::array::from_fn(|joint| Vec3::from_slice(&values[3 * joint..]));
            Frame { pose, contact: Vec2::from_slice(&values[3 * JOINTS..]) }
        };
        let frames = frames.iter().map(frame).collect();
        let clip = is_sound.then_some(Clip { kind, name, quarters, speed, turn, energy, frames });
        clip.map(Self).ok_or("the clip's times, speed, turn or energy are out of range".into())
    }
}

pub fn starters() -> Arc<Bank> {
    static BANK: LazyLock<Arc<Bank>> = LazyLock::new(|| Arc::new(with_starters(&[])));
    Arc::clone(&BANK)
}

pub fn with_starters(own: &[Clip]) -> Bank {
    Bank::new(own, &STARTERS).expect("the starters have every kind")
}

/// The starters, or a venue's bank with the starters for whatever it lacks.
pub fn load(path: Option<&Path>) -> Result<Arc<Bank>, FileError> {
    let Some(path) = path else { return Ok(starters()) };
    Ok(Arc::new(with_starters(&parse(&Text::read(path, Limit::SETTINGS)?)?)))
}

pub fn parse(text: &Text) -> Result<Vec<Clip>, FileError> {
    let clips = notation::parse::<File>(text)?.clips;
    if clips.len() > MOST_CLIPS {
        return Err(FileError::whole(&text.name, format!("past the limit of {MOST_CLIPS} clips")));
    }
    Ok(clips.into_iter().map(|clip| clip.0).collect())
}

pub fn write(out: &mut impl Write, clips: &[Clip]) -> io::Result<()> {
    writeln!(out, "// Made by `throng motions build`. Each clip is named after its source.")?;
    writeln!(out, "MotionBank(version: 1, clips: [")?;
    let rounded = |value: f32| (value * 1e4).round() / 1e4 + 0.0;
    let values = |frame: &Frame| {
        let all = frame.pose.iter().flat_map(Vec3::to_array).chain(frame.contact.to_array());
        all.map(|value| (value * 1000.0).round() as i16).collect()
    };
    for clip in clips {
        let stored = Stored {
            kind: clip.kind,
            name: clip.name.clone(),
            quarters: clip.quarters.map(|seconds| rounded(seconds).max(0.01)),
            speed: rounded(clip.speed),
            turn: rounded(clip.turn),
            energy: clip.energy.map(rounded),
            frames: clip.frames.iter().map(values).collect(),
        };
        writeln!(out, "{},", ron::to_string(&stored).map_err(io::Error::other)?)?;
    }
    writeln!(out, "])")
}
