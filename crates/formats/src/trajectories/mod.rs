//! Pedestrian trajectories, in whichever of the usual layouts they come.

mod columns;
mod layout;
mod splines;

use std::path::{Path, PathBuf};

use glam::{DVec2, Vec2};

use super::text::{FileError, Limit, Text};
use throng_methods::morph::{Recording, STEP, Track};

/// Seconds. A longer gap, unless it is the file's usual step, ends a track.
const LONGEST_GAP: f64 = 1.5;
const LONGEST_STEP: f64 = 5.0;
const MOST_POINTS: f64 = 20e6;
const PITCH: f64 = STEP as f64;

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Unit {
    M,
    Cm,
    Mm,
}

impl Unit {
    fn metres(self) -> f64 {
        [1.0, 0.01, 0.001][self as usize]
    }
}

/// What the user says of whatever a file does not.
#[derive(Default)]
pub struct Hints {
    pub rate: Option<f64>,
    pub unit: Option<Unit>,
    pub columns: Option<String>,
    pub homography: Option<PathBuf>,
}

#[derive(Clone, Copy)]
struct Row {
    person: u32,
    /// A frame number, or seconds.
    time: f64,
    at: DVec2,
}

/// A file's rows, and what it says of them.
#[derive(Default)]
struct Rows {
    rows: Vec<Row>,
    layout: String,
    rate: Option<f64>,
    unit: Option<Unit>,
    missing: usize,
    /// Its points are the corners of paths, however far apart.
    is_sparse: bool,
}

pub struct Trajectories {
    pub recording: Recording,
    pub layout: String,
    pub people: usize,
    /// Rows that lack a value, rows that repeat another's person and time, and breaks in tracks.
    pub missing: usize,
    pub duplicates: usize,
    pub gaps: usize,
    pub unit_is_known: bool,
    pub warnings: Vec<String>,
}

pub fn read(path: &Path, hints: &Hints) -> Result<Trajectories, FileError> {
    let text = Text::read(path, Limit::RECORDING)?;
    let is_splines = path.extension().is_some_and(|kind| kind.eq_ignore_ascii_case("vsp"))
        || text.lines().next().is_some_and(|line| line.1.contains("number of splines"));
    let Rows { mut rows, layout, rate, unit, missing, is_sparse } =
        if is_splines { splines::read(&text, path, hints)? } else { columns::read(&text, hints)? };
    let refuse = |cause: &str| FileError::whole(&text.name, cause);
    let mut warnings = Vec::new();
    if rate.zip(hints.rate).is_some_and(|(own, given)| (own / given - 1.0).abs() > 1e-3) {
        warnings.push("it gives its own times, so --fps is not used for it".into());
    }
    if unit.zip(hints.unit).is_some_and(|(own, given)| own != given) {
        warnings.push("it gives its own unit, so --unit is not used for it".into());
    }
    let rate = rate.or(hints.rate).ok_or_else(|| {
        refuse("it states no frame rate; supply --fps, in frame numbers a second")
    })?;
    let unit = unit.or(hints.unit);

    rows.sort_by(|a, b| a.person.cmp(&b.person).then(a.time.total_cmp(&b.time)));
    let listed = rows.len();
    rows.dedup_by(|a, b| (a.person, a.time) == (b.person, b.time));
    // Map coordinates and clock times are too large for single precision.
    let origin = rows
        .first()
        .copied()
        .ok_or_else(|| refuse("it has no row with a person, a time and a place"))?;
    for row in &mut rows {
        (row.time, row.at) = (
            (row.time - origin.time) / rate,
            (row.at - origin.at) * unit.map_or(1.0, Unit::metres),
        );
    }
    if rows.iter().any(|row| row.at.abs().max_element() > 1e6 || row.time.abs() > 1e9) {
        return Err(refuse(
            "its places or times are absurdly far apart; check --columns, --unit and --fps",
        ));
    }
    let mut steps: Vec<f64> = rows
        .windows(2)
        .filter(|pair| pair[0].person == pair[1].person)
        .map(|pair| pair[1].time - pair[0].time)
        .collect();
    steps.sort_by(f64::total_cmp);
    let usual = steps.get(steps.len() / 2).copied().unwrap_or(0.0);
    if usual > LONGEST_STEP && !is_sparse {
        return Err(refuse(&format!(
            "a person's rows are {usual:.1} s apart, too far to follow them; check --fps, or supply denser rows"
        )));
    }
    let longest = if is_sparse { 600.0 } else { LONGEST_GAP.max(2.5 * usual) };
    if steps.iter().filter(|&&step| step <= longest).sum::<f64>() > MOST_POINTS * f64::from(STEP) {
        return Err(refuse("past the limit of 1,100 hours of trajectories; check --fps"));
    }
    let runs = rows.chunk_by(|a, b| a.person == b.person && b.time - a.time <= longest);
    Ok(Trajectories {
        recording: Recording { tracks: runs.filter_map(resampled).collect() },
        people: rows.chunk_by(|a, b| a.person == b.person).count(),
        duplicates: listed - rows.len(),
        gaps: steps.iter().filter(|&&step| !is_sparse && step > 1.5 * usual).count(),
        unit_is_known: unit.is_some(),
        layout,
        missing,
        warnings,
    })
}

fn resampled(rows: &[Row]) -> Option<Track> {
    let (first, last) = (
        (rows[0].time / PITCH - 1e-3).ceil() as i64,
        (rows[rows.len() - 1].time / PITCH + 1e-3).floor() as i64,
    );
    let point = |step: i64| -> Vec2 {
        let next = rows.partition_point(|row| row.time < step as f64 * PITCH).min(rows.len() - 1);
        let (from, to) = (rows[next.saturating_sub(1)], rows[next]);
        from.at
            .lerp(
                to.at,
                ((step as f64 * PITCH - from.time) / (to.time - from.time).max(1e-9))
                    .clamp(0.0, 1.0),
            )
            .as_vec2()
    };
    (first <= last).then(|| Track { first, points: (first..=last).map(point).collect() })
}

/// With a decimal point or comma.
fn number(cell: &str) -> Option<f64> {
    cell.parse()
        .ok()
        .or_else(|| cell.replacen(',', ".", 1).parse().ok())
        .filter(|number: &f64| number.is_finite())
}
