//! The touch test. Every finger leaves a line, so that dead patches and swapped fingers show.

use egui::{Align2, Color32, Stroke, Ui};
use glam::Vec2;
use throng_methods::touch::TouchId;

use super::widgets::sheet;

/// When there are more lines than this, the oldest go.
const MAX_LINES: usize = 60;
const MAX_POINTS: usize = 2000;

struct FingerLine {
    finger: TouchId,
    /// From 0 to 1 on each axis of the screen.
    points: Vec<Vec2>,
}

#[derive(Default)]
pub struct TouchTest {
    lines: Vec<FingerLine>,
}

impl TouchTest {
    pub fn touch(&mut self, finger: TouchId, at: Vec2) {
        match self.lines.iter_mut().find(|line| line.finger == finger) {
            Some(line) if line.points.len() < MAX_POINTS => line.points.push(at),
            Some(_) => {}
            None => {
                self.lines.drain(..self.lines.len().saturating_sub(MAX_LINES));
                self.lines.push(FingerLine { finger, points: vec![at] });
            }
        }
    }

    /// Returns true when the operator is done.
    pub fn show(&self, ui: &mut Ui, fingers_down: usize) -> bool {
        let screen = ui.ctx().viewport_rect();
        for line in &self.lines {
            // Steps of the golden ratio keep the hues of consecutive fingers far apart.
            let hue = (line.finger % 21) as f32 * 0.381 % 1.0;
            let colour = Color32::from(egui::ecolor::Hsva::new(hue, 0.7, 1.0, 1.0));
            let points: Vec<_> =
                line.points.iter().map(|at| screen.lerp_inside(egui::vec2(at.x, at.y))).collect();
            if let Some(&at) = points.last() {
                ui.painter().circle_stroke(at, 18.0, Stroke::new(2.0, colour));
            }
            ui.painter().line(points, Stroke::new(2.5, colour));
        }
        let row = |ui: &mut Ui| {
            ui.label(format!("Draw with every finger. Down now: {fingers_down}"));
            ui.button("Done").clicked()
        };
        sheet(ui.ctx(), "test", Align2::CENTER_BOTTOM, |ui| ui.horizontal(row).inner)
    }
}
