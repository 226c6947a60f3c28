//! Lists and samples the stored gestures from the database's index, without reading their strokes.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

use throng_methods::gesture::{CollectedExample, INVENTED_LABEL, PreparedExample, ScreeningFlag};

use super::amendment::Review;
use super::classes::ClassList;
use super::database::Store;
use super::error::StoreError;
use super::record::{Origin, Record, today};
use super::variant_names::parse_column;

/// What the index holds of one gesture that has a class, or was invented.
pub struct IndexEntry {
    /// The row number, which is higher for newer gestures.
    number: i64,
    pub id: String,
    /// The id of its visit.
    pub visit: String,
    pub origin: Origin,
    /// An index into the list of classes. It is `None` for an invention that is no class.
    pub class: Option<usize>,
    pub flag: Option<ScreeningFlag>,
    pub review: Option<Review>,
}

impl IndexEntry {
    /// For a record that has been read already. It counts as the oldest.
    pub fn of(record: &Record, classes: &ClassList) -> Self {
        Self {
            number: 0,
            id: record.id.clone(),
            visit: record.visit.id.clone(),
            origin: record.origin,
            class: classes.index_for(&record.id, &record.label),
            flag: record.flag,
            review: record.review,
        }
    }

    /// Its `prepared` example, with how far the recogniser may trust it.
    pub fn as_candidate(&self, prepared: Arc<PreparedExample>) -> CollectedExample {
        let visit = (!self.is_vouched()).then(|| self.visit.clone());
        // An operator's import under a class of their own is trusted, whatever another kiosk or an
        // earlier version made of it.
        let is_trusted = self.origin == Origin::Imported
            && (prepared.class.is_added() || prepared.descriptor.is_clear_symbol());
        let flag = self.flag.filter(|_| self.is_waiting() && !is_trusted);
        CollectedExample { prepared, flag, visit }
    }

    /// Whether screening has flagged it and the operator has not reviewed it yet.
    pub fn is_waiting(&self) -> bool {
        self.flag.is_some() && self.review.is_none()
    }

    /// Whether the operator has vouched for its label, by importing or approving it.
    pub(super) fn is_vouched(&self) -> bool {
        self.origin == Origin::Imported || self.review == Some(Review::Approved)
    }

    /// Whether it counts as a real gesture for its motion, however unusual. Holds, rejected gestures
    /// and scribbles that have not been approved do not.
    pub fn is_proposal(&self) -> bool {
        match (self.flag, self.review) {
            (Some(ScreeningFlag::Hold), _) => false,
            (_, Some(review)) => review == Review::Approved,
            (flag, None) => flag != Some(ScreeningFlag::Scribble),
        }
    }
}

impl Store {
    /// An entry for each such gesture that has not expired. It reads the index alone, so it is quick
    /// however many strokes are stored.
    pub fn index_entries(&self, classes: &ClassList) -> Result<Vec<IndexEntry>, StoreError> {
        self.read(|connection| {
            let mut select = connection.prepare(
                "SELECT number, id, visit, origin, label, flag, review
                FROM gestures INDEXED BY catalogue WHERE coalesce(expires > ?, TRUE)",
            )?;
            let mut rows = select.query([today().to_string()])?;
            let mut entries = Vec::new();
            while let Some(row) = rows.next()? {
                let (id, label): (String, String) = (row.get(1)?, row.get(4)?);
                let class = classes.index_for(&id, &label);
                if class.is_none() && label != INVENTED_LABEL {
                    continue;
                }
                entries.push(IndexEntry {
                    number: row.get(0)?,
                    id,
                    visit: row.get(2)?,
                    origin: parse_column(row.get(3)?)?,
                    class,
                    flag: row.get::<_, Option<String>>(5)?.map(parse_column).transpose()?,
                    review: row.get::<_, Option<String>>(6)?.map(parse_column).transpose()?,
                });
            }
            Ok(entries)
        })
    }
}

/// How many gestures of each class a sample takes, at most.
#[derive(Clone, Copy)]
pub struct SampleSize {
    /// How many of the newest.
    pub newest: usize,
    /// How many of the rest, at random.
    pub random: usize,
}

/// Samples each class, and returns the samples in order of class.
///
/// Ids are random, so taking the lowest gives a fair sample, and one that changes little as the
/// store grows.
pub fn sample_per_class<'a>(
    entries: impl Iterator<Item = &'a IndexEntry>,
    size: SampleSize,
) -> Vec<&'a IndexEntry> {
    let mut classes = BTreeMap::<usize, Vec<&IndexEntry>>::new();
    for (class, entry) in entries.filter_map(|entry| Some((entry.class?, entry))) {
        classes.entry(class).or_default().push(entry);
    }
    for entries in classes.values_mut() {
        entries.sort_by_key(|entry| Reverse(entry.number));
        let newest = size.newest.min(entries.len());
        entries[newest..].sort_by(|a, b| a.id.cmp(&b.id));
        entries.truncate(newest + size.random);
    }
    classes.into_values().flatten().collect()
}
