//! The exhibit with no window and no clock: recorded touches land on the tick that they fall in.

use std::iter::Peekable;
use std::vec::IntoIter;

use glam::{UVec2, Vec2};

use crate::render::{Layers, Lettering, Shot, photograph};
use throng_exhibit::{Exhibit, Snapshot, Stage};
use throng_formats::picture::Picture;
use throng_formats::settings::{Display, Mount};
use throng_methods::touch::{PanelSize, Touch, TouchId};
use throng_world::{TickPhase, World};

pub struct Headless {
    pub exhibit: Exhibit,
    script: Peekable<IntoIter<Touch>>,
    due: Vec<Touch>,
    fingers: Vec<(Option<TouchId>, Vec2)>,
    layers: Layers,
}

impl Headless {
    /// The panel spans the scene's rectangle, and every touch lands on the ground.
    pub fn new(world: World, touches: Vec<Touch>, panel: PanelSize, display: &Display) -> Self {
        let stage =
            Stage::new(world.scene.rect(), world.scene.size, panel, display.mount == Mount::Table);
        let mut exhibit = Exhibit::new(world, stage);
        exhibit.shows_bounds = display.bounds;
        exhibit.random_styles = display.random_styles;
        Self {
            exhibit,
            script: touches.into_iter().peekable(),
            due: Vec::new(),
            fingers: Vec::new(),
            layers: super::layers(display),
        }
    }

    /// Takes the place of whatever touches are still to come.
    pub fn play(&mut self, touches: Vec<Touch>) {
        self.script = touches.into_iter().peekable();
    }

    pub fn world(&self) -> &World {
        &self.exhibit.world
    }

    pub fn tick(&mut self, done: impl FnMut(TickPhase)) {
        let now = self.exhibit.world.seconds() + 1e-6;
        self.due.clear();
        self.due.extend(std::iter::from_fn(|| self.script.next_if(|touch| touch.time <= now)));
        for touch in &self.due {
            self.fingers.retain(|finger| finger.0 != Some(touch.id));
            self.fingers
                .extend((!touch.phase.is_end()).then_some((Some(touch.id), touch.position)));
        }
        self.exhibit.tick(&self.due, done);
    }

    /// The present frame, as large as fits in a square of `side` pixels.
    pub fn picture(&self, side: u32) -> anyhow::Result<Picture> {
        let mut snapshot = Snapshot::of(&self.exhibit);
        let scene = snapshot.scene.size;
        let size =
            (scene / scene.max_element() * side as f32).round().as_uvec2().max(UVec2::splat(16));
        snapshot.stage = Stage::new(
            snapshot.scene.rect(),
            size.as_vec2(),
            snapshot.stage.panel,
            snapshot.stage.is_table,
        );
        let shot = Shot {
            snapshot: &snapshot,
            between: 1.0,
            fingers: &self.fingers,
            layers: self.layers,
            size,
        };
        photograph(&shot, Lettering::default)
    }
}
