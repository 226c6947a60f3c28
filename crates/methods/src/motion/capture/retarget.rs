//! From a file's own units, axes and proportions to Throng's figure.

use glam::{Vec2, Vec3, Vec3Swizzles};

use super::{LANDMARKS, Landmarks, RATE, Take, quantile};
use crate::motion::skeleton::*;

/// Metres for a unit: m, dm, cm, mm, inches, feet, and the CMU database's.
const UNITS: [f32; 7] = [1.0, 0.1, 0.01, 0.001, 0.0254, 0.3048, 0.0254 / 0.45];
/// Seconds.
const SHORTEST: f32 = 0.4;
const LONGEST: f32 = 3600.0;

/// Landmarks as a file has them, in a right-handed frame.
pub struct Capture {
    pub frames: Vec<Landmarks>,
    pub rest: Landmarks,
    /// Frames a second.
    pub rate: f32,
}

/// The landmark for one of the figure's joints. The figure's first two have none.
fn at(frame: &Landmarks, joint: usize) -> Vec3 {
    frame[joint - HEAD]
}

fn middle(frame: &Landmarks, pair: [usize; 2]) -> Vec3 {
    at(frame, pair[0]).midpoint(at(frame, pair[1]))
}

impl Capture {
    /// Metres for a unit: the usual unit that makes the legs most like a person's.
    pub fn unit(&self) -> f32 {
        let exact = LEG / self.leg();
        let error = |unit: &f32| (unit / exact).ln().abs();
        let nearest = UNITS.into_iter().min_by(|a, b| error(a).total_cmp(&error(b)));
        nearest.filter(|unit| error(unit) < 0.3).unwrap_or(exact)
    }

    /// From the feet to the head, unless the performer travels that way, as a swimmer does.
    pub fn up(&self) -> Vec3 {
        let height = |frame: &Landmarks| at(frame, HEAD) - middle(frame, ANKLE);
        let axis = |line: Vec3| Vec3::AXES[line.abs().max_position()] * line.signum();
        let (usual, at_rest) =
            (axis(self.frames.iter().map(height).sum()), axis(height(&self.rest)));
        let [early, late] = [1, 9].map(|tenths| &self.frames[self.frames.len() * tenths / 10]);
        let travel = (middle(late, HIP) - middle(early, HIP)).dot(usual);
        if travel > self.leg() && height(&self.rest).length() > self.leg() {
            at_rest
        } else {
            usual
        }
    }

    /// The take, and how many frames were not part of the motion.
    pub fn retarget(&self, unit: f32, up: Vec3) -> Result<(Take, usize), &'static str> {
        let scale = self.leg() * unit / LEG;
        if !(0.05..20.0).contains(&scale) {
            return Err("its legs are of no believable length; check --unit and --joints");
        }
        let x = if up.x == 0.0 { Vec3::X } else { Vec3::Y };
        let convert = |point: Vec3| {
            Vec3::new(point.dot(x), point.dot(x.cross(up)), point.dot(up)) * unit / scale
        };
        let frames: Vec<Landmarks> = self.frames.iter().map(|frame| frame.map(convert)).collect();
        let sound = sound_frames(&frames, self.rate);
        let (first, last) =
            (sound.first().copied().unwrap_or(0), sound.last().copied().unwrap_or(0));
        let seconds = (last - first) as f32 / self.rate;
        if seconds < SHORTEST {
            return Err("it holds under 0.4 s of motion");
        } else if seconds > LONGEST {
            return Err("past the limit of an hour for a clip");
        }
        let sample = |step: usize| {
            let place = first as f32 + step as f32 * self.rate / RATE;
            let next =
                sound.partition_point(|&frame| (frame as f32) < place).clamp(1, sound.len() - 1);
            let (a, b) = (sound[next - 1], sound[next]);
            let share = (place - a as f32) / (b - a) as f32;
            on_figure(&std::array::from_fn(|mark| frames[a][mark].lerp(frames[b][mark], share)))
        };
        let mut poses: Vec<Pose> = (0..=(seconds * RATE + 1e-3) as usize).map(sample).collect();
        if !poses.iter().flatten().all(|joint| joint.abs().max_element() < 1e5) {
            return Err("a joint in it is absurdly far away");
        }
        (0..2).for_each(|side| level_foot(&mut poses, side));
        let floor = quantile(poses.iter().map(lowest_sole), 0.1);
        poses.iter_mut().flatten().for_each(|joint| joint.z -= floor);
        Ok((Take::new(poses, scale), frames.len() - sound.len()))
    }

    fn leg(&self) -> f32 {
        let leg = |frame: &Landmarks| {
            let knee = at(frame, KNEE[0]);
            at(frame, HIP[0]).distance(knee) + knee.distance(at(frame, ANKLE[0]))
        };
        quantile(self.frames.iter().map(leg), 0.5)
    }
}

/// Leaves out T-poses and zeroed frames: stretches that begin or end with a leap, and are brief or frozen.
fn sound_frames(frames: &[Landmarks], rate: f32) -> Vec<usize> {
    let step = |pair: &[Landmarks]| {
        (0..LANDMARKS).map(|mark| pair[0][mark].distance(pair[1][mark])).fold(0.0, f32::max)
    };
    let steps: Vec<f32> = frames.windows(2).map(step).collect();
    let is_leap = |index: usize| {
        let about = &steps[index.saturating_sub(6)..(index + 7).min(steps.len())];
        steps[index] > 0.2 && steps[index] > 4.0 * quantile(about.iter().copied(), 0.6)
    };
    let all: Vec<usize> = (0..frames.len()).collect();
    let is_motion = |run: &&[usize]| {
        let is_frozen = run[1..].iter().all(|&frame| steps[frame - 1] < 1e-5);
        run.len() == frames.len() || run.len() as f32 > 0.15 * rate && !is_frozen
    };
    all.chunk_by(|&before, _| !is_leap(before)).filter(is_motion).flatten().copied().collect()
}

/// Every bone keeps its direction and takes the figure's length.
fn on_figure(frame: &Landmarks) -> Pose {
    let line = |from: Vec3, to: Vec3| (to - from).normalize_or(Vec3::NEG_Z);
    let across = |pair: [usize; 2]| (at(frame, pair[1]) - at(frame, pair[0])).normalize_or(Vec3::Y);
    let spine = line(middle(frame, HIP), middle(frame, SHOULDER));
    let shoulders = across(SHOULDER).reject_from_normalized(spine).normalize_or(Vec3::Y);
    let mut pose = [middle(frame, HIP); JOINTS];
    pose[NECK] = pose[PELVIS] + spine * SPINE;
    pose[HEAD] = pose[NECK] + line(middle(frame, SHOULDER), at(frame, HEAD)) * SKULL;
    for side in 0..2 {
        let shoulder = mirrored(SHOULDER_OFFSET, side);
        pose[SHOULDER[side]] = pose[NECK] + shoulders * shoulder.y + spine * shoulder.z;
        pose[HIP[side]] = pose[PELVIS] + across(HIP) * mirrored(HIP_OFFSET, side).y;
        for (joint, length) in [(ELBOW, UPPER_ARM), (WRIST, FOREARM), (KNEE, THIGH), (ANKLE, SHIN)]
        {
            let joint = joint[side];
            pose[joint] = pose[joint - 1] + line(at(frame, joint - 1), at(frame, joint)) * length;
        }
        let square = across(HIP).cross(pose[KNEE[side]] - pose[ANKLE[side]]).normalize_or(Vec3::X);
        let foot = (at(frame, TOE[side]) - at(frame, ANKLE[side])).normalize_or(square);
        pose[TOE[side]] = pose[ANKLE[side]] + foot * FOOT;
    }
    pose
}

/// Ankles sit at all heights over their toes, so a flat foot's slope is learnt from the take.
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
    let raise = Vec2::from_angle(quantile(slopes.into_iter(), 0.5) - FLAT);
    for pose in poses {
        let (along, shin) = (foot(pose) / FOOT, pose[KNEE[side]] - pose[ANKLE[side]]);
        let over = shin.reject_from_normalized(along).normalize_or(along.any_orthonormal_vector());
        pose[TOE[side]] = pose[ANKLE[side]] + (along * raise.x + over * raise.y) * FOOT;
    }
}
