//! How people move their limbs.
//!
//! ```text
//! captured or generated clips -> capture -> clips -> bank
//!      each tick: gait (which clip, how far through) <- diversity (which style)
//!     each frame: puppet (blend, plant the feet), or baked poses for distant figures
//! ```

mod bank;
pub mod capture;
mod cardinal;
mod clip;
mod diversity;
mod gait;
mod locomotion;
mod posture;
mod puppet;
pub mod skeleton;
pub mod starter;

pub use bank::{Bank, Style, prune};
pub use clip::{Clip, Frame};
pub use diversity::{Chooser, Preset, Wearer};
pub use gait::{Cue, Gait, Play};

pub use puppet::{Placing, Puppet};
pub use skeleton::{JOINTS, Pose};

use serde::{Deserialize, Serialize};

/// What a clip shows. Each kind has styles of its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
pub enum Kind {
    #[default]
    Wait,
    Walk,
    Run,
    Fight,
    Crawl,
    Duck,
    Swim,
    Jump,
    ClimbUp,
    ClimbDown,
}

impl Kind {
    pub const ALL: [Self; 10] = [
        Self::Wait,
        Self::Walk,
        Self::Run,
        Self::Fight,
        Self::Crawl,
        Self::Duck,
        Self::Swim,
        Self::Jump,
        Self::ClimbUp,
        Self::ClimbDown,
    ];

    pub fn name(self) -> &'static str {
        ["wait", "walk", "run", "fight", "crawl", "duck", "swim", "jump", "climb-up", "climb-down"]
            [self as usize]
    }

    pub fn is_gait(self) -> bool {
        matches!(self, Self::Walk | Self::Run)
    }

    /// It plays through once, and never loops.
    pub fn is_single(self) -> bool {
        matches!(self, Self::Jump | Self::ClimbUp | Self::ClimbDown)
    }
}

/// A way of crossing a patch of ground, or what a story asks of someone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub enum Action {
    Crawl,
    Duck,
    Swim,
    Jump,
    ClimbUp,
    ClimbDown,
    /// In place of waiting.
    Fight,
}

impl Action {
    pub fn kind(self) -> Kind {
        match self {
            Self::Crawl => Kind::Crawl,
            Self::Duck => Kind::Duck,
            Self::Swim => Kind::Swim,
            Self::Jump => Kind::Jump,
            Self::ClimbUp => Kind::ClimbUp,
            Self::ClimbDown => Kind::ClimbDown,
            Self::Fight => Kind::Fight,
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
