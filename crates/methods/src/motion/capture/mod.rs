//! Turns motion capture into clips (Gu and Deng 2011, section IV).
//!
//! ```text
//! landmarks -> retarget -> take -> cycles -> classify -> extract -> excerpts -> clips
//! ```
//!
//! A *take* is one whole recording, retargeted to Throng's skeleton at 60 frames a second.

mod analysis;
mod arc;
mod classify;
mod cycles;
mod energy;
mod excerpt;
mod extract;
mod landmarks;
mod retarget;
mod sampling;
mod take;

pub use analysis::TakeAnalysis;
pub(super) use arc::CircularArc;
pub use landmarks::{LANDMARK_NAMES, LANDMARKS, Landmarks, Rig};
pub use retarget::{Capture, RetargetedTake};
pub use sampling::TAKE_FRAME_RATE;
#[cfg(test)]
pub(crate) use take::Take;
