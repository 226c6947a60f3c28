//! The store's place in the data directory: opening and creating its file, and the lock and file
//! permissions that backups, recovery and sweeps share.

use std::fs::{self, DirBuilder, File, OpenOptions};
use std::io;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, OpenOptionsExt, fchown};
use std::path::{Path, PathBuf};

use super::database::Store;
use super::error::{StoreError, StoreErrorKind};

const STORE_FILE: &str = "gestures.sqlite";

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

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// The path of the store's file, whether or not it exists.
    pub fn store_path(&self) -> PathBuf {
        self.folder.join(STORE_FILE)
    }

    /// Opens the store, or returns `None` if no gesture has been stored yet. It creates no file.
    pub fn open(&self) -> Result<Option<Store>, StoreError> {
        match fs::metadata(self.store_path()) {
            Ok(file) if file.len() > 0 => Store::open(&self.store_path()).map(Some),
            Err(error) if error.kind() != io::ErrorKind::NotFound => Err(self.io_error(error)),
            _ => self.check_not_lost().map(|()| None),
        }
    }

    /// Opens the store for writing. A missing store is created, and a damaged one is recovered.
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
        let store = self.create_if_missing()?;
        if check_first {
            store.check()?;
        }
        Ok(store)
    }

    /// A store that is missing or empty although it has backups is not new: it has been lost, which
    /// counts as damage.
    fn check_not_lost(&self) -> Result<(), StoreError> {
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
        Store::open(&self.store_path())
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
        let lock = || {
            let folder = File::open(&self.folder)?;
            folder.lock().map(|()| folder)
        };
        lock().map_err(|error| self.io_error(error))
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

/// The SQLite files in `folder` whose names start with `prefix`, in order of name.
pub(super) fn stores_in(folder: &Path, prefix: &str) -> Vec<PathBuf> {
    let is_store = |entry: &fs::DirEntry| {
        let name = entry.file_name();
        name.to_str().is_some_and(|name| name.starts_with(prefix) && name.ends_with(".sqlite"))
    };
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let mut stores: Vec<PathBuf> = entries.filter(is_store).map(|entry| entry.path()).collect();
    stores.sort();
    stores
}
