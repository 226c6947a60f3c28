//! Merges another store into this one, or as much of a damaged one as can be read. The other store
//! is never written to.

use std::path::Path;

use rusqlite::Connection;

use super::amendment::Amendments;
use super::copies::SkippedCopy;
use super::database::Store;
use super::directory::StoreDirectory;
use super::error::{StoreError, StoreErrorKind};
use super::record::{Origin, Record, today};

/// How many row numbers in a row are tried, to get past a damaged page, before giving up.
const MAX_UNREADABLE_ROWS: u32 = 5000;

/// What is done with an imported gesture whose strokes are here already, from another import.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Copies {
    /// It is left out. Its id and code are noted, so that they still withdraw those strokes.
    Skip,
    Keep,
}

/// What a merge did.
#[derive(Default)]
pub struct MergeReport {
    /// How many gestures were new.
    pub added: usize,
    /// How many were here already, have been withdrawn or have expired.
    pub skipped: usize,
    /// How many gestures were erased here because they had been withdrawn in the other store.
    pub erased: usize,
    /// How many participants' results of the study were new.
    pub study_results: usize,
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
    /// Copies in the withdrawals, notices, classes, gestures and study results of a data directory or
    /// a store file. A sweep must follow, to carry the withdrawals to the backups.
    pub fn merge(&mut self, source: &Path) -> Result<MergeReport, StoreError> {
        if !source.is_dir() {
            let mut erased = 0;
            // A store or a backup is merged with the withdrawals of the directory that it is in.
            if let Some(directory) = StoreDirectory::holding(source) {
                erased = self.apply_withdrawals(&directory.read_withdrawal_list()?)?;
            }
            let merged = self.merge_from(source, false)?;
            return Ok(MergeReport { erased: merged.erased + erased, ..merged });
        }
        let directory = StoreDirectory::new(source);
        let listed = directory.read_withdrawal_list()?;
        let erased = self.apply_withdrawals(&listed)?;
        let files = directory.study_files();
        let has_store = directory.store_path().exists() || !directory.backups().is_empty();
        let has_other_data = !listed.is_empty() || !files.is_empty();
        let mut merged = if has_other_data && !has_store {
            MergeReport::default()
        } else {
            self.merge_from(&directory.store_path(), false)?
        };
        merged.erased += erased;
        for file in files {
            match file {
                Ok(record) => merged.study_results += self.add_study_records(&[record])?,
                Err(error) => {
                    merged
                        .damage
                        .get_or_insert(StoreErrorKind::Other(error.to_string()).at(source));
                }
            }
        }
        Ok(merged)
    }

    /// `is_own` says that the other store is an earlier state of this one, so that all its gestures
    /// are taken, and the classes which were removed there are removed here too.
    pub(super) fn merge_from(
        &mut self,
        path: &Path,
        is_own: bool,
    ) -> Result<MergeReport, StoreError> {
        let source = Self::open_unchanged(path, self.path().parent().unwrap_or(Path::new(".")))?;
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
        let study_records = merged.tolerate_damage(source.study_records())?;
        merged.study_results = self.add_study_records(&study_records)?;
        self.merge_records(&source, if is_own { Copies::Keep } else { Copies::Skip }, &mut merged)?;
        let copies = merged.tolerate_damage(source.skipped_copies())?;
        self.write(|connection| copies.iter().try_for_each(|copy| copy.insert(connection)))?;
        Ok(merged)
    }

    /// Copies the records a page at a time, and steps over those that cannot be read.
    fn merge_records(
        &mut self,
        source: &Self,
        copies: Copies,
        merged: &mut MergeReport,
    ) -> Result<(), StoreError> {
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
                let added = self.take_in(rows.iter().map(|row| &row.record), copies)?;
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
    pub fn insert_records<'a>(
        &mut self,
        records: impl Iterator<Item = &'a Record>,
    ) -> Result<usize, StoreError> {
        self.take_in(records, Copies::Keep)
    }

    /// Like [`Self::insert_records`]. A record that is here already takes any later review or label.
    pub(super) fn take_in<'a>(
        &mut self,
        records: impl Iterator<Item = &'a Record>,
        copies: Copies,
    ) -> Result<usize, StoreError> {
        let today = today();
        self.write(|connection| {
            let live = records.filter(|record| !record.is_expired(today));
            live.map(|record| take_in(connection, record, copies).map(usize::from)).sum()
        })
    }
}

/// Returns whether the record is new.
fn take_in(
    connection: &Connection,
    record: &Record,
    copies: Copies,
) -> Result<bool, StoreErrorKind> {
    if let Some(own) = Amendments::load(connection, &record.id)? {
        let updated = own.updated_by(&Amendments::of(record));
        if updated != own {
            updated.save(connection, &record.id)?;
        }
        return Ok(false);
    }
    if copies == Copies::Skip && record.origin == Origin::Imported {
        let copy = SkippedCopy::of(record);
        if copy.has_original(connection)? {
            return copy.insert(connection).map(|()| false);
        }
    }
    record.insert(connection)
}
