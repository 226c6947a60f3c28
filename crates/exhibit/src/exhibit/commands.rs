//! Carries out the commands of the buttons that visitors press.

use super::Exhibit;
use crate::dock::{Button, ButtonRow, Click, Command, Drawer};
use crate::explainer::Explainer;
use crate::mode::ModeButtons;
use crate::scene_change::Disruption;
use crate::submissions::RecentConsent;
use crate::viewport::Edge;

impl Exhibit {
    pub(super) fn handle_clicks(&mut self) {
        for Click { button, landing } in self.dock.tick() {
            if self.accepts(&button.spec.command) {
                if button.spec.gives_consent {
                    let consent = RecentConsent { at: landing, seconds_ago: 0.0, saved: None };
                    self.submissions.recent_consent = Some(consent);
                }
                self.run_command(&button);
            }
        }
    }

    /// In the tick in which a mode begins, the buttons on the screen are still the last mode's. So
    /// the dock's commands count only if the running mode has a dock.
    fn accepts(&self, command: &Command) -> bool {
        let has_dock =
            || matches!(self.mode.state.buttons(&self.mode_view()), ModeButtons::Dock(_));
        !self.scenes.is_changing() && (matches!(command, Command::Mode { .. }) || has_dock())
    }

    fn run_command(&mut self, button: &Button) {
        let edge = button.edge;
        match &button.spec.command {
            &Command::ChooseMode(mode) => {
                if mode != self.scenes.showing.mode
                    && let Some(request) = self.scenes.request_for(mode, &self.venue.catalogue)
                {
                    self.propose(Disruption::Show(request), button);
                }
            }
            Command::OpenSceneList => self.dock.drawers.toggle(edge, Drawer::Scenes),
            Command::OpenModeList => self.dock.drawers.toggle(edge, Drawer::ModeList),
            Command::ChooseScene(request) => {
                self.propose(Disruption::Show(request.clone()), button)
            }
            Command::Gather => self.propose(Disruption::Gather, button),
            Command::Restart if self.mode.state.is_over() => self.show(self.scenes.showing.clone()),
            Command::Restart => self.propose(Disruption::Show(self.scenes.showing.clone()), button),
            Command::Stay => self.scenes.cancel_countdown(),
            Command::Explain => self.toggle_explainer(edge),
            &Command::ChooseTopic(topic) => {
                if let Some(explainer) = &mut self.explainer {
                    explainer.choose(topic);
                }
            }
            Command::ToggleRandomStyles => {
                if let Some(explainer) = &mut self.explainer {
                    explainer.random_styles = !explainer.random_styles;
                }
            }
            &Command::Mode { name, index } => {
                self.with_mode(|mode, context| mode.press(name, index, context));
                if button.row == ButtonRow::Drawer {
                    self.dock.drawers.open(edge, Drawer::ModeList);
                }
            }
        }
    }

    /// It closes only if its topics are what this edge shows. Otherwise it opens here afresh.
    fn toggle_explainer(&mut self, edge: Edge) {
        let is_showing = self.explainer.as_ref().is_some_and(|explainer| explainer.edge == edge)
            && self.dock.drawers.open_at(edge).is_none();
        self.explainer = (!is_showing).then(|| Explainer::new(edge));
        self.dock.drawers.close(edge);
    }
}
