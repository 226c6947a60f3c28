//! The picture that goes with each word, within a circle of radius 1.

use std::f32::consts::{FRAC_PI_2, PI};

use egui::Color32;
use glam::Vec2;

use super::pen::Pen;
use throng_exhibit::Phrase;
use throng_methods::geometry::Rect;

const STROKE: f32 = 0.17;

pub struct Icon<'a> {
    pub pen: Pen<'a>,
    pub colour: Color32,
}

impl Icon<'_> {
    pub fn draw(&self, phrase: Phrase) {
        match phrase {
            Phrase::Form => self.outline((0..10_u8).map(|corner| {
                let reach = if corner.is_multiple_of(2) { 1.0 } else { 0.46 };
                Vec2::from_angle(PI * (f32::from(corner) / 5.0 - 0.5)) * reach + Vec2::Y * 0.08
            })),
            Phrase::Gesture | Phrase::Nearest | Phrase::Ask | Phrase::Replay | Phrase::TryIt => {
                self.waves()
            }
            Phrase::Stories => {
                let rim = arc(2.35, 8.05).map(|at| at * Vec2::new(1.0, 0.78) - Vec2::Y * 0.15);
                self.outline(rim.chain([Vec2::new(-0.85, 0.95)]));
                self.dots([(-0.42, -0.15), (0.0, -0.15), (0.42, -0.15)], 0.13);
            }
            Phrase::Block => {
                self.outline([(-0.62, 0.15), (0.62, 0.15), (0.45, 0.9), (-0.45, 0.9)]);
                self.dots([(-0.42, -0.28), (0.42, -0.28), (0.0, -0.62)], 0.34);
            }
            Phrase::Again | Phrase::TryAgain => {
                self.line(arc(0.3, 5.5).map(|at| at * 0.8));
                self.line([(0.1, -0.42), (0.68, -0.46), (0.68, -1.04)]);
            }
            Phrase::Next => {
                self.line([(-0.9, 0.0), (0.8, 0.0)]);
                self.line([(0.15, -0.65), (0.8, 0.0), (0.15, 0.65)]);
            }
            Phrase::Shape => {
                let places = (0..9).map(|dot| Vec2::new((dot % 3) as f32, (dot / 3) as f32) - 1.0);
                self.dots(places.map(|at| at * 0.68 - Vec2::Y * 0.12 * at.x * (1.0 + at.x)), 0.2);
            }
            Phrase::Gather => {
                self.dots([Vec2::ZERO], 0.24);
                for out in [0.5, 1.5, 2.5, 3.5].map(|turns| Vec2::from_angle(turns * FRAC_PI_2)) {
                    let wing = out.perp() * 0.32;
                    self.line([out * 1.15, out * 0.55]);
                    self.line([out * 0.85 + wing, out * 0.52, out * 0.85 - wing]);
                }
            }
            Phrase::Styles => {
                let corners = [(0.0, -0.72), (0.78, 0.62), (-0.78, 0.62)];
                self.outline(corners);
                self.dots(corners, 0.27);
                self.dots([(0.0, 0.18)], 0.16);
            }
            Phrase::Teach => {
                self.outline([(-1.0, -0.25), (0.0, -0.75), (1.0, -0.25), (0.0, 0.25)]);
                let cap = arc(0.0, PI).map(|at| at * Vec2::new(0.56, 0.26) + Vec2::Y * 0.5);
                self.line([Vec2::X * 0.56].into_iter().chain(cap).chain([Vec2::X * -0.56]));
                self.line([(1.0, -0.25), (1.0, 0.5)]);
            }
            Phrase::Donate | Phrase::Agree => {
                self.line([(-0.8, 0.05), (-0.25, 0.62), (0.85, -0.62)])
            }
            Phrase::Discard | Phrase::Decline | Phrase::Leave => {
                self.line([(-0.66, -0.66), (0.66, 0.66)]);
                self.line([(-0.66, 0.66), (0.66, -0.66)]);
            }
            Phrase::Watch => {
                let lid = |side: f32| {
                    arc(0.55, PI - 0.55).map(move |at| (at - Vec2::Y * 0.52) * 1.2 * side)
                };
                self.outline(lid(1.0).skip(1).chain(lid(-1.0).skip(1)));
                self.dots([Vec2::ZERO], 0.3);
            }
            Phrase::Challenge => {
                self.outline(arc(0.0, 1.9 * PI).map(|at| at * 0.8 + Vec2::Y * 0.15));
                self.line([(0.0, 0.15), (0.35, -0.28)]);
                self.line([(-0.3, -0.92), (0.3, -0.92)]);
            }
            Phrase::Scene => {
                self.outline([
                    (-1.0, -0.6),
                    (-0.33, -0.85),
                    (0.33, -0.6),
                    (1.0, -0.85),
                    (1.0, 0.6),
                    (0.33, 0.85),
                    (-0.33, 0.6),
                    (-1.0, 0.85),
                ]);
                self.line([(-0.33, -0.85), (-0.33, 0.6)]);
                self.line([(0.33, -0.6), (0.33, 0.85)]);
            }
            Phrase::How => {
                self.outline(arc(0.0, 1.9 * PI).map(|at| at * 0.62 - 0.24));
                self.line([(0.22, 0.22), (0.9, 0.9)]);
            }
            Phrase::Stay => {
                [-0.34, 0.34].into_iter().for_each(|x| self.line([(x, -0.75), (x, 0.75)]))
            }
            Phrase::Invitation => {
                self.dots([Vec2::ZERO], 0.3);
                [0.62, 1.0]
                    .into_iter()
                    .for_each(|radius| self.outline(arc(0.0, 1.9 * PI).map(|at| at * radius)));
            }
            Phrase::Mesh => {
                self.outline([(-0.85, -0.75), (0.85, -0.85), (0.75, 0.8), (-0.8, 0.7)]);
                self.line([(-0.85, -0.75), (0.75, 0.8)]);
                self.line([(0.85, -0.85), (-0.8, 0.7)]);
            }
            Phrase::Places => {
                for y in [-0.65, 0.0, 0.65] {
                    self.line([(-0.75, y), (0.75, y * 0.8)]);
                    self.dots([(-0.75, y), (0.75, y * 0.8)], 0.22);
                }
            }
            Phrase::Fields => [0.55, 1.1, 1.65].into_iter().for_each(|radius| {
                self.line(arc(-FRAC_PI_2, 0.0).map(|at| at * radius + Vec2::new(-0.8, 0.8)))
            }),
            Phrase::Bounds => {
                for (x, radius) in [(-0.42, 0.62), (0.58, 0.45)] {
                    self.outline(arc(0.0, 1.9 * PI).map(|at| at * radius + Vec2::X * x));
                    self.dots([(x, 0.0)], 0.15);
                }
            }
            Phrase::Moves => {
                self.dots([(0.12, -0.78)], 0.22);
                self.line([(0.06, -0.45), (-0.05, 0.15), (0.35, 0.45), (0.42, 0.95)]);
                self.line([(-0.05, 0.15), (-0.5, 0.92)]);
                self.line([(-0.52, 0.0), (0.05, -0.42), (0.58, -0.08)]);
            }
            Phrase::Random => {
                self.outline(Rect::centred(Vec2::ZERO, Vec2::splat(1.6)).corners());
                self.dots([(-0.38, -0.38), (0.0, 0.0), (0.38, 0.38)], 0.15);
            }
            _ => {}
        }
    }

    fn waves(&self) {
        for offset in [-0.6, 0.0, 0.6] {
            let wave = |step: u8| {
                let step = f32::from(step);
                Vec2::new(0.16 * step - 0.9, offset - 0.2 * (0.62 * step).sin())
            };
            self.line((0..=10).map(wave));
            self.dots([wave(10)], 0.2);
        }
    }

    fn dots(&self, centres: impl IntoIterator<Item = impl Into<Vec2>>, radius: f32) {
        centres.into_iter().for_each(|centre| self.pen.dot(centre.into(), radius, self.colour));
    }

    fn line(&self, points: impl IntoIterator<Item = impl Into<Vec2>>) {
        self.pen.line(points.into_iter().map(Into::into), STROKE, self.colour);
    }

    fn outline(&self, corners: impl IntoIterator<Item = impl Into<Vec2>>) {
        self.pen.outline(corners.into_iter().map(Into::into), STROKE, self.colour);
    }
}

/// Points on the unit circle between two angles.
fn arc(from: f32, to: f32) -> impl Iterator<Item = Vec2> {
    (0..=20_u8).map(move |step| Vec2::from_angle(from + (to - from) * f32::from(step) / 20.0))
}
