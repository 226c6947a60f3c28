//! The line that a finger draws on empty ground, and whether it is a loop for a crowd to fill.

use glam::Vec2;

use throng_methods::formation::Stencil;

const MOST_POINTS: usize = 600;
/// The ends must meet to within this share of the loop's length.
const GAP: f32 = 0.12;
/// In hundredths of the screen's shorter side: the shortest loop, and the least mean width.
const SHORTEST: f32 = 30.0;
const THINNEST: f32 = 2.0;

pub struct Sketch {
    points: Vec<Vec2>,
    unit: f32,
}

impl Sketch {
    pub fn new(start: Vec2, unit: f32) -> Self {
        Self { points: vec![start], unit }
    }

    /// A line that goes on and on is a walk, not a drawing, and stops being kept.
    pub fn add(&mut self, point: Vec2) {
        if self.points.len() <= MOST_POINTS
            && self.points.last().is_some_and(|last| last.distance(point) > self.unit)
        {
            self.points.push(point);
        }
    }

    /// The inside of the loop. A little overshoot at either end is left out.
    pub fn inside(&self) -> Option<Stencil> {
        let (points, count) = (&self.points, self.points.len());
        let ends = (0..=count / 5)
            .flat_map(|first| (count - 1 - count / 5..count).map(move |last| (first, last)));
        let gap = |&(first, last): &(usize, usize)| points[first].distance(points[last]);
        let closest = ends
            .filter(|(first, last)| first < last && count <= MOST_POINTS)
            .min_by(|a, b| gap(a).total_cmp(&gap(b)))?;
        let line = &points[closest.0..=closest.1];
        let length: f32 = line.windows(2).map(|step| step[0].distance(step[1])).sum();
        if length < SHORTEST * self.unit || gap(&closest) > GAP * length {
            return None;
        }
        Stencil::of_outline(line)
            .filter(|stencil| 2.0 * stencil.area / length > THINNEST * self.unit)
    }
}
