//! Options that several commands share.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use crate::formats::library::Library;
use crate::formats::scene;
use crate::formats::settings::Settings;
use crate::formats::text::FileError;
use crate::input::{ReadOptions, Replay};
use crate::touch::PanelSize;
use crate::world::World;

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum Mode {
    /// Fingers drag, bend and stretch formations
    #[default]
    Shape,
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
    /// What fingers do
    #[arg(long, value_enum, default_value_t)]
    mode: Mode,
    /// The venue's own scenes and translations [default: ~/.local/share/throng]
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
}

impl Setup {
    pub fn library(&self) -> Library {
        Library::new(self.data.clone())
    }

    pub fn world(&self, settings: &Settings, seed: u64) -> Result<World, FileError> {
        let text = match &self.scene {
            Some(name) => self.library().scene(name, Path::new(""))?,
            None => self.library().scene(&settings.scene, &settings.folder)?,
        };
        let (world, warnings) = scene::read(&text, seed)?;
        warnings.iter().for_each(|warning| super::complain("warning", warning));
        Ok(world)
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
