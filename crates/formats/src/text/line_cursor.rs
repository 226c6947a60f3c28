//! Steps through a file line by line, for parsers that report errors at the line last read.

use std::fmt;

use super::error::FileError;
use super::file::TextFile;

/// A position in the numbered lines of a file.
pub(crate) struct LineCursor<'a> {
    text: &'a TextFile,
    lines: Box<dyn Iterator<Item = (usize, &'a str)> + 'a>,
    line_number: usize,
}

impl<'a> LineCursor<'a> {
    /// `lines` are those of `text` that are to be read, each with its number.
    pub(crate) fn new(
        text: &'a TextFile,
        lines: impl Iterator<Item = (usize, &'a str)> + 'a,
    ) -> Self {
        Self { text, lines: Box::new(lines), line_number: 1 }
    }

    /// The number of the line last read, or 1 if none has been.
    pub(crate) fn line_number(&self) -> usize {
        self.line_number
    }

    pub(crate) fn next_line(&mut self) -> Option<&'a str> {
        let (number, line) = self.lines.next()?;
        self.line_number = number;
        Some(line)
    }

    /// Reads the next line, or reports that the file ends before what was `expected`.
    pub(crate) fn require_line(&mut self, expected: &str) -> Result<&'a str, FileError> {
        self.next_line().ok_or_else(|| self.error(format!("the file ends before {expected}")))
    }

    /// An error at the line last read.
    pub(crate) fn error(&self, cause: impl fmt::Display) -> FileError {
        self.text.error(self.line_number, cause)
    }
}
