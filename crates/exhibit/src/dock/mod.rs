//! The visitors' buttons. Each follows its own finger, so they work while other hands are down.

mod layout;

pub use layout::{EDGES, Shelf, clear_ground};

use std::sync::Arc;

use glam::Vec2;

use super::{Item, Phrase, Stage};
use throng_methods::touch::{Phase, Touch, TouchId};
use throng_world::TICK;

/// A finger may stray this far off a button, in heights, and still press it.
const FORGIVEN: f32 = 0.4;

/// What a button says and does.
#[derive(Clone, Debug, PartialEq)]
pub struct Key {
    pub phrase: Phrase,
    /// One of a list that the phrase stands for: its place in that, and its own name and picture.
    pub item: Option<(usize, Arc<Item>)>,
    pub is_on: bool,
}

impl Key {
    pub fn of(phrase: Phrase, is_on: bool) -> Self {
        Self { phrase, item: None, is_on }
    }

    fn identity(&self) -> (Phrase, Option<usize>) {
        (self.phrase, self.item.as_ref().map(|item| item.0))
    }
}

/// Held in place, because the menus are made anew in every tick.
pub type Keys = smallvec::SmallVec<[Key; 8]>;

/// One edge's buttons, from the edge inwards.
#[derive(Clone, Default, PartialEq)]
pub struct Menu {
    /// Groups that share the outermost bar.
    pub bar: [Keys; 2],
    pub drawer: Keys,
    /// Wide buttons that answer a question, all alike.
    pub choices: Keys,
}

/// Lengths are metres of the ground beneath.
#[derive(Clone, Debug)]
pub struct Button {
    pub key: Key,
    /// An index into [`EDGES`].
    pub edge: usize,
    pub centre: Vec2,
    pub size: Vec2,
    pub is_choice: bool,
    /// Eases to 1 under a finger.
    pub pressed: f32,
}

impl Button {
    /// The direction in which its word reads.
    pub fn along(&self) -> Vec2 {
        EDGES[self.edge]
    }

    fn is_under(&self, point: Vec2, margin: f32) -> bool {
        let offset = point - self.centre;
        let local = Vec2::new(offset.dot(self.along()), offset.dot(self.along().perp()));
        local.abs().cmple(self.size / 2.0 + margin * self.size.y).all()
    }

    fn is(&self, other: &Self) -> bool {
        (self.edge, self.key.identity()) == (other.edge, other.key.identity())
    }
}

#[derive(Default)]
pub struct Dock {
    pub buttons: Vec<Button>,
    /// What lies behind the buttons, and for each edge the middle of its innermost rim.
    pub shelves: Vec<Shelf>,
    pub rims: [Vec2; 4],
    laid_out: Option<([Menu; 4], Stage)>,
    /// Fingers that landed on the dock, each with its button until it slides off.
    presses: Vec<(TouchId, Option<Button>)>,
    chosen: Vec<Button>,
}

impl Dock {
    /// A finger stays on its button for as long as that is offered.
    pub fn offer(&mut self, menus: [Menu; 4], stage: &Stage) {
        if self.laid_out.as_ref().is_some_and(|old| old.0 == menus && old.1 == *stage) {
            return;
        }
        let old = std::mem::take(&mut self.buttons);
        self.shelves.clear();
        for (edge, menu) in menus.iter().enumerate() {
            self.rims[edge] =
                layout::arrange(menu, edge, stage, (&mut self.buttons, &mut self.shelves));
        }
        for button in &mut self.buttons {
            button.pressed = old.iter().find(|old| old.is(button)).map_or(0.0, |old| old.pressed);
        }
        for (_, pressed) in &mut self.presses {
            *pressed = pressed
                .take()
                .and_then(|old| self.buttons.iter().find(|button| button.is(&old)).cloned());
        }
        self.laid_out = Some((menus, *stage));
    }

    /// Whether the touch is the dock's. A button acts when the finger that landed on it lifts there.
    pub fn takes(&mut self, touch: &Touch, stage: &Stage) -> bool {
        let point = stage.world_from_screen(touch.position);
        if touch.phase == Phase::Down {
            let under =
                |margin: f32| self.buttons.iter().find(|button| button.is_under(point, margin));
            let button = under(0.0).or_else(|| under(0.12));
            self.presses.extend(button.map(|button| (touch.id, Some(button.clone()))));
            return button.is_some();
        }
        let Some(index) = self.presses.iter().position(|press| press.0 == touch.id) else {
            return false;
        };
        self.presses[index].1.take_if(|button| !button.is_under(point, FORGIVEN));
        if touch.phase.is_end()
            && let Some(button) = self.presses.remove(index).1.filter(|_| touch.phase == Phase::Up)
        {
            self.buttons
                .iter_mut()
                .filter(|other| other.is(&button))
                .for_each(|own| own.pressed = 1.0);
            // A whole hand on a button presses it once.
            self.presses
                .iter_mut()
                .for_each(|press| drop(press.1.take_if(|other| other.is(&button))));
            self.chosen.push(button);
        }
        true
    }

    /// The buttons that were pressed since the last tick.
    pub fn tick(&mut self) -> Vec<Button> {
        for button in &mut self.buttons {
            let is_down =
                self.presses.iter().any(|press| press.1.as_ref().is_some_and(|own| own.is(button)));
            button.pressed =
                (button.pressed + if is_down { 12.0 } else { -4.0 } * TICK).clamp(0.0, 1.0);
        }
        std::mem::take(&mut self.chosen)
    }

    pub fn release(&mut self) {
        self.presses.clear();
    }
}
