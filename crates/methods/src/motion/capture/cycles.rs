//! Full cycles of walking and running: cut at valleys of kinetic energy, then refined by pose.

use glam::Vec3Swizzles;

use super::cut::{contacts, pose_distance};
use super::{Arc, RATE, Take, energy, frames, quantile};
use crate::motion::Kind;
use crate::motion::skeleton::*;

/// Metres by which one foot must lead for the next passing to count.
const LEAD: f32 = 0.08;
/// Seconds.
const LONGEST_STEP: f32 = 1.6;
/// Metres a second below which stepping is no gait, and above which it is a run whatever the feet do.
const SLOWEST: f32 = 0.3;
const FASTEST_WALK: f32 = 2.5;

/// The moment at which one foot swings past the other.
#[derive(Clone, Copy)]
pub struct Passing {
    pub frame: f32,
    pub stands_on_right: bool,
}

pub struct Cycle {
    pub kind: Kind,
    pub from: usize,
    pub to: usize,
    pub arc: Arc,
    pub passings: [Passing; 2],
    /// Metres by which its two ends differ.
    pub seam: f32,
}

pub fn passings(take: &Take) -> Vec<Passing> {
    let lead = |pose: &Pose| (pose[ANKLE[0]] - pose[ANKLE[1]]).xy().dot(facing(pose));
    let leads: Vec<f32> = take.poses.iter().map(lead).collect();
    let (mut found, mut left_leads, mut crossing) = (Vec::new(), leads[0] > 0.0, 0.0);
    for (frame, pair) in leads.windows(2).enumerate() {
        if (pair[0] > 0.0) != (pair[1] > 0.0) {
            crossing = frame as f32 + pair[0] / (pair[0] - pair[1]);
        }
        if pair[1].abs() > LEAD && (pair[1] > 0.0) != left_leads {
            left_leads = !left_leads;
            found.push(Passing { frame: crossing, stands_on_right: left_leads });
        }
    }
    found
}

/// The median seconds of two steps, which a pause or a stumble does not sway.
pub fn period(passings: &[Passing]) -> Option<f32> {
    let strides = || passings.windows(3).map(|three| (three[2].frame - three[0].frame) / RATE);
    (passings.len() > 2).then(|| quantile(strides(), 0.4999).midpoint(quantile(strides(), 0.5)))
}

/// A cycle runs from a valley to the like valley two steps on. A short take may show no such
/// pair, and is cut where the feet pass.
pub fn find(take: &Take, passings: &[Passing]) -> Vec<Cycle> {
    let energy = energy::smoothed(&take.energy, 3);
    let is_valley =
        |&frame: &usize| energy[frame] < energy[frame - 1] && energy[frame] <= energy[frame + 1];
    let valleys: Vec<usize> = (1..energy.len() - 1).filter(is_valley).collect();
    let cut = |three: &[Passing]| {
        let [first, second, third] = [0, 1, 2].map(|index| three[index].frame as usize);
        let (step, length) = (second - first, third - first);
        let span = &energy[first..=third];
        let mean = span.iter().sum::<f32>() / span.len() as f32;
        // A burst is a sharp turn or a leap, and a lull is a halt.
        let is_steady = span.iter().all(|&joules| joules < 5.0 * mean && joules > 0.02 * mean);
        if !is_steady || !(frames(0.12)..frames(LONGEST_STEP)).contains(&step.min(length - step)) {
            return None;
        }
        let within = |from: usize, to: usize| {
            &valleys[valleys.partition_point(|&valley| valley < from)
                ..valleys.partition_point(|&valley| valley < to)]
        };
        let pairs =
            within(first.saturating_sub(step / 2), first + step / 2).iter().flat_map(|&from| {
                within(from + length - length / 10, from + length + length / 10)
                    .iter()
                    .map(move |&to| (from, to))
            });
        let coarse = closest(take, pairs).unwrap_or((first, third));
        // The paper's windows of 7 and 5 frames, taken to be at 30 Hz.
        let reach = if length > frames(0.85) { 6 } else { 4 };
        let about =
            |frame: usize| frame.saturating_sub(reach)..=(frame + reach).min(take.poses.len() - 1);
        let pairs = about(coarse.0).flat_map(|from| about(coarse.1).map(move |to| (from, to)));
        let (from, to) = closest(take, pairs.filter(|(from, to)| *to > from + length * 3 / 4))?;
        describe(take, (from, to), [three[0], three[1]])
    };
    passings.windows(3).filter_map(cut).collect()
}

fn closest(take: &Take, pairs: impl Iterator<Item = (usize, usize)>) -> Option<(usize, usize)> {
    let scored = pairs.map(|pair| (pose_distance(take, pair), pair));
    scored.min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
}

fn describe(take: &Take, (from, to): (usize, usize), passings: [Passing; 2]) -> Option<Cycle> {
    // Over one cycle the hips' sway would pass for a turn.
    let more = (to - from) / 2;
    let turn =
        Arc::fit(&take.path(from.saturating_sub(more), (to + more).min(take.poses.len() - 1))).turn;
    let [start, end] = [from, to].map(|frame| take.poses[frame][PELVIS].xy());
    let arc = Arc::through(start, end, (to - from) as f32 / RATE, turn);
    let ahead =
        |frame: usize| facing(&take.poses[frame]).dot(arc.heading((frame - from) as f32 / RATE));
    let is_forwards = (from..to).map(ahead).sum::<f32>() > 0.85 * (to - from) as f32;

    let planted = contacts(take, (from, to), arc.speed());
    let duty = planted.iter().flatten().filter(|&&is_down| is_down).count() as f32
        / (2 * (to - from)) as f32;
    // A walker is highest over a straight leg, where a runner is lowest.
    let height = |frame: f32| take.poses[frame as usize][PELVIS].z;
    let vaults = height(passings[1].frame) > height(passings[0].frame.midpoint(passings[1].frame));
    let runs =
        arc.speed() > FASTEST_WALK || !vaults && (duty < 0.48 || arc.speed() > 0.75 * FASTEST_WALK);
    (is_forwards && arc.speed() > SLOWEST).then(|| Cycle {
        kind: if runs { Kind::Run } else { Kind::Walk },
        from,
        to,
        arc,
        passings,
        seam: pose_distance(take, (from, to)),
    })
}
