//! `throng gestures evaluate` and `report`: say how well the collected gestures are recognised.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use throng_formats::atomic_file::AtomicFile;
use throng_formats::library::Library;
use throng_formats::output;

use super::filter::FilterOptions;
use super::open_and_sweep;
use crate::cli::progress::Progress;
use crate::report::{self, Collection, EvaluationResult, EvaluationSet};

#[derive(Args)]
pub struct Evaluate {
    /// Print one JSON object for each origin and method
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    filter: FilterOptions,
}

impl Evaluate {
    pub fn run(self, library: &Library) -> anyhow::Result<()> {
        let mut out = std::io::stdout().lock();
        let (filter, store) = (self.filter.filter()?, open_and_sweep(library)?);
        let read = || EvaluationSet::all(library, &Collection::read(store.as_ref(), &filter)?);
        for set in Progress::during("Reading", read)? {
            for result in Progress::during("Evaluating", || set.scores()) {
                if self.json {
                    let line = serde_json::json!({
                        "origin": set.origin,
                        "method": result.method.name(),
                        "examples": result.count(),
                        "stored": set.stored,
                        "visits": set.visit_count(),
                        "accuracy": result.accuracy(),
                        "labels": result.labels().collect::<Vec<_>>(),
                        "confusion": result.confusion,
                        "people": set.person_count(),
                    });
                    writeln!(out, "{line}")?;
                } else {
                    write_confusion_table(&mut out, &set, &result)?;
                }
            }
        }
        Ok(())
    }
}

fn write_confusion_table(
    out: &mut impl Write,
    set: &EvaluationSet,
    result: &EvaluationResult,
) -> std::io::Result<()> {
    let (title, count, accuracy) =
        (result.method.title(), result.count(), 100.0 * result.accuracy());
    writeln!(out, "{title} accuracy on {count} {} examples: {accuracy:.1}%", set.origin)?;
    let numbers: String = (1..=result.confusion.len()).map(|class| format!("{class:4}")).collect();
    writeln!(
        out,
        "{} {}\n\nmeant \\ read as    {numbers}   ?",
        result.method.meaning(set),
        set.caveat()
    )?;
    for ((row, label), number) in result.confusion.iter().zip(result.labels()).zip(1..) {
        let cell = |&cell: &u32| if cell == 0 { "   .".into() } else { format!("{cell:4}") };
        writeln!(out, "{number:2} {label:<16}{}", row.iter().map(cell).collect::<String>())?;
    }
    writeln!(out)
}

#[derive(Args)]
pub struct Report {
    /// The page, which needs no other file [default: standard output]
    #[arg(long, value_name = "OUT.html")]
    out: Option<PathBuf>,
    #[command(flatten)]
    filter: FilterOptions,
}

impl Report {
    pub fn run(self, library: &Library) -> anyhow::Result<()> {
        let (filter, store) = (self.filter.filter()?, open_and_sweep(library)?);
        let page =
            Progress::during("Evaluating", || report::page(library, store.as_ref(), &filter))?;
        let Some(path) = self.out else { return Ok(write!(std::io::stdout(), "{page}")?) };
        output::check(&[&path])?;
        let mut file = AtomicFile::private(&path)?;
        file.write_all(page.as_bytes())?;
        file.commit()?;
        Ok(writeln!(std::io::stdout(), "{}", path.display())?)
    }
}
