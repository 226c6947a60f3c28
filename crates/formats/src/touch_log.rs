//! Reads and writes touch logs: CSV files with the columns `time,id,phase,x,y`, and
//! perhaps `width_mm`.

use std::collections::BTreeMap;
use std::io::{self, Write};

use glam::Vec2;
use throng_methods::touch::{Phase, Touch, TouchId};

use crate::csv_table::{CsvRow, CsvTable};
use crate::text::{FileError, TextFile, quoted, suggestion};

pub const COLUMNS: [&str; 5] = ["time", "id", "phase", "x", "y"];
/// The column that gives each contact's width, which a log need not have.
pub const WIDTH_COLUMN: &str = "width_mm";

// Indices into `COLUMNS`.
const TIME: usize = 0;
const ID: usize = 1;
const PHASE: usize = 2;
const X: usize = 3;
const Y: usize = 4;

/// One row of a touch log.
#[derive(Clone, Copy)]
pub struct LoggedTouch {
    /// It is always a finger's. Only clean-up decides, from the width, what is a palm.
    pub touch: Touch,
    /// It is 0 if the log does not say.
    pub width_mm: f32,
}

/// Reads a touch log, or returns `None` if the text lacks a touch log's header.
///
/// Contacts are renumbered in order of landing, and those still down at the end are cancelled.
pub fn read(text: &TextFile) -> Option<Result<Vec<LoggedTouch>, FileError>> {
    let table = CsvTable::find(text, &COLUMNS)?;
    let width_column = table.optional_column(WIDTH_COLUMN);
    let mut parser = TouchLogParser { width_column, ..TouchLogParser::default() };
    let outcome = table.for_each(|row| parser.add(&row));
    Some(outcome.map(|()| parser.finish()))
}

/// With `widths`, the log has a last column for the width of each palm.
pub fn write_header(out: &mut impl Write, widths: bool) -> io::Result<()> {
    write!(out, "{}", COLUMNS.join(","))?;
    if widths { writeln!(out, ",{WIDTH_COLUMN}") } else { writeln!(out) }
}

/// `width_mm` must be given if, and only if, the header has that column.
pub fn write(out: &mut impl Write, touch: &Touch, width_mm: Option<f32>) -> io::Result<()> {
    let Touch { time, id, phase, position, .. } = touch;
    write!(out, "{time:.6},{id},{},{:.6},{:.6}", phase.name(), position.x, position.y)?;
    match width_mm {
        Some(width) => writeln!(out, ",{width:.1}"),
        None => writeln!(out),
    }
}

#[derive(Default)]
struct TouchLogParser {
    width_column: Option<usize>,
    touches: Vec<LoggedTouch>,
    /// The latest touch of each contact that is down, by its id in the file.
    down: BTreeMap<String, LoggedTouch>,
    next_id: TouchId,
    /// The time of the latest row, in seconds.
    time: f64,
}

impl TouchLogParser {
    fn add(&mut self, row: &CsvRow<'_>) -> Result<(), String> {
        let time = row.number(TIME)?;
        if time < self.time {
            return Err(format!("time goes backwards, from {} to {time}", self.time));
        }
        self.time = time;
        let name = row.text(ID)?;
        let word = row.text(PHASE)?;
        let phase = (Phase::ALL.into_iter().find(|phase| phase.name().eq_ignore_ascii_case(word)))
            .ok_or_else(|| {
                let hint = suggestion(word, Phase::ALL.map(Phase::name));
                format!("unknown phase {}; {hint}", quoted(word))
            })?;
        let position = Vec2::new(panel_coordinate(row, X)?, panel_coordinate(row, Y)?);
        let id = match (phase, self.down.get(name)) {
            (Phase::Down, None) => {
                let id = self.next_id;
                self.next_id += 1;
                id
            }
            (Phase::Down, Some(_)) => return Err(format!("id {} is already down", quoted(name))),
            (_, Some(latest)) => latest.touch.id,
            (_, None) => {
                return Err(format!("`{word}` for id {}, which is not down", quoted(name)));
            }
        };
        // An empty cell keeps the contact's last width.
        let last_width = self.down.get(name).map_or(0.0, |latest| latest.width_mm);
        let width_mm = self.width(row)?.unwrap_or(last_width);
        let touch =
            LoggedTouch { touch: Touch { time, id, phase, position, palm: None }, width_mm };
        self.touches.push(touch);
        if phase.is_end() {
            self.down.remove(name);
        } else {
            self.down.insert(name.to_owned(), touch);
        }
        Ok(())
    }

    fn width(&self, row: &CsvRow<'_>) -> Result<Option<f32>, String> {
        const MAX_WIDTH_MM: f64 = 10_000.0;
        let Some(column) = self.width_column else { return Ok(None) };
        match row.optional_number(column, WIDTH_COLUMN)? {
            Some(width) if !(0.0..=MAX_WIDTH_MM).contains(&width) => {
                Err(format!("`{WIDTH_COLUMN}` must be from 0 to {MAX_WIDTH_MM}, not {width}"))
            }
            width => Ok(width.map(|width| width as f32)),
        }
    }

    fn finish(mut self) -> Vec<LoggedTouch> {
        let cancel = |latest: LoggedTouch| LoggedTouch {
            touch: Touch { time: self.time, phase: Phase::Cancel, ..latest.touch },
            ..latest
        };
        self.touches.extend(self.down.into_values().map(cancel));
        self.touches
    }
}

/// Reads a coordinate that runs from 0 to 1 across the panel.
fn panel_coordinate(row: &CsvRow<'_>, column: usize) -> Result<f32, String> {
    // A finger may slide a little past the edge of the glass.
    const MAX_OVERSHOOT: f64 = 0.05;
    let value = row.number(column)?;
    if (-MAX_OVERSHOOT..=1.0 + MAX_OVERSHOOT).contains(&value) {
        Ok(value.clamp(0.0, 1.0) as f32)
    } else {
        Err(format!("`{}` must be from 0 to 1 across the panel, not {value}", COLUMNS[column]))
    }
}
