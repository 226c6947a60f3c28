//! Tells whether a visitor is there, and when a visit ends.
//!
//! A faulty panel must not pass for a visitor. A stuck contact never moves, and a phantom contact
//! comes back to one spot again and again, so neither counts.

use std::ops::Range;

use glam::Vec2;
use throng_methods::touch::{Phase, Touch, TouchId};
use throng_world::TICK;

/// Seconds before the idle timeout at which visitors are asked whether they are still there.
pub(crate) const IDLE_WARNING_SECONDS: f32 = 10.0;
/// A contact must move this far to count as moving. Closer taps are on the same spot.
const MOVEMENT_MM: f32 = 12.0;
/// A contact that does not move counts as a tap if it lasts this many seconds.
const TAP_SECONDS: Range<f64> = 0.04..4.0;
/// A spot that has had this many contacts, with no movement anywhere in between, is a phantom.
const PHANTOM_CONTACTS: u32 = 6;
const MAX_SPOTS: usize = 64;

/// A contact that is down. Places here are millimetres on the glass.
struct WatchedContact {
    id: TouchId,
    landing_time: f64,
    /// Where it landed, or last counted as moving.
    anchor: Vec2,
    /// Seconds since it was anchored.
    still_seconds: f32,
    has_moved: bool,
}

/// A place where contacts have come and gone without moving.
struct Spot {
    at: Vec2,
    contacts: u32,
}

/// The evidence that a visit was a person's. Taps on one spot alone are none.
#[derive(Default)]
struct Evidence {
    has_dragged: bool,
    last_tap: Option<Vec2>,
    has_tapped_elsewhere: bool,
}

#[derive(Default)]
pub(crate) struct Presence {
    /// Seconds since a visitor last did anything.
    pub(crate) idle_seconds: f32,
    /// Seconds since the present visit began.
    visit_seconds: Option<f32>,
    evidence: Evidence,
    contacts: Vec<WatchedContact>,
    spots: Vec<Spot>,
}

impl Presence {
    /// `at` is in millimetres. Returns false for a contact that lands on a phantom's spot.
    pub(crate) fn touch(&mut self, touch: &Touch, at: Vec2) -> bool {
        if touch.phase == Phase::Down {
            let is_phantom =
                self.spot_at(at).is_some_and(|spot| self.spots[spot].contacts >= PHANTOM_CONTACTS);
            self.contacts.push(WatchedContact {
                id: touch.id,
                landing_time: touch.time,
                anchor: at,
                still_seconds: if is_phantom { f32::MAX } else { 0.0 },
                has_moved: false,
            });
            return !is_phantom;
        }
        let Some(index) = self.contacts.iter().position(|contact| contact.id == touch.id) else {
            return true;
        };
        let contact = &mut self.contacts[index];
        if contact.anchor.distance(at) > MOVEMENT_MM {
            contact.anchor = at;
            contact.still_seconds = 0.0;
            contact.has_moved = true;
            self.spots.clear();
            self.evidence.has_dragged = true;
            self.note_visitor();
        }
        if touch.phase.is_end() {
            let contact = self.contacts.remove(index);
            if !contact.has_moved {
                self.end_still_contact(&contact, touch);
            }
        }
        true
    }

    fn end_still_contact(&mut self, contact: &WatchedContact, end: &Touch) {
        let at = contact.anchor;
        let index = self.spot_at(at).unwrap_or_else(|| {
            self.spots.drain(..(self.spots.len() + 1).saturating_sub(MAX_SPOTS));
            self.spots.push(Spot { at, contacts: 0 });
            self.spots.len() - 1
        });
        let spot = &mut self.spots[index];
        spot.contacts = spot.contacts.saturating_add(1);
        let is_tap =
            end.phase == Phase::Up && TAP_SECONDS.contains(&(end.time - contact.landing_time));
        if is_tap && spot.contacts <= PHANTOM_CONTACTS {
            let last_tap = self.evidence.last_tap.replace(at);
            self.evidence.has_tapped_elsewhere |=
                last_tap.is_some_and(|last| last.distance(at) > MOVEMENT_MM);
            self.note_visitor();
        }
    }

    fn spot_at(&self, at: Vec2) -> Option<usize> {
        self.spots.iter().position(|spot| spot.at.distance(at) < MOVEMENT_MM)
    }

    fn note_visitor(&mut self) {
        self.idle_seconds = 0.0;
        self.visit_seconds.get_or_insert(0.0);
    }

    /// The taps so far were the operator's knock, so they are no evidence of a visitor.
    pub(crate) fn discount_taps(&mut self) {
        self.evidence.has_tapped_elsewhere = false;
    }

    /// Whether a finger has just landed, which may yet prove to be a visitor's.
    pub(crate) fn is_undecided(&self) -> bool {
        self.contacts.iter().any(|contact| contact.still_seconds < TAP_SECONDS.end as f32)
    }

    pub(crate) fn has_visitor(&self) -> bool {
        self.visit_seconds.is_some()
    }

    /// A visit ends once it has been idle for `timeout` seconds. This then returns how long it
    /// lasted up to its last touch, if it was surely a person's.
    pub(crate) fn tick(&mut self, timeout: f32) -> Option<f32> {
        self.idle_seconds += TICK;
        for contact in &mut self.contacts {
            contact.still_seconds += TICK;
        }
        *self.visit_seconds.as_mut()? += TICK;
        let seconds = self.visit_seconds.take_if(|_| self.idle_seconds >= timeout)?;
        let evidence = std::mem::take(&mut self.evidence);
        let was_person = evidence.has_dragged || evidence.has_tapped_elsewhere;
        was_person.then_some((seconds - self.idle_seconds).max(0.0))
    }
}
