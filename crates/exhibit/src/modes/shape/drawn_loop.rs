//! The line that a finger draws on empty ground, and whether it is a loop for a crowd to fill.

use glam::Vec2;
use throng_methods::formation::Stencil;

/// A line with more points than this is taken for a route, and not for a drawing.
const MAX_POINTS: usize = 600;
/// The ends must meet to within this share of the loop's length.
const MAX_GAP: f32 = 0.12;
/// In viewport units.
const MIN_LENGTH: f32 = 30.0;
/// In viewport units. A thinner loop is a stroke there and back.
const MIN_MEAN_WIDTH: f32 = 2.0;

pub(crate) struct DrawnLoop {
    points: Vec<Vec2>,
    /// The viewport's unit, in metres. The points are at least this far apart.
    unit: f32,
}

impl DrawnLoop {
    pub(crate) fn new(start: Vec2, unit: f32) -> Self {
        Self { points: vec![start], unit }
    }

    pub(crate) fn add(&mut self, point: Vec2) {
        if self.points.len() <= MAX_POINTS
            && self.points.last().is_some_and(|last| last.distance(point) > self.unit)
        {
            self.points.push(point);
        }
    }

    /// The area inside, if the line is a loop. It is closed where its first fifth and its last come
    /// nearest, so a little overshoot at either end is left out.
    pub(crate) fn inside(&self) -> Option<Stencil> {
        let (points, count) = (&self.points, self.points.len());
        if count > MAX_POINTS {
            return None;
        }
        let gap = |&(first, last): &(usize, usize)| points[first].distance(points[last]);
        let (first, last) = (0..=count / 5)
            .flat_map(|first| (count - 1 - count / 5..count).map(move |last| (first, last)))
            .filter(|(first, last)| first < last)
            .min_by(|a, b| gap(a).total_cmp(&gap(b)))?;
        let line = &points[first..=last];
        let length: f32 = line.windows(2).map(|step| step[0].distance(step[1])).sum();
        if length < MIN_LENGTH * self.unit || gap(&(first, last)) > MAX_GAP * length {
            return None;
        }
        Stencil::of_outline(line)
            .filter(|stencil| 2.0 * stencil.area / length > MIN_MEAN_WIDTH * self.unit)
    }
}
