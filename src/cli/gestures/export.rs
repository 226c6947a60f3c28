//! `throng gestures list` and `export`

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use super::swept;
use crate::cli::options::store_directory;
use crate::store::export::{ExportFormat, ExportedGesture, write_dictionary};
use crate::store::{Record, Store, variant_name};
use throng_formats::atomic_file::AtomicFile;
use throng_formats::library::Library;
use throng_formats::text::{FileError, printable};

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
        let Some(store) = swept(library)? else {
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
                line(&record)
            };
            writeln!(out, "{line}")?;
        }
        Ok(out.flush()?)
    }
}

fn line(record: &Record) -> String {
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
enum Format {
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
    format: Option<Format>,
}

impl Export {
    pub fn run(self, library: &Library) -> anyhow::Result<()> {
        let store = swept(library)?;
        if let Some(folder) = &self.out {
            let (would_replace, path) =
                (folder.join("data-dictionary.md").exists(), store_directory(library).store_path());
            anyhow::ensure!(
                store.is_some() || !would_replace,
                "{}: no gesture yet, so the earlier export is kept",
                path.display()
            );
            return self.fill(folder, store.as_ref());
        }
        let layout = match self.format.unwrap_or(Format::Csv) {
            Format::Csv => ExportFormat::Joined,
            Format::Jsonl => ExportFormat::JsonLines,
            Format::Ron => ExportFormat::Ron,
        };
        let mut out = [(layout, BufWriter::new(std::io::stdout().lock()))];
        write(store.as_ref(), &mut out)?;
        Ok(out[0].1.flush()?)
    }

    /// An earlier export is replaced only once all of this one is written.
    fn fill(&self, folder: &Path, store: Option<&Store>) -> anyhow::Result<()> {
        std::fs::create_dir_all(folder)
            .map_err(|error| FileError::unwritable(folder.display(), error))?;
        let layouts = [
            (Format::Csv, ExportFormat::Gestures),
            (Format::Csv, ExportFormat::Points),
            (Format::Jsonl, ExportFormat::JsonLines),
            (Format::Ron, ExportFormat::Ron),
        ];
        let wanted =
            layouts.into_iter().filter(|kind| self.format.is_none_or(|only| only == kind.0));
        let mut files = wanted
            .map(|(_, layout)| Ok((layout, AtomicFile::private(&folder.join(layout.file_name()))?)))
            .collect::<Result<Vec<_>, FileError>>()?;
        let count = write(store, &mut files)?;
        let mut dictionary = AtomicFile::private(&folder.join("data-dictionary.md"))?;
        write_dictionary(
            &mut dictionary,
            &store.map(Store::notices).transpose()?.unwrap_or_default(),
        )?;
        files
            .into_iter()
            .map(|file| file.1)
            .chain([dictionary])
            .try_for_each(AtomicFile::commit)?;
        Ok(writeln!(std::io::stdout(), "{}: {count} gestures", folder.display())?)
    }
}

fn write(store: Option<&Store>, files: &mut [(ExportFormat, impl Write)]) -> anyhow::Result<usize> {
    files.iter_mut().try_for_each(|(layout, out)| layout.write_header(out))?;
    let mut count = 0;
    for record in store.into_iter().flat_map(Store::records) {
        let record = record?;
        files.iter_mut().try_for_each(|(layout, out)| layout.write_record(out, &record))?;
        count += 1;
    }
    files.iter_mut().try_for_each(|(layout, out)| layout.write_footer(out))?;
    Ok(count)
}
