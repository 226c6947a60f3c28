//! The connection to one store file, and the reading and writing of its records.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::time::Duration;

use rusqlite::{Connection, OpenFlags, OptionalExtension, Transaction, TransactionBehavior};

use super::error::{StoreError, StoreErrorKind};
use super::notice::Notice;
use super::record::{Record, today};
use super::schema;
use crate::heartbeat::Heartbeat;

/// How many rows are read, or merged, under one lock.
const PAGE_ROWS: usize = 200;
/// The pause between two tries for a lock that another program holds.
const LOCK_RETRY: Duration = Duration::from_millis(10);
/// Forty seconds' worth. Compacting a large store holds its lock for some seconds.
const MAX_LOCK_TRIES: i32 = 4000;

/// A record and its row number. Rows are numbered in the order in which they were stored.
pub(super) struct NumberedRecord {
    pub number: i64,
    pub record: Record,
}

/// An open store file. [`StoreDirectory`](super::StoreDirectory) opens and creates them.
pub struct Store {
    connection: Connection,
    path: PathBuf,
    /// The keys in the data directory's list of withdrawals. What they name is never read, even if
    /// it cannot be erased because the disk is read-only.
    pub(super) listed_withdrawals: BTreeSet<String>,
}

/// Pauses after so many failed tries for a lock, and returns whether to try again. A thread that
/// waits here goes on feeding the watchdog.
pub(super) fn wait_for_lock(tries: i32) -> bool {
    Heartbeat::beat_for_this_thread();
    std::thread::sleep(LOCK_RETRY);
    tries < MAX_LOCK_TRIES
}

impl Store {
    /// Opens an existing file and migrates it. Nothing is written to one that is damaged or from a
    /// newer version.
    pub(super) fn open(path: &Path) -> Result<Self, StoreError> {
        let mut store = Self::connect(path)?;
        match schema::migrate(&mut store.connection, schema::MIGRATIONS) {
            // On a disk that is full or read-only, an older store can still be read.
            Err(StoreErrorKind::Other(_)) if store.version().is_ok_and(|version| version > 0) => {}
            outcome => outcome.map_err(|kind| kind.at(path))?,
        }
        Ok(store)
    }

    /// The version of its schema, which is 0 for an empty file.
    pub(super) fn version(&self) -> Result<usize, StoreError> {
        self.read(|connection| schema::version(connection, schema::MIGRATIONS.len()))
    }

    /// Opens an existing file for writing, without looking at its schema.
    pub(super) fn connect(path: &Path) -> Result<Self, StoreError> {
        Self::with_connection(Self::connect_plainly(path, OpenFlags::SQLITE_OPEN_READ_WRITE)?, path)
    }

    /// This reads nothing from the file.
    pub(super) fn connect_plainly(
        path: &Path,
        access: OpenFlags,
    ) -> Result<Connection, StoreError> {
        let connect = || {
            // SQLite would take a relative path that starts with `file:` for a URI.
            let mut connection = Connection::open_with_flags(std::path::absolute(path)?, access)?;
            connection.busy_handler(Some(wait_for_lock))?;
            Ok(connection)
        };
        connect().map_err(|kind: StoreErrorKind| kind.at(path))
    }

    /// `path` is the one that errors name.
    pub(super) fn with_connection(connection: Connection, path: &Path) -> Result<Self, StoreError> {
        let store = Self { connection, path: path.to_owned(), listed_withdrawals: BTreeSet::new() };
        store.read(|connection| {
            Ok(connection
                .execute_batch("PRAGMA trusted_schema = OFF; PRAGMA secure_delete = ON")?)
        })?;
        Ok(store)
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    /// A store of version 1 lacks some tables, if it has not been migrated.
    pub(super) fn has_table(&self, name: &str) -> Result<bool, StoreError> {
        self.read(|connection| {
            let query = "SELECT 1 FROM sqlite_schema WHERE name = ?";
            Ok(connection.prepare_cached(query)?.exists([name])?)
        })
    }

    /// Runs `read` outside any transaction, and adds the file's path to its error.
    pub(super) fn read<T>(
        &self,
        read: impl FnOnce(&Connection) -> Result<T, StoreErrorKind>,
    ) -> Result<T, StoreError> {
        Heartbeat::beat_for_this_thread();
        read(&self.connection).map_err(|kind| kind.at(&self.path))
    }

    /// Runs `write` in one transaction, which is on the disk when this returns. If any row changes,
    /// so does the store's revision.
    pub(super) fn write<T>(
        &mut self,
        write: impl FnOnce(&Transaction<'_>) -> Result<T, StoreErrorKind>,
    ) -> Result<T, StoreError> {
        let commit = || {
            let changes = self.connection.total_changes();
            let transaction =
                self.connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
            let outcome = write(&transaction)?;
            if transaction.total_changes() != changes {
                transaction.execute("UPDATE state SET revision = random()", [])?;
            }
            transaction.commit()?;
            Ok(outcome)
        };
        commit().map_err(|kind: StoreErrorKind| kind.at(&self.path))
    }

    /// Stores a record and the notice that its donor saw. Fails if the visit has been withdrawn.
    pub fn add(&mut self, record: &Record, notice: Option<&Notice>) -> Result<(), StoreError> {
        self.write(|transaction| {
            if let Some(notice) = notice {
                notice.insert(transaction)?;
            }
            if !record.insert(transaction)? {
                return Err(StoreErrorKind::Other("this visit has been withdrawn".into()));
            }
            Ok(())
        })
    }

    /// A random number that changes whenever any program changes the store's rows.
    pub fn revision(&self) -> Result<i64, StoreError> {
        self.read(|connection| {
            Ok(connection.query_row("SELECT revision FROM state", [], |row| row.get(0))?)
        })
    }

    /// Every record that has not expired, oldest first. They are read a page at a time, so memory
    /// use is constant. An error is the last item.
    pub fn records(&self) -> impl Iterator<Item = Result<Record, StoreError>> + '_ {
        let today = today();
        // The number of the last row read, or `None` once the end or an error has been met.
        let mut after = Some(0);
        let pages = std::iter::from_fn(move || {
            let mut rows = Vec::new();
            let error = self.read_page(after?, &mut rows).err();
            after = rows.last().map(|row| row.number).filter(|_| error.is_none());
            let records = rows.into_iter().map(|row| row.record);
            Some(
                records
                    .filter(move |record| !record.is_expired(today) && !self.is_listed(record))
                    .map(Ok)
                    .chain(error.map(Err)),
            )
        });
        pages.flatten()
    }

    fn is_listed(&self, record: &Record) -> bool {
        [&record.id, &record.visit.code].iter().any(|&key| self.listed_withdrawals.contains(key))
    }

    /// Appends to `rows` a page of the rows whose numbers are above `after`. On an error, `rows`
    /// keeps those that were read before it.
    pub(super) fn read_page(
        &self,
        after: i64,
        rows: &mut Vec<NumberedRecord>,
    ) -> Result<(), StoreError> {
        self.read(|connection| {
            let mut select = connection
                .prepare_cached("SELECT * FROM gestures WHERE number > ? ORDER BY 1 LIMIT ?")?;
            let mut found = select.query((after, PAGE_ROWS as i64))?;
            while let Some(row) = found.next()? {
                rows.push(NumberedRecord {
                    number: row.get("number")?,
                    record: Record::from_row(row)?,
                });
            }
            Ok(())
        })
    }

    pub fn record(&self, id: &str) -> Result<Option<Record>, StoreError> {
        self.read(|connection| {
            let mut select = connection.prepare_cached("SELECT * FROM gestures WHERE id = ?")?;
            let record = select.query_row([id], |row| Ok(Record::from_row(row))).optional()?;
            Ok(record.transpose()?.filter(|record| !self.is_listed(record)))
        })
    }

    /// The wording of every notice that a donation was made under.
    pub fn notices(&self) -> Result<Vec<Notice>, StoreError> {
        self.read(Notice::all)
    }

    /// Looks for damage, by running SQLite's own check and decoding every record.
    pub fn check(&self) -> Result<(), StoreError> {
        self.read(|connection| {
            let verdict: String =
                connection.query_row("PRAGMA integrity_check(1)", [], |row| row.get(0))?;
            if verdict == "ok" { Ok(()) } else { Err(StoreErrorKind::Damaged(verdict)) }
        })?;
        self.study_records()?;
        self.records().try_for_each(|record| record.map(drop))
    }
}
