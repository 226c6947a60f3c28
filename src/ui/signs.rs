//! Draws the one-line signs, and the nearest gestures that How? shows with its sign.
//!
//! Lengths are viewport units: hundredths of the screen's shorter side.

use egui::Align;
use glam::Vec2;
use throng_exhibit::{BlankValue, Label, Sentence, Sign, SignPlace, Snapshot};
use throng_formats::translations::Translations;
use throng_methods::geometry::Rect;
use throng_methods::gesture::PreparedExample;

use super::labels::{draw_picture, word};
use super::pen::{Face, Pen};

pub fn draw(ground: Pen<'_>, snapshot: &Snapshot, sign: &Sign, translations: &Translations) {
    let (viewport, message) = (&snapshot.viewport, &sign.message);
    let mut text = translate(&message.sentence, translations);
    if let Some(aside) = &message.aside {
        text = format!("{text}   ·   {}", translate(aside, translations));
    }
    let is_at_top = !viewport.is_table && message.place == SignPlace::Top;
    let foot = if is_at_top {
        viewport.ground.min.with_x(sign.dock_rim.x) + Vec2::Y * 9.4 * viewport.unit()
    } else {
        sign.dock_rim
    };
    let pen = ground.within(foot, sign.edge.along() * viewport.unit());
    // On a table it leaves room for the docks at either side.
    let margins = if viewport.is_table { 26.0 } else { 6.0 };
    let room = 2.0 * viewport.half_extent_in_units(sign.edge).x - margins;
    let height = banner(pen, &message.picture, &text, room);
    if sign.shows_nearest_gestures {
        let row = pen.within(Vec2::Y * if is_at_top { 9.0 } else { -height - 8.0 }, Vec2::X);
        for (gesture, place) in snapshot.hud.nearest_gestures.iter().zip(0_u8..) {
            let centre = Vec2::X * 14.5 * (f32::from(place) - 2.0);
            gesture_card(row.within(centre, Vec2::X * 6.5), gesture);
        }
    }
}

/// The sentence in the visitors' language, with its blanks filled in.
fn translate(sentence: &Sentence, translations: &Translations) -> String {
    let mut text = translations.get(sentence.key).to_owned();
    for blank in &sentence.blanks {
        let value = match &blank.value {
            BlankValue::Count(count) => count.to_string(),
            BlankValue::Tenths(number) => format!("{number:.1}"),
            BlankValue::Label(label) => word(label, translations).into(),
        };
        text = text.replace(blank.name, &value);
    }
    text
}

/// Draws a rounded strip with a picture and a text, standing on the pen's origin, and returns its
/// height. A text that would make it wider than `room` first shrinks, and then takes a second line.
pub fn banner(pen: Pen<'_>, picture: &Label, text: &str, room: f32) -> f32 {
    /// The width of the picture and the margins.
    const FRAME: f32 = 12.0;
    let at_size = |size: f32| pen.lay_out(text, Face::Bold, size, room - FRAME, Align::Center);
    let on_one_line = |size: f32| Some(at_size(size)).filter(|block| block.size.y < 1.6 * size);
    let block = on_one_line(3.0).or_else(|| on_one_line(2.5)).unwrap_or_else(|| at_size(2.2));
    let size = Vec2::new(block.size.x + FRAME, (block.size.y + 2.2).max(7.4));
    let strip = Rect::centred(Vec2::Y * -size.y / 2.0, size);
    pen.paper(strip, 3.7, 1.4);
    let picture_pen = pen.within(strip.centre().with_x(strip.min.x + 4.8), Vec2::X * 1.9);
    draw_picture(picture_pen, picture, pen.theme.accent);
    pen.write(&block, strip.centre() + Vec2::X * 2.6 - block.size / 2.0, pen.theme.ink);
    size.y
}

/// Draws a gesture within the square from -1 to 1. Each stroke ends in a dot.
fn gesture_card(pen: Pen<'_>, gesture: &PreparedExample) {
    pen.paper(Rect::centred(Vec2::ZERO, Vec2::splat(2.0)), 0.3, 0.2);
    for stroke in &gesture.descriptor.thumbnail {
        pen.line(stroke.map(|point| 0.78 * point), 0.05, pen.theme.ink);
        pen.dot(0.78 * stroke[stroke.len() - 1], 0.075, pen.theme.accent);
    }
}
