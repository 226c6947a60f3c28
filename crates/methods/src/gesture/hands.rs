//! Generated hands, for the starter examples. No person made these gestures.

use std::f32::consts::TAU;

use glam::Vec2;
use rand::{Rng, RngExt};
use serde::{Deserialize, Serialize};

use super::{Class, Stroke};
use crate::geometry::smoothstep;

const POINTS: u32 = 20;

/// A motion of one class, as both a hand and a crowd can make it. It travels along y, parts along
/// x and turns clockwise, in sizes of the hand or the crowd.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
pub struct Intention {
    pub class: Class,
    pub distance: f32,
    /// Radians through which the path bends.
    pub bend: f32,
    pub angle: f32,
    /// The factor of growth, and the distance that each of two parts goes.
    pub factor: f32,
    pub parting: f32,
    /// How far the two halves of a hybrid are done one after the other, from 0 to 1.
    pub sequence: f32,
    /// The power of time that gives the progress.
    pub easing: f32,
}

impl Intention {
    pub fn draw(class: Class, random: &mut impl Rng) -> Self {
        let mut between = |low: f32, high: f32| random.random_range(low..high);
        Self {
            class,
            distance: if class.travels() { between(2.0, 6.0) } else { 0.0 },
            bend: if class == Class::Translate {
                6.0 * between(0.0, 1.0).powi(3)
            } else {
                between(0.0, 0.3)
            },
            angle: if class.turns() { between(0.8, 2.6) } else { 0.0 },
            factor: between(1.5, 2.6).powi(i32::from(class.grows()) - i32::from(class.shrinks())),
            parting: if class.splits() || class.joins() { between(1.2, 3.0) } else { 0.0 },
            sequence: if class.travels() && class != Class::Translate {
                between(-0.2, 1.6).clamp(0.0, 1.0)
            } else {
                0.0
            },
            easing: between(0.8, 1.25),
        }
    }

    /// For one that has been read from a file.
    pub fn is_sound(&self) -> bool {
        let sizes = [self.distance, self.bend, self.angle, self.parting];
        sizes.iter().all(|size| (0.0..100.0).contains(size))
            && [self.factor, self.easing].iter().all(|power| (0.05..20.0).contains(power))
            && (0.0..=1.0).contains(&self.sequence)
    }

    pub fn has_two_parts(&self) -> bool {
        self.parting > 0.0
    }

    /// Where a point is at a share of the time. `side` is its part, -1 or 1, and `point` its place
    /// in the whole, or in that part.
    pub fn place(&self, point: Vec2, side: f32, time: f32) -> Vec2 {
        let early = (time / (1.0 - 0.55 * self.sequence)).min(1.0);
        let late = 1.0 - ((1.0 - time) / (1.0 - 0.45 * self.sequence)).min(1.0);
        let (travelled, parted) =
            if self.class.joins() { (early, 1.0 - late) } else { (late, early) };
        let swept = (self.bend * travelled).max(1e-4);
        let travel =
            Vec2::new(1.0 - swept.cos(), swept.sin()) * (self.distance * travelled / swept);
        let own = Vec2::from_angle(self.angle * time).rotate(point)
            * self.factor.powf(time.powf(self.easing));
        travel + own + Vec2::X * side * self.parting * parted * f32::from(self.has_two_parts())
    }
}

/// One hand or two make the motion, imperfectly: fingers differ, land apart, and the wrist sways.
pub fn perform(intention: &Intention, random: &mut impl Rng) -> Vec<Stroke> {
    let mut between = |low: f32, high: f32| random.random_range(low..high);
    let class = intention.class;
    let (size, seconds) = (between(35.0, 75.0), between(0.6, 2.2));
    let mut fingers: Vec<(Vec2, f32)> = Vec::new();
    if intention.has_two_parts() {
        for side in [-1.0, 1.0] {
            let count = between(1.0, 6.0) as u32;
            let (gap, tilt) = (between(0.5, 1.0), between(-0.7, 0.7));
            let tip = |finger: u32| {
                Vec2::from_angle(tilt).rotate(Vec2::new(
                    0.12 * (finger % 2) as f32,
                    0.36 * (finger as f32 - (count - 1) as f32 / 2.0),
                ))
            };
            fingers.extend((0..count).map(|finger| (tip(finger) + Vec2::X * side * gap, side)));
        }
    } else {
        // With two fingers, growing and shrinking cannot be told from parting and joining.
        let fewest = match class {
            Class::Translate => 1.0,
            Class::Expand | Class::Contract => 3.0,
            _ => 2.0,
        };
        let count = (fewest + (11.0 - fewest) * between(0.0, 1.0).powi(2)) as u32;
        let (start, squash) = (between(0.0, TAU), between(0.45, 1.0));
        let round = |finger: u32| {
            Vec2::from_angle(TAU * (finger as f32 + between(-0.2, 0.2)) / count as f32)
                * Vec2::new(1.0, squash)
        };
        fingers.extend((0..count).map(round).map(|tip| (Vec2::from_angle(start).rotate(tip), 0.0)));
    }
    let (sway, swell) = (between(-0.2, 0.2), between(-0.12, 0.12));
    let drift = Vec2::from_angle(between(0.0, TAU)) * between(0.0, 0.3);
    let bearing = Vec2::from_angle(between(0.0, TAU)) * size;
    let mirror = Vec2::new(between(-1.0, 1.0).signum(), 1.0);
    let stroke = |&(tip, side): &(Vec2, f32)| {
        let (landing, lift) = (between(0.0, 0.06), between(0.96, 1.0));
        let stray = Vec2::from_angle(between(0.0, TAU)) * between(0.0, 0.07);
        let point = |step: u32| {
            let time = landing + (lift - landing) * step as f32 / (POINTS - 1) as f32;
            let share = smoothstep(0.0, 1.0, time);
            let swayed = Vec2::from_angle(sway * share).rotate(tip) * (1.0 + swell * share);
            let place = bearing
                .rotate((intention.place(swayed, side, share) + (drift + stray) * share) * mirror)
                + 600.0;
            ((time * seconds * 1000.0).round() / 1000.0, (place * 10.0).round() / 10.0)
        };
        (0..POINTS).map(point).collect()
    };
    fingers.iter().map(stroke).collect()
}
