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
mod prompt;
mod recogniser;
mod repair;
mod screening;
mod segment;

pub use choreography::{Body, Choreography};
pub use distance::distance;
pub use features::Features;
pub use hands::{Intention, perform};
pub use measure::Measures;
pub use primitive::{Component, FRAMES, Primitive};
pub use prompt::{Prompt, Staging};
pub use recogniser::{Example, Known, Reading, Recogniser, Trace};
pub use screening::{Candidate, Flag, curate, screen};
pub use segment::{Live, Segmenter, segment};

use glam::Vec2;
use serde::{Deserialize, Serialize};

/// One contact: seconds, and millimetres on the panel.
pub type Stroke = Vec<(f32, Vec2)>;

/// Whether every point is finite and in order of time.
pub fn are_sound(strokes: &[Stroke]) -> bool {
    let is_finite =
        |(time, place): &(f32, Vec2)| time.abs() < 1e6 && place.abs().cmplt(Vec2::splat(1e6)).all();
    strokes.iter().flatten().all(is_finite)
        && strokes.iter().all(|stroke| stroke.is_sorted_by(|a, b| a.0 <= b.0))
}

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

    pub fn named(label: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|&class| Self::label(Some(class)) == label)
    }

    /// The class that two fingers cannot tell from this one.
    pub fn twin(self) -> Option<Self> {
        let pairs = [(Self::Contract, Self::Join), (Self::Expand, Self::Split)];
        pairs
            .into_iter()
            .flat_map(|(a, b)| [(a, b), (b, a)])
            .find(|pair| pair.0 == self)
            .map(|pair| pair.1)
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
