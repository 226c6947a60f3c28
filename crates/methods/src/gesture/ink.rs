//! The lines and dots that one finger has drawn, with tremor and resting fingers left out.

use glam::Vec2;

use super::stroke::Stroke;
use crate::geometry::Rect;

/// A stroke that is smaller than this is a dot, or a finger at rest.
const DOT_MM: f32 = 6.0;
/// A finger that rests beside one that draws may slip by this share of the drawing's size.
const RESTING_SLIP: f32 = 0.12;
/// Two strokes that share more than this part of the shorter one's time are two fingers at once.
const MAX_OVERLAP: f32 = 0.3;
/// Steps that are shorter than this share of the drawing's size are tremor.
const TREMOR: f32 = 0.03;
/// Strokes with a shorter pause between them may be one drag that stuttered.
const MAX_STUTTER_SECONDS: f32 = 0.35;
/// A path whose ends are further apart than this share of its length is a plain drag.
const STRAIGHT: f32 = 0.9;
/// So is one whose ends are further apart than this, if it has no corner.
const CURVED: f32 = 0.6;
/// A path has a corner where it turns by more radians than this from one eighth to the next but one.
const CORNER_ANGLE: f32 = 1.15;

/// In millimetres, and in the order of drawing.
pub(super) struct Ink {
    /// None is empty.
    pub(super) lines: Vec<Polyline>,
    /// Whether there was no pause in which to begin a new stroke.
    is_unbroken: bool,
}

pub(super) struct Polyline {
    points: Vec<Vec2>,
    /// The length up to each point.
    lengths: Vec<f32>,
}

impl Polyline {
    /// Leaves out steps shorter than `min_step`. There must be a point.
    fn new(points: impl Iterator<Item = Vec2>, min_step: f32) -> Self {
        let mut line = Self { points: Vec::new(), lengths: Vec::new() };
        let mut points = points.peekable();
        while let Some(point) = points.next() {
            let step = line.points.last().map(|last| last.distance(point));
            if step.is_none_or(|step| step > min_step) || points.peek().is_none() {
                line.lengths.push(line.length() + step.unwrap_or(0.0));
                line.points.push(point);
            }
        }
        line
    }

    pub(super) fn length(&self) -> f32 {
        self.lengths.last().copied().unwrap_or(0.0)
    }

    /// The point at a distance along it, or the nearer end.
    pub(super) fn at(&self, distance: f32) -> Vec2 {
        let next = self.lengths.partition_point(|&length| length < distance);
        if next == 0 || next == self.points.len() {
            return self.points[next.saturating_sub(1)];
        }
        let (before, after) = (self.lengths[next - 1], self.lengths[next]);
        self.points[next - 1].lerp(self.points[next], (distance - before) / (after - before))
    }

    /// From its start to its end.
    pub(super) fn chord(&self) -> Vec2 {
        self.points[self.points.len() - 1] - self.points[0]
    }

    fn has_corner(&self) -> bool {
        let at = |eighth: u8| self.at(self.length() * f32::from(eighth) / 8.0);
        let heading = |eighth: u8| (at(eighth + 1) - at(eighth)).normalize_or(Vec2::X);
        (0..6).any(|eighth| heading(eighth).angle_to(heading(eighth + 2)).abs() > CORNER_ANGLE)
    }
}

impl Ink {
    /// Returns `None` if nothing was drawn, or if several fingers took part at once.
    pub(super) fn of(strokes: &[Stroke]) -> Option<Self> {
        let mut strokes: Vec<&Stroke> =
            strokes.iter().filter(|stroke| !stroke.is_empty()).collect();
        strokes.sort_by(|a, b| a[0].seconds.total_cmp(&b[0].seconds));
        let largest = strokes.iter().map(|stroke| extent(stroke)).fold(0.0, f32::max);
        if largest <= DOT_MM {
            return None;
        }
        let is_still = |stroke: &Stroke| extent(stroke) <= DOT_MM.max(RESTING_SLIP * largest);
        let is_resting = |stroke: &Stroke| {
            is_still(stroke)
                && strokes.iter().any(|other| !is_still(other) && are_concurrent(stroke, other))
        };
        let (resting, drawn): (Vec<&Stroke>, Vec<&Stroke>) =
            strokes.iter().partition(|stroke| is_resting(stroke));
        let moving: Vec<&Stroke> =
            drawn.iter().copied().filter(|stroke| !is_still(stroke)).collect();
        if (1..moving.len())
            .any(|later| moving[..later].iter().any(|a| are_concurrent(a, moving[later])))
        {
            return None;
        }

        let size =
            Rect::bounding(drawn.iter().flat_map(|stroke| positions(stroke))).size().length();
        let follows = |pair: &[&Stroke]| {
            pair[1][0].seconds - pair[0][pair[0].len() - 1].seconds < MAX_STUTTER_SECONDS
        };
        let ink = Self {
            lines: drawn
                .iter()
                .map(|stroke| Polyline::new(positions(stroke), TREMOR * size))
                .collect(),
            is_unbroken: drawn.len() == moving.len() && drawn.windows(2).all(follows),
        };
        // A line or an arc beside a still finger is a pinch or a twist about the thumb.
        let has_thumb = resting.iter().any(|stroke| duration(stroke) > 0.4 * duration(moving[0]));
        let is_smooth = ink.joined().is_some_and(|line| {
            line.chord().length() > STRAIGHT * line.length()
                || line.chord().length() > 0.25 * line.length() && !line.has_corner()
        });
        (!(has_thumb && is_smooth)).then_some(ink)
    }

    pub(super) fn length(&self) -> f32 {
        self.lines.iter().map(Polyline::length).sum()
    }

    /// Each line as so many evenly spaced points.
    pub(super) fn paths(&self, points: usize) -> Vec<Vec<Vec2>> {
        let path = |line: &Polyline| {
            (0..points)
                .map(|point| line.at(line.length() * point as f32 / (points - 1) as f32))
                .collect()
        };
        self.lines.iter().map(path).collect()
    }

    /// Whether it is a line or a gentle curve, such as anyone makes to move a crowd.
    pub(super) fn is_plain_drag(&self) -> bool {
        self.joined().is_some_and(|line| {
            let straightness = line.chord().length() / line.length().max(1e-6);
            straightness > STRAIGHT || straightness > CURVED && !line.has_corner()
        })
    }

    /// What had been drawn when so many millimetres of it were done.
    pub(super) fn beginning(&self, length: f32) -> Self {
        let (mut left, mut lines) = (length, Vec::new());
        for line in &self.lines {
            let done =
                line.points.iter().zip(&line.lengths).take_while(|(_, before)| **before < left);
            lines.push(Polyline::new(done.map(|(point, _)| *point).chain([line.at(left)]), 0.0));
            left -= line.length();
            if left < 1e-3 {
                break;
            }
        }
        Self { is_unbroken: self.is_unbroken || lines.len() == 1, lines }
    }

    /// All the lines as one, if they may be pieces of one stroke.
    fn joined(&self) -> Option<Polyline> {
        let points = self.lines.iter().flat_map(|line| line.points.iter().copied());
        self.is_unbroken.then(|| Polyline::new(points, 0.0))
    }
}

fn positions(stroke: &Stroke) -> impl Iterator<Item = Vec2> {
    stroke.iter().map(|point| point.position)
}

/// The diagonal of a stroke's bounding box.
fn extent(stroke: &Stroke) -> f32 {
    Rect::bounding(positions(stroke)).size().length()
}

fn duration(stroke: &Stroke) -> f32 {
    stroke[stroke.len() - 1].seconds - stroke[0].seconds
}

fn are_concurrent(a: &Stroke, b: &Stroke) -> bool {
    let shared =
        a[a.len() - 1].seconds.min(b[b.len() - 1].seconds) - a[0].seconds.max(b[0].seconds);
    let is_inside = |a: &Stroke, b: &Stroke| {
        a[0].seconds > b[0].seconds && a[a.len() - 1].seconds < b[b.len() - 1].seconds
    };
    shared > MAX_OVERLAP * duration(a).min(duration(b)) || is_inside(a, b) || is_inside(b, a)
}
