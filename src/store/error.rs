//! What can be wrong with a store.

use std::path::{Path, PathBuf};

use rusqlite::ErrorCode;

use throng_formats::text::printable;

#[derive(Debug, thiserror::Error)]
pub enum Fault {
    #[error("the store is damaged: {}", printable(.0))]
    Damaged(String),
    #[error(
        "the store has version {found}, from a newer Throng; this one reads up to version {newest} and has left it untouched"
    )]
    Newer { found: i64, newest: usize },
    /// The disk is full or read-only, say. The store itself is sound.
    #[error("{}", printable(.0))]
    Failed(String),
}

#[derive(Debug, thiserror::Error)]
#[error("{}: {fault}", path.display())]
pub struct StoreError {
    pub path: PathBuf,
    pub fault: Fault,
}

impl Fault {
    pub(super) fn at(self, path: &Path) -> StoreError {
        StoreError { path: path.to_owned(), fault: self }
    }
}

impl StoreError {
    pub fn is_damage(&self) -> bool {
        matches!(self.fault, Fault::Damaged(_))
    }
}

impl From<std::io::Error> for Fault {
    fn from(error: std::io::Error) -> Self {
        Self::Failed(error.to_string())
    }
}

impl From<rusqlite::Error> for Fault {
    fn from(error: rusqlite::Error) -> Self {
        let text = error.to_string();
        match error.sqlite_error_code() {
            // No code means a value or a column that is not as the schema has it.
            Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase) | None => {
                Self::Damaged(text)
            }
            Some(ErrorCode::Unknown) if text.contains("no such") => Self::Damaged(text),
            Some(_) => Self::Failed(text),
        }
    }
}
