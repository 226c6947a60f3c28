//! Turns the newest finger into egui's pointer. egui cannot get touches from the window, since
//! those of a grabbed panel never reach it.

use std::collections::VecDeque;

use glam::{Affine2, Vec2};
use throng_methods::touch::{Phase, Touch, TouchId};

#[derive(Default)]
pub struct FingerPointer {
    /// Maps where touches seem to be to where they are, until the panel's own calibration does.
    correction: Affine2,
    /// Whether the correction is being saved, so that the next reload makes it needless.
    is_saved: bool,
    finger: Option<TouchId>,
    /// The last places where a finger landed, the newest first.
    landings: [Vec2; 3],
    /// What egui has not been given yet.
    waiting: VecDeque<(Phase, Vec2)>,
}

impl FingerPointer {
    pub fn corrected(correction: Affine2) -> Self {
        Self { correction, ..Self::default() }
    }

    /// Takes a correction that is also being saved as the panel's calibration.
    pub fn calibrate(&mut self, correction: Affine2) {
        *self = Self { is_saved: true, ..Self::corrected(correction) };
    }

    /// Forgets all touches, and keeps the correction.
    pub fn restart(&mut self) {
        *self = Self::corrected(self.correction);
    }

    /// The settings have been reloaded.
    pub fn reloaded(&mut self) {
        if std::mem::take(&mut self.is_saved) {
            self.correction = Affine2::IDENTITY;
        }
    }

    pub fn is_corrected(&self) -> bool {
        self.correction != Affine2::IDENTITY
    }

    /// Notes a landing, and returns whether it is away from the last few. A phantom contact never
    /// is, so it cannot keep the panel open.
    pub fn is_elsewhere(&mut self, at: Vec2) -> bool {
        let is_new = self.landings.iter().all(|last| last.distance(at) > 0.015);
        self.landings = [at, self.landings[0], self.landings[1]];
        is_new
    }

    /// Returns where the touch really is.
    pub fn touch(&mut self, touch: Touch) -> Vec2 {
        let at = self.correction.transform_point2(touch.position);
        if touch.phase == Phase::Down {
            // The newest finger takes over, so that a stuck contact cannot keep the pointer.
            if self.finger.replace(touch.id).is_some() {
                self.waiting.push_back((Phase::Cancel, at));
            }
        }
        if self.finger == Some(touch.id) {
            self.waiting.push_back((touch.phase, at));
            self.finger.take_if(|_| touch.phase.is_end());
        }
        at
    }

    /// The events for one frame. They hold at most one landing or lift, so that egui sees each where it happened.
    pub fn events(&mut self, screen: egui::Vec2) -> Vec<egui::Event> {
        let mut events = Vec::new();
        while let Some((phase, at)) = self.waiting.pop_front() {
            let pos = egui::pos2(at.x * screen.x, at.y * screen.y);
            // A cancelled contact lifts far off the screen, so that it clicks nothing.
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
