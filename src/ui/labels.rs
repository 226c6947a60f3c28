//! Draws the picture of a label, and finds its word in the visitors' language.

use egui::Color32;
use glam::Vec3Swizzles;
use throng_exhibit::{Icon, IconShape, Label};
use throng_formats::translations::Translations;

use super::pen::Pen;

/// The width of an icon's lines, as a share of its radius.
const LINE_WIDTH: f32 = 0.17;
/// A thumbnail has thin dots, so it is drawn this much larger than an icon.
const THUMBNAIL_SCALE: f32 = 1.15;

pub fn word<'a>(label: &'a Label, translations: &'a Translations) -> &'a str {
    match label {
        Label::Text { key, .. } => translations.get(*key),
        Label::Name { name, .. } => translations.display_name(name),
        Label::Words(words) => words,
        Label::Thumbnail(thumbnail) => translations.display_name(&thumbnail.name),
    }
}

/// The picture has a radius of about 1 in the pen's frame.
pub fn draw_picture(pen: Pen<'_>, label: &Label, colour: Color32) {
    match label {
        Label::Text { icon, .. } | Label::Name { icon: Some(icon), .. } => {
            draw_icon(pen, *icon, colour);
        }
        Label::Name { icon: None, .. } | Label::Words(_) => {}
        Label::Thumbnail(thumbnail) => {
            for dot in &thumbnail.dots {
                pen.dot(dot.xy() * THUMBNAIL_SCALE, dot.z * THUMBNAIL_SCALE, colour);
            }
        }
    }
}

fn draw_icon(pen: Pen<'_>, icon: Icon, colour: Color32) {
    for shape in icon.shapes() {
        match shape {
            IconShape::Dot { centre, radius } => pen.dot(centre, radius, colour),
            IconShape::Line(points) => pen.line(points, LINE_WIDTH, colour),
            IconShape::Outline(corners) => pen.outline(corners, LINE_WIDTH, colour),
        }
    }
}
