//! The store's errors. They tell damage, which calls for recovery, from failures that leave the
//! store sound.

use std::path::{Path, PathBuf};

use rusqlite::ErrorCode;
use throng_formats::text::printable;

/// What went wrong, without the file's path.
#[derive(Debug, thiserror::Error)]
pub enum StoreErrorKind {
    /// The file is corrupt, lost, or not a Throng store.
    #[error("the store is damaged: {}", printable(.0))]
    Damaged(String),
    #[error(
        "the store has version {found}, from a newer Throng; this one reads up to version {newest} and has left it untouched"
    )]
    NewerVersion { found: i64, newest: usize },
    /// Any other failure, such as a full or read-only disk. The store itself is sound.
    #[error("{}", printable(.0))]
    Other(String),
}

/// What went wrong, and with which file.
#[derive(Debug, thiserror::Error)]
#[error("{}: {kind}", path.display())]
pub struct StoreError {
    pub path: PathBuf,
    pub kind: StoreErrorKind,
}

impl StoreErrorKind {
    /// Attaches the path of the file concerned.
    pub(super) fn at(self, path: &Path) -> StoreError {
        StoreError { path: path.to_owned(), kind: self }
    }
}

impl StoreError {
    pub fn is_damage(&self) -> bool {
        matches!(self.kind, StoreErrorKind::Damaged(_))
    }
}

impl From<std::io::Error> for StoreErrorKind {
    fn from(error: std::io::Error) -> Self {
        Self::Other(error.to_string())
    }
}

impl From<rusqlite::Error> for StoreErrorKind {
    fn from(error: rusqlite::Error) -> Self {
        let text = error.to_string();
        match error.sqlite_error_code() {
            // An error with no SQLite code means that a value or a column does not fit the schema.
            Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase) | None => {
                Self::Damaged(text)
            }
            Some(ErrorCode::Unknown) if text.contains("no such") => Self::Damaged(text),
            Some(_) => Self::Other(text),
        }
    }
}
