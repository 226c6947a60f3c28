//! Stores the gestures of one recording, leaving out those that are here already or were withdrawn.

use std::collections::HashMap;

use rusqlite::OptionalExtension;

use super::database::Store;
use super::error::StoreError;
use super::fingerprint::RecordingKey;
use super::record::{Record, Visit};

/// What became of one gesture.
pub enum ImportOutcome {
    Stored,
    /// It is in the store already, under this label.
    Known {
        label: String,
    },
    Withdrawn,
}

pub struct Importer<'a> {
    store: &'a mut Store,
    /// How often each fingerprint has come up. A script may make one gesture twice in a recording,
    /// and then both are stored, once each.
    occurrences: HashMap<String, u32>,
}

impl<'a> Importer<'a> {
    pub fn new(store: &'a mut Store) -> Self {
        Self { store, occurrences: HashMap::new() }
    }

    /// Whether the recording has been imported before, and was then cut into other gestures.
    pub fn was_cut_otherwise(&self, key: &RecordingKey) -> Result<bool, StoreError> {
        self.store.read(|connection| {
            let query = "SELECT 1 FROM gestures WHERE recording > ?1 AND recording < ?1 || 'g' AND recording != ?2
                UNION ALL SELECT 1 FROM withdrawn WHERE key > ?1 AND key < ?1 || 'g' AND key != ?2";
            Ok(connection.prepare(query)?.exists([key.prefix(), key.text()])?)
        })
    }

    /// Marks the records as coming from one recording. If part of it has been imported already, as
    /// after an interruption, the rest joins that visit: it was made by the same person.
    pub fn prepare(
        &self,
        records: &mut [Record],
        key: Option<&RecordingKey>,
    ) -> Result<(), StoreError> {
        let earlier = self.store.read(|connection| {
            let mut select = connection.prepare(
                "SELECT visit, code FROM gestures
                WHERE fingerprint = ? AND origin = 'imported' AND ? IN (label, original_label)",
            )?;
            let mut visits = records.iter().map(|record| {
                let visit =
                    |row: &rusqlite::Row<'_>| Ok(Visit { id: row.get(0)?, code: row.get(1)? });
                select.query_row((record.fingerprint(), &record.label), visit).optional()
            });
            Ok(visits.find_map(Result::transpose).transpose()?)
        })?;
        for record in records {
            record.recording = key.map(RecordingKey::text);
            if let Some(visit) = &earlier {
                record.visit = visit.clone();
            }
        }
        Ok(())
    }

    /// A gesture that is stored is on the disk when this returns.
    pub fn import(&mut self, record: &Record) -> Result<ImportOutcome, StoreError> {
        let fingerprint = record.fingerprint();
        let occurrences = self.occurrences.entry(fingerprint.clone()).or_default();
        let earlier = std::mem::replace(occurrences, *occurrences + 1);
        self.store.write(|transaction| {
            let query = "SELECT label FROM gestures WHERE fingerprint = ? LIMIT 1 OFFSET ?";
            let label = transaction.query_row(query, (fingerprint, earlier), |row| row.get(0));
            Ok(match label.optional()? {
                Some(label) => ImportOutcome::Known { label },
                None if record.insert(transaction)? => ImportOutcome::Stored,
                None => ImportOutcome::Withdrawn,
            })
        })
    }
}
