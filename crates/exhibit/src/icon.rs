//! Line drawings for buttons and signs. Those here are shared; a mode keeps its own in its folder.

use std::f32::consts::PI;
use std::fmt;

use glam::Vec2;

/// A drawing that fits in a circle of radius 1, with y downwards.
#[derive(Clone, Copy)]
pub struct Icon {
    /// Tells icons apart, since functions cannot be compared.
    name: &'static str,
    draw: fn(&mut IconPen),
}

pub enum IconShape {
    Dot {
        centre: Vec2,
        radius: f32,
    },
    Line(Vec<Vec2>),
    /// A line that returns to its first point.
    Outline(Vec<Vec2>),
}

/// Collects the shapes of an icon.
pub struct IconPen(Vec<IconShape>);

impl Icon {
    /// `name` must differ from that of every other icon.
    pub const fn new(name: &'static str, draw: fn(&mut IconPen)) -> Self {
        Self { name, draw }
    }

    pub fn shapes(self) -> Vec<IconShape> {
        let mut pen = IconPen(Vec::new());
        (self.draw)(&mut pen);
        pen.0
    }

    /// Rings round a fingertip.
    pub(crate) const TOUCH: Self = Self::new("touch", |pen| {
        pen.dots([Vec2::ZERO], 0.3);
        for radius in [0.62, 1.0] {
            pen.outline(circle().map(|at| at * radius));
        }
    });

    /// The trails of three fingers.
    pub(crate) const STROKES: Self = Self::new("strokes", |pen| {
        for offset in [-0.6, 0.0, 0.6] {
            let wave = |step: u8| {
                let step = f32::from(step);
                Vec2::new(0.16 * step - 0.9, offset - 0.2 * (0.62 * step).sin())
            };
            pen.line((0..=10).map(wave));
            pen.dots([wave(10)], 0.2);
        }
    });

    pub(crate) const AGAIN: Self = Self::new("again", |pen| {
        pen.line(arc(0.3, 5.5).map(|at| at * 0.8));
        pen.line([(0.1, -0.42), (0.68, -0.46), (0.68, -1.04)]);
    });

    pub(crate) const ARROW: Self = Self::new("arrow", |pen| {
        pen.line([(-0.9, 0.0), (0.8, 0.0)]);
        pen.line([(0.15, -0.65), (0.8, 0.0), (0.15, 0.65)]);
    });

    pub(crate) const CHECK_MARK: Self =
        Self::new("check mark", |pen| pen.line([(-0.8, 0.05), (-0.25, 0.62), (0.85, -0.62)]));

    pub(crate) const CROSS: Self = Self::new("cross", |pen| {
        pen.line([(-0.66, -0.66), (0.66, 0.66)]);
        pen.line([(-0.66, 0.66), (0.66, -0.66)]);
    });
}

impl PartialEq for Icon {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl fmt::Debug for Icon {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name)
    }
}

impl IconPen {
    pub fn dots(&mut self, centres: impl IntoIterator<Item = impl Into<Vec2>>, radius: f32) {
        let dot = |centre: Vec2| IconShape::Dot { centre, radius };
        self.0.extend(centres.into_iter().map(Into::into).map(dot));
    }

    pub fn line(&mut self, points: impl IntoIterator<Item = impl Into<Vec2>>) {
        self.0.push(IconShape::Line(points.into_iter().map(Into::into).collect()));
    }

    pub fn outline(&mut self, corners: impl IntoIterator<Item = impl Into<Vec2>>) {
        self.0.push(IconShape::Outline(corners.into_iter().map(Into::into).collect()));
    }
}

/// Points on the unit circle between two angles.
pub(crate) fn arc(from: f32, to: f32) -> impl Iterator<Item = Vec2> {
    (0..=20_u8).map(move |step| Vec2::from_angle(from + (to - from) * f32::from(step) / 20.0))
}

/// The corners of a polygon that passes for the unit circle.
pub(crate) fn circle() -> impl Iterator<Item = Vec2> {
    arc(0.0, 1.9 * PI)
}
