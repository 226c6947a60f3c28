//! Motion capture files: BVH, and AMC with its ASF skeleton.

mod amc;
mod asf;
pub mod bvh;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use glam::{Quat, Vec3};
use serde::Deserialize;

use super::notation::{self, Version};
use super::text::{FileError, Limit, Text, quoted, suggestion};
use throng_methods::motion::capture::{Capture, LANDMARKS, Landmarks, ROLES, Rig};

const MOST_JOINTS: usize = 1000;
const MOST_FRAMES: usize = 1_000_000;

/// What a user may say in place of what a file says, or does not.
#[derive(Default)]
pub struct Overrides {
    /// Frames a second.
    pub rate: Option<f32>,
    pub skeleton: Option<PathBuf>,
    /// For any of the figure's joints, the file's name for it.
    pub joints: BTreeMap<String, String>,
}

/// With the warnings that it deserves.
pub fn read(path: &Path, overrides: &Overrides) -> Result<(Capture, Vec<FileError>), FileError> {
    let text = Text::read(path, Limit::RECORDING)?;
    let first = text.lines().map(|line| line.1).find(|line| !line.starts_with('#')).unwrap_or("");
    let is =
        |extension: &str| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension));
    if first.to_uppercase().starts_with("HIERARCHY") || is("bvh") {
        bvh::read(&text, overrides)
    } else if is("asf") {
        Err(FileError::whole(
            &text.name,
            "it is a skeleton with no motion; name one of its AMC files",
        ))
    } else if is("amc") || first.starts_with(':') {
        let skeleton =
            overrides.skeleton.clone().or_else(|| asf::beside(path)).ok_or_else(|| {
                FileError::whole(
                    &text.name,
                    "no ASF skeleton beside it is clearly its own; name one with --skeleton",
                )
            })?;
        amc::read(&text, &Text::read(&skeleton, Limit::SETTINGS)?, overrides)
    } else {
        Err(text.error(
            text.lines().next().map_or(1, |line| line.0),
            "it is neither a BVH nor an AMC file",
        ))
    }
}

pub fn read_joint_map(path: &Path) -> Result<BTreeMap<String, String>, FileError> {
    #[derive(Deserialize)]
    #[serde(rename = "JointMap", deny_unknown_fields)]
    struct File {
        #[serde(default, rename = "version")]
        _version: Version<1>,
        joints: BTreeMap<String, String>,
    }
    let text = Text::read(path, Limit::SETTINGS)?;
    let joints = notation::parse::<File>(&text)?.joints;
    match joints.keys().find(|role| !ROLES.contains(&role.as_str())) {
        Some(role) => {
            let line = text.line_at(text.body.find(&format!("\"{role}\"")).unwrap_or(0));
            Err(text.error(
                line,
                format!("the figure has no {}; {}", quoted(role), suggestion(role, ROLES)),
            ))
        }
        None => Ok(joints),
    }
}

/// A finite number, with a decimal point or comma.
fn number(word: &str) -> Result<f32, String> {
    let value = word.parse().ok().or_else(|| word.replace(',', ".").parse().ok());
    value
        .filter(|value: &f32| value.abs() < 1e9)
        .ok_or_else(|| format!("expected a number, not {}", quoted(word)))
}

fn vector<'a>(words: impl Iterator<Item = &'a str>) -> Result<Vec3, String> {
    let values = words.take(3).map(number).collect::<Result<Vec<_>, _>>()?;
    <[f32; 3]>::try_from(values).map(Vec3::from).map_err(|_| "expected three numbers".into())
}

/// Gathers the landmarks of one frame after another, and keeps nothing of the other joints.
struct Recorder<'a> {
    rig: &'a Rig,
    marks: [usize; LANDMARKS],
    placed: Vec<(Vec3, Quat)>,
    frames: Vec<Landmarks>,
}

impl<'a> Recorder<'a> {
    fn new(rig: &'a Rig, overrides: &Overrides) -> Result<Self, String> {
        Ok(Self {
            rig,
            marks: rig.find(&overrides.joints)?,
            placed: Vec::new(),
            frames: Vec::new(),
        })
    }

    /// `local` gives each joint's offset and turn in its parent's frame.
    fn add(&mut self, mut local: impl FnMut(usize) -> (Vec3, Quat)) -> Result<(), String> {
        if self.frames.len() == MOST_FRAMES {
            return Err(format!("past the limit of {MOST_FRAMES} frames"));
        }
        self.placed.clear();
        for (joint, parent) in self.rig.parents.iter().enumerate() {
            let (origin, frame) =
                parent.map_or((Vec3::ZERO, Quat::IDENTITY), |parent| self.placed[parent]);
            let (offset, turn) = local(joint);
            self.placed.push((origin + frame * offset, frame * turn));
        }
        self.frames.push(self.marks.map(|joint| self.placed[joint].0));
        Ok(())
    }

    fn finish(self, rate: f32) -> Result<Capture, String> {
        if self.frames.is_empty() {
            return Err("it has no frames".into());
        }
        Ok(Capture {
            rest: self.marks.map(|joint| self.rig.at_rest(joint)),
            frames: self.frames,
            rate,
        })
    }
}
