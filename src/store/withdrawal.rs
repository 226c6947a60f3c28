//! Withdrawal: erasing gestures and study results at their donor's or the operator's request.
//!
//! A withdrawal's key is a visit's code or a gesture's id. The key is kept, and so is the
//! fingerprint of each gesture that it erases, as a key of its own. No merge, sync or import can then
//! bring those gestures back.

use std::collections::BTreeSet;

use rusqlite::Connection;

use super::database::Store;
use super::erasure::delete_rows;
use super::error::{StoreError, StoreErrorKind};
use super::withdrawal_code::WithdrawalCode;

/// What withdrawing one key did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WithdrawalOutcome {
    /// This many gestures, or participants' results, were erased.
    Erased(usize),
    /// The key had been withdrawn already.
    AlreadyWithdrawn,
    /// Nothing here has the key. It is kept all the same, in case something comes that has.
    NotFound,
}

/// Puts a gesture's id or a withdrawal code into the form in which it is stored. Returns `None` if
/// the text is neither.
pub fn parse_key(text: &str) -> Option<String> {
    let is_half = |half: &str| half.len() == 8 && half.bytes().all(|byte| byte.is_ascii_hexdigit());
    if text.trim().split_once('-').is_some_and(|(a, b)| is_half(a) && is_half(b)) {
        return Some(text.trim().to_lowercase());
    }
    WithdrawalCode::parse(text).map(|code| code.to_string())
}

impl Store {
    /// Erases what has this key, and keeps it from being stored again. A sweep must follow, to
    /// compact the file and to erase it from the backups.
    pub fn withdraw(&mut self, key: &str) -> Result<WithdrawalOutcome, StoreError> {
        self.write(|transaction| withdraw_key(transaction, key))
    }

    pub fn is_withdrawn(&self, key: &str) -> Result<bool, StoreError> {
        Ok(self.listed_withdrawals.contains(key)
            || self.read(|connection| has_any_key(connection, &[key]))?)
    }

    /// Every key that has been withdrawn.
    pub(super) fn withdrawn_keys(&self) -> Result<BTreeSet<String>, StoreError> {
        self.read(|connection| {
            let mut select = connection.prepare("SELECT key FROM withdrawn")?;
            Ok(select.query_map([], |row| row.get(0))?.collect::<Result<_, _>>()?)
        })
    }

    /// Withdraws those of `keys` that are new to this store, and returns how much that erased. If
    /// none is new, nothing is written.
    pub(super) fn apply_withdrawals(
        &mut self,
        keys: &BTreeSet<String>,
    ) -> Result<usize, StoreError> {
        let recorded = self.withdrawn_keys()?;
        if keys.is_subset(&recorded) {
            return Ok(0);
        }
        self.write(|transaction| {
            let mut erased = 0;
            for key in keys.difference(&recorded) {
                if let WithdrawalOutcome::Erased(count) = withdraw_key(transaction, key)? {
                    erased += count;
                }
            }
            Ok(erased)
        })
    }
}

pub(super) fn has_any_key(connection: &Connection, keys: &[&str]) -> Result<bool, StoreErrorKind> {
    let mut select = connection.prepare_cached("SELECT 1 FROM withdrawn WHERE key = ?")?;
    for key in keys {
        if select.exists([key])? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Returns whether the key is new. A new key marks the store for compacting even if it erases nothing
/// here, because that mark also makes the next sweep search the damaged files in full.
fn add_key(connection: &Connection, key: &str) -> Result<bool, StoreErrorKind> {
    let is_new =
        connection.prepare_cached("INSERT OR IGNORE INTO withdrawn VALUES (?)")?.execute([key])?
            > 0;
    if is_new {
        connection.prepare_cached("UPDATE state SET needs_compacting = 1")?.execute([])?;
    }
    Ok(is_new)
}

fn withdraw_key(connection: &Connection, key: &str) -> Result<WithdrawalOutcome, StoreErrorKind> {
    const HAS_KEY: &str = "id = ?1 OR code = ?1";
    let is_new = add_key(connection, key)?;
    let mut select = connection.prepare_cached(&format!(
        "SELECT fingerprint, recording FROM gestures WHERE ({HAS_KEY}) AND fingerprint IS NOT NULL
        UNION SELECT fingerprint, NULL FROM copies WHERE {HAS_KEY}"
    ))?;
    let strokes: Vec<(String, Option<String>)> =
        select.query_map([key], |row| row.try_into())?.collect::<Result<_, _>>()?;
    let mut erased = delete_rows(connection, "gestures", HAS_KEY, key)?
        + delete_rows(connection, "study_results", HAS_KEY, key)?
        + delete_imports(connection, key)?;
    for (fingerprint, recording) in strokes {
        erased += withdraw_strokes(connection, &fingerprint, recording.as_deref())?;
    }
    Ok(match erased {
        0 if is_new => WithdrawalOutcome::NotFound,
        0 => WithdrawalOutcome::AlreadyWithdrawn,
        count => WithdrawalOutcome::Erased(count),
    })
}

/// Keeps the strokes of a withdrawn gesture from being imported, and erases any import of them.
/// Returns how many that erased.
pub(super) fn withdraw_strokes(
    connection: &Connection,
    fingerprint: &str,
    recording: Option<&str>,
) -> Result<usize, StoreErrorKind> {
    for key in recording.into_iter().chain([fingerprint]) {
        add_key(connection, key)?;
    }
    delete_imports(connection, fingerprint)
}

/// A donation is never erased by its fingerprint: if two visitors tap alike, each has a code of
/// their own.
fn delete_imports(connection: &Connection, fingerprint: &str) -> Result<usize, StoreErrorKind> {
    delete_rows(connection, "copies", "fingerprint = ?", fingerprint)?;
    delete_rows(connection, "gestures", "fingerprint = ? AND origin = 'imported'", fingerprint)
}
