//! With nobody there to mend the settings, the kiosk starts on the last ones that worked.

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use super::{Programme, Recipe};
use throng_formats::adjustments::Adjustments;
use throng_formats::gestures;
use throng_formats::library::Library;
use throng_formats::output::Output;
use throng_formats::settings::Settings;
use throng_formats::text::{FileError, Limit, Text};
use throng_methods::gesture::Recogniser;

impl Recipe {
    fn copy(&self) -> PathBuf {
        self.data().join("last-good-settings.ron")
    }

    pub(super) fn remember(&self, settings: &Settings) {
        let write = || -> anyhow::Result<()> {
            let mut file = Output::private_in_folder(&self.copy())?;
            file.write_all(settings.source.as_bytes())?;
            Ok(file.finish()?)
        };
        if self.is_unattended && !settings.source.is_empty() {
            write().unwrap_or_else(|error| tracing::warn!("{error}"));
        }
    }

    /// The built-in gestures stand in for a venue's that are broken.
    pub(super) fn starters(&self) -> Result<Arc<Recogniser>, FileError> {
        match gestures::load(&self.library) {
            Err(fault) if self.is_unattended => {
                tracing::error!("{fault}; running on the built-in starter gestures");
                gestures::load(&Library::default())
            }
            outcome => outcome,
        }
    }

    /// With the fault, if the programme is a stand-in.
    pub fn load_at_start(&self) -> Result<(Programme, Option<String>), FileError> {
        let fault = match self.load() {
            Err(fault) if self.is_unattended => fault,
            outcome => return outcome.map(|programme| (programme, None)),
        };
        let (path, adjustments) = (
            Settings::path(self.config.as_deref()),
            Adjustments::load(self.data()).unwrap_or_default(),
        );
        let last_good = Text::read(&self.copy(), Limit::SETTINGS)
            .and_then(|text| Settings::parse(&text, path.parent().unwrap_or(path)))
            .and_then(|settings| self.load_with(settings, adjustments.clone()));
        let (mut programme, remedy) = match last_good {
            Ok(programme) => (programme, "running on the last good settings"),
            // Nobody may be asked for data under a notice that the venue did not write.
            Err(_) => {
                let (mut settings, bare) = (
                    Settings::default(),
                    Self { library: Library::default(), scene: None, ..self.clone() },
                );
                settings.teach.enabled = false;
                (
                    bare.load_with(settings, adjustments)?,
                    "running on the defaults, with collection off",
                )
            }
        };
        programme.watched.push(fault.file.clone().into());
        tracing::error!("{fault}; {remedy}");
        Ok((programme, Some(format!("{fault}; {remedy}"))))
    }
}
