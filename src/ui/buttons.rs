//! Draws the visitors' buttons: a picture and one word each. The exhibit does their hit testing.

use egui::Color32;
use glam::{Vec2, Vec3Swizzles};

use super::icons::Icon;
use super::pen::{Face, Pen};
use throng_exhibit::{Button, Guide, Key};
use throng_formats::words::Words;
use throng_methods::geometry::Rect;

/// In heights of a button: the size of a word under a picture and beside one, and the room that the
/// picture then takes.
const UNDER: f32 = 0.235;
const BESIDE: f32 = 0.32;
const PICTURE: f32 = 1.25;

pub fn label<'a>(key: &'a Key, words: &'a Words) -> &'a str {
    key.item.as_ref().map_or_else(|| words.get(key.phrase), |item| words.name(&item.1.name))
}

pub fn draw(ground: Pen<'_>, guide: &Guide, words: &Words) {
    let theme = ground.theme;
    for shelf in &guide.shelves {
        ground.shadow(shelf.rect, shelf.rounding, 0.8 * shelf.rounding);
        ground.slab(
            shelf.rect,
            shelf.rounding,
            if shelf.is_drawer { theme.ink.lerp_to_gamma(theme.paper, 0.1) } else { theme.ink },
        );
    }
    // In its own frame a button is 1 high and reads along x.
    let pen = |button: &Button| ground.within(button.centre, button.along() * button.size.y);
    // Choices have words as large as the longest can be, so that none looks the lesser.
    let fitting = |button: &Button| {
        let width =
            pen(button).fit(label(&button.key, words), (Face::Bold, BESIDE), f32::MAX).size.x;
        BESIDE * (button.size.x / button.size.y - PICTURE) / width
    };
    let size = guide
        .buttons
        .iter()
        .filter(|button| button.is_choice && button.key.item.is_none())
        .map(fitting)
        .fold(BESIDE, f32::min);
    for button in &guide.buttons {
        let (pen, word) = (pen(button), label(&button.key, words));
        let face =
            Rect::centred(Vec2::ZERO, button.size / button.size.y).grown(-0.03 * button.pressed);
        let lit = if button.key.is_on { 1.0 } else { button.pressed };
        let front = theme.paper.lerp_to_gamma(theme.ink, lit);
        if button.is_choice {
            pen.shadow(face, 0.5, 0.25);
            pen.slab(face, 0.5, theme.ink.lerp_to_gamma(theme.paper, lit));
            choice(pen, &button.key, (word, size), face.min.x, front);
        } else {
            pen.slab(face, 0.23, theme.paper.gamma_multiply(lit));
            picture(pen.within(Vec2::Y * -0.14, Vec2::X * 0.235), &button.key, front);
            let word = pen.fit(
                word,
                (Face::Bold, UNDER.min(0.18 * face.size().x + 0.02)),
                face.size().x - 0.1,
            );
            pen.write(&word, Vec2::Y * 0.3 - word.size / 2.0, front);
        }
    }
}

fn choice(pen: Pen<'_>, key: &Key, (word, size): (&str, f32), left: f32, colour: Color32) {
    let (size, middle) = if key.item.is_some() { (0.5, 0.0) } else { (size, 0.34) };
    picture(pen.within(Vec2::X * (left + 0.58), Vec2::X * 0.27), key, colour);
    let word = pen.fit(word, (Face::Bold, size), f32::MAX);
    pen.write(&word, Vec2::X * middle - word.size / 2.0, colour);
}

pub fn picture(pen: Pen<'_>, key: &Key, colour: Color32) {
    match &key.item {
        Some((_, item)) => {
            item.dots.iter().for_each(|dot| pen.dot(dot.xy() * 1.15, dot.z * 1.15, colour))
        }
        None => Icon { pen, colour }.draw(key.phrase),
    }
}
