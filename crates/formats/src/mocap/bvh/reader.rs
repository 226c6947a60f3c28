//! Reads BVH files.

use glam::{Quat, Vec3};
use throng_methods::motion::capture::{Capture, Rig};

use crate::mocap::capture_builder::{CaptureBuilder, JointTransform};
use crate::mocap::overrides::MocapOverrides;
use crate::mocap::values::{MAX_JOINTS, PLAUSIBLE_FRAME_RATES, parse_number, parse_vector};
use crate::text::{FileError, LineCursor, TextFile, WithWarnings, quoted};

/// One value that each frame gives for a joint. Axes are numbered 0 to 2 for x, y and z.
#[derive(Clone, Copy)]
enum BvhChannel {
    Position(usize),
    Rotation(usize),
    /// Scales are read and ignored.
    Scale,
}

/// The `HIERARCHY` section, as far as it has been read.
#[derive(Default)]
struct BvhHierarchy {
    rig: Rig,
    /// The channels of each joint of the rig.
    channels: Vec<Vec<BvhChannel>>,
    /// The joints whose braces are open, outermost first.
    open_joints: Vec<usize>,
    /// Whether a joint has just been named, so that `{` must come next.
    expects_brace: bool,
}

impl BvhHierarchy {
    /// Braces may share a line with anything, and names may have spaces.
    fn read_line(&mut self, line: &str) -> Result<(), String> {
        for piece in line.split_inclusive(['{', '}']) {
            self.read_statement(piece.trim_end_matches(['{', '}']).trim())?;
            if piece.ends_with('{') {
                let joint =
                    std::mem::take(&mut self.expects_brace).then(|| self.channels.len() - 1);
                self.open_joints.push(joint.ok_or("this brace opens no joint")?);
            } else if piece.ends_with('}') {
                self.open_joints.pop().ok_or("this brace closes no joint")?;
            }
        }
        Ok(())
    }

    fn read_statement(&mut self, statement: &str) -> Result<(), String> {
        let (keyword, rest) = statement.split_once(char::is_whitespace).unwrap_or((statement, ""));
        let joint = self.open_joints.last().copied();
        match (keyword.to_uppercase().as_str(), joint) {
            ("" | "HIERARCHY", _) => {}
            _ if self.expects_brace => return Err("expected `{`".into()),
            ("ROOT" | "JOINT" | "END", _) if self.channels.len() == MAX_JOINTS => {
                return Err(format!("past the limit of {MAX_JOINTS} joints"));
            }
            ("ROOT", None) | ("JOINT" | "END", Some(_)) => {
                self.rig.add(rest.trim(), joint, Vec3::ZERO);
                self.channels.push(Vec::new());
                self.expects_brace = true;
            }
            ("OFFSET", Some(joint)) => {
                self.rig.offsets[joint] = parse_vector(rest.split_whitespace())?;
                // The channels may follow on the same line.
                if let Some(start) = rest.to_ascii_uppercase().find("CHANNELS") {
                    self.read_channels(joint, &rest[start + "CHANNELS".len()..])?;
                }
            }
            ("CHANNELS", Some(joint)) => self.read_channels(joint, rest)?,
            _ => return Err(format!("{} does not belong here", quoted(keyword))),
        }
        Ok(())
    }

    fn read_channels(&mut self, joint: usize, list: &str) -> Result<(), String> {
        let channel = |word: &str| {
            let name = word.to_lowercase();
            match (name.get(..1).and_then(|axis| "xyz".find(axis)), name.get(1..)) {
                (Some(axis), Some("position")) => Ok(BvhChannel::Position(axis)),
                (Some(axis), Some("rotation")) => Ok(BvhChannel::Rotation(axis)),
                (Some(_), Some("scale")) => Ok(BvhChannel::Scale),
                _ => Err(format!("unknown channel {}", quoted(word))),
            }
        };
        let mut words = list.split_whitespace();
        let stated = words.next().and_then(|count| count.parse().ok());
        self.channels[joint] = words.map(channel).collect::<Result<_, _>>()?;
        if stated == Some(self.channels[joint].len()) {
            Ok(())
        } else {
            Err("the number of channels is not the number listed".into())
        }
    }

    /// Takes one of `values` for each of the joint's channels, and returns its transform relative
    /// to its parent. A position channel replaces that coordinate of the joint's offset.
    fn local_transform(
        &self,
        joint: usize,
        values: &mut impl Iterator<Item = f32>,
    ) -> JointTransform {
        let mut local = JointTransform::from_translation(self.rig.offsets[joint]);
        for (channel, value) in self.channels[joint].iter().zip(values) {
            match *channel {
                BvhChannel::Position(axis) => local.translation[axis] = value,
                BvhChannel::Rotation(axis) => {
                    local.rotation *= Quat::from_axis_angle(Vec3::AXES[axis], value.to_radians())
                }
                BvhChannel::Scale => {}
            }
        }
        local
    }
}

/// Reads a capture, and returns it with any warnings about the file.
pub(crate) fn read(
    text: &TextFile,
    overrides: &MocapOverrides,
) -> Result<WithWarnings<Capture>, FileError> {
    let mut lines = LineCursor::new(text, text.uncommented_lines());
    let hierarchy = read_hierarchy(&mut lines)?;
    let stated_frames = read_motion_header(&mut lines, "Frames")?;
    let stated_frames_line = lines.line_number();
    let frame_time = read_motion_header(&mut lines, "Frame Time")?;
    let stated_rate = Some(frame_time.recip()).filter(|rate| PLAUSIBLE_FRAME_RATES.contains(rate));
    let rate = overrides.rate.or(stated_rate).ok_or_else(|| {
        lines.error(format!("a frame time of {frame_time} s is not believable; give --fps"))
    })?;

    let mut capture =
        CaptureBuilder::new(&hierarchy.rig, overrides).map_err(|cause| text.error(1, cause))?;
    let channel_count = hierarchy.channels.iter().map(Vec::len).sum();
    let mut values = Vec::new();
    while let Some(line) = lines.next_line() {
        parse_frame(line, channel_count, &mut values).map_err(|cause| lines.error(cause))?;
        let mut values = values.iter().copied();
        capture
            .add_frame(|joint| hierarchy.local_transform(joint, &mut values))
            .map_err(|cause| lines.error(cause))?;
    }

    // Exporters often state one frame too many, so that is only a warning.
    let found = capture.frame_count();
    if (found as f32) < stated_frames - 1.0 {
        let cause = format!("the file is cut short: it has {found} of its {stated_frames} frames");
        return Err(lines.error(cause));
    }
    let mut warnings = Vec::new();
    if found as f32 != stated_frames {
        let cause = format!("it states {stated_frames} frames and has {found}; all are used");
        warnings.push(text.error(stated_frames_line, cause));
    }
    Ok(WithWarnings { value: capture.finish(rate).map_err(|cause| lines.error(cause))?, warnings })
}

/// Reads up to and including the `MOTION` line.
fn read_hierarchy(lines: &mut LineCursor<'_>) -> Result<BvhHierarchy, FileError> {
    let mut hierarchy = BvhHierarchy::default();
    loop {
        let line = lines.require_line("its MOTION section")?;
        if line.eq_ignore_ascii_case("MOTION") {
            break;
        }
        hierarchy.read_line(line).map_err(|cause| lines.error(cause))?;
    }
    if !hierarchy.open_joints.is_empty() {
        return Err(lines.error("a joint's brace is still open"));
    }
    Ok(hierarchy)
}

/// Reads a line of the form `key: number`.
fn read_motion_header(lines: &mut LineCursor<'_>, key: &str) -> Result<f32, FileError> {
    match lines.require_line(&format!("`{key}:`"))?.split_once(':') {
        Some((name, value)) if name.trim().eq_ignore_ascii_case(key) => {
            parse_number(value.trim()).map_err(|cause| lines.error(cause))
        }
        _ => Err(lines.error(format!("expected `{key}:`"))),
    }
}

/// Replaces `values` with those of one frame's line.
fn parse_frame(line: &str, channel_count: usize, values: &mut Vec<f32>) -> Result<(), String> {
    values.clear();
    for word in line.split_whitespace().take(channel_count + 1) {
        values.push(parse_number(word)?);
    }
    if values.len() != channel_count {
        let found = line.split_whitespace().count();
        return Err(format!(
            "this frame has {found} values, and the hierarchy has {channel_count} channels"
        ));
    }
    Ok(())
}
