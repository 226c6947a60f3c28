//! `throng gestures`: the commands that work on recorded and collected gestures.

mod amend;
mod classes;
mod evaluate;
mod export;
mod filter;
mod generate;
mod import;
mod maintenance;
mod pool;
mod recordings;

use std::path::PathBuf;

use clap::{Args, Subcommand};
use throng_formats::library::Library;

use super::options::store_directory;
use super::store_access::{open_and_sweep, with_advice};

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
    Import(import::Import),
    /// Add, list and remove the classes that a gesture can mean
    #[command(subcommand)]
    Classes(classes::ClassesCommand),
    /// Print a line for each collected gesture
    List(export::List),
    /// Write the collected gestures as CSV, JSON Lines or RON
    Export(export::Export),
    /// Take in the gestures of other kiosks, or of a backup
    Merge(pool::Merge),
    /// Exchange gestures and withdrawals with other kiosks, through a shared or carried folder
    Sync(pool::SyncCommand),
    /// Erase a visitor's gestures, by their code, or one gesture, by its id
    Withdraw(maintenance::Withdraw),
    /// Let the recogniser learn gestures that screening held back, or keep them from it
    Review(amend::ReviewCommand),
    /// Correct the label of some gestures. The original is kept
    Relabel(amend::Relabel),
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
            GesturesCommand::Relabel(relabel) => relabel.run(&library),
            GesturesCommand::Sync(sync) => sync.run(&store_directory(&library)),
            GesturesCommand::Backup(backup) => backup.run(&library),
            GesturesCommand::Evaluate(evaluate) => evaluate.run(&library),
            GesturesCommand::Report(report) => report.run(&library),
            GesturesCommand::Generate(generate) => generate.run(),
        };
        with_advice(outcome)
    }
}
