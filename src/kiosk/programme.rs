//! Everything that the kiosk takes from a venue's files, read and checked as a whole, so that a bad
//! edit changes nothing.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{Vec2, Vec3};

use crate::store::Notice;
use throng_exhibit::{Activity, Item, LAYOUTS, Offer, Phrase, TeachMode, Wish};
use throng_formats::adjustments::Adjustments;
use throng_formats::figure::FigureName;
use throng_formats::library::{Library, Shelf};
use throng_formats::scene;
use throng_formats::settings::{Mount, Settings};
use throng_formats::text::{FileError, Text};
use throng_formats::words::Words;
use throng_methods::formation::Figure;
use throng_methods::geometry::Rect;
use throng_methods::motion::Bank;
use throng_methods::touch::PanelSize;
use throng_world::scene::Scene;

/// What the command line says.
#[derive(Clone, Default)]
pub struct Recipe {
    pub config: Option<PathBuf>,
    pub library: Library,
    pub scene: Option<String>,
    pub panel: Option<PanelSize>,
    pub is_unattended: bool,
}

/// What donors are told, and where they are.
pub struct Terms {
    pub site: String,
    pub notice: Notice,
    pub retention_days: u16,
}

pub struct Programme {
    pub settings: Settings,
    pub adjustments: Adjustments,
    pub words: Words,
    pub bank: Arc<Bank>,
    pub offer: Offer,
    pub terms: Arc<Terms>,
    /// Every scene that can be shown, by name.
    pub scenes: BTreeMap<String, Text>,
    /// The names of those that the operator can hide.
    pub listed: Vec<String>,
    /// The scene that was asked for, in its own mode.
    pub first: Wish,
    /// The files and folders that it depends on.
    pub watched: Vec<PathBuf>,
}

impl Recipe {
    pub fn data(&self) -> &Path {
        self.library.data()
    }

    pub fn load(&self) -> Result<Programme, FileError> {
        self.load_with(Settings::load(self.config.as_deref())?, Adjustments::load(self.data())?)
            .inspect(|programme| self.remember(&programme.settings))
    }

    pub fn load_with(
        &self,
        mut settings: Settings,
        adjustments: Adjustments,
    ) -> Result<Programme, FileError> {
        settings.panel.size_mm = self.panel.or(settings.panel.size_mm);
        adjustments.calibrate(&mut settings);
        let words = Words::load(&self.library, &settings)?;
        let mut shelf = Shelving {
            recipe: self,
            scenes: BTreeMap::new(),
            listed: Vec::new(),
            hidden: &adjustments,
        };
        let asked = self.scene.as_ref().map(|name| (name, Path::new("")));
        let named = [&settings.scene]
            .into_iter()
            .chain(&settings.scenes)
            .chain(&settings.stories)
            .map(|name| (name, settings.folder.as_path()));
        let own = adjustments
            .own_scenes
            .iter()
            .filter(|name| self.library.names(Shelf::Scenes).contains(*name));
        let (mut offer, mut first) = (Offer::default(), None);
        for (name, folder) in
            asked.into_iter().chain(named).chain(own.map(|name| (name, Path::new(""))))
        {
            let Some((item, is_story)) = shelf.add(name, folder)? else { continue };
            let is_first = first.is_none();
            first.get_or_insert_with(|| {
                if is_story { Wish::Story(name.clone()) } else { Wish::Shape(name.clone()) }
            });
            if !shelf.hidden.hidden_scenes.contains(name) || is_first && self.scene.is_some() {
                if is_story { offer.stories.push(item) } else { offer.scenes.push(item) }
            }
        }
        for name in LAYOUTS.map(String::from) {
            let listed = || offer.scenes.iter().find(|scene| scene.name == name).cloned();
            let item = shelf.add(&name, Path::new(""))?.map(|found| found.0).or_else(listed);
            offer.layouts.extend(item.filter(|_| !adjustments.hidden_scenes.contains(&name)));
        }
        shelf.add_stages()?;
        let Shelving { scenes, listed, .. } = shelf;

        let has_ground = |mode: &Activity| match mode {
            Activity::Shape | Activity::Gesture => !offer.scenes.is_empty(),
            Activity::Stories => !offer.stories.is_empty(),
            Activity::Challenge => !offer.layouts.is_empty(),
            Activity::Teach => settings.teach.enabled,
            Activity::Styles => true,
        };
        let is_wanted = |mode: &Activity| {
            settings.modes.contains(mode) && !adjustments.hidden_modes.contains(mode)
        };
        let offer = Offer {
            modes: Activity::ALL.into_iter().filter(is_wanted).filter(has_ground).collect(),
            figures: figures(&settings, &words)?,
            slogans: slogans(&settings, &words)?,
            idle_seconds: settings.idle_seconds,
            is_calm: settings.display.reduced_motion,
            is_table: settings.display.mount == Mount::Table,
            mounting: settings.display.bottom_mm,
            ..offer
        };
        let terms = Terms {
            site: settings.teach.site().into(),
            notice: Notice::new(&words.notice_language, words.get(Phrase::Notice).into()),
            retention_days: settings.teach.retention_days,
        };
        let files =
            scenes.values().map(|text| PathBuf::from(&text.name)).filter(|path| path.exists());
        Ok(Programme {
            watched: files.chain(self.watched(&settings)).collect(),
            bank: settings.bank()?,
            first: first.unwrap_or(Wish::Attract),
            terms: Arc::new(terms),
            settings,
            adjustments,
            words,
            offer,
            scenes,
            listed,
        })
    }

    /// Folders are among them, to notice a file that is new.
    fn watched(&self, settings: &Settings) -> Vec<PathBuf> {
        let own = ["scenes".into(), "text".into(), format!("text/{}.ron", settings.language)]
            .map(|name| self.data().join(name));
        let named = [&settings.motions, &settings.logo, &settings.font]
            .into_iter()
            .flatten()
            .map(|path| settings.folder.join(path));
        own.into_iter()
            .chain(named)
            .chain([Settings::path(self.config.as_deref()).into(), Adjustments::path(self.data())])
            .collect()
    }
}

struct Shelving<'a> {
    recipe: &'a Recipe,
    hidden: &'a Adjustments,
    scenes: BTreeMap<String, Text>,
    listed: Vec<String>,
}

impl Shelving<'_> {
    /// Its button, and whether it is a story. Nothing if it is here already.
    fn add(
        &mut self,
        name: &String,
        folder: &Path,
    ) -> Result<Option<(Arc<Item>, bool)>, FileError> {
        let text = self.recipe.library.scene(name, folder)?;
        if self.scenes.contains_key(name)
            || self.scenes.values().any(|known| known.name == text.name)
        {
            return Ok(None);
        }
        // Only a whole world shows that everyone fits. The built-in scenes are tested.
        let scene = if text.name.starts_with("built-in") {
            Arc::new(scene::parse(&text)?.0)
        } else {
            scene::read(&text, 0)?.0.scene
        };
        self.scenes.insert(name.clone(), text);
        self.listed.push(name.clone());
        Ok(Some((Arc::new(Item { name: name.clone(), dots: map(&scene) }), scene.story.is_some())))
    }

    /// The modes' own scenes. A venue may have one of the same name for another purpose.
    fn add_stages(&mut self) -> Result<(), FileError> {
        for name in [Wish::Teach.scene(), Wish::Styles.scene(), Wish::Attract.scene(), "practice"] {
            let own = self.recipe.library.find(Shelf::Scenes, name)?;
            let suits =
                own.name.starts_with("built-in") || TeachMode::suits(&scene::read(&own, 0)?.0);
            self.scenes.entry(name.into()).or_insert(if suits {
                own
            } else {
                Library::default().find(Shelf::Scenes, name)?
            });
        }
        Ok(())
    }
}

/// A scene's crowds and what stands in their way, as dots.
fn map(scene: &Scene) -> Vec<Vec3> {
    let scale = 2.6 / scene.size.x.max(1.3 * scene.size.y);
    let dot = |at: Vec2, radius: f32| ((at - scene.size / 2.0) * scale).extend(radius);
    let cells = (0..15 * 9).map(|cell| {
        (Vec2::new((cell % 15) as f32, (cell / 15) as f32) + 0.5) / Vec2::new(15.0, 9.0)
            * scene.size
    });
    let reach = scene.size.y / 22.0;
    let radius = |at: Vec2| {
        let is_solid =
            scene.obstacles.iter().take(400).any(|obstacle| obstacle.area.away(at).0 < reach);
        let is_patch = scene.patches.iter().take(400).any(|patch| patch.area.contains(at));
        if is_solid {
            0.085
        } else if is_patch {
            0.055
        } else {
            0.02
        }
    };
    let crowds = scene.crowds.iter().take(8).map(|crowd| {
        dot(crowd.centre, (0.5 * (crowd.agents as f32).sqrt() * scale).clamp(0.14, 0.3))
    });
    cells.map(|at| dot(at, radius(at))).chain(crowds).collect()
}

fn figures(settings: &Settings, words: &Words) -> Result<Vec<(Arc<Item>, Figure)>, FileError> {
    let one = |name: &FigureName| {
        let figure = name
            .load_in(&settings.folder, words.font.as_deref())
            .map_err(|cause| FileError::whole("`formations`", cause))?;
        let layout = figure.lay_out(
            if name.label().len() < 4 { 70 } else { 100 },
            (1.0, 1.0),
            Vec2::X,
            Vec2::splat(1e3),
        );
        let extent = Rect::around(layout.slots.iter().copied());
        let scale = (Vec2::new(2.8, 1.9) / (extent.size() + 1.0)).min_element();
        let dots = layout
            .slots
            .iter()
            .map(|slot| ((slot - extent.centre()) * scale).extend(0.56 * scale))
            .collect();
        Ok((Arc::new(Item { name: name.label(), dots }), figure))
    };
    settings.formations.iter().map(one).collect()
}

/// The logo comes after each word.
fn slogans(settings: &Settings, words: &Words) -> Result<Vec<Figure>, FileError> {
    let spelt = words
        .get(Phrase::Slogans)
        .split('|')
        .filter(|word| !word.trim().is_empty())
        .map(|word| FigureName::Word(word.into()));
    let load = |name: FigureName| {
        name.load_in(&settings.folder, words.font.as_deref())
            .map_err(|cause| FileError::whole("the attract loop", cause))
    };
    let logo = settings.logo.clone().map(FigureName::Logo).map(load).transpose()?;
    let spelt = spelt.map(load).collect::<Result<Vec<_>, _>>()?;
    let all: Vec<Figure> =
        spelt.into_iter().flat_map(|word| [Some(word), logo.clone()]).flatten().collect();
    Ok(if all.is_empty() { logo.into_iter().collect() } else { all })
}
