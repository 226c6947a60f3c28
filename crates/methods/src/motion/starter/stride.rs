//! A model of one cycle of walking or running.
//!
//! The angles of the thigh, knee and foot follow textbook curves. The height of the body and the
//! length of the stride are then fitted so that the standing foot stays on its spot.

use std::f32::consts::TAU;

use glam::{FloatExt, Mat3, Vec2, Vec3};

use super::key_pose::{ArmPose, KeyPose, swinging_arm, toe_offset, v};
use super::sampling::sample_poses;
use crate::geometry::smoothstep;
use crate::motion::capture::CircularArc;
use crate::motion::skeleton::*;

/// The points of a periodic curve. Each is a percentage of the cycle, counted from the foot's
/// landing, and an angle in degrees.
type AngleCurve = &'static [(f32, f32)];

struct LegCurves {
    /// How far the thigh is ahead of vertical.
    thigh: AngleCurve,
    /// How far the knee is bent.
    knee: AngleCurve,
    /// How far the toe points down.
    foot: AngleCurve,
}

#[rustfmt::skip]
const WALK_CURVES: LegCurves = LegCurves {
    thigh: &[(0., 25.), (10., 23.), (20., 14.), (30., 3.), (40., -8.), (52., -19.), (60., -14.), (70., 7.), (80., 23.), (88., 28.)],
    knee: &[(0., 5.), (14., 19.), (26., 13.), (40., 6.), (50., 11.), (60., 36.), (72., 63.), (80., 53.), (90., 18.), (96., 4.)],
    foot: &[(0., -19.), (8., -2.), (14., 0.), (30., 0.), (40., 4.), (50., 17.), (60., 54.), (66., 64.), (74., 44.), (82., 18.), (91., -9.), (97., -21.)],
};
#[rustfmt::skip]
const RUN_CURVES: LegCurves = LegCurves {
    thigh: &[(0., 26.), (12., 20.), (24., -2.), (35., -20.), (44., -22.), (55., -7.), (68., 21.), (82., 41.), (92., 33.)],
    knee: &[(0., 19.), (14., 42.), (25., 32.), (35., 17.), (45., 36.), (58., 82.), (70., 97.), (82., 66.), (93., 22.)],
    foot: &[(0., -9.), (7., 0.), (15., 3.), (25., 22.), (35., 60.), (48., 86.), (60., 100.), (72., 66.), (85., 12.), (94., -11.)],
};

/// One way of walking or running. Angles are in radians, and a factor of 1 is ordinary.
#[derive(Clone, Copy)]
pub(super) struct GaitParameters {
    pub(crate) runs: bool,
    /// Metres a second.
    pub(crate) speed: f32,
    /// Radians a second, to the right.
    pub(crate) turn_rate: f32,
    /// A factor on the legs' angles, and so on the length of a step.
    pub(crate) step_scale: f32,
    /// A factor on the bend of the swinging leg's knee, which lifts the heel.
    pub(crate) heel_lift: f32,
    /// An angle added to the swinging leg's thigh, which lifts the knee.
    pub(crate) knee_lift: f32,
    /// An angle by which both knees are always bent.
    pub(crate) crouch: f32,
    /// The angle by which the trunk leans forwards.
    pub(crate) lean: f32,
    /// The angle by which the head is bowed.
    pub(crate) nod: f32,
    /// The metres from the centre line to each foot.
    pub(crate) half_width: f32,
    /// A factor on the body's sway from side to side.
    pub(crate) sway: f32,
    /// A factor on the tilt and twist of the hips.
    pub(crate) hip_swing: f32,
    /// A factor on the twist of the shoulders.
    pub(crate) shoulder_swing: f32,
    /// The angle by which the left and the right arm swing.
    pub(crate) arm_swing: [f32; 2],
    /// The angle by which the elbows are bent.
    pub(crate) elbow_bend: f32,
    /// The angle by which the arms are held away from the body.
    pub(crate) arms_out: f32,
    /// For the left and the right arm, a pose that it keeps instead of swinging.
    pub(crate) held_arms: [Option<ArmPose>; 2],
}

/// One leg at one moment, before it is fitted to the ground.
struct LegPose {
    /// The offset from the hip to the ankle.
    ankle: Vec3,
    /// The rotation of the foot.
    foot: Vec3,
}

impl GaitParameters {
    /// The poses of a little over three cycles.
    pub(crate) fn generate_take(&self) -> Vec<Pose> {
        let stride = StrideModel::new(self);
        let cycle = stride.length / self.speed;
        let path = CircularArc {
            start: Vec2::ZERO,
            velocity: Vec2::X * self.speed,
            turn_rate: self.turn_rate,
        };
        sample_poses(3.3 * cycle, |seconds| {
            let on_path = |joint: Vec3| {
                turned(joint, path.heading(seconds)) + path.position(seconds).extend(0.0)
            };
            stride.key_pose((seconds / cycle).fract()).pose().map(on_path)
        })
    }

    /// The share of a cycle for which a foot is down.
    fn duty_factor(&self) -> f32 {
        if self.runs { 0.33 } else { 0.59 }
    }

    /// `phase` is 0 when this leg's foot lands.
    fn leg(&self, phase: f32) -> LegPose {
        let curves = if self.runs { RUN_CURVES } else { WALK_CURVES };
        let [thigh, knee, dip] =
            [curves.thigh, curves.knee, curves.foot].map(|curve| angle_at(curve, phase));
        let swung = ((phase - self.duty_factor()) / (1.0 - self.duty_factor())).max(0.0);
        // These rise from 0 to 1 and fall back during the swing. The second peaks later.
        let aloft = (swung * TAU / 2.0).sin();
        let late = (swung.powf(1.3) * TAU / 2.0).sin().powi(2);
        let thigh =
            0.08 + (thigh - 0.08) * self.step_scale + self.knee_lift * late + 0.55 * self.crouch;
        let knee = knee * self.step_scale.sqrt() * 1.0.lerp(self.heel_lift, aloft) + self.crouch;
        let ahead = |angle: f32| v(angle.sin(), 0.0, -angle.cos());
        let dip = dip * self.step_scale.min(1.15) * 1.0.lerp(self.heel_lift, aloft)
            - 0.6 * self.knee_lift * late;
        LegPose {
            ankle: ahead(thigh) * THIGH_LENGTH + ahead(thigh - knee) * SHIN_LENGTH,
            foot: v(0.0, dip, 0.0),
        }
    }
}

/// A gait, with the motion of the hips that keeps its standing foot still.
struct StrideModel<'a> {
    gait: &'a GaitParameters,
    /// The metres covered in one cycle.
    length: f32,
    /// The metres by which a toe is ahead of the hips as its foot lands.
    landing: f32,
    /// The coefficients of [`height_basis`] that give the height of the hips.
    height: Vec3,
}

impl<'a> StrideModel<'a> {
    fn new(gait: &'a GaitParameters) -> Self {
        let phases = || (1..20).map(|step| gait.duty_factor() * step as f32 / 20.0);
        // A least squares fit of three basis functions, over the time for which the foot is down.
        let fit = |basis: &dyn Fn(f32) -> Vec3, value: &dyn Fn(f32) -> f32| {
            let outer = |b: Vec3| Mat3::from_cols(b * b.x, b * b.y, b * b.z);
            let normal =
                phases().map(|phase| outer(basis(phase))).sum::<Mat3>() + Mat3::IDENTITY * 1e-4;
            normal.inverse() * phases().map(|phase| basis(phase) * value(phase)).sum::<Vec3>()
        };
        let toe = |phase: f32| gait.leg(phase).ankle + toe_offset(gait.leg(phase).foot);
        let line = fit(&|phase| v(1.0, phase, 0.0), &|phase| toe(phase).x);
        let height = fit(&height_basis, &|phase| {
            (TOE_HEIGHT - toe(phase).z).max(ANKLE_HEIGHT - gait.leg(phase).ankle.z)
        });
        Self { gait, length: -line.y, landing: line.x, height: height - Vec3::X * 0.004 }
    }

    /// At phase 0 the right foot lands.
    fn key_pose(&self, phase: f32) -> KeyPose {
        let gait = self.gait;
        let wave = |delay: f32| (TAU * (phase - delay)).cos();
        let double_wave = |delay: f32| (2.0 * TAU * (phase - delay)).cos();
        let mid_stance = gait.duty_factor() / 2.0;
        // The angle at which the body leans into a bend.
        let bank = (gait.speed * gait.turn_rate / 9.81).atan();
        let lead = if gait.runs { -0.12 } else { 0.0 };
        let pelvis = v(
            0.008 * double_wave(0.12),
            0.02 * gait.sway * wave(mid_stance),
            self.height.dot(height_basis(phase)),
        );
        let mut key_pose = KeyPose {
            pelvis,
            hips: v(
                0.07 * gait.hip_swing * wave(0.14) - bank,
                0.0,
                -0.09 * gait.hip_swing * gait.step_scale * wave(lead),
            ),
            chest: v(
                -0.022 * gait.sway * wave(mid_stance) - bank,
                gait.lean + 0.016 * double_wave(0.1),
                0.09 * gait.shoulder_swing * wave(lead + 0.03) + 0.15 * gait.turn_rate,
            ),
            head: v(-0.5 * bank, gait.nod + 0.02 * double_wave(0.2), 0.3 * gait.turn_rate),
            ..KeyPose::STANDING
        };
        for (side, leg_phase) in [(phase + 0.5).fract(), phase].into_iter().enumerate() {
            let (ankle, angles) = self.place_foot(leg_phase, side, pelvis.z);
            // From -1 to 1. An arm swings ahead as the leg on its own side swings back.
            let ahead = |delay: f32| -(TAU * (leg_phase - delay - lead)).cos();
            let arm = match gait.held_arms[side] {
                Some(held) => {
                    let jiggle = v(0.012 * ahead(0.1), 0.0, 0.006 * double_wave(0.25));
                    ArmPose { wrist: held.wrist + jiggle, ..held }
                }
                None => {
                    let amplitude = gait.arm_swing[side];
                    let follow_through = if gait.runs { 0.4 } else { 0.75 };
                    let flexion = gait.elbow_bend
                        + follow_through
                            * amplitude
                            * (0.5 + ahead(0.09)).max(0.0)
                            * (0.6 + 0.4 * ahead(0.09));
                    let behind = if gait.runs {
                        0.38 + 0.5 * gait.lean
                    } else {
                        0.22 * amplitude - gait.lean
                    };
                    swinging_arm(amplitude * ahead(0.02) - behind, flexion, gait.arms_out)
                }
            };
            key_pose =
                key_pose.with_foot(side, ankle - Vec3::Y * 0.9 * bank, angles).with_arm(side, arm);
        }
        key_pose
    }

    /// The position of an ankle and the rotation of its foot, with the hips at `height`. While the
    /// foot is down its toe is moved exactly onto its spot, and that correction fades in the swing.
    fn place_foot(&self, phase: f32, side: usize, height: f32) -> (Vec3, Vec3) {
        let (gait, duty) = (self.gait, self.gait.duty_factor());
        let correction = |phase: f32| {
            let LegPose { ankle, foot: angles } = gait.leg(phase);
            let ankle = ankle + Vec3::Z * self.height.dot(height_basis(phase));
            let toe = ankle + toe_offset(angles);
            v(
                self.landing - self.length * phase - toe.x,
                0.0,
                (TOE_HEIGHT - toe.z).max(ANKLE_HEIGHT - ankle.z),
            )
        };
        let swung = ((phase - duty) / (1.0 - duty)).max(0.0);
        let LegPose { ankle, foot: angles } = gait.leg(phase);
        let mut ankle = ankle
            + Vec3::Z * height
            + correction(phase.min(duty)).lerp(correction(0.0), smoothstep(0.0, 1.0, swung));
        let clearance = 0.025 * (swung * TAU / 2.0).sin().max(0.0).sqrt();
        ankle.z = ankle.z.max(clearance + ANKLE_HEIGHT.max(TOE_HEIGHT - toe_offset(angles).z));
        // On a bend the ground turns under a standing foot.
        let bend = -gait.turn_rate / gait.speed * ankle.x * ankle.x / 2.0;
        ankle.y = SIDE_SIGNS[side] * (gait.half_width + 0.02 * (swung * TAU / 2.0).sin()) - bend;
        (ankle, angles.with_z(0.1 * SIDE_SIGNS[side] + gait.turn_rate / gait.speed * ankle.x))
    }
}

/// The basis for the height of the hips: a constant, and a wave that repeats with every step.
fn height_basis(phase: f32) -> Vec3 {
    v(1.0, (2.0 * TAU * phase).cos(), (2.0 * TAU * phase).sin())
}

/// The angle in radians at a phase, on a periodic cubic spline through the curve's points.
fn angle_at(curve: AngleCurve, phase: f32) -> f32 {
    let next = curve.partition_point(|&(percent, _)| percent <= 100.0 * phase) + curve.len();
    let [before, from, to, after] = [next - 2, next - 1, next, next + 1].map(|index| {
        let (percent, degrees) = curve[index % curve.len()];
        Vec2::new(percent + 100.0 * ((index / curve.len()) as f32 - 1.0), degrees)
    });
    let slope = |a: Vec2, b: Vec2| (b.y - a.y) / (b.x - a.x) * (to.x - from.x);
    let t = f32::inverse_lerp(from.x, to.x, 100.0 * phase);
    let tangent_term = t * (1.0 - t) * (slope(before, to) * (1.0 - t) - slope(from, after) * t);
    (from.y.lerp(to.y, smoothstep(0.0, 1.0, t)) + tangent_term).to_radians()
}
