//! Numbers that are checked against a range while they are deserialised, so that an error points at
//! the number's own line.

use std::ops::RangeInclusive;

use glam::Vec2;
use serde::de::{Deserialize, Deserializer, Error};

/// Reads a number, and refuses it unless it lies within `range`.
pub(crate) fn deserialize_in_range<'de, D: Deserializer<'de>>(
    source: D,
    what: &str,
    range: RangeInclusive<f32>,
) -> Result<f32, D::Error> {
    check_range(f32::deserialize(source)?, what, range)
}

/// Returns `value` if it lies within `range`. `what` names the value in the error message.
pub(crate) fn check_range<E: Error>(
    value: f32,
    what: &str,
    range: RangeInclusive<f32>,
) -> Result<f32, E> {
    if range.contains(&value) {
        Ok(value)
    } else {
        Err(E::custom(format!(
            "{what} must be from {} to {}, not {value}",
            range.start(),
            range.end()
        )))
    }
}

/// Defines functions for `deserialize_with` that read a number within a range.
macro_rules! range_deserializers {
    ($($name:ident: $what:literal, $range:expr;)+) => {$(
        pub(super) fn $name<'de, D: serde::Deserializer<'de>>(source: D) -> Result<f32, D::Error> {
            $crate::ranges::deserialize_in_range(source, $what, $range)
        }
    )+};
}
pub(super) use range_deserializers;

/// A position in metres, written as `(x, y)`. It may lie outside the scene, but not absurdly far.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ScenePoint(pub Vec2);

impl<'de> Deserialize<'de> for ScenePoint {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        let (x, y) = <(f32, f32)>::deserialize(source)?;
        let checked = |value| check_range(value, "a coordinate in metres", -4000.0..=4000.0);
        Ok(Self(Vec2::new(checked(x)?, checked(y)?)))
    }
}
