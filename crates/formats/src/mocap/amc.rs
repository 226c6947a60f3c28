//! Reads Acclaim motion (AMC) files. Each frame is a line with its number, then a line of values
//! for each bone that can move.

use glam::{Quat, Vec3};
use throng_methods::motion::capture::Capture;

use super::asf::{self, AsfSkeleton, DegreeOfFreedom};
use super::capture_builder::{CaptureBuilder, JointTransform};
use super::overrides::MocapOverrides;
use super::values::{PLAUSIBLE_FRAME_RATES, parse_number};
use crate::text::{FileError, TextFile, WithWarnings, quoted};

/// Frames a second when none is stated. It is the rate of most of the CMU database.
const DEFAULT_FRAME_RATE: f32 = 120.0;

/// Reads a motion on the skeleton in `asf_text`, and returns it with any warnings.
pub(crate) fn read(
    text: &TextFile,
    asf_text: &TextFile,
    overrides: &MocapOverrides,
) -> Result<WithWarnings<Capture>, FileError> {
    let skeleton = asf::read(asf_text)?;
    let mut parser = AmcParser {
        skeleton: &skeleton,
        skeleton_name: &asf_text.name,
        capture: CaptureBuilder::new(&skeleton.rig, overrides)
            .map_err(|cause| asf_text.error(1, cause))?,
        pose: skeleton.rig.offsets.iter().copied().map(JointTransform::from_translation).collect(),
        in_radians: skeleton.in_radians,
        stated_rate: None,
        bones_in_frame: None,
        bones_in_first_frame: None,
    };
    // A fault in a whole frame is reported at the frame's last line.
    let mut last_line = 1;
    for (line_number, line) in text.uncommented_lines() {
        let (first, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        if let Some(keyword) = first.strip_prefix(':') {
            parser.read_keyword(keyword, rest);
        } else if rest.is_empty() && first.parse::<u64>().is_ok() {
            parser.end_frame().map_err(|cause| text.error(last_line, cause))?;
            parser.bones_in_frame = Some(0);
        } else {
            parser.read_bone(first, rest).map_err(|cause| text.error(line_number, cause))?;
        }
        last_line = line_number;
    }
    parser.end_frame().map_err(|cause| text.error(last_line, cause))?;

    let mut warnings = Vec::new();
    let rate = overrides.rate.or(parser.stated_rate);
    if rate.is_none() {
        let cause = "it states no frame rate; taking 120, unless --fps says otherwise";
        warnings.push(FileError::whole_file(&text.name, cause));
    }
    let capture = parser.capture.finish(rate.unwrap_or(DEFAULT_FRAME_RATE));
    Ok(WithWarnings { value: capture.map_err(|cause| text.error(last_line, cause))?, warnings })
}

struct AmcParser<'a> {
    skeleton: &'a AsfSkeleton,
    /// The name of the skeleton's file, for error messages.
    skeleton_name: &'a str,
    capture: CaptureBuilder<'a>,
    /// The latest transform of each joint, relative to its parent.
    pose: Vec<JointTransform>,
    in_radians: bool,
    stated_rate: Option<f32>,
    /// How many bones the current frame has had so far. It is `None` before the first frame.
    bones_in_frame: Option<usize>,
    /// Every frame must have as many bones as the first.
    bones_in_first_frame: Option<usize>,
}

impl AmcParser<'_> {
    fn read_keyword(&mut self, keyword: &str, value: &str) {
        match keyword.to_lowercase().as_str() {
            "radians" => self.in_radians = true,
            "degrees" => self.in_radians = false,
            "samples-per-second" => {
                let rate = parse_number(value.trim()).ok();
                self.stated_rate = rate.filter(|rate| PLAUSIBLE_FRAME_RATES.contains(rate));
            }
            _ => {}
        }
    }

    fn read_bone(&mut self, name: &str, values: &str) -> Result<(), String> {
        *self.bones_in_frame.as_mut().ok_or("expected a frame's number")? += 1;
        let joint = (self.skeleton.rig.names.iter())
            .position(|other| other.eq_ignore_ascii_case(name))
            .ok_or_else(|| format!("{} has no bone {}", self.skeleton_name, quoted(name)))?;
        self.pose[joint] = self.local_transform(joint, values)?;
        Ok(())
    }

    /// Adds the current frame to the capture, if one has begun.
    fn end_frame(&mut self) -> Result<(), String> {
        let Some(count) = self.bones_in_frame else { return Ok(()) };
        let expected = *self.bones_in_first_frame.get_or_insert(count);
        if count != expected || count == 0 {
            return Err(format!(
                "the frame that ends here has {count} bones, and the first has {expected}"
            ));
        }
        self.capture.add_frame(|joint| self.pose[joint])
    }

    /// A joint's transform relative to its parent, from a value for each degree of freedom.
    fn local_transform(&self, joint: usize, values: &str) -> Result<JointTransform, String> {
        let bone = &self.skeleton.bones[joint];
        let found = values.split_whitespace().count();
        if found != bone.degrees_of_freedom.len() {
            return Err(format!(
                "this bone has {} degrees of freedom, and {found} values",
                bone.degrees_of_freedom.len()
            ));
        }
        let mut translation = self.skeleton.rig.offsets[joint];
        let mut rotation = Quat::IDENTITY;
        for (degree, value) in bone.degrees_of_freedom.iter().zip(values.split_whitespace()) {
            let value = parse_number(value)?;
            match *degree {
                DegreeOfFreedom::Translation(axis) => translation[axis] += value,
                DegreeOfFreedom::Rotation(axis) => {
                    let angle = if self.in_radians { value } else { value.to_radians() };
                    rotation = Quat::from_axis_angle(Vec3::AXES[axis], angle) * rotation;
                }
                DegreeOfFreedom::Length => {}
            }
        }
        Ok(JointTransform { translation, rotation: bone.axes * rotation * bone.axes.inverse() })
    }
}
