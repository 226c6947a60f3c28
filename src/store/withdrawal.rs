//! Withdrawal: erasing gestures at their donor's or the operator's request.
//!
//! A withdrawal's key is a visit's code or a gesture's id. The key alone is kept, so that no merge
//! can bring the gestures back. It is kept twice: in the store, and in a plain list that outlives
//! any damage to the store.

use std::collections::BTreeSet;
use std::fs::{self, OpenOptions};
use std::io::{self, Write};

use rusqlite::Connection;

use super::database::Store;
use super::directory::StoreDirectory;
use super::erasure::delete_gestures;
use super::error::{StoreError, StoreErrorKind};

const WITHDRAWAL_LIST_FILE: &str = "withdrawn.txt";

/// What withdrawing one key did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WithdrawalOutcome {
    /// This many gestures were erased.
    Erased(usize),
    /// The key had been withdrawn already.
    AlreadyWithdrawn,
    /// No gesture here has the key. It is kept all the same, in case a merge brings one.
    NotFound,
}

impl Store {
    /// Erases the gestures that have this key, and keeps them from being stored again. A sweep must
    /// follow, to compact the file and to erase them from the backups.
    pub fn withdraw(&mut self, key: &str) -> Result<WithdrawalOutcome, StoreError> {
        self.write(|transaction| withdraw_key(transaction, key))
    }

    pub fn is_withdrawn(&self, key: &str) -> Result<bool, StoreError> {
        self.read(|connection| {
            Ok(connection.prepare("SELECT 1 FROM withdrawn WHERE key = ?")?.exists([key])?)
        })
    }

    /// Every key that has been withdrawn, sorted.
    pub(super) fn withdrawn_keys(&self) -> Result<Vec<String>, StoreError> {
        self.read(|connection| {
            let mut select = connection.prepare("SELECT key FROM withdrawn ORDER BY key")?;
            Ok(select.query_map([], |row| row.get(0))?.collect::<Result<_, _>>()?)
        })
    }

    /// Withdraws those of `keys` that are new to this store, and returns how many gestures that
    /// erased. If none is new, nothing is written.
    pub(super) fn apply_withdrawals(&mut self, keys: &[String]) -> Result<usize, StoreError> {
        let recorded = self.withdrawn_keys()?;
        let new: Vec<_> = keys.iter().filter(|key| recorded.binary_search(key).is_err()).collect();
        if new.is_empty() {
            return Ok(0);
        }
        self.write(|transaction| {
            let mut erased = 0;
            for key in new {
                if let WithdrawalOutcome::Erased(count) = withdraw_key(transaction, key)? {
                    erased += count;
                }
            }
            Ok(erased)
        })
    }
}

fn withdraw_key(connection: &Connection, key: &str) -> Result<WithdrawalOutcome, StoreErrorKind> {
    let is_new = connection.execute("INSERT OR IGNORE INTO withdrawn VALUES (?)", [key])? > 0;
    Ok(match delete_gestures(connection, "id = ?1 OR code = ?1", key)? {
        0 if is_new => WithdrawalOutcome::NotFound,
        0 => WithdrawalOutcome::AlreadyWithdrawn,
        count => WithdrawalOutcome::Erased(count),
    })
}

impl StoreDirectory {
    /// The keys in the plain list. There are none if it is missing or cannot be read.
    pub(super) fn read_withdrawal_list(&self) -> Vec<String> {
        let list = fs::read(self.folder().join(WITHDRAWAL_LIST_FILE)).unwrap_or_default();
        String::from_utf8_lossy(&list)
            .lines()
            .filter(|key| !key.is_empty())
            .map(str::to_owned)
            .collect()
    }

    /// Appends to the plain list those of `keys` that it lacks.
    pub(super) fn extend_withdrawal_list(&self, keys: &[String]) -> io::Result<()> {
        let listed: BTreeSet<String> = self.read_withdrawal_list().into_iter().collect();
        let is_new = |key: &&String| !listed.contains(*key) && !key.contains('\n');
        // The line end comes first, so that a key never joins a line that was left unfinished.
        let lines: String = keys.iter().filter(is_new).flat_map(|key| ["\n", key]).collect();
        if !lines.is_empty() {
            let path = self.folder().join(WITHDRAWAL_LIST_FILE);
            let mut file =
                OpenOptions::new().append(true).open(&path).or_else(|_| self.create_file(&path))?;
            file.write_all(lines.as_bytes())?;
            file.sync_all()?;
        }
        Ok(())
    }
}
