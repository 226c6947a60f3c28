//! Text and panels, drawn with egui: all that visitors read, and the operator's panel.

mod cards;
mod dock;
mod labels;
mod operator;
mod overlays;
mod pen;
mod signs;

use std::sync::Arc;

use glam::UVec2;
pub use operator::{
    Diagnostics, NamedDraft, OperatorAction, OperatorData, OperatorOptions, OperatorPanel,
    OperatorRequest, PhaseTimings,
};
use strum::VariantArray;
use throng_exhibit::Snapshot;
use throng_formats::settings::DisplaySettings;
use throng_formats::translations::Translations;

use self::pen::{Face, Pen, Theme};
use crate::render::UiPrimitives;

/// The screen's shorter side in points, whatever its pixels.
const SHORTER_SIDE: f32 = 800.0;
/// The picture fades to this colour, that of the paving, between two scenes.
const FADE_COLOUR: egui::Color32 = egui::Color32::from_rgb(0xe2, 0xd0, 0xb0);

/// The visitors' interface: the dock, signs, cards and the modes' overlays.
#[derive(Default)]
pub struct VisitorUi {
    pub context: egui::Context,
    pub translations: Translations,
    theme: Theme,
    reduced_motion: bool,
}

impl VisitorUi {
    pub fn new() -> Self {
        let interface = Self::default();
        interface.context.set_theme(egui::Theme::Dark);
        interface.context.options_mut(|options| options.zoom_with_keyboard = false);
        operator::style(&interface.context);
        interface
    }

    /// Sets the language, the fonts and the colours. A venue's font comes first, and the built-in
    /// one supplies any letters that it lacks.
    pub fn configure(&mut self, translations: Translations, display: &DisplaySettings) {
        let mut fonts = egui::FontDefinitions::default();
        let own = translations
            .font
            .iter()
            .map(|font| ("own".to_owned(), Arc::new(egui::FontData::from_owned(font.to_vec()))));
        fonts.font_data.extend(own);
        for &face in Face::VARIANTS {
            let name = face.name();
            fonts.font_data.insert(name.into(), Arc::new(egui::FontData::from_static(face.font())));
            let own =
                (translations.font.is_some() && !matches!(face, Face::Code)).then(|| "own".into());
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
        self.theme = if display.high_contrast { Theme::HIGH_CONTRAST } else { Theme::default() };
        self.translations = translations;
        self.reduced_motion = display.reduced_motion;
    }

    /// Lays out one frame. `panels` adds whatever the operator has open.
    pub fn lay_out(
        &self,
        input: egui::RawInput,
        snapshot: &Snapshot,
        mut panels: impl FnMut(&mut egui::Ui),
    ) -> UiPrimitives {
        let output = self.context.run_ui(input, |ui| {
            self.draw(ui.painter(), snapshot);
            panels(ui);
        });
        let pixels_per_point = output.pixels_per_point;
        UiPrimitives {
            primitives: self.context.tessellate(output.shapes, pixels_per_point),
            textures: output.textures_delta,
            pixels_per_point,
        }
    }

    fn draw(&self, painter: &egui::Painter, snapshot: &Snapshot) {
        let ground = Pen::on_ground(painter, &snapshot.viewport, self.theme);
        // The clock wraps round before an `f32` would lose precision.
        let seconds = if self.reduced_motion { 0.0 } else { (snapshot.seconds % 600.0) as f32 };
        overlays::draw(ground, snapshot, seconds, &self.translations);
        dock::draw(ground, &snapshot.hud, &self.translations);
        for sign in &snapshot.hud.signs {
            signs::draw(ground, snapshot, sign, &self.translations);
        }
        if snapshot.fade > 0.0 {
            let colour = FADE_COLOUR.gamma_multiply(snapshot.fade);
            ground.rounded_rect(snapshot.viewport.ground, 0.0, colour);
        }
    }

    /// Keeps text and panels the same share of the screen at any resolution. `native_scale` is the
    /// window system's own scale factor.
    pub fn fit(&self, screen: UVec2, native_scale: f32) {
        self.context.set_zoom_factor(pixels_per_point(screen) / native_scale);
    }
}

fn pixels_per_point(screen: UVec2) -> f32 {
    (screen.min_element() as f32 / SHORTER_SIDE).max(0.4)
}

/// The size in egui's points of a screen of so many pixels.
pub fn points_per_screen(screen: UVec2) -> egui::Vec2 {
    egui::Vec2::from(screen.as_vec2().to_array()) / pixels_per_point(screen)
}
