//! Opens a store that must not be changed, such as another kiosk's.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use rusqlite::{ErrorCode, OpenFlags};

use super::database::Store;
use super::directory::{StoreDirectory, file_name, journal_path, paths_in};
use super::error::{StoreError, StoreErrorKind};

/// What the name of a folder for a scratch copy starts with.
const SCRATCH_PREFIX: &str = ".throng-scratch-";

impl Store {
    /// Opens a file for reading, and neither migrates it nor looks at its schema.
    ///
    /// A store that was copied in the middle of a write can be read only once its journal has been
    /// rolled back. That is done to a copy, in `scratch_folder`.
    pub(super) fn open_unchanged(path: &Path, scratch_folder: &Path) -> Result<Self, StoreError> {
        fs::metadata(path).map_err(|error| StoreErrorKind::from(error).at(path))?;
        let connection = Self::connect_plainly(path, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
        let first_read = connection.query_row("PRAGMA user_version", [], |_| Ok(()));
        let needs_rollback = journal_path(path).exists()
            && first_read.is_err_and(|error| {
                matches!(
                    error.sqlite_error_code(),
                    Some(ErrorCode::ReadOnly | ErrorCode::CannotOpen)
                )
            });
        if !needs_rollback {
            return Self::with_connection(connection, path);
        }
        let copy = || -> io::Result<_> {
            let folder =
                tempfile::Builder::new().prefix(SCRATCH_PREFIX).tempdir_in(scratch_folder)?;
            let lock = File::open(folder.path())?;
            lock.lock()?;
            let copy = folder.path().join("copy");
            for (from, to) in
                [(path.into(), copy.clone()), (journal_path(path), journal_path(&copy))]
            {
                io::copy(&mut File::open(from)?, &mut File::create(to)?)?;
            }
            Ok((copy, folder, lock))
        };
        let (copy, _folder, _lock) =
            copy().map_err(|error| StoreErrorKind::from(error).at(path))?;
        let connection = Self::connect_plainly(&copy, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
        // Any read rolls the journal back. If the copy is damaged, the caller's own reads will say so.
        let _ = connection.query_row("PRAGMA user_version", [], |_| Ok(()));
        // The copy's name is deleted on return, and its contents last as long as the connection.
        Self::with_connection(connection, path)
    }
}

impl StoreDirectory {
    /// Deletes the scratch copies of programs that were killed.
    pub(super) fn discard_scratch_copies(&self) -> io::Result<()> {
        for path in paths_in(self.folder()) {
            if file_name(&path).starts_with(SCRATCH_PREFIX)
                && File::open(&path).is_ok_and(|folder| folder.try_lock().is_ok())
            {
                fs::remove_dir_all(path)?;
            }
        }
        Ok(())
    }
}
