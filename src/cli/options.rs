//! Options that several commands share.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::bail;
use clap::{Args, ValueEnum};

use crate::input::{ReadOptions, Replay};
use crate::kiosk::Recipe;
use crate::store::{Shelf, Syllabus};
use throng_formats::library::Library;
use throng_formats::settings::Settings;
use throng_formats::text::{FileError, Text};
use throng_formats::{gestures, scene};
use throng_methods::gesture::Recogniser;
use throng_methods::touch::PanelSize;
use throng_world::World;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Mode {
    /// Fingers drag, bend and stretch formations
    Shape,
    /// Any free gesture becomes a motion of the nearest crowd
    Gesture,
    /// A puck blends the styles of example crowds, and a finger draws the way
    Styles,
    /// Fingers start news, and each person reacts by their own rules
    Stories,
    /// Visitors show the gesture that they would use for a motion, and may donate it
    Teach,
    /// Collect the stars against the clock
    Challenge,
    /// Compare touch with a mouse, as one participant
    Study,
    /// The loop that plays when nobody is there
    Attract,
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
    pub scene: Option<String>,
    /// What fingers do [default: stories if the scene has a story, else shape]
    #[arg(long, value_enum)]
    pub mode: Option<Mode>,
    /// The venue's own files and the collected gestures [default: ~/.local/share/throng]
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
}

impl Setup {
    pub fn wants(&self, mode: Mode) -> bool {
        self.mode == Some(mode)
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
        let (world, warnings) = scene::read_with(&text, settings.bank()?, seed)?;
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

    pub fn recipe(&self, input: &Input) -> Recipe {
        Recipe {
            config: input.config.clone(),
            library: self.library(),
            scene: self.scene.clone(),
            panel: input.panel,
            is_unattended: false,
        }
    }
}

pub fn shelf(library: &Library) -> Shelf {
    Shelf::new(library.data())
}

/// As the kiosk has it: the generated examples, and what has been collected.
pub fn recogniser(library: &Library) -> Result<Arc<Recogniser>, FileError> {
    let mut syllabus = Syllabus::new(gestures::load(library)?);
    let learnt = shelf(library).open().and_then(|store| syllabus.learn(store.as_ref()));
    Ok(learnt.map_or_else(
        |error| {
            super::complain("warning", format_args!("{error}; using the generated examples alone"));
            syllabus.generated
        },
        |learnt| Arc::new(learnt.0),
    ))
}

pub fn seconds(text: &str) -> Result<f64, String> {
    // Thirty years, which no duration overflows.
    text.parse()
        .ok()
        .filter(|seconds| (0.0..=1e9).contains(seconds))
        .ok_or("expected a number of seconds, 0 or more".into())
}

pub fn within(least: f32, most: f32) -> impl Fn(&str) -> Result<f32, String> + Clone {
    move |text| {
        let number = text.parse().ok().filter(|number| (least..=most).contains(number));
        number.ok_or(format!("expected a number from {least} to {most}"))
    }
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

/// For JSON, where a single-precision number would print with a tail.
pub fn rounded(value: f32, places: i32) -> f64 {
    (f64::from(value) * 10_f64.powi(places)).round() / 10_f64.powi(places) + 0.0
}
