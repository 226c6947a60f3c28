//! Recovery from damage: the damaged store is set aside, and a new one is filled from whatever can
//! still be read.

use std::path::PathBuf;
use std::{fs, io};

use super::database::Store;
use super::directory::{StoreDirectory, journal_path, stores_in};
use super::error::StoreError;
use super::record::today;

const SET_ASIDE_PREFIX: &str = "gestures-damaged-";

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
        let set_aside = self.set_aside().map_err(|error| self.io_error(error))?;
        tracing::warn!("{error}");
        if let Some(path) = &set_aside {
            tracing::warn!("it is kept, unchanged, as {}", path.display());
        }
        let mut store = self.create_if_missing()?;
        // The withdrawals go in first, so that the merges cannot bring those gestures back.
        store.apply_withdrawals(&self.read_withdrawal_list())?;
        for source in set_aside.into_iter().chain(self.backups().into_iter().rev()) {
            match store.merge_from(&source, true) {
                Ok(merged) => {
                    tracing::warn!("recovered {} gestures from {}", merged.added, source.display());
                }
                Err(error) => tracing::warn!("nothing more was recovered: {error}"),
            }
        }
        Ok(store)
    }

    /// The damaged stores that have been set aside. Throng never writes to these, so it cannot
    /// erase from them either.
    pub fn set_aside_stores(&self) -> Vec<PathBuf> {
        stores_in(self.folder(), SET_ASIDE_PREFIX)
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
        fs::rename(&path, &new_path)?;
        if journal_path(&path).exists() {
            fs::rename(journal_path(&path), journal_path(&new_path))?;
        }
        Ok(Some(new_path))
    }
}
