//! Deserialisers for the settings that have a range or a particular form. Checking a value while it
//! is read makes an error point at its own line.

use std::net::SocketAddr;

use serde::de::Error;
use serde::{Deserialize, Deserializer};
use throng_methods::geometry::Rect;
use throng_methods::touch::PanelSize;

use crate::ranges::{check_range, range_deserializers};

range_deserializers! {
    bottom: "`bottom_mm`", 0.0..=3000.0;
    jitter: "`jitter_mm`", 0.0..=20.0;
    flicker: "`flicker_ms`", 0.0..=500.0;
    dropout: "`dropout_ms`", 0.0..=500.0;
    palm: "`palm_mm`", 10.0..=10_000.0;
    stuck: "`stuck_seconds`", 1.0..=86_400.0;
}

pub(super) fn idle<'de, D: Deserializer<'de>>(source: D) -> Result<f32, D::Error> {
    match f32::deserialize(source)? {
        0.0 => Ok(0.0),
        seconds => check_range(seconds, "`idle_seconds`, unless it is 0,", 15.0..=3600.0),
    }
}

pub(super) fn pin<'de, D: Deserializer<'de>>(source: D) -> Result<Option<String>, D::Error> {
    let is_valid = |pin: &str| {
        (4..=12).contains(&pin.len()) && pin.bytes().all(|digit| digit.is_ascii_digit())
    };
    match Option::<String>::deserialize(source)? {
        Some(pin) if !is_valid(&pin) => {
            Err(D::Error::custom("`pin` must be 4 to 12 digits, in quotes"))
        }
        pin => Ok(pin),
    }
}

pub(crate) fn optional_matrix<'de, D: Deserializer<'de>>(
    source: D,
) -> Result<Option<[f32; 6]>, D::Error> {
    #[derive(Deserialize)]
    #[serde(transparent)]
    struct CheckedMatrix(#[serde(deserialize_with = "matrix")] [f32; 6]);
    Ok(Option::<CheckedMatrix>::deserialize(source)?.map(|checked| checked.0))
}

/// Reads an address and a port, or a port alone, which means the loopback address.
pub(super) fn tuio<'de, D: Deserializer<'de>>(source: D) -> Result<Option<SocketAddr>, D::Error> {
    let address = |text: String| {
        let on_loopback = text.parse().map(|port: u16| SocketAddr::from(([127, 0, 0, 1], port)));
        on_loopback
            .or_else(|_| text.parse())
            .map_err(|_| D::Error::custom("`tuio` must be like \"3333\" or \"192.168.0.2:3333\""))
    };
    Option::<String>::deserialize(source)?.map(address).transpose()
}

pub(super) fn area<'de, D: Deserializer<'de>>(source: D) -> Result<Rect, D::Error> {
    let [left, top, right, bottom] = <[f32; 4]>::deserialize(source)?;
    let is_valid = |from: f32, to: f32| 0.0 <= from && from + 0.01 < to && to <= 1.0;
    if !(is_valid(left, right) && is_valid(top, bottom)) {
        return Err(D::Error::custom("`area` must be (left, top, right, bottom), from 0 to 1"));
    }
    Ok(Rect { min: (left, top).into(), max: (right, bottom).into() })
}

/// Reads text that is put into the consent notice.
pub(super) fn notice_text<'de, D: Deserializer<'de>>(source: D) -> Result<String, D::Error> {
    let text = String::deserialize(source)?;
    if text.chars().count() > 200 {
        return Err(D::Error::custom("the text must fit the notice: at most 200 characters"));
    }
    Ok(text)
}

pub(super) fn retention<'de, D: Deserializer<'de>>(source: D) -> Result<u16, D::Error> {
    let days = i64::deserialize(source)? as f32;
    Ok(check_range(days, "`retention_days`", 1.0..=36_500.0)? as u16)
}

pub(super) fn size<'de, D: Deserializer<'de>>(source: D) -> Result<Option<PanelSize>, D::Error> {
    let size = Option::<(f32, f32)>::deserialize(source)?;
    size.map(|size| PanelSize::new(size.into()).map_err(D::Error::custom)).transpose()
}

/// Reads a libinput calibration matrix, which must be invertible.
pub(super) fn matrix<'de, D: Deserializer<'de>>(source: D) -> Result<[f32; 6], D::Error> {
    let matrix = <[f32; 6]>::deserialize(source)?;
    for value in matrix {
        check_range(value, "each number of `matrix`", -1000.0..=1000.0)?;
    }
    if (matrix[0] * matrix[4] - matrix[1] * matrix[3]).abs() < 1e-6 {
        return Err(D::Error::custom("`matrix` puts the whole panel on one line"));
    }
    Ok(matrix)
}

pub(super) fn rotation<'de, D: Deserializer<'de>>(source: D) -> Result<u32, D::Error> {
    match i64::deserialize(source)? {
        degrees @ (0 | 90 | 180 | 270) => Ok(degrees as u32),
        other => {
            Err(D::Error::custom(format!("`rotation` must be 0, 90, 180 or 270, not {other}")))
        }
    }
}
