//! The store's place in the data directory: opening and creating its file, and the lock and file
//! permissions that backups, recovery and sweeps share.

use std::fs::{self, DirBuilder, File, OpenOptions, TryLockError};
use std::io;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, OpenOptionsExt, fchown};
use std::path::{Path, PathBuf};

use super::database::{Store, wait_for_lock};
use super::error::{StoreError, StoreErrorKind};

const STORE_FILE: &str = "gestures.sqlite";
/// A backup or a sweep of a large store takes this many times as long as one of its transactions.
const DIRECTORY_LOCK_PATIENCE: i32 = 15;

/// The data directory, as the home of the store, its backups, the list of withdrawals and any
/// damaged stores that were set aside.
#[derive(Clone)]
pub struct StoreDirectory {
    folder: PathBuf,
}

impl StoreDirectory {
    pub fn new(folder: &Path) -> Self {
        Self { folder: folder.to_owned() }
    }

    /// The data directory that a store file or a backup is in, if it is in its usual place.
    pub(super) fn holding(file: &Path) -> Option<Self> {
        let file = std::path::absolute(file).ok()?;
        let mut directories = file.ancestors().skip(1).take(2).map(Self::new);
        directories.find(|directory| {
            directory.store_path() == file || file.parent() == Some(&directory.backup_folder())
        })
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// The path of the store's file, whether or not it exists.
    pub fn store_path(&self) -> PathBuf {
        self.folder.join(STORE_FILE)
    }

    /// Opens the store, or returns `None` if no gesture has been stored yet. It creates no file.
    pub fn open(&self) -> Result<Option<Store>, StoreError> {
        self.check_not_lost()?;
        match fs::metadata(self.store_path()) {
            Ok(file) if file.len() > 0 => self.open_file().map(Some),
            Err(error) if error.kind() != io::ErrorKind::NotFound => Err(self.io_error(error)),
            _ => Ok(None),
        }
    }

    fn open_file(&self) -> Result<Store, StoreError> {
        let mut store = Store::open(&self.store_path())?;
        store.listed_withdrawals = self.read_withdrawal_list()?;
        Ok(store)
    }

    /// Searches the store for damage without changing it, and returns how many gestures it holds,
    /// or `None` if there is no store yet.
    pub fn inspect(&self) -> Result<Option<usize>, StoreError> {
        self.check_not_lost()?;
        self.read_withdrawal_list()?;
        if !self.store_path().try_exists().map_err(|error| self.io_error(error))? {
            return Ok(None);
        }
        let store = Store::open_unchanged(&self.store_path(), &std::env::temp_dir())?;
        if store.version()? == 0 {
            return Ok(None);
        }
        store.check()?;
        Ok(Some(store.records().count()))
    }

    /// Opens the store for writing. A missing store is created, and a damaged one is recovered. It
    /// knows every withdrawal in the directory's list, so it will refuse what those name.
    pub fn open_or_create(&self) -> Result<Store, StoreError> {
        self.open_without_recovery(false).or_else(|error| self.recover(error))
    }

    /// Like [`Self::open_or_create`], but first searches the whole file for damage.
    pub fn open_or_create_checked(&self) -> Result<Store, StoreError> {
        self.open_without_recovery(true).or_else(|error| self.recover(error))
    }

    /// Like [`Self::open_or_create`], but returns damage as an error. With `check_first`, the
    /// whole file is searched for it.
    pub(super) fn open_without_recovery(&self, check_first: bool) -> Result<Store, StoreError> {
        self.check_not_lost()?;
        let mut store = self.create_if_missing()?;
        if check_first {
            store.check()?;
        }
        store.apply_withdrawals(&store.listed_withdrawals.clone())?;
        Ok(store)
    }

    /// A store that is missing or empty although it has backups is not new: it has been lost, which
    /// counts as damage. So does a recovery that has not finished.
    fn check_not_lost(&self) -> Result<(), StoreError> {
        if self.is_being_recovered() {
            let cause = "its recovery has not finished";
            return Err(StoreErrorKind::Damaged(cause.into()).at(&self.store_path()));
        }
        let is_gone = fs::metadata(self.store_path()).map_or(true, |file| file.len() == 0);
        if is_gone && !self.backups().is_empty() {
            let cause = "it is gone or empty, and its backups are not";
            return Err(StoreErrorKind::Damaged(cause.into()).at(&self.store_path()));
        }
        Ok(())
    }

    /// Opens the store, after creating its file if there is none.
    pub(super) fn create_if_missing(&self) -> Result<Store, StoreError> {
        if !self.store_path().exists() {
            self.create_store_file().map_err(|error| self.io_error(error))?;
        }
        self.open_file()
    }

    fn create_store_file(&self) -> io::Result<()> {
        self.create_folder(&self.folder)?;
        match self.create_file(&self.store_path()) {
            Ok(_) => File::open(&self.folder)?.sync_all(),
            // Another program got there first.
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => Ok(()),
            Err(error) => Err(error),
        }
    }

    /// Locks the directory against other programs until the result is dropped. Backups, sweeps and
    /// recovery all take the lock, so that a backup that is being made cannot miss an erasure.
    pub(super) fn lock(&self) -> Result<File, StoreError> {
        let folder = File::open(&self.folder).map_err(|error| self.io_error(error))?;
        let mut tries = 0;
        loop {
            match folder.try_lock() {
                Ok(()) => return Ok(folder),
                Err(TryLockError::WouldBlock) if wait_for_lock(tries / DIRECTORY_LOCK_PATIENCE) => {
                    tries += 1;
                }
                Err(error) => return Err(self.io_error(error.into())),
            }
        }
    }

    /// Reports a file system error under the store's path.
    pub(super) fn io_error(&self, error: io::Error) -> StoreError {
        StoreErrorKind::from(error).at(&self.store_path())
    }

    /// Creates a folder that only its owner can enter, unless it exists.
    pub(super) fn create_folder(&self, path: &Path) -> io::Result<()> {
        if !path.is_dir() {
            DirBuilder::new().recursive(true).mode(0o700).create(path)?;
            self.inherit_owner(&File::open(path)?);
        }
        Ok(())
    }

    /// Creates a file that only its owner can read. It fails if the file exists.
    pub(super) fn create_file(&self, path: &Path) -> io::Result<File> {
        let file = OpenOptions::new().write(true).create_new(true).mode(0o600).open(path)?;
        self.inherit_owner(&file);
        Ok(file)
    }

    /// Gives a new file to the directory's owner, so that the service can open what root has made.
    /// Other users may not give files away, so a failure is ignored.
    fn inherit_owner(&self, file: &File) {
        let _ = fs::metadata(&self.folder)
            .and_then(|folder| fchown(file, Some(folder.uid()), Some(folder.gid())));
    }
}

/// The path of the rollback journal that SQLite keeps beside a store.
pub(super) fn journal_path(store: &Path) -> PathBuf {
    let mut name = store.as_os_str().to_owned();
    name.push("-journal");
    name.into()
}

/// The paths of what is in `folder`, in order of name. There are none if it cannot be read.
pub(super) fn paths_in(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

/// The last part of a path, or nothing if that is not UTF-8.
pub(super) fn file_name(path: &Path) -> &str {
    path.file_name().and_then(|name| name.to_str()).unwrap_or_default()
}
