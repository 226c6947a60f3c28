//! Draws cards: sheets with several paragraphs, whose text shrinks until it fits.

use egui::Align;
use glam::Vec2;
use throng_exhibit::TextKey;
use throng_formats::translations::Translations;
use throng_methods::geometry::Rect;

use super::pen::{Face, Pen, TextBlock};

// These are in viewport units.
/// From the card's rim to its text.
const PADDING: f32 = 3.0;
/// Between two paragraphs.
const GAP: f32 = 1.7;
/// The size of ordinary text, before any shrinking.
const BODY_SIZE: f32 = 2.25;

pub enum Paragraph<'a> {
    Title(&'a str),
    Body(&'a str),
    /// What to do now, which stands out from the text above it.
    Advice(&'a str),
    /// A withdrawal code, in large letters of fixed width.
    Code(&'a str),
}

/// A title, then each line of a text.
pub fn titled<'a>(
    translations: &'a Translations,
    title: TextKey,
    text: TextKey,
) -> Vec<Paragraph<'a>> {
    [Paragraph::Title(translations.get(title))]
        .into_iter()
        .chain(translations.get(text).lines().map(Paragraph::Body))
        .collect()
}

/// Centres a card in `room`. `time_left` adds a bar that shows what share of a timeout is left.
pub fn draw(pen: Pen<'_>, room: Rect, paragraphs: &[Paragraph<'_>], time_left: Option<f32>) {
    let (width, theme) = (room.size().x - 2.0 * PADDING, pen.theme);
    let lay_out = |scale: f32| -> (Vec<TextBlock>, f32) {
        let block = |paragraph: &Paragraph<'_>| match paragraph {
            Paragraph::Title(text) => {
                pen.lay_out(text, Face::Bold, 1.45 * BODY_SIZE * scale, width, Align::Min)
            }
            Paragraph::Body(text) => {
                pen.lay_out(text, Face::Plain, BODY_SIZE * scale, width, Align::Min)
            }
            Paragraph::Advice(text) => {
                pen.lay_out(text, Face::Bold, BODY_SIZE * scale, width, Align::Min)
            }
            Paragraph::Code(text) => pen.fit(text, Face::Code, 2.2 * BODY_SIZE * scale, width),
        };
        let blocks: Vec<TextBlock> = paragraphs.iter().map(block).collect();
        let height = blocks.iter().map(|block| block.size.y + GAP).sum::<f32>() + 2.0 * PADDING;
        (blocks, if time_left.is_some() { height } else { height - GAP })
    };
    let fitting = (0..12)
        .map(|attempt| lay_out(0.92_f32.powi(attempt)))
        .find(|&(_, height)| height <= room.size().y);
    let (blocks, height) = fitting.unwrap_or_else(|| lay_out(0.35));
    if blocks.is_empty() {
        return;
    }
    let card = Rect::centred(room.centre(), Vec2::new(room.size().x, height));
    pen.paper(card, 2.4, 1.8);
    let mut corner = card.min + PADDING;
    for (block, paragraph) in blocks.iter().zip(paragraphs) {
        pen.write(
            block,
            corner,
            if matches!(paragraph, Paragraph::Advice(_) | Paragraph::Code(_)) {
                theme.accent
            } else {
                theme.ink
            },
        );
        corner.y += block.size.y + GAP;
    }
    for (share, strength) in
        time_left.into_iter().flat_map(|left| [(1.0, 0.1), (left.max(0.0), 0.45)])
    {
        let start = corner + Vec2::Y * 0.3;
        pen.rounded_rect(
            Rect { min: start, max: start + Vec2::new(width * share, 0.5) },
            1.0,
            theme.ink.gamma_multiply(strength),
        );
    }
}
