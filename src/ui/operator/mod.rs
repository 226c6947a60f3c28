//! The operator's panel. It is in English, follows one finger, and closes by itself.

mod calibration;
mod editor;
mod lock;
mod pages;
mod pointer;
mod review;

use std::collections::BTreeSet;

use egui::{Align2, Color32, FontId, RichText};
use glam::{Affine2, Vec2};

use self::calibration::Wizard;
use self::editor::Editor;
use self::lock::Lock;
use self::pages::Page;
use self::pointer::Pointer;
use crate::render::Layers;
use crate::store::{Record, Review};
use throng_exhibit::{Activity, Phrase, Snapshot};
use throng_formats::adjustments::Adjustments;
use throng_formats::draft::Draft;
use throng_formats::ledger::Ledger;
use throng_formats::words::Words;
use throng_methods::touch::{Touch, TouchId};
use throng_world::TickPhase;

/// Seconds: without input before it closes, the same in the editor, and of cleaning.
const PATIENCE: f64 = 60.0;
const EDITING: f64 = 300.0;
const CLEANING: f64 = 60.0;
const BACKDROP: Color32 = Color32::from_rgb(0x24, 0x26, 0x36);

/// Milliseconds for each of [`TickPhase::ALL`].
pub type Timings = [f32; TickPhase::ALL.len()];

pub struct Readings<'a> {
    pub timings: Timings,
    /// Smoothed milliseconds from one frame to the next.
    pub frame_time: f32,
    pub device: &'a str,
    pub fingers: &'a [(Option<TouchId>, Vec2)],
}

/// What the settings say, with the layers as the operator has them.
#[derive(Default)]
pub struct Listing {
    pub pin: Option<String>,
    pub modes: Vec<Activity>,
    pub scenes: Vec<String>,
    pub layers: Layers,
    pub random_styles: bool,
}

/// What needs the disk. Each is answered with fresh [`Papers`].
pub enum Order {
    Fetch,
    /// From where touches seem to be to where they are. Nothing goes back to the settings.
    Calibrate(Option<Affine2>),
    Hide(BTreeSet<Activity>, BTreeSet<String>),
    Review(String, Review),
    Save(String, Draft),
}

pub enum Act {
    Order(Order),
    Preview(Draft),
    GoHome,
    StartStudy,
}

#[derive(Default)]
pub struct Papers {
    pub adjustments: Adjustments,
    pub ledger: Ledger,
    /// Gestures in all, those that wait for review, and the first few of those.
    pub stored: usize,
    pub waiting: usize,
    pub records: Vec<Record>,
    /// The editor's scenes, and a name that no scene has.
    pub drafts: Vec<(String, Draft)>,
    pub next_name: String,
    /// Why the last order failed.
    pub fault: Option<String>,
}

#[derive(Default)]
enum Screen {
    #[default]
    Closed,
    Locked,
    Panel(Page),
    /// With every stroke so far.
    TouchTest(Vec<(TouchId, Vec<Vec2>)>),
    Calibrating(Wizard),
    Editing(Editor),
    /// Until this time.
    Cleaning(f64),
}

#[derive(Default)]
pub struct Operator {
    pub listing: Listing,
    pub papers: Papers,
    pub acts: Vec<Act>,
    /// Why the last edit of the venue's files was not taken.
    pub fault: Option<String>,
    screen: Screen,
    lock: Lock,
    pointer: Pointer,
    /// Seconds: now, and of the last input.
    now: f64,
    touched: f64,
}

/// Large enough for fingers.
pub fn style(context: &egui::Context) {
    context.all_styles_mut(|style| {
        style.text_styles.values_mut().for_each(|font| font.size = 17.0);
        style.text_styles.insert(egui::TextStyle::Heading, FontId::proportional(24.0));
        let spacing = &mut style.spacing;
        (spacing.button_padding, spacing.item_spacing) =
            (egui::vec2(14.0, 9.0), egui::vec2(10.0, 8.0));
        (spacing.icon_width, spacing.icon_width_inner) = (26.0, 15.0);
        style.interaction.selectable_labels = false;
        style.visuals.override_text_color = Some(Color32::from_rgb(0xf2, 0xec, 0xe0));
        style.visuals.selection.bg_fill = Color32::from_rgb(0xb8, 0x42, 0x28);
        (style.visuals.widgets.inactive.weak_bg_fill, style.visuals.widgets.inactive.bg_fill) =
            [Color32::from_rgb(0x45, 0x48, 0x62); 2].into();
    });
}

impl Operator {
    pub fn adopt(&mut self, listing: Listing) {
        self.listing = listing;
        self.pointer.reloaded();
    }

    pub fn has_the_screen(&self) -> bool {
        !matches!(self.screen, Screen::Closed)
    }

    /// Whether the lock has been passed.
    pub fn is_open(&self) -> bool {
        !matches!(self.screen, Screen::Closed | Screen::Locked | Screen::Cleaning(_))
    }

    /// With no PIN, no touch ever opens it.
    pub fn knock(&mut self, correction: Affine2) {
        if self.listing.pin.is_some() && !self.has_the_screen() {
            (self.screen, self.touched, self.pointer) =
                (Screen::Locked, self.now, Pointer::corrected(correction));
        }
    }

    /// The keyboard's way in and out.
    pub fn toggle(&mut self) {
        self.touched = self.now;
        match (self.has_the_screen(), &self.listing.pin) {
            (true, _) => self.close(),
            (false, Some(_)) => self.screen = Screen::Locked,
            (false, None) => self.open(),
        }
    }

    pub fn touch(&mut self, touch: Touch) {
        let seen = self.pointer.touch(touch);
        if touch.phase == throng_methods::touch::Phase::Down && self.pointer.is_elsewhere(seen) {
            self.touched = self.now;
        }
        match &mut self.screen {
            Screen::Calibrating(wizard) => wizard.touch(&touch, self.now),
            Screen::TouchTest(strokes) => {
                if strokes.iter().all(|stroke| stroke.0 != touch.id) {
                    strokes.drain(..strokes.len().saturating_sub(60));
                    strokes.push((touch.id, Vec::new()));
                }
                strokes
                    .iter_mut()
                    .filter(|stroke| stroke.0 == touch.id && stroke.1.len() < 2000)
                    .for_each(|stroke| stroke.1.push(seen));
            }
            _ => {}
        }
    }

    /// The mouse comes as a touch too, so egui gets only its keys and its wheel.
    pub fn feed(&mut self, input: &mut egui::RawInput, context: &egui::Context) {
        input.events.retain(|event| {
            matches!(
                event,
                egui::Event::Key { .. } | egui::Event::Text(_) | egui::Event::MouseWheel { .. }
            )
        });
        self.now = input.time.unwrap_or(self.now);
        if !input.events.is_empty() {
            self.touched = self.now;
        }
        input.events.extend(
            self.pointer.events(input.screen_rect.unwrap_or(context.viewport_rect()).size()),
        );
    }

    pub fn show(
        &mut self,
        ui: &mut egui::Ui,
        snapshot: &Snapshot,
        readings: &Readings<'_>,
        words: &Words,
    ) {
        let patience = match self.screen {
            Screen::Editing(_) => EDITING,
            Screen::Locked => PATIENCE / 3.0,
            Screen::Cleaning(_) => f64::MAX,
            _ => PATIENCE,
        };
        if self.has_the_screen() && self.now - self.touched > patience {
            self.close();
        }
        let whole = ui.ctx().viewport_rect();
        match &mut self.screen {
            Screen::Closed => {}
            Screen::Locked => match self.lock.show(
                ui.ctx(),
                self.listing.pin.as_deref(),
                (self.now, self.pointer.is_corrected()),
            ) {
                Some(true) => self.open(),
                Some(false) => self.close(),
                None => {}
            },
            &mut Screen::Panel(page) => self.panel(ui.ctx(), page, snapshot, readings),
            Screen::TouchTest(strokes) => {
                ui.painter().rect_filled(whole, 0.0, BACKDROP);
                if pages::touch_test(ui, strokes, readings.fingers.len()) {
                    self.screen = Screen::Panel(Page::Touch);
                }
            }
            Screen::Calibrating(wizard) => {
                ui.painter().rect_filled(whole, 0.0, BACKDROP);
                if let Some(outcome) = wizard.show(ui.painter(), whole, self.now) {
                    self.acts.extend(
                        outcome.map(|correction| Act::Order(Order::Calibrate(Some(correction)))),
                    );
                    self.pointer.calibrated(outcome);
                    self.screen = Screen::Panel(Page::Touch);
                }
            }
            Screen::Editing(editor) => {
                if editor.show(ui, &snapshot.stage, &self.papers, &mut self.acts) {
                    self.acts.push(Act::GoHome);
                    self.screen = Screen::Panel(Page::Content);
                }
            }
            Screen::Cleaning(until) if self.now >= *until => self.close(),
            Screen::Cleaning(until) => {
                // Smears show best on a dark screen.
                let text = words
                    .get(Phrase::Cleaning)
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
        if !self.acts.is_empty() {
            self.touched = self.now;
        }
    }

    fn open(&mut self) {
        self.screen = Screen::Panel(Page::Status);
        self.acts.push(Act::Order(Order::Fetch));
    }

    fn close(&mut self) {
        if matches!(std::mem::take(&mut self.screen), Screen::Editing(_)) {
            self.acts.push(Act::GoHome);
        }
        self.pointer = Pointer::default();
        self.lock.forget();
    }
}

/// A dark sheet with no title bar.
fn sheet<T>(
    context: &egui::Context,
    (name, anchor): (&str, Align2),
    content: impl FnOnce(&mut egui::Ui) -> T,
) -> T {
    let frame =
        egui::Frame::new().fill(BACKDROP).corner_radius(14).inner_margin(16).outer_margin(12);
    egui::Area::new(egui::Id::unique(name))
        .anchor(anchor, [0.0, 0.0])
        .fade_in(false)
        .show(context, |ui| frame.show(ui, content).inner)
        .inner
}

fn warning(ui: &mut egui::Ui, text: &str) {
    ui.label(RichText::new(format!("⚠ {text}")).color(Color32::from_rgb(0xff, 0xc5, 0x6e)));
}
