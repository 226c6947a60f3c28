//! Draws the visitors' buttons: a picture and one word each. The exhibit does their hit testing.

use egui::{Color32, FontFamily, FontId, Painter, Pos2, Stroke};
use glam::Vec2;

use crate::exhibit::{Button, Phrase, Snapshot};
use crate::formats::words::Words;

const INK: Color32 = Color32::from_rgb(0x30, 0x32, 0x46);
const GROUND: Color32 = Color32::from_rgb(0xe2, 0xd0, 0xb0);
const PAPER: Color32 = Color32::from_rgb(0xfb, 0xf3, 0xe3);

pub fn draw(ui: &egui::Ui, snapshot: &Snapshot, words: &Words) {
    let screen = ui.ctx().viewport_rect().size();
    for button in &snapshot.buttons {
        let scale = screen.x / snapshot.stage.view.size().x;
        let pen = Pen {
            painter: ui.painter(),
            centre: (button.centre - snapshot.stage.view.min) * scale,
            axis: button.along * button.size.y * scale * (1.0 - 0.04 * button.pressed),
        };
        pen.button(button, words.get(button.phrase));
    }
    if snapshot.veil > 0.0 {
        ui.painter().rect_filled(
            ui.ctx().viewport_rect(),
            0.0,
            GROUND.gamma_multiply(snapshot.veil),
        );
    }
}

/// Draws in a button's own frame, in which it is 1 high and reads along x.
struct Pen<'a> {
    painter: &'a Painter,
    centre: Vec2,
    axis: Vec2,
}

impl Pen<'_> {
    fn button(&self, button: &Button, word: &str) {
        let (back, front) =
            (INK.lerp_to_gamma(PAPER, button.pressed), PAPER.lerp_to_gamma(INK, button.pressed));
        let half = button.size.x / button.size.y / 2.0;
        let pill = egui::Rect::from_two_pos(
            self.point(Vec2::new(-half, -0.5)),
            self.point(Vec2::new(half, 0.5)),
        );
        let height = self.axis.length();
        let shadow = egui::epaint::RectShape::filled(
            pill.translate(egui::vec2(0.05, 0.06) * height),
            height,
            Color32::from_rgba_unmultiplied(50, 45, 90, 70),
        );
        self.painter.add(shadow.with_blur_width(0.25 * height));
        self.painter.rect_filled(pill, height, back);

        let icon =
            Pen { centre: self.centre + self.axis * (0.6 - half), axis: self.axis * 0.3, ..*self };
        icon.picture(button.phrase, front);
        let room = (2.0 * half - 1.35) * height;
        let layout = |size: f32| {
            self.painter.layout_no_wrap(
                word.into(),
                FontId::new(size.max(1.0), FontFamily::Name(super::BOLD.into())),
                front,
            )
        };
        // Whole sizes keep a press from filling the font atlas. A long word shrinks to fit.
        let size = (0.34 * height / (1.0 - 0.04 * button.pressed)).round();
        let galley = layout((size * (room / layout(size).size().x).min(1.0)).floor());
        let corner =
            Vec2::new(0.36, 0.0) - Vec2::new(galley.size().x, galley.size().y) / height / 2.0;
        self.painter.add(
            egui::epaint::TextShape::new(self.point(corner), galley, front)
                .with_angle(self.axis.to_angle()),
        );
    }

    /// Within a circle of radius 1.
    fn picture(&self, phrase: Phrase, colour: Color32) {
        match phrase {
            Phrase::Form => {
                let corner = |corner: u32| {
                    Vec2::from_angle(std::f32::consts::PI * (corner as f32 / 5.0 - 0.5))
                        * if corner.is_multiple_of(2) { 1.0 } else { 0.46 }
                };
                self.outline((0..10).map(|index| corner(index) + Vec2::Y * 0.08), colour);
            }
            Phrase::Gesture => {
                for offset in [-0.6, 0.0, 0.6] {
                    let wave = |step: u32| {
                        Vec2::new(
                            0.16 * step as f32 - 0.9,
                            offset - 0.2 * (0.62 * step as f32).sin(),
                        )
                    };
                    self.line(&(0..=10).map(wave).collect::<Vec<_>>(), colour);
                    self.dot(wave(10), 0.2, colour);
                }
            }
            Phrase::Stories => {
                let rim = (0..=20).map(|step| {
                    Vec2::from_angle(2.35 + 0.285 * step as f32) * Vec2::new(1.0, 0.78)
                        - Vec2::Y * 0.15
                });
                self.outline(rim.chain([Vec2::new(-0.85, 0.95)]), colour);
                [-0.42, 0.0, 0.42]
                    .into_iter()
                    .for_each(|x| self.dot(Vec2::new(x, -0.15), 0.13, colour));
            }
            Phrase::Block => {
                self.outline(
                    [(-0.62, 0.15), (0.62, 0.15), (0.45, 0.9), (-0.45, 0.9)].map(Vec2::from),
                    colour,
                );
                [(-0.42, -0.28), (0.42, -0.28), (0.0, -0.62)]
                    .into_iter()
                    .for_each(|centre| self.dot(centre.into(), 0.34, colour));
            }
            Phrase::Again => {
                self.line(
                    &(0..=20)
                        .map(|step| Vec2::from_angle(0.3 + 0.26 * step as f32) * 0.8)
                        .collect::<Vec<_>>(),
                    colour,
                );
                self.line(&[(0.1, -0.42), (0.68, -0.46), (0.68, -1.04)].map(Vec2::from), colour);
            }
            Phrase::Next => {
                self.line(&[Vec2::new(-0.9, 0.0), Vec2::new(0.8, 0.0)], colour);
                self.line(&[(0.15, -0.65), (0.8, 0.0), (0.15, 0.65)].map(Vec2::from), colour);
            }
            Phrase::Shape => {
                let places = (0..9).map(|dot| Vec2::new((dot % 3) as f32, (dot / 3) as f32) - 1.0);
                places.for_each(|place| {
                    self.dot(place * 0.68 - Vec2::Y * 0.12 * place.x * (1.0 + place.x), 0.2, colour)
                });
            }
            Phrase::Gather => {
                self.dot(Vec2::ZERO, 0.24, colour);
                for out in [0.5, 1.5, 2.5, 3.5]
                    .map(|quarter: f32| Vec2::from_angle(quarter * std::f32::consts::FRAC_PI_2))
                {
                    self.line(&[out * 1.15, out * 0.55], colour);
                    self.line(
                        &[
                            out * 0.85 + out.perp() * 0.32,
                            out * 0.52,
                            out * 0.85 - out.perp() * 0.32,
                        ],
                        colour,
                    );
                }
            }
        }
    }

    fn dot(&self, centre: Vec2, radius: f32, colour: Color32) {
        self.painter.circle_filled(self.point(centre), radius * self.axis.length(), colour);
    }

    fn outline(&self, corners: impl IntoIterator<Item = Vec2>, colour: Color32) {
        let corners = corners.into_iter().map(|corner| self.point(corner)).collect();
        self.painter
            .add(egui::Shape::closed_line(corners, Stroke::new(0.17 * self.axis.length(), colour)));
    }

    fn line(&self, points: &[Vec2], colour: Color32) {
        self.painter.line(
            points.iter().map(|&point| self.point(point)).collect(),
            Stroke::new(0.17 * self.axis.length(), colour),
        );
    }

    fn point(&self, local: Vec2) -> Pos2 {
        (self.centre + self.axis.rotate(local)).to_array().into()
    }
}
