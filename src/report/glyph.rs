//! A small picture of one gesture.

use glam::Vec2;
use maud::{Markup, html};
use throng_methods::geometry::Rect;
use throng_methods::gesture::rejoin_dropouts;

use super::charts::path_data;
use crate::store::Record;

const MAX_POINTS_PER_STROKE: usize = 28;
const MAX_STROKES: usize = 20;
/// The picture is 100 wide, and the gesture takes this much of that.
const GESTURE_SIZE: f32 = 76.0;
/// The length of each side of the arrowhead at the end of a stroke.
const ARROWHEAD: f32 = 9.0;
/// A gesture with more strokes than this is drawn with a finer pen.
const MAX_BOLD_STROKES: usize = 4;

/// The strokes as their maker saw them, scaled to fill the picture.
pub struct Glyph(Vec<Vec<Vec2>>);

impl Glyph {
    pub fn of(record: &Record) -> Self {
        let turn = record.viewpoint().likeliest() * Vec2::new(1.0, -1.0);
        let whole = rejoin_dropouts(&record.strokes);
        let thinned = whole.iter().take(MAX_STROKES).map(|stroke| {
            let points = stroke.iter().step_by(stroke.len().div_ceil(MAX_POINTS_PER_STROKE).max(1));
            points.chain(stroke.last()).map(|point| turn.rotate(point.position)).collect()
        });
        let mut strokes: Vec<Vec<Vec2>> = thinned.collect();
        let bounds = Rect::bounding(strokes.iter().flatten().copied());
        let scale = GESTURE_SIZE / bounds.size().max_element().max(1.0);
        for point in strokes.iter_mut().flatten() {
            *point = (*point - bounds.centre()) * scale + 50.0;
        }
        Self(strokes)
    }

    /// Each stroke starts at a dot and ends in an arrowhead. It is drawn within a square of 100.
    pub fn shapes(&self) -> Markup {
        let line = |stroke: &Vec<Vec2>| {
            path_data(stroke.iter().copied()) + &arrowhead(stroke).unwrap_or_default()
        };
        let starts = self.0.iter().filter_map(|stroke| stroke.first());
        let is_fine = self.0.len() > MAX_BOLD_STROKES;
        html! {
            path.ink.fine[is_fine] d=(self.0.iter().map(line).collect::<String>()) {}
            path.starts.fine[is_fine] d=(starts.map(|&start| path_data([start; 2].into_iter())).collect::<String>()) {}
        }
    }

    /// As a picture of its own. `class` is for the style sheet, which gives its size.
    pub fn picture(&self, class: &str) -> Markup {
        html! { svg.glyph.(class) viewBox="0 0 100 100" role="img" aria-label="A gesture" { (self.shapes()) } }
    }
}

/// Returns `None` for a stroke that is too short to have a direction.
fn arrowhead(stroke: &[Vec2]) -> Option<String> {
    let &end = stroke.last()?;
    let before = stroke.iter().rev().find(|point| point.distance(end) > ARROWHEAD)?;
    let back = (before - end).normalize() * ARROWHEAD;
    let wing = |angle: f32| end + Vec2::from_angle(angle).rotate(back);
    Some(path_data([wing(0.5), end, wing(-0.5)].into_iter()))
}
