//! Draws the visitors' buttons, each with a picture and one word. The exhibit does their hit testing.

use glam::Vec2;
use throng_exhibit::{Button, ButtonRow, Hud};
use throng_formats::translations::Translations;
use throng_methods::geometry::Rect;

use super::labels::{draw_picture, word};
use super::pen::{Face, Pen};

// These are in button heights.
/// The size of a word that stands under its picture.
const WORD_UNDER: f32 = 0.235;
/// The size of a choice's word, which stands beside its picture.
const WORD_BESIDE: f32 = 0.32;
/// The size of a choice that is a bare name, such as a digit.
const WORD_ALONE: f32 = 0.5;
/// The width that a choice's picture and margins take.
const PICTURE_ROOM: f32 = 1.25;
/// The width that its margins take where it has no picture.
const MARGIN_ROOM: f32 = 0.5;

pub fn draw(ground: Pen<'_>, hud: &Hud, translations: &Translations) {
    let theme = ground.theme;
    for bar in &hud.bars {
        let is_drawer = bar.row == ButtonRow::Drawer;
        let colour = if is_drawer { theme.ink.lerp_to_gamma(theme.paper, 0.1) } else { theme.ink };
        ground.shadow(bar.rect, bar.rounding, 0.8 * bar.rounding);
        ground.rounded_rect(bar.rect, bar.rounding, colour);
    }
    let choice_word_size = choice_word_size(ground, hud, translations);
    for button in &hud.buttons {
        let (pen, label) = (button_pen(ground, button), &button.spec.label);
        let face =
            Rect::centred(Vec2::ZERO, button.size / button.size.y).grown(-0.03 * button.pressed);
        let lit = if button.spec.is_lit { 1.0 } else { button.pressed };
        let colour = theme.paper.lerp_to_gamma(theme.ink, lit);
        if button.row == ButtonRow::Choices {
            pen.shadow(face, 0.5, 0.25);
            pen.rounded_rect(face, 0.5, theme.ink.lerp_to_gamma(theme.paper, lit));
            draw_picture(pen.within(Vec2::X * (face.min.x + 0.58), Vec2::X * 0.27), label, colour);
            let size = if label.is_short() { WORD_ALONE } else { choice_word_size };
            let middle = if label.has_picture() { 0.34 } else { 0.0 };
            let text = pen.fit(word(label, translations), Face::Bold, size, f32::MAX);
            pen.write(&text, Vec2::X * middle - text.size / 2.0, colour);
        } else {
            pen.rounded_rect(face, 0.23, theme.paper.gamma_multiply(lit));
            draw_picture(pen.within(Vec2::Y * -0.14, Vec2::X * 0.235), label, colour);
            let size = WORD_UNDER.min(0.18 * face.size().x + 0.02);
            let text = pen.fit(word(label, translations), Face::Bold, size, face.size().x - 0.1);
            pen.write(&text, Vec2::Y * 0.3 - text.size / 2.0, colour);
        }
    }
}

/// A pen in whose frame the button is 1 high, and reads along x.
fn button_pen<'a>(ground: Pen<'a>, button: &Button) -> Pen<'a> {
    ground.within(button.centre, button.edge.along() * button.size.y)
}

/// All choices get the size at which the longest word fits, so that none looks less important.
fn choice_word_size(ground: Pen<'_>, hud: &Hud, translations: &Translations) -> f32 {
    let fitting = |button: &Button| {
        let word = word(&button.spec.label, translations);
        let width = button_pen(ground, button).fit(word, Face::Bold, WORD_BESIDE, f32::MAX).size.x;
        let taken = if button.spec.label.has_picture() { PICTURE_ROOM } else { MARGIN_ROOM };
        WORD_BESIDE * (button.size.x / button.size.y - taken) / width
    };
    (hud.buttons.iter())
        .filter(|button| button.row == ButtonRow::Choices && !button.spec.label.is_short())
        .map(fitting)
        .fold(WORD_BESIDE, f32::min)
}
