//! One primitive motion, in the frame of someone who moves steadily along its path.

use glam::Vec2;

use super::skeleton::between;
use super::{Kind, Pose};

/// Radians a second beyond which a gait is an example of turning, and no style.
const TURNING: f32 = 0.35;

#[derive(Clone, Copy)]
pub struct Frame {
    pub pose: Pose,
    /// For each foot, the seconds to its nearest landing or lift: positive while it is planted.
    pub contact: Vec2,
}

#[derive(Clone)]
pub struct Clip {
    pub kind: Kind,
    pub name: String,
    /// The seconds that each quarter of the frames takes. A gait's key times fall between the
    /// quarters: standing on the right foot, changing feet, standing on the left, changing back.
    pub quarters: [f32; 4],
    /// Metres a second, and radians a second to the right.
    pub speed: f32,
    pub turn: f32,
    /// The logarithm of 1 and the mean kinetic energy in joules, of the upper and the lower body.
    pub energy: Vec2,
    /// Evenly spaced in generic time. In a loop the last is the first again.
    pub frames: Vec<Frame>,
}

impl Clip {
    pub fn seconds(&self) -> f32 {
        self.quarters.iter().sum()
    }

    pub fn stride(&self) -> f32 {
        self.speed * self.seconds()
    }

    /// At a generic time from 0 to 1.
    pub fn pose(&self, phase: f32) -> Pose {
        let place = phase * (self.frames.len() - 1) as f32;
        let before = (place as usize).min(self.frames.len() - 2);
        between(&self.frames[before].pose, &self.frames[before + 1].pose, place - before as f32)
    }

    pub fn is_turning(&self) -> bool {
        self.kind.is_gait() && self.turn.abs() > TURNING
    }

    /// Only crowds that march use such a style.
    pub fn is_march(&self) -> bool {
        self.kind == Kind::Walk && self.name.to_lowercase().contains("march")
    }
}
