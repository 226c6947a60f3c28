//! Copies: gestures that were left out of a merge, because two kiosks had imported one recording.

use rusqlite::Connection;

use super::database::Store;
use super::error::{StoreError, StoreErrorKind};
use super::record::{Record, Visit};
use super::withdrawal;

/// What is kept of a copy. Its id and its code withdraw the gesture that is here in its place, and
/// its visit counts as the same person as that gesture's.
pub struct SkippedCopy {
    pub id: String,
    pub visit: Visit,
    pub fingerprint: String,
}

impl SkippedCopy {
    pub(super) fn of(record: &Record) -> Self {
        Self {
            id: record.id.clone(),
            visit: record.visit.clone(),
            fingerprint: record.fingerprint(),
        }
    }

    /// Whether another import has put the same strokes here.
    pub(super) fn has_original(&self, connection: &Connection) -> Result<bool, StoreErrorKind> {
        let query =
            "SELECT 1 FROM gestures WHERE fingerprint = ? AND origin = 'imported' AND visit != ?";
        Ok(connection.prepare_cached(query)?.exists([&self.fingerprint, &self.visit.id])?)
    }

    /// Notes the copy. If it has been withdrawn already, so is the gesture that it is a copy of.
    pub(super) fn insert(&self, connection: &Connection) -> Result<(), StoreErrorKind> {
        if withdrawal::has_any_key(connection, &[&self.id, &self.visit.code, &self.fingerprint])? {
            return withdrawal::withdraw_strokes(connection, &self.fingerprint, None).map(drop);
        }
        let values = [&self.id, &self.visit.code, &self.visit.id, &self.fingerprint];
        connection.execute("INSERT OR IGNORE INTO copies VALUES (?, ?, ?, ?)", values)?;
        Ok(())
    }
}

impl Store {
    pub fn skipped_copies(&self) -> Result<Vec<SkippedCopy>, StoreError> {
        if !self.has_table("copies")? {
            return Ok(Vec::new());
        }
        self.read(|connection| {
            let mut select =
                connection.prepare("SELECT id, visit, code, fingerprint FROM copies")?;
            let copies = select.query_map([], |row| {
                let visit = Visit { id: row.get(1)?, code: row.get(2)? };
                Ok(SkippedCopy { id: row.get(0)?, visit, fingerprint: row.get(3)? })
            })?;
            Ok(copies.collect::<Result<_, _>>()?)
        })
    }
}
