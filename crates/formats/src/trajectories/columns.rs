//! Reads trajectory files that have a row for each person and moment: ETH, Social-GAN, Juelich,
//! PeTrack and plain CSV.

use std::collections::HashMap;

use glam::DVec2;

use super::column_layout::ColumnLayout;
use super::hints::{LengthUnit, TrajectoryHints};
use super::rows::{ParsedRows, TrajectoryRow, parse_number};
use crate::text::{FileError, TextFile, quoted};

/// The first row of numbers must be within this many non-blank lines.
const MAX_PREAMBLE_LINES: usize = 200;
/// How many rows are used to guess the layout of a file that has no header.
const LAYOUT_SAMPLE_ROWS: usize = 30_000;
const MAX_COLUMNS: usize = 256;
/// What programs write in a cell that has no value.
const MISSING_VALUES: [&str; 9] = ["", "na", "n/a", "nan", "?", "null", "none", "-", "#n/a"];

/// The character between cells. `None` means any run of white space.
type Delimiter = Option<char>;

pub(crate) fn read(text: &TextFile, hints: &TrajectoryHints) -> Result<ParsedRows, FileError> {
    let (first_row_line, delimiter) = find_first_row(text).ok_or_else(|| {
        text.error(
            1,
            "it has no rows of numbers; supply a row of frame, id, x and y for each sighting",
        )
    })?;
    let preamble: Vec<&str> = (text.lines())
        .take_while(|&(number, _)| number < first_row_line)
        .map(|(_, line)| line)
        .collect();
    // The lines are not trimmed, since a leading tab stands for an empty cell.
    let rows = || {
        (1..)
            .zip(text.body.lines())
            .skip(first_row_line - 1)
            .filter(|(_, line)| !line.trim().is_empty() && !line.starts_with('#'))
            .map(|(number, line)| (number, split_cells(line, delimiter)))
    };

    let layout = if let Some(names) = &hints.columns {
        ColumnLayout::from_header(&split_cells(names, Some(','))).ok_or_else(|| {
            FileError::whole_file("--columns", "it must name id, frame or time, x and y")
        })?
    } else if let Some(layout) = find_header(&preamble, delimiter) {
        layout
    } else {
        let sample: Vec<_> = rows().take(LAYOUT_SAMPLE_ROWS).map(|(_, cells)| cells).collect();
        ColumnLayout::guess(&sample).map_err(|cause| {
            text.error(first_row_line, format!("{cause}; supply --columns, such as frame,id,x,y"))
        })?
    };

    let notes = || preamble.iter().map(|line| line.to_lowercase());
    Ok(ParsedRows {
        layout: layout.describe(),
        rate: if layout.is_in_seconds {
            Some(1.0)
        } else {
            notes().find_map(|line| stated_rate(&line))
        },
        unit: layout.unit.or_else(|| notes().find_map(|line| stated_unit(&line))),
        ..parse_rows(text, layout, rows())?
    })
}

/// The number of the first line that has at least three numbers, and the delimiter between them.
fn find_first_row(text: &TextFile) -> Option<(usize, Delimiter)> {
    let mut lines =
        text.lines().take(MAX_PREAMBLE_LINES).filter(|(_, line)| !line.starts_with('#'));
    lines.find_map(|(number, line)| {
        let gives_numbers = |&delimiter: &Delimiter| {
            let cells = split_cells(line, delimiter);
            cells.iter().filter(|cell| parse_number(cell).is_some()).count() >= 3
        };
        let delimiter = [Some(';'), Some('\t'), Some(','), None].into_iter().find(gives_numbers)?;
        Some((number, delimiter))
    })
}

/// The layout from the last line of the preamble that names the columns. That line may be a
/// comment, and may use white space in place of the rows' delimiter.
fn find_header(preamble: &[&str], delimiter: Delimiter) -> Option<ColumnLayout> {
    preamble.iter().rev().find_map(|line| {
        let line = line.trim_start_matches(['#', '%', ' ']);
        [delimiter, None]
            .into_iter()
            .find_map(|delimiter| ColumnLayout::from_header(&split_cells(line, delimiter)))
    })
}

/// Parses the cells of each numbered line, and counts the rows that lack a value. People are
/// renumbered from 0, in order of appearance.
fn parse_rows(
    text: &TextFile,
    layout: ColumnLayout,
    lines: impl Iterator<Item = (usize, Vec<String>)>,
) -> Result<ParsedRows, FileError> {
    let is_missing =
        |cell: &String| MISSING_VALUES.iter().any(|word| word.eq_ignore_ascii_case(cell));
    let mut parsed = ParsedRows::default();
    let mut people = HashMap::<String, u32>::new();
    for (line_number, mut cells) in lines {
        if layout.columns().into_iter().any(|column| cells.get(column).is_none_or(is_missing)) {
            parsed.missing += usize::from(cells.iter().any(|cell| !cell.is_empty()));
            continue;
        }
        let value = |column: usize| {
            parse_number(&cells[column]).ok_or_else(|| {
                let cell = quoted(&cells[column]);
                text.error(
                    line_number,
                    format!("column {} must be a number, not {cell}", column + 1),
                )
            })
        };
        let time = value(layout.time)?;
        let position = DVec2::new(value(layout.x)?, value(layout.y)?);
        // 7, 7.0 and 7e0 are one person.
        let name = parse_number(&cells[layout.person])
            .map_or_else(|| cells.swap_remove(layout.person), |id| id.to_string());
        let next_person = people.len() as u32;
        let person = *people.entry(name).or_insert(next_person);
        parsed.rows.push(TrajectoryRow { person, time, position });
    }
    Ok(parsed)
}

/// Splits a line at each delimiter outside double quotes, and trims the cells.
fn split_cells(line: &str, delimiter: Delimiter) -> Vec<String> {
    let mut is_quoted = false;
    let ends_cell = |letter: char| {
        is_quoted ^= letter == '"';
        !is_quoted && delimiter.map_or(letter.is_whitespace(), |delimiter| letter == delimiter)
    };
    let cells = line.split(ends_cell).filter(|cell| delimiter.is_some() || !cell.is_empty());
    cells.take(MAX_COLUMNS).map(|cell| cell.trim().trim_matches('"').to_owned()).collect()
}

/// The words and numbers of a line of prose.
fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(|letter: char| !letter.is_alphanumeric() && letter != '.' && letter != ',')
        .map(|word| word.trim_matches([',', '.']))
}

/// The frame rate in a lower-case line such as `# framerate: 25` or `# 25 fps`.
fn stated_rate(line: &str) -> Option<f64> {
    let key = ["framerate", "frame rate", "frame_rate", "fps"]
        .into_iter()
        .find_map(|key| line.find(key))?;
    let rate = |word: &str| parse_number(word.trim_end_matches("fps")).filter(|&rate| rate > 0.0);
    words(&line[key..]).find_map(rate).or_else(|| words(line).find_map(rate))
}

/// The unit in a lower-case line such as `# coordinates in cm`.
fn stated_unit(line: &str) -> Option<LengthUnit> {
    let key = ["unit", "coordinates", "(in "].into_iter().find_map(|key| line.find(key))?;
    words(&line[key..]).find_map(LengthUnit::from_word)
}
