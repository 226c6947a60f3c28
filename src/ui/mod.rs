//! Text and panels, drawn with egui: the visitors' buttons and the operator's overlay.

mod buttons;
mod icons;
mod lesson;
mod overlay;
mod palette;
mod pen;

pub use overlay::{Overlay, Timings};

use std::sync::Arc;

use glam::UVec2;

use self::pen::{Face, Pen};
use crate::exhibit::Snapshot;
use crate::formats::words::Words;
use crate::geometry::smoothstep;
use crate::render::Lettering;

/// The screen's shorter side in points, whatever its pixels.
const SHORTER_SIDE: f32 = 800.0;
const GROUND: egui::Color32 = egui::Color32::from_rgb(0xe2, 0xd0, 0xb0);

pub struct Interface {
    pub context: egui::Context,
    words: Words,
}

impl Interface {
    pub fn new(words: Words) -> Self {
        let mut fonts = egui::FontDefinitions::default();
        for face in Face::ALL {
            let name = face.name();
            fonts.font_data.insert(name.into(), Arc::new(egui::FontData::from_static(face.font())));
            fonts.families.insert(egui::FontFamily::Name(name.into()), vec![name.into()]);
        }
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
            self.draw(ui.painter(), snapshot);
            panels(ui.ctx());
        });
        let pixels_per_point = output.pixels_per_point;
        Lettering {
            primitives: self.context.tessellate(output.shapes, pixels_per_point),
            textures: output.textures_delta,
            pixels_per_point,
        }
    }

    fn draw(&self, painter: &egui::Painter, snapshot: &Snapshot) {
        let (stage, words) = (&snapshot.stage, &self.words);
        let ground = Pen::on_ground(painter, stage);
        if let Some(lesson) = &snapshot.lesson {
            ground.faded(smoothstep(0.0, 0.3, lesson.age), |pen| {
                lesson::draw(pen, stage, lesson, words)
            });
        }
        if let Some(palette) = &snapshot.palette {
            palette::draw(ground, palette, snapshot.seconds, words);
        }
        buttons::draw(ground, &snapshot.buttons, words);
        if snapshot.veil > 0.0 {
            ground.slab(stage.view, 0.0, GROUND.gamma_multiply(snapshot.veil));
        }
    }

    /// Keeps panels the same share of the screen at any resolution.
    pub fn fit(&self, size: UVec2, native_scale: f32) {
        self.context
            .set_zoom_factor((size.min_element() as f32 / SHORTER_SIDE).max(1.0) / native_scale);
    }
}
