//! Works out a person's pose in full detail. It blends their clips, and then holds each planted
//! foot to its spot on the ground by inverse kinematics (the event-driven paper, section 4.2.4).

use std::f32::consts::PI;

use glam::{FloatExt, Vec2, Vec3, Vec3Swizzles};

use super::animation::{AnimationState, ClipPlayback};
use super::bank::MotionBank;
use super::kind::MotionKind;
use super::locomotion::LocomotionParameters;
use super::pose_vector::PoseVector;
use super::skeleton::*;
use crate::geometry::smoothstep;

/// The metres by which a toe that is not planted clears the ground.
const TOE_CLEARANCE: f32 = 0.03;
/// The seconds in which a toe crosses that clearance, as it lands or lifts.
const TOE_LIFT_SECONDS: f32 = 0.03;
/// The metres that a planted foot may be from where the clip puts it, when the person is standing
/// on both feet. Beyond that it takes a corrective step.
const MAX_STANDING_FOOT_OFFSET: f32 = 0.14;
/// The same limit at any other time.
const MAX_FOOT_OFFSET: f32 = 0.5;
const CORRECTIVE_STEP_SECONDS: f32 = 0.28;
/// The metres that the hips may be lowered to keep a planted foot within reach.
const MAX_HIP_DROP: f32 = 0.1;

/// Where a person is in the frame that is being drawn.
pub struct PersonPlacement {
    /// The position in the world, in metres.
    pub position: Vec2,
    /// The person's height, as a share of 1.75 m.
    pub height: f32,
    /// The moment being drawn, from 0 at the previous tick to 1 at the latest.
    pub tick_fraction: f32,
    /// The seconds since the last frame.
    pub seconds: f32,
    /// How far the ground underfoot has moved since the last frame.
    pub ground_shift: Vec2,
}

#[derive(Clone, Copy, Default)]
struct FootState {
    /// The position in the world to which the toe is held, while the foot is planted.
    anchor: Option<Vec2>,
    /// The toe's offset from where the clip puts it. It decays once the foot is free.
    offset: Vec2,
    /// The seconds that remain of a corrective step.
    step_remaining: f32,
}

/// Poses one person. It remembers from frame to frame where their feet are planted.
#[derive(Clone, Copy, Default)]
pub struct PoseSolver {
    /// Left, then right.
    feet: [FootState; 2],
    /// The metres by which the hips are currently lowered.
    hip_drop: f32,
}

impl PoseSolver {
    /// The pose for this frame, in the person's own frame of reference and at the standard height.
    pub fn pose(
        &mut self,
        bank: &MotionBank,
        animation: &AnimationState,
        placement: &PersonPlacement,
    ) -> Pose {
        let fade = smoothstep(0.0, 1.0, animation.fade);
        let mut blend = PoseVector::default();
        // The share of the blend that comes from clips in which the person is on their feet.
        let mut on_feet = 0.0;
        let mut shaking_hands = 0.0;
        for (playback, share) in [(animation.current, fade), (animation.previous, 1.0 - fade)] {
            if share > 0.0 {
                blend.add(
                    &sample_playback(bank, animation, playback, placement.tick_fraction),
                    share,
                );
                shaking_hands += share * f32::from(playback.kind == MotionKind::Handshake);
                on_feet += share * f32::from(playback.kind.is_on_feet());
            }
        }
        let mut pose = bank.reference.decode(&blend);
        if shaking_hands > 0.0 {
            move_right_hand(&mut pose, shaking_hands * animation.reach);
        }
        let toes = [0, 1].map(|side| {
            let contact = if on_feet > 0.9 { *blend.contact_mut(side) } else { -1.0 };
            let toe = self.place_toe(side, *blend.toe_mut(side), contact, animation, placement);
            pose[TOE[side]].lerp(toe, on_feet)
        });
        self.lower_hips(&mut pose, toes, placement.seconds);
        for (side, toe) in toes.into_iter().enumerate() {
            solve_leg(&mut pose, side, toe);
        }
        pose
    }

    /// Plants or frees one foot, and returns where its toe should be. `toe` is where the clips put
    /// it, and `contact` is positive while they have it on the ground.
    fn place_toe(
        &mut self,
        side: usize,
        toe: Vec3,
        contact: f32,
        animation: &AnimationState,
        placement: &PersonPlacement,
    ) -> Vec3 {
        let is_gait = animation.current.kind.is_gait();
        let other_is_planted = self.feet[1 - side].anchor.is_some();
        let foot = &mut self.feet[side];
        let wanted = placement.position + animation.facing.rotate(toe.xy()) * placement.height;
        foot.step_remaining = (foot.step_remaining - placement.seconds).max(0.0);
        if contact > 0.0 && foot.step_remaining == 0.0 {
            let anchor =
                foot.anchor.map_or(wanted + foot.offset, |anchor| anchor + placement.ground_shift);
            foot.anchor = Some(anchor);
            foot.offset = anchor - wanted;
            let max_offset = if is_gait || !other_is_planted {
                MAX_FOOT_OFFSET
            } else {
                MAX_STANDING_FOOT_OFFSET
            };
            if foot.offset.length() > max_offset * placement.height {
                foot.anchor = None;
                foot.step_remaining = CORRECTIVE_STEP_SECONDS;
            }
        } else {
            foot.anchor = None;
            foot.offset *= (-placement.seconds / 0.07).exp();
        }
        // This keeps the foot within the leg's reach if the person has been moved a long way at
        // once.
        foot.offset = foot.offset.clamp_length_max(MAX_FOOT_OFFSET * placement.height);

        let planted =
            if foot.anchor.is_some() { smoothstep(0.0, TOE_LIFT_SECONDS, contact) } else { 0.0 };
        let step_arc = (PI * foot.step_remaining / CORRECTIVE_STEP_SECONDS).sin();
        let free_height = toe.z.max(TOE_HEIGHT + TOE_CLEARANCE) + 0.04 * step_arc;
        // A foot that lands on its heel keeps its toe up a moment longer.
        let raised = if is_gait { smoothstep(0.1, 0.02, contact) } else { 1.0 };
        let planted_height = TOE_HEIGHT + raised * (toe.z - TOE_HEIGHT - 0.025).max(0.0);
        let offset =
            Vec2::new(animation.facing.dot(foot.offset), animation.facing.perp_dot(foot.offset));
        (toe.xy() + offset / placement.height).extend(free_height.lerp(planted_height, planted))
    }

    /// Lowers the whole body until the planted toes are within reach. It rises again gradually.
    fn lower_hips(&mut self, pose: &mut Pose, toes: [Vec3; 2], seconds: f32) {
        let needed_drop = |side: usize| {
            let leg = toes[side] - pose[HIP[side]];
            // A trailing foot can go up on its toes, and a leading one cannot.
            let reach = if leg.x < 0.0 {
                LEG_LENGTH + 0.6 * FOOT_LENGTH
            } else {
                LEG_LENGTH + 0.1 + 0.1 * leg.x
            };
            let max_height = (reach * reach - leg.xy().length_squared()).max(0.0).sqrt();
            if self.feet[side].anchor.is_some() { -leg.z - max_height } else { 0.0 }
        };
        self.hip_drop = needed_drop(0)
            .max(needed_drop(1))
            .max(self.hip_drop - 0.4 * seconds)
            .clamp(0.0, MAX_HIP_DROP);
        for joint in pose {
            joint.z -= self.hip_drop;
        }
    }
}

/// The pose of one of a person's two clips. A gait is its style added to the locomotion blend.
fn sample_playback(
    bank: &MotionBank,
    animation: &AnimationState,
    playback: ClipPlayback,
    tick_fraction: f32,
) -> PoseVector {
    let layer = &playback.style_in(bank).layer;
    let phase = playback.phase_at(tick_fraction);
    let mut pose = PoseVector::default();
    pose.add_sample(&layer.frames, phase, 1.0);
    if playback.kind.is_gait() {
        let AnimationState { running, speed, turn_rate, .. } = *animation;
        let parameters = LocomotionParameters { running, speed, turn_rate };
        let stride = bank.locomotion.add_blend(&mut pose, parameters, phase, 1.0) + layer.stride;
        limit_contacts(&mut pose, animation, phase);
        scale_steps(&mut pose, (speed * animation.cycle_seconds / stride.max(0.3)).min(1.4));
    }
    pose
}

/// Ensures that each foot is down about its own key time and up about the other foot's, whatever
/// the blend has made of the contacts.
fn limit_contacts(pose: &mut PoseVector, animation: &AnimationState, phase: f32) {
    // Half of the shortest and of the longest contact, as shares of the cycle.
    let shortest = 0.2.lerp(0.08, animation.running);
    let longest = 0.36.lerp(0.24, animation.running);
    for side in 0..2 {
        let from_key_time = ((phase + 0.5 * side as f32).fract() - 0.5).abs();
        let contact = pose.contact_mut(side);
        *contact = contact
            .max((shortest - from_key_time) * animation.cycle_seconds)
            .min((longest - from_key_time) * animation.cycle_seconds);
    }
}

/// Scales the steps to match the ground that is really covered. Short steps are also made lower,
/// and the body more upright.
fn scale_steps(pose: &mut PoseVector, scale: f32) {
    let lift = scale.clamp(0.3, 1.0);
    for side in 0..2 {
        let toe = pose.toe_mut(side);
        toe.x = 0.8 * FOOT_LENGTH + (toe.x - 0.8 * FOOT_LENGTH) * scale;
        toe.z = TOE_HEIGHT.lerp(toe.z, lift);
    }
    let root = pose.root_mut();
    root.z = root.z.lerp(ANKLE_HEIGHT + LEG_LENGTH - 0.01, 0.7 * (1.0 - lift));
}

/// Bends one leg so that its toe is at `toe`. The foot keeps its slope, unless the heel would go
/// into the ground, or must rise for the leg to reach.
fn solve_leg(pose: &mut Pose, side: usize, toe: Vec3) {
    const MAX_LEG_REACH: f32 = LEG_LENGTH - 0.002;
    let hip = pose[HIP[side]];
    let mut foot = pose[TOE[side]] - pose[ANKLE[side]];
    // A straight leg does not show which way its knee bends, so the knee is biased forwards.
    let forwards = (pose[HIP[1]] - pose[HIP[0]]).cross(hip - pose[ANKLE[side]]).normalize_or_zero();
    let knee_direction = pose[KNEE[side]] - hip.midpoint(pose[ANKLE[side]]) + 0.08 * forwards;
    let min_ankle_height = toe.z.min(TOE_HEIGHT) + ANKLE_HEIGHT - TOE_HEIGHT;
    if toe.z - foot.z < min_ankle_height && toe.z > 0.0 {
        let rise = (toe.z - min_ankle_height).clamp(-FOOT_LENGTH, FOOT_LENGTH);
        let run = (FOOT_LENGTH * FOOT_LENGTH - rise * rise).sqrt();
        foot = (foot.xy().normalize_or(Vec2::X) * run).extend(rise);
    }
    if hip.distance(toe - foot) > MAX_LEG_REACH {
        let (ankle, end) = solve_two_bones(hip, toe, MAX_LEG_REACH, FOOT_LENGTH, -foot);
        foot = end - ankle;
    }
    let (knee, ankle) = solve_two_bones(hip, toe - foot, THIGH_LENGTH, SHIN_LENGTH, knee_direction);
    pose[KNEE[side]] = knee;
    pose[ANKLE[side]] = ankle;
    pose[TOE[side]] = ankle + foot;
}

/// Bends the right arm so that its wrist is so many metres further ahead and higher.
fn move_right_hand(pose: &mut Pose, by: Vec2) {
    let (shoulder, wrist) = (pose[SHOULDER[1]], pose[WRIST[1]]);
    let elbow_direction = pose[ELBOW[1]] - shoulder.midpoint(wrist) - 0.05 * Vec3::Z;
    let target = wrist + Vec3::new(by.x, 0.0, by.y);
    (pose[ELBOW[1]], pose[WRIST[1]]) =
        solve_two_bones(shoulder, target, UPPER_ARM_LENGTH, FOREARM_LENGTH, elbow_direction);
}
