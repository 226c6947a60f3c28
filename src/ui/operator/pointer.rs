//! The newest finger as egui's pointer. A grabbed panel's touches never reach the window.

use std::collections::VecDeque;

use glam::{Affine2, Vec2};

use throng_methods::touch::{Phase, Touch, TouchId};

#[derive(Default)]
pub struct Pointer {
    /// Puts touches right until the panel's own calibration does.
    correction: Affine2,
    is_saved: bool,
    finger: Option<TouchId>,
    landings: [Vec2; 3],
    waiting: VecDeque<(Phase, Vec2)>,
}

impl Pointer {
    pub fn corrected(correction: Affine2) -> Self {
        Self { correction, ..Self::default() }
    }

    pub fn calibrated(&mut self, correction: Option<Affine2>) {
        *self = Self {
            is_saved: correction.is_some(),
            ..Self::corrected(correction.unwrap_or(self.correction))
        };
    }

    pub fn reloaded(&mut self) {
        if std::mem::take(&mut self.is_saved) {
            self.correction = Affine2::IDENTITY;
        }
    }

    pub fn is_corrected(&self) -> bool {
        self.correction != Affine2::IDENTITY
    }

    /// Whether a landing is away from the last few, as a panel's phantom never is.
    pub fn is_elsewhere(&mut self, at: Vec2) -> bool {
        let is_new = self.landings.iter().all(|last| last.distance(at) > 0.015);
        self.landings = [at, self.landings[0], self.landings[1]];
        is_new
    }

    /// Where the touch really is.
    pub fn touch(&mut self, touch: Touch) -> Vec2 {
        let at = self.correction.transform_point2(touch.position);
        if touch.phase == Phase::Down {
            // A stuck contact must not keep it.
            self.waiting.extend(self.finger.replace(touch.id).map(|_| (Phase::Cancel, at)));
        }
        if self.finger == Some(touch.id) {
            self.waiting.push_back((touch.phase, at));
            self.finger.take_if(|_| touch.phase.is_end());
        }
        at
    }

    /// At most one landing or lift a frame, so that egui sees each where it happened.
    pub fn events(&mut self, screen: egui::Vec2) -> Vec<egui::Event> {
        let mut events = Vec::new();
        while let Some((phase, at)) = self.waiting.pop_front() {
            let pos = egui::pos2(at.x * screen.x, at.y * screen.y);
            // A cancelled contact is let go of nowhere.
            let pos = if phase == Phase::Cancel { egui::pos2(-1e4, -1e4) } else { pos };
            events.push(egui::Event::PointerMoved(pos));
            if phase != Phase::Move {
                let (button, modifiers) = (egui::PointerButton::Primary, Default::default());
                events.push(egui::Event::PointerButton {
                    pos,
                    button,
                    pressed: phase == Phase::Down,
                    modifiers,
                });
                break;
            }
        }
        events
    }
}
