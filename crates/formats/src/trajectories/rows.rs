//! The rows that each trajectory format is parsed into, before they are cleaned and resampled.

use glam::DVec2;

use super::hints::LengthUnit;

/// Where one person was at one moment. It is in the file's own units until it is normalised.
#[derive(Clone, Copy)]
pub(crate) struct TrajectoryRow {
    pub(crate) person: u32,
    /// A frame number, or seconds.
    pub(crate) time: f64,
    pub(crate) position: DVec2,
}

/// A file's rows, and what the file says about them.
#[derive(Default)]
pub(crate) struct ParsedRows {
    pub(crate) rows: Vec<TrajectoryRow>,
    /// How the file was read, to show to the user.
    pub(crate) layout: String,
    /// Units of time a second: the frame rate, or 1 if the times are in seconds.
    pub(crate) rate: Option<f64>,
    pub(crate) unit: Option<LengthUnit>,
    /// How many rows were left out for lack of a value.
    pub(crate) missing: usize,
    /// Whether the rows are the corners of paths, between which long gaps are normal.
    pub(crate) is_sparse: bool,
}

/// Parses a finite number, with a decimal point or a decimal comma.
pub(crate) fn parse_number(cell: &str) -> Option<f64> {
    cell.parse()
        .ok()
        .or_else(|| cell.replacen(',', ".", 1).parse().ok())
        .filter(|number: &f64| number.is_finite())
}
