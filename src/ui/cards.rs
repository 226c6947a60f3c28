//! Cards: several paragraphs, which shrink until they fit.

use egui::Align;
use glam::Vec2;

use super::pen::{Block, Face, Pen};
use throng_exhibit::{EDGES, Phrase, Stage, Task};
use throng_formats::words::Words;
use throng_methods::geometry::Rect;

/// Lengths are hundredths of the screen's shorter side.
const PADDING: f32 = 3.0;
const GAP: f32 = 1.7;
const BODY: f32 = 2.25;

pub enum Paragraph<'a> {
    Title(&'a str),
    Body(&'a str),
    Code(&'a str),
}

/// A title, then each line of a text.
pub fn titled<'a>(words: &'a Words, title: Phrase, text: Phrase) -> Vec<Paragraph<'a>> {
    [Paragraph::Title(words.get(title))]
        .into_iter()
        .chain(words.get(text).lines().map(Paragraph::Body))
        .collect()
}

pub fn study(ground: Pen<'_>, stage: &Stage, (task, edge): (&Task, usize), words: &Words) {
    let paragraphs = match task {
        Task::Consent => titled(words, Phrase::StudyTitle, Phrase::StudyNotice),
        Task::Question(number) => {
            let mut lines = words
                .get(
                    [Phrase::Question1, Phrase::Question2, Phrase::Question3, Phrase::Question4]
                        [*number],
                )
                .lines();
            lines
                .next()
                .map(Paragraph::Title)
                .into_iter()
                .chain(lines.map(Paragraph::Body))
                .collect()
        }
        Task::Saving => vec![Paragraph::Title(words.get(Phrase::Saving))],
        Task::Done(Some(code)) => titled(words, Phrase::Thanks, Phrase::StudyCode)
            .into_iter()
            .chain([Paragraph::Code(code)])
            .collect(),
        Task::Done(None) => titled(words, Phrase::NotSaved, Phrase::NotSavedWhy),
        Task::Practice(_) | Task::Trial(_) => return,
    };
    let pen = ground.within(stage.view.centre(), EDGES[edge] * stage.unit() * 1.2);
    draw(pen, Rect::centred(Vec2::Y * -3.0, Vec2::new(72.0, 60.0)), &paragraphs, None);
}

/// `patience` is the share that is left of the time before the visitor is taken to have gone.
pub fn draw(pen: Pen<'_>, room: Rect, paragraphs: &[Paragraph<'_>], patience: Option<f32>) {
    let (width, theme) = (room.size().x - 2.0 * PADDING, pen.theme);
    let lay_out = |scale: f32| -> (Vec<Block>, f32) {
        let block = |paragraph: &Paragraph<'_>| match paragraph {
            Paragraph::Title(text) => {
                pen.lay_out(text, (Face::Bold, 1.45 * BODY * scale), width, Align::Min)
            }
            Paragraph::Body(text) => {
                pen.lay_out(text, (Face::Plain, BODY * scale), width, Align::Min)
            }
            Paragraph::Code(text) => pen.fit(text, (Face::Code, 2.2 * BODY * scale), width),
        };
        let blocks: Vec<Block> = paragraphs.iter().map(block).collect();
        let height = blocks.iter().map(|block| block.size.y + GAP).sum::<f32>() + 2.0 * PADDING;
        (blocks, if patience.is_some() { height } else { height - GAP })
    };
    let fitting = (0..12)
        .map(|attempt| lay_out(0.92_f32.powi(attempt)))
        .find(|attempt| attempt.1 <= room.size().y);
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
            if matches!(paragraph, Paragraph::Code(_)) { theme.accent } else { theme.ink },
        );
        corner.y += block.size.y + GAP;
    }
    for (share, strength) in
        patience.into_iter().flat_map(|left| [(1.0, 0.1), (left.max(0.0), 0.45)])
    {
        let start = corner + Vec2::Y * 0.3;
        pen.slab(
            Rect { min: start, max: start + Vec2::new(width * share, 0.5) },
            1.0,
            theme.ink.gamma_multiply(strength),
        );
    }
}
