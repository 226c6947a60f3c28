//! Deletes rows so that nothing of them stays in the file. Withdrawal and expiry both use this.
//!
//! SQLite overwrites a deleted row with zeros, but not the stale copies that it left when it moved
//! the row between pages. So a deletion marks the store, and the next sweep compacts it.

use rusqlite::Connection;

use super::database::Store;
use super::error::{StoreError, StoreErrorKind};

/// Deletes the gestures that meet an SQL `condition`, whose one parameter is `value`. Returns how
/// many there were.
pub(super) fn delete_gestures(
    connection: &Connection,
    condition: &'static str,
    value: &str,
) -> Result<usize, StoreErrorKind> {
    let count = connection.execute(&format!("DELETE FROM gestures WHERE {condition}"), [value])?;
    if count > 0 {
        connection.execute("UPDATE state SET needs_compacting = 1", [])?;
    }
    Ok(count)
}

impl Store {
    /// Rebuilds the file if anything has been deleted since it was last rebuilt.
    pub(super) fn compact_if_needed(&self) -> Result<(), StoreError> {
        // This cannot use `write`, because `VACUUM` must run outside a transaction.
        self.read(|connection| {
            if connection.query_row("SELECT needs_compacting FROM state", [], |row| row.get(0))? {
                connection.execute_batch("VACUUM; UPDATE state SET needs_compacting = 0")?;
            }
            Ok(())
        })
    }
}
