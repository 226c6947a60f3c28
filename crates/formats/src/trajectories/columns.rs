//! Trajectories with a row for each person and moment: ETH, Social-GAN, Juelich, PeTrack and CSV.

use std::collections::HashMap;

use glam::DVec2;

use super::layout::{self, Layout};
use super::{Hints, Row, Rows, number};
use crate::text::{FileError, Text, quoted};

/// Lines that may stand above the first row, and rows from which the layout is guessed.
const PREAMBLE: usize = 200;
const LOOKED_AT: usize = 30_000;
const ABSENT: [&str; 9] = ["", "na", "n/a", "nan", "?", "null", "none", "-", "#n/a"];

/// Nothing stands for runs of blanks.
type Delimiter = Option<char>;

pub fn read(text: &Text, hints: &Hints) -> Result<Rows, FileError> {
    let is_row = |line: &str| {
        let is_numeric = |delimiter| {
            cells(line, delimiter).iter().filter(|cell| number(cell).is_some()).count() >= 3
        };
        [Some(';'), Some('\t'), Some(','), None]
            .into_iter()
            .find(|&delimiter| !line.starts_with('#') && is_numeric(delimiter))
    };
    let first =
        text.lines().take(PREAMBLE).find_map(|(number, line)| Some((number, is_row(line)?)));
    let (first, delimiter) = first.ok_or_else(|| {
        text.error(
            1,
            "it has no rows of numbers; supply a row of frame, id, x and y for each sighting",
        )
    })?;
    let preamble: Vec<&str> =
        text.lines().take_while(|line| line.0 < first).map(|line| line.1).collect();
    let lines = || {
        text.body
            .lines()
            .zip(1..)
            .skip(first - 1)
            .filter(|(line, _)| !line.trim().is_empty() && !line.starts_with('#'))
    };

    let given = hints.columns.as_deref().map(|names| {
        Layout::named(&cells(names, Some(',')))
            .ok_or_else(|| FileError::whole("--columns", "it must name id, frame or time, x and y"))
    });
    let header = || {
        preamble.iter().rev().find_map(|line| {
            let line = line.trim_start_matches(['#', '%', ' ']);
            [delimiter, None]
                .into_iter()
                .find_map(|delimiter| Layout::named(&cells(line, delimiter)))
        })
    };
    let layout = match given.transpose()?.or_else(header) {
        Some(layout) => layout,
        None => Layout::guessed(
            &lines().take(LOOKED_AT).map(|line| cells(line.0, delimiter)).collect::<Vec<_>>(),
        )
        .map_err(|cause| {
            text.error(first, format!("{cause}; supply --columns, such as frame,id,x,y"))
        })?,
    };

    let stated = preamble.iter().map(|line| line.to_lowercase());
    let mut rows = Rows {
        layout: layout.describe(),
        rate: if layout.is_in_seconds {
            Some(1.0)
        } else {
            stated.clone().find_map(|line| stated_rate(&line))
        },
        unit: layout.unit.or_else(|| stated.clone().find_map(|line| stated_unit(&line))),
        ..Rows::default()
    };
    let mut people = HashMap::<String, u32>::new();
    for (line, at) in lines() {
        let mut cells = cells(line, delimiter);
        let columns = [layout.person, layout.time, layout.place[0], layout.place[1]];
        if columns.iter().any(|&column| {
            cells
                .get(column)
                .is_none_or(|cell| ABSENT.iter().any(|word| word.eq_ignore_ascii_case(cell)))
        }) {
            rows.missing += usize::from(cells.iter().any(|cell| !cell.is_empty()));
            continue;
        }
        let value = |column: usize| {
            number(&cells[column]).ok_or_else(|| {
                text.error(
                    at,
                    format!(
                        "column {} must be a number, not {}",
                        column + 1,
                        quoted(&cells[column])
                    ),
                )
            })
        };
        let (time, place) =
            (value(layout.time)?, DVec2::new(value(layout.place[0])?, value(layout.place[1])?));
        // 7, 7.0 and 7e0 are one person.
        let name = number(&cells[layout.person])
            .map_or_else(|| cells.swap_remove(layout.person), |id| id.to_string());
        let count = people.len() as u32;
        rows.rows.push(Row { person: *people.entry(name).or_insert(count), time, at: place });
    }
    Ok(rows)
}

fn cells(line: &str, delimiter: Delimiter) -> Vec<String> {
    let mut is_quoted = false;
    let ends = |letter: char| {
        is_quoted ^= letter == '"';
        !is_quoted && delimiter.map_or(letter.is_whitespace(), |delimiter| letter == delimiter)
    };
    let cells = line.split(ends).filter(|cell| delimiter.is_some() || !cell.is_empty());
    cells.take(256).map(|cell| cell.trim().trim_matches('"').to_owned()).collect()
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(|letter: char| !letter.is_alphanumeric() && letter != '.' && letter != ',')
        .map(|word| word.trim_matches([',', '.']))
}

fn stated_rate(line: &str) -> Option<f64> {
    let key = ["framerate", "frame rate", "frame_rate", "fps"]
        .into_iter()
        .find_map(|key| line.find(key))?;
    let rate = |word: &str| number(word.trim_end_matches("fps")).filter(|&rate| rate > 0.0);
    words(&line[key..]).find_map(rate).or_else(|| words(line).find_map(rate))
}

fn stated_unit(line: &str) -> Option<super::Unit> {
    let key = ["unit", "coordinates", "(in "].into_iter().find_map(|key| line.find(key))?;
    words(&line[key..]).find_map(layout::unit)
}
