//! `throng study export` and `withdraw`: hand over or erase the results of the user study.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use clap::{Args, Subcommand};
use throng_formats::atomic_file::AtomicFile;
use throng_formats::library::Library;
use throng_formats::{output, study};

use super::options::store_directory;
use super::print_message;
use super::store_access::{self, open_and_sweep, with_advice};
use crate::store::{Store, WithdrawalCode, WithdrawalOutcome};

#[derive(Args)]
pub struct Study {
    #[command(subcommand)]
    command: StudyCommand,
    /// Where the results are [default: ~/.local/share/throng]
    #[arg(long, value_name = "DIR", global = true)]
    data: Option<PathBuf>,
}

#[derive(Subcommand)]
enum StudyCommand {
    /// Write a row of CSV for each trial
    Export {
        /// [default: standard output]
        #[arg(long, value_name = "OUT.csv")]
        out: Option<PathBuf>,
    },
    /// Erase a participant's results
    Withdraw {
        /// The code that they were shown
        #[arg(required = true)]
        code: Vec<String>,
    },
}

impl Study {
    pub fn run(self) -> anyhow::Result<()> {
        let library = Library::new(self.data);
        with_advice(match self.command {
            StudyCommand::Export { out } => export(&library, out.as_deref()),
            StudyCommand::Withdraw { code } => withdraw(&library, &code.concat()),
        })
    }
}

/// Exports the results that can be read, and then fails if there are any that cannot.
fn export(library: &Library, out: Option<&Path>) -> anyhow::Result<()> {
    output::check(out.as_slice())?;
    let (directory, store) = (store_directory(library), open_and_sweep(library)?);
    let mut records = store.as_ref().map(Store::study_records).transpose()?.unwrap_or_default();
    // Files of version 1 are still there if they cannot be read, or if the disk is read-only.
    let (withdrawn, mut unreadable) = (directory.read_withdrawal_list()?, 0);
    for file in directory.study_files() {
        match file {
            Ok(record) if withdrawn.contains(&record.code) => {}
            Ok(record) => records.push(record),
            Err(error) => {
                print_message("error", error);
                unreadable += 1;
            }
        }
    }
    let due = store_access::due_date(&directory);
    let mut readable: Vec<_> = records.into_iter().map(|record| record.participant).collect();
    readable.retain(|participant| participant.expires > due);
    readable.sort_by_key(|participant| (participant.date, participant.id.clone()));
    readable.dedup_by(|one, other| one.id == other.id);
    match out {
        Some(path) => {
            let mut file = AtomicFile::private(path)?;
            study::export(&mut file, &readable)?;
            file.commit()?;
        }
        None => study::export(std::io::stdout().lock(), &readable)?,
    }
    let count = readable.len() + unreadable;
    ensure!(unreadable == 0, "{unreadable} of {count} participants could not be read");
    Ok(())
}

fn withdraw(library: &Library, code: &str) -> anyhow::Result<()> {
    let code = WithdrawalCode::parse(code)
        .context("that is no code; a character may have been copied wrongly")?;
    let directory = store_directory(library);
    let withdrawals = store_access::withdraw(&directory, &[code.to_string()])?;
    withdrawals.sweep?;
    ensure!(
        matches!(withdrawals.outcomes[..], [WithdrawalOutcome::Erased(_)]),
        "{}: nothing is stored here under that code; no merge will bring it in",
        directory.store_path().display()
    );
    Ok(writeln!(std::io::stdout(), "{code}: erased")?)
}
