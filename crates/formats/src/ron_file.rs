//! Reads and writes RON files, with error messages that a person can act on.

use std::io::Write;
use std::path::Path;

use ron::extensions::Extensions;
use ron::value::RawValue;
use serde::de::{Deserialize, Deserializer, Error};

use crate::atomic_file::AtomicFile;
use crate::text::{FileError, SizeLimit, TextFile, quoted, suggestion};

/// Parses a whole file. `Some(...)` may be left out around optional values.
pub(crate) fn parse<'a, T: Deserialize<'a>>(text: &'a TextFile) -> Result<T, FileError> {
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

/// Reads a file that Throng writes for itself, or returns the default if it does not exist yet.
pub(crate) fn load_or_default<T: serde::de::DeserializeOwned + Default>(
    path: &Path,
) -> Result<T, FileError> {
    if is_absent(path) {
        Ok(T::default())
    } else {
        parse(&TextFile::read(path, SizeLimit::SETTINGS)?)
    }
}

/// Whether nothing is there. A broken link, or a file in a folder that may not be read, is not absent:
/// it is unreadable, and the defaults must not silently take its place.
pub(crate) fn is_absent(path: &Path) -> bool {
    use std::io::ErrorKind::{NotADirectory, NotFound};
    path.symlink_metadata().is_err_and(|error| matches!(error.kind(), NotFound | NotADirectory))
}

/// Replaces the file atomically with one that only its owner can read.
pub(crate) fn save(path: &Path, value: &impl serde::Serialize) -> Result<(), FileError> {
    let failed = |error: &dyn std::fmt::Display| FileError::unwritable(path.display(), error);
    let text = ron::ser::to_string_pretty(value, ron::ser::PrettyConfig::new().depth_limit(4))
        .map_err(|error| failed(&error))?;
    let mut file = AtomicFile::private_in_folder(path)?;
    writeln!(file, "{text}").map_err(|error| failed(&error.kind()))?;
    file.commit()
}

/// The `version` key of a stored format. It reads versions from 1 to `NEWEST`, refuses newer ones,
/// and writes `NEWEST`. A file without the key is version 1.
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

/// The line on which an entry of one of a file's lists starts, or 1 if it cannot be found.
///
/// The file is parsed again as `T`, which holds its entries as raw values; `list` picks the list.
pub(crate) fn entry_line<'a, T: Deserialize<'a>>(
    text: &'a TextFile,
    list: impl Fn(&T) -> &[&'a RawValue],
    index: usize,
) -> usize {
    let entry = parse::<T>(text).ok().and_then(|file| list(&file).get(index).copied());
    entry.map_or(1, |entry| text.line_of_slice(entry.trim().get_ron()))
}
