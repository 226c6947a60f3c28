//! From motion capture to primitive clips (Gu and Deng 2011, section IV).
//!
//! ```text
//! landmarks -> mended, in metres, upright -> on the figure, at 60 Hz -> its kind -> its primitives
//! ```

mod arc;
mod classify;
mod cut;
mod cycles;
mod energy;
mod landmarks;
mod primitives;
mod retarget;

pub use arc::Arc;
pub use landmarks::{LANDMARKS, Landmarks, ROLES, Rig};
pub use retarget::Capture;

use glam::{Vec2, Vec3Swizzles};

use super::skeleton::PELVIS;
use super::{Clip, Kind, Pose};

/// Frames a second of a take.
pub const RATE: f32 = 60.0;

/// A recording on Throng's figure, with the floor at height 0.
pub struct Take {
    pub poses: Vec<Pose>,
    /// The performer's size over the figure's.
    pub scale: f32,
    /// Joules in each frame, of the upper and the lower body.
    energy: Vec<Vec2>,
}

/// What a whole take shows, in the performer's own metres.
pub struct Findings {
    pub kind: Kind,
    pub speed: f32,
    /// Radians a second to the right.
    pub turn: f32,
    pub stride_seconds: Option<f32>,
    pub energy: Vec2,
    pub clips: Vec<Clip>,
}

impl Take {
    pub fn new(poses: Vec<Pose>, scale: f32) -> Self {
        Self { energy: energy::of(&poses), poses, scale }
    }

    pub fn seconds(&self) -> f32 {
        (self.poses.len() - 1) as f32 / RATE
    }

    /// `kind` overrules the classification.
    pub fn study(&self, name: &str, kind: Option<Kind>) -> Findings {
        let passings = cycles::passings(self);
        let cycles = cycles::find(self, &passings);
        let kind = kind.unwrap_or_else(|| classify::kind(self, &passings, &cycles));
        let mut clips = primitives::extract(self, kind, &passings, &cycles);
        let count = clips.len();
        for (clip, number) in clips.iter_mut().zip(1..) {
            clip.name = if count > 1 { format!("{name} {number}") } else { name.into() };
        }
        // One arc cannot follow a long take, so it is fitted a second or two at a time.
        let (last, pieces) = (self.poses.len() - 1, (self.seconds() / 1.5).ceil() as usize);
        let arc =
            |piece: usize| Arc::fit(&self.path(last * piece / pieces, last * (piece + 1) / pieces));
        let speed = (0..pieces).map(|piece| arc(piece).speed()).sum::<f32>() / pieces as f32;
        let turned: f32 = (self.poses.windows(2))
            .map(|pair| {
                super::skeleton::facing(&pair[0]).angle_to(super::skeleton::facing(&pair[1]))
            })
            .sum();
        Findings {
            kind,
            speed: speed * self.scale,
            turn: turned / self.seconds(),
            stride_seconds: cycles::period(&passings).filter(|_| kind.is_gait()),
            energy: energy::feature(&self.energy),
            clips,
        }
    }

    /// The pelvis on the ground, from one frame to another.
    fn path(&self, from: usize, to: usize) -> Vec<Vec2> {
        self.poses[from..=to].iter().map(|pose| pose[PELVIS].xy()).collect()
    }
}

/// The value that a share of the others lie below.
fn quantile(values: impl Iterator<Item = f32>, share: f32) -> f32 {
    let mut values: Vec<f32> = values.collect();
    let rank = (share * values.len() as f32) as usize;
    if rank < values.len() { *values.select_nth_unstable_by(rank, f32::total_cmp).1 } else { 0.0 }
}

fn frames(seconds: f32) -> usize {
    (seconds * RATE).round() as usize
}
