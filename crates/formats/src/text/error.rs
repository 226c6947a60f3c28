//! The error type of every reader and writer in this crate.

use std::fmt;

use super::messages::printable;

/// What is wrong with a file, and where. It prints as `file:line: cause`.
#[derive(Debug, thiserror::Error)]
pub struct FileError {
    pub file: String,
    /// Counted from 1. `None` if the error is about the file as a whole.
    pub line: Option<usize>,
    pub cause: String,
    /// Further mistakes that were found in the same pass.
    others: Vec<FileError>,
}

/// What was read from a file, with the doubts about it that did not stop the reading.
pub struct WithWarnings<T> {
    pub value: T,
    pub warnings: Vec<FileError>,
}

impl FileError {
    /// An error about the file as a whole, with no line number.
    pub fn whole_file(file: impl fmt::Display, cause: impl fmt::Display) -> Self {
        Self { file: file.to_string(), line: None, cause: cause.to_string(), others: Vec::new() }
    }

    /// Appends another error, which is printed on a line of its own.
    pub(crate) fn and(mut self, other: Self) -> Self {
        self.others.push(other);
        self
    }

    /// The error for a file that could not be written.
    pub fn unwritable(file: impl fmt::Display, cause: impl fmt::Display) -> Self {
        Self::whole_file(file, format!("cannot write it: {cause}"))
    }
}

impl fmt::Display for FileError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(out, "{}:{line}: {}", self.file, printable(&self.cause)),
            None => write!(out, "{}: {}", self.file, printable(&self.cause)),
        }?;
        self.others.iter().try_for_each(|other| write!(out, "\n{other}"))
    }
}
