//! Local collision avoidance. People sidestep collisions that they see coming, by time to
//! collision, and limit the speed at which they approach those that they nearly touch.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, u32x8};
use glam::Vec2;

use crate::geometry::simd::{LANES, Vec2x8, dispatch_simd, gather};

/// The gap in metres that people like to leave as they pass each other.
const PASSING_GAP: f32 = 0.08;
/// Seconds added to the time to a collision, which bounds the reaction to an imminent one.
const REACTION_TIME: f32 = 0.3;
/// The metres by which a head-on meeting is treated as off-centre, so that both keep right.
const KEEP_RIGHT_BIAS: f32 = 0.15;
/// The gain of a sidestep. It must be large enough to compete with the pull of the goal.
const SIDESTEP_GAIN: f32 = 7.0;
/// A gap to another body is closed in no less than this many seconds.
const CLOSING_TIME: f32 = 0.2;
/// The speed in metres per second at which a blocked person still presses on, to be let through.
const NUDGE_SPEED: f32 = 0.3;
/// The share of a blocked velocity that is turned into sliding round the other body.
const SLIDE_SHARE: f32 = 0.7;
/// A sideways bias in metres per second, so that someone blocked dead ahead slides to the right.
const TIE_BREAK_SPEED: f32 = 0.06;

/// How many seconds ahead people look for collisions with members of other groups.
const STRANGER_HORIZON: f32 = 2.0;
/// How many seconds ahead people look for collisions within their own group. It is short because
/// they expect their companions to stop.
const COMPANION_HORIZON: f32 = 0.5;

/// What people can see of each other in one tick, packed for SIMD code.
#[derive(Default)]
pub struct Avoidance {
    /// Half a cache line for each body: `[x, y, velocity x, velocity y]`, then `[radius, group,
    /// heading x, heading y]`.
    bodies: Vec<[[f32; 4]; 2]>,
    max_radius: f32,
}

impl Avoidance {
    pub fn clear(&mut self) {
        self.bodies.clear();
    }

    /// Adds the next body. `heading` is the unit direction in which it wants to go, or zero. Bodies
    /// with the same `group` are companions.
    #[inline]
    pub fn add(
        &mut self,
        position: Vec2,
        velocity: Vec2,
        heading: Vec2,
        radius: f32,
        group: Option<u32>,
    ) {
        // NaN equals nothing, so a body without a group is nobody's companion.
        let group = group.map_or(f32::NAN, |group| group as f32);
        if radius > self.max_radius {
            self.max_radius = radius;
        }
        self.bodies.push([
            [position.x, position.y, velocity.x, velocity.y],
            [radius, group, heading.x, heading.y],
        ]);
    }

    pub fn heading(&self, body: usize) -> Vec2 {
        Vec2::from_slice(&self.bodies[body][1][2..])
    }

    /// The acceleration with which a body avoids the collisions that are coming. It is zero within
    /// a formation that moves as one, where nobody closes on anyone else.
    pub fn acceleration(&self, body: usize, neighbours: &[[u32; LANES]]) -> Vec2 {
        dispatch_simd!(sum_threats(self, body, neighbours))
    }

    /// Applies [`limit_approach`] to eight walkers at once, for each of their contacts in turn.
    pub fn limit_approaches(&self, walkers: &WalkerBatch<'_>) -> [Vec2; LANES] {
        dispatch_simd!(limit_approaches_simd(self, walkers))
    }
}

/// The input of [`Avoidance::limit_approaches`], with one walker in each lane.
#[derive(Default)]
pub struct WalkerBatch<'a> {
    pub bodies: [u32; LANES],
    pub contacts: [&'a [u32]; LANES],
    /// The velocities to be limited.
    pub wanted: [Vec2; LANES],
    /// The velocities that lead to the walkers' goals. A contact who heads the same way is waited
    /// for, and any other is slid round.
    pub goal_velocities: [Vec2; LANES],
}

/// Few neighbours are on a collision course, so a cheap test picks those out first.
#[inline(always)]
fn sum_threats<S: Simd>(
    simd: S,
    avoidance: &Avoidance,
    body: usize,
    neighbours: &[[u32; LANES]],
) -> Vec2 {
    let [[x, y, velocity_x, velocity_y], [radius, ..]] = avoidance.bodies[body];
    let position = Vec2x8::splat(simd, Vec2::new(x, y));
    let velocity = Vec2x8::splat(simd, Vec2::new(velocity_x, velocity_y));
    let max_miss_squared = (radius + avoidance.max_radius + PASSING_GAP).powi(2);
    let mut sum = Vec2x8::splat(simd, Vec2::ZERO);
    for batches in neighbours.chunks(LANES) {
        let (mut threats, mut count) = ([[0; LANES]; LANES + 1], 0);
        for batch in batches {
            let [places, velocities] = gather(simd, &avoidance.bodies, batch, 0);
            let (offset, closing) = (places - position, velocity - velocities);
            let (aside, speed_squared) = (closing.perp_dot(offset), closing.dot(closing));
            let is_threat = offset.dot(closing).simd_gt(0.0)
                & (aside * aside).simd_lt(speed_squared * max_miss_squared);
            u32x8::load_array_ref(simd, batch)
                .compress(is_threat)
                .store_slice(&mut threats.as_flattened_mut()[count..][..LANES]);
            count += (is_threat.to_bitmask() as u8).count_ones() as usize;
        }
        threats.as_flattened_mut()[count..][..LANES].fill(body as u32);
        for batch in &threats[..count.div_ceil(LANES)] {
            add_threats(simd, &avoidance.bodies, body, position, velocity, batch, &mut sum);
        }
    }
    sum.sum()
}

/// Adds to `sum` the sidestep and the braking that each neighbour in `batch` calls for.
#[inline(always)]
fn add_threats<S: Simd>(
    simd: S,
    all: &[[[f32; 4]; 2]],
    body: usize,
    position: Vec2x8<S>,
    velocity: Vec2x8<S>,
    batch: &[u32; LANES],
    sum: &mut Vec2x8<S>,
) {
    let (zero, one) = (f32x8::splat(simd, 0.0), f32x8::splat(simd, 1.0));
    let [radius, group, ..] = all[body][1];
    let [places, velocities] = gather(simd, all, batch, 0);
    let [Vec2x8 { x: radii, y: groups }, _] = gather(simd, all, batch, 1);
    let (offset, closing) = (places - position, velocity - velocities);
    let (approach, speed_squared) = (offset.dot(closing), closing.dot(closing));
    let reach = radii + (radius + PASSING_GAP);
    let speed = speed_squared.sqrt();
    let inverse_speed = one / speed;
    let miss = closing.perp_dot(offset) * inverse_speed;
    let depth = reach * reach - miss * miss;
    let time = ((approach * inverse_speed - depth.max(0.0).sqrt()) * inverse_speed).max(0.0);
    let inverse_horizon = groups
        .simd_eq(group)
        .select(one * COMPANION_HORIZON.recip(), one * STRANGER_HORIZON.recip());
    let (nearness, inverse_time) = (one - time * inverse_horizon, one / (time + REACTION_TIME));
    let is_coming = speed_squared.simd_ge(1e-4) & depth.simd_gt(0.0) & nearness.simd_gt(0.0);
    let needed = reach - miss.abs();
    // The sidestep fades out at low closing speeds, or a packed crowd would never come to rest.
    let pace = ((speed - 0.2) * 1.25).max(0.0).min(1.0);
    let sidestep = (needed * inverse_time * pace * pace * (one * 3.0 - pace * 2.0) * SIDESTEP_GAIN)
        .copysign(-(miss - KEEP_RIGHT_BIAS));
    let brake = speed * needed * 0.5 / reach * (one - time * 1.25).max(0.0);
    let urgency = nearness * inverse_time * inverse_speed;
    sum.x += is_coming.select((-closing.y * sidestep - closing.x * brake) * urgency, zero);
    sum.y += is_coming.select((closing.x * sidestep - closing.y * brake) * urgency, zero);
}

#[inline(always)]
fn limit_approaches_simd<S: Simd>(
    simd: S,
    Avoidance { bodies: all, .. }: &Avoidance,
    walkers: &WalkerBatch<'_>,
) -> [Vec2; LANES] {
    let [position, _] = gather(simd, all, &walkers.bodies, 0);
    let [Vec2x8 { x: radius, .. }, _] = gather(simd, all, &walkers.bodies, 1);
    let (mut wanted, goal_velocity) =
        (Vec2x8::load(simd, &walkers.wanted), Vec2x8::load(simd, &walkers.goal_velocities));
    for turn in 0..walkers.contacts.iter().fold(0, |most, list| list.len().max(most)) {
        // A walker with no more contacts is paired with itself, which changes nothing.
        let mut others = [0; LANES];
        for (lane, other) in others.iter_mut().enumerate() {
            *other = *walkers.contacts[lane].get(turn).unwrap_or(&walkers.bodies[lane]);
        }
        let [places, velocities] = gather(simd, all, &others, 0);
        let [Vec2x8 { x: radii, .. }, headings] = gather(simd, all, &others, 1);
        let offset = places - position;
        let distance = offset.dot(offset).sqrt();
        let inverse = f32x8::splat(simd, 1.0) / distance.max(1e-9);
        let towards = Vec2x8 { x: offset.x * inverse, y: offset.y * inverse };
        let allowed = (distance - radii - radius).max(0.0) * CLOSING_TIME.recip()
            + velocities.dot(towards).max(0.0)
            + NUDGE_SPEED;
        let excess = (towards.dot(wanted) - allowed).max(0.0);
        let slide = headings
            .dot(goal_velocity)
            .simd_gt(0.0)
            .select(f32x8::splat(simd, 0.0), excess * SLIDE_SHARE);
        let slide = slide.copysign(towards.perp_dot(wanted) + TIE_BREAK_SPEED);
        wanted.x -= towards.x * excess + towards.y * slide;
        wanted.y -= towards.y * excess - towards.x * slide;
    }
    wanted.to_array()
}

/// Removes from a wanted velocity the part that would press into a body at `offset`. `reach` is the
/// sum of the two radii. If the other body is not `going_along`, waiting for it is no use, so some
/// of the removed part is turned into sliding round it.
pub fn limit_approach(
    wanted: Vec2,
    offset: Vec2,
    reach: f32,
    its_velocity: Vec2,
    going_along: bool,
) -> Vec2 {
    if wanted.dot(offset) <= 0.0 {
        return wanted;
    }
    let distance = offset.length();
    let towards = offset / distance;
    let allowed = (distance - reach).max(0.0) / CLOSING_TIME
        + its_velocity.dot(towards).max(0.0)
        + NUDGE_SPEED;
    let excess = (wanted.dot(towards) - allowed).max(0.0);
    let slide = if going_along { 0.0 } else { SLIDE_SHARE * excess };
    wanted - towards * excess
        + towards.perp() * slide.copysign(towards.perp_dot(wanted) + TIE_BREAK_SPEED)
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;
    use crate::collision::neighbour_list::NeighbourList;
    use crate::geometry::{hash_direction, hash_fraction, smoothstep};

    fn scalar_acceleration(offset: Vec2, closing: Vec2, reach: f32, horizon: f32) -> Vec2 {
        let (ahead, speed) = closing.normalize_and_length();
        let (miss, needed) = (ahead.perp_dot(offset), reach - ahead.perp_dot(offset).abs());
        let time = ((ahead.dot(offset) - (reach * reach - miss * miss).sqrt()) / speed).max(0.0);
        if ahead.dot(offset) <= 0.0 || needed <= 0.0 || time >= horizon {
            return Vec2::ZERO;
        }
        let sidestep =
            (KEEP_RIGHT_BIAS - miss).signum() * SIDESTEP_GAIN * needed / (time + REACTION_TIME);
        let brake = 0.5 * speed * needed / reach * (1.0 - time / 0.8).max(0.0);
        (ahead.perp() * sidestep * smoothstep(0.2, 1.0, speed) - ahead * brake)
            * (1.0 - time / horizon)
            / (time + REACTION_TIME)
    }

    #[test]
    fn simd_agrees_with_scalar_code_and_exactly_with_the_baseline_instructions() {
        for seed in 0..300 {
            let draw = |number: u32| {
                hash_direction(seed << 10 | number) * 2.0 * hash_fraction(!seed ^ number)
            };
            let people: Vec<_> =
                (0..1 + seed % 21).map(|nth| [0, 1, 2].map(|part| draw(3 * nth + part))).collect();
            let ([place, velocity, goal_velocity], radius) =
                (people[0], |nth: u32| 0.2 + 0.01 * nth as f32);
            let (mut avoidance, mut others) = (Avoidance::default(), NeighbourList::new(0, 0));
            let (mut dodged, mut kept) = (Vec2::ZERO, goal_velocity);
            for (&person, nth) in people.iter().zip(0..) {
                avoidance.add(
                    person[0],
                    person[1],
                    person[2],
                    radius(nth),
                    (nth % 3 < 2).then_some(nth % 3),
                );
                if nth > 0 {
                    let (offset, reach) = (person[0] - place, radius(0) + radius(nth));
                    let horizon = if nth % 3 == 0 { COMPANION_HORIZON } else { STRANGER_HORIZON };
                    others.add(nth);
                    dodged += scalar_acceleration(
                        offset,
                        velocity - person[1],
                        reach + PASSING_GAP,
                        horizon,
                    );
                    kept = limit_approach(
                        kept,
                        offset,
                        reach,
                        person[1],
                        person[2].dot(goal_velocity) > 0.0,
                    );
                }
            }
            let mut walkers = WalkerBatch {
                wanted: [goal_velocity; LANES],
                goal_velocities: [goal_velocity; LANES],
                ..WalkerBatch::default()
            };
            let lane = seed as usize % LANES;
            walkers.contacts[lane] = others.all();
            let wide = [
                avoidance.acceleration(0, others.batches()),
                avoidance.limit_approaches(&walkers)[lane],
            ];
            assert!(wide[0].distance(dodged) < 1e-3 && wide[1].distance(kept) < 1e-4, "{seed}");
            let baseline = dispatch!(Level::baseline(), simd => [sum_threats(simd, &avoidance, 0, others.batches()), limit_approaches_simd(simd, &avoidance, &walkers)[lane]]);
            assert_eq!(wide, baseline);
        }
    }
}
