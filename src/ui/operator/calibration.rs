//! The calibration wizard. Any touch answers the target that is shown, wherever it seems to land,
//! so it needs nothing of the panel's present axes.

use egui::{Align2, Color32, FontId, Painter, Stroke};
use glam::{Affine2, Mat3, Vec2, Vec3};
use throng_methods::touch::{Phase, Touch, TouchId};

/// Places on the screen, from 0 to 1. The first four give the calibration, and the last checks it.
const TARGETS: [(f32, f32); 5] =
    [(0.15, 0.15), (0.85, 0.15), (0.85, 0.85), (0.15, 0.85), (0.35, 0.62)];
/// How far a corrected touch may miss its target, as a share of the screen.
const TOLERANCE: f32 = 0.03;
/// Seconds without a touch after which it gives up and changes nothing.
const IDLE_TIMEOUT: f64 = 20.0;

pub enum CalibrationOutcome {
    /// With the map from where touches seem to be to where they are.
    Found(Affine2),
    TimedOut,
}

pub struct CalibrationWizard {
    /// Where the touch for each target so far seemed to be.
    seen: Vec<Vec2>,
    finger: Option<TouchId>,
    /// Whether an earlier round of touches did not agree.
    has_missed: bool,
    last_touch: f64,
}

impl CalibrationWizard {
    pub fn new(now: f64) -> Self {
        Self { seen: Vec::new(), finger: None, has_missed: false, last_touch: now }
    }

    pub fn touch(&mut self, touch: &Touch, now: f64) {
        match touch.phase {
            Phase::Down => self.finger = Some(touch.id),
            Phase::Up if self.finger == Some(touch.id) && self.seen.len() < TARGETS.len() => {
                self.seen.push(touch.position);
                self.last_touch = now;
            }
            _ => {}
        }
    }

    /// `None` until it is over.
    pub fn show(
        &mut self,
        painter: &Painter,
        screen: egui::Rect,
        now: f64,
    ) -> Option<CalibrationOutcome> {
        if self.seen.len() == TARGETS.len() {
            if let Some(map) = fit(&self.seen) {
                return Some(CalibrationOutcome::Found(map));
            }
            self.seen.clear();
            self.has_missed = true;
        }
        let (x, y) = TARGETS[self.seen.len()];
        let (at, stroke) = (screen.lerp_inside(egui::vec2(x, y)), Stroke::new(2.5, Color32::WHITE));
        painter.circle(at, 22.0, Color32::from_rgb(0xb8, 0x42, 0x28), stroke);
        for arm in [egui::vec2(40.0, 0.0), egui::vec2(0.0, 40.0)] {
            painter.line_segment([at - arm, at + arm], stroke);
        }
        let again = if self.has_missed { "Those did not agree. Once more:\n" } else { "" };
        let left = (IDLE_TIMEOUT - (now - self.last_touch)).ceil();
        let text = format!(
            "{again}Touch the cross: {} of {}\nOr wait {left} s to change nothing",
            self.seen.len() + 1,
            TARGETS.len()
        );
        painter.text(
            screen.lerp_inside(egui::vec2(0.5, 0.4)),
            Align2::CENTER_CENTER,
            text,
            FontId::proportional(24.0),
            Color32::WHITE,
        );
        (left <= 0.0).then_some(CalibrationOutcome::TimedOut)
    }
}

/// The affine map that best takes the touches to their targets, by least squares. `None` if it
/// misses any of them.
fn fit(seen: &[Vec2]) -> Option<Affine2> {
    let pairs = || seen.iter().map(|at| at.extend(1.0)).zip(TARGETS.map(Vec2::from));
    let normal: Mat3 =
        pairs().take(4).map(|(at, _)| Mat3::from_cols(at * at.x, at * at.y, at * at.z)).sum();
    let [x, y] = [0, 1].map(|axis| {
        normal.inverse() * pairs().take(4).map(|(at, target)| at * target[axis]).sum::<Vec3>()
    });
    let map = Affine2::from_cols_array(&[x.x, y.x, x.y, y.y, x.z, y.z]);
    let agrees = pairs()
        .all(|(at, target)| map.transform_point2(at.truncate()).distance(target) < TOLERANCE);
    (agrees && normal.determinant().abs() > 1e-4).then_some(map)
}
