//! `throng gestures merge` and `sync`: bring the gestures of several kiosks together.

use std::fmt::Write as _;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::ensure;
use clap::Args;
use throng_formats::text::printable;

use crate::cli::print_message;
use crate::cli::progress::Progress;
use crate::cli::store_access::{due_date, sweep, sweep_and_warn};
use crate::store::{MergeReport, Store, StoreDirectory, StoreError, SyncReport, SyncScope};

#[derive(Args)]
pub struct Merge {
    /// Other kiosks' data directories or store files. They are only read
    #[arg(required = true, value_name = "DIR|FILE")]
    sources: Vec<PathBuf>,
}

impl Merge {
    pub fn run(self, directory: &StoreDirectory) -> anyhow::Result<()> {
        let mut store = Progress::during("Checking", || directory.open_or_create_checked())?;
        let (mut faulty, mut erased_in_all, mut lines) = (0, 0, String::new());
        for source in &self.sources {
            let merged = match Progress::during("Merging", || store.merge(source)) {
                Ok(merged) => merged,
                Err(error) => {
                    print_message("error", error);
                    faulty += 1;
                    continue;
                }
            };
            let MergeReport { added, skipped, erased, study_results, classes, .. } = merged;
            let name = source.display();
            writeln!(
                lines,
                "{name}: {added} added, {skipped} known, withdrawn or expired, {erased} erased as withdrawn there"
            )?;
            for (count, what) in [(classes, "classes"), (study_results, "study results")] {
                if count > 0 {
                    writeln!(lines, "{name}: {count} {what} added")?;
                }
            }
            erased_in_all += erased;
            warn_of_disputes(source, &merged.disputed_classes);
            if let Some(damage) = merged.damage {
                print_message("error", format_args!("{damage}; what could be read is merged"));
                faulty += 1;
            }
        }
        let tidied = tidy(directory, &mut store, erased_in_all);
        write!(std::io::stdout(), "{lines}")?;
        tidied?;
        ensure!(faulty == 0, "{faulty} of {} stores were not merged whole", self.sources.len());
        Ok(())
    }
}

#[derive(Args)]
pub struct SyncCommand {
    /// A folder that the kiosks share, or that is carried between them
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Exchange withdrawals alone. No gesture leaves this kiosk or comes in
    #[arg(long)]
    withdrawals_only: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl SyncCommand {
    pub fn run(self, directory: &StoreDirectory) -> anyhow::Result<()> {
        let scope =
            if self.withdrawals_only { SyncScope::WithdrawalsOnly } else { SyncScope::Everything };
        let mut store = Progress::during("Checking", || directory.open_or_create_checked())?;
        // The sweep after the exchange reports whatever this one cannot do.
        let _ = sweep(directory, &mut store);
        let synced =
            Progress::during("Exchanging", || store.sync(&self.folder, scope, due_date(directory)));
        let tidied =
            tidy(directory, &mut store, synced.as_ref().map_or(0, |report| report.erased_here));
        let SyncReport {
            received,
            sent,
            erased_here,
            erased_there,
            classes,
            disputed_classes,
            faults,
        } = synced?;
        warn_of_disputes(&self.folder, &disputed_classes);
        for fault in &faults {
            print_message("error", fault);
        }
        let line = if self.json {
            serde_json::json!({
                "received": received,
                "sent": sent,
                "erased_here": erased_here,
                "erased_there": erased_there,
                "classes": classes,
            })
            .to_string()
        } else {
            format!(
                "{}: {received} received, {sent} sent, {erased_here} erased here, {erased_there} erased there",
                self.folder.display()
            )
        };
        writeln!(std::io::stdout(), "{line}")?;
        tidied?;
        ensure!(
            faults.is_empty(),
            "{} files were passed over; the rest is exchanged",
            faults.len()
        );
        Ok(())
    }
}

/// Carries the withdrawals that have come in to the backups. `erased` is how much they erased.
fn tidy(directory: &StoreDirectory, store: &mut Store, erased: usize) -> Result<(), StoreError> {
    Progress::during("Tidying", || {
        if erased > 0 {
            sweep_and_warn(directory, store)
        } else {
            sweep(directory, store).map(drop)
        }
    })
}

fn warn_of_disputes(source: &Path, classes: &[String]) {
    for name in classes {
        let cause = "was removed here, or has another motion, and stays as it is";
        let name = printable(name);
        print_message("warning", format_args!("{}: the class `{name}` {cause}", source.display()));
    }
}
