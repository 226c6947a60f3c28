//! Sends each touch to whoever it is for: the dock, or the mode on the ground.

use throng_methods::touch::{Phase, Touch};

use super::{Exhibit, RunningMode};
use crate::event::Event;
use crate::ground_fingers::GroundTouch;
use crate::modes::shape;

impl Exhibit {
    pub(super) fn handle_touches(&mut self, touches: &[Touch]) {
        for touch in touches {
            self.handle_touch(touch);
        }
        if let Some(correction) = self.operator.knock.tick() {
            self.visitors.presence.discount_taps();
            self.outputs.events.push(Event::OperatorKnock { correction });
        }
    }

    fn handle_touch(&mut self, touch: &Touch) {
        let viewport = &self.venue.viewport;
        let at = viewport.millimetres(touch);
        let is_phantom = !self.visitors.presence.touch(touch, at);
        if !is_phantom {
            self.operator.knock.touch(touch);
        }
        let is_attracting = self.is_attracting();
        let phantoms = &mut self.visitors.phantoms;
        let is_on_button =
            !is_attracting && self.dock.touch(touch, viewport, || phantoms.allows_press(at));
        phantoms.touch(touch, at, is_on_button);
        if is_on_button {
            return;
        } else if is_attracting {
            if is_phantom || touch.phase != Phase::Down {
                return;
            }
            self.leave_attract_loop(touch);
        }
        self.touch_ground(touch, is_phantom);
    }

    fn touch_ground(&mut self, touch: &Touch, is_phantom: bool) {
        let (viewport, visitors) = (&self.venue.viewport, &mut self.visitors);
        let at = viewport.world_from_screen(touch.position);
        let kind = visitors.fingers.touch(touch, viewport);
        if kind == GroundTouch::Foreign {
            return;
        }
        let is_visitors = !is_phantom && visitors.presence.idle_seconds == 0.0;
        if is_visitors {
            visitors.hints = Default::default();
            visitors.fingers.remember(at, viewport);
        }
        if is_visitors && kind == GroundTouch::Tap {
            self.outputs.events.push(Event::Tap { at });
        }
        if touch.phase == Phase::Down && self.mode.state.people_notice_hands() {
            self.world.startle(at);
        }
        if let Some(explainer) = &mut self.explainer {
            explainer.touch(touch, viewport, &self.world);
        }
        self.with_mode(|mode, context| mode.touch(touch, context));
    }

    /// Tells the world where the fingers and the palms are, unless the mode forbids it.
    pub(super) fn show_hands_to_world(&mut self) {
        let (viewport, visitors) = (&self.venue.viewport, &mut self.visitors);
        let is_noticed = self.mode.state.people_notice_hands();
        self.world.hands.set_glass_scale(viewport.metres_from_mm(1.0));
        self.world.hands.follow(visitors.fingers.positions().filter(|_| is_noticed));
        self.world.follow_palms(if is_noticed { visitors.palms.on_ground(viewport) } else { &[] });
    }

    /// The first finger gets the attract loop's crowd at once, if the venue's first mode can use it.
    fn leave_attract_loop(&mut self, touch: &Touch) {
        let viewport = &self.venue.viewport;
        self.scenes.edge = viewport.nearest_edge(viewport.world_from_screen(touch.position));
        let first = self.venue.catalogue.modes.first().copied().unwrap_or(shape::MODE);
        if first.is_free_play() {
            self.switch_mode(first);
        } else {
            self.mode = RunningMode::inert();
            self.release_fingers();
            self.go_home();
        }
    }
}
