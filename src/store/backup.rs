//! Backups: dated copies of the store, in the data directory's `backups` folder.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use super::database::Store;
use super::directory::{StoreDirectory, journal_path, stores_in};
use super::error::{StoreError, StoreErrorKind};
use super::record::today;

const BACKUP_FOLDER: &str = "backups";
const BACKUP_PREFIX: &str = "gestures-";
/// The name of a backup until it has been written in full.
const PARTIAL_BACKUP_FILE: &str = "backup.partial";

impl StoreDirectory {
    /// Copies the store to a file named after today's date, and returns its path. Of all the
    /// backups, this one included, only the newest `keep` remain. A damaged store is not copied.
    pub fn back_up(&self, store: &Store, keep: usize) -> Result<PathBuf, StoreError> {
        let _lock = self.lock()?;
        store.check()?;
        let path = self.backup_folder().join(format!("{BACKUP_PREFIX}{}.sqlite", today()));
        let outcome =
            self.write_backup(store, &path).and_then(|()| self.prune_backups(&path, keep));
        if let Err(kind) = outcome {
            // A failure to clean up must not hide the error that caused it.
            let _ = self.discard_partial_backup();
            return Err(kind.at(&path));
        }
        Ok(path)
    }

    /// The paths of the backups, oldest first.
    pub(super) fn backups(&self) -> Vec<PathBuf> {
        stores_in(&self.backup_folder(), BACKUP_PREFIX)
    }

    /// Deletes what an interrupted backup has left behind.
    pub(super) fn discard_partial_backup(&self) -> io::Result<()> {
        let partial = self.backup_folder().join(PARTIAL_BACKUP_FILE);
        [journal_path(&partial), partial]
            .iter()
            .filter(|file| file.exists())
            .try_for_each(fs::remove_file)
    }

    fn backup_folder(&self) -> PathBuf {
        self.folder().join(BACKUP_FOLDER)
    }

    /// Writes the copy under a temporary name, and renames it to `path` once it is on the disk.
    fn write_backup(&self, store: &Store, path: &Path) -> Result<(), StoreErrorKind> {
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
        fs::rename(&partial, path)?;
        Ok(File::open(&folder)?.sync_all()?)
    }

    /// Deletes the oldest backups until `keep` remain. `latest` is always one of those.
    fn prune_backups(&self, latest: &Path, keep: usize) -> Result<(), StoreErrorKind> {
        let others = self.backups().into_iter().rev().filter(|other| other != latest);
        Ok(others.skip(keep.saturating_sub(1)).try_for_each(fs::remove_file)?)
    }
}
