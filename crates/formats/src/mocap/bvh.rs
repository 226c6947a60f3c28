//! Biovision hierarchy files.

use std::io::{self, Write};

use glam::{EulerRot, Quat, Vec3};

use super::{MOST_JOINTS, Overrides, Recorder, number, vector};
use crate::text::{FileError, Text, quoted};
use throng_methods::motion::capture::{Capture, RATE, Rig};
use throng_methods::motion::skeleton::*;

#[derive(Clone, Copy)]
enum Channel {
    Position(usize),
    Rotation(usize),
    Scale,
}

#[derive(Default)]
struct Hierarchy {
    rig: Rig,
    channels: Vec<Vec<Channel>>,
    /// The joints whose braces are open.
    open: Vec<usize>,
    is_named: bool,
}

impl Hierarchy {
    /// Braces may share a line with anything, and names may have spaces.
    fn read_line(&mut self, line: &str) -> Result<(), String> {
        for piece in line.split_inclusive(['{', '}']) {
            self.read_statement(piece.trim_end_matches(['{', '}']).trim())?;
            if piece.ends_with('{') {
                let joint = std::mem::take(&mut self.is_named).then(|| self.channels.len() - 1);
                self.open.push(joint.ok_or("this brace opens no joint")?);
            } else if piece.ends_with('}') {
                self.open.pop().ok_or("this brace closes no joint")?;
            }
        }
        Ok(())
    }

    fn read_statement(&mut self, statement: &str) -> Result<(), String> {
        let (keyword, rest) = statement.split_once(char::is_whitespace).unwrap_or((statement, ""));
        let joint = self.open.last().copied();
        match (keyword.to_uppercase().as_str(), joint) {
            ("" | "HIERARCHY", _) => {}
            _ if self.is_named => return Err("expected `{`".into()),
            ("ROOT" | "JOINT" | "END", _) if self.channels.len() == MOST_JOINTS => {
                return Err(format!("past the limit of {MOST_JOINTS} joints"));
            }
            ("ROOT", None) | ("JOINT" | "END", Some(_)) => {
                self.rig.add(rest.trim(), joint, Vec3::ZERO);
                self.channels.push(Vec::new());
                self.is_named = true;
            }
            ("OFFSET", Some(joint)) => {
                self.rig.offsets[joint] = vector(rest.split_whitespace())?;
                let after = rest.to_ascii_uppercase().find("CHANNELS");
                return after.map_or(Ok(()), |start| self.read_channels(joint, &rest[start + 8..]));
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
                (Some(axis), Some("position")) => Ok(Channel::Position(axis)),
                (Some(axis), Some("rotation")) => Ok(Channel::Rotation(axis)),
                (Some(_), Some("scale")) => Ok(Channel::Scale),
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

    /// A position channel replaces its part of the offset.
    fn local(&self, joint: usize, values: &mut impl Iterator<Item = f32>) -> (Vec3, Quat) {
        let (mut offset, mut turn) = (self.rig.offsets[joint], Quat::IDENTITY);
        for (channel, value) in self.channels[joint].iter().zip(values) {
            match *channel {
                Channel::Position(axis) => offset[axis] = value,
                Channel::Rotation(axis) => {
                    turn *= Quat::from_axis_angle(Vec3::AXES[axis], value.to_radians())
                }
                Channel::Scale => {}
            }
        }
        (offset, turn)
    }
}

pub(super) fn read(
    text: &Text,
    overrides: &Overrides,
) -> Result<(Capture, Vec<FileError>), FileError> {
    let mut lines = text.lines().filter(|line| !line.1.starts_with('#'));
    let (mut hierarchy, mut at) = (Hierarchy::default(), 1);
    let mut next = |expected: &str| {
        let line = lines
            .next()
            .ok_or_else(|| text.error(at, format!("the file ends before {expected}")))?;
        at = line.0;
        Ok::<_, FileError>(line)
    };
    loop {
        match next("its MOTION section")? {
            (at, line) if !line.eq_ignore_ascii_case("MOTION") => {
                hierarchy.read_line(line).map_err(|cause| text.error(at, cause))?;
            }
            (at, _) if !hierarchy.open.is_empty() => {
                return Err(text.error(at, "a joint's brace is still open"));
            }
            _ => break,
        }
    }
    let mut stated = |key: &str| {
        let (at, line) = next(&format!("`{key}:`"))?;
        let found = line.split_once(':').filter(|(name, _)| name.trim().eq_ignore_ascii_case(key));
        let value =
            found.ok_or(format!("expected `{key}:`")).and_then(|(_, value)| number(value.trim()));
        value.map(|value| (at, value)).map_err(|cause| text.error(at, cause))
    };
    let ((count_line, count), (mut at, step)) = (stated("Frames")?, stated("Frame Time")?);
    let rate = overrides.rate.or(Some(step.recip()).filter(|rate| (4.0..=2000.0).contains(rate)));
    let rate = rate.ok_or_else(|| {
        text.error(at, format!("a frame time of {step} s is not believable; give --fps"))
    })?;

    let mut recorder =
        Recorder::new(&hierarchy.rig, overrides).map_err(|cause| text.error(1, cause))?;
    let (width, mut values) = (hierarchy.channels.iter().map(Vec::len).sum::<usize>(), Vec::new());
    for (number_of_line, line) in lines {
        at = number_of_line;
        let mut add = || {
            values.clear();
            line.split_whitespace()
                .take(width + 1)
                .try_for_each(|word| number(word).map(|value| values.push(value)))?;
            if values.len() != width {
                let found = line.split_whitespace().count();
                return Err(format!(
                    "this frame has {found} values, and the hierarchy has {width} channels"
                ));
            }
            let mut values = values.iter().copied();
            recorder.add(|joint| hierarchy.local(joint, &mut values))
        };
        add().map_err(|cause| text.error(at, cause))?;
    }
    // Exporters are often out by one.
    let found = recorder.frames.len();
    if (found as f32) < count - 1.0 {
        return Err(
            text.error(at, format!("the file is cut short: it has {found} of its {count} frames"))
        );
    }
    let miscount = (found as f32 != count).then(|| {
        text.error(count_line, format!("it states {count} frames and has {found}; all are used"))
    });
    Ok((
        recorder.finish(rate).map_err(|cause| text.error(at, cause))?,
        miscount.into_iter().collect(),
    ))
}

/// A chain of bones: each joint's name, its index in a pose, and the way to the next one at rest.
type Chain = Vec<(String, usize, Vec3)>;

/// Writes Throng's own figure, in centimetres with y up, at 60 frames a second.
pub fn write(out: &mut impl Write, poses: &[Pose]) -> io::Result<()> {
    let outward = |point: Vec3| Vec3::new(-point.y, point.z, point.x) * 100.0;
    let chain = |side: usize, bones: &[(&str, [usize; 2], Vec3)]| -> Chain {
        bones
            .iter()
            .map(|(name, joint, bone)| {
                (format!("{}{name}", ["Left", "Right"][side]), joint[side], outward(*bone))
            })
            .collect()
    };
    let down = |length: f32| Vec3::NEG_Z * length;
    let mut chains: Vec<Chain> = vec![vec![("Head".into(), NECK, outward(Vec3::Z * SKULL))]];
    for side in 0..2 {
        chains.push(chain(
            side,
            &[
                ("Arm", SHOULDER, down(UPPER_ARM)),
                ("ForeArm", ELBOW, down(FOREARM)),
                ("Hand", WRIST, Vec3::ZERO),
            ],
        ));
        chains.push(chain(
            side,
            &[
                ("UpLeg", HIP, down(THIGH)),
                ("Leg", KNEE, down(SHIN)),
                ("Foot", ANKLE, Vec3::X * FOOT),
            ],
        ));
    }
    let numbers = |values: Vec3| format!("{:.3} {:.3} {:.3}", values.x, values.y, values.z);
    let start = |chain: &Chain, pose: &Pose| outward(pose[chain[0].1] - pose[PELVIS]);
    let rest = |chain: &Chain| match chain[0].1 {
        NECK => Vec3::Z * SPINE,
        joint if HIP.contains(&joint) => mirrored(HIP_OFFSET, usize::from(joint == HIP[1])),
        joint => Vec3::Z * SPINE + mirrored(SHOULDER_OFFSET, usize::from(joint == SHOULDER[1])),
    };

    const MOVES: &str = "Xposition Yposition Zposition";
    writeln!(out, "HIERARCHY\nROOT Hips\n{{\nOFFSET 0 0 0\nCHANNELS 3 {MOVES}")?;
    for chain in &chains {
        let (mut offset, mut channels) = (outward(rest(chain)), format!("6 {MOVES}"));
        for (name, _, bone) in chain {
            writeln!(
                out,
                "JOINT {name}\n{{\nOFFSET {}\nCHANNELS {channels} Zrotation Xrotation Yrotation",
                numbers(offset)
            )?;
            (offset, channels) = (*bone, "3".into());
        }
        writeln!(out, "End Site\n{{\nOFFSET {}\n}}{}", numbers(offset), "\n}".repeat(chain.len()))?;
    }
    writeln!(out, "}}\nMOTION\nFrames: {}\nFrame Time: {:.8}", poses.len(), RATE.recip())?;
    for pose in poses {
        write!(out, "{}", numbers(outward(pose[PELVIS])))?;
        for chain in &chains {
            write!(out, " {}", numbers(start(chain, pose)))?;
            let mut frame = Quat::IDENTITY;
            for &(_, joint, bone) in chain {
                let towards =
                    (frame.inverse() * outward(pose[joint + 1] - pose[joint])).normalize();
                let turn = bone
                    .try_normalize()
                    .map_or(Quat::IDENTITY, |bone| Quat::from_rotation_arc(bone, towards));
                write!(
                    out,
                    " {}",
                    numbers(Vec3::from(turn.to_euler(EulerRot::ZXY)).map(f32::to_degrees))
                )?;
                frame *= turn;
            }
        }
        writeln!(out)?;
    }
    Ok(())
}
