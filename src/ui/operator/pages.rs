//! The panel's pages.

use egui::{Align2, Color32, RichText, Stroke, Ui};
use glam::Vec2;

use super::{
    Act, CLEANING, Editor, Operator, Order, Readings, Screen, Wizard, review, sheet, warning,
};
use crate::render::EVENT_COLOURS;
use throng_exhibit::Snapshot;
use throng_methods::collision::EventKind;
use throng_methods::touch::TouchId;
use throng_world::TickPhase;

/// The days whose counts are shown.
const DAYS: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Page {
    Status,
    Touch,
    Content,
    Donations,
    Visits,
}

impl Operator {
    pub(super) fn panel(
        &mut self,
        context: &egui::Context,
        page: Page,
        snapshot: &Snapshot,
        readings: &Readings<'_>,
    ) {
        sheet(context, ("panel", Align2::LEFT_BOTTOM), |ui| {
            ui.set_width(700.0);
            [&self.fault, &self.papers.fault]
                .into_iter()
                .flatten()
                .for_each(|fault| warning(ui, fault));
            match page {
                Page::Status => self.status(ui, snapshot, readings),
                Page::Touch => self.touch_page(ui, snapshot),
                Page::Content => self.content(ui),
                Page::Donations => review::show(ui, &self.papers, &mut self.acts),
                Page::Visits => self.visits(ui),
            }
            ui.separator();
            // At the bottom the tabs stay in one place, and within reach on a wall.
            ui.horizontal(|ui| {
                for tab in [Page::Status, Page::Touch, Page::Content, Page::Donations, Page::Visits]
                {
                    if ui.selectable_label(tab == page, format!("{tab:?}")).clicked() {
                        self.screen = Screen::Panel(tab);
                        self.acts.push(Act::Order(Order::Fetch));
                    }
                }
                if ui.button("Close").clicked() {
                    self.close();
                }
            });
        });
    }

    fn status(&mut self, ui: &mut Ui, snapshot: &Snapshot, readings: &Readings<'_>) {
        ui.label(format!(
            "{} people, {} crowds, {} fingers on {}",
            snapshot.people.len(),
            snapshot.crowds.len(),
            readings.fingers.len(),
            readings.device
        ));
        ui.horizontal_top(|ui| {
            let phases = TickPhase::ALL.map(TickPhase::name).into_iter().zip(readings.timings);
            let times = phases.chain([
                ("whole tick", readings.timings.iter().sum()),
                ("frame", readings.frame_time),
            ]);
            table(ui, "timings", times.map(|(name, time)| (name.into(), format!("{time:6.2} ms"))));
            let events = EventKind::ALL.into_iter().zip(snapshot.events).zip(EVENT_COLOURS).map(
                |((kind, count), colour)| {
                    let [_, red, green, blue] = colour.to_be_bytes();
                    let name = RichText::new(format!("{kind:?}").to_lowercase());
                    (
                        name.background_color(
                            Color32::from_rgb(red, green, blue).gamma_multiply(0.6),
                        ),
                        format!("{count:5}"),
                    )
                },
            );
            table(ui, "events", events);
            ui.vertical(|ui| {
                let layers = &mut self.listing.layers;
                ui.checkbox(&mut layers.mesh, "Mesh");
                ui.checkbox(&mut layers.fields, "Fields");
                ui.checkbox(&mut layers.assignment, "Assignment");
                ui.checkbox(&mut layers.bounds, "Bounds and events");
                ui.checkbox(&mut layers.styles, "Colour by style");
                ui.checkbox(&mut self.listing.random_styles, "Random styles");
            });
        });
    }

    fn touch_page(&mut self, ui: &mut Ui, snapshot: &Snapshot) {
        let source =
            if self.papers.adjustments.matrix.is_some() { "here" } else { "by the settings" };
        ui.label(format!(
            "The glass is taken to be {}, and is calibrated {source}.",
            snapshot.stage.panel
        ));
        ui.horizontal(|ui| {
            if ui.button("Touch test").clicked() {
                self.screen = Screen::TouchTest(Vec::new());
            }
            if ui.button("Calibrate").clicked() {
                self.screen = Screen::Calibrating(Wizard::new(self.now));
            }
            if self.papers.adjustments.matrix.is_some() && ui.button("Forget calibration").clicked()
            {
                self.acts.push(Act::Order(Order::Calibrate(None)));
            }
            if ui.button("Clean for a minute").clicked() {
                self.screen = Screen::Cleaning(self.now + CLEANING);
            }
        });
    }

    fn content(&mut self, ui: &mut Ui) {
        let (own, listing) = (&mut self.papers.adjustments, &self.listing);
        let before = own.clone();
        ui.heading("Modes");
        ui.horizontal_wrapped(|ui| {
            listing
                .modes
                .iter()
                .for_each(|mode| switch(ui, &format!("{mode:?}"), mode, &mut own.hidden_modes))
        });
        ui.heading("Scenes");
        egui::ScrollArea::vertical().max_height(330.0).min_scrolled_height(330.0).show(ui, |ui| {
            ui.horizontal_wrapped(|ui| {
                listing
                    .scenes
                    .iter()
                    .for_each(|scene| switch(ui, scene, scene, &mut own.hidden_scenes))
            });
        });
        if *own != before {
            self.acts
                .push(Act::Order(Order::Hide(own.hidden_modes.clone(), own.hidden_scenes.clone())));
        }
        ui.separator();
        ui.horizontal_wrapped(|ui| {
            let new = (self.papers.next_name.clone(), Default::default());
            let drafts =
                self.papers.drafts.iter().map(|draft| (format!("Edit {}", draft.0), draft));
            let chosen: Vec<_> = [("New scene".into(), &new)]
                .into_iter()
                .chain(drafts)
                .filter(|draft| ui.button(&draft.0).clicked())
                .map(|draft| draft.1.clone())
                .collect();
            for (name, draft) in chosen {
                self.acts.push(Act::Preview(draft.clone()));
                self.screen = Screen::Editing(Editor::new(name, draft));
            }
            if ui.button("Start the study").clicked() {
                self.acts.push(Act::StartStudy);
                self.close();
            }
        });
    }

    fn visits(&self, ui: &mut Ui) {
        let days: Vec<_> = self.papers.ledger.days.iter().rev().take(DAYS).collect();
        let most = days.iter().map(|day| day.1.visits).max().unwrap_or(0).max(1);
        ui.label("A visit lasts from a first touch to the last before the exhibit is idle.");
        egui::Grid::new("days").min_col_width(110.0).show(ui, |ui| {
            ["Day", "Visits", "Mean stay"].into_iter().for_each(|name| drop(ui.strong(name)));
            ui.end_row();
            for (date, day) in days {
                let mean = day.seconds / u64::from(day.visits.max(1));
                [
                    date.to_string(),
                    day.visits.to_string(),
                    format!("{}:{:02}", mean / 60, mean % 60),
                ]
                .into_iter()
                .for_each(|cell| drop(ui.label(cell)));
                ui.add(
                    egui::ProgressBar::new(day.visits as f32 / most as f32)
                        .desired_width(300.0)
                        .desired_height(12.0),
                );
                ui.end_row();
            }
        });
        ui.label(format!("{} have finished the study.", self.papers.ledger.participants));
    }
}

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

/// Every finger leaves a line, so dead patches and swapped fingers show. True when they are done.
pub fn touch_test(ui: &mut Ui, strokes: &[(TouchId, Vec<Vec2>)], fingers: usize) -> bool {
    let screen = ui.ctx().viewport_rect();
    for (id, points) in strokes {
        let colour =
            Color32::from(egui::ecolor::Hsva::new((*id % 21) as f32 * 0.381 % 1.0, 0.7, 1.0, 1.0));
        let points: Vec<_> =
            points.iter().map(|at| screen.lerp_inside(egui::vec2(at.x, at.y))).collect();
        if let Some(&at) = points.last() {
            ui.painter().circle_stroke(at, 18.0, Stroke::new(2.0, colour));
        }
        ui.painter().line(points, Stroke::new(2.5, colour));
    }
    sheet(ui.ctx(), ("test", Align2::CENTER_BOTTOM), |ui| {
        ui.horizontal(|ui| {
            (ui.label(format!("Draw with every finger. Down now: {fingers}")), ui.button("Done"))
                .1
                .clicked()
        })
        .inner
    })
}
