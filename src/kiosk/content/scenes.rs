//! Finds and checks every scene that the kiosk may show, and sorts them into the dock's lists.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use glam::{Vec2, Vec3};
use throng_exhibit::modes::challenge::LAYOUTS;
use throng_exhibit::modes::{attract, shape, stories, teach};
use throng_exhibit::{Registry, SceneRequest, SceneSource, Thumbnail};
use throng_formats::library::{Library, ResourceKind};
use throng_formats::operator_changes::OperatorChanges;
use throng_formats::scene;
use throng_formats::settings::Settings;
use throng_formats::text::{FileError, TextFile};
use throng_world::scene::Scene;

use super::ContentSource;

pub struct SceneSet {
    pub texts: BTreeMap<String, TextFile>,
    /// The names of those that are on a list, or would be if the operator had not hidden them.
    pub listed: Vec<String>,
    pub free_play: Vec<Arc<Thumbnail>>,
    pub stories: Vec<Arc<Thumbnail>>,
    pub challenges: Vec<Arc<Thumbnail>>,
    pub first: SceneRequest,
}

impl SceneSet {
    pub fn load(
        source: &ContentSource,
        settings: &Settings,
        changes: &OperatorChanges,
        warn: &mut dyn FnMut(FileError),
    ) -> Result<Self, FileError> {
        let mut set = Self {
            texts: BTreeMap::new(),
            listed: Vec::new(),
            free_play: Vec::new(),
            stories: Vec::new(),
            challenges: Vec::new(),
            first: attract::request(),
        };
        set.add_venue_scenes(source, settings, changes, warn)?;
        set.add_challenges(&source.library, changes)?;
        set.add_modes_own_scenes(&source.library)?;
        Ok(set)
    }

    /// The scene on the command line, then those in the settings, then those made in the editor.
    fn add_venue_scenes(
        &mut self,
        source: &ContentSource,
        settings: &Settings,
        changes: &OperatorChanges,
        warn: &mut dyn FnMut(FileError),
    ) -> Result<(), FileError> {
        let library = &source.library;
        let edited = changes
            .own_scenes
            .iter()
            .filter(|name| library.names(ResourceKind::Scene).contains(*name));
        // Each name comes with the key under which the settings list it, if they do.
        let names = (source.scene.iter().map(|name| (name, None)))
            .chain([(&settings.scene, Some("scene"))])
            .chain(settings.scenes.iter().map(|name| (name, Some("scenes"))))
            .chain(settings.stories.iter().map(|name| (name, Some("stories"))))
            .chain(edited.map(|name| (name, None)));
        for (index, (name, key)) in names.enumerate() {
            // A path in the settings starts from their folder, and any other from the working directory.
            let folder = if key.is_some() { &settings.folder } else { Path::new("") };
            let added = library.scene(name, folder).and_then(|text| self.add(name, text, warn));
            let added = added.map_err(|error| match key {
                Some(key) => settings.error_at(key, error),
                None => error,
            })?;
            let Some(scene) = added else { continue };
            let is_story = scene.story.is_some();
            if index == 0 {
                let mode = if is_story { stories::MODE } else { shape::MODE };
                self.first = SceneRequest::new(mode, name.as_str());
            }
            let is_on_command_line = index == 0 && source.scene.is_some();
            if is_on_command_line || !changes.hidden_scenes.contains(name) {
                let list = if is_story { &mut self.stories } else { &mut self.free_play };
                list.push(thumbnail(name, &scene));
            }
        }
        Ok(())
    }

    fn add_challenges(
        &mut self,
        library: &Library,
        changes: &OperatorChanges,
    ) -> Result<(), FileError> {
        for name in LAYOUTS {
            let button = match self.add(name, library.scene(name, Path::new(""))?, &mut drop)? {
                Some(scene) => Some(thumbnail(name, &scene)),
                None => self.free_play.iter().find(|listed| &*listed.name == name).cloned(),
            };
            self.challenges.extend(button.filter(|_| !changes.hidden_scenes.contains(name)));
        }
        Ok(())
    }

    /// A venue can replace these. But it may also have given one of their names to a scene for
    /// another purpose, so its file is used only if it has a single crowd and no story.
    fn add_modes_own_scenes(&mut self, library: &Library) -> Result<(), FileError> {
        for mode in Registry::built_in().modes() {
            let SceneSource::Fixed(name) = mode.scenes else { continue };
            let mut text = library.find(ResourceKind::Scene, name)?;
            if !is_built_in(&text) && !teach::suits(&scene::read(&text, 0)?.value) {
                text = Library::default().find(ResourceKind::Scene, name)?;
            }
            self.texts.entry(name.into()).or_insert(text);
        }
        Ok(())
    }

    /// Checks a scene and keeps its text. Returns `None` if it is here already, under any name.
    fn add(
        &mut self,
        name: &str,
        text: TextFile,
        warn: &mut dyn FnMut(FileError),
    ) -> Result<Option<Arc<Scene>>, FileError> {
        if self.texts.contains_key(name) || self.texts.values().any(|other| other.name == text.name)
        {
            return Ok(None);
        }
        // Only building the world shows that everyone fits. That is slow, and the tests have done
        // it for the built-in scenes.
        let (scene, warnings) = if is_built_in(&text) {
            let parsed = scene::parse(&text)?;
            (Arc::new(parsed.value), parsed.warnings)
        } else {
            let built = scene::read(&text, 0)?;
            (built.value.scene, built.warnings)
        };
        warnings.into_iter().for_each(warn);
        self.texts.insert(name.into(), text);
        self.listed.push(name.into());
        Ok(Some(scene))
    }
}

fn is_built_in(text: &TextFile) -> bool {
    text.name.starts_with("built-in")
}

/// A map of a scene: a grid of dots that are larger on obstacles and patches, and a dot for each crowd.
fn thumbnail(name: &str, scene: &Scene) -> Arc<Thumbnail> {
    const COLUMNS: usize = 15;
    const ROWS: usize = 9;
    /// Enough to show a scene's layout, and few enough that a huge scene is quick.
    const MAX_AREAS: usize = 400;
    const MAX_CROWDS: usize = 8;

    let scale = 2.6 / scene.size.x.max(1.3 * scene.size.y);
    let dot = |at: Vec2, radius: f32| -> Vec3 { ((at - scene.size / 2.0) * scale).extend(radius) };
    let reach = scene.size.y / 22.0;
    let grid_dot = |cell: usize| {
        let cell = Vec2::new((cell % COLUMNS) as f32, (cell / COLUMNS) as f32);
        let at = (cell + 0.5) / Vec2::new(COLUMNS as f32, ROWS as f32) * scene.size;
        if scene
            .obstacles
            .iter()
            .take(MAX_AREAS)
            .any(|obstacle| obstacle.area.signed_distance(at) < reach)
        {
            dot(at, 0.085)
        } else if scene.patches.iter().take(MAX_AREAS).any(|patch| patch.area.contains(at)) {
            dot(at, 0.055)
        } else {
            dot(at, 0.02)
        }
    };
    let crowds = scene.crowds.iter().take(MAX_CROWDS).map(|crowd| {
        dot(crowd.centre, (0.5 * (crowd.agents as f32).sqrt() * scale).clamp(0.14, 0.3))
    });
    let dots = (0..COLUMNS * ROWS).map(grid_dot).chain(crowds).collect();
    Arc::new(Thumbnail { name: name.into(), dots })
}
