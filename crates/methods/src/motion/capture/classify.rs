//! What kind of motion a take shows.
//!
//! Kinetic energy tells waiting from fighting. It cannot tell a run from a kick or a crawl from a
//! stroll, so the body's attitude and what the feet do are asked first.

use glam::Vec3Swizzles;

use super::cycles::{Cycle, Passing};
use super::{RATE, Take, energy, frames, quantile};
use crate::motion::Kind;
use crate::motion::skeleton::*;

/// Metres: a climb between two floors, both feet off the ground, and a head that is ducked.
pub const CLIMB: f32 = 0.4;
pub const FLIGHT: f32 = 0.2;
const DUCKED: f32 = 1.2;
/// The sum of the energy feature's two parts above which standing about is a fight.
const FIGHTING: f32 = 1.4;

pub fn kind(take: &Take, passings: &[Passing], cycles: &[Cycle]) -> Kind {
    let (poses, count) = (&take.poses, take.poses.len() as f32);
    let median = |of: fn(&Pose) -> f32| quantile(poses.iter().map(of), 0.5);
    let pelvis = |frame: usize| poses[frame.min(poses.len() - 1)][PELVIS];
    let speed = |frame: usize| (pelvis(frame + frames(0.3)) - pelvis(frame)).xy().length() / 0.3;
    let is_low = |&frame: &usize| is_ducked(&poses[frame]) && speed(frame) > 0.3;
    let in_cycles = |kind: Kind| {
        let steps =
            cycles.iter().filter(|cycle| cycle.kind == kind).map(|cycle| cycle.to - cycle.from);
        steps.sum::<usize>() as f32 / 2.0
    };
    let (walked, run) = (in_cycles(Kind::Walk), in_cycles(Kind::Run));
    let mean_speed = (0..poses.len() - frames(0.3)).map(speed).sum::<f32>() / (count - 0.3 * RATE);
    let kicks =
        poses.iter().any(|pose| ANKLE.iter().any(|&ankle| pose[ankle].z > 0.8 * pose[PELVIS].z));
    let travel = (pelvis(poses.len()) - pelvis(0)).xy().length() * RATE / count;

    if median(|pose| (pose[NECK] - pose[PELVIS]).z) < 0.4 * SPINE
        && median(|pose| pose[PELVIS].z) < 0.6
    {
        let kneels = median(|pose| (pose[HIP[0]] - pose[KNEE[0]]).z) > 0.55 * THIGH;
        if kneels { Kind::Crawl } else { Kind::Swim }
    } else if let Some((from, to)) = climb(take, None) {
        if lowest_sole(&poses[to]) > lowest_sole(&poses[from]) {
            Kind::ClimbUp
        } else {
            Kind::ClimbDown
        }
    } else if leap(take).is_some() && count < 10.0 * RATE {
        Kind::Jump
    } else if (0..poses.len()).filter(is_low).count() as f32 > 0.12 * count {
        Kind::Duck
    } else if walked + run > 0.2 * count || travel > 0.35 && !passings.is_empty() && !kicks {
        if run > walked || (run > 0.0 || walked == 0.0) && mean_speed > 2.1 {
            Kind::Run
        } else {
            Kind::Walk
        }
    } else if energy::feature(&take.energy).element_sum() > FIGHTING {
        Kind::Fight
    } else {
        Kind::Wait
    }
}

pub fn is_ducked(pose: &Pose) -> bool {
    pose[HEAD].z - lowest_sole(pose) < DUCKED
}

/// The first two frames at which the performer has their weight on floors a climb apart.
/// `sign` asks for one that goes up or down.
pub fn climb(take: &Take, sign: Option<f32>) -> Option<(usize, usize)> {
    let level = |frame: usize| lowest_sole(&take.poses[frame]);
    let is_standing = |&frame: &usize| {
        let is_upright = take.poses[frame][HEAD].z - level(frame) > 0.9;
        is_upright
            && (frame..frame + frames(0.25))
                .all(|later| (level(later) - level(frame)).abs() < 0.025)
    };
    let stands: Vec<usize> =
        (0..take.poses.len().saturating_sub(frames(0.25))).filter(is_standing).collect();
    stands.iter().enumerate().find_map(|(index, &to)| {
        let rise = |from: usize| level(to) - level(from);
        let mut recent = stands[..index].iter().rev().take_while(|&&from| to - from < frames(5.0));
        let from = recent
            .find(|&&from| sign.map_or(rise(from).abs(), |sign| sign * rise(from)) > CLIMB)?;
        Some((from + frames(0.25), to)).filter(|(from, to)| to > &(from + 4))
    })
}

/// The frames of take-off and landing of the highest leap. A runner's feet fly too, but not their hips.
pub fn leap(take: &Take) -> Option<(usize, usize)> {
    let poses = &take.poses;
    let top =
        (0..poses.len()).max_by(|&a, &b| poses[a][PELVIS].z.total_cmp(&poses[b][PELVIS].z))?;
    let is_down = |&frame: &usize| lowest_sole(&poses[frame]) < 0.04;
    let is_leap =
        lowest_sole(&poses[top]) > FLIGHT && poses[top][PELVIS].z > ANKLE_HEIGHT + LEG + 0.17;
    Some(((0..top).rfind(is_down)?, (top..poses.len()).find(is_down)?)).filter(|_| is_leap)
}
