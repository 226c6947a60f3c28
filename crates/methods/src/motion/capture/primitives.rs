//! Which stretches of a take become clips.

use glam::{Vec2, Vec3Swizzles};

use super::classify::{climb, is_ducked, leap};
use super::cut::{Cut, pose_distance};
use super::cycles::{Cycle, Passing};
use super::{Arc, RATE, Take, energy, frames};
use crate::motion::skeleton::*;
use crate::motion::{Clip, Kind};

/// Metres by which the ends of a loop may differ.
const WIDEST_SEAM: f32 = 0.13;
/// The most clips of waiting or fighting from one take.
const MOST: usize = 4;

type Span = (usize, usize);

pub fn extract(take: &Take, kind: Kind, passings: &[Passing], cycles: &[Cycle]) -> Vec<Clip> {
    let spans = match kind {
        Kind::Walk | Kind::Run => return gaits(take, kind, cycles),
        Kind::Wait | Kind::Fight => acyclic(take, kind),
        Kind::Crawl | Kind::Duck | Kind::Swim => repeat(take, kind, passings).into_iter().collect(),
        Kind::Jump => {
            let wider =
                |(from, to): Span| (from.saturating_sub(4), (to + 4).min(take.poses.len() - 1));
            leap(take).map(wider).into_iter().collect()
        }
        Kind::ClimbUp => climb(take, Some(1.0)).into_iter().collect(),
        Kind::ClimbDown => climb(take, Some(-1.0)).into_iter().collect(),
    };
    spans.into_iter().map(|span| straight(take, kind, span).clip(None)).collect()
}

/// The straight cycle that loops best, and the sharpest turn to each side.
fn gaits(take: &Take, kind: Kind, cycles: &[Cycle]) -> Vec<Clip> {
    let has_kind = cycles.iter().any(|cycle| cycle.kind == kind);
    let clip = |cycle: &Cycle| {
        let mut keys = cycle.passings;
        keys.sort_by_key(|passing| !passing.stands_on_right);
        // If none is of the take's kind, that was the user's word.
        let kind = if has_kind { cycle.kind } else { kind };
        let cut = Cut {
            take,
            kind,
            span: (cycle.from, cycle.to),
            arc: cycle.arc,
            heading: cycle.arc.heading(0.0),
        };
        (cut.clip(Some(keys.map(|passing| passing.frame))), cycle.seam)
    };
    // A runner who checks their pace for a turn is not yet walking.
    let is_sound = |cycle: &&Cycle| {
        let is_between = has_kind && cycle.kind != kind && (1.8..2.6).contains(&cycle.arc.speed());
        cycle.seam < WIDEST_SEAM && !is_between
    };
    let mut clips: Vec<(Clip, f32)> = cycles.iter().filter(is_sound).map(clip).collect();
    let side =
        |clip: &Clip| (clip.kind, if clip.is_turning() { clip.turn.signum() as i8 } else { 0 });
    let fault = |(clip, seam): &(Clip, f32)| {
        seam + clip.turn.abs() * if clip.is_turning() { -0.1 } else { 0.1 }
    };
    clips.sort_by(|a, b| side(&a.0).cmp(&side(&b.0)).then(fault(a).total_cmp(&fault(b))));
    clips.dedup_by_key(|clip| side(&clip.0));
    clips.into_iter().map(|clip| clip.0).collect()
}

fn straight(take: &Take, kind: Kind, span: Span) -> Cut<'_> {
    let poses = &take.poses[span.0..=span.1];
    let [start, end] = [span.0, span.1].map(|frame| take.poses[frame][PELVIS].xy());
    // A fighter stands side on, and faces the way that their fists point.
    let fists = |pose: &Pose| (pose[WRIST[0]] + pose[WRIST[1]] - 2.0 * pose[PELVIS]).xy();
    let ahead =
        |pose: &Pose| facing(pose) + fists(pose) * if kind == Kind::Fight { 6.0 } else { 0.0 };
    let heading = poses.iter().map(ahead).sum::<Vec2>().normalize_or(Vec2::X);
    Cut {
        take,
        kind,
        span,
        arc: Arc::through(start, end, (span.1 - span.0) as f32 / RATE, 0.0),
        heading,
    }
}

/// Stretches on one spot that begin and end alike and at rest. Those of a fight hold a burst of energy.
fn acyclic(take: &Take, kind: Kind) -> Vec<Span> {
    let (shortest, longest) = if kind == Kind::Fight { (1.2, 3.0) } else { (2.5, 7.0) };
    let (poses, last) = (&take.poses, take.poses.len() - 1);
    if last <= frames(longest) && pose_distance(take, (0, last)) < 0.3 * WIDEST_SEAM {
        return vec![(0, last)];
    }
    let energy = energy::smoothed(&take.energy, 6);
    let mut scored: Vec<(f32, Span)> = Vec::new();
    // Ten minutes give more than enough to choose from.
    for from in (0..last.min(frames(600.0))).step_by(6) {
        let (mut peak, shortest) = (0.0_f32, frames(shortest).min(last * 3 / 4));
        for to in (from..=(from + frames(longest)).min(last)).step_by(3) {
            let strays = (poses[to][PELVIS] - poses[from][PELVIS]).xy().length() > 0.45;
            if strays || is_ducked(&poses[to]) && poses[to][PELVIS].z < 0.5 {
                break;
            }
            peak = peak.max(energy[to]);
            let seam =
                if to - from >= shortest { pose_distance(take, (from, to)) } else { f32::MAX };
            if seam < WIDEST_SEAM {
                let burst = ((1.0 + peak) / (1.0 + energy[from].max(energy[to]))).ln();
                let worth = if kind == Kind::Fight {
                    0.04 * burst
                } else {
                    0.01 * (to - from) as f32 / RATE
                };
                scored.push((seam - worth, (from, to)));
            }
        }
    }
    scored.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut chosen: Vec<Span> = Vec::new();
    for (_, span) in scored {
        let is_apart = chosen.iter().all(|other| span.1 <= other.0 || other.1 <= span.0);
        chosen.extend((is_apart && chosen.len() < MOST).then_some(span));
    }
    chosen.sort_unstable();
    chosen
}

/// The best loop of an action: two steps if it is on foot, and else any stretch that moves.
fn repeat(take: &Take, kind: Kind, passings: &[Passing]) -> Option<Span> {
    let last = (take.poses.len() - 1).min(frames(600.0));
    let spans = (0..last).step_by(4).flat_map(|from| {
        let is_low = move |&to: &usize| kind != Kind::Duck || is_ducked(&take.poses[to]);
        (from..=(from + frames(3.0)).min(last))
            .take_while(is_low)
            .skip(frames(0.6))
            .map(move |to| (from, to))
    });
    let moves = |&(from, to): &Span| {
        let before =
            |frame: usize| passings.partition_point(|passing| passing.frame < frame as f32);
        if kind == Kind::Duck {
            before(to) - before(from) == 2
        } else {
            pose_distance(take, (from, from.midpoint(to))) > 0.06
        }
    };
    let scored = spans.filter(moves).map(|span| (pose_distance(take, span), span));
    scored.filter(|best| best.0 < WIDEST_SEAM).min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
}
