//! Builds the world for each scene that is asked for, and reloads the venue's files when they change.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use throng_exhibit::modes::styles::{CrowdStyles, MAX_PALETTE_STYLES, NamedStyle};
use throng_exhibit::{Catalogue, LoadedScene, Response, SceneRequest, SceneSource, Thumbnail};
use throng_formats::text::{FileError, TextFile, WithWarnings, printable};
use throng_formats::{crowd_styles, scene};
use throng_methods::morph::CrowdModel;
use throng_world::World;

use super::speed_trial;
use crate::kiosk::content::{Content, ContentSource};
use crate::kiosk::routing::{FrontendMessage, KioskMessage};

/// Changes whenever a file does.
#[derive(PartialEq)]
struct FileStamp {
    modified: SystemTime,
    length: u64,
}

pub struct ContentLoader {
    pub source: ContentSource,
    pub content: Arc<Content>,
    /// The scene that the operator is editing.
    pub draft: Option<TextFile>,
    /// The file that made the last load fail. It is watched too, since the running content may not
    /// know of it.
    faulty_file: Option<PathBuf>,
    /// One for each watched file. `None` if it is not there.
    stamps: Vec<Option<FileStamp>>,
    /// The name of the scene that was loaded last.
    last_scene: String,
    /// The seed of the next world. It counts up.
    next_seed: u64,
    /// Whether each large scene that has been tried has passed, by its text.
    trials: BTreeMap<String, bool>,
}

impl ContentLoader {
    pub fn new(
        source: ContentSource,
        content: Arc<Content>,
        faulty_file: Option<PathBuf>,
        first_seed: u64,
    ) -> Self {
        let mut loader = Self {
            source,
            content,
            draft: None,
            faulty_file,
            stamps: Vec::new(),
            last_scene: String::new(),
            next_seed: first_seed,
            trials: BTreeMap::new(),
        };
        loader.stamps = loader.read_stamps();
        loader
    }

    pub fn load_scene(&mut self, request: &SceneRequest) -> Result<LoadedScene, FileError> {
        let text = match request.mode.scenes {
            SceneSource::Draft => self.draft.as_ref(),
            SceneSource::Listed(_) | SceneSource::Fixed(_) => {
                self.content.scenes.get(&*request.scene)
            }
        };
        let text = text.ok_or_else(|| {
            FileError::whole_file(&request.scene, "it is no longer among the scenes")
        })?;
        let WithWarnings { value: world, warnings } =
            scene::read_with_bank(text, Arc::clone(&self.content.bank), self.next_seed)?;
        for warning in warnings {
            tracing::warn!("{warning}");
        }
        tracing::info!("showing {}", printable(&text.name));
        self.last_scene = request.scene.to_string();
        self.next_seed = self.next_seed.wrapping_add(1);
        let needs_styles = request.mode.needs_crowd_styles;
        Ok(LoadedScene {
            world,
            styles: if needs_styles { self.load_styles() } else { Arc::default() },
        })
    }

    /// They are read anew each time, so that a style that is dropped into the data directory needs
    /// no restart. If there are too many, the built-in ones give way.
    fn load_styles(&self) -> CrowdStyles {
        let mut valid = Vec::new();
        for (name, style) in crowd_styles::all(&self.source.library) {
            match style {
                Ok(style) => valid.push((name, style)),
                Err(error) => tracing::warn!("{error}"),
            }
        }
        let surplus = valid.len().saturating_sub(MAX_PALETTE_STYLES);
        let kept = valid.into_iter().skip(surplus);
        kept.map(|(name, style)| NamedStyle { name, model: Arc::new(CrowdModel::new(style)) })
            .collect()
    }

    /// The content's catalogue, with the large scenes that have passed their trial.
    fn catalogue(&self) -> Box<Catalogue> {
        let mut catalogue = Box::new(self.content.catalogue.clone());
        let has_passed = |scene: &&Arc<Thumbnail>| {
            self.trials.get(&self.content.scenes[&*scene.name].body) == Some(&true)
        };
        catalogue.free_play.extend(self.content.large_scenes.iter().filter(has_passed).cloned());
        catalogue
    }

    /// Tries the next large scene that has not been tried, and returns the news if it passes.
    pub fn try_a_large_scene(
        &mut self,
        time_a_tick: impl FnOnce(World) -> Duration,
    ) -> Option<KioskMessage> {
        let mut texts =
            self.content.large_scenes.iter().map(|scene| &self.content.scenes[&*scene.name]);
        let text = texts.find(|text| !self.trials.contains_key(&text.body))?;
        let world = scene::read_with_bank(text, Arc::clone(&self.content.bank), 0);
        let tick = world.map(|world| time_a_tick(world.value));
        let has_passed = tick.as_ref().is_ok_and(|&tick| speed_trial::is_fast_enough(tick));
        match tick {
            Ok(tick) => {
                let verdict =
                    if has_passed { "so it is offered" } else { "which is too slow to offer it" };
                tracing::info!("{} takes {tick:.1?} a tick here, {verdict}", printable(&text.name));
            }
            Err(error) => tracing::warn!("{error}"),
        }
        self.trials.insert(text.body.clone(), has_passed);
        has_passed.then(|| {
            Response::Reloaded { catalogue: self.catalogue(), is_scene_edited: false }.into()
        })
    }

    /// If a watched file has changed, reloads and returns the news for the frontend and the exhibit.
    pub fn reload_if_changed(&mut self) -> Vec<KioskMessage> {
        // The stamps are taken before the files are read, so that an edit in between is not missed.
        let stamps = self.read_stamps();
        if stamps == self.stamps {
            return Vec::new();
        }
        self.stamps = stamps;
        let watched: Vec<PathBuf> = self.watched().cloned().collect();
        let messages = self.reload();
        if !self.watched().eq(&watched) {
            self.stamps = self.read_stamps();
        }
        messages
    }

    fn reload(&mut self) -> Vec<KioskMessage> {
        let (content, fault) = match self.source.load() {
            Ok(content) => {
                tracing::info!("reloaded the settings and scenes");
                self.faulty_file = None;
                (Arc::new(content), None)
            }
            Err(error) => {
                let (content, restrictions) = self.source.safeguarded((*self.content).clone());
                let fault =
                    format!("{error}; the running settings and scenes are kept{restrictions}");
                tracing::error!("{fault}");
                self.faulty_file = Some(error.faulty_file().into());
                (Arc::new(content), Some(fault))
            }
        };
        let old = std::mem::replace(&mut self.content, Arc::clone(&content));
        let [before, after] = [&old, &content]
            .map(|content| content.scenes.get(&self.last_scene).map(|text| &text.body));
        let has_new_motions = old.settings.motions != content.settings.motions;
        let is_scene_edited = after.is_some() && (before != after || has_new_motions);
        let catalogue = self.catalogue();
        vec![
            KioskMessage::Frontend(FrontendMessage::Reload { content, fault }),
            Response::Reloaded { catalogue, is_scene_edited }.into(),
        ]
    }

    fn watched(&self) -> impl Iterator<Item = &PathBuf> {
        let watched = &self.content.watched;
        watched.iter().chain(self.faulty_file.iter().filter(|file| !watched.contains(file)))
    }

    fn read_stamps(&self) -> Vec<Option<FileStamp>> {
        let stamp = |path: &PathBuf| {
            let file = path.metadata().ok()?;
            Some(FileStamp { modified: file.modified().ok()?, length: file.len() })
        };
        self.watched().map(stamp).collect()
    }
}
