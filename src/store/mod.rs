//! Collected gestures, in one SQLite file that the kiosk and the commands share.
//!
//! The file keeps a rollback journal and no write-ahead log: it can then be copied, read from a
//! read-only disk and really erased from. So no transaction may be long, and readers take a page of
//! rows at a time. `docs/store.md` describes the rest.

mod code;
mod erasure;
mod error;
pub mod export;
mod merge;
mod record;
mod schema;
mod shelf;
mod strokes;
mod syllabus;

pub use code::Code;
pub use erasure::Erased;
pub use error::{Fault, StoreError};
pub use merge::Merged;
pub use record::{Notice, Origin, Record, Review, Setting, Visit, name_of, today};
pub use shelf::Shelf;
pub use syllabus::{Entry, Syllabus, sample};

use std::path::{Path, PathBuf};
use std::time::Duration;

use rusqlite::{Connection, OpenFlags, OptionalExtension, Transaction, TransactionBehavior};

/// Rows that are read, or merged, under one lock.
const PAGE: usize = 200;
/// How long another program may hold the lock. Compacting a large store takes some seconds.
const PATIENCE: Duration = Duration::from_secs(40);

pub struct Store {
    connection: Connection,
    path: PathBuf,
}

impl Store {
    /// The file must exist. Nothing is written to one that is damaged or from a newer version.
    fn open(path: &Path) -> Result<Self, StoreError> {
        let mut store = Self::connect(path, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
        schema::migrate(&mut store.connection, schema::MIGRATIONS)
            .map_err(|fault| fault.at(path))?;
        Ok(store)
    }

    fn connect(path: &Path, access: OpenFlags) -> Result<Self, StoreError> {
        let connect = || {
            // An absolute path is never taken for a URI.
            let connection = Connection::open_with_flags(std::path::absolute(path)?, access)?;
            connection.busy_timeout(PATIENCE)?;
            connection.execute_batch("PRAGMA trusted_schema = OFF; PRAGMA secure_delete = ON")?;
            Ok(connection)
        };
        let connection = connect().map_err(|fault: Fault| fault.at(path))?;
        Ok(Self { connection, path: path.to_owned() })
    }

    fn read<T>(&self, read: impl FnOnce(&Connection) -> Result<T, Fault>) -> Result<T, StoreError> {
        read(&self.connection).map_err(|fault| fault.at(&self.path))
    }

    /// All or nothing, and on the disk when it returns.
    fn write<T>(
        &mut self,
        write: impl FnOnce(&Transaction<'_>) -> Result<T, Fault>,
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
        commit().map_err(|fault: Fault| fault.at(&self.path))
    }

    pub fn add(&mut self, record: &Record, notice: Option<&Notice>) -> Result<(), StoreError> {
        self.write(|transaction| {
            notice.map(|notice| notice.insert(transaction)).transpose()?;
            let is_added = record.insert(transaction)?;
            is_added.then_some(()).ok_or(Fault::Failed("this visit has been withdrawn".into()))
        })
    }

    /// Returns the ids that it does not know.
    pub fn review(&mut self, ids: &[String], review: Review) -> Result<Vec<String>, StoreError> {
        self.write(|transaction| {
            let mut update = transaction.prepare("UPDATE gestures SET review = ? WHERE id = ?")?;
            let mut unknown = Vec::new();
            for id in ids {
                unknown.extend((update.execute((name_of(&review), id))? == 0).then(|| id.clone()));
            }
            Ok(unknown)
        })
    }

    pub fn is_withdrawn(&self, code: &str) -> Result<bool, StoreError> {
        self.read(|file| {
            Ok(file.prepare("SELECT 1 FROM withdrawn WHERE key = ?")?.exists([code])?)
        })
    }

    /// Changes with every write, by whichever program.
    pub fn revision(&self) -> Result<i64, StoreError> {
        self.read(|file| Ok(file.query_row("SELECT revision FROM state", [], |row| row.get(0))?))
    }

    /// Every record that has not expired, oldest first, in constant memory.
    pub fn records(&self) -> impl Iterator<Item = Result<Record, StoreError>> + '_ {
        let (mut after, mut page, today) = (Some(0), Vec::new().into_iter(), today());
        let records = std::iter::from_fn(move || {
            if page.len() == 0 {
                let mut rows = Vec::new();
                let outcome = self.page(after?, &mut rows);
                after = rows.last().map(|row| row.0).filter(|_| outcome.is_ok());
                let rows = rows.into_iter().map(|row| Ok(row.1));
                page = rows.chain(outcome.err().map(Err)).collect::<Vec<_>>().into_iter();
            }
            page.next()
        });
        records.filter(move |record| !record.as_ref().is_ok_and(|record| record.is_expired(today)))
    }

    /// The rows after a number, each with its own. On a fault, `rows` has those before it.
    fn page(&self, after: i64, rows: &mut Vec<(i64, Record)>) -> Result<(), StoreError> {
        self.read(|file| {
            let mut select =
                file.prepare_cached("SELECT * FROM gestures WHERE number > ? ORDER BY 1 LIMIT ?")?;
            let mut found = select.query((after, PAGE as i64))?;
            while let Some(row) = found.next()? {
                rows.push((row.get("number")?, Record::from_row(row)?));
            }
            Ok(())
        })
    }

    pub fn record(&self, id: &str) -> Result<Option<Record>, StoreError> {
        self.read(|file| {
            let mut select = file.prepare_cached("SELECT * FROM gestures WHERE id = ?")?;
            select.query_row([id], |row| Ok(Record::from_row(row))).optional()?.transpose()
        })
    }

    /// The wording of every notice that a donation was made under.
    pub fn notices(&self) -> Result<Vec<Notice>, StoreError> {
        self.read(Notice::all)
    }

    /// Reads every page and every record.
    pub fn check(&self) -> Result<(), StoreError> {
        self.read(|file| {
            let verdict: String = file.query_row("PRAGMA quick_check(1)", [], |row| row.get(0))?;
            if verdict == "ok" { Ok(()) } else { Err(Fault::Damaged(verdict)) }
        })?;
        self.records().try_for_each(|record| record.map(drop))
    }
}
