//! Draws the words of a lesson: one line above the pad, and a card beside it.
//!
//! Lengths are viewport units, measured from the middle of the pad.

use glam::Vec2;
use throng_exhibit::modes::teach::{Lesson, LessonStep};
use throng_exhibit::{Edge, TextKey, Viewport};
use throng_formats::translations::Translations;
use throng_methods::geometry::Rect;

use crate::ui::cards::{self, Paragraph, titled};
use crate::ui::labels::word;
use crate::ui::pen::Pen;
use crate::ui::signs::banner;

/// `advice` goes under the notice.
pub fn draw(
    ground: Pen<'_>,
    viewport: &Viewport,
    edge: Edge,
    lesson: &Lesson,
    advice: Option<&str>,
    translations: &Translations,
) {
    let pen = ground.within(lesson.pad.centre, edge.along() * viewport.unit());
    let half = viewport.half_extent_in_units(edge);
    let radius = lesson.pad.radius / viewport.unit();
    if let Some(heading) = lesson.heading() {
        let top = -(radius + 6.5).min(half.y - 5.5);
        let pen = pen.within(Vec2::Y * (top + 3.7), Vec2::X);
        banner(pen, &heading, word(&heading, translations), 2.0 * half.x - 6.0);
    }
    let code = (lesson.code.iter()).flat_map(|code| {
        [Paragraph::Body(translations.get(TextKey::YourCode)), Paragraph::Code(code)]
    });
    let paragraphs = match lesson.step {
        LessonStep::Watch | LessonStep::Invent | LessonStep::Ask => code.collect(),
        LessonStep::Decide => {
            let notice = titled(translations, TextKey::NoticeTitle, TextKey::Notice);
            notice.into_iter().chain(advice.map(Paragraph::Advice)).collect()
        }
        LessonStep::Question => vec![
            Paragraph::Title(lesson.question.as_deref().unwrap_or_default()),
            Paragraph::Body(translations.get(TextKey::Optional)),
        ],
        LessonStep::Saving => vec![Paragraph::Title(translations.get(TextKey::Saving))],
        LessonStep::Thanks => {
            [Paragraph::Title(translations.get(TextKey::Thanks))].into_iter().chain(code).collect()
        }
        LessonStep::NotSaved => titled(translations, TextKey::NotSaved, TextKey::NotSavedWhy),
    };
    cards::draw(pen, card_room(half, radius), &paragraphs, Some(lesson.time_left));
}

/// The card goes to the right of the pad, or else below it. On a screen that is nearly square it
/// must cover part of the pad. `half` is half the screen's size, and `radius` the pad's.
fn card_room(half: Vec2, radius: f32) -> Rect {
    let beside = half.x - radius - 5.0;
    if beside > 34.0 {
        Rect::centred(Vec2::X * (half.x + radius) / 2.0, Vec2::new(beside.min(56.0), 76.0))
    } else if half.y - radius > 45.0 {
        let corner = Vec2::new(46.0, half.y - 11.5);
        Rect { min: Vec2::new(-corner.x, radius + 2.0), max: corner }
    } else {
        Rect::centred(Vec2::X * (half.x - 21.0), Vec2::new(38.0, 74.0))
    }
}
