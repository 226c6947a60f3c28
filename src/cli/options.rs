//! Options that several commands share.

use std::path::{Path, PathBuf};

use anyhow::bail;
use clap::{Args, ValueEnum};

use crate::formats::library::Library;
use crate::formats::scene;
use crate::formats::settings::Settings;
use crate::formats::text::{FileError, Text};
use crate::input::{ReadOptions, Replay};
use crate::kiosk::Playlist;
use crate::touch::PanelSize;
use crate::world::World;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Mode {
    /// Fingers drag, bend and stretch formations
    Shape,
    /// Any free gesture becomes a motion of the nearest crowd
    Gesture,
    /// Fingers start news, and each person reacts by their own rules
    Stories,
}

/// The settings, and how touches are read.
#[derive(Args)]
pub struct Input {
    /// The settings [default: /etc/throng/settings.ron, if it exists]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// The panel's size in millimetres [default: as it states, if believable, else 1210x680]
    #[arg(long, value_name = "WxH")]
    panel: Option<PanelSize>,
    /// Read a recording of a touchpad or a pen as if it were a touchscreen
    #[arg(long)]
    any_device: bool,
}

impl Input {
    pub fn settings(&self) -> Result<Settings, FileError> {
        let mut settings = Settings::load(self.config.as_deref())?;
        settings.panel.size_mm = self.panel.or(settings.panel.size_mm);
        Ok(settings)
    }

    pub fn replay(&self, path: &Path, raw: bool, settings: &Settings) -> Result<Replay, FileError> {
        Replay::read(path, ReadOptions { raw, any_device: self.any_device }, settings)
    }
}

/// What is shown.
#[derive(Args)]
pub struct Setup {
    /// A scene's name, or a scene file [default: from the settings]
    #[arg(long, value_name = "NAME|FILE")]
    scene: Option<String>,
    /// What fingers do [default: stories if the scene has a story, else shape]
    #[arg(long, value_enum)]
    mode: Option<Mode>,
    /// The venue's own scenes and translations [default: ~/.local/share/throng]
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
}

impl Setup {
    pub fn wants_gestures(&self) -> bool {
        self.mode == Some(Mode::Gesture)
    }

    pub fn library(&self) -> Library {
        Library::new(self.data.clone())
    }

    /// The first scene, and the world that it makes.
    pub fn world(&self, settings: &Settings, seed: u64) -> anyhow::Result<(Text, World)> {
        let text = match (&self.scene, self.mode, settings.stories.first()) {
            (Some(name), ..) => self.library().scene(name, Path::new(""))?,
            (None, Some(Mode::Stories), Some(first)) => {
                self.library().scene(first, &settings.folder)?
            }
            (None, ..) => self.library().scene(&settings.scene, &settings.folder)?,
        };
        let (world, warnings) = scene::read(&text, seed)?;
        warnings.iter().for_each(|warning| super::complain("warning", warning));
        match (self.mode, &world.scene.story) {
            (Some(Mode::Stories), None) => {
                bail!(FileError::whole(text.name, "it has no `story` for --mode stories"))
            }
            (Some(Mode::Shape | Mode::Gesture), Some(_)) => {
                bail!(FileError::whole(text.name, "it is a story; leave out --mode"))
            }
            _ => Ok((text, world)),
        }
    }

    /// The scenes of the settings, with the first scene in its place among them.
    pub fn playlist(
        &self,
        settings: &Settings,
        first: Text,
        is_story: bool,
    ) -> Result<Playlist, FileError> {
        let named = |name: &String| self.library().scene(name, &settings.folder);
        let mut stories = settings.stories.iter().map(named).collect::<Result<Vec<_>, _>>()?;
        if !is_story {
            return Ok(Playlist { home: Some(first), stories, story: None });
        }
        let home = Some(named(&settings.scene)?).filter(|home| home.body != first.body);
        let story =
            stories.iter().position(|story| story.body == first.body).unwrap_or_else(|| {
                stories.push(first);
                stories.len() - 1
            });
        Ok(Playlist { home, stories, story: Some(story) })
    }
}

pub fn seconds(text: &str) -> Result<f64, String> {
    // Thirty years, which no duration overflows.
    text.parse()
        .ok()
        .filter(|seconds| (0.0..=1e9).contains(seconds))
        .ok_or("expected a number of seconds, 0 or more".into())
}

/// Runs `work` with that many threads for the parallel phases, or one for each core.
pub fn with_threads<T: Send>(
    threads: Option<u16>,
    work: impl FnOnce() -> anyhow::Result<T> + Send,
) -> anyhow::Result<T> {
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads.map_or(0, usize::from))
        .build()?
        .install(work)
}
