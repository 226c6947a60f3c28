//! Cuts a recording into gestures at its pauses, for gestures that have several strokes.

use std::path::Path;

use throng_formats::settings::Settings;
use throng_formats::text::FileError;
use throng_methods::gesture::{LiveGesture, Stroke, split_with};
use throng_methods::touch::PanelSize;

use super::replay::{Replay, ReplayOptions};

/// A gesture with more contacts than this that are as brief as flicker has no dots, but a fault.
const MAX_DOTS: usize = 4;
/// A contact that has moved further than this is a stroke, however brief.
const MAX_DOT_MM: f32 = 3.0;

/// The gestures of a recording, and the size of its panel. Strokes that are closer in time than
/// `gap` seconds are one gesture.
///
/// The dot of a symbol can be as brief as flicker. So clean-up lets all flicker through, and it is
/// told from dots here, by the strokes round it.
pub fn gestures_by_gap(
    path: &Path,
    options: ReplayOptions,
    settings: &Settings,
    gap: f64,
) -> Result<(Vec<LiveGesture<()>>, PanelSize), FileError> {
    let mut lenient = settings.clone();
    lenient.cleanup.flicker_ms = 0.0;
    let replay = Replay::read(path, options, &lenient)?;
    let is_brief = |stroke: &Stroke| {
        let (first, last) = (stroke[0], stroke[stroke.len() - 1]);
        1000.0 * (last.seconds - first.seconds) < settings.cleanup.flicker_ms
            && first.position.distance(last.position) < MAX_DOT_MM
    };
    let mut gestures = split_with(&replay.touches, replay.size, gap, |_| false);
    gestures.retain_mut(|LiveGesture { strokes, .. }| {
        let brief = strokes.iter().filter(|stroke| is_brief(stroke)).count();
        if brief > MAX_DOTS || brief == strokes.len() {
            strokes.retain(|stroke| !is_brief(stroke));
        }
        !strokes.is_empty()
    });
    Ok((gestures, replay.size))
}
