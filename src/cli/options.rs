//! Options that several commands share.

use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use throng_exhibit::{Learnt, ModeId, Registry, SceneSource};
use throng_formats::library::Library;
use throng_formats::settings::Settings;
use throng_formats::starter_gestures;
use throng_formats::text::FileError;
use throng_methods::touch::PanelSize;

use super::print_message;
use crate::input::{Replay, ReplayOptions};
use crate::kiosk::ContentSource;
use crate::store::{StoreDirectory, TrainingSet};

/// The settings, and how touches are read.
#[derive(Args)]
pub struct InputOptions {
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

impl InputOptions {
    pub fn settings(&self) -> Result<Settings, FileError> {
        let mut settings = Settings::load(self.config.as_deref())?;
        settings.panel.size_mm = self.panel.or(settings.panel.size_mm);
        Ok(settings)
    }

    pub fn replay(&self, path: &Path, raw: bool, settings: &Settings) -> Result<Replay, FileError> {
        Replay::read(path, self.replay_options(raw), settings)
    }

    pub fn replay_options(&self, raw: bool) -> ReplayOptions {
        ReplayOptions { raw, any_device: self.any_device }
    }
}

/// What is shown.
#[derive(Args)]
pub struct SceneOptions {
    /// A scene's name, or a scene file [default: from the settings]
    #[arg(long, value_name = "NAME|FILE")]
    pub scene: Option<String>,
    /// What fingers do [default: stories if the scene has a story, else shape]
    #[arg(long, value_parser = mode_parser())]
    pub mode: Option<ModeId>,
    /// The venue's own files and the collected gestures [default: ~/.local/share/throng]
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
}

impl SceneOptions {
    pub fn library(&self) -> Library {
        Library::new(self.data.clone())
    }

    pub fn content_source(&self, input: &InputOptions) -> ContentSource {
        ContentSource {
            config: input.config.clone(),
            library: self.library(),
            scene: self.scene.clone(),
            panel: input.panel,
            is_unattended: false,
        }
    }
}

/// Parses `--mode`. Its values are the names of the registry's modes, in lower case.
fn mode_parser() -> impl TypedValueParser<Value = ModeId> {
    let registry = Registry::built_in();
    let modes: Vec<ModeId> =
        registry.modes().filter(|mode| mode.scenes != SceneSource::Draft).collect();
    let value = |mode: &ModeId| PossibleValue::new(mode.name.to_lowercase()).help(mode.summary);
    PossibleValuesParser::new(modes.iter().map(value)).try_map(move |name| {
        let found = modes.iter().find(|mode| mode.name.eq_ignore_ascii_case(&name));
        found.copied().ok_or("there is no such mode")
    })
}

pub fn store_directory(library: &Library) -> StoreDirectory {
    StoreDirectory::new(library.data_dir())
}

/// What the kiosk would learn: the generated examples, and the gestures that have been collected.
pub fn learn_gestures(library: &Library) -> Result<Learnt, FileError> {
    let mut training_set = TrainingSet::new(starter_gestures::load(library)?);
    let store = store_directory(library).open();
    Ok(match store.and_then(|store| training_set.train(store.as_ref())) {
        Ok(learnt) => learnt,
        Err(error) => {
            print_message("warning", format_args!("{error}; using the generated examples alone"));
            Learnt::at_first(training_set.generated)
        }
    })
}

/// Parses a duration in seconds.
pub fn seconds(text: &str) -> Result<f64, String> {
    // The limit is thirty years, so that no conversion to a `Duration` overflows.
    text.parse()
        .ok()
        .filter(|seconds| (0.0..=1e9).contains(seconds))
        .ok_or("expected a number of seconds, 0 or more".into())
}

/// A parser for a number in a range.
pub fn within(least: f32, most: f32) -> impl Fn(&str) -> Result<f32, String> + Clone {
    move |text| {
        let number = text.parse().ok().filter(|number| (least..=most).contains(number));
        number.ok_or(format!("expected a number from {least} to {most}"))
    }
}

/// Rounds to so many decimal places for JSON, where an `f32` would print with a tail of digits.
pub fn rounded(value: f32, places: i32) -> f64 {
    (f64::from(value) * 10_f64.powi(places)).round() / 10_f64.powi(places) + 0.0
}
