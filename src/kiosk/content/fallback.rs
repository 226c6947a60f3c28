//! With nobody there to mend broken settings, the kiosk starts on the last ones that worked.
//! Such a stand-in never has less of a PIN, or collects more, than the venue's own files ask for.

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use throng_formats::atomic_file::AtomicFile;
use throng_formats::library::Library;
use throng_formats::operator_changes::OperatorChanges;
use throng_formats::settings::{Safeguards, Settings};
use throng_formats::starter_gestures;
use throng_formats::text::{FileError, SizeLimit, TextFile};
use throng_methods::gesture::Recogniser;

use super::{Content, ContentSource};

/// The content that the kiosk starts with.
pub struct StartingContent {
    pub content: Content,
    /// Present if the content is a stand-in for what the venue wrote.
    pub fault: Option<ContentFault>,
}

pub struct ContentFault {
    /// The file to watch, so that the kiosk reloads when it has been mended.
    pub file: PathBuf,
    /// What is wrong, and what runs instead.
    pub message: String,
}

impl ContentSource {
    fn last_good_path(&self) -> PathBuf {
        self.data().join("last-good-settings.ron")
    }

    pub(super) fn keep_as_last_good(&self, settings: &Settings) {
        let write = || -> anyhow::Result<()> {
            let mut file = AtomicFile::private_in_folder(&self.last_good_path())?;
            file.write_all(settings.source.as_bytes())?;
            Ok(file.commit()?)
        };
        if self.is_unattended && !settings.source.is_empty() {
            write().unwrap_or_else(|error| tracing::warn!("{error}"));
        }
    }

    /// Settings that have vanished must not pass for a wish to run on the defaults, which have no PIN.
    pub(super) fn check_settings_not_lost(&self, settings: &Settings) -> Result<(), FileError> {
        let last_good = self.last_good_path();
        if self.is_unattended && settings.file_name.is_none() && last_good.exists() {
            let cause =
                format!("it is gone; to run without it, delete {} too", last_good.display());
            return Err(FileError::whole_file(
                Settings::path(self.config.as_deref()).display(),
                cause,
            ));
        }
        Ok(())
    }

    /// When unattended, the built-in gestures stand in for a venue's that are broken.
    pub(in crate::kiosk) fn starter_gestures(&self) -> Result<Arc<Recogniser>, FileError> {
        match starter_gestures::load(&self.library) {
            Err(error) if self.is_unattended => {
                tracing::error!("{error}; running on the built-in starter gestures");
                starter_gestures::load(&Library::default())
            }
            outcome => outcome,
        }
    }

    /// Like [`Self::load`], but when unattended it falls back instead of failing.
    pub fn load_at_start(&self) -> Result<StartingContent, FileError> {
        let error = match self.load() {
            Ok(content) => return Ok(StartingContent { content, fault: None }),
            Err(error) if self.is_unattended => error,
            Err(error) => return Err(error),
        };
        let changes = OperatorChanges::load(self.data()).unwrap_or_default();
        let (stand_in, remedy) = match self.load_last_good(&changes) {
            Ok(content) => (content, "running on the last good settings"),
            Err(_) => (self.load_defaults(&changes)?, "running on the defaults"),
        };
        let (content, restrictions) = self.safeguarded(stand_in);
        let message = format!("{error}; {remedy}{restrictions}");
        tracing::error!("{message}");
        Ok(StartingContent {
            content,
            fault: Some(ContentFault { file: error.faulty_file().into(), message }),
        })
    }

    /// Takes content that stands in for files which cannot be loaded, and applies whatever those files
    /// can still be seen to ask for. Also returns the end of a sentence on what is switched off.
    pub(in crate::kiosk) fn safeguarded(&self, mut content: Content) -> (Content, &'static str) {
        let (pin, consent) = (&mut content.settings.pin, &mut content.catalogue.consent);
        if let Some(asked) = Safeguards::read(Settings::path(self.config.as_deref())) {
            *pin = if asked.is_pin_certain {
                asked.pin.or(pin.take())
            } else {
                pin.take().or(asked.pin)
            };
            consent.collects_gestures &= asked.allows_gestures;
            consent.collects_study_results &= asked.allows_study;
        }
        match OperatorChanges::load(self.data()) {
            Ok(changes) => consent.collects_gestures &= !changes.hides_collection(),
            Err(_) => (consent.collects_gestures, consent.collects_study_results) = (false, false),
        }
        let restrictions = match (consent.collects_gestures, consent.collects_study_results) {
            (true, true) => "",
            (true, false) => ", with the study off",
            (false, true) => ", with Teach mode off",
            (false, false) => ", with collection off",
        };
        content.catalogue.modes.retain(|mode| consent.allows(mode.collects));
        (content, restrictions)
    }

    fn load_last_good(&self, changes: &OperatorChanges) -> Result<Content, FileError> {
        // Paths in the copy still start from the folder of the real settings.
        let path = Settings::path(self.config.as_deref());
        let text = TextFile::read(&self.last_good_path(), SizeLimit::SETTINGS)?;
        self.load_with(Settings::parse(&text, path.parent().unwrap_or(path))?, changes)
    }

    fn load_defaults(&self, changes: &OperatorChanges) -> Result<Content, FileError> {
        let mut settings = Settings::default();
        // Nobody may be asked for data under a notice that the venue did not write.
        settings.teach.enabled = false;
        settings.study.enabled = false;
        // The last good settings may have failed only through a file that they name.
        settings.pin = Safeguards::read(&self.last_good_path()).and_then(|last_good| last_good.pin);
        Self { library: Library::default(), scene: None, ..self.clone() }
            .load_with(settings, changes)
    }
}
