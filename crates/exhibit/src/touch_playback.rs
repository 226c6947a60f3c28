//! Plays recorded touches with no clock: each one is given to the tick that its time falls in.

use std::collections::VecDeque;

use throng_methods::touch::{Finger, Touch};
use throng_world::{TICKS_PER_SECOND, TickPhase, World};

use crate::exhibit::{Exhibit, ExhibitSetup};
use crate::inputs::Inputs;
use crate::outputs::Outputs;

/// An exhibit with recorded touches and no workers. It suits one scene in one mode that makes no
/// requests, such as [`ExhibitSetup::single_scene`] gives.
pub struct ScriptedExhibit {
    pub exhibit: Exhibit,
    pub playback: TouchPlayback,
    /// Messages that are put here reach the next tick.
    pub inputs: Inputs,
}

impl ScriptedExhibit {
    /// The times of `touches` are on the clock of the setup's world.
    pub fn new(setup: ExhibitSetup, touches: Vec<Touch>) -> Self {
        let exhibit = Exhibit::new(setup);
        let playback = TouchPlayback { ticks: exhibit.world.ticks, ..TouchPlayback::new(touches) };
        Self { exhibit, playback, inputs: Inputs::default() }
    }

    pub fn world(&self) -> &World {
        &self.exhibit.world
    }

    /// See [`Exhibit::tick_observed`].
    pub fn tick(&mut self, on_phase: impl FnMut(TickPhase)) -> &mut Outputs {
        self.playback.next_tick(&mut self.inputs.touches);
        self.exhibit.tick_observed(&mut self.inputs, on_phase)
    }
}

#[derive(Default)]
pub struct TouchPlayback {
    /// In order of time.
    waiting: VecDeque<Touch>,
    ticks: u64,
    fingers: Vec<Finger>,
}

impl TouchPlayback {
    /// The times of `touches` count from the first tick.
    pub fn new(touches: Vec<Touch>) -> Self {
        Self { waiting: touches.into(), ..Self::default() }
    }

    /// Takes the place of whatever touches are still to come. The time runs on.
    pub fn replace(&mut self, touches: Vec<Touch>) {
        self.waiting = touches.into();
    }

    /// The time of the next tick.
    pub(crate) fn seconds(&self) -> f64 {
        self.ticks as f64 / f64::from(TICKS_PER_SECOND)
    }

    /// Adds the touches of the next tick to `due`.
    pub fn next_tick(&mut self, due: &mut Vec<Touch>) {
        // The margin keeps a touch at exactly a tick's time from slipping into the next by rounding.
        let now = self.seconds() + 1e-6;
        while let Some(touch) = self.waiting.pop_front_if(|touch| touch.time <= now) {
            self.fingers.retain(|finger| finger.id != Some(touch.id));
            if !touch.phase.is_end() && touch.is_finger() {
                self.fingers.push(Finger { id: Some(touch.id), position: touch.position });
            }
            due.push(touch);
        }
        self.ticks += 1;
    }

    /// The fingers that are down, for drawing their rings.
    pub fn fingers(&self) -> &[Finger] {
        &self.fingers
    }
}
