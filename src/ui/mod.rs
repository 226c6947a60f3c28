//! Text and panels, drawn with egui: the visitors' buttons and the operator's overlay.

mod buttons;
mod overlay;

pub use overlay::{Overlay, Timings};

use std::sync::Arc;

use glam::UVec2;

use crate::exhibit::Snapshot;
use crate::formats::words::Words;
use crate::render::Lettering;

/// The screen's shorter side in points, whatever its pixels.
const SHORTER_SIDE: f32 = 800.0;
const BOLD: &str = "bold";

pub struct Interface {
    pub context: egui::Context,
    words: Words,
}

impl Interface {
    pub fn new(words: Words) -> Self {
        let mut fonts = egui::FontDefinitions::default();
        fonts
            .font_data
            .insert(BOLD.into(), Arc::new(egui::FontData::from_static(dejavu::sans::bold())));
        fonts.families.insert(egui::FontFamily::Name(BOLD.into()), vec![BOLD.into()]);
        let context = egui::Context::default();
        context.set_fonts(fonts);
        context.set_theme(egui::Theme::Dark);
        context.options_mut(|options| options.zoom_with_keyboard = false);
        Self { context, words }
    }

    /// Lays out one frame. `panels` adds whatever the operator has open.
    pub fn frame(
        &self,
        input: egui::RawInput,
        snapshot: &Snapshot,
        mut panels: impl FnMut(&egui::Context),
    ) -> Lettering {
        let output = self.context.run_ui(input, |ui| {
            buttons::draw(ui, snapshot, &self.words);
            panels(ui.ctx());
        });
        let pixels_per_point = output.pixels_per_point;
        Lettering {
            primitives: self.context.tessellate(output.shapes, pixels_per_point),
            textures: output.textures_delta,
            pixels_per_point,
        }
    }

    /// Keeps panels the same share of the screen at any resolution.
    pub fn fit(&self, size: UVec2, native_scale: f32) {
        self.context
            .set_zoom_factor((size.min_element() as f32 / SHORTER_SIDE).max(1.0) / native_scale);
    }
}
