//! Teach mode's words: one line above the ring, and a card beside it.

use glam::Vec2;

use super::cards::{self, Paragraph, titled};
use super::pen::Pen;
use super::signs::banner;
use throng_exhibit::{Key, Lesson, Phrase, Stage, Step};
use throng_formats::words::Words;
use throng_methods::geometry::Rect;

/// Lengths are hundredths of the screen's shorter side.
pub fn draw(ground: Pen<'_>, stage: &Stage, lesson: &Lesson, words: &Words) {
    let pen = ground.within(lesson.pad.0, lesson.along * stage.unit());
    let half = stage.view.half_seen(lesson.along) / stage.unit();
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
        banner(
            pen.within(Vec2::Y * (top + 3.7), Vec2::X),
            &Key::of(phrase, false),
            words.get(phrase),
            2.0 * half.x - 6.0,
        );
    }
    let beside = half.x - radius - 5.0;
    let room = if beside > 34.0 {
        Rect::centred(Vec2::X * (half.x + radius) / 2.0, Vec2::new(beside.min(56.0), 76.0))
    } else if half.y - radius > 45.0 {
        let corner = Vec2::new(46.0, half.y - 11.5);
        Rect { min: Vec2::new(-corner.x, radius + 2.0), max: corner }
    } else {
        // On a squarish screen it must cover part of the ring.
        Rect::centred(Vec2::X * (half.x - 21.0), Vec2::new(38.0, 74.0))
    };
    let code = lesson
        .code
        .iter()
        .flat_map(|code| [Paragraph::Body(words.get(Phrase::YourCode)), Paragraph::Code(code)]);
    let paragraphs = match lesson.step {
        Step::Watch | Step::Ask => code.collect(),
        Step::Decide => titled(words, Phrase::NoticeTitle, Phrase::Notice),
        Step::Saving => vec![Paragraph::Title(words.get(Phrase::Saving))],
        Step::Thanks => {
            [Paragraph::Title(words.get(Phrase::Thanks))].into_iter().chain(code).collect()
        }
        Step::NotSaved => titled(words, Phrase::NotSaved, Phrase::NotSavedWhy),
    };
    cards::draw(pen, room, &paragraphs, Some(lesson.patience));
}
