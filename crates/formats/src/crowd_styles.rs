//! Reads and writes crowd styles: the built-in starters, and those that a venue has learnt.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use glam::Vec2;
use include_dir::{Dir, include_dir};
use serde::Deserialize;
use throng_methods::morph::{CrowdStyle, starter};

use crate::library::Library;
use crate::ron_file::{self, Version};
use crate::text::{FileError, SizeLimit, TextFile, suggestion};

static STARTER_FILES: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/../../datasets/styles");

#[derive(Deserialize)]
#[serde(rename = "CrowdStyle", deny_unknown_fields)]
struct CrowdStyleFile {
    #[serde(default, rename = "version")]
    _version: Version<2>,
    #[serde(default, rename = "source")]
    _source: String,
    style: CrowdStyle,
}

pub fn parse(text: &TextFile) -> Result<CrowdStyle, FileError> {
    let style = ron_file::parse::<CrowdStyleFile>(text)?.style;
    style.check().map_err(|cause| {
        // The message names the faulty key in backticks, if it names one at all.
        let key = cause.split('`').nth(1).unwrap_or("upper");
        text.error(text.line_containing(&format!("{key}:")), cause)
    })?;
    Ok(style)
}

/// Writes a style, rounded to three decimals. `source` says what it was learnt from.
pub fn write(out: &mut impl Write, style: &CrowdStyle, source: &str) -> io::Result<()> {
    let layout = ron::ser::PrettyConfig::new().depth_limit(2).indentor("  ").separator("");
    let source = ron::to_string(source).map_err(io::Error::other)?;
    let style = ron::ser::to_string_pretty(&rounded(style), layout).map_err(io::Error::other)?;
    writeln!(
        out,
        "// Made by `throng styles learn`.\nCrowdStyle(version: 2, source: {source}, style: {style})"
    )
}

fn rounded(style: &CrowdStyle) -> CrowdStyle {
    // Adding zero turns -0.0 into 0.0.
    let round = |value: f32| (value * 1000.0).round() / 1000.0 + 0.0;
    let round_vector = |vector: &mut Vec2| *vector = (*vector * 1000.0).round() / 1000.0 + 0.0;
    let mut style = style.clone();
    for level in style.upper.iter_mut().chain(&mut style.lower) {
        level.slots.iter_mut().flatten().for_each(round_vector);
    }
    for segment in &mut style.segments {
        segment.velocities.iter_mut().for_each(round_vector);
        segment.turn = round(segment.turn);
    }
    for energy in style.potential.iter_mut().flat_map(|potential| &mut potential.energies) {
        *energy = round(*energy);
    }
    style
}

/// Reads a style by its path, or by its name in the data directory or among the starters.
pub fn find(library: &Library, name: &str) -> Result<CrowdStyle, FileError> {
    if name.contains(['/', '.']) || Path::new(name).is_file() {
        return read(Path::new(name));
    }
    let venue_styles = venue_styles(library);
    if let Some(style) = venue_styles.iter().find(|style| style.name == name) {
        return read(&style.path);
    }
    read_starter(name).unwrap_or_else(|| {
        let venue_names = venue_styles.iter().map(|style| style.name.as_str());
        let hint = suggestion(name, starter::NAMES.into_iter().chain(venue_names));
        Err(FileError::whole_file(name, format!("there is no such style; {hint}")))
    })
}

/// Reads every style, with its name: the starters in their order, then the venue's own. A venue's
/// style that has a starter's name takes that starter's place.
pub fn all(library: &Library) -> Vec<(String, Result<CrowdStyle, FileError>)> {
    let mut venue_styles = venue_styles(library);
    let mut all = Vec::new();
    for name in starter::NAMES {
        if let Some(replacement) = venue_styles.extract_if(.., |style| style.name == name).last() {
            all.push((replacement.name, read(&replacement.path)));
        } else if let Some(style) = read_starter(name) {
            all.push((name.into(), style));
        }
    }
    all.extend(venue_styles.into_iter().map(|style| (style.name, read(&style.path))));
    all
}

fn read(path: &Path) -> Result<CrowdStyle, FileError> {
    parse(&TextFile::read(path, SizeLimit::SETTINGS)?)
}

fn read_starter(name: &str) -> Option<Result<CrowdStyle, FileError>> {
    let bytes = STARTER_FILES.get_file(format!("{name}.ron"))?.contents().to_vec();
    Some(TextFile::decode(format!("built-in {name}.ron"), bytes).and_then(|text| parse(&text)))
}

/// A style file in the data directory.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct VenueStyle {
    name: String,
    path: PathBuf,
}

/// The styles in the data directory's `styles` folder and in the directory itself, by name.
fn venue_styles(library: &Library) -> Vec<VenueStyle> {
    if library.is_built_in_only() {
        return Vec::new();
    }
    let ron_files = |folder: &str| {
        let entries = library.data_dir().join(folder).read_dir().into_iter().flatten().flatten();
        entries
            .map(|entry| entry.path())
            .filter(|path| path.extension().is_some_and(|kind| kind == "ron") && path.is_file())
    };
    let mut styles: Vec<VenueStyle> = ron_files("styles")
        .chain(ron_files("").filter(|path| looks_like_style(path)))
        .filter_map(|path| Some(VenueStyle { name: path.file_stem()?.to_str()?.to_owned(), path }))
        .collect();
    styles.sort();
    styles
}

/// Tells a style from the other RON files of the data directory, by its first few lines.
fn looks_like_style(path: &Path) -> bool {
    let mut head = Vec::new();
    std::fs::File::open(path).and_then(|file| file.take(512).read_to_end(&mut head)).is_ok()
        && TextFile::decode(String::new(), head).is_ok_and(|text| text.body.contains("CrowdStyle"))
}
