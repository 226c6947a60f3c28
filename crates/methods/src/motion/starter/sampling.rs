//! Turns a function of time into the frames of a take.

use crate::motion::capture::TAKE_FRAME_RATE;
use crate::motion::kind::MotionKind;
use crate::motion::skeleton::Pose;

/// A motion that was generated in place of a capture.
#[derive(Clone)]
pub struct GeneratedTake {
    pub name: String,
    /// At 60 frames a second.
    pub poses: Vec<Pose>,
}

impl GeneratedTake {
    /// The reaction that it shows, if any. Those are not recognised by their looks, so the take is
    /// named after it.
    pub fn reaction(&self) -> Option<MotionKind> {
        MotionKind::ALL.into_iter().find(|kind| kind.is_reaction() && kind.name() == self.name)
    }
}

/// Evaluates `pose` at the time of every frame from 0 to `seconds`.
pub(super) fn sample_poses(seconds: f32, pose: impl Fn(f32) -> Pose) -> Vec<Pose> {
    let last_frame = (seconds * TAKE_FRAME_RATE).round() as u32;
    (0..=last_frame).map(|frame| pose(frame as f32 / TAKE_FRAME_RATE)).collect()
}
