//! Sees to it that nothing stays stored unless a person agreed to it, and was shown its code.

use throng_world::TICK;

use super::Exhibit;
use crate::consent::{CollectedData, Receipt};
use crate::event::Event;
use crate::inputs::Response;
use crate::outputs::Request;

/// Seconds for which the spot that gave consent is watched.
const WATCH_SECONDS: f32 = 10.0;

impl Exhibit {
    /// Whether a worker has yet to answer a submission. The kiosk must not stop before then, since
    /// the answer may call for an erasure.
    pub fn has_unanswered_submissions(&self) -> bool {
        self.submissions.unanswered > 0
    }

    /// `receipt` is `None` if the submission could not be saved.
    pub(super) fn receive_receipt(&mut self, receipt: Option<Receipt>) {
        self.submissions.unanswered = self.submissions.unanswered.saturating_sub(1);
        // Answers come in order, so any but the last is for a visitor who has gone.
        let is_awaited = self.submissions.unanswered == 0 && self.mode.state.awaits_receipt();
        let can_be_shown = is_awaited && !self.operator.is_paused && !self.scenes.is_leaving_mode();
        let receipt = match receipt {
            Some(receipt) if !can_be_shown => {
                self.outputs.requests.push(Request::Retract(receipt.id));
                None
            }
            receipt => receipt,
        };
        if let Some(receipt) = &receipt {
            if let Some(consent) = &mut self.submissions.recent_consent {
                consent.saved = Some(receipt.id.clone());
            }
            if self.mode.id.collects == Some(CollectedData::Gestures) {
                self.outputs.events.push(Event::Donated);
            }
        }
        if is_awaited {
            self.with_mode(|mode, context| mode.receive(Response::Saved(receipt), context));
        }
    }

    /// The first contact of a new phantom looks like any tap. If its spot then goes on firing, the
    /// consent that it gave is void.
    pub(super) fn watch_consent(&mut self) {
        let Some(consent) = &mut self.submissions.recent_consent else { return };
        consent.seconds_ago += TICK;
        if self.visitors.phantoms.is_firing(consent.at) {
            self.outputs.requests.extend(consent.saved.take().map(Request::Retract));
            self.submissions.recent_consent = None;
            self.with_mode(|mode, context| mode.consent_voided(context));
        } else if consent.seconds_ago > WATCH_SECONDS {
            self.submissions.recent_consent = None;
        }
    }
}
