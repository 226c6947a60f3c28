//! The touch log: `time,id,phase,x,y`.

use std::collections::BTreeMap;
use std::io::{self, Write};

use glam::Vec2;

use super::table::{Row, Table};
use super::text::{FileError, Text, quoted, suggestion};
use throng_methods::touch::{Phase, Touch, TouchId};

pub const COLUMNS: [&str; 5] = ["time", "id", "phase", "x", "y"];

/// Nothing if the text has no such header. Contacts are numbered anew in order of landing, and
/// those still down at the end are cancelled.
pub fn read(text: &Text) -> Option<Result<Vec<Touch>, FileError>> {
    let mut log = Log::default();
    let outcome = Table::find(text, &COLUMNS)?.for_each(|row| log.add(&row));
    Some(outcome.map(|()| log.finish()))
}

pub fn write_header(out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "{}", COLUMNS.join(","))
}

pub fn write(out: &mut impl Write, touch: &Touch) -> io::Result<()> {
    let Touch { time, id, phase, position } = touch;
    writeln!(out, "{time:.6},{id},{},{:.6},{:.6}", phase.name(), position.x, position.y)
}

#[derive(Default)]
struct Log {
    touches: Vec<Touch>,
    /// The latest touch of each contact that is down, by its id in the file.
    down: BTreeMap<String, Touch>,
    landed: TouchId,
    time: f64,
}

impl Log {
    fn add(&mut self, row: &Row<'_>) -> Result<(), String> {
        let time = row.number(0)?;
        if time < self.time {
            return Err(format!("time goes backwards, from {} to {time}", self.time));
        }
        self.time = time;
        let (name, word) = (row.text(1)?, row.text(2)?);
        let phase = (Phase::ALL.into_iter().find(|phase| phase.name().eq_ignore_ascii_case(word)))
            .ok_or_else(|| {
                let hint = suggestion(word, Phase::ALL.map(Phase::name));
                format!("unknown phase {}; {hint}", quoted(word))
            })?;
        let position = Vec2::new(fraction(row, 3)?, fraction(row, 4)?);
        let id = match (phase, self.down.get(name)) {
            (Phase::Down, None) => {
                self.landed += 1;
                self.landed - 1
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

fn fraction(row: &Row<'_>, column: usize) -> Result<f32, String> {
    // A finger may slide a little past the edge of the glass.
    const OVERSHOOT: f64 = 0.05;
    let value = row.number(column)?;
    if (-OVERSHOOT..=1.0 + OVERSHOOT).contains(&value) {
        Ok(value.clamp(0.0, 1.0) as f32)
    } else {
        Err(format!("`{}` must be from 0 to 1 across the panel, not {value}", COLUMNS[column]))
    }
}
