//! Expiry: erasing donations and study results once the time that their notice gave has passed.

use jiff::civil::Date;

use super::database::Store;
use super::erasure::delete_rows;
use super::error::StoreError;

const EXPIRING_TABLES: [&str; 2] = ["gestures", "study_results"];

impl Store {
    /// Whether anything in it expires on or before `today`.
    pub(super) fn has_expired(&self, today: Date) -> Result<bool, StoreError> {
        for table in EXPIRING_TABLES {
            let query = format!("SELECT 1 FROM {table} WHERE expires <= ?");
            if self.has_table(table)?
                && self.read(|connection| {
                    Ok(connection.prepare(&query)?.exists([today.to_string()])?)
                })?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Deletes what expires on or before `today`. It writes nothing unless there is any, so it
    /// usually succeeds on a read-only disk.
    pub(super) fn delete_expired(&mut self, today: Date) -> Result<(), StoreError> {
        if !self.has_expired(today)? {
            return Ok(());
        }
        self.write(|transaction| {
            EXPIRING_TABLES.into_iter().try_for_each(|table| {
                delete_rows(transaction, table, "expires <= ?", &today.to_string()).map(drop)
            })
        })
    }
}
