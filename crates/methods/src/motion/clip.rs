//! A clip is one short motion, such as a walk cycle or a punch. Its poses are relative to a point
//! that moves steadily along the performer's path.

use glam::Vec2;

use super::kind::MotionKind;
use super::skeleton::{Pose, lerp_pose};

/// A gait that turns faster than this, in radians a second, is an example of turning and not a
/// style.
const MAX_STRAIGHT_TURN_RATE: f32 = 0.35;

/// One moment of a clip.
#[derive(Clone, Copy)]
pub struct ClipFrame {
    pub pose: Pose,
    /// For the left and the right foot, the seconds to its nearest landing or lift. The value is
    /// positive while the foot is planted, and negative while it is in the air.
    pub contact: Vec2,
}

/// One short motion, which is a primitive in the terms of Gu and Deng 2011.
#[derive(Clone)]
pub struct Clip {
    pub kind: MotionKind,
    pub name: String,
    /// The seconds that each quarter of the frames takes. In a gait, the quarters begin at four key
    /// times: standing on the right foot, changing feet, standing on the left, and changing back.
    pub quarters: [f32; 4],
    /// Metres a second.
    pub speed: f32,
    /// Radians a second, to the right.
    pub turn_rate: f32,
    /// `ln(1 + mean kinetic energy in joules)`, for the upper body and for the lower body.
    pub energy: Vec2,
    /// Evenly spaced in phase. If the clip loops, the last frame repeats the first.
    pub frames: Vec<ClipFrame>,
}

impl Clip {
    pub fn seconds(&self) -> f32 {
        self.quarters.iter().sum()
    }

    /// The metres covered in one cycle.
    pub(crate) fn stride(&self) -> f32 {
        self.speed * self.seconds()
    }

    /// The pose at a phase from 0 to 1.
    pub fn pose(&self, phase: f32) -> Pose {
        let frame = phase * (self.frames.len() - 1) as f32;
        let before = (frame as usize).min(self.frames.len() - 2);
        lerp_pose(&self.frames[before].pose, &self.frames[before + 1].pose, frame - before as f32)
    }

    /// Whether it is a gait round a bend. Those are blended in when people turn, and are not
    /// styles.
    pub fn is_turning(&self) -> bool {
        self.kind.is_gait() && self.turn_rate.abs() > MAX_STRAIGHT_TURN_RATE
    }

    /// Whether it is a walk with "march" in its name. Only crowds that march use such a style.
    pub fn is_march(&self) -> bool {
        self.kind == MotionKind::Walk && self.name.to_lowercase().contains("march")
    }
}
