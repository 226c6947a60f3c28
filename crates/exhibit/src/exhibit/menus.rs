//! Decides which buttons each edge has.

use std::sync::Arc;

use super::Exhibit;
use crate::dock::{ButtonSpec, ButtonSpecs, Command, Drawer, Menu};
use crate::label::{Label, Thumbnail};
use crate::mode::{ModeButtons, ModeId, SceneRequest};
use crate::viewport::Edge;

impl Exhibit {
    pub(super) fn update_dock(&mut self) {
        let mut menus: [Menu; 4] = Default::default();
        let is_hidden = self.operator.is_paused || self.venue.catalogue.modes.is_empty();
        match self.mode.state.buttons(&self.mode_view()) {
            _ if is_hidden => {}
            ModeButtons::Private(menu) => menus[self.scenes.edge as usize] = menu,
            ModeButtons::Dock(tools) if !self.operator.is_single_mode => {
                for &edge in self.venue.viewport.edges() {
                    menus[edge as usize] = self.dock_menu(edge, &tools);
                }
            }
            ModeButtons::Dock(_) | ModeButtons::Hidden => {}
        }
        self.dock.set_menus(menus, &self.venue.viewport);
    }

    fn dock_menu(&self, edge: Edge, tools: &[ButtonSpec]) -> Menu {
        let catalogue = &self.venue.catalogue;
        let explainer = self.explainer.as_ref().filter(|explainer| explainer.edge == edge);
        // The tool whose list is open is lit.
        let (opener, drawer) = match (self.dock.drawers.open_at(edge), explainer) {
            (Some(Drawer::Scenes), _) => (Some(Command::OpenSceneList), self.scene_buttons()),
            (Some(Drawer::ModeList), _) => {
                (Some(Command::OpenModeList), self.mode.state.list(catalogue))
            }
            (None, Some(explainer)) => (Some(Command::Explain), explainer.buttons()),
            (None, None) => (None, ButtonSpecs::new()),
        };
        let has_choice_of_scene = catalogue.scenes(self.mode.id).len() > 1;
        let tools = (tools.iter())
            .filter(|tool| tool.command != Command::OpenSceneList || has_choice_of_scene)
            .map(|tool| tool.clone().lit_if(tool.is_lit || Some(&tool.command) == opener.as_ref()));
        let mut menu =
            Menu { modes: self.mode_buttons(), tools: tools.collect(), ..Menu::default() };
        if self.scenes.countdown().is_some() {
            menu.choices.push(ButtonSpec::STAY);
        } else {
            menu.drawer = drawer;
        }
        menu
    }

    /// A venue with a single mode has no use for its button.
    fn mode_buttons(&self) -> ButtonSpecs {
        let modes = &self.venue.catalogue.modes;
        let button = |&mode: &ModeId| {
            let button = ButtonSpec::new(mode.label.clone()?, Command::ChooseMode(mode));
            Some(button.lit_if(mode == self.scenes.showing.mode))
        };
        modes.iter().filter(|_| modes.len() > 1).filter_map(button).collect()
    }

    fn scene_buttons(&self) -> ButtonSpecs {
        let button = |scene: &Arc<Thumbnail>| {
            let request = SceneRequest::new(self.mode.id, Arc::clone(&scene.name));
            ButtonSpec::new(Label::Thumbnail(Arc::clone(scene)), Command::ChooseScene(request))
                .lit_if(scene.name == self.scenes.showing.scene)
        };
        self.venue.catalogue.scenes(self.mode.id).iter().map(button).collect()
    }
}
