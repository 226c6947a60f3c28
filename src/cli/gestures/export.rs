//! `throng gestures list` and `export`: write out the collected gestures.

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use throng_formats::atomic_file::AtomicFile;
use throng_formats::library::Library;
use throng_formats::text::{FileError, printable};

use super::open_and_sweep;
use crate::cli::options::store_directory;
use crate::cli::progress::Progress;
use crate::store::export::{ExportFormat, ExportedGesture, write_dictionary};
use crate::store::{Record, Store, variant_name};

const DICTIONARY_FILE: &str = "data-dictionary.md";

#[derive(Args)]
pub struct List {
    /// Only those that screening held back and nobody has reviewed
    #[arg(long)]
    waiting: bool,
    /// Print one JSON object for each gesture
    #[arg(long)]
    json: bool,
}

impl List {
    pub fn run(self, library: &Library) -> anyhow::Result<()> {
        let Some(store) = open_and_sweep(library)? else {
            let path = store_directory(library).store_path();
            crate::cli::print_message("note", format_args!("{}: no gesture yet", path.display()));
            return Ok(());
        };
        let mut out = BufWriter::new(std::io::stdout().lock());
        for record in store.records() {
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
}

impl Export {
    pub fn run(self, library: &Library) -> anyhow::Result<()> {
        let store = open_and_sweep(library)?;
        if let Some(folder) = &self.out {
            let would_replace = folder.join(DICTIONARY_FILE).exists();
            let path = store_directory(library).store_path();
            anyhow::ensure!(
                store.is_some() || !would_replace,
                "{}: no gesture yet, so the earlier export is kept",
                path.display()
            );
            let count =
                Progress::during("Exporting", || self.export_to_folder(folder, store.as_ref()))?;
            return Ok(writeln!(std::io::stdout(), "{}: {count} gestures", folder.display())?);
        }
        let format = match self.format.unwrap_or(FileType::Csv) {
            FileType::Csv => ExportFormat::Joined,
            FileType::Jsonl => ExportFormat::JsonLines,
            FileType::Ron => ExportFormat::Ron,
        };
        let mut out = BufWriter::new(std::io::stdout().lock());
        write_records(store.as_ref(), &mut [ExportTarget { format, out: &mut out }])?;
        Ok(out.flush()?)
    }

    /// Returns the number of gestures. An earlier export is replaced only once all of this one is
    /// written.
    fn export_to_folder(&self, folder: &Path, store: Option<&Store>) -> anyhow::Result<usize> {
        std::fs::create_dir_all(folder)
            .map_err(|error| FileError::unwritable(folder.display(), error))?;
        let formats = [
            (FileType::Csv, ExportFormat::Gestures),
            (FileType::Csv, ExportFormat::Points),
            (FileType::Jsonl, ExportFormat::JsonLines),
            (FileType::Ron, ExportFormat::Ron),
        ];
        let mut files = Vec::new();
        for (file_type, format) in formats {
            if self.format.is_none_or(|only| only == file_type) {
                let out = AtomicFile::private(&folder.join(format.file_name()))?;
                files.push(ExportTarget { format, out });
            }
        }
        let count = write_records(store, &mut files)?;
        let mut dictionary = AtomicFile::private(&folder.join(DICTIONARY_FILE))?;
        write_dictionary(
            &mut dictionary,
            &store.map(Store::notices).transpose()?.unwrap_or_default(),
        )?;
        for file in files {
            file.out.commit()?;
        }
        dictionary.commit()?;
        Ok(count)
    }
}

/// One output of an export.
struct ExportTarget<W> {
    format: ExportFormat,
    out: W,
}

/// Reads the store once, and writes each gesture to every target. Returns the number of gestures.
fn write_records(
    store: Option<&Store>,
    targets: &mut [ExportTarget<impl Write>],
) -> anyhow::Result<usize> {
    for target in &mut *targets {
        target.format.write_header(&mut target.out)?;
    }
    let mut count = 0;
    for record in store.into_iter().flat_map(Store::records) {
        let record = record?;
        for target in &mut *targets {
            target.format.write_record(&mut target.out, &record)?;
        }
        count += 1;
    }
    for target in targets {
        target.format.write_footer(&mut target.out)?;
    }
    Ok(count)
}
