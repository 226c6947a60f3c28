//! Recovery from damage: the damaged store is set aside, and a new one is filled from whatever can
//! still be read.

use std::path::PathBuf;
use std::{fs, io};

use super::database::Store;
use super::directory::{StoreDirectory, file_name, journal_path, paths_in};
use super::error::StoreError;
use super::record::today;

const SET_ASIDE_PREFIX: &str = "gestures-damaged-";
/// This file exists while the new store is being filled, so that a recovery which is interrupted
/// is taken up again.
const UNFINISHED_MARK: &str = "recovery.unfinished";

impl StoreDirectory {
    /// If `error` is damage, sets the store aside and returns a new one, filled with what the old
    /// one and the backups still hold. Any other error is returned as it is.
    pub fn recover(&self, error: StoreError) -> Result<Store, StoreError> {
        if !error.is_damage() {
            return Err(error);
        }
        let _lock = self.lock()?;
        // Another program may have recovered the store while this one waited for the lock.
        let reopened = self.open_without_recovery(true);
        if !reopened.as_ref().is_err_and(StoreError::is_damage) {
            return reopened;
        }
        tracing::warn!("{error}");
        let failed = |error| self.io_error(error);
        let mark = self.folder().join(UNFINISHED_MARK);
        let is_resumed = self.is_being_recovered();
        if !is_resumed {
            self.create_file(&mark).map_err(failed)?;
            fs::File::open(self.folder()).and_then(|folder| folder.sync_all()).map_err(failed)?;
        }
        let may_go_on =
            is_resumed && self.create_if_missing().and_then(|store| store.check()).is_ok();
        let set_aside = if may_go_on { None } else { self.set_aside().map_err(failed)? };
        if let Some(path) = &set_aside {
            tracing::warn!("it is kept as {}", path.display());
        }
        let damaged = if is_resumed { self.set_aside_stores() } else { Vec::from_iter(set_aside) };
        let store = self.fill_new_store(damaged)?;
        fs::remove_file(mark).map_err(failed)?;
        Ok(store)
    }

    pub(super) fn is_being_recovered(&self) -> bool {
        self.folder().join(UNFINISHED_MARK).exists()
    }

    fn fill_new_store(&self, damaged: Vec<PathBuf>) -> Result<Store, StoreError> {
        let mut store = self.create_if_missing()?;
        // The withdrawals go in first, so that the merges cannot bring those gestures back.
        store.apply_withdrawals(&self.read_withdrawal_list()?)?;
        for source in damaged.into_iter().rev().chain(self.backups().into_iter().rev()) {
            match store.merge_from(&source, true) {
                Ok(merged) => {
                    tracing::warn!("recovered {} gestures from {}", merged.added, source.display());
                }
                Err(error) if error.path == self.store_path() => return Err(error),
                Err(error) => tracing::warn!("nothing more was recovered: {error}"),
            }
        }
        store.compact_if_needed()?;
        Ok(store)
    }

    /// The damaged stores that have been set aside. Throng changes these only to erase from them.
    pub fn set_aside_stores(&self) -> Vec<PathBuf> {
        let is_set_aside = |path: &PathBuf| {
            file_name(path).starts_with(SET_ASIDE_PREFIX) && file_name(path).ends_with(".sqlite")
        };
        paths_in(self.folder()).into_iter().filter(is_set_aside).collect()
    }

    /// Renames the store and its journal, and returns the new path. Returns `None` if there is no
    /// store to rename.
    fn set_aside(&self) -> io::Result<Option<PathBuf>> {
        let path = self.store_path();
        if !path.exists() {
            return Ok(None);
        }
        let numbered = |number: u32| {
            self.folder().join(format!("{SET_ASIDE_PREFIX}{}-{number}.sqlite", today()))
        };
        let new_path = (1..u32::MAX).map(numbered).find(|path| !path.exists()).unwrap_or_default();
        // The journal goes first, so that it can never be taken for that of the new store.
        if journal_path(&path).exists() {
            fs::rename(journal_path(&path), journal_path(&new_path))?;
        }
        fs::rename(&path, &new_path)?;
        Ok(Some(new_path))
    }
}
