//! Simulates the kiosk with its workers and its interface.
//!
//! With `--screen` that is the whole kiosk. Without, it is one mode by itself on a screen of its
//! scene's shape, which keeps the mode's own buttons but has no dock and never goes idle.

use throng_exhibit::{Response, SceneRequest, TouchPlayback};
use throng_formats::picture::Picture;
use throng_formats::scene;
use throng_formats::text::FileError;
use throng_methods::touch::{PanelSize, Touch};
use throng_world::World;

use super::{Simulate, Simulation, picture_size};
use crate::cli::options::learn_gestures;
use crate::kiosk::{Content, HeadlessKiosk, KioskSetup, Purpose};

pub struct WholeKiosk {
    kiosk: HeadlessKiosk,
    playback: TouchPlayback,
    /// The touches of one tick.
    due: Vec<Touch>,
}

impl WholeKiosk {
    pub fn new(call: &Simulate) -> anyhow::Result<Self> {
        let source = call.setup.content_source(&call.input);
        let content = source.load_at_start()?;
        let settings = &content.content.settings;
        let first = content.content.first_request(call.setup.mode, call.setup.scene.is_some())?;
        let screen = call.screen.map_or_else(|| screen_for(&first, &content.content), Ok)?;
        let replay = call.touches.as_ref().map(|path| call.input.replay(path, false, settings));
        let replay = replay.transpose()?;

        let stated = settings.panel.size_mm;
        let mut panel =
            replay.as_ref().map(|replay| replay.size).or(stated).unwrap_or(PanelSize::DEFAULT);
        // A portrait screen of no stated size is the usual panel, stood on end.
        if screen.y > screen.x && stated.is_none() && panel == PanelSize::DEFAULT {
            panel = panel.turned();
        }
        let purpose = Purpose::Simulation { is_single_mode: call.screen.is_none() };
        let setup = KioskSetup { source, content, first, panel, seed: call.seed, purpose };
        let mut kiosk = HeadlessKiosk::new(setup, screen)?;
        kiosk.deliver(Response::Learnt(learn_gestures(&call.setup.library())?).into());
        let touches = replay.map(|replay| replay.touches).unwrap_or_default();
        Ok(Self { kiosk, playback: TouchPlayback::new(touches), due: Vec::new() })
    }
}

/// A screen that the first scene fills exactly.
fn screen_for(first: &SceneRequest, content: &Content) -> Result<glam::UVec2, FileError> {
    let missing = || FileError::whole_file(&first.scene, "it is not among the scenes");
    let scene = scene::parse(content.scenes.get(&*first.scene).ok_or_else(missing)?)?.value;
    Ok(picture_size(scene.size))
}

impl Simulation for WholeKiosk {
    fn tick(&mut self) {
        self.due.clear();
        self.playback.next_tick(&mut self.due);
        self.kiosk.tick(&self.due, |_| {});
    }

    fn world(&self) -> &World {
        &self.kiosk.exhibit.world
    }

    fn draw(&mut self) -> anyhow::Result<Picture> {
        self.kiosk.draw(self.playback.fingers())
    }
}
