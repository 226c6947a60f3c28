//! Acclaim motion files: for each frame its number, then a line for each bone that can move.

use glam::{Quat, Vec3};

use super::asf::{self, Freedom, Skeleton};
use super::{Overrides, Recorder, number};
use crate::text::{FileError, Text, quoted};
use throng_methods::motion::capture::Capture;

/// The format has no frame rate. This is that of most of the CMU database.
const USUAL_RATE: f32 = 120.0;

pub fn read(
    text: &Text,
    skeleton: &Text,
    overrides: &Overrides,
) -> Result<(Capture, Vec<FileError>), FileError> {
    let mut bones = asf::read(skeleton)?;
    let rig = std::mem::take(&mut bones.rig);
    let mut recorder = Recorder::new(&rig, overrides).map_err(|cause| skeleton.error(1, cause))?;
    let mut locals: Vec<(Vec3, Quat)> =
        rig.offsets.iter().map(|&offset| (offset, Quat::IDENTITY)).collect();
    // The lines of the frame being read, and of the first. Every frame must have as many.
    let (mut lines, mut usual, mut at, mut stated) = (None, None, 1, None);
    let mut end_frame = |lines: Option<usize>, locals: &[(Vec3, Quat)]| match lines {
        Some(lines) if lines != *usual.get_or_insert(lines) || lines == 0 => Err(format!(
            "the frame that ends here has {lines} bones, and the first has {}",
            usual.unwrap_or(0)
        )),
        Some(_) => recorder.add(|joint| locals[joint]),
        None => Ok(()),
    };
    for (number_of_line, line) in text.lines().filter(|line| !line.1.starts_with('#')) {
        let (first, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        if let Some(keyword) = first.strip_prefix(':') {
            match keyword.to_lowercase().as_str() {
                "radians" | "degrees" => bones.in_radians = keyword.eq_ignore_ascii_case("radians"),
                "samples-per-second" => {
                    stated = number(rest.trim()).ok().filter(|rate| (4.0..=2000.0).contains(rate))
                }
                _ => {}
            }
        } else if rest.is_empty() && first.parse::<u64>().is_ok() {
            end_frame(lines.replace(0), &locals).map_err(|cause| text.error(at, cause))?;
        } else {
            let mut read = || {
                *lines.as_mut().ok_or("expected a frame's number")? += 1;
                let joint = rig.names.iter().position(|name| name.eq_ignore_ascii_case(first));
                let joint = joint
                    .ok_or_else(|| format!("{} has no bone {}", skeleton.name, quoted(first)))?;
                locals[joint] = local(&bones, joint, rig.offsets[joint], rest)?;
                Ok(())
            };
            read().map_err(|cause: String| text.error(number_of_line, cause))?;
        }
        at = number_of_line;
    }
    end_frame(lines, &locals).map_err(|cause| text.error(at, cause))?;
    let rate = overrides.rate.or(stated);
    let guess = rate.is_none().then(|| {
        FileError::whole(
            &text.name,
            "it states no frame rate; taking 120, unless --fps says otherwise",
        )
    });
    let capture =
        recorder.finish(rate.unwrap_or(USUAL_RATE)).map_err(|cause| text.error(at, cause))?;
    Ok((capture, guess.into_iter().collect()))
}

fn local(
    skeleton: &Skeleton,
    joint: usize,
    mut offset: Vec3,
    values: &str,
) -> Result<(Vec3, Quat), String> {
    let (bone, found) = (&skeleton.bones[joint], values.split_whitespace().count());
    if found != bone.freedoms.len() {
        return Err(format!(
            "this bone has {} degrees of freedom, and {found} values",
            bone.freedoms.len()
        ));
    }
    let mut turn = Quat::IDENTITY;
    for (freedom, value) in bone.freedoms.iter().zip(values.split_whitespace()) {
        let value = number(value)?;
        match *freedom {
            Freedom::Move(axis) => offset[axis] += value,
            Freedom::Turn(axis) => {
                let angle = if skeleton.in_radians { value } else { value.to_radians() };
                turn = Quat::from_axis_angle(Vec3::AXES[axis], angle) * turn;
            }
            Freedom::Stretch => {}
        }
    }
    Ok((offset, bone.axes * turn * bone.axes.inverse()))
}
