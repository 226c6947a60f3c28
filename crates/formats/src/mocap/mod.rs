//! Reads motion capture files: BVH, and AMC with its ASF skeleton. It also writes BVH.

mod amc;
mod asf;
pub mod bvh;
mod capture_builder;
mod overrides;
mod values;

use std::path::Path;

pub use overrides::{MocapOverrides, read_joint_map};
use throng_methods::motion::capture::Capture;

use crate::text::{FileError, SizeLimit, TextFile, WithWarnings};

/// Reads a capture, and returns it with any warnings about the file. The format is told from the
/// file's first line or its extension.
pub fn read(path: &Path, overrides: &MocapOverrides) -> Result<WithWarnings<Capture>, FileError> {
    let text = TextFile::read(path, SizeLimit::RECORDING)?;
    let first_line = text.uncommented_lines().next().map_or("", |(_, line)| line);
    let has_extension =
        |wanted: &str| path.extension().is_some_and(|found| found.eq_ignore_ascii_case(wanted));
    let refuse = |cause: &str| FileError::whole_file(&text.name, cause);
    if first_line.to_uppercase().starts_with("HIERARCHY") || has_extension("bvh") {
        bvh::read(&text, overrides)
    } else if has_extension("asf") {
        Err(refuse("it is a skeleton with no motion; name one of its AMC files"))
    } else if has_extension("amc") || first_line.starts_with(':') {
        let Some(skeleton) = overrides.skeleton.clone().or_else(|| asf::find_beside(path)) else {
            return Err(refuse(
                "no ASF skeleton beside it is clearly its own; name one with --skeleton",
            ));
        };
        amc::read(&text, &TextFile::read(&skeleton, SizeLimit::SETTINGS)?, overrides)
    } else {
        let line = text.lines().next().map_or(1, |(number, _)| number);
        Err(text.error(line, "it is neither a BVH nor an AMC file"))
    }
}
