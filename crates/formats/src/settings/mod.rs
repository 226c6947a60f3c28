//! The settings file. `config/settings.ron` explains each key.

mod values;

pub(super) use values::optional_matrix;

use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Deserialize;

use super::figure::FigureName;
use super::hours::Hours;
use super::notation::{self, Version};
use super::text::{FileError, Limit, Text};
use throng_exhibit::Activity;
use throng_methods::geometry::Rect;
use throng_methods::motion::Bank;
use throng_methods::touch::PanelSize;

/// Read when no file is named, if it exists.
const INSTALLED: &str = "/etc/throng/settings.ron";

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    pub version: Version<1>,
    pub scene: String,
    pub scenes: Vec<String>,
    pub stories: Vec<String>,
    pub modes: Vec<Activity>,
    pub language: String,
    pub font: Option<PathBuf>,
    pub logo: Option<PathBuf>,
    #[serde(deserialize_with = "values::idle")]
    pub idle_seconds: f32,
    #[serde(deserialize_with = "values::pin")]
    pub pin: Option<String>,
    pub hours: Option<Hours>,
    pub formations: Vec<FigureName>,
    pub motions: Option<PathBuf>,
    pub display: Display,
    pub panel: Panel,
    pub cleanup: Cleanup,
    pub teach: Teach,

    /// The file's folder, from which its relative paths start.
    #[serde(skip)]
    pub folder: PathBuf,
    /// The text that they were read from.
    #[serde(skip)]
    pub source: String,
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Display {
    pub mount: Mount,
    #[serde(deserialize_with = "values::bottom")]
    pub bottom_mm: f32,
    pub high_contrast: bool,
    pub reduced_motion: bool,
    pub mesh: bool,
    pub fields: bool,
    pub bounds: bool,
    pub styles: bool,
    pub random_styles: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub enum Mount {
    Wall,
    Table,
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Panel {
    pub device: DeviceChoice,
    #[serde(deserialize_with = "values::size")]
    pub size_mm: Option<PanelSize>,
    #[serde(deserialize_with = "values::matrix")]
    pub matrix: [f32; 6],
    #[serde(deserialize_with = "values::rotation")]
    pub rotation: u32,
    pub flip_x: bool,
    pub flip_y: bool,
    pub tiles: Vec<Tile>,
    #[serde(deserialize_with = "values::tuio")]
    pub tuio: Option<SocketAddr>,
}

/// The part of a wall that one of several panels covers.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Tile {
    pub device: DeviceChoice,
    #[serde(deserialize_with = "values::area")]
    pub area: Rect,
}

#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
pub enum DeviceChoice {
    Auto,
    Name(String),
    Path(PathBuf),
    Off,
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Cleanup {
    #[serde(deserialize_with = "values::jitter")]
    pub jitter_mm: f32,
    #[serde(deserialize_with = "values::flicker")]
    pub flicker_ms: f32,
    #[serde(deserialize_with = "values::dropout")]
    pub dropout_ms: f32,
    #[serde(deserialize_with = "values::palm")]
    pub palm_mm: f32,
    #[serde(deserialize_with = "values::stuck")]
    pub stuck_seconds: f32,
}

/// Empty text is filled in from the visitors' language.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Teach {
    pub enabled: bool,
    #[serde(deserialize_with = "values::short")]
    pub site: String,
    #[serde(deserialize_with = "values::short")]
    pub venue: String,
    #[serde(deserialize_with = "values::short")]
    pub contact: String,
    #[serde(deserialize_with = "values::short")]
    pub purpose: String,
    #[serde(deserialize_with = "values::short")]
    pub children: String,
    #[serde(deserialize_with = "values::retention")]
    pub retention_days: u16,
}

impl Teach {
    pub fn site(&self) -> &str {
        if self.site.is_empty() { &self.venue } else { &self.site }
    }
}

#[derive(Deserialize)]
#[serde(rename = "Settings")]
struct Entries<'a> {
    #[serde(borrow)]
    formations: Vec<&'a ron::value::RawValue>,
}

impl Settings {
    /// The named file, or else the installed one, or else the defaults.
    pub fn load(named: Option<&Path>) -> Result<Self, FileError> {
        let path = Self::path(named);
        if named.is_none() && !path.exists() {
            return Ok(Self::default());
        }
        Self::parse(&Text::read(path, Limit::SETTINGS)?, path.parent().unwrap_or(path))
    }

    pub fn path(named: Option<&Path>) -> &Path {
        named.unwrap_or(Path::new(INSTALLED))
    }

    pub fn parse(text: &Text, folder: &Path) -> Result<Self, FileError> {
        let settings =
            Self { folder: folder.to_owned(), source: text.body.clone(), ..notation::parse(text)? };
        let font = settings.font.as_ref().and_then(|font| std::fs::read(folder.join(font)).ok());
        for (index, name) in settings.formations.iter().enumerate() {
            let line = || notation::entry_line(text, |file: &Entries<'_>| &file.formations, index);
            name.load_in(folder, font.as_deref()).map_err(|cause| text.error(line(), cause))?;
        }
        Ok(settings)
    }

    pub fn bank(&self) -> Result<Arc<Bank>, FileError> {
        super::bank::load(self.motions.as_ref().map(|path| self.folder.join(path)).as_deref())
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            version: Version,
            scene: "square".into(),
            stories: ["evacuation", "museum", "race", "birds", "training", "street-show", "march"]
                .map(String::from)
                .into(),
            scenes: ["quarters", "gateway", "woodland", "city", "traffic", "obstacle-course"]
                .map(String::from)
                .into(),
            modes: Activity::ALL.into(),
            language: "en".into(),
            font: None,
            logo: None,
            idle_seconds: 60.0,
            pin: None,
            hours: None,
            formations: vec![
                FigureName::Disc,
                FigureName::Star,
                FigureName::Arrow,
                FigureName::Mouth,
                FigureName::L,
                FigureName::Word("HI".into()),
                FigureName::Square,
            ],
            motions: None,
            display: Display::default(),
            panel: Panel::default(),
            cleanup: Cleanup::default(),
            teach: Teach::default(),
            folder: PathBuf::new(),
            source: String::new(),
        }
    }
}

impl Default for Display {
    fn default() -> Self {
        Self {
            mount: Mount::Wall,
            bottom_mm: 700.0,
            high_contrast: false,
            reduced_motion: false,
            mesh: true,
            fields: true,
            bounds: false,
            styles: false,
            random_styles: false,
        }
    }
}

impl Default for Panel {
    fn default() -> Self {
        Self {
            device: DeviceChoice::Auto,
            size_mm: None,
            matrix: [1.0, 0.0, 0.0, 0.0, 1.0, 0.0],
            rotation: 0,
            flip_x: false,
            flip_y: false,
            tiles: Vec::new(),
            tuio: None,
        }
    }
}

impl Default for Cleanup {
    fn default() -> Self {
        Self {
            jitter_mm: 2.0,
            flicker_ms: 30.0,
            dropout_ms: 80.0,
            palm_mm: 45.0,
            stuck_seconds: 120.0,
        }
    }
}

impl Default for Teach {
    fn default() -> Self {
        Self {
            enabled: true,
            site: String::new(),
            venue: String::new(),
            contact: String::new(),
            purpose: String::new(),
            children: String::new(),
            retention_days: 730,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_commented_file_states_the_defaults() {
        let text = Text {
            name: "settings".into(),
            body: include_str!("../../../../config/settings.ron").into(),
        };
        assert_eq!(notation::parse::<Settings>(&text).unwrap(), Settings::default());
    }
}
