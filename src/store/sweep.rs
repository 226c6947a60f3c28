//! The sweep, which carries out withdrawal and expiry in the store and in every copy of it that the
//! data directory holds.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use jiff::civil::Date;
use throng_formats::output::is_sqlite_file;

use super::damaged_file::{self, Erasure};
use super::database::Store;
use super::directory::{StoreDirectory, file_name, paths_in};
use super::error::{StoreError, StoreErrorKind};

impl StoreDirectory {
    /// Erases what has been withdrawn or has expired by `today`: from the store, from every store in
    /// the folder of backups, whatever its name, and from those that were set aside. If it is
    /// interrupted, the next sweep finishes the work. A file that fails does not stop the others
    /// from being swept.
    ///
    /// Returns the files that may hold gestures too, but are nothing that Throng can erase from.
    pub fn sweep(&self, store: &mut Store, today: Date) -> Result<Vec<PathBuf>, StoreError> {
        let _lock = self.lock()?;
        let named_backups = self.backups();
        let (backups, mut unreached): (Vec<PathBuf>, Vec<PathBuf>) = (self.files_among_backups())
            .into_iter()
            .partition(|path| is_sqlite_file(path) || named_backups.contains(path));
        let mut withdrawn = self.read_withdrawal_list()?;
        // A backup knows of withdrawals that the store does not, if an older store was put back.
        withdrawn.extend(backups.iter().flat_map(|path| withdrawn_in(path).unwrap_or_default()));
        store.apply_withdrawals(&withdrawn)?;
        self.migrate_study_files(store)?;
        store.delete_expired(today)?;
        let discarded = self.discard_partial_backup().and(self.discard_scratch_copies());

        let withdrawn = store.withdrawn_keys()?;
        let listed = self.extend_withdrawal_list(&withdrawn);
        let erasure = Erasure { withdrawn: &withdrawn, today, is_news: store.needs_compacting()? };
        let (mut damaged, mut failures) = (self.set_aside_stores(), Vec::new());
        let mut fingerprints = BTreeSet::new();
        for path in backups {
            match sweep_backup(&path, &erasure) {
                Ok(keys) => fingerprints.extend(keys),
                Err(error) if error.is_damage() => damaged.push(path),
                Err(error) => failures.push(error),
            }
        }
        for path in damaged {
            match damaged_file::erase_from(&path, &erasure) {
                Ok(true) => {}
                Ok(false) => unreached.push(path),
                Err(error) => failures.push(StoreErrorKind::from(error).at(&path)),
            }
        }
        // What only a backup still held must not be imported again either.
        store.apply_withdrawals(&fingerprints)?;
        store.compact_if_needed()?;
        listed.and(self.extend_withdrawal_list(&fingerprints))?;
        discarded.map_err(|error| self.io_error(error))?;
        if let Some(first) = failures.first() {
            let others = failures[1..].iter().map(|error| format!("; likewise {error}"));
            let cause = format!(
                "cannot erase from this copy, so delete it: {}{}",
                first.kind,
                others.collect::<String>()
            );
            return Err(StoreErrorKind::Other(cause).at(&first.path));
        }
        unreached.extend(self.stray_copies());
        Ok(unreached)
    }

    /// SQLite files that someone has left beside the store.
    fn stray_copies(&self) -> impl Iterator<Item = PathBuf> {
        let (own, set_aside) = (self.store_path(), self.set_aside_stores());
        let is_stray = move |path: &PathBuf| {
            let is_named_alike = file_name(path).starts_with(file_name(&own))
                && !file_name(path).ends_with("-journal");
            *path != own && !set_aside.contains(path) && (is_named_alike || is_sqlite_file(path))
        };
        paths_in(self.folder()).into_iter().filter(is_stray)
    }
}

fn withdrawn_in(backup: &Path) -> Result<BTreeSet<String>, StoreError> {
    let store = Store::connect(backup)?;
    store.version()?;
    store.withdrawn_keys()
}

/// A backup that has nothing to lose is not written to, so one of an older version stays as it is.
/// Returns the keys that it has afterwards.
fn sweep_backup(path: &Path, erasure: &Erasure<'_>) -> Result<BTreeSet<String>, StoreError> {
    let backup = Store::connect(path)?;
    if backup.version()? == 0 {
        return Ok(BTreeSet::new());
    }
    let keys = backup.withdrawn_keys()?;
    if erasure.withdrawn.is_subset(&keys)
        && !backup.has_expired(erasure.today)?
        && !backup.needs_compacting()?
    {
        return Ok(keys);
    }
    let mut backup = Store::open(path)?;
    backup.apply_withdrawals(erasure.withdrawn)?;
    backup.delete_expired(erasure.today)?;
    backup.compact_if_needed()?;
    backup.withdrawn_keys()
}
