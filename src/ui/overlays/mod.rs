//! Draws the parts of a mode's overlay that need text or crisp outlines. Its marks on the ground
//! are drawn by `render`.

mod challenge;
mod ghost_hand;
mod study;
mod styles;
mod teach;

use throng_exhibit::{Snapshot, TextKey};
use throng_formats::translations::Translations;
use throng_methods::geometry::smoothstep;

use super::pen::Pen;

/// Seconds that the words of a lesson's step take to fade in.
const LESSON_FADE: f32 = 0.3;

/// `seconds` is the clock for decorative movement, which stands still under reduced motion.
pub fn draw(ground: Pen<'_>, snapshot: &Snapshot, seconds: f32, translations: &Translations) {
    let (viewport, overlay, edge) = (&snapshot.viewport, &snapshot.hud.overlay, snapshot.hud.edge);
    challenge::draw_selection(ground, snapshot);
    challenge::draw_stars(ground, snapshot, seconds);
    let advice = snapshot.hud.has_barred_a_press.then(|| translations.get(TextKey::PressElsewhere));
    if let Some(lesson) = &overlay.lesson {
        let opacity = smoothstep(0.0, LESSON_FADE, lesson.seconds);
        ground.faded(opacity, |pen| teach::draw(pen, viewport, edge, lesson, advice, translations));
    }
    if let Some(palette) = &overlay.palette {
        styles::draw(ground, palette, seconds, translations);
    }
    if let Some(step) = &overlay.study_step {
        study::draw(ground, viewport, edge, step, advice, translations);
    }
    for hand in &overlay.hands {
        ghost_hand::draw(ground, viewport, edge, hand);
    }
}
