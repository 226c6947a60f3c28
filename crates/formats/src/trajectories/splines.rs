//! UCY's `.vsp` files: each person's control points in pixels, and a homography to metres.

use std::path::Path;

use glam::{DMat3, DVec2};

use super::{Hints, Row, Rows, Unit, number};
use crate::text::{FileError, Limit, Text};

pub fn read(text: &Text, path: &Path, hints: &Hints) -> Result<Rows, FileError> {
    let name = format!("{}_H.txt", path.file_stem().unwrap_or_default().to_string_lossy());
    let beside =
        [name.clone(), format!("aux/{name}"), "H.txt".into()].map(|name| path.with_file_name(name));
    let file = hints.homography.as_ref().or(beside.iter().find(|path| path.is_file())).ok_or_else(
        || {
            FileError::whole(
                &text.name,
                format!("its points are pixels; supply --homography, or put {name} beside it"),
            )
        },
    )?;
    let metres_from_pixels = homography(&Text::read(file, Limit::SETTINGS)?)?;

    let (mut lines, mut at) = (text.lines(), 1);
    let mut next = |count: usize| {
        let line;
        (at, line) =
            lines.next().ok_or_else(|| text.error(at, "the file ends before its last spline"))?;
        let values: Vec<f64> = line.split_whitespace().take(count).map_while(number).collect();
        let expected = if count == 1 { "a count" } else { "x, y and a frame" };
        if values.len() == count {
            Ok(values)
        } else {
            Err(text.error(at, format!("expected {expected}")))
        }
    };
    let mut rows = Vec::new();
    for person in 0..next(1)?[0] as u32 {
        for _ in 0..next(1)?[0] as u32 {
            let values = next(3)?;
            let point = metres_from_pixels * DVec2::new(values[0], values[1]).extend(1.0);
            rows.push(Row { person, time: values[2], at: point.truncate() / point.z });
        }
    }
    let listed = rows.len();
    rows.retain(|row| row.at.is_finite());
    Ok(Rows {
        missing: listed - rows.len(),
        rows,
        layout: "splines".into(),
        unit: Some(Unit::M),
        is_sparse: true,
        rate: None,
    })
}

fn homography(text: &Text) -> Result<DMat3, FileError> {
    let words = text
        .body
        .split(|letter: char| letter.is_whitespace() || letter == ';')
        .filter(|word| !word.is_empty());
    let split = |word: &'_ str| {
        number(word.trim_end_matches(','))
            .map_or_else(|| word.split(',').map(number).collect(), |value| vec![Some(value)])
    };
    let values: Option<Vec<f64>> = words.take(10).flat_map(split).collect();
    let matrix = values
        .filter(|values| values.len() == 9)
        .map(|values| DMat3::from_cols_slice(&values).transpose());
    matrix.filter(|matrix| matrix.determinant() != 0.0).ok_or_else(|| {
        text.error(1, "a homography is three rows of three numbers, and not singular")
    })
}
