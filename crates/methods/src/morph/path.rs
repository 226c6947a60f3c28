//! The path that a synthesised crowd follows.

use std::f32::consts::TAU;

use glam::Vec2;

/// The most metres between the points of a path.
const POINT_SPACING: f32 = 0.5;
/// Metres by which an open path is extended backwards, for people who start behind its first corner.
const LEAD_IN: f32 = 40.0;

/// A polyline of evenly spaced points, either open or closed. A position on it is given as its
/// `progress`: the metres from the first corner, which are negative on the lead-in.
#[derive(Clone)]
pub struct CrowdPath {
    /// A closed path ends with its first point again.
    points: Vec<Vec2>,
    /// The metres between the points.
    spacing: f32,
    is_closed: bool,
    /// The metres a second at which a crowd whose style is to stand goes along the path.
    pub pace_if_standing: f32,
    /// The metres of path over which a two-way crowd spreads out. At first it is the whole length.
    pub street_length: f32,
}

impl CrowdPath {
    /// A path through the corners. If they are too close together to give a direction, it runs
    /// along x.
    pub fn open(corners: &[Vec2]) -> Self {
        let start = corners.first().copied().unwrap_or_default();
        let ahead =
            corners.iter().map(|corner| corner - start).find(|offset| offset.length() > 1.5);
        let lead_in_start = start - ahead.map_or(Vec2::X, Vec2::normalize) * LEAD_IN;
        let mut points = vec![lead_in_start];
        let run_out = ahead.is_none().then_some(start + Vec2::X);
        for &corner in corners.iter().chain(&run_out) {
            while let Some(last) =
                points.last().filter(|last| last.distance(corner) >= POINT_SPACING)
            {
                points.push(last.move_towards(corner, POINT_SPACING));
            }
        }
        let mut path = Self {
            points,
            spacing: POINT_SPACING,
            is_closed: false,
            pace_if_standing: 0.0,
            street_length: 0.0,
        };
        path.street_length = path.end();
        path
    }

    /// A circuit through the corners and back to the first.
    pub fn closed(corners: &[Vec2]) -> Self {
        let lap: Vec<Vec2> = corners.iter().chain(corners.first()).copied().collect();
        let open = Self::open(&lap);
        let first = open.at(0.0);
        let length = open.end() + open.at(open.end()).distance(first);
        let steps = (length / POINT_SPACING).ceil().max(2.0);
        let spacing = length.max(POINT_SPACING) / steps;
        let points = (0..steps as u32).map(|step| open.at(step as f32 * spacing)).chain([first]);
        Self { points: points.collect(), spacing, is_closed: true, street_length: length, ..open }
    }

    /// The progress at the first point.
    fn start(&self) -> f32 {
        if self.is_closed { 0.0 } else { -LEAD_IN }
    }

    /// The progress at the last point.
    pub fn end(&self) -> f32 {
        self.start() + (self.points.len() - 1) as f32 * self.spacing
    }

    /// The length of one lap, if the path is closed.
    pub fn lap(&self) -> Option<f32> {
        self.is_closed.then(|| self.end())
    }

    /// The same position, given by a progress within the first lap.
    pub(super) fn wrapped(&self, progress: f32) -> f32 {
        self.lap().map_or(progress, |lap| progress.rem_euclid(lap))
    }

    /// How far `to` is ahead of `from`. On a closed path it is measured the shorter way round.
    pub(super) fn lead(&self, from: f32, to: f32) -> f32 {
        self.lap().map_or(to - from, |lap| (to - from) - lap * ((to - from) / lap).round())
    }

    /// The middle of some positions.
    pub(super) fn mean_progress(&self, all: impl Iterator<Item = f32>) -> f32 {
        if let Some(lap) = self.lap() {
            let sum: Vec2 = all.map(|progress| Vec2::from_angle(TAU * progress / lap)).sum();
            return self.wrapped(sum.to_angle() / TAU * lap);
        }
        let (sum, count) = all.fold((0.0, 0.0), |(sum, count), each| (sum + each, count + 1.0));
        sum / f32::max(count, 1.0)
    }

    /// The point at a given progress. Beyond its ends an open path continues in a straight line.
    pub fn at(&self, progress: f32) -> Vec2 {
        let index = (self.wrapped(progress) - self.start()) / self.spacing;
        let before = (index.max(0.0) as usize).min(self.points.len() - 2);
        self.points[before].lerp(self.points[before + 1], index - before as f32)
    }

    /// How far a point is to the side of the path, where the path has this progress.
    pub(super) fn sideways(&self, progress: f32, point: Vec2) -> f32 {
        self.heading(progress).perp_dot(point - self.at(progress))
    }

    /// The unit direction at a given progress, smoothed over two metres.
    pub fn heading(&self, progress: f32) -> Vec2 {
        (self.at(progress + 1.1) - self.at(progress - 0.9)).normalize_or(Vec2::X)
    }

    /// The progress at which the path is nearest to a point, searching between `from` and `to`.
    pub fn nearest_progress(&self, point: Vec2, from: f32, to: f32) -> f32 {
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
