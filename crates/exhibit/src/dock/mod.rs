//! The dock: the visitors' buttons at the edges of the screen.
//!
//! Each button follows its own finger, so buttons work while other hands are on the ground.

mod button;
mod drawers;
mod layout;

pub use button::{Button, ButtonRow, ButtonSpec, Command, Menu};
pub(crate) use button::{ButtonSpecs, DockBar};
pub(crate) use drawers::{Drawer, Drawers};
use glam::Vec2;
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
    /// Where it landed, in millimetres on the glass.
    landing: Vec2,
}

/// A button that has been pressed and let go.
pub(crate) struct Click {
    pub(crate) button: Button,
    /// Where the finger landed, in millimetres on the glass.
    pub(crate) landing: Vec2,
}

#[derive(Default)]
pub(crate) struct Dock {
    pub(crate) layout: DockLayout,
    pub(crate) drawers: Drawers,
    /// What the layout was made for.
    menus: [Menu; 4],
    viewport: Option<Viewport>,
    presses: Vec<Press>,
    /// Those since the last tick.
    clicks: Vec<Click>,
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
    /// it lifts there. `may_press` is asked when a finger lands on a button.
    pub(crate) fn touch(
        &mut self,
        touch: &Touch,
        viewport: &Viewport,
        may_press: impl FnOnce() -> bool,
    ) -> bool {
        let point = viewport.world_from_screen(touch.position);
        if touch.phase == Phase::Down {
            let buttons = &self.layout.buttons;
            let under = |margin: f32| buttons.iter().find(|button| button.contains(point, margin));
            let Some(button) = under(0.0).or_else(|| under(LANDING_MARGIN)) else { return false };
            let (button, landing) =
                (may_press().then(|| button.clone()), viewport.millimetres(touch));
            self.presses.push(Press { finger: touch.id, button, landing });
            return true;
        }
        let Some(index) = self.presses.iter().position(|press| press.finger == touch.id) else {
            return false;
        };
        self.presses[index].button.take_if(|button| !button.contains(point, SLIDING_MARGIN));
        if touch.phase.is_end()
            && let Press { button: Some(button), landing, .. } = self.presses.remove(index)
            && touch.phase == Phase::Up
        {
            self.click(button, landing);
        }
        true
    }

    fn click(&mut self, button: Button, landing: Vec2) {
        for shown in self.layout.buttons.iter_mut().filter(|shown| shown.is_same_as(&button)) {
            shown.pressed = 1.0;
        }
        // A whole hand on a button presses it once.
        for press in &mut self.presses {
            press.button.take_if(|other| other.is_same_as(&button));
        }
        self.clicks.push(Click { button, landing });
    }

    /// Whether a button that gives consent is on the screen.
    pub(crate) fn asks_for_consent(&self) -> bool {
        self.layout.buttons.iter().any(|button| button.spec.gives_consent)
    }

    /// Animates the buttons, and returns those that have been clicked since the last tick.
    pub(crate) fn tick(&mut self) -> Vec<Click> {
        for button in &mut self.layout.buttons {
            let mut held = self.presses.iter().filter_map(|press| press.button.as_ref());
            let rate =
                if held.any(|own| own.is_same_as(button)) { PRESS_RATE } else { -RELEASE_RATE };
            button.pressed = (button.pressed + rate * TICK).clamp(0.0, 1.0);
        }
        std::mem::take(&mut self.clicks)
    }

    /// Forgets the fingers that are on buttons, so that lifting them does nothing.
    pub(crate) fn cancel_presses(&mut self) {
        self.presses.clear();
    }
}
