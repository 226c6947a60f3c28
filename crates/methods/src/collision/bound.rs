//! Time-varying bounds, in two or three dimensions. Time is counted in ticks.
//!
//! The published bound grows with the square of its age. This one grows linearly, along the chord
//! of that parabola. It contains the published bound, and the time at which two bounds meet is the
//! root of a quadratic.

use std::ops::{Add, Mul, Sub};

use glam::{Vec2, Vec3};

/// The metres by which a body may stray from its predicted path when its bound is new.
const INITIAL_SLACK: f32 = 0.04;
/// The metres by which a body may stray from its predicted path at the end of its bound's life.
pub(crate) const FINAL_SLACK: f32 = 0.25;
/// A margin in metres that covers the rounding of coordinates in the largest scene.
pub(crate) const ROUNDING_MARGIN: f32 = 1e-3;

/// A vector in two or three dimensions, so that people and birds can share the broad phase.
pub trait SpaceVector:
    Copy + Default + Add<Output = Self> + Sub<Output = Self> + Mul<f32, Output = Self>
{
    const AXES: usize;
    fn dot(self, other: Self) -> f32;
    /// The same point in three dimensions. A point in the plane gets a height of 0.
    fn to_3d(self) -> Vec3;
}

impl SpaceVector for Vec2 {
    const AXES: usize = 2;

    fn dot(self, other: Self) -> f32 {
        Vec2::dot(self, other)
    }

    fn to_3d(self) -> Vec3 {
        self.extend(0.0)
    }
}

impl SpaceVector for Vec3 {
    const AXES: usize = 3;

    fn dot(self, other: Self) -> f32 {
        Vec3::dot(self, other)
    }

    fn to_3d(self) -> Vec3 {
        self
    }
}

/// A moving disc or ball, as the broad phase sees it.
#[derive(Clone, Copy, Debug)]
pub struct Body<P> {
    pub position: P,
    /// The velocity in metres per tick.
    pub step: P,
    pub radius: f32,
}

/// A moving, growing ball that is predicted to contain a body for `life` ticks.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bound<P> {
    /// The centre at the tick `created_at`.
    pub(crate) origin: P,
    /// The velocity of the centre in metres per tick.
    pub(crate) step: P,
    /// The radius of the body itself.
    radius: f32,
    /// The metres that the radius gains in a tick.
    pub(crate) growth: f32,
    pub(crate) created_at: u32,
    pub(crate) life: u32,
}

impl<P: SpaceVector> Bound<P> {
    pub(crate) fn new(body: Body<P>, now: u32, life: u32) -> Self {
        let growth = (FINAL_SLACK - INITIAL_SLACK) / life as f32;
        Self {
            origin: body.position,
            step: body.step,
            radius: body.radius,
            growth,
            created_at: now,
            life,
        }
    }

    pub(crate) fn age(&self, now: u32) -> u32 {
        now.wrapping_sub(self.created_at)
    }

    pub(crate) fn ticks_left(&self, now: u32) -> u32 {
        self.life - self.age(now)
    }

    pub(crate) fn centre(&self, now: u32) -> P {
        self.origin + self.step * self.age(now) as f32
    }

    /// The radius of the bound at a tick.
    pub(crate) fn radius_at(&self, now: u32) -> f32 {
        self.radius + self.slack(now)
    }

    /// Whether a body whose centre is at `position` is still wholly inside the bound.
    pub(crate) fn contains(&self, position: P, now: u32) -> bool {
        let stray = position - self.centre(now);
        stray.dot(stray) <= self.slack(now).powi(2)
    }

    fn slack(&self, now: u32) -> f32 {
        INITIAL_SLACK + self.growth * self.age(now) as f32
    }

    /// Whether the two bounds are within `margin` metres now, or will be at the next tick.
    pub(crate) fn is_near(&self, other: &Self, margin: f32, now: u32) -> bool {
        [now, now.wrapping_add(1)].into_iter().any(|tick| {
            let apart = other.centre(tick) - self.centre(tick);
            apart.dot(apart)
                <= (self.radius_at(tick) + other.radius_at(tick) + margin + ROUNDING_MARGIN).powi(2)
        })
    }
}
