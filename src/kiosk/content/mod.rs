//! Everything that the kiosk takes from a venue's files. It is read and checked as a whole, so that
//! a bad edit changes nothing.

mod fallback;
mod figures;
mod first_scene;
mod scenes;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use fallback::StartingContent;
use throng_exhibit::{Catalogue, ConsentPolicy, ModeId, Registry, SceneRequest, Terms, TextKey};
use throng_formats::library::Library;
use throng_formats::operator_changes::OperatorChanges;
use throng_formats::settings::{Mount, Settings};
use throng_formats::text::{FileError, TextFile};
use throng_formats::translations::Translations;
use throng_methods::motion::MotionBank;
use throng_methods::touch::PanelSize;

use self::scenes::SceneSet;

/// Where the content comes from, and what the command line overrides.
#[derive(Clone, Default)]
pub struct ContentSource {
    /// The settings file. `None` is the usual one.
    pub config: Option<PathBuf>,
    pub library: Library,
    /// The scene to show first, instead of the one in the settings.
    pub scene: Option<String>,
    pub panel: Option<PanelSize>,
    /// Whether nobody is there to mend a broken file, so that the kiosk must start without it.
    pub is_unattended: bool,
}

#[derive(Clone)]
pub struct Content {
    pub settings: Settings,
    pub translations: Translations,
    pub bank: Arc<MotionBank>,
    pub catalogue: Catalogue,
    /// The text of every scene that can be shown, by name.
    pub scenes: BTreeMap<String, TextFile>,
    /// The names of the scenes that the operator can hide.
    pub listed_scenes: Vec<String>,
    /// The scene that was asked for first, in Shape mode or, if it has a story, in Stories mode.
    first: SceneRequest,
    /// The files and folders whose changes make the kiosk reload.
    pub watched: Vec<PathBuf>,
}

impl ContentSource {
    /// The venue's data directory.
    pub fn data(&self) -> &Path {
        self.library.data_dir()
    }

    pub fn load(&self) -> Result<Content, FileError> {
        let settings = Settings::load(self.config.as_deref())?;
        self.check_settings_not_lost(&settings)?;
        let content = self.load_with(settings, &OperatorChanges::load(self.data())?)?;
        self.keep_as_last_good(&content.settings);
        Ok(content)
    }

    /// `changes` are those that the operator has made from the panel.
    pub fn load_with(
        &self,
        settings: Settings,
        changes: &OperatorChanges,
    ) -> Result<Content, FileError> {
        self.load_and_warn(settings, changes, &mut drop)
    }

    /// Like [`Self::load_with`], and passes the warnings about the venue's scenes to `warn`.
    pub fn load_and_warn(
        &self,
        mut settings: Settings,
        changes: &OperatorChanges,
        warn: &mut dyn FnMut(FileError),
    ) -> Result<Content, FileError> {
        settings.panel.size_mm = self.panel.or(settings.panel.size_mm);
        changes.apply_calibration(&mut settings);
        let scenes = SceneSet::load(self, &settings, changes, warn)?;
        let translations = Translations::load(&self.library, &settings)?;
        let logo = settings.load_logo()?;
        let bank = settings.load_motion_bank()?;
        let mut catalogue = Catalogue {
            modes: Vec::new(),
            figures: figures::for_menu(&settings, &translations)?,
            attract_figures: figures::for_attract_loop(&settings, &translations, logo)?,
            free_play: scenes.free_play,
            stories: scenes.stories,
            challenges: scenes.challenges,
            idle_timeout: (settings.idle_seconds > 0.0).then_some(settings.idle_seconds),
            reduced_motion: settings.display.reduced_motion,
            is_table: settings.display.mount == Mount::Table,
            bottom_mm: settings.display.bottom_mm,
            consent: consent_policy(&settings, &translations),
        };
        // Hiding a mode from the operator's panel stops its collection too.
        catalogue.consent.collects_gestures &= !changes.hides_collection();
        let is_wanted =
            |mode: &ModeId| settings.modes.contains(mode) && !changes.hidden_modes.contains(mode);
        catalogue.modes = Registry::built_in().available(&catalogue).filter(is_wanted).collect();
        Ok(Content {
            watched: self.watched(&settings, &scenes.texts),
            bank,
            settings,
            translations,
            catalogue,
            scenes: scenes.texts,
            listed_scenes: scenes.listed,
            first: scenes.first,
        })
    }

    /// Folders are watched as well as files, to notice a file that is new.
    fn watched(&self, settings: &Settings, scenes: &BTreeMap<String, TextFile>) -> Vec<PathBuf> {
        let scenes = scenes.values().map(|text| PathBuf::from(&text.name));
        let in_data = ["scenes".into(), "text".into(), format!("text/{}.ron", settings.language)];
        let named = [&settings.motions, &settings.logo, &settings.font].into_iter().flatten();
        scenes
            .filter(|path| path.exists())
            .chain(in_data.map(|name| self.data().join(name)))
            .chain(named.map(|path| settings.folder.join(path)))
            .chain([
                Settings::path(self.config.as_deref()).into(),
                OperatorChanges::path(self.data()),
            ])
            .collect()
    }
}

fn consent_policy(settings: &Settings, translations: &Translations) -> ConsentPolicy {
    let terms = Terms {
        site: settings.teach.site().into(),
        notice: translations.get(TextKey::Notice).into(),
        notice_language: translations.notice_language.clone(),
        study_notice: translations.get(TextKey::StudyNotice).into(),
        language: settings.language.clone(),
        retention_days: settings.teach.retention_days,
        questions: settings.teach.questions.clone(),
    };
    ConsentPolicy {
        collects_gestures: settings.teach.enabled,
        collects_study_results: settings.study.enabled,
        terms: Arc::new(terms),
    }
}
