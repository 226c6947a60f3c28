//! How the commands open the store, erase from it, and tell the user what could not be done.

use std::path::PathBuf;

use anyhow::{anyhow, ensure};
use jiff::civil::Date;
use throng_formats::library::Library;
use throng_formats::trusted_date;

use super::options::store_directory;
use super::print_message;
use crate::store::{Store, StoreDirectory, StoreError, StoreErrorKind, WithdrawalOutcome, today};

/// Adds the cure to an error that is damage to the store.
pub fn with_advice(outcome: anyhow::Result<()>) -> anyhow::Result<()> {
    outcome.map_err(|error| match error.downcast_ref::<StoreError>() {
        Some(fault) if fault.is_damage() => anyhow!("{fault}; run `throng gestures repair`"),
        _ => error,
    })
}

/// Opens the store, if there is one, and erases what is due. If it is read-only, that gives a
/// warning, and it can still be read.
pub fn open_and_sweep(library: &Library) -> Result<Option<Store>, StoreError> {
    let directory = store_directory(library);
    let Some(mut store) = directory.open_for_sweep()? else { return Ok(None) };
    match sweep(&directory, &mut store) {
        Err(error) if error.is_damage() => return Err(error),
        Err(error) => print_message("warning", error),
        Ok(_) => {}
    }
    Ok(Some(store))
}

/// What expires by this day may be erased.
pub fn due_date(directory: &StoreDirectory) -> Date {
    trusted_date::check(directory.folder(), today()).for_expiry
}

/// Erases what has expired or been withdrawn, from the store and its backups. Returns the files that
/// it could not reach.
pub fn sweep(directory: &StoreDirectory, store: &mut Store) -> Result<Vec<PathBuf>, StoreError> {
    directory.sweep(store, due_date(directory))
}

/// Like [`sweep`], for after a withdrawal: it names each file that it could not reach.
pub fn sweep_and_warn(directory: &StoreDirectory, store: &mut Store) -> Result<(), StoreError> {
    for path in sweep(directory, store)? {
        let advice = "nothing was erased from it; delete it if it may hold what was withdrawn";
        print_message("warning", format_args!("{}: {advice}", path.display()));
    }
    Ok(())
}

/// What became of some keys.
pub struct Withdrawals {
    /// One for each key.
    pub outcomes: Vec<WithdrawalOutcome>,
    /// Whether the backups were reached too.
    pub sweep: Result<(), StoreError>,
}

/// The data directory must exist, so that a mistyped one is noticed. It need not have a store yet.
pub fn withdraw(directory: &StoreDirectory, keys: &[String]) -> anyhow::Result<Withdrawals> {
    ensure!(directory.folder().is_dir(), "{}: no gesture yet", directory.store_path().display());
    let attempt = || -> Result<Withdrawals, StoreError> {
        if matches!(directory.open_for_sweep(), Ok(None)) {
            directory.extend_withdrawal_list(keys)?;
            return Ok(Withdrawals {
                outcomes: vec![WithdrawalOutcome::NotFound; keys.len()],
                sweep: Ok(()),
            });
        }
        let mut store = directory.open_or_create_checked()?;
        directory.migrate_study_files(&mut store)?;
        let outcomes = keys.iter().map(|key| store.withdraw(key)).collect::<Result<_, _>>()?;
        Ok(Withdrawals { outcomes, sweep: sweep_and_warn(directory, &mut store) })
    };
    attempt().map_err(|error| {
        let is_newer = matches!(error.kind, StoreErrorKind::NewerVersion { .. });
        if !is_newer && directory.extend_withdrawal_list(keys).is_ok() {
            anyhow!("{error}; the withdrawal is noted, and is carried out once the store can be written to")
        } else {
            error.into()
        }
    })
}
