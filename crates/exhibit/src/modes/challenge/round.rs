//! One round of collecting stars: a game, or a trial or practice of the study.

use serde::{Deserialize, Serialize};
use throng_methods::touch::{Phase, Touch, TouchId};
use throng_world::TICK;

use super::box_selection::BoxSelection;
use super::stars::{Star, scatter};
use crate::event::Event;
use crate::hud::Overlay;
use crate::mode::ModeContext;
use crate::modes::shape::FingerSteering;

/// An input with more fingers than this is counted as having this many.
pub const MAX_COUNTED_FINGERS: usize = 10;
/// A person picks up a star from this many metres away.
const PICK_UP_REACH: f32 = 0.8;

/// How the crowd is steered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Controller {
    /// As in Shape mode.
    Touch,
    /// By selecting people with a box and clicking where they should go.
    Mouse,
}

enum ControllerState {
    Touch(FingerSteering),
    Mouse(BoxSelection),
}

pub(crate) struct Round {
    pub(crate) stars: Vec<Star>,
    /// The clock, which starts at the first touch.
    pub(crate) seconds: Option<f32>,
    /// How many inputs were made with one finger, with two, and so on. An input lasts from a first
    /// landing until no finger is down, and counts under the most fingers that it had at once.
    pub(crate) inputs: [u32; MAX_COUNTED_FINGERS],
    time_limit: f32,
    /// The fingers of the present input that are down.
    fingers: Vec<TouchId>,
    peak_fingers: usize,
    controller: ControllerState,
}

impl Round {
    /// `seed` decides where the stars lie.
    pub(crate) fn new(
        controller: Controller,
        time_limit: f32,
        seed: u64,
        context: &mut ModeContext<'_>,
    ) -> Self {
        Self {
            stars: scatter(seed, &context.venue.viewport, context.world),
            seconds: None,
            inputs: [0; MAX_COUNTED_FINGERS],
            time_limit,
            fingers: Vec::new(),
            peak_fingers: 0,
            controller: match controller {
                Controller::Touch => ControllerState::Touch(FingerSteering::default()),
                Controller::Mouse => ControllerState::Mouse(BoxSelection::start(context.world)),
            },
        }
    }

    pub(crate) fn stars_left(&self) -> usize {
        self.stars.iter().filter(|star| star.collected_ago.is_none()).count()
    }

    pub(crate) fn is_over(&self) -> bool {
        self.seconds.is_some_and(|seconds| seconds >= self.time_limit || self.stars_left() == 0)
    }

    pub(crate) fn touch(&mut self, touch: &Touch, context: &mut ModeContext<'_>) {
        if touch.phase == Phase::Down && !self.is_over() {
            self.seconds.get_or_insert(0.0);
            self.fingers.push(touch.id);
            self.peak_fingers = self.peak_fingers.max(self.fingers.len());
        } else if touch.phase.is_end() {
            self.fingers.retain(|&finger| finger != touch.id);
            if self.fingers.is_empty() {
                self.count_input();
            }
        }
        let viewport = &context.venue.viewport;
        match &mut self.controller {
            ControllerState::Touch(steering) => steering.touch(touch, viewport, context.world),
            ControllerState::Mouse(selection) => selection.touch(touch, viewport, context.world),
        }
    }

    /// Returns true in the tick that ends the round.
    pub(crate) fn tick(&mut self, context: &mut ModeContext<'_>) -> bool {
        if let ControllerState::Touch(steering) = &mut self.controller {
            steering.tick(&context.venue.viewport, context.world);
        }
        let is_running = self.seconds.is_some() && !self.is_over();
        for star in &mut self.stars {
            let mut people = context.world.agents.position.iter();
            if let Some(seconds) = &mut star.collected_ago {
                *seconds += TICK;
            } else if is_running && people.any(|person| person.distance(star.at) < PICK_UP_REACH) {
                star.collected_ago = Some(0.0);
                context.emit(Event::StarCollected { at: star.at });
            }
        }
        if is_running {
            self.seconds = self.seconds.map(|seconds| seconds + TICK);
        }
        let has_ended = is_running && self.is_over();
        if has_ended {
            self.count_input();
        }
        has_ended
    }

    pub(crate) fn overlay(&self, overlay: &mut Overlay) {
        overlay.stars.extend(&self.stars);
        if let ControllerState::Mouse(selection) = &self.controller {
            overlay.selection_box = selection.dragged_box();
            overlay.selected.extend(&selection.selected);
        }
    }

    fn count_input(&mut self) {
        let fingers = std::mem::take(&mut self.peak_fingers).min(MAX_COUNTED_FINGERS);
        if fingers > 0 {
            self.inputs[fingers - 1] += 1;
        }
    }
}
