//! Decides which kind of motion a take shows.
//!
//! Kinetic energy tells waiting from fighting. It cannot tell a run from a kick, or a crawl from a
//! stroll, so the attitude of the body and the movement of the feet are tested first.

use glam::Vec3Swizzles;

use super::cycles::{FootPassing, GaitCycle};
use super::energy::energy_feature;
use super::sampling::{FrameSpan, TAKE_FRAME_RATE, frames_in, quantile};
use super::take::Take;
use crate::motion::kind::MotionKind;
use crate::motion::skeleton::*;

/// A climb is between two floors that differ by more than this many metres.
const MIN_CLIMB_HEIGHT: f32 = 0.4;
/// At the top of a jump, both feet are more than this many metres off the ground.
const MIN_JUMP_HEIGHT: f32 = 0.2;
/// A person whose head is fewer metres than this above their feet is ducking.
const MAX_DUCKED_HEIGHT: f32 = 1.2;
/// A person who stays on the spot is fighting if their energy feature's parts sum to more than
/// this.
const MIN_FIGHT_ENERGY: f32 = 1.4;

pub(super) fn classify(take: &Take, passings: &[FootPassing], cycles: &[GaitCycle]) -> MotionKind {
    let poses = &take.poses;
    let frame_count = poses.len() as f32;
    let median = |measure: fn(&Pose) -> f32| quantile(poses.iter().map(measure), 0.5);
    let is_prone = median(|pose| (pose[NECK] - pose[PELVIS]).z) < 0.4 * SPINE_LENGTH
        && median(|pose| pose[PELVIS].z) < 0.6;
    let moves_ducked = |&frame: &usize| is_ducked(&poses[frame]) && speed_at(take, frame) > 0.3;

    if is_prone {
        let kneels = median(|pose| (pose[HIP[0]] - pose[KNEE[0]]).z) > 0.55 * THIGH_LENGTH;
        if kneels { MotionKind::Crawl } else { MotionKind::Swim }
    } else if let Some(climb) = find_climb(take, None) {
        let rises = lowest_sole(&poses[climb.to]) > lowest_sole(&poses[climb.from]);
        if rises { MotionKind::ClimbUp } else { MotionKind::ClimbDown }
    } else if find_jump(take).is_some() && frame_count < 10.0 * TAKE_FRAME_RATE {
        MotionKind::Jump
    } else if (0..poses.len()).filter(moves_ducked).count() as f32 > 0.12 * frame_count {
        MotionKind::Duck
    } else if let Some(gait) = classify_gait(take, passings, cycles) {
        gait
    } else if energy_feature(&take.energy).element_sum() > MIN_FIGHT_ENERGY {
        MotionKind::Fight
    } else {
        MotionKind::Wait
    }
}

/// Whether the take is a walk or a run, or `None` if it is neither.
fn classify_gait(
    take: &Take,
    passings: &[FootPassing],
    cycles: &[GaitCycle],
) -> Option<MotionKind> {
    let poses = &take.poses;
    let frame_count = poses.len() as f32;
    // A cycle starts at every step and lasts for two, so each frame is counted twice.
    let frames_of = |kind: MotionKind| {
        let lengths =
            cycles.iter().filter(|cycle| cycle.kind == kind).map(|cycle| cycle.span.steps());
        lengths.sum::<usize>() as f32 / 2.0
    };
    let (walking, running) = (frames_of(MotionKind::Walk), frames_of(MotionKind::Run));
    let speeds = (0..poses.len() - frames_in(0.3)).map(|frame| speed_at(take, frame));
    let mean_speed = speeds.sum::<f32>() / (frame_count - 0.3 * TAKE_FRAME_RATE);
    let displacement = take.ground_position(take.last_frame()) - take.ground_position(0);
    let net_speed = displacement.length() * TAKE_FRAME_RATE / frame_count;
    let kicks =
        poses.iter().any(|pose| ANKLE.iter().any(|&ankle| pose[ankle].z > 0.8 * pose[PELVIS].z));

    let is_gait =
        walking + running > 0.2 * frame_count || net_speed > 0.35 && !passings.is_empty() && !kicks;
    let is_run = running > walking || (running > 0.0 || walking == 0.0) && mean_speed > 2.1;
    is_gait.then_some(if is_run { MotionKind::Run } else { MotionKind::Walk })
}

/// The speed over the ground during the 0.3 s after a frame.
fn speed_at(take: &Take, frame: usize) -> f32 {
    let later = (frame + frames_in(0.3)).min(take.last_frame());
    (take.poses[later][PELVIS] - take.poses[frame][PELVIS]).xy().length() / 0.3
}

pub(super) fn is_ducked(pose: &Pose) -> bool {
    pose[HEAD].z - lowest_sole(pose) < MAX_DUCKED_HEIGHT
}

/// The first span from standing on one floor to standing on a much higher or lower one. A `sign` of
/// 1 accepts only a climb up, and -1 only a climb down.
pub(super) fn find_climb(take: &Take, sign: Option<f32>) -> Option<FrameSpan> {
    let level = |frame: usize| lowest_sole(&take.poses[frame]);
    let standing_time = frames_in(0.25);
    let is_standing = |&frame: &usize| {
        let is_upright = take.poses[frame][HEAD].z - level(frame) > 0.9;
        is_upright
            && (frame..frame + standing_time)
                .all(|later| (level(later) - level(frame)).abs() < 0.025)
    };
    let standing: Vec<usize> =
        (0..take.poses.len().saturating_sub(standing_time)).filter(is_standing).collect();
    standing.iter().enumerate().find_map(|(index, &to)| {
        let rise = |from: usize| level(to) - level(from);
        let mut recent =
            standing[..index].iter().rev().take_while(|&&from| to - from < frames_in(5.0));
        let stood = recent.find(|&&from| {
            sign.map_or(rise(from).abs(), |sign| sign * rise(from)) > MIN_CLIMB_HEIGHT
        })?;
        let from = stood + standing_time;
        (to > from + 4).then_some(FrameSpan { from, to })
    })
}

/// The span from take-off to landing of the highest jump. A runner's feet leave the ground too, so
/// the hips must also rise well above standing height.
pub(super) fn find_jump(take: &Take) -> Option<FrameSpan> {
    let poses = &take.poses;
    let top =
        (0..poses.len()).max_by(|&a, &b| poses[a][PELVIS].z.total_cmp(&poses[b][PELVIS].z))?;
    let is_grounded = |&frame: &usize| lowest_sole(&poses[frame]) < 0.04;
    let from = (0..top).rfind(is_grounded)?;
    let to = (top..poses.len()).find(is_grounded)?;
    let is_jump = lowest_sole(&poses[top]) > MIN_JUMP_HEIGHT
        && poses[top][PELVIS].z > ANKLE_HEIGHT + LEG_LENGTH + 0.17;
    is_jump.then_some(FrameSpan { from, to })
}
