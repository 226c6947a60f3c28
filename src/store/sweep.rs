//! The sweep, which carries out withdrawal and expiry in the store and in all its backups.

use jiff::civil::Date;

use super::database::Store;
use super::directory::StoreDirectory;
use super::error::{StoreError, StoreErrorKind};

impl StoreDirectory {
    /// Erases what has been withdrawn or has expired by `today`, from the store and from every
    /// backup. If it is interrupted, the next sweep finishes the work. A backup that fails does not
    /// stop the others from being swept.
    pub fn sweep(&self, store: &mut Store, today: Date) -> Result<(), StoreError> {
        let _lock = self.lock()?;
        sweep_file(store, &self.read_withdrawal_list(), today)?;
        self.discard_partial_backup().map_err(|error| self.io_error(error))?;
        let withdrawn = store.withdrawn_keys()?;
        self.extend_withdrawal_list(&withdrawn).map_err(|error| self.io_error(error))?;

        let mut first_error = None;
        for path in self.backups() {
            let swept = Store::open(&path)
                .and_then(|mut backup| sweep_file(&mut backup, &withdrawn, today));
            first_error = first_error.or(swept.err());
        }
        let Some(error) = first_error else { return Ok(()) };
        // This is never reported as damage, or the caller would set the sound store aside.
        let cause = format!("cannot erase from this backup, so delete it: {}", error.kind);
        Err(StoreErrorKind::Other(cause).at(&error.path))
    }
}

fn sweep_file(store: &mut Store, withdrawn: &[String], today: Date) -> Result<(), StoreError> {
    store.apply_withdrawals(withdrawn)?;
    store.delete_expired(today)?;
    store.compact_if_needed()
}
