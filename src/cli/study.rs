//! `throng study export` and `withdraw`

use std::io::{ErrorKind, Write};
use std::path::PathBuf;

use anyhow::{Context, ensure};
use clap::{Args, Subcommand};

use super::print_message;
use crate::store::{Code, today};
use throng_formats::library::Library;
use throng_formats::output::Output;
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
                let all = study::all(
                    library.data(),
                    throng_formats::calendar::consult(library.data(), today()).due,
                );
                let count = all.len();
                let sound: Vec<_> = all
                    .into_iter()
                    .filter_map(|one| one.inspect_err(|error| print_message("error", error)).ok())
                    .collect();
                match out {
                    Some(path) => {
                        let mut file = Output::private(&path)?;
                        study::export(&mut file, &sound)?;
                        file.finish()?;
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
                let code = Code::parse(&code.concat())
                    .context("that is no code; a character may have been copied wrongly")?;
                let path = study::path(library.data(), &code.to_string());
                std::fs::remove_file(&path).map_err(|error| {
                    let cause = match error.kind() {
                        ErrorKind::NotFound => "nothing is stored here under that code".into(),
                        _ => format!("cannot erase it: {error}"),
                    };
                    FileError::whole(path.display(), cause)
                })?;
                Ok(writeln!(std::io::stdout(), "{code}: erased")?)
            }
        }
    }
}
