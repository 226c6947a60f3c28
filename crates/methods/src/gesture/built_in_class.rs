//! The ten classes of crowd motion that every kiosk knows.

use serde::{Deserialize, Serialize};
use strum::{EnumCount, EnumString, IntoStaticStr, VariantArray};

/// What a gesture asks a crowd to do. Six basic classes are followed by four hybrids of them.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Deserialize,
    Serialize,
    EnumCount,
    EnumString,
    IntoStaticStr,
    VariantArray,
)]
#[serde(rename = "Class")]
#[strum(serialize_all = "kebab-case")]
pub enum BuiltInClass {
    Translate,
    Twist,
    Contract,
    Expand,
    Join,
    Split,
    SplitTranslate,
    TranslateJoin,
    TwistExpand,
    TwistContract,
}

impl BuiltInClass {
    /// Every class, in the order of declaration.
    pub const ALL: [Self; Self::COUNT] = *Self::VARIANTS.first_chunk().unwrap();

    /// The name used in files and on the command line, such as `twist-expand`.
    pub fn label(self) -> &'static str {
        self.into()
    }

    /// The class that has this label, if any.
    pub fn from_label(label: &str) -> Option<Self> {
        label.parse().ok()
    }

    /// The class that looks the same as this one when it is made with only two fingers.
    pub fn two_finger_twin(self) -> Option<Self> {
        match self {
            Self::Contract => Some(Self::Join),
            Self::Join => Some(Self::Contract),
            Self::Expand => Some(Self::Split),
            Self::Split => Some(Self::Expand),
            _ => None,
        }
    }

    pub fn travels(self) -> bool {
        matches!(self, Self::Translate | Self::SplitTranslate | Self::TranslateJoin)
    }

    pub fn turns(self) -> bool {
        matches!(self, Self::Twist | Self::TwistExpand | Self::TwistContract)
    }

    pub fn grows(self) -> bool {
        matches!(self, Self::Expand | Self::TwistExpand)
    }

    pub fn shrinks(self) -> bool {
        matches!(self, Self::Contract | Self::TwistContract)
    }

    pub fn splits(self) -> bool {
        matches!(self, Self::Split | Self::SplitTranslate)
    }

    pub fn joins(self) -> bool {
        matches!(self, Self::Join | Self::TranslateJoin)
    }
}
