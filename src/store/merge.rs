//! Merges another store into this one, or as much of a damaged one as can be read. The other store
//! is never written to.

use std::path::Path;

use rusqlite::OpenFlags;

use super::database::Store;
use super::error::{StoreError, StoreErrorKind};
use super::record::{Record, today};
use super::variant_names::variant_name;

/// How many row numbers in a row are tried, to get past a damaged page, before giving up.
const MAX_UNREADABLE_ROWS: u32 = 5000;

/// What a merge did.
#[derive(Default)]
pub struct MergeReport {
    /// How many gestures were new.
    pub added: usize,
    /// How many were here already, have been withdrawn or have expired.
    pub skipped: usize,
    /// How many gestures were erased here because they had been withdrawn in the other store.
    pub erased: usize,
    /// How many classes were new.
    pub classes: usize,
    /// The classes that are defined otherwise here, or have been removed, and stay so.
    pub disputed_classes: Vec<String>,
    /// The first damage that was found in the other store. All that could be read was still merged.
    pub damage: Option<StoreError>,
}

impl MergeReport {
    /// If `outcome` is damage, records it and returns a default value so that the merge goes on.
    /// Any other error is returned.
    fn tolerate_damage<T: Default>(
        &mut self,
        outcome: Result<T, StoreError>,
    ) -> Result<T, StoreError> {
        match outcome {
            Err(error) if error.is_damage() => {
                self.damage.get_or_insert(error);
                Ok(T::default())
            }
            outcome => outcome,
        }
    }
}

impl Store {
    /// Copies in the withdrawals, notices, classes and gestures of the store at `path`. A sweep must
    /// follow, to carry the withdrawals to the backups.
    pub fn merge(&mut self, path: &Path) -> Result<MergeReport, StoreError> {
        self.merge_from(path, false)
    }

    /// `is_own` says that the other store is an earlier state of this one, so that the classes
    /// which were removed there are removed here too.
    pub(super) fn merge_from(
        &mut self,
        path: &Path,
        is_own: bool,
    ) -> Result<MergeReport, StoreError> {
        std::fs::metadata(path).map_err(|error| StoreErrorKind::from(error).at(path))?;
        let source = Self::connect(path, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
        let mut merged = MergeReport::default();
        if merged.tolerate_damage(source.version())? == 0 {
            if merged.damage.is_none() {
                return Ok(merged);
            }
            // With this pragma, SQLite agrees to read a file that has been truncated.
            source
                .read(|connection| Ok(connection.execute_batch("PRAGMA writable_schema = ON")?))?;
            source.version()?;
        }
        let keys = merged.tolerate_damage(source.withdrawn_keys())?;
        merged.erased = self.apply_withdrawals(&keys)?;
        let notices = merged.tolerate_damage(source.notices())?;
        self.write(|connection| notices.iter().try_for_each(|notice| notice.insert(connection)))?;
        let classes = merged.tolerate_damage(source.class_definitions())?;
        (merged.classes, merged.disputed_classes) = self.merge_classes(classes, is_own)?;
        self.merge_records(&source, &mut merged)?;
        Ok(merged)
    }

    /// Copies the records a page at a time, and steps over those that cannot be read.
    fn merge_records(&mut self, source: &Self, merged: &mut MergeReport) -> Result<(), StoreError> {
        let mut after = 0_i64;
        let mut unreadable = 0;
        let mut rows = Vec::new();
        while unreadable < MAX_UNREADABLE_ROWS {
            rows.clear();
            let outcome = source.read_page(after, &mut rows);
            let is_undamaged = outcome.is_ok();
            merged.tolerate_damage(outcome)?;
            if let Some(last) = rows.last() {
                after = last.number;
                unreadable = 0;
                let added = self.insert_records(rows.iter().map(|row| &row.record))?;
                merged.added += added;
                merged.skipped += rows.len() - added;
            } else if is_undamaged {
                break;
            } else {
                after = after.saturating_add(1);
                unreadable += 1;
            }
        }
        Ok(())
    }

    /// Stores the records that have not expired, in one transaction, and returns how many were new.
    /// A record that is here already takes the incoming review, unless it has one of its own.
    pub fn insert_records<'a>(
        &mut self,
        records: impl Iterator<Item = &'a Record>,
    ) -> Result<usize, StoreError> {
        let today = today();
        self.write(|connection| {
            let mut review = connection
                .prepare("UPDATE gestures SET review = ? WHERE id = ? AND review IS NULL")?;
            let mut added = 0;
            for record in records.filter(|record| !record.is_expired(today)) {
                added += usize::from(record.insert(connection)?);
                if let Some(verdict) = &record.review {
                    review.execute((variant_name(verdict), &record.id))?;
                }
            }
            Ok(added)
        })
    }
}
