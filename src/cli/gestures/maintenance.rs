//! `throng gestures withdraw`, `backup` and `repair`: the commands that look after the store.

use std::io::Write;

use anyhow::{Context, ensure};
use clap::{Args, value_parser};
use throng_formats::library::Library;
use throng_formats::text::printable;

use super::open_and_sweep;
use crate::cli::options::store_directory;
use crate::cli::print_message;
use crate::cli::progress::Progress;
use crate::cli::store_access::{self, Withdrawals};
use crate::store::{KeptBackup, StoreDirectory, WithdrawalOutcome, parse_key};

#[derive(Args)]
pub struct Withdraw {
    /// A withdrawal code, such as 7KQ2M-X94TB, or a gesture's id
    #[arg(required = true, value_name = "CODE|ID")]
    keys: Vec<String>,
}

impl Withdraw {
    pub fn run(self, directory: &StoreDirectory) -> anyhow::Result<()> {
        let parse = |text: &String| {
            let cause =
                "it is neither a gesture's id nor a code; a character may have been copied wrongly";
            parse_key(text).with_context(|| format!("{}: {cause}", printable(text)))
        };
        // A code that was typed with a space in it arrives as several arguments.
        let keys = match parse_key(&self.keys.concat()) {
            Some(single_key) => vec![single_key],
            None => self.keys.iter().map(parse).collect::<Result<_, _>>()?,
        };
        let Withdrawals { outcomes, sweep } = store_access::withdraw(directory, &keys)?;
        let mut unknown = Vec::new();
        for (key, outcome) in keys.into_iter().zip(outcomes) {
            match outcome {
                WithdrawalOutcome::Erased(count) => {
                    writeln!(std::io::stdout(), "{key}: {count} erased")?
                }
                WithdrawalOutcome::AlreadyWithdrawn => {
                    writeln!(std::io::stdout(), "{key}: none here; it was already withdrawn")?
                }
                WithdrawalOutcome::NotFound => unknown.push(key),
            }
        }
        sweep?;
        ensure!(
            unknown.is_empty(),
            "{}: no gesture here has {}. It may have expired or be on another kiosk; no merge will bring it in",
            directory.store_path().display(),
            unknown.join(" or ")
        );
        Ok(())
    }
}

#[derive(Args)]
pub struct Backup {
    /// The number of daily copies to keep
    #[arg(long, value_name = "N", default_value_t = 7, value_parser = value_parser!(u16).range(1..))]
    keep: u16,
}

impl Backup {
    pub fn run(self, library: &Library) -> anyhow::Result<()> {
        let Some(store) = open_and_sweep(library)? else {
            print_message("note", "there is no gesture to back up yet");
            return Ok(());
        };
        let directory = store_directory(library);
        let report =
            Progress::during("Backing up", || directory.back_up(&store, self.keep.into()))?;
        for KeptBackup { path, missing } in report.kept {
            let reason = match missing {
                Ok(count) => format!(
                    "it has {count} gestures or other entries that the store lacks; `throng gestures merge` restores them"
                ),
                Err(error) => format!("{}; delete it once it is of no use", error.kind),
            };
            print_message("warning", format_args!("{} is kept, because {reason}", path.display()));
        }
        Ok(writeln!(std::io::stdout(), "{}", report.path.display())?)
    }
}

/// It fails if there is no store, so that a mistyped directory does not get one of its own.
pub fn repair(directory: &StoreDirectory) -> anyhow::Result<()> {
    let path = directory.store_path();
    ensure!(!matches!(directory.open(), Ok(None)), "{}: no gesture yet", path.display());
    let count = Progress::during("Repairing", || -> anyhow::Result<usize> {
        let mut store = directory.open_or_create_checked()?;
        store_access::sweep(directory, &mut store)?;
        Ok(store.records().count())
    })?;
    Ok(writeln!(std::io::stdout(), "{}: sound, with {count} gestures", path.display())?)
}
