//! Expiry: erasing donations once the time that their notice gave has passed.

use jiff::civil::Date;

use super::database::Store;
use super::erasure::delete_gestures;
use super::error::StoreError;

impl Store {
    /// Deletes the gestures that expire on or before `today`. It writes nothing unless there are
    /// any, so it usually succeeds on a read-only disk.
    pub(super) fn delete_expired(&mut self, today: Date) -> Result<(), StoreError> {
        let today = today.to_string();
        let has_expired: bool = self.read(|connection| {
            let query = "SELECT EXISTS (SELECT 1 FROM gestures WHERE expires <= ?)";
            Ok(connection.query_row(query, [&today], |row| row.get(0))?)
        })?;
        if has_expired {
            self.write(|transaction| delete_gestures(transaction, "expires <= ?", &today))?;
        }
        Ok(())
    }
}
