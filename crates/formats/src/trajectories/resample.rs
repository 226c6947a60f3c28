//! Cleans up a file's rows, and resamples them into tracks in metres at a fixed time step.

use glam::Vec2;
use throng_methods::morph::{CrowdRecording, TRACK_STEP_SECONDS, Track};

use super::hints::{LengthUnit, TrajectoryHints};
use super::rows::{ParsedRows, TrajectoryRow};

/// A longer gap between a person's rows ends their track, unless the file's rows are so far apart
/// anyway.
const MAX_GAP_SECONDS: f64 = 1.5;
/// The same limit for sparse files, whose rows are only the corners of paths.
const MAX_SPARSE_GAP_SECONDS: f64 = 600.0;
/// People cannot be followed in a file whose rows are usually further apart than this.
const MAX_MEDIAN_STEP_SECONDS: f64 = 5.0;
/// The limit on the points of all tracks together, after resampling.
const MAX_POINTS: f64 = 20e6;
const STEP_SECONDS: f64 = TRACK_STEP_SECONDS as f64;

/// The tracks of one file, and what was found while reading it.
pub struct Trajectories {
    pub recording: CrowdRecording,
    /// How the file was read: the meaning of each column, or `splines`.
    pub layout: String,
    pub people: usize,
    /// How many rows were left out for lack of a value.
    pub missing: usize,
    /// How many rows were left out for repeating another's person and time.
    pub duplicates: usize,
    /// How often a person's rows are more than one and a half usual steps apart.
    pub gaps: usize,
    /// If not, the coordinates were taken to be metres.
    pub unit_is_known: bool,
    pub warnings: Vec<String>,
}

impl Trajectories {
    pub(super) fn from_rows(parsed: ParsedRows, hints: &TrajectoryHints) -> Result<Self, String> {
        let warnings = unused_hint_warnings(&parsed, hints);
        let ParsedRows { mut rows, layout, rate, unit, missing, is_sparse } = parsed;
        let rate = (rate.or(hints.rate))
            .ok_or("it states no frame rate; supply --fps, in frame numbers a second")?;
        let unit = unit.or(hints.unit);

        rows.sort_by(|a, b| a.person.cmp(&b.person).then(a.time.total_cmp(&b.time)));
        let rows_in_file = rows.len();
        rows.dedup_by(|a, b| (a.person, a.time) == (b.person, b.time));
        normalise(&mut rows, rate, unit)?;

        let steps = sorted_time_steps(&rows);
        let median_step = steps.get(steps.len() / 2).copied().unwrap_or(0.0);
        if median_step > MAX_MEDIAN_STEP_SECONDS && !is_sparse {
            return Err(format!(
                "a person's rows are {median_step:.1} s apart, too far to follow them; check --fps, or supply denser rows"
            ));
        }
        let max_gap =
            if is_sparse { MAX_SPARSE_GAP_SECONDS } else { MAX_GAP_SECONDS.max(2.5 * median_step) };
        let total_seconds: f64 = steps.iter().filter(|&&step| step <= max_gap).sum();
        if total_seconds > MAX_POINTS * STEP_SECONDS {
            return Err("past the limit of 1,100 hours of trajectories; check --fps".into());
        }
        let runs = rows.chunk_by(|a, b| a.person == b.person && b.time - a.time <= max_gap);
        Ok(Self {
            recording: CrowdRecording { tracks: runs.filter_map(resample).collect() },
            people: rows.chunk_by(|a, b| a.person == b.person).count(),
            duplicates: rows_in_file - rows.len(),
            gaps: steps.iter().filter(|&&step| !is_sparse && step > 1.5 * median_step).count(),
            unit_is_known: unit.is_some(),
            layout,
            missing,
            warnings,
        })
    }
}

/// Warns of each hint that the file contradicts.
fn unused_hint_warnings(parsed: &ParsedRows, hints: &TrajectoryHints) -> Vec<String> {
    let mut warnings = Vec::new();
    if parsed
        .rate
        .zip(hints.rate)
        .is_some_and(|(stated, given)| (stated / given - 1.0).abs() > 1e-3)
    {
        warnings.push("it gives its own times, so --fps is not used for it".into());
    }
    if parsed.unit.zip(hints.unit).is_some_and(|(stated, given)| stated != given) {
        warnings.push("it gives its own unit, so --unit is not used for it".into());
    }
    warnings
}

/// Converts the rows to seconds and metres, measured from the first row. Map coordinates and clock
/// times would otherwise be too large for single precision.
fn normalise(
    rows: &mut [TrajectoryRow],
    rate: f64,
    unit: Option<LengthUnit>,
) -> Result<(), String> {
    let origin = *rows.first().ok_or("it has no row with a person, a time and a place")?;
    for row in rows.iter_mut() {
        row.time = (row.time - origin.time) / rate;
        row.position = (row.position - origin.position) * unit.map_or(1.0, LengthUnit::metres);
    }
    if rows.iter().any(|row| row.position.abs().max_element() > 1e6 || row.time.abs() > 1e9) {
        return Err(
            "its places or times are absurdly far apart; check --columns, --unit and --fps".into(),
        );
    }
    Ok(())
}

/// The times between each person's successive rows, shortest first.
fn sorted_time_steps(rows: &[TrajectoryRow]) -> Vec<f64> {
    let mut steps: Vec<f64> = rows
        .windows(2)
        .filter(|pair| pair[0].person == pair[1].person)
        .map(|pair| pair[1].time - pair[0].time)
        .collect();
    steps.sort_by(f64::total_cmp);
    steps
}

/// Interpolates one person's rows at each multiple of the step that they span. Returns `None` if
/// they span none.
fn resample(rows: &[TrajectoryRow]) -> Option<Track> {
    let first = (rows[0].time / STEP_SECONDS - 1e-3).ceil() as i64;
    let last = (rows[rows.len() - 1].time / STEP_SECONDS + 1e-3).floor() as i64;
    let point = |step: i64| -> Vec2 {
        let time = step as f64 * STEP_SECONDS;
        let next = rows.partition_point(|row| row.time < time).min(rows.len() - 1);
        let (from, to) = (rows[next.saturating_sub(1)], rows[next]);
        let fraction = ((time - from.time) / (to.time - from.time).max(1e-9)).clamp(0.0, 1.0);
        from.position.lerp(to.position, fraction).as_vec2()
    };
    (first <= last)
        .then(|| Track { first_step: first, points: (first..=last).map(point).collect() })
}
