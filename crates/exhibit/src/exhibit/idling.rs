//! What happens when nobody does anything: hints, the end of a visit, and the attract loop.

use super::Exhibit;
use crate::event::Event;
use crate::modes::attract;

/// Seconds without a touch after which a visit ends, where there is no idle timeout to end it.
const VISIT_TIMEOUT: f32 = 60.0;

impl Exhibit {
    pub(super) fn handle_idling(&mut self) {
        let timeout = self.idle_timeout();
        self.tick_presence(timeout.unwrap_or(VISIT_TIMEOUT));
        let presence = &self.visitors.presence;
        let is_deserted = timeout.is_some_and(|timeout| presence.idle_seconds >= timeout)
            && !presence.is_undecided();
        if is_deserted && !self.is_attracting() && self.scenes.is_idle() {
            // A mode can have a timeout of its own where the venue has no attract loop.
            match self.venue.catalogue.idle_timeout {
                Some(_) => self.show(attract::request()),
                None => self.go_home(),
            }
        }
        self.dock.drawers.tick();
        self.visitors.fingers.tick();

        let may_hint = self.explainer.is_none() && !self.operator.is_single_mode;
        let mut hints = std::mem::take(&mut self.visitors.hints);
        hints.tick(may_hint, |shown| self.mode.state.hint(shown, &self.mode_view()));
        self.visitors.hints = hints;
    }

    /// Seconds without a visitor after which the running mode is left. `None` is never.
    pub(super) fn idle_timeout(&self) -> Option<f32> {
        let timeout = self.mode.state.idle_timeout(self.venue.catalogue.idle_timeout);
        timeout.filter(|_| !self.operator.is_single_mode)
    }

    /// Reports the end of the visit, if it has been idle for `timeout` seconds.
    pub(super) fn tick_presence(&mut self, timeout: f32) {
        if let Some(seconds) = self.visitors.presence.tick(timeout) {
            self.outputs.events.push(Event::VisitEnded { seconds });
        }
    }
}
