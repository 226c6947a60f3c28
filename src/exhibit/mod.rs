//! What visitors meet: who touches what, and what comes of it.

mod dock;
mod shape;
mod snapshot;
mod stage;

pub use dock::{Button, Phrase};
pub use snapshot::{CrowdView, Person, Snapshot};
pub use stage::Stage;

use self::dock::Dock;
use self::shape::ShapeMode;
use crate::touch::Touch;
use crate::world::{TickPhase, World};

pub struct Exhibit {
    pub world: World,
    stage: Stage,
    dock: Dock,
    shape: ShapeMode,
}

impl Exhibit {
    /// Without buttons, every touch lands on the ground.
    pub fn new(world: World, stage: Stage, has_buttons: bool) -> Self {
        Self { dock: Dock::new(&stage, has_buttons), world, stage, shape: ShapeMode::default() }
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
                Phrase::Gather => {
                    self.world.crowds.iter_mut().for_each(|crowd| crowd.regroup(&self.world.agents))
                }
            }
        }
        self.shape.tick(&self.stage, &mut self.world);
        self.world.step(done);
    }
}
