//! How people move their limbs: generated clips, and which of them each person is playing.

mod clips;
mod gait;
mod skeleton;

pub use clips::{Clip, pose};
pub use gait::Gait;
pub use skeleton::{JOINTS, Pose};

use serde::Deserialize;

/// A way of crossing a patch of ground.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub enum Action {
    Crawl,
    Duck,
    Swim,
    Jump,
    ClimbUp,
    ClimbDown,
}

impl Action {
    /// As a share of the speed on open ground (Henry 2016, table 5.1).
    pub fn speed(self) -> f32 {
        match self {
            Self::Crawl => 0.33,
            Self::Duck => 0.30,
            Self::Swim => 0.46,
            Self::Jump => 1.24,
            Self::ClimbUp => 0.50,
            Self::ClimbDown => 0.48,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Crawl => "crawl",
            Self::Duck => "duck",
            Self::Swim => "swim",
            Self::Jump => "jump",
            Self::ClimbUp => "climb-up",
            Self::ClimbDown => "climb-down",
        }
    }

    /// Metres above the ground of the floor of such a patch.
    pub fn level(self) -> f32 {
        match self {
            Self::ClimbUp => 0.9,
            Self::ClimbDown => -0.6,
            _ => 0.0,
        }
    }
}
