//! Keeps moving obstacles whose routes cross out of each other's way.
//!
//! A *junction* is a stretch of one route on which an obstacle could touch one that is on another
//! route. An obstacle enters a junction only if nobody holds any that it conflicts with, and so never
//! has to stop in the middle of one.

use std::collections::BTreeSet;
use std::sync::Arc;

use glam::{Vec2, Vec2Swizzles};
use throng_methods::geometry::Pose2d;

use super::{BRAKING, FOLLOWING_COSINE, Mover, STOPPING_GAP};
use crate::time::TICK;

/// All the routes together are examined at no more than this many points.
const MAX_SAMPLES: usize = 8000;
/// The least distance between those points, in metres.
const MIN_STEP: f32 = 0.5;
/// A junction reaches this many samples beyond the conflict, so that two near ones become one.
const MARGIN_SAMPLES: usize = 2;
/// After this many seconds of waiting an obstacle drives on regardless, so that traffic never locks.
const MAX_WAIT_SECONDS: f32 = 40.0;

/// Identifies a junction: the index of its mover at the start, and its first sample.
type JunctionId = (usize, usize);

/// One mover's route, sampled at even steps.
#[derive(Default)]
pub(super) struct SampledRoute {
    step: f32,
    pub(super) samples: Vec<Sample>,
}

#[derive(Clone)]
pub(super) struct Sample {
    pub(super) pose: Pose2d,
    junction: Option<JunctionId>,
    /// The junctions of other routes that this one's conflicts with.
    conflicts: Arc<[JunctionId]>,
}

/// What a mover holds.
#[derive(Clone, Default)]
pub(super) struct JunctionUse {
    pub(super) route: Arc<SampledRoute>,
    /// The junction that it is in, and the one that it is about to enter.
    held: [Option<JunctionId>; 2],
    waited_seconds: f32,
}

impl SampledRoute {
    /// Whether all of it is one junction, so that its mover can never wait for another.
    pub(super) fn has_no_place_to_wait(&self) -> bool {
        !self.samples.is_empty() && self.samples.iter().all(|sample| sample.junction.is_some())
    }
}

/// Whether two rectangles overlap. Each is given by its pose and half its size.
fn overlap(one: (Pose2d, Vec2), other: (Pose2d, Vec2)) -> bool {
    let has_side_between = |(pose, half_size): (Pose2d, Vec2),
                            (its_pose, its_half_size): (Pose2d, Vec2)| {
        let turn =
            Vec2::new(pose.heading.dot(its_pose.heading), pose.heading.perp_dot(its_pose.heading))
                .abs();
        let reach = Vec2::new(turn.dot(its_half_size), turn.yx().dot(its_half_size));
        pose.to_local(its_pose.position).abs().cmpgt(half_size + reach).any()
    };
    !has_side_between(one, other) && !has_side_between(other, one)
}

/// Samples the route of every obstacle that drives, and finds the junctions on it.
pub(in crate::terrain) fn find_junctions(movers: &mut [Mover]) {
    let drives = |mover: &Mover| mover.is_solid() && mover.path.len() > 1;
    let samples_each = MAX_SAMPLES / movers.iter().filter(|mover| drives(mover)).count().max(1);
    let sample_route = |mover: &Mover| {
        let step = (mover.route_length() / samples_each as f32).max(MIN_STEP);
        let count = if drives(mover) { 1 + (mover.route_length() / step) as usize } else { 0 };
        let sample = |index: usize| Sample {
            pose: mover.pose_at(step * index as f32),
            junction: None,
            conflicts: Arc::default(),
        };
        SampledRoute { step, samples: (0..count).map(sample).collect() }
    };
    let mut routes: Vec<SampledRoute> = movers.iter().map(sample_route).collect();
    let conflicts = conflicting_samples(movers, &routes);
    for (mover, route) in routes.iter_mut().enumerate() {
        mark_junctions(mover, route, &conflicts[mover]);
    }
    for (index, mover) in movers.iter_mut().enumerate() {
        let mut samples = routes[index].samples.clone();
        for junction in samples.iter().filter_map(|sample| sample.junction).collect::<BTreeSet<_>>()
        {
            let own = samples
                .iter()
                .zip(&conflicts[index])
                .filter(|(sample, _)| sample.junction == Some(junction));
            let theirs: BTreeSet<JunctionId> = own
                .flat_map(|(_, others)| others)
                .filter_map(|&(other, sample)| routes[other].samples[sample].junction)
                .collect();
            let theirs: Arc<[JunctionId]> = theirs.into_iter().collect();
            for sample in samples.iter_mut().filter(|sample| sample.junction == Some(junction)) {
                sample.conflicts = Arc::clone(&theirs);
            }
        }
        mover.junctions.held[0] = samples.first().and_then(|sample| sample.junction);
        mover.junctions.route = Arc::new(SampledRoute { samples, ..routes[index] });
    }
}

/// For each sample of each route, one sample from each stretch of another route that it conflicts with.
fn conflicting_samples(movers: &[Mover], routes: &[SampledRoute]) -> Vec<Vec<Vec<(usize, usize)>>> {
    // Each rectangle is lengthened to meet the next.
    let half_size = |mover: usize| movers[mover].half_size + Vec2::X * 0.5 * routes[mover].step;
    let of_sample = |mover: usize, own: &Sample| {
        let mut found = Vec::new();
        for (other, route) in routes.iter().enumerate().filter(|&(other, _)| other != mover) {
            let reach = half_size(mover).length() + half_size(other).length();
            let mut was_conflict = false;
            for (index, sample) in route.samples.iter().enumerate() {
                let is_conflict = own.pose.position.distance_squared(sample.pose.position)
                    < reach * reach
                    && own.pose.heading.dot(sample.pose.heading) < FOLLOWING_COSINE
                    && overlap((own.pose, half_size(mover)), (sample.pose, half_size(other)));
                found.extend((is_conflict && !was_conflict).then_some((other, index)));
                was_conflict = is_conflict;
            }
        }
        found
    };
    let of_route = |(mover, route): (usize, &SampledRoute)| {
        route.samples.iter().map(|sample| of_sample(mover, sample)).collect()
    };
    routes.iter().enumerate().map(of_route).collect()
}

/// Joins the samples that have a conflict, and those beside them, into junctions.
fn mark_junctions(mover: usize, route: &mut SampledRoute, conflicts: &[Vec<(usize, usize)>]) {
    let mut present = None;
    for (index, sample) in route.samples.iter_mut().enumerate() {
        let mut near = conflicts
            .iter()
            .take(index + MARGIN_SAMPLES + 1)
            .skip(index.saturating_sub(MARGIN_SAMPLES));
        present = near.any(|others| !others.is_empty()).then(|| present.unwrap_or((mover, index)));
        sample.junction = present;
    }
    // The route's end leads to its start.
    if let Some((first, last)) =
        route.samples.first().and_then(|sample| sample.junction).zip(present)
    {
        for sample in route.samples.iter_mut().filter(|sample| sample.junction == Some(last)) {
            sample.junction = Some(first);
        }
    }
}

/// Takes the next junction for a mover if it is near and free. Returns the metres to it if the mover
/// must wait. `room` is how far it can go for whatever is ahead of it.
pub(super) fn approach(movers: &mut [Mover], index: usize, room: f32) -> Option<f32> {
    let mover = &movers[index];
    let JunctionUse { route, held, waited_seconds } = &mover.junctions;
    let here = (mover.along / route.step) as usize % route.samples.len().max(1);
    let present = route.samples.get(here)?.junction;
    let sight = mover.cruising_speed.powi(2) / (2.0 * BRAKING) + STOPPING_GAP + 2.0 * route.step;
    let mut ahead = (1..=(sight / route.step) as usize).take(route.samples.len()).map(|steps| {
        (
            (here + steps) as f32 * route.step - mover.along,
            &route.samples[(here + steps) % route.samples.len()],
        )
    });
    let next = ahead.find(|(_, sample)| sample.junction.is_some() && sample.junction != present);
    let must_wait = |&(distance, sample): &(f32, &Sample)| {
        let is_held = |other: &Mover| {
            other.junctions.held.iter().flatten().any(|held| sample.conflicts.contains(held))
        };
        // One that took a junction before the obstacle ahead of it would wait for that for ever.
        held[1] != sample.junction
            && *waited_seconds < MAX_WAIT_SECONDS
            && (room < distance || movers.iter().any(is_held))
    };
    let wait = next.filter(must_wait).map(|(distance, _)| distance);
    let taken = next.filter(|_| wait.is_none()).and_then(|(_, sample)| sample.junction);
    let junctions = &mut movers[index].junctions;
    junctions.held = [present, taken];
    junctions.waited_seconds = if wait.is_some() { junctions.waited_seconds + TICK } else { 0.0 };
    wait
}
