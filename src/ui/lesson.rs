//! Teach mode's words: one line above the ring, and a card beside it.

use egui::{Align, Color32};
use glam::Vec2;

use super::icons::Icon;
use super::pen::{ACCENT, Block, Face, INK, PAPER, Pen};
use crate::exhibit::{Lesson, Phrase, Stage, Step};
use crate::formats::words::Words;
use crate::geometry::Rect;

/// Lengths are hundredths of the screen's shorter side.
const PADDING: f32 = 3.0;
const GAP: f32 = 1.7;
const BODY: f32 = 2.25;

struct Paragraph {
    text: String,
    face: Face,
    /// A multiple of the body's.
    size: f32,
}

pub fn draw(ground: Pen<'_>, stage: &Stage, lesson: &Lesson, words: &Words) {
    let pen = ground.within(lesson.pad.0, lesson.along * stage.unit());
    let half = lesson.along.rotate(stage.view.size()).abs() / stage.unit() / 2.0;
    let radius = lesson.pad.1 / stage.unit();

    let heading = match lesson.step {
        Step::Watch => Some(Phrase::Watch),
        Step::Ask => Some(Phrase::Ask),
        Step::Decide => Some(Phrase::Replay),
        Step::Thanks => Some(Phrase::TryIt),
        Step::Saving | Step::NotSaved => None,
    };
    if let Some(phrase) = heading {
        let top = -(radius + 6.5).min(half.y - 5.5);
        banner(pen.within(Vec2::Y * top, Vec2::X), phrase, words, 2.0 * half.x - 16.0);
    }
    let beside = half.x - radius - 5.0;
    let room = if beside > 34.0 {
        Rect::centred(Vec2::X * (half.x + radius) / 2.0, Vec2::new(beside.min(56.0), 78.0))
    } else if half.y - radius > 45.0 {
        let corner = Vec2::new(44.0, half.y - 16.0);
        Rect { min: Vec2::new(-corner.x, radius + 3.0), max: corner }
    } else {
        // On a squarish screen it must cover part of the ring.
        Rect::centred(Vec2::X * (half.x - 21.0), Vec2::new(38.0, 74.0))
    };
    card(pen, room, &paragraphs(lesson, words), lesson);
}

fn banner(pen: Pen<'_>, phrase: Phrase, words: &Words, room: f32) {
    let line = pen.fit(words.get(phrase), (Face::Bold, 3.1), room);
    let pill = Rect::centred(Vec2::ZERO, Vec2::new(line.size.x + 12.0, 7.4));
    pen.shadow(pill, 9.0, 1.4);
    pen.slab(pill, 9.0, PAPER);
    Icon { pen: pen.within(Vec2::X * (pill.min.x + 4.8), Vec2::X * 2.0), colour: ACCENT }
        .draw(phrase);
    pen.write(&line, Vec2::X * 2.6 - line.size / 2.0, INK);
}

fn paragraphs(lesson: &Lesson, words: &Words) -> Vec<Paragraph> {
    let title = |phrase| Paragraph { text: words.get(phrase).into(), face: Face::Bold, size: 1.45 };
    let body = |text: &str| Paragraph { text: text.into(), face: Face::Plain, size: 1.0 };
    let code = lesson.code.iter().flat_map(|code| {
        [
            body(words.get(Phrase::YourCode)),
            Paragraph { text: code.clone(), face: Face::Code, size: 2.2 },
        ]
    });
    match lesson.step {
        Step::Watch | Step::Ask => code.collect(),
        Step::Decide => {
            let notice = words.get(Phrase::Notice).lines().map(body);
            [title(Phrase::NoticeTitle)].into_iter().chain(notice).collect()
        }
        Step::Saving => vec![title(Phrase::Saving)],
        Step::Thanks => [title(Phrase::Thanks)].into_iter().chain(code).collect(),
        Step::NotSaved => vec![title(Phrase::NotSaved), body(words.get(Phrase::NotSavedWhy))],
    }
}

/// The text shrinks until all of it fits.
fn card(pen: Pen<'_>, room: Rect, paragraphs: &[Paragraph], lesson: &Lesson) {
    let width = room.size().x - 2.0 * PADDING;
    let lay_out = |scale: f32| -> (Vec<Block>, f32) {
        let block = |paragraph: &Paragraph| {
            let font = (paragraph.face, BODY * paragraph.size * scale);
            match paragraph.face {
                Face::Code => pen.fit(&paragraph.text, font, width),
                _ => pen.lay_out(&paragraph.text, font, width, Align::Min),
            }
        };
        let blocks: Vec<Block> = paragraphs.iter().map(block).collect();
        let height = blocks.iter().map(|block| block.size.y + GAP).sum::<f32>() + 2.0 * PADDING;
        (blocks, height)
    };
    let mut attempts = (0..12).map(|attempt| lay_out(0.92_f32.powi(attempt)));
    let fitting = attempts.find(|attempt| attempt.1 <= room.size().y);
    let (blocks, height) = fitting.unwrap_or_else(|| lay_out(0.35));
    if blocks.is_empty() {
        return;
    }
    let card = Rect::centred(room.centre(), Vec2::new(room.size().x, height));
    pen.shadow(card, 2.4, 1.8);
    pen.slab(card, 2.4, PAPER);
    let mut corner = card.min + PADDING;
    for (block, paragraph) in blocks.iter().zip(paragraphs) {
        pen.write(block, corner, if matches!(paragraph.face, Face::Code) { ACCENT } else { INK });
        corner.y += block.size.y + GAP;
    }
    // The time that is left before the kiosk takes the visitor to have gone.
    let bar = |share: f32, colour: Color32| {
        let start = corner + Vec2::Y * 0.3;
        pen.slab(Rect { min: start, max: start + Vec2::new(width * share, 0.5) }, 1.0, colour);
    };
    bar(1.0, INK.gamma_multiply(0.1));
    bar(lesson.patience.max(0.0), INK.gamma_multiply(0.45));
}
