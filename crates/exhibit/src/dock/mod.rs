//! The dock: the visitors' buttons at the edges of the screen.
//!
//! Each button follows its own finger, so buttons work while other hands are on the ground.

mod button;
mod drawers;
mod layout;

pub use button::{Button, ButtonRow, ButtonSpec, Command, Menu};
pub(crate) use button::{ButtonSpecs, DockBar};
pub(crate) use drawers::{Drawer, Drawers};
pub(crate) use layout::{DockLayout, clear_ground};
use throng_methods::touch::{Phase, Touch, TouchId};
use throng_world::TICK;

use crate::viewport::Viewport;

/// A finger that lands on no button still presses one that is this near, in button heights.
const LANDING_MARGIN: f32 = 0.12;
/// A finger may slide this far off its button, in button heights, and still press it.
const SLIDING_MARGIN: f32 = 0.4;
/// How much of its travel a button goes down in a second.
const PRESS_RATE: f32 = 12.0;
/// How much of its travel a button comes up in a second.
const RELEASE_RATE: f32 = 4.0;

/// A finger that landed on a button. It belongs to the dock until it lifts, wherever it goes.
struct Press {
    finger: TouchId,
    /// `None` once the finger has slid off, or the button has gone.
    button: Option<Button>,
}

#[derive(Default)]
pub(crate) struct Dock {
    pub(crate) layout: DockLayout,
    pub(crate) drawers: Drawers,
    /// What the layout was made for.
    menus: [Menu; 4],
    viewport: Option<Viewport>,
    presses: Vec<Press>,
    /// The buttons that have been pressed and let go since the last tick.
    clicked: Vec<Button>,
}

impl Dock {
    /// Shows a menu at each of `Edge::ALL`. A finger stays on its button for as long as the button
    /// is in the menu.
    pub(crate) fn set_menus(&mut self, menus: [Menu; 4], viewport: &Viewport) {
        if self.menus == menus && self.viewport == Some(*viewport) {
            return;
        }
        let old = std::mem::replace(&mut self.layout, DockLayout::new(&menus, viewport));
        for button in &mut self.layout.buttons {
            let before = old.buttons.iter().find(|old| old.is_same_as(button));
            button.pressed = before.map_or(0.0, |old| old.pressed);
        }
        for press in &mut self.presses {
            let moved = |old: Button| self.layout.buttons.iter().find(|new| new.is_same_as(&old));
            press.button = press.button.take().and_then(moved).cloned();
        }
        self.menus = menus;
        self.viewport = Some(*viewport);
    }

    /// Returns whether the touch belongs to the dock. A button acts when the finger that landed on
    /// it lifts there.
    pub(crate) fn touch(&mut self, touch: &Touch, viewport: &Viewport) -> bool {
        let point = viewport.world_from_screen(touch.position);
        if touch.phase == Phase::Down {
            let buttons = &self.layout.buttons;
            let under = |margin: f32| buttons.iter().find(|button| button.contains(point, margin));
            let Some(button) = under(0.0).or_else(|| under(LANDING_MARGIN)) else { return false };
            self.presses.push(Press { finger: touch.id, button: Some(button.clone()) });
            return true;
        }
        let Some(index) = self.presses.iter().position(|press| press.finger == touch.id) else {
            return false;
        };
        self.presses[index].button.take_if(|button| !button.contains(point, SLIDING_MARGIN));
        if touch.phase.is_end()
            && let Some(button) = self.presses.remove(index).button
            && touch.phase == Phase::Up
        {
            self.click(button);
        }
        true
    }

    fn click(&mut self, button: Button) {
        for shown in self.layout.buttons.iter_mut().filter(|shown| shown.is_same_as(&button)) {
            shown.pressed = 1.0;
        }
        // A whole hand on a button presses it once.
        for press in &mut self.presses {
            press.button.take_if(|other| other.is_same_as(&button));
        }
        self.clicked.push(button);
    }

    /// Animates the buttons, and returns those that have been clicked since the last tick.
    pub(crate) fn tick(&mut self) -> Vec<Button> {
        for button in &mut self.layout.buttons {
            let mut held = self.presses.iter().filter_map(|press| press.button.as_ref());
            let rate =
                if held.any(|own| own.is_same_as(button)) { PRESS_RATE } else { -RELEASE_RATE };
            button.pressed = (button.pressed + rate * TICK).clamp(0.0, 1.0);
        }
        std::mem::take(&mut self.clicked)
    }

    /// Forgets the fingers that are on buttons, so that lifting them does nothing.
    pub(crate) fn cancel_presses(&mut self) {
        self.presses.clear();
    }
}
