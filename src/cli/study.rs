//! `throng study export` and `withdraw`: hand over or erase the results of the user study.

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use clap::{Args, Subcommand};
use throng_formats::atomic_file::AtomicFile;
use throng_formats::library::Library;
use throng_formats::text::FileError;
use throng_formats::{study, trusted_date};

use super::print_message;
use crate::store::{WithdrawalCode, today};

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
        match self.command {
            StudyCommand::Export { out } => export(library.data_dir(), out.as_deref()),
            StudyCommand::Withdraw { code } => withdraw(library.data_dir(), &code.concat()),
        }
    }
}

/// Exports the results that can be read, and then fails if there are any that cannot.
fn export(data: &Path, out: Option<&Path>) -> anyhow::Result<()> {
    let loaded = study::erase_expired_and_load(data, trusted_date::check(data, today()).for_expiry);
    let count = loaded.len();
    let mut readable = Vec::new();
    for participant in loaded {
        match participant {
            Ok(participant) => readable.push(participant),
            Err(error) => print_message("error", error),
        }
    }
    match out {
        Some(path) => {
            let mut file = AtomicFile::private(path)?;
            study::export(&mut file, &readable)?;
            file.commit()?;
        }
        None => study::export(std::io::stdout().lock(), &readable)?,
    }
    let unreadable = count - readable.len();
    ensure!(unreadable == 0, "{unreadable} of {count} participants could not be read");
    Ok(())
}

fn withdraw(data: &Path, code: &str) -> anyhow::Result<()> {
    let code = WithdrawalCode::parse(code)
        .context("that is no code; a character may have been copied wrongly")?;
    let path = study::path(data, &code.to_string());
    std::fs::remove_file(&path).map_err(|error| {
        let cause = match error.kind() {
            ErrorKind::NotFound => "nothing is stored here under that code".into(),
            _ => format!("cannot erase it: {error}"),
        };
        FileError::whole_file(path.display(), cause)
    })?;
    Ok(writeln!(std::io::stdout(), "{code}: erased")?)
}
