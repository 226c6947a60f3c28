//! `throng gestures list` and `export`: write out the collected gestures.

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use throng_formats::counts::Counts;
use throng_formats::library::Library;
use throng_formats::text::printable;

use super::filter::FilterOptions;
use super::open_and_sweep;
use crate::cli::options::store_directory;
use crate::cli::print_message;
use crate::cli::progress::Progress;
use crate::store::export::{
    ExportFormat, ExportTarget, ExportedGesture, FolderExport, is_export_folder, write_records,
};
use crate::store::{Record, RecordFilter, Store, variant_name};

#[derive(Args)]
pub struct List {
    /// Only those that screening held back and nobody has reviewed
    #[arg(long)]
    waiting: bool,
    /// Print one JSON object for each gesture
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    filter: FilterOptions,
}

impl List {
    pub fn run(self, library: &Library) -> anyhow::Result<()> {
        let filter = self.filter.filter()?;
        let Some(store) = open_and_sweep(library)? else {
            let path = store_directory(library).store_path();
            print_message("note", format_args!("{}: no gesture yet", path.display()));
            return Ok(());
        };
        let mut out = BufWriter::new(std::io::stdout().lock());
        for record in filter.records(&store) {
            let record = record?;
            if self.waiting && !record.is_waiting() {
                continue;
            }
            let line = if self.json {
                serde_json::to_string(&ExportedGesture::of(&record))?
            } else {
                summary_line(&record)
            };
            writeln!(out, "{line}")?;
        }
        Ok(out.flush()?)
    }
}

fn summary_line(record: &Record) -> String {
    let Record { id, date, label, fingers, .. } = record;
    let (origin, site) = (variant_name(&record.origin), &record.setup.site);
    let marks = [record.flag.as_ref().map(variant_name), record.review.as_ref().map(variant_name)];
    let marks = marks.into_iter().flatten().collect::<Vec<_>>().join(", ");
    let line = format!(
        "{id}  {date}  {origin:<8}  {label:<15}  fingers {fingers:<2}  {marks:<18}  {site}"
    );
    printable(line.trim_end())
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum FileType {
    Csv,
    Jsonl,
    Ron,
}

#[derive(Args)]
pub struct Export {
    /// A folder for the files and their data dictionary [default: one table on standard output]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// [default: all three in a folder, else csv]
    #[arg(long, value_enum)]
    format: Option<FileType>,
    #[command(flatten)]
    filter: FilterOptions,
}

impl Export {
    pub fn run(self, library: &Library) -> anyhow::Result<()> {
        let filter = self.filter.filter()?;
        let store = open_and_sweep(library)?;
        if let Some(folder) = &self.out {
            return self.export_to_folder(folder, library, store.as_ref(), &filter);
        }
        let format = match self.format.unwrap_or(FileType::Csv) {
            FileType::Csv => ExportFormat::Joined,
            FileType::Jsonl => ExportFormat::JsonLines,
            FileType::Ron => ExportFormat::Ron,
        };
        let mut out = BufWriter::new(std::io::stdout().lock());
        write_records(store.as_ref(), &filter, &mut [ExportTarget { format, out: &mut out }])?;
        Ok(out.flush()?)
    }

    fn export_to_folder(
        &self,
        folder: &Path,
        library: &Library,
        store: Option<&Store>,
        filter: &RecordFilter,
    ) -> anyhow::Result<()> {
        anyhow::ensure!(
            store.is_some() || !is_export_folder(folder),
            "{}: no gesture yet, so the earlier export is kept",
            store_directory(library).store_path().display()
        );
        let all = [
            (FileType::Csv, ExportFormat::Gestures),
            (FileType::Csv, ExportFormat::Points),
            (FileType::Csv, ExportFormat::Answers),
            (FileType::Jsonl, ExportFormat::JsonLines),
            (FileType::Ron, ExportFormat::Ron),
        ];
        let wanted =
            all.into_iter().filter(|(kind, _)| self.format.is_none_or(|only| only == *kind));
        let formats: Vec<ExportFormat> = wanted.map(|(_, format)| format).collect();
        let counts = Counts::load(library.data_dir()).inspect_err(|error| {
            print_message("warning", format_args!("{error}; the visits are left out"))
        });
        let export =
            FolderExport { folder, formats: &formats, filter, counts: counts.as_ref().ok() };
        let count = Progress::during("Exporting", || export.write(store))?;
        Ok(writeln!(std::io::stdout(), "{}: {count} gestures", folder.display())?)
    }
}
