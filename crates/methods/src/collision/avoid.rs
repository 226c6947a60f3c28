//! Anticipation: step aside for a collision that is coming, and never lean hard on anyone.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, u32x8};
use glam::Vec2;

use crate::geometry::lanes::{LANES, Vectors, gather, widely};

/// Metres of air that people like to leave as they pass.
const COMFORT: f32 = 0.08;
/// Seconds added to the time to a collision, which bounds the reaction to an imminent one.
const REACTION: f32 = 0.3;
/// Metres by which a dead-ahead meeting is read as off-centre, so that both keep to the right.
const KEEP_RIGHT: f32 = 0.15;
/// The gain of a sidestep, which must hold its own against the pull of the goal.
const SWERVE: f32 = 7.0;
/// Seconds in which a gap may be closed.
const CLOSING_TIME: f32 = 0.2;
/// Metres a second with which someone who is blocked still presses, to be let through.
const NUDGE: f32 = 0.3;
/// The share of a blocked velocity that goes into sliding round, and the metres a second by which
/// a tie is broken to the right.
const SLIDE: f32 = 0.7;
const TIE: f32 = 0.06;

/// Seconds ahead that people look for strangers, and for their own, whom they expect to stop.
const STRANGERS: f32 = 2.0;
const COMPANIONS: f32 = 0.5;

/// All that people see of each other, in half a cache line each: position and velocity, then
/// radius, party and heading.
#[derive(Default)]
pub struct Passers {
    all: Vec<[[f32; 4]; 2]>,
    widest: f32,
}

impl Passers {
    pub fn clear(&mut self) {
        self.all.clear();
    }

    /// Those of one `party` are companions. `heading` is the way that they want to go, or zero.
    #[inline]
    pub fn add(
        &mut self,
        [position, velocity, heading]: [Vec2; 3],
        radius: f32,
        party: Option<u32>,
    ) {
        // Not a number equals nothing.
        let party = party.map_or(f32::NAN, |party| party as f32);
        if radius > self.widest {
            self.widest = radius;
        }
        self.all.push([
            [position.x, position.y, velocity.x, velocity.y],
            [radius, party, heading.x, heading.y],
        ]);
    }

    pub fn heading(&self, body: usize) -> Vec2 {
        Vec2::from_slice(&self.all[body][1][2..])
    }

    /// The acceleration that avoids the collisions that are coming. People in close order have no
    /// closing speed, so it leaves them alone.
    pub fn dodge(&self, body: usize, neighbours: &[[u32; LANES]]) -> Vec2 {
        widely!(dodge(self, body, neighbours))
    }

    /// [`keep_off`] for eight walkers, and each of their contacts in turn.
    pub fn keep_off(&self, walkers: &Walkers<'_>) -> [Vec2; LANES] {
        widely!(keep_off_all(self, walkers))
    }
}

#[derive(Default)]
pub struct Walkers<'a> {
    pub bodies: [u32; LANES],
    pub contacts: [&'a [u32]; LANES],
    pub wanted: [Vec2; LANES],
    /// Whoever heads this way is going along.
    pub wishes: [Vec2; LANES],
}

/// Few neighbours are on a collision course, so those are sifted out first.
#[inline(always)]
fn dodge<S: Simd>(simd: S, passers: &Passers, body: usize, neighbours: &[[u32; LANES]]) -> Vec2 {
    let [[x, y, across, down], [radius, ..]] = passers.all[body];
    let own =
        [Vectors::splat(simd, Vec2::new(x, y)), Vectors::splat(simd, Vec2::new(across, down))];
    let widest = (radius + passers.widest + COMFORT).powi(2);
    let mut sum = Vectors::splat(simd, Vec2::ZERO);
    for batches in neighbours.chunks(LANES) {
        let (mut threats, mut count) = ([[0; LANES]; LANES + 1], 0);
        for batch in batches {
            let [places, velocities] = gather(simd, &passers.all, batch, 0);
            let (offset, closing) = (places - own[0], own[1] - velocities);
            let (aside, speed_squared) = (closing.perp_dot(offset), closing.dot(closing));
            let is_threat =
                offset.dot(closing).simd_gt(0.0) & (aside * aside).simd_lt(speed_squared * widest);
            u32x8::load_array_ref(simd, batch)
                .compress(is_threat)
                .store_slice(&mut threats.as_flattened_mut()[count..][..LANES]);
            count += (is_threat.to_bitmask() as u8).count_ones() as usize;
        }
        threats.as_flattened_mut()[count..][..LANES].fill(body as u32);
        for batch in &threats[..count.div_ceil(LANES)] {
            swerve(simd, &passers.all, (body, own), batch, &mut sum);
        }
    }
    sum.sum()
}

#[inline(always)]
fn swerve<S: Simd>(
    simd: S,
    all: &[[[f32; 4]; 2]],
    (body, [position, velocity]): (usize, [Vectors<S>; 2]),
    batch: &[u32; LANES],
    sum: &mut Vectors<S>,
) {
    let (zero, one, [radius, party, ..]) =
        (f32x8::splat(simd, 0.0), f32x8::splat(simd, 1.0), all[body][1]);
    let [places, velocities] = gather(simd, all, batch, 0);
    let [Vectors { x: radii, y: parties }, _] = gather(simd, all, batch, 1);
    let (offset, closing) = (places - position, velocity - velocities);
    let (approach, speed_squared) = (offset.dot(closing), closing.dot(closing));
    let reach = radii + (radius + COMFORT);
    let speed = speed_squared.sqrt();
    let slowness = one / speed;
    let miss = closing.perp_dot(offset) * slowness;
    let depth = reach * reach - miss * miss;
    let time = ((approach * slowness - depth.max(0.0).sqrt()) * slowness).max(0.0);
    let haste = parties.simd_eq(party).select(one * COMPANIONS.recip(), one * STRANGERS.recip());
    let (nearness, soonness) = (one - time * haste, one / (time + REACTION));
    let is_coming = speed_squared.simd_ge(1e-4) & depth.simd_gt(0.0) & nearness.simd_gt(0.0);
    let needed = reach - miss.abs();
    // At a crawl there is nothing to swerve for, and doing so would keep a packed crowd stirring.
    let pace = ((speed - 0.2) * 1.25).max(0.0).min(1.0);
    let sidestep = (needed * soonness * pace * pace * (one * 3.0 - pace * 2.0) * SWERVE)
        .copysign(-(miss - KEEP_RIGHT));
    let brake = speed * needed * 0.5 / reach * (one - time * 1.25).max(0.0);
    let urgency = nearness * soonness * slowness;
    sum.x += is_coming.select((-closing.y * sidestep - closing.x * brake) * urgency, zero);
    sum.y += is_coming.select((closing.x * sidestep - closing.y * brake) * urgency, zero);
}

#[inline(always)]
fn keep_off_all<S: Simd>(
    simd: S,
    Passers { all, .. }: &Passers,
    walkers: &Walkers<'_>,
) -> [Vec2; LANES] {
    let [position, _] = gather(simd, all, &walkers.bodies, 0);
    let [Vectors { x: radius, .. }, _] = gather(simd, all, &walkers.bodies, 1);
    let (mut wanted, wish) =
        (Vectors::load(simd, &walkers.wanted), Vectors::load(simd, &walkers.wishes));
    for turn in 0..walkers.contacts.iter().fold(0, |most, list| list.len().max(most)) {
        // Whoever has no more contacts meets themselves, in no direction.
        let mut others = [0; LANES];
        for (lane, other) in others.iter_mut().enumerate() {
            *other = *walkers.contacts[lane].get(turn).unwrap_or(&walkers.bodies[lane]);
        }
        let [places, velocities] = gather(simd, all, &others, 0);
        let [Vectors { x: radii, .. }, headings] = gather(simd, all, &others, 1);
        let offset = places - position;
        let distance = offset.dot(offset).sqrt();
        let inverse = f32x8::splat(simd, 1.0) / distance.max(1e-9);
        let towards = Vectors { x: offset.x * inverse, y: offset.y * inverse };
        let allowed = (distance - radii - radius).max(0.0) * CLOSING_TIME.recip()
            + velocities.dot(towards).max(0.0)
            + NUDGE;
        let excess = (towards.dot(wanted) - allowed).max(0.0);
        let slide = headings.dot(wish).simd_gt(0.0).select(f32x8::splat(simd, 0.0), excess * SLIDE);
        let slide = slide.copysign(towards.perp_dot(wanted) + TIE);
        wanted.x -= towards.x * excess + towards.y * slide;
        wanted.y -= towards.y * excess - towards.x * slide;
    }
    wanted.to_array()
}

/// Takes from a wanted velocity the part that would press into a body at `offset`. Where the
/// body is not `going_along`, waiting is no use, and some of that part goes into sliding round it.
pub fn keep_off(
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
    let allowed =
        (distance - reach).max(0.0) / CLOSING_TIME + its_velocity.dot(towards).max(0.0) + NUDGE;
    let excess = (wanted.dot(towards) - allowed).max(0.0);
    let slide = if going_along { 0.0 } else { SLIDE * excess };
    wanted - towards * excess + towards.perp() * slide.copysign(towards.perp_dot(wanted) + TIE)
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;
    use crate::collision::partners::Partners;
    use crate::geometry::{any_direction, scatter, smoothstep};

    fn plain_dodge(offset: Vec2, closing: Vec2, reach: f32, horizon: f32) -> Vec2 {
        let (ahead, speed) = closing.normalize_and_length();
        let (miss, needed) = (ahead.perp_dot(offset), reach - ahead.perp_dot(offset).abs());
        let time = ((ahead.dot(offset) - (reach * reach - miss * miss).sqrt()) / speed).max(0.0);
        if ahead.dot(offset) <= 0.0 || needed <= 0.0 || time >= horizon {
            return Vec2::ZERO;
        }
        let sidestep = (KEEP_RIGHT - miss).signum() * SWERVE * needed / (time + REACTION);
        let brake = 0.5 * speed * needed / reach * (1.0 - time / 0.8).max(0.0);
        (ahead.perp() * sidestep * smoothstep(0.2, 1.0, speed) - ahead * brake)
            * (1.0 - time / horizon)
            / (time + REACTION)
    }

    #[test]
    fn eight_at_a_time_equals_one_at_a_time_and_the_oldest_instructions_exactly() {
        for seed in 0..300 {
            let draw =
                |number: u32| any_direction(seed << 10 | number) * 2.0 * scatter(!seed ^ number);
            let people: Vec<_> =
                (0..1 + seed % 21).map(|nth| [0, 1, 2].map(|part| draw(3 * nth + part))).collect();
            let ([place, velocity, wish], radius) = (people[0], |nth: u32| 0.2 + 0.01 * nth as f32);
            let (mut passers, mut others) = (Passers::default(), Partners::new(0, 0));
            let (mut dodged, mut kept) = (Vec2::ZERO, wish);
            for (&person, nth) in people.iter().zip(0..) {
                passers.add(person, radius(nth), (nth % 3 < 2).then_some(nth % 3));
                if nth > 0 {
                    let (offset, reach) = (person[0] - place, radius(0) + radius(nth));
                    let horizon = if nth % 3 == 0 { COMPANIONS } else { STRANGERS };
                    others.add(nth);
                    dodged += plain_dodge(offset, velocity - person[1], reach + COMFORT, horizon);
                    kept = keep_off(kept, offset, reach, person[1], person[2].dot(wish) > 0.0);
                }
            }
            let mut walkers =
                Walkers { wanted: [wish; LANES], wishes: [wish; LANES], ..Walkers::default() };
            let lane = seed as usize % LANES;
            walkers.contacts[lane] = others.all();
            let wide = [passers.dodge(0, others.batches()), passers.keep_off(&walkers)[lane]];
            assert!(wide[0].distance(dodged) < 1e-3 && wide[1].distance(kept) < 1e-4, "{seed}");
            let oldest = dispatch!(Level::baseline(), simd => [dodge(simd, &passers, 0, others.batches()), keep_off_all(simd, &passers, &walkers)[lane]]);
            assert_eq!(wide, oldest);
        }
    }
}
