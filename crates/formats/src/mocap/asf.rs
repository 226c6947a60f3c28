//! Reads Acclaim skeleton (ASF) files. Each bone rotates about its own start, in axes of its own.

use std::path::{Path, PathBuf};

use glam::{Quat, Vec3};
use throng_methods::motion::capture::Rig;

use super::values::{MAX_JOINTS, parse_number, parse_vector};
use crate::text::{FileError, TextFile, quoted};

/// One value that an AMC file gives for a bone. Axes are numbered 0 to 2 for x, y and z.
#[derive(Clone, Copy)]
pub(crate) enum DegreeOfFreedom {
    Translation(usize),
    Rotation(usize),
    /// A change of the bone's length, which is ignored.
    Length,
}

#[derive(Clone, Default)]
pub(crate) struct AsfBone {
    name: String,
    direction: Vec3,
    length: f32,
    /// The orientation of the axes that the bone's rotations are given in.
    pub(crate) axes: Quat,
    pub(crate) degrees_of_freedom: Vec<DegreeOfFreedom>,
}

#[derive(Default)]
pub(crate) struct AsfSkeleton {
    pub(crate) rig: Rig,
    /// For each joint of the rig, the bone that starts there.
    pub(crate) bones: Vec<AsfBone>,
    pub(crate) in_radians: bool,
    /// The root, then the bones in the order of `:bonedata`, before `:hierarchy` links them.
    declared: Vec<AsfBone>,
}

/// Finds an AMC file's skeleton in the same folder: the one whose name is the longest prefix of the
/// clip's, up to a `_` or the end, or else the only skeleton there.
pub(crate) fn find_beside(clip: &Path) -> Option<PathBuf> {
    let stem = |path: &Path| path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
    let folder = std::path::absolute(clip).ok()?.parent()?.read_dir().ok()?;
    let is_skeleton =
        |path: &PathBuf| path.extension().is_some_and(|kind| kind.eq_ignore_ascii_case("asf"));
    let skeletons: Vec<PathBuf> =
        folder.flatten().map(|entry| entry.path()).filter(is_skeleton).collect();
    let matching = skeletons
        .iter()
        .filter(|path| format!("{}_", stem(clip)).starts_with(&format!("{}_", stem(path))));
    matching
        .max_by_key(|path| stem(path).len())
        .or(skeletons.first().filter(|_| skeletons.len() == 1))
        .cloned()
}

pub(crate) fn read(text: &TextFile) -> Result<AsfSkeleton, FileError> {
    let mut skeleton = AsfSkeleton {
        declared: vec![AsfBone { name: "root".into(), ..AsfBone::default() }],
        ..AsfSkeleton::default()
    };
    let mut section = String::new();
    let mut last_line = 1;
    for (line_number, line) in text.uncommented_lines() {
        let line = line.to_lowercase();
        let words: Vec<&str> = line.split_whitespace().collect();
        last_line = line_number;
        if line.starts_with(':') {
            section = words[0].into();
        } else {
            skeleton.read_line(&section, &words).map_err(|cause| text.error(last_line, cause))?;
        }
    }
    if skeleton.bones.len() < skeleton.declared.len().max(2) {
        return Err(text.error(
            last_line,
            "the skeleton is cut short: its `:hierarchy` does not hold all its bones",
        ));
    }
    // A joint marks the start of a bone, so each leaf bone needs one more joint for its far end.
    let leaves: Vec<usize> = (0..skeleton.bones.len())
        .filter(|joint| !skeleton.rig.parents.contains(&Some(*joint)))
        .collect();
    for joint in leaves {
        skeleton.attach(joint, AsfBone { name: "end".into(), ..AsfBone::default() });
    }
    Ok(skeleton)
}

impl AsfSkeleton {
    fn read_line(&mut self, section: &str, words: &[&str]) -> Result<(), String> {
        let last = self.declared.len() - 1;
        let radians_per_unit = if self.in_radians { 1.0 } else { 1_f32.to_radians() };
        let bone = &mut self.declared[if section == ":root" { 0 } else { last }];
        match (section, words) {
            (":units", ["angle", unit]) => self.in_radians = unit.starts_with("rad"),
            (":root", ["order", names @ ..]) | (":bonedata", ["dof", names @ ..]) => {
                bone.degrees_of_freedom = names
                    .iter()
                    .map(|name| parse_degree_of_freedom(name))
                    .collect::<Result<_, _>>()?;
            }
            (":root", ["orientation", values @ ..]) | (":bonedata", ["axis", values @ ..]) => {
                let angles = parse_vector(values.iter().copied())? * radians_per_unit;
                let order =
                    values.get(3).unwrap_or(&"xyz").chars().filter_map(|axis| "xyz".find(axis));
                bone.axes =
                    order.zip(angles.to_array()).fold(Quat::IDENTITY, |rotation, (axis, angle)| {
                        Quat::from_axis_angle(Vec3::AXES[axis], angle) * rotation
                    });
            }
            (":bonedata", ["begin"]) if last == MAX_JOINTS => {
                return Err(format!("past the limit of {MAX_JOINTS} bones"));
            }
            (":bonedata", ["begin"]) => self.declared.push(AsfBone::default()),
            (":bonedata", ["name", name]) => bone.name = (*name).into(),
            (":bonedata", ["direction", values @ ..]) => {
                bone.direction = parse_vector(values.iter().copied())?
            }
            (":bonedata", ["length", value]) => bone.length = parse_number(value)?,
            (":hierarchy", [parent, children @ ..]) if !children.is_empty() => {
                self.link(parent, children)?
            }
            _ => {}
        }
        Ok(())
    }

    /// Applies one line of `:hierarchy`. The parent must be in the rig already.
    fn link(&mut self, parent: &str, children: &[&str]) -> Result<(), String> {
        if self.bones.is_empty() {
            self.rig.add("root", None, Vec3::ZERO);
            self.bones.push(self.declared[0].clone());
        }
        let placed = self.rig.names.iter().position(|name| name == parent);
        let parent = placed.ok_or_else(|| format!("{} has no parent yet", quoted(parent)))?;
        for child in children {
            let bone = self
                .declared
                .iter()
                .find(|bone| bone.name == *child && !self.rig.names.contains(&bone.name));
            let bone =
                bone.ok_or_else(|| format!("{} is no bone, or has two parents", quoted(child)))?;
            self.attach(parent, bone.clone());
        }
        Ok(())
    }

    /// Adds `bone` to the rig, starting at the far end of its parent.
    fn attach(&mut self, parent: usize, bone: AsfBone) {
        self.rig.add(
            &bone.name,
            Some(parent),
            self.bones[parent].direction * self.bones[parent].length,
        );
        self.bones.push(bone);
    }
}

fn parse_degree_of_freedom(name: &str) -> Result<DegreeOfFreedom, String> {
    match name.as_bytes() {
        [b't', axis @ b'x'..=b'z'] => Ok(DegreeOfFreedom::Translation(usize::from(axis - b'x'))),
        [b'r', axis @ b'x'..=b'z'] => Ok(DegreeOfFreedom::Rotation(usize::from(axis - b'x'))),
        b"l" => Ok(DegreeOfFreedom::Length),
        _ => Err(format!("unknown degree of freedom {}", quoted(name))),
    }
}
