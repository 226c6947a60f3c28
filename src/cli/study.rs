//! `throng study export` and `withdraw`

use std::io::{ErrorKind, Write};
use std::path::PathBuf;

use anyhow::{Context, ensure};
use clap::{Args, Subcommand};

use super::print_message;
use crate::store::{WithdrawalCode, today};
use throng_formats::atomic_file::AtomicFile;
use throng_formats::library::Library;
use throng_formats::study;
use throng_formats::text::FileError;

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
            StudyCommand::Export { out } => {
                let all = study::erase_expired_and_load(
                    library.data_dir(),
                    throng_formats::trusted_date::check(library.data_dir(), today()).for_expiry,
                );
                let count = all.len();
                let sound: Vec<_> = all
                    .into_iter()
                    .filter_map(|one| one.inspect_err(|error| print_message("error", error)).ok())
                    .collect();
                match out {
                    Some(path) => {
                        let mut file = AtomicFile::private(&path)?;
                        study::export(&mut file, &sound)?;
                        file.commit()?;
                    }
                    None => study::export(std::io::stdout().lock(), &sound)?,
                }
                ensure!(
                    sound.len() == count,
                    "{} of {count} participants could not be read",
                    count - sound.len()
                );
                Ok(())
            }
            StudyCommand::Withdraw { code } => {
                let code = WithdrawalCode::parse(&code.concat())
                    .context("that is no code; a character may have been copied wrongly")?;
                let path = study::path(library.data_dir(), &code.to_string());
                std::fs::remove_file(&path).map_err(|error| {
                    let cause = match error.kind() {
                        ErrorKind::NotFound => "nothing is stored here under that code".into(),
                        _ => format!("cannot erase it: {error}"),
                    };
                    FileError::whole_file(path.display(), cause)
                })?;
                Ok(writeln!(std::io::stdout(), "{code}: erased")?)
            }
        }
    }
}
