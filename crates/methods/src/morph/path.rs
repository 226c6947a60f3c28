//! The path that a synthesised crowd follows.

use glam::Vec2;

/// Metres between the points of a path.
const POINT_SPACING: f32 = 0.5;
/// Metres by which a path is extended backwards, for people who start behind its first corner.
const LEAD_IN: f32 = 40.0;

/// A polyline of evenly spaced points. A position on it is given as its `progress`: the metres from
/// the first corner, which are negative on the lead-in.
#[derive(Clone)]
pub struct CrowdPath {
    points: Vec<Vec2>,
    /// The metres a second that the crowd keeps up along the path, even if its style is slower.
    pub min_speed: f32,
}

impl CrowdPath {
    /// A path through the corners. If they are too close together to give a direction, it runs
    /// along x.
    pub fn new(corners: &[Vec2], min_speed: f32) -> Self {
        let start = corners.first().copied().unwrap_or_default();
        let ahead =
            corners.iter().map(|corner| corner - start).find(|offset| offset.length() > 1.5);
        let lead_in_start = start - ahead.map_or(Vec2::X, Vec2::normalize) * LEAD_IN;
        let mut path = Self { points: vec![lead_in_start], min_speed };
        path.extend(corners);
        if ahead.is_none() {
            path.extend(&[start + Vec2::X]);
        }
        path
    }

    /// Continues the path through more corners.
    pub fn extend(&mut self, corners: &[Vec2]) {
        for &corner in corners {
            while let Some(last) =
                self.points.last().filter(|last| last.distance(corner) >= POINT_SPACING)
            {
                self.points.push(last.move_towards(corner, POINT_SPACING));
            }
        }
    }

    /// The progress at the last point.
    pub fn end(&self) -> f32 {
        (self.points.len() - 1) as f32 * POINT_SPACING - LEAD_IN
    }

    /// Drops the start of the path. The progress at every remaining point falls by `metres`.
    pub(super) fn drop_start(&mut self, metres: u16) {
        self.points.drain(..(f32::from(metres) / POINT_SPACING) as usize);
    }

    /// The point at a given progress. Beyond its ends the path continues in a straight line.
    pub fn at(&self, progress: f32) -> Vec2 {
        let index = (progress + LEAD_IN) / POINT_SPACING;
        let before = (index.max(0.0) as usize).min(self.points.len() - 2);
        self.points[before].lerp(self.points[before + 1], index - before as f32)
    }

    /// The unit direction at a given progress, smoothed over two metres.
    pub(crate) fn heading(&self, progress: f32) -> Vec2 {
        (self.at(progress + 1.1) - self.at(progress - 0.9)).normalize_or(Vec2::X)
    }

    /// The progress at which the path is nearest to a point, searching between `from` and `to`.
    pub(super) fn nearest_progress(&self, point: Vec2, from: f32, to: f32) -> f32 {
        let steps = 0..=((to - from) / POINT_SPACING) as u32;
        let candidates = steps.map(|step| from + step as f32 * POINT_SPACING);
        let gap = |progress: &f32| self.at(*progress).distance_squared(point);
        let nearest = candidates.min_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or(from);
        nearest
            + (point - self.at(nearest))
                .dot(self.heading(nearest))
                .clamp(-POINT_SPACING, POINT_SPACING)
    }
}
