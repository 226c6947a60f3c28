//! Reads a crowd's motion from a CSV file with the columns `time`, `agent`, `x` and `y`, such as the
//! tracks that Throng writes.

use std::collections::BTreeMap;

use glam::{DVec2, Vec2};
use throng_methods::gesture::CrowdMotion;

use crate::csv_table::CsvTable;
use crate::text::{FileError, TextFile, quoted};

const COLUMNS: [&str; 4] = ["time", "agent", "x", "y"];
/// Everyone's position is interpolated at this many evenly spaced times.
const MOMENTS: u16 = 600;
/// The motion keeps far fewer, so there is no point in interpolating more people than this.
const MAX_PEOPLE: usize = 2048;
const MAX_COORDINATE: f64 = 1e9;

struct Sample {
    time: f64,
    position: DVec2,
}

/// The rows may be in any order, and in any unit of time and of length. Someone whose track starts
/// late or ends early stands still meanwhile.
pub fn read(text: &TextFile) -> Result<CrowdMotion, FileError> {
    let table = CsvTable::find(text, &COLUMNS)
        .ok_or_else(|| text.error(1, "expected a header with the columns time, agent, x and y"))?;
    let mut tracks = BTreeMap::<String, BTreeMap<i64, Sample>>::new();
    table.for_each(|row| {
        let (time, agent) = (row.number(0)?, row.text(1)?);
        let position = DVec2::new(row.number(2)?, row.number(3)?);
        if position.abs().max_element() > MAX_COORDINATE {
            return Err(format!("`x` and `y` must be within {MAX_COORDINATE} of 0"));
        }
        let track = tracks.entry(agent.into()).or_default();
        match track.insert(sortable(time), Sample { time, position }) {
            Some(earlier) if earlier.position != position => {
                Err(format!("agent {} is in two places at time {time}", quoted(agent)))
            }
            _ => Ok(()),
        }
    })?;

    let samples = || tracks.values().flat_map(BTreeMap::values);
    let [start, end] =
        [f64::min, f64::max].map(|pick| samples().map(|sample| sample.time).reduce(pick));
    let (Some(start), Some(end)) = (start, end.filter(|&end| Some(end) > start)) else {
        return Err(FileError::whole_file(
            &text.name,
            "a motion needs rows for at least two times",
        ));
    };
    // Map coordinates are too large for an `f32`, so they are taken from the first of them.
    let origin = samples().next().map_or(DVec2::ZERO, |sample| sample.position);
    let moment = |step: u16| -> Vec<Vec2> {
        let share = f64::from(step) / f64::from(MOMENTS);
        let time = start * (1.0 - share) + end * share;
        let kept = tracks.values().step_by(tracks.len().div_ceil(MAX_PEOPLE));
        kept.map(|track| (position_at(track, time) - origin).as_vec2()).collect()
    };
    CrowdMotion::from_positions(&(0..=MOMENTS).map(moment).collect::<Vec<_>>())
        .map_err(|cause| FileError::whole_file(&text.name, cause))
}

/// An integer that sorts as the time does.
fn sortable(time: f64) -> i64 {
    let bits = time.abs().to_bits() as i64;
    if time < 0.0 { -bits } else { bits }
}

fn position_at(track: &BTreeMap<i64, Sample>, time: f64) -> DVec2 {
    let before = track.range(..=sortable(time)).next_back().map(|(_, sample)| sample);
    let after = track.range(sortable(time)..).next().map(|(_, sample)| sample);
    match (before, after) {
        (Some(before), Some(after)) if after.time > before.time => {
            before.position.lerp(after.position, (time - before.time) / (after.time - before.time))
        }
        _ => before.or(after).map_or(DVec2::ZERO, |sample| sample.position),
    }
}
