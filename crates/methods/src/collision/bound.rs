//! Time-varying bounds, in two or three dimensions. Time is counted in ticks.
//!
//! The published bound grows with the square of its age. This one grows along the chord of that
//! parabola, which contains it and makes the meeting of two bounds a quadratic.

use std::ops::{Add, Mul, Sub};

use glam::{Vec2, Vec3};

/// Metres by which a body may stray from its predicted path: at first, and at the bound's end.
const FIRST_SLACK: f32 = 0.04;
pub const LAST_SLACK: f32 = 0.25;
/// Metres that cover the rounding of coordinates in the largest scene.
pub const ROUNDING: f32 = 1e-3;

pub trait Point:
    Copy + Default + Add<Output = Self> + Sub<Output = Self> + Mul<f32, Output = Self>
{
    const AXES: usize;
    fn dot(self, other: Self) -> f32;
    /// A point in the plane has a height of 0.
    fn in_space(self) -> Vec3;
}

impl Point for Vec2 {
    const AXES: usize = 2;

    fn dot(self, other: Self) -> f32 {
        Vec2::dot(self, other)
    }

    fn in_space(self) -> Vec3 {
        self.extend(0.0)
    }
}

impl Point for Vec3 {
    const AXES: usize = 3;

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
    pub origin: P,
    pub step: P,
    radius: f32,
    pub growth: f32,
    pub born: u32,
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

    /// Whether the two are within `margin` now, or will be at the next tick.
    pub fn is_near(&self, other: &Self, margin: f32, now: u32) -> bool {
        [now, now.wrapping_add(1)].into_iter().any(|tick| {
            let apart = other.centre(tick) - self.centre(tick);
            apart.dot(apart) <= (self.reach(tick) + other.reach(tick) + margin + ROUNDING).powi(2)
        })
    }
}
