//! Guards the files that a command is told to write, so that a slip on the command line destroys
//! neither an input nor what has been collected.
//!
//! Many inputs are not on the command line: a scene is found by its name, and a logo through the
//! settings. So every file that is read is noted here, wherever that happens.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::Read;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use crate::text::FileError;

/// What Throng keeps for itself in a data directory, beside the store.
const DATA_DIRECTORY_NAMES: [&str; 7] = [
    "withdrawn.txt",
    "counts.ron",
    "calendar.ron",
    "operator.ron",
    "last-good-settings.ron",
    "backups",
    "study",
];

/// Every file that this program has read, or is going to.
static INPUTS: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

/// Notes a file as an input. Reading it does this too.
pub fn note_input(path: &Path) {
    INPUTS.lock().unwrap_or_else(PoisonError::into_inner).insert(path.into());
}

/// Refuses an output that is an input, is one of a store's files, or is also another of `outputs`.
/// Call this once the inputs have been read, and before anything is written.
pub fn check(outputs: &[&Path]) -> Result<(), FileError> {
    for (index, &path) in outputs.iter().enumerate() {
        let is_same = |other: &Path| is_same_file(path, other);
        let inputs = INPUTS.lock().unwrap_or_else(PoisonError::into_inner);
        let cause = if path.exists() && !path.is_file() {
            continue;
        } else if belongs_to_store(&resolved(path)) {
            "it is a store, or one of a store's files"
        } else if path.exists() && inputs.iter().any(|input| is_same(input)) {
            "it is also an input of this command"
        } else if outputs[..index].iter().any(|other| is_same(other)) {
            "it is named for two outputs"
        } else {
            continue;
        };
        return Err(FileError::unwritable(path.display(), cause));
    }
    Ok(())
}

/// Whether writing to one would change the other, through whatever links.
fn is_same_file(one: &Path, other: &Path) -> bool {
    match (one.metadata(), other.metadata()) {
        (Ok(one), Ok(other)) => (one.dev(), one.ino()) == (other.dev(), other.ino()),
        _ => resolved(one) == resolved(other),
    }
}

/// The path without symbolic links, whether or not the file exists.
fn resolved(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let in_folder = || Some(absolute.parent()?.canonicalize().ok()?.join(absolute.file_name()?));
    absolute.canonicalize().ok().or_else(in_folder).unwrap_or(absolute)
}

fn belongs_to_store(path: &Path) -> bool {
    let name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let has_name_of_store = [".sqlite", ".sqlite-journal", ".sqlite-wal", ".sqlite-shm"]
        .iter()
        .any(|ending| name(path).ends_with(ending));
    let is_data_directory = |folder: &Path| {
        ["gestures.sqlite", "withdrawn.txt", "counts.ron"]
            .iter()
            .any(|file| folder.join(file).exists())
    };
    let is_kept_by_throng = |part: &Path| {
        DATA_DIRECTORY_NAMES.contains(&&*name(part)) && part.parent().is_some_and(is_data_directory)
    };
    has_name_of_store || path.ancestors().take(2).any(is_kept_by_throng) || is_sqlite_file(path)
}

/// Whether it is an ordinary file that starts as a SQLite database does, whatever its name.
pub fn is_sqlite_file(path: &Path) -> bool {
    const MAGIC: &[u8; 16] = b"SQLite format 3\0";
    let mut start = [0; MAGIC.len()];
    path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == *MAGIC
}
