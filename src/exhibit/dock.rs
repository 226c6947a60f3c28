//! The visitors' buttons. Each follows its own finger, so they work while other hands are down.

use glam::Vec2;

use super::{Phrase, Stage};
use crate::touch::{Phase, Touch, TouchId};
use crate::world::TICK;

/// Millimetres: the least height of a button.
const SMALLEST: f32 = 20.0;
/// A button's width, in heights.
const WIDTH: f32 = 2.9;
/// A finger may stray this far off a button, in heights, and still press it.
const FORGIVEN: f32 = 0.4;

/// Lengths are metres of the ground beneath.
#[derive(Clone, Copy, Debug)]
pub struct Button {
    pub phrase: Phrase,
    pub centre: Vec2,
    pub size: Vec2,
    /// The direction in which its word reads.
    pub along: Vec2,
    /// Eases to 1 under a finger.
    pub pressed: f32,
}

impl Button {
    fn is_under(&self, point: Vec2, margin: f32) -> bool {
        let offset = point - self.centre;
        let local = Vec2::new(offset.dot(self.along), offset.dot(self.along.perp()));
        local.abs().cmple(self.size / 2.0 + margin * self.size.y).all()
    }
}

struct Press {
    finger: TouchId,
    /// Nothing once the finger has slid off. It still does not reach the ground.
    button: Option<usize>,
}

#[derive(Default)]
pub struct Dock {
    pub buttons: Vec<Button>,
    phrases: Vec<Phrase>,
    /// The way that its one row reads, if it is one visitor's alone.
    side: Option<Vec2>,
    presses: Vec<Press>,
    chosen: Vec<Button>,
}

impl Dock {
    /// Fingers that are on the old buttons press nothing.
    pub fn offer(&mut self, stage: &Stage, phrases: Vec<Phrase>, side: Option<Vec2>) {
        if (&phrases, side) != (&self.phrases, self.side) {
            (self.phrases, self.side) = (phrases, side);
            self.arrange(stage);
        }
    }

    /// A wall has one row, at the bottom. A table has another at the top, facing that side.
    pub fn arrange(&mut self, stage: &Stage) {
        let widest = stage.view.size().x / (1.1 * WIDTH * self.phrases.len() as f32);
        let height =
            stage.metres(SMALLEST).clamp(5.4 * stage.unit(), 14.0 * stage.unit()).min(widest);
        let sides = [Vec2::X, Vec2::NEG_X].into_iter().take(1 + usize::from(stage.is_table));
        self.buttons.clear();
        self.presses.iter_mut().for_each(|press| press.button = None);
        for along in sides.filter(|&along| self.side.is_none_or(|side| side == along)) {
            let middle =
                stage.view.centre() + along.perp() * (stage.view.size().y / 2.0 - 0.95 * height);
            for (place, phrase) in self.phrases.iter().copied().enumerate() {
                let offset =
                    (place as f32 - (self.phrases.len() - 1) as f32 / 2.0) * (WIDTH + 0.2) * height;
                self.buttons.push(Button {
                    phrase,
                    centre: middle + along * offset,
                    size: Vec2::new(WIDTH, 1.0) * height,
                    along,
                    pressed: 0.0,
                });
            }
        }
    }

    /// Whether the touch is the dock's. A button acts when the finger that landed on it lifts there.
    pub fn takes(&mut self, touch: &Touch, stage: &Stage) -> bool {
        let point = stage.world_from_screen(touch.position);
        if touch.phase == Phase::Down {
            let button = self.buttons.iter().position(|button| button.is_under(point, 0.1));
            self.presses.extend(button.map(|_| Press { finger: touch.id, button }));
            return button.is_some();
        }
        let Some(index) = self.presses.iter().position(|press| press.finger == touch.id) else {
            return false;
        };
        let press = &mut self.presses[index];
        press.button =
            press.button.filter(|&button| self.buttons[button].is_under(point, FORGIVEN));
        if touch.phase.is_end()
            && let Some(button) =
                self.presses.remove(index).button.filter(|_| touch.phase == Phase::Up)
        {
            self.chosen.push(self.buttons[button]);
            self.buttons[button].pressed = 1.0;
            // A whole hand on a button presses it once.
            self.presses
                .iter_mut()
                .for_each(|press| press.button = press.button.filter(|&other| other != button));
        }
        true
    }

    /// The buttons that were pressed since the last tick.
    pub fn tick(&mut self) -> Vec<Button> {
        for (index, button) in self.buttons.iter_mut().enumerate() {
            let is_down = self.presses.iter().any(|press| press.button == Some(index));
            button.pressed =
                (button.pressed + if is_down { 12.0 } else { -4.0 } * TICK).clamp(0.0, 1.0);
        }
        std::mem::take(&mut self.chosen)
    }
}
