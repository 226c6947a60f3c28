//! Reads pedestrian trajectories in the usual research formats, and resamples them at the step of
//! a crowd style.

mod column_layout;
mod columns;
mod hints;
mod resample;
mod rows;
mod splines;

pub use hints::{Hints, Unit};
pub use resample::Trajectories;

use std::path::Path;

use crate::text::{FileError, Limit, Text};

/// Reads a file of splines or of columns, whichever it is.
pub fn read(path: &Path, hints: &Hints) -> Result<Trajectories, FileError> {
    let text = Text::read(path, Limit::RECORDING)?;
    let is_splines = path.extension().is_some_and(|kind| kind.eq_ignore_ascii_case("vsp"))
        || text.lines().next().is_some_and(|(_, line)| line.contains("number of splines"));
    let parsed =
        if is_splines { splines::read(&text, path, hints)? } else { columns::read(&text, hints)? };
    Trajectories::from_rows(parsed, hints).map_err(|cause| FileError::whole(&text.name, cause))
}
