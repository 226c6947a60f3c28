//! The page for reviewing the donations that screening held back, each with its strokes.

use egui::{Color32, Stroke, Ui};
use throng_methods::geometry::Rect;
use throng_methods::gesture::StrokePoint;

use super::data::{OperatorAction, OperatorData, OperatorRequest};
use crate::store::{Record, Review, variant_name};

/// The width of each donation's picture, in points.
const PICTURE_WIDTH: f32 = 160.0;

pub fn show(ui: &mut Ui, data: &OperatorData, actions: &mut Vec<OperatorAction>) {
    ui.label(format!(
        "{} gestures are stored, and {} wait for review. Either way they are kept for research.",
        data.stored_gestures, data.waiting_gestures
    ));
    for row in data.for_review.chunks(4) {
        ui.horizontal_top(|ui| {
            for record in row {
                ui.vertical(|ui| {
                    ui.set_width(PICTURE_WIDTH);
                    strokes(ui, record);
                    ui.label(format!(
                        "{}\n{}",
                        record.label,
                        record.flag.as_ref().map(variant_name).unwrap_or_default()
                    ));
                    ui.horizontal(|ui| {
                        ui.spacing_mut().button_padding.x = 10.0;
                        for (word, verdict) in
                            [("Learn", Review::Approved), ("Reject", Review::Rejected)]
                        {
                            if ui.button(word).clicked() {
                                actions.push(OperatorAction::Request(OperatorRequest::Review {
                                    id: record.id.clone(),
                                    verdict,
                                }));
                            }
                        }
                    });
                });
            }
        });
    }
}

fn strokes(ui: &mut Ui, record: &Record) {
    let (response, painter) =
        ui.allocate_painter(egui::vec2(PICTURE_WIDTH, 0.75 * PICTURE_WIDTH), egui::Sense::hover());
    painter.rect_filled(response.rect, 8.0, Color32::from_rgb(0xfb, 0xf3, 0xe3));
    let bounds = Rect::bounding(record.strokes.iter().flatten().map(|point| point.position));
    let scale = 0.62 * PICTURE_WIDTH / bounds.size().max_element().max(40.0);
    for stroke in &record.strokes {
        let plot = |point: &StrokePoint| {
            response.rect.center()
                + egui::Vec2::from(((point.position - bounds.centre()) * scale).to_array())
        };
        painter.line(
            stroke.iter().map(plot).collect(),
            Stroke::new(2.0, Color32::from_rgb(0x30, 0x32, 0x46)),
        );
        if let Some(last) = stroke.last() {
            painter.circle_filled(plot(last), 4.0, Color32::from_rgb(0xd9, 0x4f, 0x30));
        }
    }
}
