//! Writes an export into a folder: its tables, the counts of visits, and their descriptions.

use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;

use throng_formats::atomic_file::{self, AtomicFile};
use throng_formats::counts::Counts;
use throng_formats::output;
use throng_formats::text::FileError;

use super::description::{self, PACKAGE_START};
use super::{ExportFormat, ExportTarget, write_records};
use crate::store::{RecordFilter, Store};

const DICTIONARY_FILE: &str = "data-dictionary.md";
const PACKAGE_FILE: &str = "datapackage.json";
const VISITS_FILE: &str = "visits.csv";
const VISIT_COLUMNS: &str = "date,visits,total_stay_s,mean_stay_s,donations";
const FORMATS: [ExportFormat; 5] = [
    ExportFormat::Gestures,
    ExportFormat::Points,
    ExportFormat::Answers,
    ExportFormat::JsonLines,
    ExportFormat::Ron,
];

/// How each file starts when Throng has written it, in this release or an earlier one.
const OWN_STARTS: [(&str, &str); 8] = [
    ("gestures.csv", "id,label,origin,visit,date,"),
    ("points.csv", "id,stroke,time,x_mm,y_mm"),
    ("answers.csv", "id,question,answer"),
    ("gestures.jsonl", "{\"id\":\""),
    ("gestures.ron", "CollectedGestures("),
    (VISITS_FILE, VISIT_COLUMNS),
    (DICTIONARY_FILE, "# Data dictionary\n\n`throng "),
    (PACKAGE_FILE, PACKAGE_START),
];

/// Who wrote the file that is in the folder under a name, if there is one.
#[derive(PartialEq)]
enum Author {
    Nobody,
    Throng,
    SomeoneElse,
}

fn author_of(folder: &Path, name: &str) -> Author {
    let path = folder.join(name);
    if !path.exists() {
        return Author::Nobody;
    }
    let mut start = Vec::new();
    let is_read = path.is_file()
        && File::open(path).and_then(|file| file.take(256).read_to_end(&mut start)).is_ok();
    // An export of no gestures leaves one of its files empty.
    let is_own = |&(file, own): &(&str, &str)| {
        file == name && (start.is_empty() || start.starts_with(own.as_bytes()))
    };
    if is_read && OWN_STARTS.iter().any(is_own) { Author::Throng } else { Author::SomeoneElse }
}

/// Whether an export has been written to the folder before.
pub fn is_export_folder(folder: &Path) -> bool {
    author_of(folder, DICTIONARY_FILE) == Author::Throng
}

pub struct FolderExport<'a> {
    pub folder: &'a Path,
    pub formats: &'a [ExportFormat],
    pub filter: &'a RecordFilter,
    /// `None` if they cannot be read.
    pub counts: Option<&'a Counts>,
}

impl FolderExport<'_> {
    /// Returns the number of gestures. Each file of an earlier export is written again, whether or
    /// not its format is asked for, so that none keeps a gesture that has been withdrawn since. They
    /// are replaced only once all of this export is written. No other file is touched.
    pub fn write(&self, store: Option<&Store>) -> anyhow::Result<usize> {
        let folder = self.folder;
        std::fs::create_dir_all(folder)
            .map_err(|error| FileError::unwritable(folder.display(), error))?;
        atomic_file::discard_partial_files(folder);
        let is_wanted = |format: &ExportFormat| {
            self.formats.contains(format) || author_of(folder, format.file_name()) == Author::Throng
        };
        let formats: Vec<ExportFormat> = FORMATS.into_iter().filter(is_wanted).collect();
        let mut tables = Vec::new();
        for &format in &formats {
            tables.push(ExportTarget { format, out: self.create(format.file_name())? });
        }
        let mut dictionary = self.create(DICTIONARY_FILE)?;
        let mut package = self.create(PACKAGE_FILE)?;
        let mut visits = self.counts.map(|_| self.create(VISITS_FILE)).transpose()?;

        let count = write_records(store, self.filter, &mut tables)?;
        let notices = store.map(Store::notices).transpose()?.unwrap_or_default();
        description::write_dictionary(&mut dictionary, &notices)?;
        let mut headers = Vec::new();
        for format in formats {
            let mut header = Vec::new();
            format.write_header(&mut header)?;
            headers.push((format.file_name(), String::from_utf8(header)?));
        }
        if let Some((out, counts)) = visits.as_mut().zip(self.counts) {
            self.write_visits(out, counts)?;
            headers.push((VISITS_FILE, VISIT_COLUMNS.into()));
        }
        description::write_package(&mut package, &headers, self.filter)?;
        for file in
            tables.into_iter().map(|table| table.out).chain(visits).chain([dictionary, package])
        {
            file.commit()?;
        }
        Ok(count)
    }

    fn create(&self, name: &str) -> Result<AtomicFile, FileError> {
        let path = self.folder.join(name);
        output::check(&[&path])?;
        if author_of(self.folder, name) == Author::SomeoneElse {
            let cause = "it is not from an export of Throng's; move it, or choose another folder";
            return Err(FileError::unwritable(path.display(), cause));
        }
        AtomicFile::private(&path)
    }

    fn write_visits(&self, out: &mut impl Write, counts: &Counts) -> std::io::Result<()> {
        writeln!(out, "{VISIT_COLUMNS}")?;
        for (date, day) in counts.days.iter().filter(|(date, _)| self.filter.takes_date(**date)) {
            let mean = day.seconds as f64 / f64::from(day.visits);
            let mean = if day.visits > 0 { format!("{mean:.1}") } else { String::new() };
            writeln!(out, "{date},{},{},{mean},{}", day.visits, day.seconds, day.donations)?;
        }
        Ok(())
    }
}
