//! Reads the settings file. `config/settings.ron` explains each key and gives its default.

mod questions;
mod safeguards;
mod values;

use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use safeguards::Safeguards;
use serde::Deserialize;
use throng_exhibit::{ModeId, Question, Registry};
use throng_methods::formation::Figure;
use throng_methods::geometry::Rect;
use throng_methods::motion::MotionBank;
use throng_methods::touch::PanelSize;
pub(super) use values::optional_matrix;

use crate::figure::FigureSpec;
use crate::motion_bank;
use crate::opening_hours::OpeningHours;
use crate::ron_file::{self, Version};
use crate::text::{FileError, SizeLimit, TextFile, read_bytes};

/// The file that is read, if it exists, when the command line names none.
const INSTALLED_PATH: &str = "/etc/throng/settings.ron";

/// The contents of the settings file.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    pub version: Version<1>,
    /// The name or path of the scene that the kiosk starts with.
    pub scene: String,
    /// The other scenes that are offered in Shape and Gesture mode.
    pub scenes: Vec<String>,
    /// The scenes that are offered in Stories mode.
    pub stories: Vec<String>,
    pub modes: Vec<ModeId>,
    pub language: String,
    pub font: Option<PathBuf>,
    /// A PNG picture that the crowd forms in the attract loop.
    pub logo: Option<PathBuf>,
    /// The time without a visitor until the attract loop returns. 0 means never.
    #[serde(deserialize_with = "values::idle")]
    pub idle_seconds: f32,
    /// The digits that open the operator's panel.
    #[serde(deserialize_with = "values::pin")]
    pub pin: Option<String>,
    pub hours: Option<OpeningHours>,
    /// The figures that the Form button offers.
    pub formations: Vec<FigureSpec>,
    /// The path of the venue's motion bank.
    pub motions: Option<PathBuf>,
    pub display: DisplaySettings,
    pub panel: PanelSettings,
    pub cleanup: CleanupSettings,
    pub teach: TeachSettings,
    pub study: StudySettings,

    /// The file's folder, from which its relative paths start.
    #[serde(skip)]
    pub folder: PathBuf,
    /// The text that the settings were read from.
    #[serde(skip)]
    pub source: String,
    /// The name that errors give for the file, or `None` if the settings came from no file.
    #[serde(skip)]
    pub file_name: Option<String>,
    /// The `formations`, if they were built when the file was checked.
    #[serde(skip)]
    pub built_formations: Option<Vec<Figure>>,
}

/// How the screen is mounted, and what is drawn on it.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(rename = "Display", default, deny_unknown_fields)]
pub struct DisplaySettings {
    pub mount: Mount,
    /// On a wall, the height of the bottom of the picture above the floor.
    #[serde(deserialize_with = "values::bottom")]
    pub bottom_mm: f32,
    pub high_contrast: bool,
    pub reduced_motion: bool,
    /// Whether to draw each crowd's control mesh.
    pub mesh: bool,
    /// Whether to draw contours and flow marks on the ground.
    pub fields: bool,
    /// Whether to draw the collision bounds and their events.
    pub bounds: bool,
    /// Whether to colour people by their motion style.
    pub styles: bool,
    /// Whether to pick motion styles at random, for comparison with selecting them.
    pub random_styles: bool,
}

/// How the screen is mounted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub enum Mount {
    /// Upright: people stand up the screen.
    Wall,
    /// Flat: people are seen from above.
    Table,
}

/// Which touch panels to read, and how their coordinates map to the picture.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(rename = "Panel", default, deny_unknown_fields)]
pub struct PanelSettings {
    pub device: DeviceChoice,
    /// The size of the picture on the glass. `None` takes the size that the panel states.
    #[serde(deserialize_with = "values::size")]
    pub size_mm: Option<PanelSize>,
    /// libinput's calibration matrix, on coordinates from 0 to 1.
    #[serde(deserialize_with = "values::matrix")]
    pub matrix: [f32; 6],
    /// Degrees clockwise, applied after the matrix and before the flips.
    #[serde(deserialize_with = "values::rotation")]
    pub rotation: u32,
    pub flip_x: bool,
    pub flip_y: bool,
    pub tiles: Vec<PanelTile>,
    /// The address on which to listen for TUIO cursors.
    #[serde(deserialize_with = "values::tuio")]
    pub tuio: Option<SocketAddr>,
}

/// The part of a wall that one of several panels covers.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(rename = "Tile", deny_unknown_fields)]
pub struct PanelTile {
    pub device: DeviceChoice,
    /// In coordinates from 0 to 1 across the picture, before the calibration matrix.
    #[serde(deserialize_with = "values::area")]
    pub area: Rect,
}

/// Which input devices to read.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
pub enum DeviceChoice {
    /// Every touchscreen.
    Auto,
    /// The devices that have this text in their name.
    Name(String),
    /// The device at this path.
    Path(PathBuf),
    /// No device: only the window's touches and the mouse are used.
    Off,
}

/// The thresholds for cleaning up raw touches.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(rename = "Cleanup", default, deny_unknown_fields)]
pub struct CleanupSettings {
    /// How far a resting finger must move to count as moving.
    #[serde(deserialize_with = "values::jitter")]
    pub jitter_mm: f32,
    /// Contacts shorter than this are dropped.
    #[serde(deserialize_with = "values::flicker")]
    pub flicker_ms: f32,
    /// A contact that vanishes for less than this carries on.
    #[serde(deserialize_with = "values::dropout")]
    pub dropout_ms: f32,
    /// A contact wider than this is a palm.
    #[serde(deserialize_with = "values::palm")]
    pub palm_mm: f32,
    /// A contact that stays in place for this long is cancelled.
    #[serde(deserialize_with = "values::stuck")]
    pub stuck_seconds: f32,
}

/// Whether gestures are collected, and what the consent notice says. Text that is left empty gets
/// general wording in the visitors' language.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(rename = "Teach", default, deny_unknown_fields)]
pub struct TeachSettings {
    pub enabled: bool,
    /// Stored with each gesture, to tell kiosks apart.
    #[serde(deserialize_with = "values::notice_text")]
    pub(crate) site: String,
    #[serde(deserialize_with = "values::notice_text")]
    pub venue: String,
    #[serde(deserialize_with = "values::notice_text")]
    pub contact: String,
    #[serde(deserialize_with = "values::notice_text")]
    pub purpose: String,
    /// What the notice says about children taking part.
    #[serde(deserialize_with = "values::notice_text")]
    pub children: String,
    /// How long a donation is kept before it is erased.
    #[serde(deserialize_with = "values::retention")]
    pub retention_days: u16,
    /// What donors are asked once they have agreed.
    #[serde(deserialize_with = "questions::read")]
    pub questions: Vec<Question>,
}

/// The study takes its notice's details from [`TeachSettings`].
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(rename = "Study", default, deny_unknown_fields)]
pub struct StudySettings {
    pub enabled: bool,
}

impl Default for StudySettings {
    fn default() -> Self {
        Self { enabled: true }
    }
}

impl TeachSettings {
    /// The name of the site, or that of the venue if none is set.
    pub fn site(&self) -> &str {
        if self.site.is_empty() { &self.venue } else { &self.site }
    }
}

/// The settings file, parsed again to find the line of a faulty formation.
#[derive(Deserialize)]
#[serde(rename = "Settings")]
struct RawFormations<'a> {
    #[serde(borrow)]
    formations: Vec<&'a ron::value::RawValue>,
}

impl Settings {
    /// Reads the named file, or else the installed one. With neither, it returns the defaults.
    pub fn load(named: Option<&Path>) -> Result<Self, FileError> {
        let path = Self::path(named);
        if named.is_none() && ron_file::is_absent(path) {
            return Ok(Self::default());
        }
        Self::parse(&TextFile::read(path, SizeLimit::SETTINGS)?, path.parent().unwrap_or(path))
    }

    /// The path of the file that [`Self::load`] reads.
    pub fn path(named: Option<&Path>) -> &Path {
        named.unwrap_or(Path::new(INSTALLED_PATH))
    }

    /// Parses the settings, and checks that each formation can be built. Relative paths start from
    /// `folder`.
    pub fn parse(text: &TextFile, folder: &Path) -> Result<Self, FileError> {
        let settings = Self {
            folder: folder.to_owned(),
            source: text.body.clone(),
            file_name: Some(text.name.clone()),
            ..ron_file::parse(text)?
        };
        let font = settings
            .font
            .as_ref()
            .and_then(|font| read_bytes(&folder.join(font), SizeLimit::PICTURE).ok());
        let mut figures = Vec::new();
        for (index, name) in settings.formations.iter().enumerate() {
            let line =
                || ron_file::entry_line(text, |file: &RawFormations<'_>| &file.formations, index);
            let figure = name.load_with_font(folder, font.as_deref());
            figures.push(figure.map_err(|cause| text.error(line(), cause))?);
        }
        Ok(Self { built_formations: Some(figures), ..settings })
    }

    /// Puts the settings' file and the line of `key` in front of an error in what that key names.
    /// The line is 1 if the key is left out. Settings that came from no file add nothing.
    pub fn error_at(&self, key: &str, error: FileError) -> FileError {
        let Some(name) = &self.file_name else { return error };
        let has_key = |line: &str| line.split("//").next().is_some_and(|code| code.contains(key));
        let mut located = FileError::whole_file(name, &error).caused_by_file(error.faulty_file());
        located.line = Some(1 + self.source.lines().position(has_key).unwrap_or(0));
        located
    }

    /// The figure of each of the `formations`. Words are set in `font`, which must be the one that
    /// the settings name.
    pub fn load_formations(&self, font: Option<&[u8]>) -> Result<Vec<Figure>, FileError> {
        if let Some(figures) = &self.built_formations {
            return Ok(figures.clone());
        }
        let figures = self.formations.iter().map(|spec| spec.load_with_font(&self.folder, font));
        figures
            .collect::<Result<_, _>>()
            .map_err(|cause| FileError::whole_file("`formations`", cause))
    }

    /// Loads the logo, if the settings name one.
    pub fn load_logo(&self) -> Result<Option<Figure>, FileError> {
        let Some(path) = &self.logo else { return Ok(None) };
        FigureSpec::Logo(path.clone()).load(&self.folder).map(Some).map_err(|cause| {
            let error = FileError::whole_file("`logo`", cause);
            self.error_at("logo", error.caused_by_file(&self.folder.join(path)))
        })
    }

    /// Loads the motion bank that the settings name, or else the starter bank.
    pub fn load_motion_bank(&self) -> Result<Arc<MotionBank>, FileError> {
        motion_bank::load(self.motions.as_ref().map(|path| self.folder.join(path)).as_deref())
            .map_err(|error| self.error_at("motions", error))
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            version: Version,
            scene: "square".into(),
            stories: [
                "evacuation",
                "museum",
                "race",
                "birds",
                "training",
                "street-show",
                "march",
                "market",
                "tag",
            ]
            .map(String::from)
            .into(),
            scenes: [
                "quarters",
                "gateway",
                "woodland",
                "city",
                "traffic",
                "obstacle-course",
                "festival",
            ]
            .map(String::from)
            .into(),
            modes: Registry::built_in().dock_modes().collect(),
            language: "en".into(),
            font: None,
            logo: None,
            idle_seconds: 60.0,
            pin: None,
            hours: None,
            formations: vec![
                FigureSpec::Disc,
                FigureSpec::Star,
                FigureSpec::Arrow,
                FigureSpec::Mouth,
                FigureSpec::L,
                FigureSpec::Word("HI".into()),
                FigureSpec::Square,
            ],
            motions: None,
            display: DisplaySettings::default(),
            panel: PanelSettings::default(),
            cleanup: CleanupSettings::default(),
            teach: TeachSettings::default(),
            study: StudySettings::default(),
            folder: PathBuf::new(),
            source: String::new(),
            file_name: None,
            built_formations: None,
        }
    }
}

impl Default for DisplaySettings {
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

impl Default for PanelSettings {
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

impl Default for CleanupSettings {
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

impl Default for TeachSettings {
    fn default() -> Self {
        Self {
            enabled: true,
            site: String::new(),
            venue: String::new(),
            contact: String::new(),
            purpose: String::new(),
            children: String::new(),
            retention_days: 730,
            questions: Vec::new(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_commented_file_states_the_defaults() {
        let text = TextFile {
            name: "settings".into(),
            body: include_str!("../../../../config/settings.ron").into(),
        };
        let stated: Settings = ron_file::parse(&text).unwrap();
        assert_eq!(format!("{stated:#?}"), format!("{:#?}", Settings::default()));
    }
}
