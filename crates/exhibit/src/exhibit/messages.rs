//! Applies the inputs that are not touches: the screen's state, the operator's commands and the
//! workers' results.

use super::Exhibit;
use crate::catalogue::Catalogue;
use crate::inputs::{DisplayState, Input, OperatorCommand, Response};
use crate::viewport::{Edge, Viewport};

impl Exhibit {
    pub(super) fn receive(&mut self, input: Input) {
        match input {
            Input::Display(display) => self.apply_display(display),
            Input::Operator(OperatorCommand::Show(request)) => self.show(request),
            Input::Operator(OperatorCommand::GoHome) => self.go_home(),
            Input::Response(response) => self.receive_response(response),
            Input::Shutdown => self.set_paused(true),
        }
    }

    fn receive_response(&mut self, response: Response) {
        match response {
            Response::SceneLoaded { request, scene } => {
                if !self.scenes.receive(request, scene, &mut self.outputs) {
                    // Without this, an idle exhibit would ask for the failed scene in every tick.
                    self.visitors.presence.idle_seconds = 0.0;
                }
            }
            Response::Saved(receipt) => self.receive_receipt(receipt),
            Response::Today(today) => self.venue.today = today,
            Response::Learnt(learnt) => self.venue.learnt = learnt,
            Response::Reloaded { catalogue, is_scene_edited } => {
                self.reload(*catalogue, is_scene_edited);
            }
            for_mode => self.with_mode(|mode, context| mode.receive(for_mode, context)),
        }
    }

    /// Fits the exhibit to its screen before the first tick. Later changes come as inputs.
    pub fn set_display(&mut self, display: DisplayState) {
        self.apply_display(display);
        self.update_dock();
    }

    fn apply_display(&mut self, display: DisplayState) {
        let viewport = Viewport { panel: display.panel, ..self.venue.viewport };
        self.venue.viewport = viewport.fitted(self.world.scene.rect(), display.screen.as_vec2());
        self.set_paused(display.is_paused);
        self.operator.is_asleep = display.is_asleep;
        self.operator.options = display.options;
    }

    /// Pausing cancels every finger that is down, and ends the visit.
    fn set_paused(&mut self, is_paused: bool) {
        if std::mem::replace(&mut self.operator.is_paused, is_paused) == is_paused {
            return;
        }
        if is_paused {
            for cancel in self.visitors.fingers.cancel_all(&self.venue.viewport) {
                self.with_mode(|mode, context| mode.touch(&cancel, context));
            }
            self.dock.cancel_presses();
            self.visitors.phantoms.forget_contacts();
            self.tick_presence(0.0);
            self.visitors.presence = Default::default();
            self.operator.knock = Default::default();
        }
        self.with_mode(|mode, context| mode.interrupted(context));
    }

    fn reload(&mut self, catalogue: Catalogue, is_scene_edited: bool) {
        self.venue.viewport.is_table = catalogue.is_table;
        self.venue.viewport.bottom_mm = catalogue.bottom_mm;
        if !catalogue.is_table {
            self.scenes.edge = Edge::Bottom;
        }
        let mode = self.scenes.showing.mode;
        let has_lost_its_button = mode.label.is_some() && !catalogue.modes.contains(&mode);
        let is_forbidden = !catalogue.consent.allows(mode.collects);
        self.venue.catalogue = catalogue;
        if has_lost_its_button || is_forbidden {
            self.go_home();
        } else if is_scene_edited && self.mode.state.restarts_after_edit() {
            self.show(self.scenes.showing.clone());
        }
    }
}
