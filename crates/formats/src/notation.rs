//! RON files: parsing with errors that a person can act on, and checked numbers.

use std::io::Write;
use std::path::Path;

use glam::Vec2;
use ron::extensions::Extensions;
use ron::value::RawValue;
use serde::de::{Deserialize, Deserializer, Error};

use super::output::Output;
use super::text::{FileError, Limit, Text, quoted, suggestion};

pub fn parse<'a, T: Deserialize<'a>>(text: &'a Text) -> Result<T, FileError> {
    if text.lines().next().is_none() {
        return Err(text.error(1, "the file is empty"));
    }
    let options = ron::Options::default()
        .with_default_extension(Extensions::IMPLICIT_SOME)
        .with_recursion_limit(64);
    options.from_str(&text.body).map_err(|error| {
        let cause = match error.code {
            ron::Error::NoSuchStructField { expected, found, .. } => {
                format!(
                    "unknown key {}; {}",
                    quoted(&found),
                    suggestion(&found, expected.iter().copied())
                )
            }
            ron::Error::NoSuchEnumVariant { expected, found, .. } => {
                format!(
                    "unknown value {}; {}",
                    quoted(&found),
                    suggestion(&found, expected.iter().copied())
                )
            }
            ron::Error::MissingStructField { field, .. } => format!("the key `{field}` is missing"),
            ron::Error::ExceededRecursionLimit => "the brackets are nested too deeply".into(),
            other => other.to_string().chars().take(300).collect(),
        };
        text.error(error.span.end.line.min(text.body.lines().count()), cause)
    })
}

/// For a file that Throng keeps for itself, which need not be there yet.
pub fn load_or_default<T: serde::de::DeserializeOwned + Default>(
    path: &Path,
) -> Result<T, FileError> {
    if path.exists() { parse(&Text::read(path, Limit::SETTINGS)?) } else { Ok(T::default()) }
}

/// Whole or not at all, and for its owner alone.
pub fn save(path: &Path, value: &impl serde::Serialize) -> Result<(), FileError> {
    let failed = |error: &dyn std::fmt::Display| FileError::unwritable(path.display(), error);
    let text = ron::ser::to_string_pretty(value, ron::ser::PrettyConfig::new().depth_limit(4))
        .map_err(|error| failed(&error))?;
    let mut file = Output::private_in_folder(path)?;
    writeln!(file, "{text}").map_err(|error| failed(&error.kind()))?;
    file.finish()
}

/// Reads a number and refuses it, at its own line, unless it lies within `range`.
pub fn number<'de, D: Deserializer<'de>>(
    source: D,
    what: &str,
    range: std::ops::RangeInclusive<f32>,
) -> Result<f32, D::Error> {
    within(f32::deserialize(source)?, what, range)
}

pub fn within<E: Error>(
    value: f32,
    what: &str,
    range: std::ops::RangeInclusive<f32>,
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
macro_rules! ranged {
    ($($name:ident: $what:literal, $range:expr;)+) => {$(
        pub(super) fn $name<'de, D: serde::Deserializer<'de>>(source: D) -> Result<f32, D::Error> {
            $crate::notation::number(source, $what, $range)
        }
    )+};
}
pub(super) use ranged;

/// A place in metres. Shapes may reach past a scene's edge, but not absurdly far.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point(pub Vec2);

impl<'de> Deserialize<'de> for Point {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        let (x, y) = <(f32, f32)>::deserialize(source)?;
        let checked = |value| within(value, "a coordinate in metres", -4000.0..=4000.0);
        Ok(Self(Vec2::new(checked(x)?, checked(y)?)))
    }
}

/// The `version` key of a stored format whose newest version is `NEWEST`. Left out, it is 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Version<const NEWEST: u32>;

impl<'de, const NEWEST: u32> Deserialize<'de> for Version<NEWEST> {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        match u32::deserialize(source)? {
            0 => Err(D::Error::custom("versions start at 1")),
            version if version > NEWEST => Err(D::Error::custom(format!(
                "version {version} is from a newer Throng; this one reads up to version {NEWEST}"
            ))),
            _ => Ok(Self),
        }
    }
}

impl<const NEWEST: u32> serde::Serialize for Version<NEWEST> {
    fn serialize<S: serde::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.serialize_u32(NEWEST)
    }
}

/// The line on which the `index`th entry of one of a file's lists starts.
pub fn entry_line<'a, T: Deserialize<'a>>(
    text: &'a Text,
    list: impl Fn(&T) -> &[&'a RawValue],
    index: usize,
) -> usize {
    let entry = parse::<T>(text).ok().and_then(|file| list(&file).get(index).copied());
    entry.map_or(1, |entry| {
        text.line_at(entry.trim().get_ron().as_ptr().addr() - text.body.as_ptr().addr())
    })
}
