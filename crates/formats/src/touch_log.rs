//! Reads and writes touch logs: CSV files with the columns `time,id,phase,x,y`.

use std::collections::BTreeMap;
use std::io::{self, Write};

use glam::Vec2;
use throng_methods::touch::{Phase, Touch, TouchId};

use crate::csv_table::{CsvRow, CsvTable};
use crate::text::{FileError, TextFile, quoted, suggestion};

pub const COLUMNS: [&str; 5] = ["time", "id", "phase", "x", "y"];

// Indices into `COLUMNS`.
const TIME: usize = 0;
const ID: usize = 1;
const PHASE: usize = 2;
const X: usize = 3;
const Y: usize = 4;

/// Reads a touch log, or returns `None` if the text lacks a touch log's header.
///
/// Contacts are renumbered in order of landing, and those still down at the end are cancelled.
pub fn read(text: &TextFile) -> Option<Result<Vec<Touch>, FileError>> {
    let mut parser = TouchLogParser::default();
    let outcome = CsvTable::find(text, &COLUMNS)?.for_each(|row| parser.add(&row));
    Some(outcome.map(|()| parser.finish()))
}

pub fn write_header(out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "{}", COLUMNS.join(","))
}

pub fn write(out: &mut impl Write, touch: &Touch) -> io::Result<()> {
    let Touch { time, id, phase, position } = touch;
    writeln!(out, "{time:.6},{id},{},{:.6},{:.6}", phase.name(), position.x, position.y)
}

#[derive(Default)]
struct TouchLogParser {
    touches: Vec<Touch>,
    /// The latest touch of each contact that is down, by its id in the file.
    down: BTreeMap<String, Touch>,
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
            (_, Some(latest)) => latest.id,
            (_, None) => {
                return Err(format!("`{word}` for id {}, which is not down", quoted(name)));
            }
        };
        let touch = Touch { time, id, phase, position };
        self.touches.push(touch);
        if phase.is_end() {
            self.down.remove(name);
        } else {
            self.down.insert(name.to_owned(), touch);
        }
        Ok(())
    }

    fn finish(mut self) -> Vec<Touch> {
        let cancel = |touch| Touch { time: self.time, phase: Phase::Cancel, ..touch };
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
