//! Signs: one line of text with a picture, at an edge of the screen.

use glam::Vec2;
use smallvec::SmallVec;

use crate::icon::Icon;
use crate::label::Label;
use crate::text_key::TextKey;
use crate::viewport::Edge;

#[derive(Clone, Debug, PartialEq)]
pub enum BlankValue {
    Count(usize),
    /// Shown to one decimal place.
    Tenths(f32),
    /// Shown as the label's word.
    Label(Label),
}

/// The value for a blank in a text, such as `{seconds}`.
#[derive(Clone, Debug, PartialEq)]
pub struct Blank {
    /// As it is written in the text, with its braces.
    pub name: &'static str,
    pub value: BlankValue,
}

/// A text and the values of its blanks, before translation.
#[derive(Clone, Debug, PartialEq)]
pub struct Sentence {
    pub key: TextKey,
    pub blanks: SmallVec<[Blank; 2]>,
}

impl Sentence {
    pub(crate) fn with(mut self, name: &'static str, value: BlankValue) -> Self {
        self.blanks.push(Blank { name, value });
        self
    }

    /// Fills in `{seconds}`, rounded up to a whole number.
    pub(crate) fn with_whole_seconds(self, seconds: f32) -> Self {
        self.with("{seconds}", BlankValue::Count(seconds.ceil() as usize))
    }
}

impl From<TextKey> for Sentence {
    fn from(key: TextKey) -> Self {
        Self { key, blanks: SmallVec::new() }
    }
}

/// Where a sign stands on a wall. On a table every sign stands by its dock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SignPlace {
    /// At the top, where no hand covers it.
    Top,
    /// By the dock, for what must be answered there.
    Dock,
}

/// What a sign says.
#[derive(Clone, Debug, PartialEq)]
pub struct Message {
    /// The sign shows this label's picture, but not its word.
    pub picture: Label,
    pub sentence: Sentence,
    /// A second sentence on the same line.
    pub aside: Option<Sentence>,
    pub place: SignPlace,
}

impl Message {
    pub fn new(picture: Label, sentence: impl Into<Sentence>) -> Self {
        Self { picture, sentence: sentence.into(), aside: None, place: SignPlace::Top }
    }

    /// A message that asks for a touch, with a fingertip as its picture.
    pub fn invitation(sentence: impl Into<Sentence>) -> Self {
        Self::new(Label::new(TextKey::Invitation, Icon::TOUCH), sentence)
    }

    pub fn by_the_dock(self) -> Self {
        Self { place: SignPlace::Dock, ..self }
    }
}

#[derive(Clone)]
pub struct Sign {
    pub message: Message,
    /// The edge that it faces.
    pub edge: Edge,
    /// The point just inside the middle of that edge's dock, in metres on the ground.
    pub dock_rim: Vec2,
    /// Whether the nearest gestures of How? are drawn with it.
    pub shows_nearest_gestures: bool,
}
