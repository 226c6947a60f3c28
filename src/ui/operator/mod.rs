//! The operator's panel. It is in English, follows one finger, and closes by itself.

mod calibration;
mod data;
mod pages;
mod pin_pad;
mod pointer;
mod review;
mod scene_editor;
mod touch_test;
mod widgets;

pub use data::{
    Diagnostics, NamedDraft, OperatorAction, OperatorData, OperatorOptions, OperatorRequest,
    PhaseTimings,
};
use egui::{Align2, Color32, FontId};
use glam::Affine2;
use throng_exhibit::{Snapshot, TextKey};
use throng_formats::translations::Translations;
use throng_methods::touch::{Phase, Touch};
pub use widgets::style;

use self::calibration::{CalibrationOutcome, CalibrationWizard};
use self::pages::Page;
use self::pin_pad::{PinOutcome, PinPad};
use self::pointer::FingerPointer;
use self::scene_editor::SceneEditor;
use self::touch_test::TouchTest;
use self::widgets::BACKDROP;

/// Seconds without input after which the panel closes.
const IDLE_TIMEOUT: f64 = 60.0;
/// The same for the PIN pad, which a visitor may have brought up by chance.
const PIN_PAD_TIMEOUT: f64 = 20.0;
/// The same for the scene editor, where work would be lost.
const EDITOR_TIMEOUT: f64 = 300.0;
/// Seconds for which touches do nothing, so that the glass can be wiped.
const CLEANING_SECONDS: f64 = 60.0;

/// What the operator sees.
#[derive(Default)]
enum OperatorScreen {
    #[default]
    Closed,
    Locked,
    Panel(Page),
    TouchTest(TouchTest),
    Calibrating(CalibrationWizard),
    Editing(SceneEditor),
    Cleaning {
        until: f64,
    },
}

#[derive(Default)]
pub struct OperatorPanel {
    pub options: OperatorOptions,
    pub data: OperatorData,
    /// What the operator has asked for, until the frontend takes it.
    pub actions: Vec<OperatorAction>,
    /// Why the last edit of the venue's files was not taken.
    pub fault: Option<String>,
    screen: OperatorScreen,
    pin_pad: PinPad,
    pointer: FingerPointer,
    /// The time of the present frame, in seconds.
    now: f64,
    /// The time of the operator's last input.
    last_input: f64,
}

impl OperatorPanel {
    pub fn configure(&mut self, options: OperatorOptions) {
        self.options = options;
        self.pointer.reloaded();
    }

    /// Whether touches go to the panel, and not to the crowd.
    pub fn has_the_screen(&self) -> bool {
        !matches!(self.screen, OperatorScreen::Closed)
    }

    /// Whether it is past the PIN pad.
    pub fn is_open(&self) -> bool {
        !matches!(
            self.screen,
            OperatorScreen::Closed | OperatorScreen::Locked | OperatorScreen::Cleaning { .. }
        )
    }

    /// Brings up the PIN pad after the operator's knock. With no PIN, no touch ever opens the panel.
    pub fn knock(&mut self, correction: Affine2) {
        if self.options.pin.is_some() && !self.has_the_screen() {
            self.screen = OperatorScreen::Locked;
            self.last_input = self.now;
            self.pointer = FingerPointer::corrected(correction);
        }
    }

    /// Opens or closes the panel, for the keyboard.
    pub fn toggle(&mut self) {
        self.last_input = self.now;
        match (self.has_the_screen(), &self.options.pin) {
            (true, _) => self.close(),
            (false, Some(_)) => self.screen = OperatorScreen::Locked,
            (false, None) => self.open(),
        }
    }

    pub fn touch(&mut self, touch: Touch) {
        let seen = self.pointer.touch(touch);
        if touch.phase == Phase::Down && self.pointer.is_elsewhere(seen) {
            self.last_input = self.now;
        }
        match &mut self.screen {
            OperatorScreen::Calibrating(wizard) => wizard.touch(&touch, self.now),
            OperatorScreen::TouchTest(test) => test.touch(touch.id, seen),
            _ => {}
        }
    }

    /// Replaces the window's pointer events with the panel's touches. The mouse arrives as a touch
    /// too, so only keys and the wheel are kept.
    pub fn prepare_input(&mut self, input: &mut egui::RawInput, context: &egui::Context) {
        input.events.retain(|event| {
            matches!(
                event,
                egui::Event::Key { .. } | egui::Event::Text(_) | egui::Event::MouseWheel { .. }
            )
        });
        self.now = input.time.unwrap_or(self.now);
        if !input.events.is_empty() {
            self.last_input = self.now;
        }
        input.events.extend(
            self.pointer.events(input.screen_rect.unwrap_or(context.viewport_rect()).size()),
        );
    }

    pub fn show(
        &mut self,
        ui: &mut egui::Ui,
        snapshot: &Snapshot,
        diagnostics: &Diagnostics<'_>,
        translations: &Translations,
    ) {
        let timeout = match self.screen {
            OperatorScreen::Editing(_) => EDITOR_TIMEOUT,
            OperatorScreen::Locked => PIN_PAD_TIMEOUT,
            OperatorScreen::Cleaning { .. } => f64::MAX,
            _ => IDLE_TIMEOUT,
        };
        if self.has_the_screen() && self.now - self.last_input > timeout {
            self.close();
        }
        let whole = ui.ctx().viewport_rect();
        match &mut self.screen {
            OperatorScreen::Closed => {}
            OperatorScreen::Locked => {
                let (pin, is_turned) = (self.options.pin.as_deref(), self.pointer.is_corrected());
                match self.pin_pad.show(ui.ctx(), pin, self.now, is_turned) {
                    Some(PinOutcome::Accepted) => self.open(),
                    Some(PinOutcome::Closed) => self.close(),
                    None => {}
                }
            }
            &mut OperatorScreen::Panel(page) => self.panel(ui.ctx(), page, snapshot, diagnostics),
            OperatorScreen::TouchTest(test) => {
                ui.painter().rect_filled(whole, 0.0, BACKDROP);
                if test.show(ui, diagnostics.fingers.len()) {
                    self.screen = OperatorScreen::Panel(Page::Touch);
                }
            }
            OperatorScreen::Calibrating(wizard) => {
                ui.painter().rect_filled(whole, 0.0, BACKDROP);
                if let Some(outcome) = wizard.show(ui.painter(), whole, self.now) {
                    self.end_calibration(outcome);
                }
            }
            OperatorScreen::Editing(editor) => {
                if editor.show(ui, &snapshot.viewport, &self.data, &mut self.actions) {
                    self.actions.push(OperatorAction::GoHome);
                    self.screen = OperatorScreen::Panel(Page::Content);
                }
            }
            OperatorScreen::Cleaning { until } if self.now >= *until => self.close(),
            OperatorScreen::Cleaning { until } => {
                // Smears show best on a dark screen.
                let text = translations
                    .get(TextKey::Cleaning)
                    .replace("{seconds}", &(*until - self.now).ceil().to_string());
                ui.painter().rect_filled(whole, 0.0, Color32::BLACK);
                ui.painter().text(
                    whole.center(),
                    Align2::CENTER_CENTER,
                    text,
                    FontId::proportional(34.0),
                    Color32::LIGHT_GRAY,
                );
            }
        }
        if !self.actions.is_empty() {
            self.last_input = self.now;
        }
    }

    fn end_calibration(&mut self, outcome: CalibrationOutcome) {
        match outcome {
            CalibrationOutcome::Found(correction) => {
                self.actions
                    .push(OperatorAction::Request(OperatorRequest::Calibrate(Some(correction))));
                self.pointer.calibrate(correction);
            }
            CalibrationOutcome::TimedOut => self.pointer.restart(),
        }
        self.screen = OperatorScreen::Panel(Page::Touch);
    }

    fn open(&mut self) {
        self.screen = OperatorScreen::Panel(Page::Status);
        self.actions.push(OperatorAction::Request(OperatorRequest::Refresh));
    }

    fn close(&mut self) {
        if matches!(std::mem::take(&mut self.screen), OperatorScreen::Editing(_)) {
            self.actions.push(OperatorAction::GoHome);
        }
        self.pointer = FingerPointer::default();
        self.pin_pad.forget();
    }
}
