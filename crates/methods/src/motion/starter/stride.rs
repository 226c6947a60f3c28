//! A model of one stride. The legs follow the textbook shapes of thigh, knee and foot angle over a
//! cycle; the body's height and speed are then whatever keeps the standing foot on its spot.

use std::f32::consts::TAU;

use glam::{FloatExt, Mat3, Vec2, Vec3};

use super::film;
use super::stance::{Hold, Stance, foot, swinging, v};
use crate::geometry::smoothstep;
use crate::motion::capture::Arc;
use crate::motion::skeleton::*;

/// Degrees at a percentage of the cycle from the foot's landing.
type Curve = &'static [(f32, f32)];

/// The thigh ahead of vertical, the knee's bend, and the toe's dip.
#[rustfmt::skip]
const WALK: [Curve; 3] = [
    &[(0., 25.), (10., 23.), (20., 14.), (30., 3.), (40., -8.), (52., -19.), (60., -14.), (70., 7.), (80., 23.), (88., 28.)],
    &[(0., 5.), (14., 19.), (26., 13.), (40., 6.), (50., 11.), (60., 36.), (72., 63.), (80., 53.), (90., 18.), (96., 4.)],
    &[(0., -19.), (8., -2.), (14., 0.), (30., 0.), (40., 4.), (50., 17.), (60., 54.), (66., 64.), (74., 44.), (82., 18.), (91., -9.), (97., -21.)],
];
#[rustfmt::skip]
const RUN: [Curve; 3] = [
    &[(0., 26.), (12., 20.), (24., -2.), (35., -20.), (44., -22.), (55., -7.), (68., 21.), (82., 41.), (92., 33.)],
    &[(0., 19.), (14., 42.), (25., 32.), (35., 17.), (45., 36.), (58., 82.), (70., 97.), (82., 66.), (93., 22.)],
    &[(0., -9.), (7., 0.), (15., 3.), (25., 22.), (35., 60.), (48., 86.), (60., 100.), (72., 66.), (85., 12.), (94., -11.)],
];

/// One way of going. Unless a unit is given, 1 is ordinary.
#[derive(Clone, Copy)]
pub struct Manner {
    pub runs: bool,
    /// Metres a second, and radians a second to the right.
    pub speed: f32,
    pub turn: f32,
    pub step: f32,
    /// Of the swinging leg: the knee's bend, and radians more of thigh.
    pub heels: f32,
    pub knees: f32,
    /// Radians: of both knees all the time, of the trunk, and of the head.
    pub crouch: f32,
    pub lean: f32,
    pub nod: f32,
    /// Metres from the middle to each foot.
    pub width: f32,
    pub sway: f32,
    pub hips: f32,
    pub shoulders: f32,
    /// Radians: each arm's swing, the elbows' bend, and how far out they are carried.
    pub swing: [f32; 2],
    pub bend: f32,
    pub out: f32,
    pub holds: [Option<Hold>; 2],
}

impl Manner {
    pub fn take(&self) -> Vec<Pose> {
        let stride = Stride::new(self);
        let cycle = stride.length / self.speed;
        let path = Arc { start: Vec2::ZERO, velocity: Vec2::X * self.speed, turn: self.turn };
        film(3.3 * cycle, |seconds| {
            let on_path = |joint: Vec3| {
                turned(joint, path.heading(seconds)) + path.place(seconds).extend(0.0)
            };
            stride.stance((seconds / cycle).fract()).pose().map(on_path)
        })
    }

    /// The share of a cycle for which a foot is down.
    fn duty(&self) -> f32 {
        if self.runs { 0.33 } else { 0.59 }
    }

    /// The ankle from its hip, and the foot's angles. `phase` is the leg's own.
    fn leg(&self, phase: f32) -> (Vec3, Vec3) {
        let [thigh, knee, dip] =
            if self.runs { RUN } else { WALK }.map(|curve| angle(curve, phase));
        let swung = ((phase - self.duty()) / (1.0 - self.duty())).max(0.0);
        let (aloft, late) =
            ((swung * TAU / 2.0).sin(), (swung.powf(1.3) * TAU / 2.0).sin().powi(2));
        let thigh = 0.08 + (thigh - 0.08) * self.step + self.knees * late + 0.55 * self.crouch;
        let knee = knee * self.step.sqrt() * 1.0.lerp(self.heels, aloft) + self.crouch;
        let ahead = |angle: f32| v(angle.sin(), 0.0, -angle.cos());
        let dip = dip * self.step.min(1.15) * 1.0.lerp(self.heels, aloft) - 0.6 * self.knees * late;
        (ahead(thigh) * THIGH + ahead(thigh - knee) * SHIN, v(0.0, dip, 0.0))
    }
}

struct Stride<'a> {
    manner: &'a Manner,
    /// Metres of a cycle, and the standing toe's place ahead of the hips at the landing.
    length: f32,
    landing: f32,
    /// The hips' mean height, and the cosine and sine of their rise and fall.
    height: Vec3,
}

impl<'a> Stride<'a> {
    fn new(manner: &'a Manner) -> Self {
        let phases = || (1..20).map(|step| manner.duty() * step as f32 / 20.0);
        let fit = |basis: &dyn Fn(f32) -> Vec3, value: &dyn Fn(f32) -> f32| {
            let outer = |b: Vec3| Mat3::from_cols(b * b.x, b * b.y, b * b.z);
            let normal =
                phases().map(|phase| outer(basis(phase))).sum::<Mat3>() + Mat3::IDENTITY * 1e-4;
            normal.inverse() * phases().map(|phase| basis(phase) * value(phase)).sum::<Vec3>()
        };
        let toe = |phase: f32| manner.leg(phase).0 + foot(manner.leg(phase).1);
        let line = fit(&|phase| v(1.0, phase, 0.0), &|phase| toe(phase).x);
        let height = fit(&bounce, &|phase| {
            (TOE_HEIGHT - toe(phase).z).max(ANKLE_HEIGHT - manner.leg(phase).0.z)
        });
        Self { manner, length: -line.y, landing: line.x, height: height - Vec3::X * 0.004 }
    }

    /// At phase 0 the right foot lands.
    fn stance(&self, phase: f32) -> Stance {
        let manner = self.manner;
        let wave = |late: f32| (TAU * (phase - late)).cos();
        let twice = |late: f32| (2.0 * TAU * (phase - late)).cos();
        let (middle, bank) = (manner.duty() / 2.0, (manner.speed * manner.turn / 9.81).atan());
        let lead = if manner.runs { -0.12 } else { 0.0 };
        let pelvis = v(
            0.008 * twice(0.12),
            0.02 * manner.sway * wave(middle),
            self.height.dot(bounce(phase)),
        );
        let mut stance = Stance {
            pelvis,
            hips: v(
                0.07 * manner.hips * wave(0.14) - bank,
                0.0,
                -0.09 * manner.hips * manner.step * wave(lead),
            ),
            chest: v(
                -0.022 * manner.sway * wave(middle) - bank,
                manner.lean + 0.016 * twice(0.1),
                0.09 * manner.shoulders * wave(lead + 0.03) + 0.15 * manner.turn,
            ),
            head: v(-0.5 * bank, manner.nod + 0.02 * twice(0.2), 0.3 * manner.turn),
            ..Stance::STANDING
        };
        for (side, own) in [(phase + 0.5).fract(), phase].into_iter().enumerate() {
            let (ankle, angles) = self.foot(own, side, pelvis.z);
            let ahead = |late: f32| -(TAU * (own - late - lead)).cos();
            let (swing, follows) = (manner.swing[side], if manner.runs { 0.4 } else { 0.75 });
            let bend = manner.bend
                + follows * swing * (0.5 + ahead(0.09)).max(0.0) * (0.6 + 0.4 * ahead(0.09));
            let behind =
                if manner.runs { 0.38 + 0.5 * manner.lean } else { 0.22 * swing - manner.lean };
            let hold = match manner.holds[side] {
                Some((wrist, elbow)) => {
                    (wrist + v(0.012 * ahead(0.1), 0.0, 0.006 * twice(0.25)), elbow)
                }
                None => swinging(swing * ahead(0.02) - behind, bend, manner.out),
            };
            stance =
                stance.with_foot(side, ankle - Vec3::Y * 0.9 * bank, angles).holding(side, hold);
        }
        stance
    }

    /// While it stands its toe is put exactly on its spot, and that correction fades in the swing.
    fn foot(&self, phase: f32, side: usize, height: f32) -> (Vec3, Vec3) {
        let (manner, duty) = (self.manner, self.manner.duty());
        let correction = |phase: f32| {
            let (ankle, angles) = manner.leg(phase);
            let ankle = ankle + Vec3::Z * self.height.dot(bounce(phase));
            let toe = ankle + foot(angles);
            v(
                self.landing - self.length * phase - toe.x,
                0.0,
                (TOE_HEIGHT - toe.z).max(ANKLE_HEIGHT - ankle.z),
            )
        };
        let swung = ((phase - duty) / (1.0 - duty)).max(0.0);
        let (ankle, angles) = manner.leg(phase);
        let mut ankle = ankle
            + Vec3::Z * height
            + correction(phase.min(duty)).lerp(correction(0.0), smoothstep(0.0, 1.0, swung));
        let clear = 0.025 * (swung * TAU / 2.0).sin().max(0.0).sqrt();
        ankle.z = ankle.z.max(clear + ANKLE_HEIGHT.max(TOE_HEIGHT - foot(angles).z));
        // On a bend the ground turns under a standing foot.
        let bend = -manner.turn / manner.speed * ankle.x * ankle.x / 2.0;
        ankle.y = SIDES[side] * (manner.width + 0.02 * (swung * TAU / 2.0).sin()) - bend;
        (ankle, angles.with_z(0.1 * SIDES[side] + manner.turn / manner.speed * ankle.x))
    }
}

fn bounce(phase: f32) -> Vec3 {
    v(1.0, (2.0 * TAU * phase).cos(), (2.0 * TAU * phase).sin())
}

/// Radians, by a periodic cubic through the curve's points.
fn angle(curve: Curve, phase: f32) -> f32 {
    let next = curve.partition_point(|point| point.0 <= 100.0 * phase) + curve.len();
    let [before, from, to, after] = [next - 2, next - 1, next, next + 1].map(|index| {
        let (at, degrees) = curve[index % curve.len()];
        Vec2::new(at + 100.0 * ((index / curve.len()) as f32 - 1.0), degrees)
    });
    let slope = |a: Vec2, b: Vec2| (b.y - a.y) / (b.x - a.x) * (to.x - from.x);
    let t = f32::inverse_lerp(from.x, to.x, 100.0 * phase);
    let curve = t * (1.0 - t) * (slope(before, to) * (1.0 - t) - slope(from, after) * t);
    (from.y.lerp(to.y, smoothstep(0.0, 1.0, t)) + curve).to_radians()
}
