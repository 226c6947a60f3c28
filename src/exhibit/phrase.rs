//! The names of everything that visitors read. `config/text` has the words.

use serde::Deserialize;

/// Each button is known by its word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
pub enum Phrase {
    Form,
    Gather,
    Gesture,
    Stories,
    Block,
    Again,
    Next,
    Shape,
    Styles,

    Teach,
    Donate,
    TryAgain,
    Discard,
    Watch,
    Ask,
    Replay,
    TryIt,
    NoticeTitle,
    Notice,
    AnyVenue,
    AnyContact,
    AnyPurpose,
    AnyChildren,
    Saving,
    Thanks,
    YourCode,
    NotSaved,
    NotSavedWhy,
}
