//! The names that a story gives to its news, moods, places, graphs and states.

use serde::de::Error;
use serde::{Deserialize, Deserializer};

use crate::text::{FileError, TextFile, quoted};

/// A name that is borrowed from the file's text, so that its address tells which line it is on.
#[derive(Clone, Copy)]
pub(crate) struct SourceName<'a>(&'a str);

impl<'a> SourceName<'a> {
    pub(crate) fn as_str(self) -> &'a str {
        self.0
    }

    /// An error at the line on which this name stands in `text`.
    pub(crate) fn error(self, text: &TextFile, cause: String) -> FileError {
        text.error(text.line_of_slice(self.0), cause)
    }
}

impl<'de: 'a, 'a> Deserialize<'de> for SourceName<'a> {
    /// Allows only a few characters, because names are written into CSV tracks, where others could
    /// be read as a formula or a new column.
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        let name = <&str>::deserialize(source)?;
        if name.starts_with(char::is_alphabetic)
            && name.chars().all(|letter| letter.is_alphanumeric() || "-_ ".contains(letter))
        {
            Ok(Self(name))
        } else {
            Err(D::Error::custom(format!(
                "a name is a letter, then letters, digits, spaces, `-` or `_`; not {}",
                quoted(name)
            )))
        }
    }
}
