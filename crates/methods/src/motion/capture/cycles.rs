//! Finds the full cycles of walking and running in a take. Each is first cut at valleys of kinetic
//! energy, and its ends are then moved to where the poses match best.

use glam::Vec3Swizzles;

use super::arc::CircularArc;
use super::energy::smoothed_total;
use super::sampling::{FrameSpan, TAKE_FRAME_RATE, frames_in, quantile};
use super::take::Take;
use crate::motion::kind::MotionKind;
use crate::motion::skeleton::*;

/// A passing counts once the swinging foot is this many metres ahead of the other.
const MIN_FOOT_LEAD: f32 = 0.08;
const MIN_STEP_SECONDS: f32 = 0.12;
const MAX_STEP_SECONDS: f32 = 1.6;
/// Stepping at fewer metres a second than this is not a gait.
const MIN_GAIT_SPEED: f32 = 0.3;
/// A gait of more metres a second than this is a run, whatever the feet do.
const MAX_WALK_SPEED: f32 = 2.5;

/// The moment at which one foot swings past the other.
#[derive(Clone, Copy)]
pub(super) struct FootPassing {
    /// It usually falls between two whole frames.
    pub(crate) frame: f32,
    pub(crate) stands_on_right: bool,
}

/// Two steps of a walk or a run.
pub(super) struct GaitCycle {
    pub(crate) kind: MotionKind,
    pub(crate) span: FrameSpan,
    /// The path that the performer follows over the ground.
    pub(crate) arc: CircularArc,
    /// The passing of each step, in order of time.
    pub(crate) passings: [FootPassing; 2],
    /// The metres by which the poses at its two ends differ.
    pub(crate) seam_error: f32,
}

pub(super) fn find_passings(take: &Take) -> Vec<FootPassing> {
    let left_lead = |pose: &Pose| (pose[ANKLE[0]] - pose[ANKLE[1]]).xy().dot(facing(pose));
    let leads: Vec<f32> = take.poses.iter().map(left_lead).collect();
    let mut passings = Vec::new();
    let mut left_leads = leads[0] > 0.0;
    let mut last_crossing = 0.0;
    for (frame, pair) in leads.windows(2).enumerate() {
        if (pair[0] > 0.0) != (pair[1] > 0.0) {
            last_crossing = frame as f32 + pair[0] / (pair[0] - pair[1]);
        }
        if pair[1].abs() > MIN_FOOT_LEAD && (pair[1] > 0.0) != left_leads {
            left_leads = !left_leads;
            passings.push(FootPassing { frame: last_crossing, stands_on_right: left_leads });
        }
    }
    passings
}

/// The seconds that two steps take. It is a median, so a pause or a stumble does not affect it.
pub(super) fn stride_period(passings: &[FootPassing]) -> Option<f32> {
    let periods =
        || passings.windows(3).map(|three| (three[2].frame - three[0].frame) / TAKE_FRAME_RATE);
    (passings.len() > 2).then(|| quantile(periods(), 0.4999).midpoint(quantile(periods(), 0.5)))
}

/// Tries to make a cycle of every three consecutive passings, so the cycles overlap by one step.
pub(super) fn find_cycles(take: &Take, passings: &[FootPassing]) -> Vec<GaitCycle> {
    let energy = smoothed_total(&take.energy, 3);
    let is_valley =
        |&frame: &usize| energy[frame] < energy[frame - 1] && energy[frame] <= energy[frame + 1];
    let valleys: Vec<usize> = (1..energy.len() - 1).filter(is_valley).collect();
    let cycle = |three: &[FootPassing]| {
        let [first, second, third] = [0, 1, 2].map(|index| three[index].frame as usize);
        let span = FrameSpan { from: first, to: third };
        let first_step = second - first;
        let shorter_step = first_step.min(third - second);
        let is_stepping =
            (frames_in(MIN_STEP_SECONDS)..frames_in(MAX_STEP_SECONDS)).contains(&shorter_step);
        if !is_stepping || !is_steady(&energy[span.frames()]) {
            return None;
        }
        // A short take may have no suitable pair of valleys, and is then cut where the feet pass.
        let coarse = cut_at_valleys(take, &valleys, span, first_step).unwrap_or(span);
        let refined = refine_cut(take, coarse, span.steps())?;
        measure_cycle(take, refined, [three[0], three[1]])
    };
    passings.windows(3).filter_map(cycle).collect()
}

/// A burst of energy means a sharp turn or a jump, and a lull means a halt.
fn is_steady(energy: &[f32]) -> bool {
    let mean = energy.iter().sum::<f32>() / energy.len() as f32;
    energy.iter().all(|&joules| joules < 5.0 * mean && joules > 0.02 * mean)
}

/// The best span between two valleys that starts within half a step of `rough`, and is within a
/// tenth of its length.
fn cut_at_valleys(
    take: &Take,
    valleys: &[usize],
    rough: FrameSpan,
    step: usize,
) -> Option<FrameSpan> {
    let length = rough.steps();
    let valleys_between = |from: usize, to: usize| {
        &valleys[valleys.partition_point(|&valley| valley < from)
            ..valleys.partition_point(|&valley| valley < to)]
    };
    let starts = valleys_between(rough.from.saturating_sub(step / 2), rough.from + step / 2);
    let spans = starts.iter().flat_map(|&from| {
        let ends = valleys_between(from + length - length / 10, from + length + length / 10);
        ends.iter().map(move |&to| FrameSpan { from, to })
    });
    best_loop(take, spans)
}

/// Moves each end of a span by a few frames. `length` is the cycle's expected number of frames.
fn refine_cut(take: &Take, coarse: FrameSpan, length: usize) -> Option<FrameSpan> {
    // These are the windows of 7 and 5 frames in Gu and Deng 2011, taken to be at 30 Hz.
    let reach = if length > frames_in(0.85) { 6 } else { 4 };
    let near = |frame: usize| frame.saturating_sub(reach)..=(frame + reach).min(take.last_frame());
    let spans =
        near(coarse.from).flat_map(|from| near(coarse.to).map(move |to| FrameSpan { from, to }));
    best_loop(take, spans.filter(|span| span.to > span.from + length * 3 / 4))
}

/// The span whose two ends are most alike.
fn best_loop(take: &Take, spans: impl Iterator<Item = FrameSpan>) -> Option<FrameSpan> {
    let scored = spans.map(|span| (take.seam_error(span), span));
    scored.min_by(|(a, _), (b, _)| a.total_cmp(b)).map(|(_, span)| span)
}

/// Fits a cycle's path and tells a walk from a run. Returns `None` if the performer is too slow, or
/// is not going forwards.
fn measure_cycle(take: &Take, span: FrameSpan, passings: [FootPassing; 2]) -> Option<GaitCycle> {
    // Over a single cycle the sway of the hips would look like a turn, so a longer path is fitted.
    let turn_rate =
        CircularArc::fit(&take.ground_path(take.widen(span, span.steps() / 2))).turn_rate;
    let [start, end] = [span.from, span.to].map(|frame| take.ground_position(frame));
    let arc = CircularArc::through(start, end, span.seconds(), turn_rate);
    let alignment = |frame: usize| {
        facing(&take.poses[frame]).dot(arc.heading((frame - span.from) as f32 / TAKE_FRAME_RATE))
    };
    let is_forwards = span.loop_frames().map(alignment).sum::<f32>() > 0.85 * span.steps() as f32;

    let contacts = take.foot_contacts(span, arc.speed());
    let planted_frames = contacts.iter().flatten().filter(|&&is_planted| is_planted).count();
    let duty_factor = planted_frames as f32 / (2 * span.steps()) as f32;
    // As the feet pass, a walker vaults over a straight leg and is highest, while a runner is
    // lowest.
    let height = |frame: f32| take.poses[frame as usize][PELVIS].z;
    let vaults = height(passings[1].frame) > height(passings[0].frame.midpoint(passings[1].frame));
    let runs = arc.speed() > MAX_WALK_SPEED
        || !vaults && (duty_factor < 0.48 || arc.speed() > 0.75 * MAX_WALK_SPEED);
    (is_forwards && arc.speed() > MIN_GAIT_SPEED).then(|| GaitCycle {
        kind: if runs { MotionKind::Run } else { MotionKind::Walk },
        span,
        arc,
        passings,
        seam_error: take.seam_error(span),
    })
}
