//! Runs the steps that classify a take, measure it and cut it into clips.

use glam::Vec2;

use super::arc::CircularArc;
use super::classify::classify;
use super::cycles::{find_cycles, find_passings, stride_period};
use super::energy::energy_feature;
use super::extract::extract_clips;
use super::sampling::FrameSpan;
use super::take::Take;
use crate::motion::clip::Clip;
use crate::motion::kind::MotionKind;
use crate::motion::skeleton::facing;

/// What a whole take shows, and the clips that were cut from it.
pub struct TakeAnalysis {
    pub kind: MotionKind,
    /// The mean speed in metres a second, at the performer's own size.
    pub speed: f32,
    /// The mean turning rate, in radians a second to the right.
    pub turn_rate: f32,
    /// The median duration of two steps. `None` unless it is a gait with enough steps to tell.
    pub stride_seconds: Option<f32>,
    /// As [`Clip::energy`], for the whole take.
    pub energy: Vec2,
    pub clips: Vec<Clip>,
}

impl Take {
    /// Analyses the take, and names its clips after `name`. If `kind` is given, it is used instead
    /// of classifying the take.
    pub fn analyse(&self, name: &str, kind: Option<MotionKind>) -> TakeAnalysis {
        let passings = find_passings(self);
        let cycles = find_cycles(self, &passings);
        let kind = kind.unwrap_or_else(|| classify(self, &passings, &cycles));
        let mut clips = extract_clips(self, kind, &passings, &cycles);
        let count = clips.len();
        for (clip, number) in clips.iter_mut().zip(1..) {
            clip.name = if count > 1 { format!("{name} {number}") } else { name.into() };
        }
        let turns = self.poses.windows(2).map(|pair| facing(&pair[0]).angle_to(facing(&pair[1])));
        TakeAnalysis {
            kind,
            speed: self.mean_speed() * self.scale,
            turn_rate: turns.sum::<f32>() / self.seconds(),
            stride_seconds: stride_period(&passings).filter(|_| kind.is_gait()),
            energy: energy_feature(&self.energy),
            clips,
        }
    }

    /// One arc cannot follow a long take, so arcs are fitted to pieces of up to 1.5 s.
    fn mean_speed(&self) -> f32 {
        let pieces = (self.seconds() / 1.5).ceil() as usize;
        let boundary = |piece: usize| self.last_frame() * piece / pieces;
        let speed = |piece: usize| {
            let span = FrameSpan { from: boundary(piece), to: boundary(piece + 1) };
            CircularArc::fit(&self.ground_path(span)).speed()
        };
        (0..pieces).map(speed).sum::<f32>() / pieces as f32
    }
}
