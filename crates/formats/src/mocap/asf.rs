//! Acclaim skeleton files. A bone turns about its own start, within axes of its own.

use std::path::{Path, PathBuf};

use glam::{Quat, Vec3};

use super::{MOST_JOINTS, number, vector};
use crate::text::{FileError, Text, quoted};
use throng_methods::motion::capture::Rig;

#[derive(Clone, Copy)]
pub enum Freedom {
    Move(usize),
    Turn(usize),
    Stretch,
}

#[derive(Clone, Default)]
pub struct Bone {
    name: String,
    direction: Vec3,
    length: f32,
    pub axes: Quat,
    pub freedoms: Vec<Freedom>,
}

#[derive(Default)]
pub struct Skeleton {
    pub rig: Rig,
    /// One for each joint of the rig.
    pub bones: Vec<Bone>,
    pub in_radians: bool,
    /// The root, then the bones as they are listed.
    listed: Vec<Bone>,
}

/// The skeleton with the clip's name, or its name up to the last `_`, or else the only one there.
pub fn beside(clip: &Path) -> Option<PathBuf> {
    let stem = |path: &Path| path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
    let folder = std::path::absolute(clip).ok()?.parent()?.read_dir().ok()?;
    let is_skeleton =
        |path: &PathBuf| path.extension().is_some_and(|kind| kind.eq_ignore_ascii_case("asf"));
    let all: Vec<PathBuf> =
        folder.flatten().map(|entry| entry.path()).filter(is_skeleton).collect();
    let own = all
        .iter()
        .filter(|path| format!("{}_", stem(clip)).starts_with(&format!("{}_", stem(path))));
    own.max_by_key(|path| stem(path).len()).or(all.first().filter(|_| all.len() == 1)).cloned()
}

pub fn read(text: &Text) -> Result<Skeleton, FileError> {
    let mut skeleton = Skeleton {
        listed: vec![Bone { name: "root".into(), ..Bone::default() }],
        ..Skeleton::default()
    };
    let (mut section, mut at) = (String::new(), 1);
    for (number, line) in text.lines().filter(|line| !line.1.starts_with('#')) {
        let line = line.to_lowercase();
        let words: Vec<&str> = line.split_whitespace().collect();
        at = number;
        if line.starts_with(':') {
            section = words[0].into();
        } else {
            skeleton.read_line(&section, &words).map_err(|cause| text.error(at, cause))?;
        }
    }
    if skeleton.bones.len() < skeleton.listed.len().max(2) {
        return Err(text
            .error(at, "the skeleton is cut short: its `:hierarchy` does not hold all its bones"));
    }
    for joint in (0..skeleton.bones.len())
        .filter(|joint| !skeleton.rig.parents.contains(&Some(*joint)))
        .collect::<Vec<_>>()
    {
        skeleton.attach(joint, Bone { name: "end".into(), ..Bone::default() });
    }
    Ok(skeleton)
}

impl Skeleton {
    fn read_line(&mut self, section: &str, words: &[&str]) -> Result<(), String> {
        let (last, angle) =
            (self.listed.len() - 1, if self.in_radians { 1.0 } else { 1_f32.to_radians() });
        let bone = &mut self.listed[if section == ":root" { 0 } else { last }];
        match (section, words) {
            (":units", ["angle", unit]) => self.in_radians = unit.starts_with("rad"),
            (":root", ["order", names @ ..]) | (":bonedata", ["dof", names @ ..]) => {
                bone.freedoms = names.iter().map(|name| freedom(name)).collect::<Result<_, _>>()?;
            }
            (":root", ["orientation", values @ ..]) | (":bonedata", ["axis", values @ ..]) => {
                let angles = vector(values.iter().copied())? * angle;
                let order =
                    values.get(3).unwrap_or(&"xyz").chars().filter_map(|axis| "xyz".find(axis));
                bone.axes =
                    order.zip(angles.to_array()).fold(Quat::IDENTITY, |turn, (axis, angle)| {
                        Quat::from_axis_angle(Vec3::AXES[axis], angle) * turn
                    });
            }
            (":bonedata", ["begin"]) if last == MOST_JOINTS => {
                return Err(format!("past the limit of {MOST_JOINTS} bones"));
            }
            (":bonedata", ["begin"]) => self.listed.push(Bone::default()),
            (":bonedata", ["name", name]) => bone.name = (*name).into(),
            (":bonedata", ["direction", values @ ..]) => {
                bone.direction = vector(values.iter().copied())?
            }
            (":bonedata", ["length", value]) => bone.length = number(value)?,
            (":hierarchy", [parent, children @ ..]) if !children.is_empty() => {
                self.link(parent, children)?
            }
            _ => {}
        }
        Ok(())
    }

    fn link(&mut self, parent: &str, children: &[&str]) -> Result<(), String> {
        if self.bones.is_empty() {
            self.rig.add("root", None, Vec3::ZERO);
            self.bones.push(self.listed[0].clone());
        }
        let placed = self.rig.names.iter().position(|name| name == parent);
        let parent = placed.ok_or_else(|| format!("{} has no parent yet", quoted(parent)))?;
        for child in children {
            let bone = self
                .listed
                .iter()
                .find(|bone| bone.name == *child && !self.rig.names.contains(&bone.name));
            let bone =
                bone.ok_or_else(|| format!("{} is no bone, or has two parents", quoted(child)))?;
            self.attach(parent, bone.clone());
        }
        Ok(())
    }

    fn attach(&mut self, parent: usize, bone: Bone) {
        self.rig.add(
            &bone.name,
            Some(parent),
            self.bones[parent].direction * self.bones[parent].length,
        );
        self.bones.push(bone);
    }
}

fn freedom(name: &str) -> Result<Freedom, String> {
    match name.as_bytes() {
        [b't', axis @ b'x'..=b'z'] => Ok(Freedom::Move(usize::from(axis - b'x'))),
        [b'r', axis @ b'x'..=b'z'] => Ok(Freedom::Turn(usize::from(axis - b'x'))),
        b"l" => Ok(Freedom::Stretch),
        _ => Err(format!("unknown degree of freedom {}", quoted(name))),
    }
}
