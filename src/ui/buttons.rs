//! Draws the visitors' buttons: a picture and one word each. The exhibit does their hit testing.

use glam::Vec2;

use super::icons::Icon;
use super::pen::{Face, INK, PAPER, Pen};
use crate::exhibit::Button;
use crate::formats::words::Words;
use crate::geometry::Rect;

/// The size of a word and the room that the picture takes, in heights of the button.
const WORD: f32 = 0.34;
const PICTURE: f32 = 1.3;

/// Every word is as large as the longest can be, so that no choice looks the lesser.
pub fn draw(ground: Pen<'_>, buttons: &[Button], words: &Words) {
    let fitting = |button: &Button| {
        let pen = ground.within(button.centre, button.along * button.size.y);
        let width = pen.fit(words.get(button.phrase), (Face::Bold, WORD), f32::MAX).size.x;
        WORD * (button.size.x / button.size.y - PICTURE) / width
    };
    let size = buttons.iter().map(fitting).fold(WORD, f32::min);
    buttons.iter().for_each(|button| draw_one(ground, button, (words.get(button.phrase), size)));
}

fn draw_one(ground: Pen<'_>, button: &Button, (word, size): (&str, f32)) {
    // In its own frame a button is 1 high and reads along x.
    let pen = ground.within(button.centre, button.along * button.size.y);
    let (back, front) =
        (INK.lerp_to_gamma(PAPER, button.pressed), PAPER.lerp_to_gamma(INK, button.pressed));
    let half = button.size.x / button.size.y / 2.0;
    let pill = Rect::centred(Vec2::ZERO, Vec2::new(2.0 * half, 1.0)).grown(-0.02 * button.pressed);
    pen.shadow(pill, 1.0, 0.25);
    pen.slab(pill, 1.0, back);

    Icon { pen: pen.within(Vec2::X * (0.6 - half), Vec2::X * 0.3), colour: front }
        .draw(button.phrase);
    let word = pen.fit(word, (Face::Bold, size), f32::MAX);
    pen.write(&word, Vec2::new(0.36, 0.0) - word.size / 2.0, front);
}
