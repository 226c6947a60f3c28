//! The operator's overlay: where the time goes, and which layers are drawn.

use egui::{Color32, RichText};

use crate::collision::EventKind;
use crate::exhibit::Snapshot;
use crate::render::{EVENT_COLOURS, Layers};
use crate::world::TickPhase;

/// Milliseconds for each of [`TickPhase::ALL`].
pub type Timings = [f32; TickPhase::ALL.len()];

pub struct Overlay {
    pub is_open: bool,
    pub layers: Layers,
    pub random_styles: bool,
    /// The graphics device's name.
    pub device: String,
    /// Smoothed milliseconds from one frame to the next.
    pub frame_time: f32,
}

impl Overlay {
    pub fn show(
        &mut self,
        context: &egui::Context,
        snapshot: &Snapshot,
        timings: &Timings,
        fingers: usize,
    ) {
        let window = egui::Window::new("Throng")
            .open(&mut self.is_open)
            .default_pos([16.0, 16.0])
            .resizable(false)
            .collapsible(false);
        window.show(context, |ui| {
            ui.label(&self.device);
            ui.label(format!(
                "{} people, {} crowds, {fingers} fingers",
                snapshot.people.len(),
                snapshot.crowds.len()
            ));
            ui.separator();
            let phases = TickPhase::ALL.map(TickPhase::name).into_iter().zip(*timings);
            let times =
                phases.chain([("whole tick", timings.iter().sum()), ("frame", self.frame_time)]);
            table(ui, "timings", times.map(|(name, time)| (name.into(), format!("{time:7.2} ms"))));
            ui.separator();
            let events = EventKind::ALL.into_iter().zip(snapshot.events).zip(EVENT_COLOURS);
            let rows = events.map(|((kind, count), colour)| {
                let [_, red, green, blue] = colour.to_be_bytes();
                let name = RichText::new(format!("{kind:?}").to_lowercase()).strong();
                (
                    name.background_color(Color32::from_rgb(red, green, blue).gamma_multiply(0.6)),
                    format!("{count:7} events"),
                )
            });
            table(ui, "events", rows);
            ui.separator();
            ui.checkbox(&mut self.layers.mesh, "Mesh");
            ui.checkbox(&mut self.layers.fields, "Fields");
            ui.checkbox(&mut self.layers.assignment, "Assignment");
            ui.checkbox(&mut self.layers.bounds, "Bounds and events");
            ui.checkbox(&mut self.layers.styles, "Colour by style");
            ui.checkbox(&mut self.random_styles, "Random styles");
        });
    }
}

fn table(ui: &mut egui::Ui, id: &str, rows: impl Iterator<Item = (RichText, String)>) {
    egui::Grid::new(id).min_col_width(80.0).show(ui, |ui| {
        for (name, value) in rows {
            ui.label(name);
            ui.monospace(value);
            ui.end_row();
        }
    });
}
