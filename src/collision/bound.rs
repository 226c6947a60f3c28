//! Time-varying bounds, in two or three dimensions. Time is counted in ticks.
//!
//! The published bound grows with the square of its age. This one grows along the chord of that
//! parabola, which contains it and makes the meeting of two bounds a quadratic.

use std::ops::{Add, Mul, Sub};

use glam::{Vec2, Vec3};

/// Metres by which a body may stray from its predicted path: at first, and at the bound's end.
const FIRST_SLACK: f32 = 0.04;
pub const LAST_SLACK: f32 = 0.25;

pub trait Point:
    Copy + Default + Add<Output = Self> + Sub<Output = Self> + Mul<f32, Output = Self>
{
    fn dot(self, other: Self) -> f32;
    /// A point in the plane has a height of 0.
    fn in_space(self) -> Vec3;
}

impl Point for Vec2 {
    fn dot(self, other: Self) -> f32 {
        Vec2::dot(self, other)
    }

    fn in_space(self) -> Vec3 {
        self.extend(0.0)
    }
}

impl Point for Vec3 {
    fn dot(self, other: Self) -> f32 {
        Vec3::dot(self, other)
    }

    fn in_space(self) -> Vec3 {
        self
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Body<P> {
    pub position: P,
    /// Metres a tick.
    pub step: P,
    pub radius: f32,
}

/// A promise that a body stays inside a moving, growing ball for `life` ticks.
#[derive(Clone, Copy, Debug, Default)]
pub struct Bound<P> {
    origin: P,
    pub step: P,
    radius: f32,
    growth: f32,
    born: u32,
    pub life: u32,
}

impl<P: Point> Bound<P> {
    pub fn new(body: Body<P>, now: u32, life: u32) -> Self {
        let growth = (LAST_SLACK - FIRST_SLACK) / life as f32;
        Self {
            origin: body.position,
            step: body.step,
            radius: body.radius,
            growth,
            born: now,
            life,
        }
    }

    pub fn age(&self, now: u32) -> u32 {
        now.wrapping_sub(self.born)
    }

    pub fn ticks_left(&self, now: u32) -> u32 {
        self.life - self.age(now)
    }

    pub fn centre(&self, now: u32) -> P {
        self.origin + self.step * self.age(now) as f32
    }

    pub fn reach(&self, now: u32) -> f32 {
        self.radius + self.slack(now)
    }

    pub fn holds(&self, position: P, now: u32) -> bool {
        let stray = position - self.centre(now);
        stray.dot(stray) <= self.slack(now).powi(2)
    }

    fn slack(&self, now: u32) -> f32 {
        FIRST_SLACK + self.growth * self.age(now) as f32
    }

    pub fn approach(&self, other: &Self, now: u32) -> Approach {
        let (apart, drift) = (other.centre(now) - self.centre(now), other.step - self.step);
        let growth = self.growth + other.growth;
        Approach {
            distance_squared: apart.dot(apart),
            parting: apart.dot(drift),
            curvature: drift.dot(drift) - growth * growth,
            reach: self.reach(now) + other.reach(now),
            growth,
            ticks: self.ticks_left(now).min(other.ticks_left(now)),
        }
    }
}

/// How two bounds move and grow towards each other.
pub struct Approach {
    distance_squared: f32,
    parting: f32,
    curvature: f32,
    reach: f32,
    growth: f32,
    ticks: u32,
}

impl Approach {
    /// Ticks until the bounds come within `margin`, rounded early. Nothing if either ends first.
    pub fn meets_in(&self, margin: f32) -> Option<u32> {
        // A millimetre covers the rounding of coordinates in the largest scene.
        let reach = self.reach + margin + 1e-3;
        let excess = self.distance_squared - reach * reach;
        if excess <= 0.0 {
            return Some(0);
        }
        let slope = self.parting - reach * self.growth;
        let ticks = self.ticks as f32;
        if excess + ticks * (2.0 * slope + ticks * self.curvature.min(0.0)) > 0.0 {
            return None;
        }
        let time = excess / ((slope * slope - self.curvature * excess).sqrt() - slope);
        (0.0..ticks).contains(&time).then_some(time as u32)
    }
}
