//! Takes in another store, or what is left of one. The other is never written to.

use std::path::Path;

use rusqlite::OpenFlags;

use super::erasure::withdrawn;
use super::{Fault, Record, Store, StoreError, name_of, schema, today};

/// Row numbers that are tried, one after another, to get past a damaged page.
const LONGEST_DAMAGE: u32 = 5000;

#[derive(Default)]
pub struct Merged {
    pub added: usize,
    /// Those that were here already, have been withdrawn or have expired.
    pub skipped: usize,
    /// Gestures here that had been withdrawn there.
    pub erased: usize,
    /// The first damage in the other store. All that could be read was still merged.
    pub damage: Option<StoreError>,
}

impl Merged {
    /// Notes damage, and hands back any other error.
    fn despite<T: Default>(&mut self, outcome: Result<T, StoreError>) -> Result<T, StoreError> {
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
    /// A sweep must follow, to carry the other's withdrawals to the backups.
    pub fn merge(&mut self, path: &Path) -> Result<Merged, StoreError> {
        std::fs::metadata(path).map_err(|error| Fault::from(error).at(path))?;
        let source = Self::connect(path, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
        let mut merged = Merged::default();
        let version = || source.read(|file| schema::version(file, schema::MIGRATIONS.len()));
        if merged.despite(version())? == 0 {
            if merged.damage.is_none() {
                return Ok(merged);
            }
            // With this, SQLite reads a file that has lost its end.
            source.read(|file| Ok(file.execute_batch("PRAGMA writable_schema = ON")?))?;
            version()?;
        }
        let keys = merged.despite(source.read(withdrawn))?;
        merged.erased = self.bar(&keys)?;
        let notices = merged.despite(source.notices())?;
        self.write(|file| notices.iter().try_for_each(|notice| notice.insert(file)))?;

        let (mut after, mut misses, mut rows) = (0_i64, 0, Vec::new());
        while misses < LONGEST_DAMAGE {
            rows.clear();
            let is_whole = merged.despite(source.page(after, &mut rows).map(|()| true))?;
            match rows.last() {
                Some(last) => (after, misses) = (last.0, 0),
                None if is_whole => break,
                None => (after, misses) = (after.saturating_add(1), misses + 1),
            }
            if !rows.is_empty() {
                let added = self.take_in(rows.iter().map(|row| &row.1))?;
                merged.added += added;
                merged.skipped += rows.len() - added;
            }
        }
        Ok(merged)
    }

    /// Returns how many were new. A review is taken over unless there is one here.
    pub fn take_in<'a>(
        &mut self,
        records: impl Iterator<Item = &'a Record>,
    ) -> Result<usize, StoreError> {
        let today = today();
        self.write(|file| {
            let mut review =
                file.prepare("UPDATE gestures SET review = ? WHERE id = ? AND review IS NULL")?;
            records.filter(|record| !record.is_expired(today)).try_fold(0, |added, record| {
                let is_new = record.insert(file)?;
                if let Some(verdict) = &record.review {
                    review.execute((name_of(verdict), &record.id))?;
                }
                Ok(added + usize::from(is_new))
            })
        })
    }
}
