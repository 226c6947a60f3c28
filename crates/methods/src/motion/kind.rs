//! The kinds of motion that clips show, and the actions that the ground or a story can ask for.

use serde::{Deserialize, Serialize};
use strum::{EnumCount, IntoStaticStr, VariantArray};

/// What a clip shows. The first four kinds have several styles each, and the rest have one.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Deserialize,
    Serialize,
    EnumCount,
    IntoStaticStr,
    VariantArray,
)]
#[serde(rename = "Kind")]
#[strum(serialize_all = "kebab-case")]
pub enum MotionKind {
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
    /// A start backwards, with the arms thrown up. This and the kinds after it are reactions.
    Startle,
    /// A jump on the spot.
    Hop,
    Wave,
    Cheer,
    /// Catching one's breath.
    Pant,
    /// Bending forwards to look at something.
    Peer,
    /// One person's half of a handshake, with the right hand.
    Handshake,
}

impl MotionKind {
    /// Every kind, in the order of declaration.
    pub const ALL: [Self; Self::COUNT] = *Self::VARIANTS.first_chunk().unwrap();

    /// The name used in reports and on the command line, such as `climb-up`.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// Whether it is walking or running.
    pub fn is_gait(self) -> bool {
        matches!(self, Self::Walk | Self::Run)
    }

    /// Whether it is something that people do on the spot, in answer to a visitor or to each other.
    pub fn is_reaction(self) -> bool {
        self >= Self::Startle
    }

    /// Whether the person is upright, so that their feet can be planted.
    pub(super) fn is_on_feet(self) -> bool {
        self <= Self::Fight || self == Self::Duck || self.is_reaction()
    }

    /// Whether people choose among several styles of it.
    pub(super) fn has_styles(self) -> bool {
        self <= Self::Fight
    }

    /// Whether its clip plays through once instead of looping.
    pub(super) fn plays_once(self) -> bool {
        matches!(self, Self::Jump | Self::ClimbUp | Self::ClimbDown | Self::Startle | Self::Hop)
    }
}

/// A way of crossing a patch of ground, or something that a story asks a person to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub enum Action {
    Crawl,
    Duck,
    Swim,
    Jump,
    ClimbUp,
    ClimbDown,
    /// The person fights whenever they would otherwise stand and wait.
    Fight,
}

impl Action {
    /// The kind of clip that shows this action.
    pub fn kind(self) -> MotionKind {
        match self {
            Self::Crawl => MotionKind::Crawl,
            Self::Duck => MotionKind::Duck,
            Self::Swim => MotionKind::Swim,
            Self::Jump => MotionKind::Jump,
            Self::ClimbUp => MotionKind::ClimbUp,
            Self::ClimbDown => MotionKind::ClimbDown,
            Self::Fight => MotionKind::Fight,
        }
    }

    /// The height of a patch with this action, in metres above the surrounding ground.
    pub fn elevation(self) -> f32 {
        match self {
            Self::ClimbUp => 0.9,
            Self::ClimbDown => -0.6,
            _ => 0.0,
        }
    }
}
