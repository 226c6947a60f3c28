//! The store's files in the data directory: the store, its backups, and any that were set aside.

use std::collections::BTreeSet;
use std::fs::{self, DirBuilder, File, OpenOptions};
use std::io::{self, Write};
use std::os::unix::fs::{DirBuilderExt, MetadataExt, OpenOptionsExt, fchown};
use std::path::{Path, PathBuf};

use super::{Fault, Store, StoreError, today};

const FILE: &str = "gestures.sqlite";
const WITHDRAWN: &str = "withdrawn.txt";
const BACKUPS: &str = "backups";
const BACKUP: &str = "gestures-";
const SET_ASIDE: &str = "gestures-damaged-";
/// A backup that is being written.
const PARTIAL: &str = "backup.partial";

#[derive(Clone)]
pub struct Shelf {
    folder: PathBuf,
}

impl Shelf {
    pub fn new(folder: &Path) -> Self {
        Self { folder: folder.to_owned() }
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub fn path(&self) -> PathBuf {
        self.folder.join(FILE)
    }

    /// Nothing if no gesture has been stored yet. It makes no file.
    pub fn open(&self) -> Result<Option<Store>, StoreError> {
        match fs::metadata(self.path()) {
            Ok(file) if file.len() > 0 => Store::open(&self.path()).map(Some),
            Err(error) if error.kind() != io::ErrorKind::NotFound => Err(self.blame(error)),
            _ => self.missed().map(|()| None),
        }
    }

    /// A store that is gone or empty while it has backups was lost, and not new.
    fn missed(&self) -> Result<(), StoreError> {
        let is_gone = fs::metadata(self.path()).map_or(true, |file| file.len() == 0);
        if is_gone && !self.backups().is_empty() {
            return Err(Fault::Damaged("it is gone or empty, and its backups are not".into())
                .at(&self.path()));
        }
        Ok(())
    }

    /// For writing: a store that is missing is made, and one that is damaged is replaced.
    /// `is_thorough` reads every page first.
    pub fn open_or_make(&self, is_thorough: bool) -> Result<Store, StoreError> {
        let checked = self
            .missed()
            .and_then(|()| self.make())
            .and_then(|store| if is_thorough { store.check().map(|()| store) } else { Ok(store) });
        checked.or_else(|error| self.recover(error))
    }

    /// Sets a damaged store aside, and fills a new one with what it and the backups still hold.
    /// Any other error is handed back.
    pub fn recover(&self, error: StoreError) -> Result<Store, StoreError> {
        if !error.is_damage() {
            return Err(error);
        }
        let _lock = self.lock()?;
        // Another program may have done it meanwhile.
        let sound = self
            .missed()
            .and_then(|()| self.make())
            .and_then(|store| store.check().map(|()| store));
        if !sound.as_ref().is_err_and(StoreError::is_damage) {
            return sound;
        }
        let aside = self
            .path()
            .exists()
            .then(|| self.set_aside())
            .transpose()
            .map_err(|error| self.blame(error))?;
        tracing::warn!("{error}");
        aside
            .iter()
            .for_each(|aside| tracing::warn!("it is kept, unchanged, as {}", aside.display()));
        let mut store = self.make()?;
        store.bar(&self.noted())?;
        for source in aside.into_iter().chain(self.backups().into_iter().rev()) {
            match store.merge(&source) {
                Ok(merged) => {
                    tracing::warn!("recovered {} gestures from {}", merged.added, source.display());
                }
                Err(error) => tracing::warn!("nothing more was recovered: {error}"),
            }
        }
        Ok(store)
    }

    /// Copies the store to a file of today's date, and deletes all but the newest `keep` copies.
    pub fn back_up(&self, store: &Store, keep: usize) -> Result<PathBuf, StoreError> {
        let _lock = self.lock()?;
        store.check()?;
        let folder = self.folder.join(BACKUPS);
        let path = folder.join(format!("{BACKUP}{}.sqlite", today()));
        let copy = || {
            self.make_folder(&folder)?;
            self.discard_partial()?;
            let partial = std::path::absolute(folder.join(PARTIAL))?;
            let file = self.make_file(&partial)?;
            let name = partial.as_os_str().as_encoded_bytes();
            store.connection.execute("VACUUM INTO CAST(? AS TEXT)", [name])?;
            file.sync_all()?;
            fs::rename(&partial, &path)?;
            File::open(&folder)?.sync_all()?;
            let older = self.backups().into_iter().rev().filter(|old| *old != path);
            Ok(older.skip(keep.saturating_sub(1)).try_for_each(fs::remove_file)?)
        };
        copy().map_err(|fault: Fault| {
            // The error that matters is the first.
            let _ = self.discard_partial();
            fault.at(&path)
        })?;
        Ok(path)
    }

    /// The second copy of the withdrawals, which outlives any damage to the store.
    pub(super) fn noted(&self) -> Vec<String> {
        let list = fs::read(self.folder.join(WITHDRAWN)).unwrap_or_default();
        String::from_utf8_lossy(&list)
            .lines()
            .filter(|key| !key.is_empty())
            .map(str::to_owned)
            .collect()
    }

    pub(super) fn note(&self, keys: &[String]) -> io::Result<()> {
        let (noted, path): (BTreeSet<String>, _) =
            (self.noted().into_iter().collect(), self.folder.join(WITHDRAWN));
        let is_new = |key: &&String| !noted.contains(*key) && !key.contains('\n');
        let lines: String = keys.iter().filter(is_new).flat_map(|key| ["\n", key]).collect();
        if !lines.is_empty() {
            let mut file =
                OpenOptions::new().append(true).open(&path).or_else(|_| self.make_file(&path))?;
            file.write_all(lines.as_bytes())?;
            file.sync_all()?;
        }
        Ok(())
    }

    /// Oldest first.
    pub(super) fn backups(&self) -> Vec<PathBuf> {
        stores_in(&self.folder.join(BACKUPS), BACKUP)
    }

    /// Throng never writes to these, so it cannot erase from them either.
    pub fn damaged(&self) -> Vec<PathBuf> {
        stores_in(&self.folder, SET_ASIDE)
    }

    pub(super) fn discard_partial(&self) -> io::Result<()> {
        let partial = self.folder.join(BACKUPS).join(PARTIAL);
        [journal_of(&partial), partial]
            .iter()
            .filter(|file| file.exists())
            .try_for_each(fs::remove_file)
    }

    /// Held while files come and go, so that no backup can miss an erasure.
    pub(super) fn lock(&self) -> Result<File, StoreError> {
        let lock = || {
            let folder = File::open(&self.folder)?;
            folder.lock().map(|()| folder)
        };
        lock().map_err(|error| self.blame(error))
    }

    pub(super) fn blame(&self, error: io::Error) -> StoreError {
        Fault::from(error).at(&self.path())
    }

    fn make(&self) -> Result<Store, StoreError> {
        let make = || {
            self.make_folder(&self.folder)?;
            match self.make_file(&self.path()) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => Ok(()),
                made => made.and_then(|_| File::open(&self.folder)?.sync_all()),
            }
        };
        if !self.path().exists() {
            make().map_err(|error| self.blame(error))?;
        }
        Store::open(&self.path())
    }

    fn make_folder(&self, path: &Path) -> io::Result<()> {
        if !path.is_dir() {
            DirBuilder::new().recursive(true).mode(0o700).create(path)?;
            self.hand_over(&File::open(path)?);
        }
        Ok(())
    }

    fn make_file(&self, path: &Path) -> io::Result<File> {
        let file = OpenOptions::new().write(true).create_new(true).mode(0o600).open(path)?;
        self.hand_over(&file);
        Ok(file)
    }

    /// What root makes must still open for the service. Anyone else keeps their own files.
    fn hand_over(&self, file: &File) {
        let _ = fs::metadata(&self.folder)
            .and_then(|folder| fchown(file, Some(folder.uid()), Some(folder.gid())));
    }

    fn set_aside(&self) -> io::Result<PathBuf> {
        let name =
            |number: u32| self.folder.join(format!("{SET_ASIDE}{}-{number}.sqlite", today()));
        let aside = (1..u32::MAX).map(name).find(|path| !path.exists()).unwrap_or_default();
        fs::rename(self.path(), &aside)?;
        if journal_of(&self.path()).exists() {
            fs::rename(journal_of(&self.path()), journal_of(&aside))?;
        }
        Ok(aside)
    }
}

fn journal_of(store: &Path) -> PathBuf {
    let mut name = store.as_os_str().to_owned();
    name.push("-journal");
    name.into()
}

fn stores_in(folder: &Path, prefix: &str) -> Vec<PathBuf> {
    let is_store = |entry: &fs::DirEntry| {
        entry.file_name().to_str().is_some_and(|n| n.starts_with(prefix) && n.ends_with(".sqlite"))
    };
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let mut stores: Vec<PathBuf> = entries.filter(is_store).map(|entry| entry.path()).collect();
    stores.sort();
    stores
}
