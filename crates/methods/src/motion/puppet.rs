//! A figure in full detail: its clips blended, and each planted foot held to its spot of ground
//! (event-driven crowds, section 4.2.4).

use glam::{FloatExt, Vec2, Vec3, Vec3Swizzles};

use super::locomotion::Going;
use super::posture::Posture;
use super::skeleton::*;
use super::{Bank, Gait, Kind, Play};
use crate::geometry::smoothstep;

/// Metres that a toe keeps off the ground unless it is held, and the seconds in which it gets there.
const CLEARANCE: f32 = 0.03;
const PEELING: f32 = 0.03;
/// Metres that a held foot may be from where the clip has it, standing and on the move.
const SLACK: (f32, f32) = (0.14, 0.5);
/// Seconds of the step that then brings it there.
const STEP: f32 = 0.28;
/// Metres that the hips may sink for a held foot to stay in reach.
const DEEPEST: f32 = 0.1;

/// Where a figure is in one frame.
pub struct Placing {
    /// On ground that may itself be moving.
    pub position: Vec2,
    /// As a share of 1.75 m.
    pub height: f32,
    /// From 0 at the tick before to 1 at the latest.
    pub between: f32,
    /// Since the last frame: the seconds, and how far the ground has moved.
    pub seconds: f32,
    pub carried: Vec2,
}

#[derive(Clone, Copy, Default)]
struct Foot {
    anchor: Option<Vec2>,
    /// How far it is from where the clip has it. Once it is free, this dies away.
    offset: Vec2,
    /// Seconds left of a step that the clip does not have.
    stepping: f32,
}

#[derive(Clone, Copy, Default)]
pub struct Puppet {
    feet: [Foot; 2],
    sunk: f32,
}

impl Puppet {
    /// In the figure's own frame and size.
    pub fn pose(&mut self, bank: &Bank, gait: &Gait, placing: &Placing) -> Pose {
        let fade = smoothstep(0.0, 1.0, gait.fade);
        let (mut posture, mut footing) = (Posture::default(), 0.0);
        for (play, share) in [(gait.now, fade), (gait.before, 1.0 - fade)] {
            if share > 0.0 {
                posture.add(&layer(bank, gait, play, placing.between), share);
                footing += share * f32::from(play.kind <= Kind::Fight || play.kind == Kind::Duck);
            }
        }
        let mut pose = bank.reference.decode(&posture);
        let toes = [0, 1].map(|side| {
            let contact = if footing > 0.9 { *posture.contact(side) } else { -1.0 };
            let toe = self.place_toe(side, *posture.toe(side), contact, gait, placing);
            pose[TOE[side]].lerp(toe, footing)
        });
        self.sink(&mut pose, toes, placing.seconds);
        (0..2).for_each(|side| bend_leg(&mut pose, side, toes[side]));
        pose
    }

    fn place_toe(
        &mut self,
        side: usize,
        toe: Vec3,
        contact: f32,
        gait: &Gait,
        placing: &Placing,
    ) -> Vec3 {
        let other_is_held = self.feet[1 - side].anchor.is_some();
        let foot = &mut self.feet[side];
        let wanted = placing.position + gait.facing.rotate(toe.xy()) * placing.height;
        foot.stepping = (foot.stepping - placing.seconds).max(0.0);
        if contact > 0.0 && foot.stepping == 0.0 {
            let anchor =
                foot.anchor.map_or(wanted + foot.offset, |anchor| anchor + placing.carried);
            (foot.anchor, foot.offset) = (Some(anchor), anchor - wanted);
            let slack = if gait.now.kind.is_gait() || !other_is_held { SLACK.1 } else { SLACK.0 };
            if foot.offset.length() > slack * placing.height {
                (foot.anchor, foot.stepping) = (None, STEP);
            }
        } else {
            foot.anchor = None;
            foot.offset *= (-placing.seconds / 0.07).exp();
        }
        // Nobody's leg reaches further, as when they have been put somewhere else.
        foot.offset = foot.offset.clamp_length_max(SLACK.1 * placing.height);

        let held = if foot.anchor.is_some() { smoothstep(0.0, PEELING, contact) } else { 0.0 };
        let step = (std::f32::consts::PI * foot.stepping / STEP).sin();
        let free = toe.z.max(TOE_HEIGHT + CLEARANCE) + 0.04 * step;
        // A foot that lands on its heel keeps its toe up a moment longer.
        let raised = if gait.now.kind.is_gait() { smoothstep(0.1, 0.02, contact) } else { 1.0 };
        let down = TOE_HEIGHT + raised * (toe.z - TOE_HEIGHT - 0.025).max(0.0);
        let offset = Vec2::new(gait.facing.dot(foot.offset), gait.facing.perp_dot(foot.offset));
        (toe.xy() + offset / placing.height).extend(free.lerp(down, held))
    }

    fn sink(&mut self, pose: &mut Pose, toes: [Vec3; 2], seconds: f32) {
        let shortfall = |side: usize| {
            let leg = toes[side] - pose[HIP[side]];
            // A trailing foot can go up on its toes, and a leading one cannot.
            let longest = if leg.x < 0.0 { LEG + 0.6 * FOOT } else { LEG + 0.1 + 0.1 * leg.x };
            let highest = (longest * longest - leg.xy().length_squared()).max(0.0).sqrt();
            if self.feet[side].anchor.is_some() { -leg.z - highest } else { 0.0 }
        };
        self.sunk =
            shortfall(0).max(shortfall(1)).max(self.sunk - 0.4 * seconds).clamp(0.0, DEEPEST);
        pose.iter_mut().for_each(|joint| joint.z -= self.sunk);
    }
}

fn layer(bank: &Bank, gait: &Gait, play: Play, between: f32) -> Posture {
    let (accent, phase) = (&play.style_in(bank).accent, play.phase_at(between));
    let mut posture = Posture::default();
    posture.add_from(&accent.frames, phase, 1.0);
    if play.kind.is_gait() {
        let going = Going { running: gait.running, speed: gait.speed, turn: gait.turn };
        let stride = bank.locomotion.add_to(&mut posture, going, phase, 1.0) + accent.stride;
        // The steps are as long as the ground that is really covered, and short ones are low too.
        let scale = (gait.speed * gait.cycle / stride.max(0.3)).min(1.4);
        let lift = scale.clamp(0.3, 1.0);
        for side in 0..2 {
            // Whatever the blend makes of it, a foot is down at its own key time and up at the other's.
            let away = ((phase + 0.5 * side as f32).fract() - 0.5).abs();
            let (least, most) = (0.2.lerp(0.08, gait.running), 0.36.lerp(0.24, gait.running));
            let contact = posture.contact(side);
            *contact = contact.max((least - away) * gait.cycle).min((most - away) * gait.cycle);
            let toe = posture.toe(side);
            (toe.x, toe.z) =
                (0.8 * FOOT + (toe.x - 0.8 * FOOT) * scale, TOE_HEIGHT.lerp(toe.z, lift));
        }
        let root = posture.root();
        root.z = root.z.lerp(ANKLE_HEIGHT + LEG - 0.01, 0.7 * (1.0 - lift));
    }
    posture
}

/// The foot keeps its slope unless the heel must rise for the leg to reach.
fn bend_leg(pose: &mut Pose, side: usize, toe: Vec3) {
    const LONGEST: f32 = LEG - 0.002;
    let (hip, mut foot) = (pose[HIP[side]], pose[TOE[side]] - pose[ANKLE[side]]);
    // A straight leg does not show which way its knee bends, so the hips have a say.
    let forwards = (pose[HIP[1]] - pose[HIP[0]]).cross(hip - pose[ANKLE[side]]).normalize_or_zero();
    let knee_out = pose[KNEE[side]] - hip.midpoint(pose[ANKLE[side]]) + 0.08 * forwards;
    let lowest = toe.z.min(TOE_HEIGHT) + ANKLE_HEIGHT - TOE_HEIGHT;
    if toe.z - foot.z < lowest && toe.z > 0.0 {
        let rise = (toe.z - lowest).clamp(-FOOT, FOOT);
        foot = (foot.xy().normalize_or(Vec2::X) * (FOOT * FOOT - rise * rise).sqrt()).extend(rise);
    }
    if hip.distance(toe - foot) > LONGEST {
        let (ankle, end) = reach(hip, toe, (LONGEST, FOOT), -foot);
        foot = end - ankle;
    }
    (pose[KNEE[side]], pose[ANKLE[side]]) = reach(hip, toe - foot, (THIGH, SHIN), knee_out);
    pose[TOE[side]] = pose[ANKLE[side]] + foot;
}
