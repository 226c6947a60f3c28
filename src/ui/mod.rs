//! Text and panels, drawn with egui: all that visitors read, and the operator's panel.

mod buttons;
mod cards;
mod hands;
mod icons;
mod lesson;
mod operator;
mod palette;
mod pen;
mod signs;

pub use operator::{Act, Listing, Operator, Order, Papers, Readings, Timings};

use std::sync::Arc;

use glam::UVec2;

use self::pen::{Face, Pen, Theme};
use crate::render::Lettering;
use throng_exhibit::Snapshot;
use throng_formats::settings::Display;
use throng_formats::words::Words;
use throng_methods::geometry::smoothstep;

/// The screen's shorter side in points, whatever its pixels.
const SHORTER_SIDE: f32 = 800.0;
const GROUND: egui::Color32 = egui::Color32::from_rgb(0xe2, 0xd0, 0xb0);

#[derive(Default)]
pub struct Interface {
    pub context: egui::Context,
    pub words: Words,
    theme: Theme,
    is_calm: bool,
}

impl Interface {
    pub fn new() -> Self {
        let interface = Self::default();
        interface.context.set_theme(egui::Theme::Dark);
        interface.context.options_mut(|options| options.zoom_with_keyboard = false);
        operator::style(&interface.context);
        interface
    }

    /// A venue's font comes first, and the built-in one has whatever letters that lacks.
    pub fn restyle(&mut self, words: Words, display: &Display) {
        let mut fonts = egui::FontDefinitions::default();
        let own = words
            .font
            .iter()
            .map(|font| ("own".to_owned(), Arc::new(egui::FontData::from_owned(font.to_vec()))));
        fonts.font_data.extend(own);
        for face in Face::ALL {
            let name = face.name();
            fonts.font_data.insert(name.into(), Arc::new(egui::FontData::from_static(face.font())));
            let own = (words.font.is_some() && !matches!(face, Face::Code)).then(|| "own".into());
            fonts.families.insert(
                egui::FontFamily::Name(name.into()),
                own.into_iter().chain([name.into()]).collect(),
            );
        }
        fonts
            .families
            .entry(egui::FontFamily::Proportional)
            .or_default()
            .insert(0, Face::Plain.name().into());
        self.context.set_fonts(fonts);
        self.theme = if display.high_contrast { Theme::STARK } else { Theme::default() };
        (self.words, self.is_calm) = (words, display.reduced_motion);
    }

    /// Lays out one frame. `panels` adds whatever the operator has open.
    pub fn frame(
        &self,
        input: egui::RawInput,
        snapshot: &Snapshot,
        mut panels: impl FnMut(&mut egui::Ui),
    ) -> Lettering {
        let output = self.context.run_ui(input, |ui| {
            self.draw(ui.painter(), snapshot);
            panels(ui);
        });
        let pixels_per_point = output.pixels_per_point;
        Lettering {
            primitives: self.context.tessellate(output.shapes, pixels_per_point),
            textures: output.textures_delta,
            pixels_per_point,
        }
    }

    fn draw(&self, painter: &egui::Painter, snapshot: &Snapshot) {
        let (stage, guide, words) = (&snapshot.stage, &snapshot.guide, &self.words);
        let ground = Pen::on_ground(painter, stage, self.theme);
        let seconds = if self.is_calm { 0.0 } else { (snapshot.seconds % 600.0) as f32 };
        signs::game(ground, snapshot, seconds);
        if let Some(lesson) = &guide.lesson {
            ground.faded(smoothstep(0.0, 0.3, lesson.age), |pen| {
                lesson::draw(pen, stage, lesson, words)
            });
        }
        guide.palette.iter().for_each(|palette| palette::draw(ground, palette, seconds, words));
        guide.task.iter().for_each(|task| cards::study(ground, stage, (task, guide.edge), words));
        guide.hands.iter().for_each(|hand| hands::draw(ground, stage, hand, guide.edge));
        buttons::draw(ground, guide, words);
        guide.signs.iter().for_each(|sign| signs::draw(ground, snapshot, sign, words));
        if snapshot.veil > 0.0 {
            ground.slab(stage.view, 0.0, GROUND.gamma_multiply(snapshot.veil));
        }
    }

    /// Keeps panels the same share of the screen at any resolution.
    pub fn fit(&self, size: UVec2, native_scale: f32) {
        self.context
            .set_zoom_factor((size.min_element() as f32 / SHORTER_SIDE).max(0.4) / native_scale);
    }
}
