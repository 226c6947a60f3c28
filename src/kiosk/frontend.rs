//! The main thread's work, apart from the window itself: the visitors' interface and the operator's
//! panel.

use std::sync::Arc;

use glam::UVec2;
use throng_exhibit::modes::{editor_preview, study};
use throng_exhibit::{DisplayOptions, DisplayState, Input, OperatorCommand, Snapshot, Topic};
use throng_formats::settings::DisplaySettings;
use throng_methods::touch::PanelSize;

use super::content::Content;
use super::routing::{FrontendMessage, IoJob, KioskMessage};
use crate::render::{Layers, UiPrimitives};
use crate::ui::{Diagnostics, OperatorAction, OperatorOptions, OperatorPanel, VisitorUi};

pub struct Frontend {
    pub content: Arc<Content>,
    pub visitor_ui: VisitorUi,
    pub operator: OperatorPanel,
    /// Whether the screen is black, because the venue is closed and nobody is there.
    pub is_asleep: bool,
}

impl Frontend {
    pub fn new(content: Arc<Content>) -> Self {
        let mut frontend = Self {
            content,
            visitor_ui: VisitorUi::new(),
            operator: OperatorPanel::default(),
            is_asleep: false,
        };
        frontend.apply_content();
        frontend
    }

    fn apply_content(&mut self) {
        let Content { settings, translations, listed_scenes, .. } = &*self.content;
        self.visitor_ui.configure(translations.clone(), &settings.display);
        self.operator.configure(OperatorOptions {
            pin: settings.pin.clone(),
            allows_study: self.content.catalogue.consent.collects_study_results,
            modes: settings.modes.clone(),
            scenes: listed_scenes.clone(),
            layers: layers(&settings.display),
            random_styles: settings.display.random_styles,
        });
    }

    /// Returns true if the settings have changed.
    pub fn receive(&mut self, message: FrontendMessage) -> bool {
        match message {
            FrontendMessage::Knock(correction) => self.operator.knock(correction),
            FrontendMessage::Touch(touch) => self.operator.touch(touch),
            FrontendMessage::OperatorData(data) => self.operator.data = *data,
            FrontendMessage::Reload { content, fault } => {
                self.content = content;
                self.operator.fault = fault;
                self.apply_content();
                return true;
            }
        }
        false
    }

    /// The layers that the operator has chosen. While How? is open, its topic's layer shows alone.
    pub fn layers(&self, snapshot: &Snapshot) -> Layers {
        let chosen = self.operator.options.layers;
        snapshot.hud.topic.map_or(chosen, |topic| Layers {
            mesh: topic == Topic::Mesh,
            assignment: topic == Topic::Assignment,
            fields: topic == Topic::Fields,
            bounds: topic == Topic::Bounds,
            styles: topic == Topic::MotionStyles,
            ..chosen
        })
    }

    /// Outside opening hours, a black screen takes the attract loop's place.
    pub fn check_opening_hours(
        &mut self,
        snapshot: &Snapshot,
        local_time: impl FnOnce() -> jiff::civil::Time,
    ) {
        let is_idle =
            snapshot.is_attracting && snapshot.fade == 0.0 && !self.operator.has_the_screen();
        let hours = self.content.settings.hours;
        self.is_asleep = is_idle && hours.is_some_and(|hours| !hours.contains(local_time()));
    }

    /// Lays out the interface for one frame.
    pub fn lay_out(
        &mut self,
        mut input: egui::RawInput,
        snapshot: &Snapshot,
        diagnostics: &Diagnostics<'_>,
    ) -> UiPrimitives {
        let Self { visitor_ui, operator, .. } = self;
        operator.prepare_input(&mut input, &visitor_ui.context);
        let translations = &visitor_ui.translations;
        visitor_ui
            .lay_out(input, snapshot, |ui| operator.show(ui, snapshot, diagnostics, translations))
    }

    /// What the exhibit must know of the screen and of the operator's panel.
    pub fn display_state(&self, screen: UVec2, panel: PanelSize) -> DisplayState {
        let OperatorOptions { layers, random_styles, .. } = self.operator.options;
        DisplayState {
            screen,
            panel,
            options: DisplayOptions { shows_bounds: layers.bounds, random_styles },
            is_paused: self.operator.has_the_screen(),
            is_asleep: self.is_asleep,
        }
    }

    /// What the operator has asked for since the last call.
    pub fn take_messages(&mut self) -> Vec<KioskMessage> {
        let command = |command| KioskMessage::Exhibit(Input::Operator(command));
        let mut messages = Vec::new();
        for action in self.operator.actions.drain(..) {
            match action {
                OperatorAction::Request(request) => {
                    messages.push(KioskMessage::Io(IoJob::Operator(request)))
                }
                OperatorAction::Preview(draft) => {
                    messages.push(KioskMessage::Io(IoJob::SetDraft(draft.to_text("the draft"))));
                    messages.push(command(OperatorCommand::Show(editor_preview::request())));
                }
                OperatorAction::GoHome => messages.push(command(OperatorCommand::GoHome)),
                OperatorAction::StartStudy => {
                    messages.push(command(OperatorCommand::Show(study::request())));
                }
            }
        }
        messages
    }
}

/// The layers that the settings switch on.
pub fn layers(display: &DisplaySettings) -> Layers {
    Layers {
        mesh: display.mesh,
        fields: display.fields,
        bounds: display.bounds,
        styles: display.styles,
        high_contrast: display.high_contrast,
        reduced_motion: display.reduced_motion,
        ..Layers::default()
    }
}

pub fn display_options(display: &DisplaySettings) -> DisplayOptions {
    DisplayOptions { shows_bounds: display.bounds, random_styles: display.random_styles }
}
