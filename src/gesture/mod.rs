//! Free gestures, and the crowd motions that they mean (Henry 2016, chapter 6).
//!
//! ```text
//! touches -> segment -> repair -> features -> ten nearest examples -> blend of their motions
//!                          '------> the hand's own heading, size and pace ------> choreography
//! ```

mod blend;
mod choreography;
mod distance;
mod features;
mod hands;
mod measure;
mod primitive;
mod recogniser;
mod repair;
mod segment;

pub use choreography::{Body, Choreography};
pub use distance::distance;
pub use features::Features;
pub use hands::{Intention, perform};
pub use measure::Measures;
pub use primitive::{Component, FRAMES, Primitive};
pub use recogniser::{Example, Reading, Recogniser};
pub use segment::Segmenter;

use glam::Vec2;
use serde::{Deserialize, Serialize};

/// One contact: seconds, and millimetres on the panel.
pub type Stroke = Vec<(f32, Vec2)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub enum Class {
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

impl Class {
    /// The six basic classes come first.
    pub const ALL: [Self; 10] = [
        Self::Translate,
        Self::Twist,
        Self::Contract,
        Self::Expand,
        Self::Join,
        Self::Split,
        Self::SplitTranslate,
        Self::TranslateJoin,
        Self::TwistExpand,
        Self::TwistContract,
    ];

    pub fn label(class: Option<Self>) -> &'static str {
        const LABELS: [&str; 10] = [
            "translate",
            "twist",
            "contract",
            "expand",
            "join",
            "split",
            "split-translate",
            "translate-join",
            "twist-expand",
            "twist-contract",
        ];
        class.map_or("unknown", |class| LABELS[class as usize])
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
