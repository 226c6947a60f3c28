//! A stretch of a take as a clip: in the frame of its own path, closed into a loop, and resampled.

use glam::{Vec2, Vec3, Vec3Swizzles};

use super::{Arc, RATE, Take, energy, frames, quantile};
use crate::motion::skeleton::*;
use crate::motion::{Clip, Frame, Kind};

/// Seconds from a landing or a lift beyond which it makes no difference.
const FAR: f32 = 0.25;
/// A swimmer's hips below the waterline.
const DRAUGHT: f32 = 0.13;

/// The mean metres between two frames' joints, once turned and moved onto each other. Each is taken
/// with its neighbours, so that velocities count too (Kovar et al. 2002).
pub fn pose_distance(take: &Take, (a, b): (usize, usize)) -> f32 {
    let (before, after) = (a.min(b).min(2), (take.poses.len() - 1 - a.max(b)).min(2));
    let [first, second] = [a, b].map(|frame| {
        let origin = take.poses[frame][PELVIS].with_z(0.0);
        [frame - before, frame + after].map(|frame| take.poses[frame].map(|joint| joint - origin))
    });
    let pairs = || first.as_flattened().iter().zip(second.as_flattened());
    let fit: Vec2 =
        pairs().map(|(a, b)| Vec2::new(a.xy().dot(b.xy()), a.xy().perp_dot(b.xy()))).sum();
    let turn = fit.normalize_or(Vec2::X);
    (pairs().map(|(a, b)| turned(*a, turn).distance_squared(*b)).sum::<f32>() / (2 * JOINTS) as f32)
        .sqrt()
}

/// For each foot and each frame but the last: whether it is low and slow.
pub fn contacts(take: &Take, (from, to): (usize, usize), speed: f32) -> [Vec<bool>; 2] {
    let poses = &take.poses;
    [0, 1].map(|side| {
        let floor = poses[from..=to].iter().map(|pose| sole(pose, side)).fold(f32::MAX, f32::min);
        let is_planted = |frame: usize| {
            let (before, after) = (frame.saturating_sub(1), frame + 1);
            let moved = (poses[after][TOE[side]] - poses[before][TOE[side]]).xy().length();
            sole(&poses[frame], side) < floor + 0.05
                && moved * RATE / ((after - before) as f32) < 0.3 + 0.25 * speed
        };
        (from..to).map(is_planted).collect()
    })
}

pub struct Cut<'a> {
    pub take: &'a Take,
    pub kind: Kind,
    pub span: (usize, usize),
    pub arc: Arc,
    /// The way that it faces at the start.
    pub heading: Vec2,
}

impl Cut<'_> {
    /// `keys` are the frames of a gait's two passings, that on the right foot first.
    pub fn clip(&self, keys: Option<[f32; 2]>) -> Clip {
        let ((from, to), kind) = (self.span, self.kind);
        let length = (to - from) as f32;
        let poses = self.poses();
        let contact =
            contacts(self.take, self.span, self.arc.speed()).map(|flags| signed(flags, kind));
        let keys = keys.map_or([0.0, 0.25, 0.5, 0.75, 1.0].map(|share| share * length), |keys| {
            key_frames(keys.map(|key| (key - from as f32).rem_euclid(length)), &contact)
        });
        let count = match kind {
            Kind::Wait => frames(length / RATE / 7.0),
            Kind::Fight => frames(length / RATE / 2.5),
            _ => 32,
        };
        let frame = |index: usize| {
            let generic = 4.0 * index as f32 / count as f32;
            let quarter = (generic as usize).min(3);
            let place =
                keys[quarter] + (keys[quarter + 1] - keys[quarter]) * (generic - quarter as f32);
            let place = if place > length { place - length } else { place };
            let before = (place as usize).min(to - from - 1);
            let share = place - before as f32;
            let contact = contact
                .each_ref()
                .map(|foot| foot[before] * (1.0 - share) + foot[(before + 1) % foot.len()] * share);
            Frame {
                pose: between(&poses[before], &poses[before + 1], share),
                contact: contact.into(),
            }
        };
        Clip {
            kind,
            name: String::new(),
            quarters: std::array::from_fn(|quarter| (keys[quarter + 1] - keys[quarter]) / RATE),
            speed: if matches!(kind, Kind::Wait | Kind::Fight) { 0.0 } else { self.arc.speed() },
            turn: self.arc.turn,
            energy: energy::feature(&self.take.energy[from..to]),
            frames: (0..=count).map(frame).collect(),
        }
    }

    fn poses(&self) -> Vec<Pose> {
        let local = |(frame, pose): (usize, &Pose)| {
            let seconds = frame as f32 / RATE;
            let back = self.heading.rotate(Vec2::from_angle(self.arc.turn * seconds))
                * Vec2::new(1.0, -1.0);
            // A climber's rise is their elevation in the world, and no part of the clip.
            let level = if matches!(self.kind, Kind::ClimbUp | Kind::ClimbDown) {
                lowest_sole(pose)
            } else {
                0.0
            };
            pose.map(|joint| turned(joint - self.arc.place(seconds).extend(level), back))
        };
        let mut poses: Vec<Pose> =
            self.take.poses[self.span.0..=self.span.1].iter().enumerate().map(local).collect();
        let last = poses.len() - 1;
        if !self.kind.is_single() {
            let seam: Pose = std::array::from_fn(|joint| poses[last][joint] - poses[0][joint]);
            for (frame, pose) in poses.iter_mut().enumerate() {
                let share = frame as f32 / last as f32 - 0.5;
                pose.iter_mut().zip(seam).for_each(|(joint, seam)| *joint -= seam * share);
            }
        }
        let mean =
            |joint: usize| poses.iter().map(|pose| pose[joint]).sum::<Vec3>() / poses.len() as f32;
        let lowest = poses.iter().map(lowest_sole);
        let floor = match self.kind {
            Kind::Swim => mean(PELVIS).z + DRAUGHT,
            Kind::Run | Kind::Jump => quantile(lowest, 0.1),
            _ => quantile(lowest, 0.4),
        };
        let is_long = matches!(self.kind, Kind::Crawl | Kind::Swim | Kind::Duck);
        let centre = mean(PELVIS).lerp(mean(NECK), if is_long { 0.35 } else { 0.0 }).with_z(floor);
        poses.iter_mut().flatten().for_each(|joint| *joint -= centre);
        poses
    }
}

/// Seconds to the nearest change, round the loop. A gait's foot is planted once, so only its longest
/// contact is real; elsewhere a brief one is noise.
fn signed(mut planted: Vec<bool>, kind: Kind) -> Vec<f32> {
    let count = planted.len();
    let run = |planted: &[bool], frame: usize| {
        let alike = |step: &usize| planted[(frame + step) % count] == planted[frame];
        let back = (1..count).map(|step| count - step).take_while(alike).count();
        (back, (1..count).take_while(alike).count())
    };
    let lengths = |planted: &[bool]| -> Vec<usize> {
        (0..count).map(|frame| run(planted, frame)).map(|(back, on)| back + on + 1).collect()
    };
    let gaps = lengths(&planted);
    planted.iter_mut().zip(gaps).for_each(|(is_down, gap)| *is_down |= gap < frames(0.08));
    let spells = lengths(&planted);
    let longest = (0..count).filter(|&frame| planted[frame]).map(|frame| spells[frame]).max();
    let least = if kind.is_gait() { longest.unwrap_or(0) } else { frames(0.1) };
    planted.iter_mut().zip(spells).for_each(|(is_down, spell)| *is_down &= spell >= least);
    let seconds = |frame: usize| {
        let (back, on) = run(&planted, frame);
        ((back.min(on) as f32 + 0.5) / RATE).min(FAR) * if planted[frame] { 1.0 } else { -1.0 }
    };
    (0..count).map(seconds).collect()
}

/// A walker's feet land and lift in another order than a runner's, so those cannot be the key
/// times of both. Midway between one's lift and the other's landing, their contacts are equal.
fn key_frames([right, left]: [f32; 2], contact: &[Vec<f32>; 2]) -> [f32; 5] {
    let count = contact[0].len();
    let left = right + (left - right).rem_euclid(count as f32);
    let change = |from: f32, to: f32, onto: usize| {
        let is_over =
            |frame: &usize| contact[onto][frame % count] > contact[1 - onto][frame % count];
        let found = (from as usize + 1..to as usize)
            .find(is_over)
            .map_or(from.midpoint(to), |frame| frame as f32 - 0.5);
        found.clamp(from + 0.3 * (to - from), from + 0.7 * (to - from))
    };
    let end = right + count as f32;
    [right, change(right, left, 0), left, change(left, end, 1), end]
}
