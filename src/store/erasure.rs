//! Deletes rows so that nothing of them stays in the file. Withdrawal and expiry both use this.
//!
//! SQLite overwrites a deleted row with zeros, but not the stale copies that it left when it moved
//! the row between pages. So a deletion marks the store, and the next sweep compacts it.

use rusqlite::Connection;

use super::database::Store;
use super::error::{StoreError, StoreErrorKind};

/// Deletes the rows of a table that meet an SQL `condition`, whose one parameter is `value`. Returns
/// how many there were.
pub(super) fn delete_rows(
    connection: &Connection,
    table: &'static str,
    condition: &'static str,
    value: &str,
) -> Result<usize, StoreErrorKind> {
    let count = connection
        .prepare_cached(&format!("DELETE FROM {table} WHERE {condition}"))?
        .execute([value])?;
    if count > 0 {
        connection.execute("UPDATE state SET needs_compacting = 1", [])?;
    }
    Ok(count)
}

impl Store {
    /// Whether anything has been deleted since the file was last rebuilt.
    pub(super) fn needs_compacting(&self) -> Result<bool, StoreError> {
        self.read(|connection| {
            Ok(connection.query_row("SELECT needs_compacting FROM state", [], |row| row.get(0))?)
        })
    }

    /// Rebuilds the file if anything has been deleted since it was last rebuilt.
    pub(super) fn compact_if_needed(&self) -> Result<(), StoreError> {
        while self.needs_compacting()? {
            let revision = self.revision()?;
            // This cannot use `write`, because `VACUUM` must run outside a transaction. If another
            // program writes meanwhile, it may have deleted something, so the mark stays.
            self.read(|connection| {
                connection.execute_batch("VACUUM")?;
                let update = "UPDATE state SET needs_compacting = 0 WHERE revision = ?";
                Ok(connection.execute(update, [revision])?)
            })?;
        }
        Ok(())
    }
}
