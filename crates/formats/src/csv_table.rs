//! Reads CSV tables that have a header, in the dialects that programs and spreadsheets save, and
//! escapes the cells that Throng writes.

use csv::{ReaderBuilder, StringRecord, Trim};

use crate::text::{FileError, TextFile, quoted};

/// How many non-blank lines are searched for the header, since a title or notes may stand above it.
const MAX_HEADER_SEARCH_LINES: usize = 30;

/// A table whose header has been found.
pub(crate) struct CsvTable<'a> {
    text: &'a TextFile,
    /// The names of the columns that were asked for.
    names: &'a [&'a str],
    /// For each of `names`, the index of its column in the file.
    columns: Vec<usize>,
    /// The number of columns in the header.
    width: usize,
    delimiter: u8,
    /// The number of the header's line.
    line: usize,
    /// The byte offset at which the header's line starts.
    offset: usize,
}

pub(crate) struct CsvRow<'a> {
    table: &'a CsvTable<'a>,
    record: &'a StringRecord,
}

impl<'a> CsvTable<'a> {
    /// Looks for a header that has all the `names`, in any order and letter case, separated by
    /// commas, semicolons or tabs.
    pub(crate) fn find(text: &'a TextFile, names: &'a [&'a str]) -> Option<Self> {
        text.lines().take(MAX_HEADER_SEARCH_LINES).find_map(|(line, header)| {
            [b',', b';', b'\t'].into_iter().find_map(|delimiter| {
                let offset = text.body.split_inclusive('\n').take(line - 1).map(str::len).sum();
                let header = text.body[offset..].lines().next().filter(|_| header.len() < 4096)?;
                let cells = reader(header, delimiter).into_records().next()?.ok()?;
                let position = |name| cells.iter().position(|cell| cell.eq_ignore_ascii_case(name));
                let columns = names.iter().copied().map(position).collect::<Option<_>>()?;
                Some(Self { text, names, columns, width: cells.len(), delimiter, line, offset })
            })
        })
    }

    /// The index in the file of a column that may be missing.
    pub(crate) fn optional_column(&self, name: &str) -> Option<usize> {
        let header = self.text.body[self.offset..].lines().next()?;
        let cells = reader(header, self.delimiter).into_records().next()?.ok()?;
        cells.iter().position(|cell| cell.eq_ignore_ascii_case(name))
    }

    /// Visits each row that is neither empty nor a comment. An error from `visit` is reported at
    /// the row's line.
    pub(crate) fn for_each(
        &self,
        mut visit: impl FnMut(CsvRow<'_>) -> Result<(), String>,
    ) -> Result<(), FileError> {
        let body = &self.text.body[self.offset..];
        let mut reader = reader(body, self.delimiter);
        let mut record = StringRecord::new();
        let mut is_header = true;
        loop {
            let start = reader.position().byte() as usize;
            let outcome = match reader.read_record(&mut record) {
                Ok(false) => return Ok(()),
                Ok(true) if std::mem::take(&mut is_header) => Ok(()),
                Ok(true) if record.iter().all(str::is_empty) || record[0].starts_with("# ") => {
                    Ok(())
                }
                Ok(true) if record.iter().skip(self.width).any(|cell| !cell.is_empty()) => {
                    Err(format!("{} values, but the header names {}", record.len(), self.width))
                }
                Ok(true) => visit(CsvRow { table: self, record: &record }),
                Err(error) => Err(error.to_string()),
            };
            outcome.map_err(|cause| self.text.error(self.line_of_record(start), cause))?;
        }
    }

    /// The line of the record that the reader finds from `start`, a byte offset from the header.
    fn line_of_record(&self, start: usize) -> usize {
        let (before, after) = self.text.body.as_bytes()[self.offset..].split_at(start);
        let blank_lines = after.iter().take_while(|&&byte| byte == b'\n');
        self.line + before.iter().chain(blank_lines).filter(|&&byte| byte == b'\n').count()
    }
}

impl CsvRow<'_> {
    /// The text of a cell, which must not be empty. `column` is an index into the names that were
    /// given to [`CsvTable::find`].
    pub(crate) fn text(&self, column: usize) -> Result<&str, String> {
        (self.record.get(self.table.columns[column]))
            .filter(|cell| !cell.is_empty())
            .ok_or_else(|| format!("`{}` is missing", self.table.names[column]))
    }

    /// Reads a cell as a finite number, with a decimal point or a decimal comma.
    pub(crate) fn number(&self, column: usize) -> Result<f64, String> {
        parse_number(self.text(column)?, self.table.names[column])
    }

    /// The same for a column that [`CsvTable::optional_column`] has found. An empty cell is `None`.
    pub(crate) fn optional_number(&self, index: usize, name: &str) -> Result<Option<f64>, String> {
        let cell = self.record.get(index).filter(|cell| !cell.is_empty());
        cell.map(|cell| parse_number(cell, name)).transpose()
    }
}

fn parse_number(cell: &str, column: &str) -> Result<f64, String> {
    (cell.parse().or_else(|_| cell.replacen(',', ".", 1).parse::<f64>()).ok())
        .filter(|number| number.is_finite())
        .ok_or_else(|| format!("`{column}` must be a number, not {}", quoted(cell)))
}

fn reader(body: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .trim(Trim::All)
        .delimiter(delimiter)
        .from_reader(body.as_bytes())
}

/// Puts an apostrophe before text that a spreadsheet would take for a formula. Text that starts
/// with an apostrophe gets another, so that taking one off always gives the original.
pub fn escape_formula(text: &str) -> String {
    let needs_escape = text.starts_with(['\'', '\t', '\r', '\n'])
        || text.trim_start().starts_with(['=', '+', '-', '@']);
    if needs_escape { format!("'{text}") } else { text.into() }
}
