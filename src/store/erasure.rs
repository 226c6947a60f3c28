//! Withdrawal and expiry. Only the random code or id of what was withdrawn stays behind, so that
//! no merge can bring it back.

use jiff::civil::Date;
use rusqlite::Connection;

use super::{Fault, Shelf, Store, StoreError};

/// What became of one code or id.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Erased {
    Gestures(usize),
    Before,
    Unknown,
}

impl Shelf {
    /// Erases what has expired or been withdrawn, from the store and from every backup. If it is
    /// cut short, the next sweep finishes the work. A backup that fails does not stop the others.
    pub fn sweep(&self, store: &mut Store, today: Date) -> Result<(), StoreError> {
        let _lock = self.lock()?;
        store.bar(&self.noted())?;
        store.erase(today)?;
        self.discard_partial().map_err(|error| self.blame(error))?;
        let withdrawn = store.read(withdrawn)?;
        self.note(&withdrawn).map_err(|error| self.blame(error))?;
        let sweep = |path: &std::path::PathBuf| {
            let mut backup = Store::open(path)?;
            backup.bar(&withdrawn)?;
            backup.erase(today)
        };
        let outcomes: Vec<_> = self.backups().iter().map(sweep).collect();
        // Damage to a backup must not be taken for damage to the store.
        outcomes.into_iter().collect::<Result<(), _>>().map_err(|error| {
            Fault::Failed(format!("cannot erase from this backup, so delete it: {}", error.fault))
                .at(&error.path)
        })
    }
}

impl Store {
    /// `key` is a visit's code or a gesture's id. A sweep must follow, for the backups.
    pub fn withdraw(&mut self, key: &str) -> Result<Erased, StoreError> {
        self.write(|file| {
            let is_new = file.execute("INSERT OR IGNORE INTO withdrawn VALUES (?)", [key])? > 0;
            Ok(match delete(file, "id = ?1 OR code = ?1", key)? {
                0 if is_new => Erased::Unknown,
                0 => Erased::Before,
                count => Erased::Gestures(count),
            })
        })
    }

    /// Takes over another store's withdrawals, and returns how many gestures that erased.
    pub(super) fn bar(&mut self, keys: &[String]) -> Result<usize, StoreError> {
        let known = self.read(withdrawn)?;
        let new: Vec<_> = keys.iter().filter(|key| known.binary_search(key).is_err()).collect();
        if new.is_empty() {
            return Ok(0);
        }
        self.write(|file| {
            new.iter().try_fold(0, |erased, key| {
                file.execute("INSERT OR IGNORE INTO withdrawn VALUES (?)", [key])?;
                Ok(erased + delete(file, "id = ?1 OR code = ?1", key)?)
            })
        })
    }

    /// Writes nothing unless something is due, so it passes on a read-only disk.
    fn erase(&mut self, today: Date) -> Result<(), StoreError> {
        let today = today.to_string();
        let is_due = |file: &Connection| {
            let query = "SELECT EXISTS (SELECT 1 FROM gestures WHERE expires <= ?)";
            Ok(file.query_row(query, [&today], |row| row.get::<_, bool>(0))?)
        };
        if self.read(is_due)? {
            self.write(|file| delete(file, "expires <= ?", &today))?;
        }
        // Deleting zeroes a row, but not the copies that SQLite left when it moved rows about.
        self.read(|file| {
            if file.query_row("SELECT needs_compacting FROM state", [], |row| row.get(0))? {
                file.execute_batch("VACUUM; UPDATE state SET needs_compacting = 0")?;
            }
            Ok(())
        })
    }
}

fn delete(file: &Connection, condition: &'static str, value: &str) -> Result<usize, Fault> {
    let count = file.execute(&format!("DELETE FROM gestures WHERE {condition}"), [value])?;
    if count > 0 {
        file.execute("UPDATE state SET needs_compacting = 1", [])?;
    }
    Ok(count)
}

/// In order.
pub(super) fn withdrawn(file: &Connection) -> Result<Vec<String>, Fault> {
    let mut select = file.prepare("SELECT key FROM withdrawn ORDER BY key")?;
    Ok(select.query_map([], |row| row.get(0))?.collect::<Result<_, _>>()?)
}
