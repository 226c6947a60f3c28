//! Draws the card of a step of the study: its notice, a question or the withdrawal code.

use glam::Vec2;
use throng_exhibit::modes::study::StudyStep;
use throng_exhibit::{Edge, TextKey, Viewport};
use throng_formats::translations::Translations;
use throng_methods::geometry::Rect;

use crate::ui::cards::{self, Paragraph, titled};
use crate::ui::pen::Pen;

const QUESTIONS: [TextKey; 4] =
    [TextKey::Question1, TextKey::Question2, TextKey::Question3, TextKey::Question4];

/// `advice` goes under the notice.
pub fn draw(
    ground: Pen<'_>,
    viewport: &Viewport,
    edge: Edge,
    step: &StudyStep,
    advice: Option<&str>,
    translations: &Translations,
) {
    let paragraphs = match step {
        StudyStep::Consent => {
            let notice = titled(translations, TextKey::StudyTitle, TextKey::StudyNotice);
            notice.into_iter().chain(advice.map(Paragraph::Advice)).collect()
        }
        StudyStep::Question(number) => {
            // The first line is the question, and the rest explains its scale.
            let mut lines = translations.get(QUESTIONS[*number]).lines();
            let title = lines.next().map(Paragraph::Title);
            title.into_iter().chain(lines.map(Paragraph::Body)).collect()
        }
        StudyStep::Saving => vec![Paragraph::Title(translations.get(TextKey::Saving))],
        StudyStep::Done(Some(code)) => {
            let thanks = titled(translations, TextKey::Thanks, TextKey::StudyCode);
            thanks.into_iter().chain([Paragraph::Code(code)]).collect()
        }
        StudyStep::Done(None) => titled(translations, TextKey::NotSaved, TextKey::NotSavedWhy),
        StudyStep::Practice(_) | StudyStep::Trial(_) => return,
    };
    let pen = ground.within(viewport.ground.centre(), edge.along() * viewport.unit() * 1.2);
    cards::draw(pen, Rect::centred(Vec2::Y * -3.0, Vec2::new(72.0, 60.0)), &paragraphs, None);
}
