//! Chooses which stretches of a take become clips.

use glam::{Vec2, Vec3Swizzles};

use super::arc::CircularArc;
use super::classify::{find_climb, find_jump, is_ducked};
use super::cycles::{FootPassing, GaitCycle};
use super::energy::smoothed_total;
use super::excerpt::TakeExcerpt;
use super::sampling::{FrameSpan, TAKE_FRAME_RATE, frames_in};
use super::take::Take;
use crate::motion::clip::Clip;
use crate::motion::kind::MotionKind;
use crate::motion::skeleton::*;

/// The poses at the two ends of a loop must differ by fewer metres than this.
const MAX_SEAM_ERROR: f32 = 0.13;
/// The most clips of waiting or fighting that one take gives.
const MAX_STATIONARY_CLIPS: usize = 4;
/// Loops are sought only in this much of a take, which gives more than enough to choose from.
const MAX_SEARCH_SECONDS: f32 = 600.0;

/// A burst ends where the energy has fallen to this share of its peak.
const BURST_THRESHOLD: f32 = 0.04;
/// A burst reaches at most this many seconds to either side of its peak.
const MAX_BURST_REACH: f32 = 0.75;

/// The clips of a take that shows the given kind of motion. They are not yet named.
pub(super) fn extract_clips(
    take: &Take,
    kind: MotionKind,
    passings: &[FootPassing],
    cycles: &[GaitCycle],
) -> Vec<Clip> {
    let spans = match kind {
        MotionKind::Walk | MotionKind::Run => return gait_clips(take, kind, cycles),
        MotionKind::Wait | MotionKind::Fight => stationary_loops(take, kind),
        MotionKind::Crawl | MotionKind::Duck | MotionKind::Swim => {
            Vec::from_iter(action_loop(take, kind, passings))
        }
        MotionKind::Startle | MotionKind::Hop => Vec::from_iter(burst(take)),
        MotionKind::Wave
        | MotionKind::Cheer
        | MotionKind::Pant
        | MotionKind::Peer
        | MotionKind::Handshake => stationary_loops(take, kind),
        MotionKind::Jump => Vec::from_iter(find_jump(take).map(|span| take.widen(span, 4))),
        MotionKind::ClimbUp => Vec::from_iter(find_climb(take, Some(1.0))),
        MotionKind::ClimbDown => Vec::from_iter(find_climb(take, Some(-1.0))),
    };
    spans.into_iter().map(|span| straight_clip(take, kind, span)).collect()
}

/// For each of walking and running: the straight cycle that loops best, and the best sharp turn to
/// each side.
fn gait_clips(take: &Take, kind: MotionKind, cycles: &[GaitCycle]) -> Vec<Clip> {
    // If no cycle looks like the take's kind, the user must have set it, and it applies to them
    // all.
    let trusts_cycles = cycles.iter().any(|cycle| cycle.kind == kind);
    let is_usable = |cycle: &&GaitCycle| {
        // A runner who slows down for a turn may look like a walker, and the reverse.
        let is_ambiguous =
            trusts_cycles && cycle.kind != kind && (1.8..2.6).contains(&cycle.arc.speed());
        cycle.seam_error < MAX_SEAM_ERROR && !is_ambiguous
    };
    let clip_and_cost = |cycle: &GaitCycle| {
        let mut passings = cycle.passings;
        passings.sort_by_key(|passing| !passing.stands_on_right);
        let excerpt = TakeExcerpt {
            take,
            kind: if trusts_cycles { cycle.kind } else { kind },
            span: cycle.span,
            arc: cycle.arc,
            heading: cycle.arc.heading(0.0),
        };
        let clip = excerpt.to_clip(Some(passings.map(|passing| passing.frame)));
        let cost =
            cycle.seam_error + clip.turn_rate.abs() * if clip.is_turning() { -0.1 } else { 0.1 };
        (clip, cost)
    };
    let category = |clip: &Clip| {
        (clip.kind, if clip.is_turning() { clip.turn_rate.signum() as i8 } else { 0 })
    };
    let mut clips: Vec<(Clip, f32)> = cycles.iter().filter(is_usable).map(clip_and_cost).collect();
    clips.sort_by(|(a, a_cost), (b, b_cost)| {
        category(a).cmp(&category(b)).then(a_cost.total_cmp(b_cost))
    });
    clips.dedup_by_key(|(clip, _)| category(clip));
    clips.into_iter().map(|(clip, _)| clip).collect()
}

/// A clip whose path is the straight line between the ends of the span.
fn straight_clip(take: &Take, kind: MotionKind, span: FrameSpan) -> Clip {
    let [start, end] = [span.from, span.to].map(|frame| take.ground_position(frame));
    // A fighter stands side on, so their heading is mostly the way that their fists point.
    let fists = |pose: &Pose| (pose[WRIST[0]] + pose[WRIST[1]] - 2.0 * pose[PELVIS]).xy();
    let fist_weight = if kind == MotionKind::Fight { 6.0 } else { 0.0 };
    let headings =
        take.poses[span.frames()].iter().map(|pose| facing(pose) + fists(pose) * fist_weight);
    let heading = headings.sum::<Vec2>().normalize_or(Vec2::X);
    let arc = CircularArc::through(start, end, span.seconds(), 0.0);
    TakeExcerpt { take, kind, span, arc, heading }.to_clip(None)
}

/// The stretch round the take's most energetic moment, from stillness to stillness.
fn burst(take: &Take) -> Option<FrameSpan> {
    let energy = smoothed_total(&take.energy, 1);
    let peak = (0..energy.len()).max_by(|&a, &b| energy[a].total_cmp(&energy[b]))?;
    let reach = frames_in(MAX_BURST_REACH);
    let mut moving = (peak.saturating_sub(reach)..energy.len().min(peak + reach))
        .filter(|&frame| energy[frame] > BURST_THRESHOLD * energy[peak]);
    let span = FrameSpan { from: moving.next()?, to: moving.next_back()? };
    (span.steps() >= frames_in(0.2)).then_some(span)
}

/// The best loops of a motion on the spot that do not overlap, in order of time.
fn stationary_loops(take: &Take, kind: MotionKind) -> Vec<FrameSpan> {
    let (min_seconds, max_seconds) = if kind == MotionKind::Wait { (2.5, 7.0) } else { (1.2, 3.0) };
    let whole = FrameSpan { from: 0, to: take.last_frame() };
    if whole.steps() <= frames_in(max_seconds) && take.seam_error(whole) < 0.3 * MAX_SEAM_ERROR {
        return vec![whole];
    }
    let min_steps = frames_in(min_seconds).min(whole.steps() * 3 / 4);
    let mut candidates = score_stationary_loops(take, kind, min_steps, frames_in(max_seconds));
    candidates.sort_by(|(_, a), (_, b)| a.total_cmp(b));
    let mut chosen: Vec<FrameSpan> = Vec::new();
    for (span, _) in candidates {
        let is_apart = chosen.iter().all(|other| span.to <= other.from || other.to <= span.from);
        if is_apart && chosen.len() < MAX_STATIONARY_CLIPS {
            chosen.push(span);
        }
    }
    chosen.sort_unstable();
    chosen
}

/// The spans that stay on one spot and end as they began, each with a cost. A wait is better for
/// being long, and a fight for having a burst of energy between quiet ends.
fn score_stationary_loops(
    take: &Take,
    kind: MotionKind,
    min_steps: usize,
    max_steps: usize,
) -> Vec<(FrameSpan, f32)> {
    let (poses, last) = (&take.poses, take.last_frame());
    let energy = smoothed_total(&take.energy, 6);
    let mut scored = Vec::new();
    for from in (0..last.min(frames_in(MAX_SEARCH_SECONDS))).step_by(6) {
        let mut peak_energy = 0.0_f32;
        for to in (from..=(from + max_steps).min(last)).step_by(3) {
            let has_left_spot = (poses[to][PELVIS] - poses[from][PELVIS]).xy().length() > 0.45;
            let is_on_floor = is_ducked(&poses[to]) && poses[to][PELVIS].z < 0.5;
            if has_left_spot || is_on_floor {
                break;
            }
            peak_energy = peak_energy.max(energy[to]);
            let span = FrameSpan { from, to };
            if span.steps() < min_steps {
                continue;
            }
            let seam_error = take.seam_error(span);
            if seam_error < MAX_SEAM_ERROR {
                let bonus = if kind == MotionKind::Fight {
                    0.04 * ((1.0 + peak_energy) / (1.0 + energy[from].max(energy[to]))).ln()
                } else {
                    0.01 * span.steps() as f32 / TAKE_FRAME_RATE
                };
                scored.push((span, seam_error - bonus));
            }
        }
    }
    scored
}

/// The best loop of crawling, ducking or swimming. A loop of ducking must hold two steps. Any other
/// must only be in a different pose halfway through.
fn action_loop(take: &Take, kind: MotionKind, passings: &[FootPassing]) -> Option<FrameSpan> {
    let last = take.last_frame().min(frames_in(MAX_SEARCH_SECONDS));
    let spans = (0..last).step_by(4).flat_map(|from| {
        let stays_low = move |&to: &usize| kind != MotionKind::Duck || is_ducked(&take.poses[to]);
        (from..=(from + frames_in(3.0)).min(last))
            .take_while(stays_low)
            .skip(frames_in(0.6))
            .map(move |to| FrameSpan { from, to })
    });
    let passings_before =
        |frame: usize| passings.partition_point(|passing| passing.frame < frame as f32);
    let moves = |&FrameSpan { from, to }: &FrameSpan| {
        if kind == MotionKind::Duck {
            passings_before(to) - passings_before(from) == 2
        } else {
            take.seam_error(FrameSpan { from, to: from.midpoint(to) }) > 0.06
        }
    };
    spans
        .filter(moves)
        .map(|span| (span, take.seam_error(span)))
        .filter(|&(_, error)| error < MAX_SEAM_ERROR)
        .min_by(|(_, a), (_, b)| a.total_cmp(b))
        .map(|(span, _)| span)
}
