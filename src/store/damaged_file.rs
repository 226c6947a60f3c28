//! Erases from a store that is too damaged for SQLite to write to.
//!
//! The file is read a page at a time, by <https://sqlite.org/fileformat.html>. Rows that may stay
//! are left exactly where they are, for whoever tries to rescue them. The other rows are overwritten
//! with zeros. So is all that belongs to no row, since nobody can tell whose it was.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io;
use std::ops::Range;
use std::os::unix::fs::FileExt;
use std::path::Path;

use jiff::civil::Date;
use throng_formats::output::is_sqlite_file;

use super::directory::journal_path;
use super::schema::APPLICATION_ID;
use crate::heartbeat::Heartbeat;

/// SQLite's default, which Throng never changes.
const PAGE_BYTES: usize = 4096;
const HEADER_BYTES: u64 = 100;
const APPLICATION_ID_OFFSET: usize = 68;
/// The first byte of a page that holds a table's rows, and of one that only points to such pages.
const TABLE_LEAF: u8 = 13;
const TABLE_INTERIOR: u8 = 5;
/// A row that is longer than this goes on in a chain of overflow pages.
const MAX_LOCAL_BYTES: usize = PAGE_BYTES - 35;
/// At least this much of such a row stays on its own page.
const MIN_LOCAL_BYTES: usize = (PAGE_BYTES - 12) * 32 / 255 - 23;
/// No row of a store is longer.
const MAX_ROW_BYTES: usize = 1 << 24;
/// The places of the columns that are read, in the tables of every version.
const GESTURE_ORIGIN_COLUMN: usize = 4;
const GESTURE_EXPIRES_COLUMN: usize = 9;
const STUDY_RESULT_EXPIRES_COLUMN: usize = 4;

type Page = [u8; PAGE_BYTES];

/// What must go.
pub(super) struct Erasure<'a> {
    pub withdrawn: &'a BTreeSet<String>,
    pub today: Date,
    /// Whether something has just been withdrawn or has expired. Parts of it may be in the file even
    /// if its row is not.
    pub is_news: bool,
}

/// One row of any table.
struct RawRow {
    /// Where it starts, on its own page.
    cell: Range<usize>,
    /// The pages on which it goes on, and how much of each it fills.
    overflow: Vec<(u64, usize)>,
    /// Each column, if it is text.
    texts: Vec<Option<String>>,
}

impl RawRow {
    fn text(&self, column: usize) -> Option<&str> {
        self.texts.get(column)?.as_deref()
    }

    /// Of the other tables, only that of study results has a date in the column that is read.
    fn expires(&self) -> Option<Date> {
        let column =
            if self.is_gesture() { GESTURE_EXPIRES_COLUMN } else { STUDY_RESULT_EXPIRES_COLUMN };
        self.text(column)?.parse().ok()
    }

    /// Whether it has the columns of a gesture.
    fn is_gesture(&self) -> bool {
        matches!(self.text(GESTURE_ORIGIN_COLUMN), Some("donated" | "imported"))
    }

    fn must_go(&self, erasure: &Erasure<'_>) -> bool {
        self.texts.iter().flatten().any(|text| erasure.withdrawn.contains(text))
            || self.expires().is_some_and(|expires| expires <= erasure.today)
    }
}

/// Returns false, and leaves it as it is, if the file does not look like a store at all.
pub(super) fn erase_from(path: &Path, erasure: &Erasure<'_>) -> io::Result<bool> {
    let file = File::open(path)?;
    let length = file.metadata()?.len();
    let page_count = length.div_ceil(PAGE_BYTES as u64);
    let first = read_page(&file, 0)?;
    let mut is_store = i64::from(number_at(&first, APPLICATION_ID_OFFSET)) == APPLICATION_ID;
    let mut has_rows_to_erase = false;
    // For each page, the parts that stay. The first page has only the file's header and schema.
    let mut kept = BTreeMap::<u64, Vec<Range<usize>>>::new();
    for number in 1..page_count {
        Heartbeat::beat_for_this_thread();
        let page = read_page(&file, number)?;
        let cell_count = usize::from(u16::from_be_bytes([page[3], page[4]]));
        if page[0] == TABLE_INTERIOR {
            // Its cells are at the end. What lies before them may be left from a time when it held rows.
            let cells = usize::from(u16::from_be_bytes([page[5], page[6]])).min(PAGE_BYTES);
            let header = 0..(12 + 2 * cell_count).min(PAGE_BYTES);
            kept.entry(number).or_default().extend([header, cells..PAGE_BYTES]);
        } else if page[0] == TABLE_LEAF && 8 + 2 * cell_count <= PAGE_BYTES {
            kept.entry(number).or_default().push(0..8 + 2 * cell_count);
            for pointer in page[8..8 + 2 * cell_count].as_chunks::<2>().0 {
                let start = usize::from(u16::from_be_bytes(*pointer));
                let Some(row) = read_row(&file, &page, start) else { continue };
                is_store |= row.is_gesture();
                if row.must_go(erasure) {
                    has_rows_to_erase = true;
                    continue;
                }
                kept.entry(number).or_default().push(row.cell);
                for (overflow, filled) in row.overflow {
                    kept.entry(overflow).or_default().push(0..filled);
                }
            }
        }
    }
    let must_erase = has_rows_to_erase || erasure.is_news;
    // A journal holds earlier states of pages, even if nothing is left of the store itself.
    let is_foreign = !is_store && page_count > 1 && is_sqlite_file(path);
    if must_erase && !is_foreign && journal_path(path).exists() {
        fs::remove_file(journal_path(path))?;
    }
    if must_erase && is_store {
        overwrite_the_rest(path, length, &kept)?;
    }
    Ok(is_store || length <= HEADER_BYTES)
}

fn overwrite_the_rest(
    path: &Path,
    length: u64,
    kept: &BTreeMap<u64, Vec<Range<usize>>>,
) -> io::Result<()> {
    let file = File::options().read(true).write(true).open(path)?;
    for number in 1..length.div_ceil(PAGE_BYTES as u64) {
        let (old, mut new) = (read_page(&file, number)?, [0; PAGE_BYTES]);
        for part in kept.get(&number).into_iter().flatten() {
            new[part.clone()].copy_from_slice(&old[part.clone()]);
        }
        if new != old {
            let offset = number * PAGE_BYTES as u64;
            file.write_all_at(&new[..PAGE_BYTES.min((length - offset) as usize)], offset)?;
        }
    }
    file.sync_all()
}

/// Pages are numbered from 0 here. Whatever lies past the end of the file reads as zeros.
fn read_page(file: &File, number: u64) -> io::Result<Page> {
    let (mut page, mut filled) = ([0; PAGE_BYTES], 0);
    while filled < PAGE_BYTES {
        match file.read_at(&mut page[filled..], number * PAGE_BYTES as u64 + filled as u64)? {
            0 => break,
            count => filled += count,
        }
    }
    Ok(page)
}

/// Returns `None` if what is at `start` is no row. If its chain of overflow pages is broken, the row
/// ends there.
fn read_row(file: &File, page: &Page, start: usize) -> Option<RawRow> {
    let mut rest = page.get(start..)?;
    let length = take_varint(&mut rest).filter(|length| (1..MAX_ROW_BYTES).contains(length))?;
    take_varint(&mut rest)?;
    let local = match MIN_LOCAL_BYTES + length.saturating_sub(MIN_LOCAL_BYTES) % (PAGE_BYTES - 4) {
        _ if length <= MAX_LOCAL_BYTES => length,
        local if local <= MAX_LOCAL_BYTES => local,
        _ => MIN_LOCAL_BYTES,
    };
    let cell = rest.get(..if local < length { local + 4 } else { local })?;
    let (mut bytes, mut overflow) = (cell[..local].to_vec(), Vec::new());
    let mut next = number_at(cell, local);
    while bytes.len() < length && next > 1 {
        let number = u64::from(next) - 1;
        let page = read_page(file, number).ok()?;
        let filled = PAGE_BYTES.min(4 + length - bytes.len());
        bytes.extend(&page[4..filled]);
        overflow.push((number, filled));
        next = number_at(&page, 0);
    }
    let end = PAGE_BYTES - rest.len() + cell.len();
    Some(RawRow { cell: start..end, overflow, texts: text_columns(&bytes)? })
}

/// A row starts with the length of its header, and then a code for each column's type and length.
fn text_columns(row: &[u8]) -> Option<Vec<Option<String>>> {
    let mut rest = row;
    let mut offset = take_varint(&mut rest)?;
    let mut codes = row.get(row.len() - rest.len()..offset)?;
    let mut texts = Vec::new();
    while !codes.is_empty() {
        let code = take_varint(&mut codes)?;
        let length = match code {
            0..=4 => code,
            5 => 6,
            6 | 7 => 8,
            8..=11 => 0,
            _ => (code - 12) / 2,
        };
        let end = offset.checked_add(length)?;
        let text = row.get(offset..end).filter(|_| code >= 13 && code % 2 == 1);
        texts.push(text.map(|text| String::from_utf8_lossy(text).into_owned()));
        offset = end;
    }
    Some(texts)
}

/// Takes a number that has seven bits in each byte, the highest first.
fn take_varint(bytes: &mut &[u8]) -> Option<usize> {
    let mut value = 0_u64;
    for _ in 0..8 {
        let byte = *bytes.split_off_first()?;
        value = value << 7 | u64::from(byte & 0x7f);
        if byte < 0x80 {
            return value.try_into().ok();
        }
    }
    None
}

/// The big-endian 32-bit number there, or 0 past the end.
fn number_at(bytes: &[u8], offset: usize) -> u32 {
    bytes.get(offset..).and_then(<[u8]>::first_chunk).map_or(0, |chunk| u32::from_be_bytes(*chunk))
}

#[cfg(test)]
mod tests {
    use super::super::schema::{MIGRATIONS, migrate};
    use super::*;

    #[test]
    fn the_columns_are_where_the_schema_has_them() {
        let mut connection = rusqlite::Connection::open_in_memory().unwrap();
        migrate(&mut connection, MIGRATIONS).unwrap();
        for (table, column, name) in [
            ("gestures", GESTURE_ORIGIN_COLUMN, "origin"),
            ("gestures", GESTURE_EXPIRES_COLUMN, "expires"),
            ("study_results", STUDY_RESULT_EXPIRES_COLUMN, "expires"),
        ] {
            let query = "SELECT cid FROM pragma_table_info(?) WHERE name = ?";
            let place: i64 = connection.query_row(query, [table, name], |row| row.get(0)).unwrap();
            assert_eq!(place, column as i64, "{table}.{name}");
        }
    }
}
