//! Converts motion capture from a file's own units, axes, frame rate and proportions to Throng's.

use glam::{Vec2, Vec3, Vec3Swizzles};

use super::landmarks::{LANDMARKS, Landmarks};
use super::sampling::{TAKE_FRAME_RATE, quantile};
use super::take::Take;
use crate::motion::skeleton::*;

/// The metres in each common unit: m, dm, cm, mm, inches, feet, and that of the CMU database.
const COMMON_UNITS: [f32; 7] = [1.0, 0.1, 0.01, 0.001, 0.0254, 0.3048, 0.0254 / 0.45];
const MIN_TAKE_SECONDS: f32 = 0.4;
const MAX_TAKE_SECONDS: f32 = 3600.0;

/// Motion capture as a file has it, in any unit and any right-handed frame.
pub struct Capture {
    pub frames: Vec<Landmarks>,
    /// The landmarks in the skeleton's rest pose.
    pub rest: Landmarks,
    /// Frames a second.
    pub rate: f32,
}

/// The landmark for one of Throng's joints. The pelvis and the neck have none.
fn landmark(frame: &Landmarks, joint: usize) -> Vec3 {
    frame[joint - HEAD]
}

/// The point halfway between the left and the right one of a pair of joints.
fn middle(frame: &Landmarks, pair: [usize; 2]) -> Vec3 {
    landmark(frame, pair[0]).midpoint(landmark(frame, pair[1]))
}

/// The outcome of [`Capture::retarget`].
pub struct RetargetedTake {
    pub take: Take,
    /// The number of frames that were left out as T-poses or glitches.
    pub skipped_frames: usize,
}

impl Capture {
    /// Guesses the metres in one of the file's units, from the length of the legs. A common unit is
    /// preferred if one is close.
    pub fn guess_unit(&self) -> f32 {
        let exact = LEG_LENGTH / self.leg_length();
        let error = |unit: &f32| (unit / exact).ln().abs();
        let nearest = COMMON_UNITS.into_iter().min_by(|a, b| error(a).total_cmp(&error(b)));
        nearest.filter(|unit| error(unit) < 0.3).unwrap_or(exact)
    }

    /// Guesses the axis that points up. It is the usual direction from the feet to the head, unless
    /// the performer travels that way, as a swimmer does. The rest pose then decides.
    pub fn guess_up(&self) -> Vec3 {
        let height = |frame: &Landmarks| landmark(frame, HEAD) - middle(frame, ANKLE);
        let axis = |line: Vec3| Vec3::AXES[line.abs().max_position()] * line.signum();
        let (usual, at_rest) =
            (axis(self.frames.iter().map(height).sum()), axis(height(&self.rest)));
        let [early, late] = [1, 9].map(|tenths| &self.frames[self.frames.len() * tenths / 10]);
        let travel = (middle(late, HIP) - middle(early, HIP)).dot(usual);
        if travel > self.leg_length() && height(&self.rest).length() > self.leg_length() {
            at_rest
        } else {
            usual
        }
    }

    /// Makes a take, given the metres in one unit and the axis that points up.
    pub fn retarget(&self, unit: f32, up: Vec3) -> Result<RetargetedTake, &'static str> {
        let scale = self.leg_length() * unit / LEG_LENGTH;
        if !(0.05..20.0).contains(&scale) {
            return Err("its legs are of no believable length; check --unit and --joints");
        }
        let x = if up.x == 0.0 { Vec3::X } else { Vec3::Y };
        let convert = |point: Vec3| {
            Vec3::new(point.dot(x), point.dot(x.cross(up)), point.dot(up)) * unit / scale
        };
        let frames: Vec<Landmarks> = self.frames.iter().map(|frame| frame.map(convert)).collect();
        let usable = usable_frames(&frames, self.rate);
        let mut poses = resample(&frames, &usable, self.rate)?;
        if !poses.iter().flatten().all(|joint| joint.abs().max_element() < 1e5) {
            return Err("a joint in it is absurdly far away");
        }
        for side in 0..2 {
            level_foot(&mut poses, side);
        }
        let floor = quantile(poses.iter().map(lowest_sole), 0.1);
        for joint in poses.iter_mut().flatten() {
            joint.z -= floor;
        }
        Ok(RetargetedTake {
            take: Take::new(poses, scale),
            skipped_frames: frames.len() - usable.len(),
        })
    }

    /// The median length of the left leg, in the file's units.
    fn leg_length(&self) -> f32 {
        let leg = |frame: &Landmarks| {
            let knee = landmark(frame, KNEE[0]);
            landmark(frame, HIP[0]).distance(knee) + knee.distance(landmark(frame, ANKLE[0]))
        };
        quantile(self.frames.iter().map(leg), 0.5)
    }
}

/// Interpolates between the `usable` frames, which were captured at `rate`, to make poses at
/// [`TAKE_FRAME_RATE`].
fn resample(frames: &[Landmarks], usable: &[usize], rate: f32) -> Result<Vec<Pose>, &'static str> {
    let first = usable.first().copied().unwrap_or(0);
    let last = usable.last().copied().unwrap_or(0);
    let seconds = (last - first) as f32 / rate;
    if seconds < MIN_TAKE_SECONDS {
        return Err("it holds under 0.4 s of motion");
    }
    if seconds > MAX_TAKE_SECONDS {
        return Err("past the limit of an hour for a clip");
    }
    let sample = |step: usize| {
        let source = first as f32 + step as f32 * rate / TAKE_FRAME_RATE;
        let next =
            usable.partition_point(|&frame| (frame as f32) < source).clamp(1, usable.len() - 1);
        let (a, b) = (usable[next - 1], usable[next]);
        let share = (source - a as f32) / (b - a) as f32;
        fit_to_skeleton(&std::array::from_fn(|index| {
            frames[a][index].lerp(frames[b][index], share)
        }))
    };
    Ok((0..=(seconds * TAKE_FRAME_RATE + 1e-3) as usize).map(sample).collect())
}

/// The indices of the frames that show real motion. The capture is split wherever a landmark jumps,
/// and pieces that are brief or frozen, such as T-poses and zeroed frames, are left out.
fn usable_frames(frames: &[Landmarks], rate: f32) -> Vec<usize> {
    let step = |pair: &[Landmarks]| {
        (0..LANDMARKS).map(|index| pair[0][index].distance(pair[1][index])).fold(0.0, f32::max)
    };
    let steps: Vec<f32> = frames.windows(2).map(step).collect();
    let is_jump = |index: usize| {
        let nearby = &steps[index.saturating_sub(6)..(index + 7).min(steps.len())];
        steps[index] > 0.2 && steps[index] > 4.0 * quantile(nearby.iter().copied(), 0.6)
    };
    let all: Vec<usize> = (0..frames.len()).collect();
    let is_motion = |run: &&[usize]| {
        let is_frozen = run[1..].iter().all(|&frame| steps[frame - 1] < 1e-5);
        run.len() == frames.len() || run.len() as f32 > 0.15 * rate && !is_frozen
    };
    all.chunk_by(|&before, _| !is_jump(before)).filter(is_motion).flatten().copied().collect()
}

/// Builds a pose in which each bone has the performer's direction and Throng's length.
fn fit_to_skeleton(frame: &Landmarks) -> Pose {
    let direction = |from: Vec3, to: Vec3| (to - from).normalize_or(Vec3::NEG_Z);
    let across = |pair: [usize; 2]| {
        (landmark(frame, pair[1]) - landmark(frame, pair[0])).normalize_or(Vec3::Y)
    };
    let spine = direction(middle(frame, HIP), middle(frame, SHOULDER));
    let shoulders = across(SHOULDER).reject_from_normalized(spine).normalize_or(Vec3::Y);
    let mut pose = [middle(frame, HIP); JOINTS];
    pose[NECK] = pose[PELVIS] + spine * SPINE_LENGTH;
    pose[HEAD] =
        pose[NECK] + direction(middle(frame, SHOULDER), landmark(frame, HEAD)) * HEAD_LENGTH;
    for side in 0..2 {
        let shoulder = mirrored(SHOULDER_OFFSET, side);
        pose[SHOULDER[side]] = pose[NECK] + shoulders * shoulder.y + spine * shoulder.z;
        pose[HIP[side]] = pose[PELVIS] + across(HIP) * mirrored(HIP_OFFSET, side).y;
        for (joint, length) in [
            (ELBOW, UPPER_ARM_LENGTH),
            (WRIST, FOREARM_LENGTH),
            (KNEE, THIGH_LENGTH),
            (ANKLE, SHIN_LENGTH),
        ] {
            let joint = joint[side];
            pose[joint] = pose[joint - 1]
                + direction(landmark(frame, joint - 1), landmark(frame, joint)) * length;
        }
        let default_foot =
            across(HIP).cross(pose[KNEE[side]] - pose[ANKLE[side]]).normalize_or(Vec3::X);
        let foot =
            (landmark(frame, TOE[side]) - landmark(frame, ANKLE[side])).normalize_or(default_foot);
        pose[TOE[side]] = pose[ANKLE[side]] + foot * FOOT_LENGTH;
    }
    pose
}

/// Skeletons differ in how steeply a flat foot slopes from the ankle to the toe. This measures that
/// slope while the foot is on the ground, and rotates the foot in every pose to match Throng's.
fn level_foot(poses: &mut [Pose], side: usize) {
    let foot = |pose: &Pose| pose[TOE[side]] - pose[ANKLE[side]];
    let lowest = quantile(poses.iter().map(|pose| pose[ANKLE[side]].z), 0.25);
    let flat = poses
        .iter()
        .filter(|pose| pose[ANKLE[side]].z <= lowest && pose[KNEE[side]].z > lowest + 0.25);
    let slopes: Vec<f32> =
        flat.map(|pose| (-foot(pose).z).atan2(foot(pose).xy().length())).collect();
    if slopes.is_empty() {
        return;
    }
    let raise = Vec2::from_angle(quantile(slopes.into_iter(), 0.5) - FLAT_FOOT_SLOPE);
    for pose in poses {
        let (along, shin) = (foot(pose) / FOOT_LENGTH, pose[KNEE[side]] - pose[ANKLE[side]]);
        let over = shin.reject_from_normalized(along).normalize_or(along.any_orthonormal_vector());
        pose[TOE[side]] = pose[ANKLE[side]] + (along * raise.x + over * raise.y) * FOOT_LENGTH;
    }
}
