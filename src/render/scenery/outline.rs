//! Laying things out on an outline, which runs clockwise on the screen.

use glam::{Vec2, Vec3};

use throng_methods::geometry::{Area, Rect};

/// The smallest box round an area that lies along its longest side.
#[derive(Clone, Copy)]
pub struct Plot {
    pub centre: Vec2,
    /// The longer direction, pointing rightwards, and half the length and the width.
    pub along: Vec2,
    pub half: Vec2,
}

impl Plot {
    pub fn of(area: &Area) -> Self {
        let outline = area.outline();
        let longest =
            sides(&outline).map(|(a, b)| b - a).max_by(|a, b| a.length().total_cmp(&b.length()));
        let along = longest
            .filter(|_| matches!(area, Area::Polygon(_)))
            .unwrap_or(Vec2::X)
            .normalize_or(Vec2::X);
        let along = if along.x < 0.0 { -along } else { along };
        let bounds = Rect::around(
            outline.iter().map(|corner| Vec2::new(corner.dot(along), corner.dot(along.perp()))),
        );
        Self { centre: along.rotate(bounds.centre()), along, half: bounds.size() / 2.0 }
    }

    /// A point so many metres along and across from the centre.
    pub fn point(&self, along: f32, across: f32, z: f32) -> Vec3 {
        (self.centre + self.along.rotate(Vec2::new(along, across))).extend(z)
    }

    /// The outline of a rectangle between two such points.
    pub fn rectangle(&self, from: (f32, f32), to: (f32, f32)) -> [Vec2; 4] {
        Rect::around([from.into(), to.into()])
            .corners()
            .map(|corner| self.centre + self.along.rotate(corner))
    }
}

pub fn sides(outline: &[Vec2]) -> impl Iterator<Item = (Vec2, Vec2)> + '_ {
    outline.iter().copied().zip(outline.iter().copied().cycle().skip(1))
}

/// An outline with every side moved outwards, mitred at the corners.
pub fn offset(outline: &[Vec2], distance: f32) -> Vec<Vec2> {
    let count = outline.len();
    let corner = |index: usize| {
        let [before, here, after] = [count - 1, 0, 1].map(|step| outline[(index + step) % count]);
        let (a, b) = (
            -(here - before).normalize_or_zero().perp(),
            -(after - here).normalize_or_zero().perp(),
        );
        here + (a + b) / (1.0 + a.dot(b)).max(0.4) * distance
    };
    (0..count).map(corner).collect()
}

/// Points about `pitch` apart round an outline, with one on each sharp corner.
pub fn round_about(outline: &[Vec2], pitch: f32) -> Vec<Vec2> {
    let mut points: Vec<Vec2> = Vec::new();
    for (a, b) in sides(outline) {
        let steps = (a.distance(b) / pitch).round().max(1.0);
        if a.distance(b) > pitch / 2.0 || points.last().is_none_or(|last| last.distance(a) > pitch)
        {
            points.extend((0..steps as u32).map(|step| a.lerp(b, step as f32 / steps)));
        }
    }
    points
}

/// Lines `pitch` apart that run `along`, cut to an outline.
pub fn hatching(outline: &[Vec2], along: Vec2, pitch: f32) -> Vec<[Vec2; 2]> {
    let local: Vec<Vec2> = outline
        .iter()
        .map(|corner| Vec2::new(corner.dot(along), corner.dot(along.perp())))
        .collect();
    let bounds = Rect::around(local.iter().copied());
    let count = (bounds.size().y / pitch).round().clamp(1.0, 2000.0);
    let mut lines = Vec::new();
    for y in
        (0..count as u32).map(|line| bounds.min.y + bounds.size().y * (line as f32 + 0.5) / count)
    {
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

/// Points about `pitch` apart all over an outline.
pub fn all_over(outline: &[Vec2], along: Vec2, pitch: f32) -> impl Iterator<Item = Vec2> + use<> {
    hatching(outline, along, pitch).into_iter().flat_map(move |[a, b]| {
        let count = (a.distance(b) / pitch).round().clamp(1.0, 2000.0);
        (0..count as u32).map(move |point| a.lerp(b, (point as f32 + 0.5) / count))
    })
}
