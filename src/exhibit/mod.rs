//! What visitors meet: who touches what, and what comes of it.

mod dock;
mod shape;
mod sketch;
mod snapshot;
mod stage;

pub use dock::{Button, Phrase};
pub use snapshot::{CrowdView, Person, Snapshot};
pub use stage::Stage;

use self::dock::Dock;
use self::shape::ShapeMode;
use crate::formation::Figure;
use crate::touch::Touch;
use crate::world::{TickPhase, World};

pub struct Exhibit {
    pub world: World,
    stage: Stage,
    dock: Dock,
    shape: ShapeMode,
}

impl Exhibit {
    /// With no buttons, so that every touch lands on the ground.
    pub fn new(world: World, stage: Stage) -> Self {
        Self { dock: Dock::new(&stage, Vec::new()), world, stage, shape: ShapeMode::default() }
    }

    /// The Form button steps through `figures`.
    pub fn with_buttons(mut self, figures: Vec<Figure>) -> Self {
        let phrases =
            (!figures.is_empty()).then_some(Phrase::Form).into_iter().chain([Phrase::Gather]);
        self.dock = Dock::new(&self.stage, phrases.collect());
        self.shape.figures = figures;
        self
    }

    /// The window or the panel has changed.
    pub fn restage(&mut self, stage: Stage) {
        self.stage = stage;
        self.dock.arrange(&stage);
    }

    /// One tick, with the touches that have come since the last.
    pub fn tick(&mut self, touches: &[Touch], done: impl FnMut(TickPhase)) {
        for touch in touches {
            if !self.dock.takes(touch, &self.stage) {
                self.shape.touch(touch, &self.stage, &mut self.world);
            }
        }
        for phrase in self.dock.tick() {
            match phrase {
                Phrase::Form => self.shape.next_figure(&mut self.world),
                Phrase::Gather => self.world.gather(),
            }
        }
        self.shape.tick(&self.stage, &mut self.world);
        self.world.step(done);
    }
}
