//! The results of the study. They share the store's backups, merging, expiry and withdrawal.
//!
//! Version 1 kept a file for each participant in the data directory's `study` folder. Those are
//! moved into the store.

use std::fs;
use std::path::{Path, PathBuf};

use rusqlite::Connection;
use serde::{Deserialize, Serialize};
use throng_formats::study::{self, Participant};
use throng_formats::text::FileError;

use super::database::Store;
use super::directory::StoreDirectory;
use super::error::{StoreError, StoreErrorKind};
use super::withdrawal::{has_any_key, parse_key};

/// One participant's results, and the code that withdraws them.
#[derive(Deserialize, Serialize)]
pub struct StudyRecord {
    pub code: String,
    pub participant: Participant,
}

impl StudyRecord {
    /// Returns false if it is there already, or has been withdrawn.
    pub(super) fn insert(&self, connection: &Connection) -> Result<bool, StoreErrorKind> {
        let Participant { id, date, expires, .. } = &self.participant;
        if has_any_key(connection, &[id, &self.code])? {
            return Ok(false);
        }
        let json = serde_json::to_string(&self.participant)
            .map_err(|error| StoreErrorKind::Other(error.to_string()))?;
        let added = connection.execute(
            "INSERT INTO study_results (id, code, date, expires, participant)
            VALUES (?, ?, ?, ?, ?) ON CONFLICT (id) DO NOTHING",
            (id, &self.code, date.to_string(), expires.to_string(), json),
        )?;
        Ok(added > 0)
    }
}

impl Store {
    /// Stores the records in one transaction, and returns how many were new.
    pub fn add_study_records(&mut self, records: &[StudyRecord]) -> Result<usize, StoreError> {
        if records.is_empty() {
            return Ok(0);
        }
        self.write(|transaction| {
            records.iter().map(|record| record.insert(transaction).map(usize::from)).sum()
        })
    }

    /// In order of date.
    pub fn study_records(&self) -> Result<Vec<StudyRecord>, StoreError> {
        if !self.has_table("study_results")? {
            return Ok(Vec::new());
        }
        self.read(|connection| {
            let mut select = connection
                .prepare("SELECT code, participant FROM study_results ORDER BY date, id")?;
            let mut records = Vec::new();
            for row in select.query_map([], |row| <(String, String)>::try_from(row))? {
                let (code, json) = row?;
                let participant = serde_json::from_str(&json)
                    .map_err(|_| StoreErrorKind::Damaged("a study result is unreadable".into()))?;
                if !self.listed_withdrawals.contains(&code) {
                    records.push(StudyRecord { code, participant });
                }
            }
            Ok(records)
        })
    }

    pub(super) fn study_record_count(&self) -> Result<u32, StoreError> {
        if !self.has_table("study_results")? {
            return Ok(0);
        }
        self.read(|connection| {
            Ok(connection.query_row("SELECT count(*) FROM study_results", [], |row| row.get(0))?)
        })
    }
}

impl StoreDirectory {
    /// The results that are still in files of version 1, or why each cannot be read.
    pub fn study_files(&self) -> Vec<Result<StudyRecord, FileError>> {
        self.study_files_with_paths().into_iter().map(|(_, record)| record).collect()
    }

    /// Those that are named after a code come first, so that a copy cannot take their place.
    fn study_files_with_paths(&self) -> Vec<(PathBuf, Result<StudyRecord, FileError>)> {
        let name =
            |path: &Path| path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let mut paths: Vec<_> = study::files(self.folder()).collect();
        paths.sort_by_key(|path| (parse_key(&name(path)).is_none(), path.clone()));
        let read = |path: PathBuf| {
            let code = parse_key(&name(&path)).unwrap_or_else(|| name(&path));
            let record = study::read(&path).map(|participant| StudyRecord { code, participant });
            (path, record)
        };
        paths.into_iter().map(read).collect()
    }

    /// Like [`Self::open`], but creates the store if there are results to move into it.
    pub fn open_for_sweep(&self) -> Result<Option<Store>, StoreError> {
        match self.open()? {
            // On a read-only disk the files stay as they are.
            None if study::files(self.folder()).next().is_some() => Ok(self.open_or_create().ok()),
            store => Ok(store),
        }
    }

    /// Moves the files of version 1 into the store. Each is deleted only once the store has it. One
    /// that cannot be read stays, unless its code has been withdrawn.
    pub fn migrate_study_files(&self, store: &mut Store) -> Result<(), StoreError> {
        for (path, record) in self.study_files_with_paths() {
            let code = path.file_stem().unwrap_or_default().to_string_lossy();
            let is_withdrawn = store.is_withdrawn(&code)?;
            match record {
                Ok(record) if is_withdrawn => drop(store.withdraw(&record.participant.id)?),
                Ok(record) => drop(store.add_study_records(&[record])?),
                Err(_) if is_withdrawn => {}
                Err(_) => continue,
            }
            fs::remove_file(&path).map_err(|error| StoreErrorKind::from(error).at(&path))?;
        }
        Ok(())
    }
}
