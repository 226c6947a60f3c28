//! The look that all of the operator's screens share.

use egui::{Align2, Color32, FontId, RichText};

pub const BACKDROP: Color32 = Color32::from_rgb(0x24, 0x26, 0x36);

/// Makes egui's widgets large enough for fingers, and gives them the panel's colours.
pub fn style(context: &egui::Context) {
    context.all_styles_mut(|style| {
        style.text_styles.values_mut().for_each(|font| font.size = 17.0);
        style.text_styles.insert(egui::TextStyle::Heading, FontId::proportional(24.0));
        let spacing = &mut style.spacing;
        spacing.button_padding = egui::vec2(14.0, 9.0);
        spacing.item_spacing = egui::vec2(10.0, 8.0);
        spacing.icon_width = 26.0;
        spacing.icon_width_inner = 15.0;
        style.interaction.selectable_labels = false;
        style.visuals.override_text_color = Some(Color32::from_rgb(0xf2, 0xec, 0xe0));
        style.visuals.selection.bg_fill = Color32::from_rgb(0xb8, 0x42, 0x28);
        let inactive = &mut style.visuals.widgets.inactive;
        inactive.bg_fill = Color32::from_rgb(0x45, 0x48, 0x62);
        inactive.weak_bg_fill = inactive.bg_fill;
    });
}

/// A dark sheet with no title bar.
pub fn sheet<T>(
    context: &egui::Context,
    name: &str,
    anchor: Align2,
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

pub fn warning(ui: &mut egui::Ui, text: &str) {
    ui.label(RichText::new(format!("⚠ {text}")).color(Color32::from_rgb(0xff, 0xc5, 0x6e)));
}
