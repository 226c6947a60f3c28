//! The pages of the operator's panel, and the tabs that lead to them.

use egui::{Align2, Color32, RichText, Ui};
use strum::VariantArray;
use throng_exhibit::Snapshot;
use throng_methods::collision::BoundEventKind;
use throng_world::TickPhase;

use super::calibration::CalibrationWizard;
use super::data::{Diagnostics, NamedDraft, OperatorAction, OperatorRequest};
use super::scene_editor::SceneEditor;
use super::widgets::{sheet, warning};
use super::{CLEANING_SECONDS, OperatorPanel, OperatorScreen, review};
use crate::render::EVENT_COLOURS;

/// How many days' counts are shown.
const SHOWN_DAYS: usize = 12;

/// The names of the variants are the words on the tabs.
#[derive(Clone, Copy, Debug, PartialEq, VariantArray)]
pub enum Page {
    Status,
    Touch,
    Content,
    Donations,
    Visits,
}

impl OperatorPanel {
    pub(super) fn panel(
        &mut self,
        context: &egui::Context,
        page: Page,
        snapshot: &Snapshot,
        diagnostics: &Diagnostics<'_>,
    ) {
        sheet(context, "panel", Align2::LEFT_BOTTOM, |ui| {
            ui.set_width(700.0);
            [&self.fault, &self.data.fault]
                .into_iter()
                .flatten()
                .for_each(|fault| warning(ui, fault));
            match page {
                Page::Status => self.status(ui, snapshot, diagnostics),
                Page::Touch => self.touch_page(ui, snapshot),
                Page::Content => self.content(ui),
                Page::Donations => review::show(ui, &self.data, &mut self.actions),
                Page::Visits => self.visits(ui),
            }
            ui.separator();
            // At the bottom the tabs stay in one place, and within reach on a wall.
            ui.horizontal(|ui| {
                for &tab in Page::VARIANTS {
                    if ui.selectable_label(tab == page, format!("{tab:?}")).clicked() {
                        self.screen = OperatorScreen::Panel(tab);
                        self.actions.push(OperatorAction::Request(OperatorRequest::Refresh));
                    }
                }
                if ui.button("Close").clicked() {
                    self.close();
                }
            });
        });
    }

    fn status(&mut self, ui: &mut Ui, snapshot: &Snapshot, diagnostics: &Diagnostics<'_>) {
        ui.label(format!(
            "{} people, {} crowds, {} fingers on {}",
            snapshot.people.len(),
            snapshot.crowds.len(),
            diagnostics.fingers.len(),
            diagnostics.device
        ));
        ui.horizontal_top(|ui| {
            let phases = TickPhase::ALL.map(TickPhase::name).into_iter().zip(diagnostics.timings);
            let times = phases.chain([
                ("whole tick", diagnostics.timings.iter().sum()),
                ("frame", diagnostics.frame_ms),
            ]);
            table(ui, "timings", times.map(|(name, time)| (name.into(), format!("{time:6.2} ms"))));
            let events = BoundEventKind::ALL
                .into_iter()
                .zip(snapshot.collision_counts)
                .zip(EVENT_COLOURS)
                .map(|((kind, count), colour)| {
                    let [_, red, green, blue] = colour.to_be_bytes();
                    let name = RichText::new(format!("{kind:?}").to_lowercase());
                    (
                        name.background_color(
                            Color32::from_rgb(red, green, blue).gamma_multiply(0.6),
                        ),
                        format!("{count:5}"),
                    )
                });
            table(ui, "events", events);
            ui.vertical(|ui| {
                let layers = &mut self.options.layers;
                ui.checkbox(&mut layers.mesh, "Mesh");
                ui.checkbox(&mut layers.fields, "Fields");
                ui.checkbox(&mut layers.assignment, "Assignment");
                ui.checkbox(&mut layers.bounds, "Bounds and events");
                ui.checkbox(&mut layers.styles, "Colour by style");
                ui.checkbox(&mut self.options.random_styles, "Random styles");
            });
        });
    }

    fn touch_page(&mut self, ui: &mut Ui, snapshot: &Snapshot) {
        let source = if self.data.changes.matrix.is_some() { "here" } else { "by the settings" };
        ui.label(format!(
            "The glass is taken to be {}, and is calibrated {source}.",
            snapshot.viewport.panel
        ));
        ui.horizontal(|ui| {
            if ui.button("Touch test").clicked() {
                self.screen = OperatorScreen::TouchTest(Default::default());
            }
            if ui.button("Calibrate").clicked() {
                self.screen = OperatorScreen::Calibrating(CalibrationWizard::new(self.now));
            }
            if self.data.changes.matrix.is_some() && ui.button("Forget calibration").clicked() {
                self.actions.push(OperatorAction::Request(OperatorRequest::Calibrate(None)));
            }
            if ui.button("Clean for a minute").clicked() {
                self.screen = OperatorScreen::Cleaning { until: self.now + CLEANING_SECONDS };
            }
        });
    }

    fn content(&mut self, ui: &mut Ui) {
        let (changes, options) = (&mut self.data.changes, &self.options);
        let before = changes.clone();
        ui.heading("Modes");
        ui.horizontal_wrapped(|ui| {
            options
                .modes
                .iter()
                .for_each(|mode| switch(ui, mode.name, mode, &mut changes.hidden_modes))
        });
        ui.heading("Scenes");
        egui::ScrollArea::vertical().max_height(330.0).min_scrolled_height(330.0).show(ui, |ui| {
            ui.horizontal_wrapped(|ui| {
                options
                    .scenes
                    .iter()
                    .for_each(|scene| switch(ui, scene, scene, &mut changes.hidden_scenes))
            });
        });
        if *changes != before {
            self.actions.push(OperatorAction::Request(OperatorRequest::Hide {
                modes: changes.hidden_modes.clone(),
                scenes: changes.hidden_scenes.clone(),
            }));
        }
        ui.separator();
        ui.horizontal_wrapped(|ui| {
            let mut chosen = None;
            if ui.button("New scene").clicked() {
                chosen = Some((self.data.unused_scene_name.clone(), Default::default()));
            }
            for NamedDraft { name, draft } in &self.data.drafts {
                if ui.button(format!("Edit {name}")).clicked() {
                    chosen = Some((name.clone(), draft.clone()));
                }
            }
            if let Some((name, draft)) = chosen {
                self.actions.push(OperatorAction::Preview(draft.clone()));
                self.screen = OperatorScreen::Editing(SceneEditor::new(name, draft));
            }
            if !self.options.allows_study {
                ui.label("The study is switched off.");
            } else if ui.button("Start the study").clicked() {
                self.actions.push(OperatorAction::StartStudy);
                self.close();
            }
        });
    }

    fn visits(&self, ui: &mut Ui) {
        let days: Vec<_> = self.data.counts.days.iter().rev().take(SHOWN_DAYS).collect();
        let most = days.iter().map(|(_, day)| day.visits).max().unwrap_or(0).max(1);
        ui.label("A visit lasts from a first touch to the last before the exhibit is idle.");
        egui::Grid::new("days").min_col_width(110.0).show(ui, |ui| {
            for heading in ["Day", "Visits", "Mean stay"] {
                ui.strong(heading);
            }
            ui.end_row();
            for (date, day) in days {
                let mean = day.seconds / u64::from(day.visits.max(1));
                ui.label(date.to_string());
                ui.label(day.visits.to_string());
                ui.label(format!("{}:{:02}", mean / 60, mean % 60));
                ui.add(
                    egui::ProgressBar::new(day.visits as f32 / most as f32)
                        .desired_width(300.0)
                        .desired_height(12.0),
                );
                ui.end_row();
            }
        });
        ui.label(format!("{} have finished the study.", self.data.counts.participants));
    }
}

/// A button that shows or hides a mode or a scene.
fn switch<T: Ord + Clone>(
    ui: &mut Ui,
    name: &str,
    key: &T,
    hidden: &mut std::collections::BTreeSet<T>,
) {
    let is_shown = !hidden.contains(key);
    let button = egui::Button::new(format!("{} {name}", if is_shown { "✓" } else { "✗" }))
        .wrap_mode(egui::TextWrapMode::Extend);
    if ui.add(button.selected(is_shown)).clicked() && !hidden.remove(key) {
        hidden.insert(key.clone());
    }
}

fn table(ui: &mut Ui, id: &str, rows: impl Iterator<Item = (RichText, String)>) {
    egui::Grid::new(id).min_col_width(100.0).show(ui, |ui| {
        for (name, value) in rows {
            ui.label(name);
            ui.monospace(value);
            ui.end_row();
        }
    });
}
