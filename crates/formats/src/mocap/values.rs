//! The number parsing and the limits that the motion capture formats share.

use std::ops::RangeInclusive;

use glam::Vec3;

use crate::text::quoted;

pub(crate) const MAX_JOINTS: usize = 1000;
/// The frames a second that are believed when a file states them.
pub(crate) const PLAUSIBLE_FRAME_RATES: RangeInclusive<f32> = 4.0..=2000.0;

/// Parses a number under a billion in size, with a decimal point or a decimal comma.
pub(crate) fn parse_number(word: &str) -> Result<f32, String> {
    let value = word.parse().ok().or_else(|| word.replace(',', ".").parse().ok());
    value
        .filter(|value: &f32| value.abs() < 1e9)
        .ok_or_else(|| format!("expected a number, not {}", quoted(word)))
}

/// Parses the first three words as a vector, and ignores the rest.
pub(crate) fn parse_vector<'a>(words: impl Iterator<Item = &'a str>) -> Result<Vec3, String> {
    let values = words.take(3).map(parse_number).collect::<Result<Vec<_>, _>>()?;
    <[f32; 3]>::try_from(values).map(Vec3::from).map_err(|_| "expected three numbers".into())
}
