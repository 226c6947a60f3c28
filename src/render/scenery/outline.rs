//! Geometry for laying models out on an outline. Outlines run clockwise on the screen.

use glam::{Vec2, Vec3};
use throng_methods::geometry::{Area, Rect};

/// The most lines across an outline or points on a line, however large the outline is.
const MAX_REPEATS: f32 = 2000.0;

/// The bounding box of an area, turned to lie along the area's longest side.
#[derive(Clone, Copy)]
pub struct OrientedBox {
    pub centre: Vec2,
    /// The unit vector along that side, never pointing left.
    pub axis: Vec2,
    /// Half the length along the axis, and half the width across it.
    pub half_size: Vec2,
}

impl OrientedBox {
    pub fn around(area: &Area) -> Self {
        let outline = area.outline();
        let longest =
            sides(&outline).map(|(a, b)| b - a).max_by(|a, b| a.length().total_cmp(&b.length()));
        let axis = match (area, longest) {
            (Area::Polygon(_), Some(side)) => side.normalize_or(Vec2::X),
            _ => Vec2::X,
        };
        let axis = if axis.x < 0.0 { -axis } else { axis };
        let bounds = Rect::bounding(outline.iter().map(|&corner| in_frame(axis, corner)));
        Self { centre: axis.rotate(bounds.centre()), axis, half_size: bounds.size() / 2.0 }
    }

    /// Returns the point at height `z` that is so many metres along and across the axis from the
    /// centre.
    pub fn point(&self, along: f32, across: f32, z: f32) -> Vec3 {
        (self.centre + self.axis.rotate(Vec2::new(along, across))).extend(z)
    }

    /// Returns the outline of a rectangle, from opposite corners given along and across the axis.
    pub fn rectangle(&self, from: Vec2, to: Vec2) -> [Vec2; 4] {
        Rect::bounding([from, to]).corners().map(|corner| self.centre + self.axis.rotate(corner))
    }
}

/// Returns a point's coordinates along and across a unit vector.
fn in_frame(axis: Vec2, point: Vec2) -> Vec2 {
    Vec2::new(point.dot(axis), point.dot(axis.perp()))
}

/// Returns the ends of each side, including the side from the last corner back to the first.
pub fn sides(outline: &[Vec2]) -> impl Iterator<Item = (Vec2, Vec2)> + '_ {
    outline.iter().copied().zip(outline.iter().copied().cycle().skip(1))
}

/// Moves every side outwards by `distance`, or inwards if it is negative, and mitres the corners.
pub fn offset(outline: &[Vec2], distance: f32) -> Vec<Vec2> {
    let count = outline.len();
    let corner = |index: usize| {
        let [before, here, after] = [count - 1, 0, 1].map(|step| outline[(index + step) % count]);
        let normal_before = -(here - before).normalize_or_zero().perp();
        let normal_after = -(after - here).normalize_or_zero().perp();
        // The limit keeps the mitre of a sharp corner from growing into a spike.
        let mitre =
            (normal_before + normal_after) / (1.0 + normal_before.dot(normal_after)).max(0.4);
        here + mitre * distance
    };
    (0..count).map(corner).collect()
}

/// Returns points about `spacing` apart round an outline, with one at the start of each long side.
pub fn points_along(outline: &[Vec2], spacing: f32) -> Vec<Vec2> {
    let mut points: Vec<Vec2> = Vec::new();
    for (a, b) in sides(outline) {
        let steps = (a.distance(b) / spacing).round().max(1.0);
        if a.distance(b) > spacing / 2.0
            || points.last().is_none_or(|last| last.distance(a) > spacing)
        {
            points.extend((0..steps as u32).map(|step| a.lerp(b, step as f32 / steps)));
        }
    }
    points
}

/// Returns parallel lines about `spacing` apart in the direction `along`, clipped to an outline.
pub fn hatching(outline: &[Vec2], along: Vec2, spacing: f32) -> Vec<[Vec2; 2]> {
    let local: Vec<Vec2> = outline.iter().map(|&corner| in_frame(along, corner)).collect();
    let bounds = Rect::bounding(local.iter().copied());
    let count = (bounds.size().y / spacing).round().clamp(1.0, MAX_REPEATS);
    let mut lines = Vec::new();
    for line in 0..count as u32 {
        let y = bounds.min.y + bounds.size().y * (line as f32 + 0.5) / count;
        let crossing = |(a, b): (Vec2, Vec2)| {
            ((a.y > y) != (b.y > y)).then(|| a.x + (y - a.y) / (b.y - a.y) * (b.x - a.x))
        };
        let mut crossings: Vec<f32> = sides(&local).filter_map(crossing).collect();
        crossings.sort_by(f32::total_cmp);
        lines.extend(
            crossings
                .chunks_exact(2)
                .map(|pair| [0, 1].map(|end| along.rotate(Vec2::new(pair[end], y)))),
        );
    }
    lines
}

/// Returns points about `spacing` apart that fill an outline, in rows in the direction `along`.
pub fn points_inside(
    outline: &[Vec2],
    along: Vec2,
    spacing: f32,
) -> impl Iterator<Item = Vec2> + use<> {
    hatching(outline, along, spacing).into_iter().flat_map(move |[a, b]| {
        let count = (a.distance(b) / spacing).round().clamp(1.0, MAX_REPEATS);
        (0..count as u32).map(move |point| a.lerp(b, (point as f32 + 0.5) / count))
    })
}
