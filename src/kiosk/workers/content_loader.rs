//! Builds the world for each scene that is asked for, and reloads the venue's files when they change.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::SystemTime;

use throng_exhibit::modes::styles::{CrowdStyles, MAX_PALETTE_STYLES, NamedStyle};
use throng_exhibit::{LoadedScene, Response, SceneRequest, SceneSource};
use throng_formats::text::{FileError, TextFile, WithWarnings, printable};
use throng_formats::{crowd_styles, scene};
use throng_methods::morph::CrowdModel;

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
        let catalogue = Box::new(content.catalogue.clone());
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
