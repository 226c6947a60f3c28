//! Crowd styles: the starters, and those that a venue has learnt.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use include_dir::{Dir, include_dir};
use serde::Deserialize;

use super::library::Library;
use super::notation::{self, Version};
use super::text::{FileError, Limit, Text, suggestion};
use throng_methods::morph::{Style, starter};

static STARTERS: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/../../datasets/styles");

#[derive(Deserialize)]
#[serde(rename = "CrowdStyle", deny_unknown_fields)]
struct File {
    #[serde(default, rename = "version")]
    _version: Version<1>,
    #[serde(default, rename = "source")]
    _source: String,
    style: Style,
}

pub fn parse(text: &Text) -> Result<Style, FileError> {
    let style = notation::parse::<File>(text)?.style;
    style.check().map_err(|cause| {
        let key = cause.split('`').nth(1).unwrap_or("upper");
        text.error(text.line_at(text.body.find(&format!("{key}:")).unwrap_or(0)), cause)
    })?;
    Ok(style)
}

/// `source` says what it was learnt from. Lengths are kept to the millimetre.
pub fn write(out: &mut impl Write, style: &Style, source: &str) -> io::Result<()> {
    let mut style = style.clone();
    let points =
        style.upper.iter_mut().chain(&mut style.lower).flat_map(|level| &mut level.slots).flatten();
    let velocities = style.segments.iter_mut().flat_map(|segment| {
        segment.1 = (segment.1 * 1000.0).round() / 1000.0 + 0.0;
        &mut segment.0
    });
    points.chain(velocities).for_each(|point| *point = (*point * 1000.0).round() / 1000.0 + 0.0);
    let layout = ron::ser::PrettyConfig::new().depth_limit(2).indentor("  ").separator("");
    let [source, style] = [ron::to_string(source), ron::ser::to_string_pretty(&style, layout)]
        .map(|part| part.map_err(io::Error::other));
    writeln!(
        out,
        "// Made by `throng styles learn`.\nCrowdStyle(version: 1, source: {}, style: {})",
        source?, style?
    )
}

/// A file, or the name of a style in the data directory or among the starters.
pub fn find(library: &Library, name: &str) -> Result<Style, FileError> {
    let own = own(library);
    let path = Some(Path::new(name)).filter(|path| name.contains(['/', '.']) || path.is_file());
    match path.or(own.iter().find(|own| own.0 == name).map(|own| own.1.as_path())) {
        Some(path) => parse(&Text::read(path, Limit::SETTINGS)?),
        None => starter(name).unwrap_or_else(|| {
            let names = starter::NAMES.into_iter().chain(own.iter().map(|own| own.0.as_str()));
            Err(FileError::whole(
                name,
                format!("there is no such style; {}", suggestion(name, names)),
            ))
        }),
    }
}

/// The starters in their order, then the venue's own. One with a starter's name takes its place.
pub fn all(library: &Library) -> Vec<(String, Result<Style, FileError>)> {
    let mut own = own(library);
    let read = |(name, path): (String, PathBuf)| {
        (name, Text::read(&path, Limit::SETTINGS).and_then(|text| parse(&text)))
    };
    let mut all = Vec::new();
    for name in starter::NAMES {
        let replacement = own.extract_if(.., |own| own.0 == name).last().map(read);
        all.extend(replacement.or_else(|| Some((name.into(), starter(name)?))));
    }
    all.into_iter().chain(own.into_iter().map(read)).collect()
}

fn starter(name: &str) -> Option<Result<Style, FileError>> {
    let bytes = STARTERS.get_file(format!("{name}.ron"))?.contents().to_vec();
    Some(Text::decode(format!("built-in {name}.ron"), bytes).and_then(|text| parse(&text)))
}

/// Those in the data directory's `styles` folder, and those lying in the directory itself.
fn own(library: &Library) -> Vec<(String, PathBuf)> {
    let files = |folder: &str| {
        let entries = library
            .data()
            .join(folder)
            .read_dir()
            .ok()
            .filter(|_| !library.is_built_in())
            .into_iter()
            .flatten()
            .flatten();
        entries
            .map(|entry| entry.path())
            .filter(|path| path.extension().is_some_and(|kind| kind == "ron") && path.is_file())
    };
    let is_style = |path: &PathBuf| {
        let mut start = Vec::new();
        let read =
            std::fs::File::open(path).and_then(|file| file.take(512).read_to_end(&mut start));
        read.is_ok()
            && Text::decode(String::new(), start).is_ok_and(|text| text.body.contains("CrowdStyle"))
    };
    let named = |path: PathBuf| Some((path.file_stem()?.to_str()?.to_owned(), path));
    let mut found: Vec<_> =
        files("styles").chain(files("").filter(is_style)).filter_map(named).collect();
    found.sort();
    found
}
