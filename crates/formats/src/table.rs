//! Tables with a header, as programs and spreadsheets save them.

use csv::{ReaderBuilder, StringRecord, Trim};

use super::text::{FileError, Text, quoted};

/// A title or notes may stand above the header, up to this many lines.
const HEADER_WITHIN: usize = 30;

pub struct Table<'a> {
    text: &'a Text,
    names: &'a [&'a str],
    /// Where each named column is in the file.
    columns: Vec<usize>,
    width: usize,
    delimiter: u8,
    /// The header's line, and where that line starts.
    line: usize,
    offset: usize,
}

pub struct Row<'a> {
    table: &'a Table<'a>,
    record: &'a StringRecord,
}

impl<'a> Table<'a> {
    /// Looks for a header that has all the `names`, in any order and letter case.
    pub fn find(text: &'a Text, names: &'a [&'a str]) -> Option<Self> {
        text.lines().take(HEADER_WITHIN).find_map(|(line, header)| {
            [b',', b';', b'\t'].into_iter().find_map(|delimiter| {
                let offset = text.body.split_inclusive('\n').take(line - 1).map(str::len).sum();
                let header = text.body[offset..].lines().next().filter(|_| header.len() < 4096)?;
                let cells = reader(header, delimiter).into_records().next()?.ok()?;
                let place = |name| cells.iter().position(|cell| cell.eq_ignore_ascii_case(name));
                let columns = names.iter().copied().map(place).collect::<Option<_>>()?;
                Some(Self { text, names, columns, width: cells.len(), delimiter, line, offset })
            })
        })
    }

    /// Visits each row that is not empty. An error from `visit` is blamed on the row's line.
    pub fn for_each(
        &self,
        mut visit: impl FnMut(Row<'_>) -> Result<(), String>,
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
                Ok(true) => visit(Row { table: self, record: &record }),
                Err(error) => Err(error.to_string()),
            };
            outcome.map_err(|cause| {
                let (before, after) = body.as_bytes().split_at(start);
                let blank = after.iter().take_while(|&&byte| byte == b'\n');
                let ends = before.iter().chain(blank).filter(|&&byte| byte == b'\n').count();
                self.text.error(self.line + ends, cause)
            })?;
        }
    }
}

impl Row<'_> {
    /// The cell under the `column`th of the names that the table was found by.
    pub fn text(&self, column: usize) -> Result<&str, String> {
        (self.record.get(self.table.columns[column]))
            .filter(|cell| !cell.is_empty())
            .ok_or_else(|| format!("`{}` is missing", self.table.names[column]))
    }

    /// A finite number, with a decimal point or a decimal comma.
    pub fn number(&self, column: usize) -> Result<f64, String> {
        let cell = self.text(column)?;
        (cell.parse().or_else(|_| cell.replacen(',', ".", 1).parse::<f64>()).ok())
            .filter(|number| number.is_finite())
            .ok_or_else(|| {
                format!("`{}` must be a number, not {}", self.table.names[column], quoted(cell))
            })
    }
}

fn reader(body: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .trim(Trim::All)
        .delimiter(delimiter)
        .from_reader(body.as_bytes())
}

/// An apostrophe keeps a spreadsheet from taking a cell for a formula. Text that starts with one
/// gets another, so that taking one off always gives the original.
pub fn inert(text: &str) -> String {
    let is_live = text.starts_with(['\'', '\t', '\r', '\n'])
        || text.trim_start().starts_with(['=', '+', '-', '@']);
    if is_live { format!("'{text}") } else { text.into() }
}
