//! Reads pedestrian trajectories in the usual research formats, and resamples them at the step of
//! a crowd style.

mod column_layout;
mod columns;
mod hints;
mod resample;
mod rows;
mod splines;

use std::path::Path;

pub use hints::{LengthUnit, TrajectoryHints};
pub use resample::Trajectories;

use crate::text::{FileError, SizeLimit, TextFile};

/// Reads a file of splines or of columns, whichever it is.
pub fn read(path: &Path, hints: &TrajectoryHints) -> Result<Trajectories, FileError> {
    let text = TextFile::read(path, SizeLimit::RECORDING)?;
    let is_splines = path.extension().is_some_and(|kind| kind.eq_ignore_ascii_case("vsp"))
        || text.lines().next().is_some_and(|(_, line)| line.contains("number of splines"));
    let parsed =
        if is_splines { splines::read(&text, path, hints)? } else { columns::read(&text, hints)? };
    Trajectories::from_rows(parsed, hints).map_err(|cause| FileError::whole_file(&text.name, cause))
}
