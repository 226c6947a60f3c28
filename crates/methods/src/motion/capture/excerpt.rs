//! Makes a clip out of one stretch of a take. The poses are made relative to the performer's path,
//! closed into a loop, and resampled evenly in phase.

use glam::{Vec2, Vec3};

use super::arc::CircularArc;
use super::energy::energy_feature;
use super::sampling::{FrameSpan, TAKE_FRAME_RATE, frames_in, quantile};
use super::take::Take;
use crate::motion::clip::{Clip, ClipFrame};
use crate::motion::kind::MotionKind;
use crate::motion::skeleton::*;

/// The time to a foot's nearest landing or lift is capped at this.
const MAX_CONTACT_SECONDS: f32 = 0.25;
/// The metres by which a swimmer's hips are below the surface.
const SWIMMING_DEPTH: f32 = 0.13;

/// A stretch of a take that is to become a clip.
pub(super) struct TakeExcerpt<'a> {
    pub(crate) take: &'a Take,
    pub(crate) kind: MotionKind,
    pub(crate) span: FrameSpan,
    /// The path that the performer follows over the ground.
    pub(crate) arc: CircularArc,
    /// The unit direction that the performer faces at the start.
    pub(crate) heading: Vec2,
}

impl TakeExcerpt<'_> {
    /// For a gait, `passings` holds the two frames of the take at which the feet pass, starting
    /// with the one that stands on the right foot. Any other clip is divided into equal quarters.
    pub(crate) fn to_clip(&self, passings: Option<[f32; 2]>) -> Clip {
        let Self { take, kind, span, arc, .. } = *self;
        let length = span.steps() as f32;
        let poses = self.local_poses();
        let contacts = take
            .foot_contacts(span, arc.speed())
            .map(|planted| contact_times(&denoise_contacts(planted, kind)));
        let keys = match passings {
            Some(frames) => key_frames(
                frames.map(|frame| (frame - span.from as f32).rem_euclid(length)),
                &contacts,
            ),
            None => [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| share * length),
        };
        // A wait keeps about one frame in 7, and a livelier loop on the spot one in 2.5.
        let steps = match kind {
            MotionKind::Wait => frames_in(span.seconds() / 7.0),
            MotionKind::Fight => frames_in(span.seconds() / 2.5),
            _ if kind.is_reaction() && !kind.plays_once() => frames_in(span.seconds() / 2.5).max(2),
            _ => 32,
        };
        let frame = |index: usize| {
            let quarters = 4.0 * index as f32 / steps as f32;
            let quarter = (quarters as usize).min(3);
            let source =
                keys[quarter] + (keys[quarter + 1] - keys[quarter]) * (quarters - quarter as f32);
            let source = if source > length { source - length } else { source };
            let before = (source as usize).min(span.steps() - 1);
            let share = source - before as f32;
            let contact = contacts
                .each_ref()
                .map(|foot| foot[before] * (1.0 - share) + foot[(before + 1) % foot.len()] * share);
            ClipFrame {
                pose: lerp_pose(&poses[before], &poses[before + 1], share),
                contact: contact.into(),
            }
        };
        Clip {
            kind,
            name: String::new(),
            quarters: std::array::from_fn(|quarter| {
                (keys[quarter + 1] - keys[quarter]) / TAKE_FRAME_RATE
            }),
            speed: if matches!(kind, MotionKind::Wait | MotionKind::Fight) || kind.is_reaction() {
                0.0
            } else {
                arc.speed()
            },
            turn_rate: arc.turn_rate,
            energy: energy_feature(&take.energy[span.loop_frames()]),
            frames: (0..=steps).map(frame).collect(),
        }
    }

    /// The poses relative to a frame that moves along the arc, closed into a loop and centred.
    fn local_poses(&self) -> Vec<Pose> {
        let is_climb = matches!(self.kind, MotionKind::ClimbUp | MotionKind::ClimbDown);
        let to_local = |(frame, pose): (usize, &Pose)| {
            let seconds = frame as f32 / TAKE_FRAME_RATE;
            let heading = self.heading.rotate(Vec2::from_angle(self.arc.turn_rate * seconds));
            let inverse_heading = heading * Vec2::new(1.0, -1.0);
            // A climber's rise is added at run time as their elevation, so it is taken out of the
            // clip.
            let level = if is_climb { lowest_sole(pose) } else { 0.0 };
            pose.map(|joint| {
                turned(joint - self.arc.position(seconds).extend(level), inverse_heading)
            })
        };
        let mut poses: Vec<Pose> =
            self.take.poses[self.span.frames()].iter().enumerate().map(to_local).collect();
        if !self.kind.plays_once() {
            close_loop(&mut poses);
        }
        let origin = clip_origin(&poses, self.kind);
        for joint in poses.iter_mut().flatten() {
            *joint -= origin;
        }
        poses
    }
}

/// Spreads the difference between the first and the last pose over the whole clip.
fn close_loop(poses: &mut [Pose]) {
    let last = poses.len() - 1;
    let seam: Pose = std::array::from_fn(|joint| poses[last][joint] - poses[0][joint]);
    for (frame, pose) in poses.iter_mut().enumerate() {
        let share = frame as f32 / last as f32 - 0.5;
        for (joint, gap) in pose.iter_mut().zip(seam) {
            *joint -= gap * share;
        }
    }
}

/// The point on the floor, or on the water, that is under the middle of the body.
fn clip_origin(poses: &[Pose], kind: MotionKind) -> Vec3 {
    let mean =
        |joint: usize| poses.iter().map(|pose| pose[joint]).sum::<Vec3>() / poses.len() as f32;
    let soles = poses.iter().map(lowest_sole);
    let floor = match kind {
        MotionKind::Swim => mean(PELVIS).z + SWIMMING_DEPTH,
        MotionKind::Run | MotionKind::Jump => quantile(soles, 0.1),
        _ if kind.is_reaction() => quantile(soles, 0.1),
        _ => quantile(soles, 0.4),
    };
    let is_bent_over = matches!(kind, MotionKind::Crawl | MotionKind::Swim | MotionKind::Duck);
    mean(PELVIS).lerp(mean(NECK), if is_bent_over { 0.35 } else { 0.0 }).with_z(floor)
}

/// The numbers of frames before and after `frame`, round the loop, for which the foot's state is
/// the same.
fn unchanged_frames(planted: &[bool], frame: usize) -> (usize, usize) {
    let count = planted.len();
    let is_same = |step: &usize| planted[(frame + step) % count] == planted[frame];
    let before = (1..count).rev().take_while(is_same).count();
    let after = (1..count).take_while(is_same).count();
    (before, after)
}

/// For each frame, the length of the run of equal states that it is in.
fn run_lengths(planted: &[bool]) -> Vec<usize> {
    let runs = (0..planted.len()).map(|frame| unchanged_frames(planted, frame));
    runs.map(|(before, after)| before + after + 1).collect()
}

/// Fills the brief gaps in one foot's contacts, and then removes the brief contacts. In a gait a
/// foot is planted only once, so only its longest contact is kept.
fn denoise_contacts(mut planted: Vec<bool>, kind: MotionKind) -> Vec<bool> {
    for (length, is_planted) in run_lengths(&planted).into_iter().zip(&mut planted) {
        *is_planted |= length < frames_in(0.08);
    }
    let lengths = run_lengths(&planted);
    let longest =
        (0..planted.len()).filter(|&frame| planted[frame]).map(|frame| lengths[frame]).max();
    let min_length = if kind.is_gait() { longest.unwrap_or(0) } else { frames_in(0.1) };
    for (length, is_planted) in lengths.into_iter().zip(&mut planted) {
        *is_planted &= length >= min_length;
    }
    planted
}

/// For each frame, the seconds to the foot's nearest landing or lift, negated if it is in the air.
fn contact_times(planted: &[bool]) -> Vec<f32> {
    let signed_seconds = |frame: usize| {
        let (before, after) = unchanged_frames(planted, frame);
        let seconds = ((before.min(after) as f32 + 0.5) / TAKE_FRAME_RATE).min(MAX_CONTACT_SECONDS);
        if planted[frame] { seconds } else { -seconds }
    };
    (0..planted.len()).map(signed_seconds).collect()
}

/// The frames at which a gait's four quarters start, and at which the last one ends, given those at
/// which it stands on the right and on the left foot.
///
/// Landings and lifts cannot be the key times, because a walker's come in a different order from a
/// runner's. A change of feet is instead the moment when the two feet's contact times are equal.
fn key_frames([right, left]: [f32; 2], contacts: &[Vec<f32>; 2]) -> [f32; 5] {
    let count = contacts[0].len();
    let left = right + (left - right).rem_euclid(count as f32);
    let change_of_feet = |from: f32, to: f32, onto: usize| {
        let has_changed =
            |frame: &usize| contacts[onto][frame % count] > contacts[1 - onto][frame % count];
        let found = (from as usize + 1..to as usize)
            .find(has_changed)
            .map_or(from.midpoint(to), |frame| frame as f32 - 0.5);
        found.clamp(from + 0.3 * (to - from), from + 0.7 * (to - from))
    };
    let end = right + count as f32;
    [right, change_of_feet(right, left, 0), left, change_of_feet(left, end, 1), end]
}
