//! The error type of every reader and writer in this crate.

use std::fmt;
use std::path::Path;

use super::messages::printable;

/// What is wrong with a file, and where. It prints as `file:line: cause`.
#[derive(Debug, thiserror::Error)]
pub struct FileError {
    pub(crate) file: String,
    /// Counted from 1. `None` if the error is about the file as a whole.
    pub line: Option<usize>,
    pub(crate) cause: String,
    /// The file that is really at fault, if `file` only names it.
    named_file: Option<String>,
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
        Self {
            file: file.to_string(),
            line: None,
            cause: cause.to_string(),
            named_file: None,
            others: Vec::new(),
        }
    }

    /// Records that the fault lies in a file which this one names.
    pub(crate) fn caused_by_file(self, file: &Path) -> Self {
        Self { named_file: Some(file.display().to_string()), ..self }
    }

    /// The file whose repair would mend the error.
    pub fn faulty_file(&self) -> &Path {
        Path::new(self.named_file.as_ref().unwrap_or(&self.file))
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
