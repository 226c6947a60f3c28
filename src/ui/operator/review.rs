//! The page for reviewing the donations that screening held back, each with its strokes.

use egui::{Color32, Stroke, Ui};
use glam::Vec2;
use throng_methods::geometry::Rect;
use throng_methods::gesture::{CrowdMotion, INVENTED_LABEL, StrokePoint};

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
                    if let Some(invented) = invented_motion(record) {
                        motion(ui, invented);
                    }
                    ui.label(format!(
                        "{}\n{}",
                        record.label,
                        record.flag.as_ref().map(variant_name).unwrap_or_default()
                    ));
                    ui.horizontal_wrapped(|ui| verdicts(ui, record, actions));
                });
            }
        });
    }
}

/// An invention has no class to be learnt for, so it is made one.
fn verdicts(ui: &mut Ui, record: &Record, actions: &mut Vec<OperatorAction>) {
    ui.spacing_mut().button_padding.x = 10.0;
    let review = |verdict: Review| OperatorRequest::Review { id: record.id.clone(), verdict };
    let accept = if invented_motion(record).is_some() {
        ("Make class", OperatorRequest::MakeClass { id: record.id.clone() })
    } else {
        ("Learn", review(Review::Approved))
    };
    for (word, request) in [accept, ("Reject", review(Review::Rejected))] {
        if ui.button(word).clicked() {
            actions.push(OperatorAction::Request(request));
        }
    }
}

fn invented_motion(record: &Record) -> Option<&CrowdMotion> {
    let tracks = record.prompt.as_ref()?.tracks()?;
    (record.label == INVENTED_LABEL).then_some(tracks)
}

/// Each person's track, with a dot where it ends.
fn motion(ui: &mut Ui, motion: &CrowdMotion) {
    let (response, painter) =
        ui.allocate_painter(egui::vec2(PICTURE_WIDTH, 0.75 * PICTURE_WIDTH), egui::Sense::hover());
    painter.rect_filled(response.rect, 8.0, Color32::from_rgb(0xfb, 0xf3, 0xe3));
    let bounds = Rect::bounding(motion.tracks().iter().flatten().copied());
    let scale = 0.62 * PICTURE_WIDTH / bounds.size().max_element().max(1.0);
    let plot = |point: &Vec2| {
        response.rect.center() + egui::Vec2::from(((point - bounds.centre()) * scale).to_array())
    };
    for track in motion.tracks() {
        painter.line(
            track.iter().map(plot).collect(),
            Stroke::new(0.6, Color32::from_black_alpha(60)),
        );
    }
    for end in motion.tracks().iter().filter_map(|track| track.last()) {
        painter.circle_filled(plot(end), 2.0, Color32::from_rgb(0xd9, 0x4f, 0x30));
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
