//! `throng gestures`: the commands that work on recorded and collected gestures.

mod classes;
mod evaluate;
mod export;
mod generate;
mod maintenance;
mod recordings;

use std::path::PathBuf;

use clap::{Args, Subcommand};
use throng_formats::library::Library;
use throng_formats::trusted_date;

use super::options::store_directory;
use super::print_message;
use crate::store::{Store, StoreDirectory, StoreError, today};

#[derive(Args)]
pub struct Gestures {
    #[command(subcommand)]
    command: GesturesCommand,
    /// The venue's own files and the collected gestures [default: ~/.local/share/throng]
    #[arg(long, value_name = "DIR", global = true)]
    data: Option<PathBuf>,
}

#[derive(Subcommand)]
enum GesturesCommand {
    /// Say what each gesture in a recording means
    Recognize(recordings::Recognize),
    /// Store each gesture of a recording under a label
    Import(recordings::Import),
    /// Add, list and remove the classes that a gesture can mean
    #[command(subcommand)]
    Classes(classes::ClassesCommand),
    /// Print a line for each collected gesture
    List(export::List),
    /// Write the collected gestures as CSV, JSON Lines or RON
    Export(export::Export),
    /// Take in the gestures of other kiosks, or of a backup
    Merge(maintenance::Merge),
    /// Erase a visitor's gestures, by their code, or one gesture, by its id
    Withdraw(maintenance::Withdraw),
    /// Let the recogniser learn gestures that screening held back, or keep them from it
    Review(maintenance::ReviewCommand),
    /// Copy the store to the data directory's `backups` folder
    Backup(maintenance::Backup),
    /// Set a damaged store aside, and recover all that it and the backups hold
    Repair,
    /// Accuracy and confusion matrices: generated, imported and donated examples apart
    Evaluate(evaluate::Evaluate),
    /// Write one web page about the collection
    Report(evaluate::Report),
    /// Make a set of generated starter examples
    Generate(generate::Generate),
}

impl Gestures {
    pub fn run(self) -> anyhow::Result<()> {
        let library = Library::new(self.data);
        let outcome = match self.command {
            GesturesCommand::Repair => maintenance::repair(&store_directory(&library)),
            GesturesCommand::Recognize(recognize) => recognize.run(&library),
            GesturesCommand::Import(import) => import.run(&library),
            GesturesCommand::Classes(classes) => classes.run(&library),
            GesturesCommand::List(list) => list.run(&library),
            GesturesCommand::Export(export) => export.run(&library),
            GesturesCommand::Merge(merge) => merge.run(&store_directory(&library)),
            GesturesCommand::Withdraw(withdraw) => withdraw.run(&store_directory(&library)),
            GesturesCommand::Review(review) => review.run(&library),
            GesturesCommand::Backup(backup) => backup.run(&library),
            GesturesCommand::Evaluate(evaluate) => evaluate.run(&library),
            GesturesCommand::Report(report) => report.run(&library),
            GesturesCommand::Generate(generate) => generate.run(),
        };
        outcome.map_err(|error| match error.downcast_ref::<StoreError>() {
            Some(fault) if fault.is_damage() => {
                anyhow::anyhow!("{fault}; run `throng gestures repair`")
            }
            _ => error,
        })
    }
}

/// Opens the store, if there is one, and erases what has expired. If it is read-only, that gives a
/// warning, and it can still be read.
fn open_and_sweep(library: &Library) -> Result<Option<Store>, StoreError> {
    let directory = store_directory(library);
    let Some(mut store) = directory.open()? else { return Ok(None) };
    match sweep(&directory, &mut store) {
        Err(error) if error.is_damage() => return Err(error),
        Err(error) => print_message("warning", error),
        Ok(()) => {}
    }
    Ok(Some(store))
}

/// Erases the gestures that have expired or been withdrawn, from the store and its backups.
fn sweep(directory: &StoreDirectory, store: &mut Store) -> Result<(), StoreError> {
    directory.sweep(store, trusted_date::check(directory.folder(), today()).for_expiry)
}
