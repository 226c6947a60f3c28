//! Reads the `.vsp` spline files of the UCY data sets. They hold each person's control points in
//! pixels, which a homography in a second file maps to metres.

use std::path::{Path, PathBuf};

use glam::{DMat3, DVec2};

use super::hints::{LengthUnit, TrajectoryHints};
use super::rows::{ParsedRows, TrajectoryRow, parse_number};
use crate::text::{FileError, LineCursor, SizeLimit, TextFile};

/// `path` is where `text` was read from. The homography is looked for beside it.
pub(crate) fn read(
    text: &TextFile,
    path: &Path,
    hints: &TrajectoryHints,
) -> Result<ParsedRows, FileError> {
    let homography_path = match &hints.homography {
        Some(given) => given.clone(),
        None => find_homography(path).map_err(|cause| FileError::whole_file(&text.name, cause))?,
    };
    let metres_from_pixels =
        parse_homography(&TextFile::read(&homography_path, SizeLimit::SETTINGS)?)?;

    let mut lines = LineCursor::new(text, text.lines());
    let mut rows = Vec::new();
    let [people] = read_numbers(&mut lines, "a count")?;
    for person in 0..people as u32 {
        let [points] = read_numbers(&mut lines, "a count")?;
        for _ in 0..points as u32 {
            let [x, y, frame] = read_numbers(&mut lines, "x, y and a frame")?;
            let point = metres_from_pixels * DVec2::new(x, y).extend(1.0);
            rows.push(TrajectoryRow { person, time: frame, position: point.truncate() / point.z });
        }
    }
    let rows_in_file = rows.len();
    rows.retain(|row| row.position.is_finite());
    Ok(ParsedRows {
        missing: rows_in_file - rows.len(),
        rows,
        layout: "splines".into(),
        unit: Some(LengthUnit::M),
        is_sparse: true,
        rate: None,
    })
}

/// Reads the `N` numbers at the start of the next line, and ignores the rest of it.
fn read_numbers<const N: usize>(
    lines: &mut LineCursor<'_>,
    expected: &str,
) -> Result<[f64; N], FileError> {
    let line = lines.require_line("its last spline")?;
    let values: Vec<f64> = line.split_whitespace().take(N).map_while(parse_number).collect();
    values.try_into().map_err(|_| lines.error(format!("expected {expected}")))
}

/// Looks for a spline file's homography under the names that the data sets use.
fn find_homography(path: &Path) -> Result<PathBuf, String> {
    let name = format!("{}_H.txt", path.file_stem().unwrap_or_default().to_string_lossy());
    [name.clone(), format!("aux/{name}"), "H.txt".into()]
        .into_iter()
        .map(|name| path.with_file_name(name))
        .find(|path| path.is_file())
        .ok_or_else(|| {
            format!("its points are pixels; supply --homography, or put {name} beside it")
        })
}

/// Parses a 3 by 3 matrix, row by row. A comma may be a decimal comma or a separator.
fn parse_homography(text: &TextFile) -> Result<DMat3, FileError> {
    let words = text
        .body
        .split(|letter: char| letter.is_whitespace() || letter == ';')
        .filter(|word| !word.is_empty());
    let split = |word: &'_ str| {
        parse_number(word.trim_end_matches(','))
            .map_or_else(|| word.split(',').map(parse_number).collect(), |value| vec![Some(value)])
    };
    let values: Option<Vec<f64>> = words.take(10).flat_map(split).collect();
    let matrix = values
        .filter(|values| values.len() == 9)
        .map(|values| DMat3::from_cols_slice(&values).transpose());
    matrix.filter(|matrix| matrix.determinant() != 0.0).ok_or_else(|| {
        text.error(1, "a homography is three rows of three numbers, and not singular")
    })
}
