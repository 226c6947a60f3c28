//! Carries out changes of scene and mode. `scene_change.rs` decides when they are due.

use std::sync::Arc;

use super::{Exhibit, RunningMode};
use crate::dock::Button;
use crate::effects::Effects;
use crate::mode::{ModeId, ModeStart, SceneRequest};
use crate::modes::styles::CrowdStyles;
use crate::modes::{shape, stories};
use crate::scene_change::{Countdown, Disruption};
use crate::viewport::Edge;

/// Seconds that other visitors get to stop a change.
const COUNTDOWN_SECONDS: f32 = 4.0;

impl Exhibit {
    /// Starts another mode in the present scene, with the crowds as they are.
    pub fn switch_mode(&mut self, mode: ModeId) {
        let request = SceneRequest::new(mode, Arc::clone(&self.scenes.showing.scene));
        self.start_mode(request, CrowdStyles::default());
    }

    /// Does nothing if the mode would collect data that the venue does not allow.
    pub(super) fn show(&mut self, request: SceneRequest) {
        if self.venue.catalogue.consent.allows(request.mode.collects) {
            self.scenes.show(request, &mut self.outputs);
        }
    }

    pub(super) fn go_home(&mut self) {
        self.scenes.go_home(&self.venue.catalogue, &mut self.outputs);
    }

    /// A visitor has pressed `button` for something that would spoil other people's play. If anyone
    /// else may be playing, they get a countdown and a button to stop it.
    pub(super) fn propose(&mut self, disruption: Disruption, button: &Button) {
        if !self.scenes.is_idle() {
            return;
        }
        self.dock.drawers = Default::default();
        if self.visitors.fingers.may_be_shared(button.centre, &self.venue.viewport) {
            self.scenes.start_countdown(Countdown {
                disruption,
                label: button.spec.label.clone(),
                edge: button.edge,
                seconds_left: COUNTDOWN_SECONDS,
            });
        } else {
            self.disrupt(disruption, button.edge);
        }
    }

    pub(super) fn advance_scene_change(&mut self) {
        if let Some(countdown) = self.scenes.tick_countdown() {
            self.disrupt(countdown.disruption, countdown.edge);
        }
        if let Some((request, scene)) = self.scenes.tick_fade() {
            self.world = scene.world;
            let viewport = &mut self.venue.viewport;
            *viewport = viewport.fitted(self.world.scene.rect(), viewport.ground.size());
            self.visitors.fingers.forget_recent();
            self.flashes = Default::default();
            self.effects = Effects::new(&self.world, viewport);
            self.start_mode(request, scene.styles);
        }
    }

    /// `edge` is that of the visitor who asked for it.
    fn disrupt(&mut self, disruption: Disruption, edge: Edge) {
        let request = match disruption {
            Disruption::Gather => return self.world.reset_crowds(),
            Disruption::Show(request) => request,
        };
        self.scenes.edge = edge;
        let showing = &self.scenes.showing;
        let keeps_crowds = request.mode != showing.mode
            && request.mode.is_free_play()
            && showing.mode.is_free_play()
            && request.scene == showing.scene;
        if keeps_crowds { self.switch_mode(request.mode) } else { self.show(request) }
    }

    /// Starts the mode of `request`, whose scene is the world already.
    pub(super) fn start_mode(&mut self, request: SceneRequest, styles: CrowdStyles) {
        let start = ModeStart { seed: self.scenes.next_seed(), styles };
        // A scene with a story can be played in no other mode.
        let id = if self.world.scene.story.is_some() { stories::MODE } else { request.mode };
        let continues = request.keeps_mode && id == self.mode.id;
        if !request.mode.is_free_play() {
            self.explainer = None;
        }
        self.scenes.showing = request;
        if continues {
            self.with_mode(|mode, context| mode.scene_changed(start, context));
        } else {
            self.mode = RunningMode { id, ..RunningMode::inert() };
            self.mode = match self.with_mode(|_, context| (id.start)(start, context)) {
                Some(state) => RunningMode { id, state },
                None => RunningMode { id: shape::MODE, state: Box::<shape::ShapeMode>::default() },
            };
        }
        self.release_fingers();
    }

    /// Fingers that are down count for nothing in a new mode or scene.
    pub(super) fn release_fingers(&mut self) {
        for crowd in &mut self.world.crowds {
            crowd.formation.grips.clear();
        }
        self.visitors.fingers.forget_fingers();
        self.visitors.hints = Default::default();
        self.dock.drawers = Default::default();
    }
}
