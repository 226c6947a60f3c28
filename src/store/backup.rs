//! Backups: dated copies of the store, in the data directory's `backups` folder.
//!
//! A backup is replaced or deleted only if Throng named it, and the new one has all that it has.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use jiff::civil::Date;
use walkdir::WalkDir;

use super::database::Store;
use super::directory::{StoreDirectory, file_name, journal_path, paths_in};
use super::error::{StoreError, StoreErrorKind};
use super::record::today;

const BACKUP_FOLDER: &str = "backups";
const BACKUP_PREFIX: &str = "gestures-";
/// The name of a backup until it has been written in full.
const PARTIAL_BACKUP_FILE: &str = "backup.partial";

/// What a backup did.
pub struct BackupReport {
    pub path: PathBuf,
    pub kept: Vec<KeptBackup>,
}

/// An earlier backup that was due to be replaced or deleted, and was not.
pub struct KeptBackup {
    pub path: PathBuf,
    /// How many of its gestures, amendments, study results and classes the store lacks, or why that
    /// is not known.
    pub missing: Result<usize, StoreError>,
}

impl StoreDirectory {
    /// Copies the store to a file named after today's date. Of all the backups, this one included,
    /// the newest `keep` remain, and any that has something which the store lacks. A damaged store
    /// is not copied. A sweep must come first, so that nothing withdrawn or expired counts as lacking.
    pub fn back_up(&self, store: &Store, keep: usize) -> Result<BackupReport, StoreError> {
        let _lock = self.lock()?;
        store.check()?;
        let report =
            self.write_partial_backup(store).and_then(|partial| self.rotate(&partial, keep));
        report.map_err(|kind| {
            // A failure to clean up must not hide the error that caused it.
            let _ = self.discard_partial_backup();
            kind.at(&self.todays_backup(1))
        })
    }

    /// The paths of the backups that Throng has named, oldest first.
    pub(super) fn backups(&self) -> Vec<PathBuf> {
        let mut paths = paths_in(&self.backup_folder());
        paths.retain(|path| date_and_number(path).is_some());
        paths.sort_by_key(|path| date_and_number(path));
        paths
    }

    /// Every file in the folder of backups and the folders in it, except those that Throng or SQLite
    /// is still writing.
    pub(super) fn files_among_backups(&self) -> Vec<PathBuf> {
        let entries = WalkDir::new(self.backup_folder()).sort_by_file_name().into_iter().flatten();
        let is_unfinished = |path: &PathBuf| {
            let journal_of = file_name(path).strip_suffix("-journal");
            journal_of.is_some_and(|store| path.with_file_name(store).exists())
                || file_name(path) == PARTIAL_BACKUP_FILE
        };
        let paths = entries.filter(|entry| entry.depth() > 0 && !entry.file_type().is_dir());
        paths.map(walkdir::DirEntry::into_path).filter(|path| !is_unfinished(path)).collect()
    }

    /// Deletes what an interrupted backup has left behind.
    pub(super) fn discard_partial_backup(&self) -> io::Result<()> {
        let partial = self.backup_folder().join(PARTIAL_BACKUP_FILE);
        [journal_path(&partial), partial]
            .iter()
            .filter(|file| file.exists())
            .try_for_each(fs::remove_file)
    }

    pub fn backup_folder(&self) -> PathBuf {
        self.folder().join(BACKUP_FOLDER)
    }

    /// A day has a second backup only if the first must be kept.
    fn todays_backup(&self, number: u32) -> PathBuf {
        let suffix = if number > 1 { format!("-{number}") } else { String::new() };
        self.backup_folder().join(format!("{BACKUP_PREFIX}{}{suffix}.sqlite", today()))
    }

    /// Returns the path of the copy, which is on the disk.
    fn write_partial_backup(&self, store: &Store) -> Result<PathBuf, StoreErrorKind> {
        let folder = self.backup_folder();
        self.create_folder(&folder)?;
        self.discard_partial_backup()?;
        let partial = std::path::absolute(folder.join(PARTIAL_BACKUP_FILE))?;
        let file = self.create_file(&partial)?;
        // The path is bound as bytes, since it need not be UTF-8.
        let name = partial.as_os_str().as_encoded_bytes();
        let copied =
            store.read(|connection| Ok(connection.execute("VACUUM INTO CAST(? AS TEXT)", [name])?));
        copied.map_err(|error| error.kind)?;
        file.sync_all()?;
        Ok(partial)
    }

    /// Gives the new backup its name, and then deletes the surplus ones.
    fn rotate(&self, partial: &Path, keep: usize) -> Result<BackupReport, StoreErrorKind> {
        let new = Inventory::of(partial).map_err(|error| error.kind)?;
        let mut kept = Vec::<KeptBackup>::new();
        let mut is_dispensable = |path: &Path| {
            let missing = Inventory::of(path).map(|old| old.count_missing_from(&new));
            let is_dispensable = matches!(missing, Ok(0));
            if !is_dispensable && kept.iter().all(|backup| backup.path != path) {
                kept.push(KeptBackup { path: path.into(), missing });
            }
            is_dispensable
        };
        let mut names = (1..u32::MAX).map(|number| self.todays_backup(number));
        let path = names.find(|path| !path.exists() || is_dispensable(path)).unwrap_or_default();
        fs::rename(partial, &path)?;
        File::open(self.backup_folder())?.sync_all()?;
        let others = self.backups().into_iter().rev().filter(|other| *other != path);
        for old in others.skip(keep.saturating_sub(1)).filter(|old| is_dispensable(old)) {
            fs::remove_file(old)?;
        }
        Ok(BackupReport { path, kept })
    }
}

/// Reads a name such as `gestures-2026-03-01.sqlite` or `gestures-2026-03-01-2.sqlite`.
fn date_and_number(path: &Path) -> Option<(Date, u32)> {
    let name = file_name(path).strip_prefix(BACKUP_PREFIX)?.strip_suffix(".sqlite")?;
    let (date, rest) = name.split_at_checked("2026-03-01".len())?;
    let number = if rest.is_empty() { 1 } else { rest.strip_prefix('-')?.parse().ok()? };
    Some((date.parse().ok()?, number))
}

/// All that a store holds: the id or name of each thing, and how often it has been amended.
struct Inventory(HashMap<String, i64>);

impl Inventory {
    fn of(path: &Path) -> Result<Self, StoreError> {
        let store = Store::connect(path)?;
        let query = match store.version()? {
            0 => return Ok(Self(HashMap::new())),
            1 => "SELECT id, review IS NOT NULL FROM gestures",
            _ => {
                "SELECT id, (review IS NOT NULL) + review_revision + label_revision FROM gestures
                UNION ALL SELECT id, 0 FROM study_results
                UNION ALL SELECT 'class ' || name, 0 FROM classes"
            }
        };
        let mut contents: HashMap<String, i64> = store.read(|connection| {
            let mut select = connection.prepare(query)?;
            Ok(select.query_map([], |row| row.try_into())?.collect::<Result<_, _>>()?)
        })?;
        // The strokes of a copy are there under another id.
        contents.extend(store.skipped_copies()?.into_iter().map(|copy| (copy.id, i64::MAX)));
        Ok(Self(contents))
    }

    fn count_missing_from(&self, other: &Self) -> usize {
        let is_missing = |&(id, &amendments): &(&String, &i64)| {
            other.0.get(id).is_none_or(|&others| others < amendments && amendments < i64::MAX)
        };
        self.0.iter().filter(is_missing).count()
    }
}
