//! A motion of one class that is given by a few numbers. Generated hands and the crowds that prompt
//! visitors both perform these.

use glam::Vec2;
use rand::{Rng, RngExt};
use serde::{Deserialize, Serialize};

use super::built_in_class::BuiltInClass;
use super::crowd_motion::CrowdMotion;
use crate::geometry::sunflower;

/// A motion that travels along y, separates along x and turns clockwise. Its unit of length is the
/// radius of the hand or the crowd that performs it.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename = "Intention")]
pub struct ParametricMotion {
    pub class: BuiltInClass,
    /// The length of the path travelled.
    pub distance: f32,
    /// Radians through which the path bends.
    pub bend: f32,
    /// Radians through which the shape turns.
    pub angle: f32,
    /// The factor by which the shape grows. It is below 1 if the shape shrinks.
    pub factor: f32,
    /// The distance that each of two parts goes in a split or a join.
    pub parting: f32,
    /// 0 if travelling and parting happen together, up to 1 if one follows the other.
    pub sequence: f32,
    /// Growth progresses as time raised to this power.
    pub easing: f32,
}

impl ParametricMotion {
    /// A random motion of the given class.
    pub fn draw(class: BuiltInClass, random: &mut impl Rng) -> Self {
        let mut between = |low: f32, high: f32| random.random_range(low..high);
        Self {
            class,
            distance: if class.travels() { between(2.0, 6.0) } else { 0.0 },
            bend: if class == BuiltInClass::Translate {
                6.0 * between(0.0, 1.0).powi(3)
            } else {
                between(0.0, 0.3)
            },
            angle: if class.turns() { between(0.8, 2.6) } else { 0.0 },
            factor: between(1.5, 2.6).powi(i32::from(class.grows()) - i32::from(class.shrinks())),
            parting: if class.splits() || class.joins() { between(1.2, 3.0) } else { 0.0 },
            sequence: if class.travels() && class != BuiltInClass::Translate {
                between(-0.2, 1.6).clamp(0.0, 1.0)
            } else {
                0.0
            },
            easing: between(0.8, 1.25),
        }
    }

    /// Whether every parameter is in a usable range. One that was read from a file may not be.
    pub fn is_valid(&self) -> bool {
        let sizes = [self.distance, self.bend, self.angle, self.parting];
        sizes.iter().all(|size| (0.0..100.0).contains(size))
            && [self.factor, self.easing].iter().all(|value| (0.05..20.0).contains(value))
            && (0.0..=1.0).contains(&self.sequence)
    }

    pub fn has_two_parts(&self) -> bool {
        self.parting > 0.0
    }

    /// Where a point of the shape is at a `time` from 0 to 1. If the motion has two parts, `side`
    /// is -1 or 1 and says which of them the point belongs to.
    pub fn position_at(&self, point: Vec2, side: f32, time: f32) -> Vec2 {
        let early = (time / (1.0 - 0.55 * self.sequence)).min(1.0);
        let late = 1.0 - ((1.0 - time) / (1.0 - 0.45 * self.sequence)).min(1.0);
        // A join travels and then closes. A split parts and then travels.
        let (travelled, parted) =
            if self.class.joins() { (early, 1.0 - late) } else { (late, early) };
        let swept = (self.bend * travelled).max(1e-4);
        let travel =
            Vec2::new(1.0 - swept.cos(), swept.sin()) * (self.distance * travelled / swept);
        let in_shape = Vec2::from_angle(self.angle * time).rotate(point)
            * self.factor.powf(time.powf(self.easing));
        travel + in_shape + Vec2::X * side * self.parting * parted * f32::from(self.has_two_parts())
    }

    /// The same motion, with the parameters that have no effect on it at their neutral values.
    pub(super) fn without_unseen_parts(self) -> Self {
        Self {
            bend: if self.class.travels() { self.bend } else { 0.0 },
            easing: if self.factor == 1.0 { 1.0 } else { self.easing },
            ..self
        }
    }

    /// The tracks of a round crowd that performs this motion exactly.
    pub fn tracks(&self) -> CrowdMotion {
        let track = |point: Vec2| {
            let times = (0..=15_u8).map(|frame| f32::from(frame) / 15.0);
            times.map(|time| self.position_at(point, point.x.signum(), time)).collect()
        };
        CrowdMotion::new(sunflower(20).map(track).collect())
            .expect("valid parameters keep it in range")
    }
}
