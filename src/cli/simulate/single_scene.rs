//! Simulates one scene in Shape, Gesture or Stories mode, with no buttons. The panel spans the scene.

use std::path::Path;

use anyhow::bail;
use throng_exhibit::modes::{gesture, stories};
use throng_exhibit::{ExhibitSetup, ScriptedExhibit};
use throng_formats::picture::Picture;
use throng_formats::scene;
use throng_formats::settings::{Mount, Settings};
use throng_formats::text::{FileError, WithWarnings};
use throng_world::World;

use super::{Simulate, Simulation, picture_size};
use crate::cli::options::learn_gestures;
use crate::cli::print_message;
use crate::kiosk::{display_options, layers};
use crate::render::{FrameInputs, Layers, OffscreenRenderer, UiPrimitives};

pub struct SingleScene {
    run: ScriptedExhibit,
    layers: Layers,
    /// Opened for the first picture.
    renderer: Option<OffscreenRenderer>,
}

impl SingleScene {
    pub fn new(call: &Simulate) -> anyhow::Result<Self> {
        let settings = call.input.settings()?;
        let mut setup = ExhibitSetup::single_scene(load_world(call, &settings)?);
        setup.catalogue.is_table = settings.display.mount == Mount::Table;
        setup.options = display_options(&settings.display);
        let mut touches = Vec::new();
        if let Some(path) = &call.touches {
            let replay = call.input.replay(path, false, &settings)?;
            setup.panel = replay.size;
            touches = replay.touches;
        }
        if call.setup.mode == Some(gesture::MODE) {
            setup.request.mode = gesture::MODE;
            setup.learnt = learn_gestures(&call.setup.library())?;
        }
        let run = ScriptedExhibit::new(setup, touches);
        Ok(Self { run, layers: layers(&settings.display), renderer: None })
    }
}

/// The scene of `--scene`, or else the one in the settings that suits the mode.
fn load_world(call: &Simulate, settings: &Settings) -> anyhow::Result<World> {
    let (library, mode) = (call.setup.library(), call.setup.mode);
    let wants_story = mode == Some(stories::MODE);
    let text = match (&call.setup.scene, settings.stories.first()) {
        (Some(name), _) => library.scene(name, Path::new(""))?,
        (None, Some(story)) if wants_story => library.scene(story, &settings.folder)?,
        (None, _) => library.scene(&settings.scene, &settings.folder)?,
    };
    let WithWarnings { value: world, warnings } =
        scene::read_with_bank(&text, settings.load_motion_bank()?, call.seed)?;
    for warning in warnings {
        print_message("warning", warning);
    }
    match (mode, world.scene.story.is_some()) {
        (Some(_), false) if wants_story => {
            bail!(FileError::whole_file(text.name, "it has no `story` for --mode stories"))
        }
        (Some(_), true) if !wants_story => {
            bail!(FileError::whole_file(text.name, "it is a story; leave out --mode"))
        }
        _ => Ok(world),
    }
}

impl Simulation for SingleScene {
    fn tick(&mut self) {
        self.run.tick(drop);
    }

    fn world(&self) -> &World {
        self.run.world()
    }

    fn draw(&mut self) -> anyhow::Result<Picture> {
        let mut snapshot = self.run.exhibit.snapshot();
        let size = picture_size(snapshot.scene.size);
        snapshot.viewport = snapshot.viewport.fitted(snapshot.scene.rect(), size.as_vec2());
        let fingers = self.run.playback.fingers();
        let frame = FrameInputs {
            snapshot: &snapshot,
            tick_fraction: 1.0,
            fingers,
            layers: self.layers,
            size,
        };
        OffscreenRenderer::get_or_open(&mut self.renderer)?.draw(&frame, UiPrimitives::default())
    }
}
